// SPDX-License-Identifier: GPL-2.0
/* A device's parts, memory, timers and transmit queue. */

#include <linux/minmax.h>
#include <linux/overflow.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "private.h"

#define ENTRY_EFFORT		2
#define OBSERVED_EFFORT		64
#define COPIED_BYTES_PER_EFFORT	(VCO_COPY_STEP / VCO_STEP_EFFORT)

struct allocation {
	struct list_head in_device;
	u8 data[] __aligned(sizeof(u64));
};

/* A SYNC must reach RPDOs before TPDOs, so that the latter show its effect. */
static int (*const services[])(struct vco_device *dev) = {
	vco_nmt_add, vco_emcy_add, vco_lss_add, vco_sdo_add, vco_store_add, vco_heartbeat_add,
	vco_consumer_add, vco_guard_add, vco_sync_add, vco_time_add, vco_partners_add,
	vco_scanner_add, vco_rpdo_add, vco_tpdo_add,
};

void vco_device_init(struct vco_device *dev, const struct vco_device_ops *ops,
		     struct vco_timer_queue *timer_queue, struct vco_router *router)
{
	*dev = (struct vco_device){
		.ops = ops,
		.timer_queue = timer_queue,
		.router = router,
		.error_register_mask = U8_MAX,
		.address.bitrates = vco_standard_bitrates,
	};
	INIT_LIST_HEAD(&dev->parts);
	INIT_LIST_HEAD(&dev->timers);
	INIT_LIST_HEAD(&dev->rx_filters);
	INIT_LIST_HEAD(&dev->queue);
	INIT_LIST_HEAD(&dev->memory);
}

int vco_device_add_services(struct vco_device *dev)
{
	int err = vco_od_seal(&dev->od);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(services) && !err; i++)
		err = services[i](dev);
	return err;
}

void vco_device_free(struct vco_device *dev)
{
	struct allocation *allocation, *next;

	list_for_each_entry_safe(allocation, next, &dev->memory, in_device) {
		kvfree(allocation);
		cond_resched();
	}
	kvfree(dev->delay);
	vco_faults_free(&dev->faults);
	vco_od_free(&dev->od);
}

void *vco_device_zalloc(struct vco_device *dev, size_t size)
{
	struct allocation *allocation;

	/* A large dictionary comes here thousands of times in one request. */
	cond_resched();
	allocation = kvzalloc(struct_size(allocation, data, size), GFP_KERNEL_ACCOUNT);
	if (!allocation)
		return NULL;
	list_add(&allocation->in_device, &dev->memory);
	return allocation->data;
}

void vco_part_attach(struct vco_device *dev, struct vco_part *part, const struct vco_part_ops *ops)
{
	size_t offset;

	for (offset = 0; offset < sizeof(*ops); offset += sizeof(vco_part_fn *))
		if (vco_part_op(ops, offset))
			dev->part_ops |= vco_part_op_bit(offset);
	dev->part_count++;
	part->dev = dev;
	part->ops = ops;
	list_add_tail(&part->in_device, &dev->parts);
}

void vco_part_detach(struct vco_part *part)
{
	part->dev->part_count--;
	list_del(&part->in_device);
}

void *vco_part_add(struct vco_device *dev, size_t size, const struct vco_part_ops *ops)
{
	struct vco_part *part = vco_device_zalloc(dev, size);

	if (part)
		vco_part_attach(dev, part, ops);
	return part;
}

void vco_call_parts(struct vco_device *dev, size_t op_offset)
{
	struct vco_part *part;

	if (!(dev->part_ops & vco_part_op_bit(op_offset)))
		return;
	vco_spend(dev->timer_queue, dev->part_count * VCO_PART_EFFORT);
	list_for_each_entry(part, &dev->parts, in_device)
		if (vco_part_op(part->ops, op_offset))
			vco_part_op(part->ops, op_offset)(part);
}

/* Takes entries off @span until the step is over. Returns whether it has visited all. */
bool vco_visit_entries(struct vco_device *dev, struct vco_span *span, u64 limit,
		       void (*visit)(struct vco_device *dev, struct vco_entry *entry))
{
	while (!vco_step_is_over(dev->timer_queue, limit)) {
		struct vco_entry *entry = vco_span_next(span);

		if (!entry)
			return true;
		visit(dev, entry);
		vco_spend(dev->timer_queue, entry->observers ? OBSERVED_EFFORT : ENTRY_EFFORT);
	}
	return false;
}

static bool device_copy_step(struct vco_job *job, u64 limit)
{
	struct vco_device *dev = container_of(job, struct vco_device, copy.job);
	struct vco_copy *copy = &dev->copy;
	u32 length = min(copy->left, VCO_COPY_STEP);

	memcpy(copy->to, copy->from, length);
	copy->to += length;
	copy->from += length;
	copy->left -= length;
	if (copy->left)
		return false;
	if (copy->done)
		copy->done(dev, copy->context);
	return true;
}

bool vco_device_copy(struct vco_device *dev, void *to, const void *from, u32 length,
		     void (*done)(struct vco_device *dev, void *context), void *context)
{
	if (length <= VCO_COPY_STEP) {
		memcpy(to, from, length);
		vco_spend(dev->timer_queue, length / COPIED_BYTES_PER_EFFORT);
		return true;
	}

	vco_jobs_finish(dev->timer_queue);
	dev->copy = (struct vco_copy){
		{ .step = device_copy_step }, to, from, length, done, context,
	};
	vco_job_start(dev->timer_queue, &dev->copy.job);
	return false;
}

/* Ends all activity, as a reset or the loss of power does. */
void vco_device_quiesce(struct vco_device *dev)
{
	struct vco_tx_slot *tx_slot, *next;
	struct vco_rx_filter *rx_filter;
	struct vco_dev_timer *timer;

	list_for_each_entry(timer, &dev->timers, in_device)
		vco_dev_timer_stop(timer);
	list_for_each_entry(rx_filter, &dev->rx_filters, in_device)
		vco_rx_filter_close(rx_filter);
	list_for_each_entry_safe(tx_slot, next, &dev->queue, in_queue)
		vco_tx_slot_cancel(tx_slot);
	vco_delay_quiesce(dev);
	dev->ops->abort_frame(dev);
	dev->bus_off = false;
	dev->bus_warning = false;
	dev->silent = false;
	dev->lost_masters = 0;
}

bool vco_device_take_frame(struct vco_device *dev, struct can_frame *frame)
{
	struct vco_tx_slot *tx_slot =
		list_first_entry_or_null(&dev->queue, struct vco_tx_slot, in_queue);

	if (!tx_slot || dev->silent)
		return false;

	*frame = tx_slot->frame;
	list_del_init(&tx_slot->in_queue);
	if (tx_slot->taken)
		tx_slot->taken(tx_slot);
	return true;
}

void vco_dev_timer_init(struct vco_device *dev, struct vco_dev_timer *timer,
			void (*expire)(struct vco_timer *timer))
{
	timer->dev = dev;
	vco_timer_init(&timer->base, expire);
	list_add_tail(&timer->in_device, &dev->timers);
}

void vco_dev_timer_at(struct vco_dev_timer *timer, ktime_t due)
{
	vco_timer_set(timer->dev->timer_queue, &timer->base, due);
}

void vco_dev_timer_after_ms(struct vco_dev_timer *timer, u32 ms)
{
	if (ms)
		vco_dev_timer_at(timer, ktime_add_ms(vco_now(timer->dev), ms));
	else
		vco_dev_timer_stop(timer);
}

void vco_tx_slot_init(struct vco_device *dev, struct vco_tx_slot *tx_slot,
		      void (*taken)(struct vco_tx_slot *tx_slot))
{
	tx_slot->dev = dev;
	tx_slot->taken = taken;
	INIT_LIST_HEAD(&tx_slot->in_queue);
}

void vco_tx_slot_post_frame(struct vco_tx_slot *tx_slot, const struct can_frame *frame)
{
	tx_slot->frame = *frame;
	if (list_empty(&tx_slot->in_queue))
		list_add_tail(&tx_slot->in_queue, &tx_slot->dev->queue);
	tx_slot->dev->ops->frame_ready(tx_slot->dev);
}

void vco_tx_slot_post(struct vco_tx_slot *tx_slot, canid_t can_id, const u8 *data, u8 length)
{
	struct can_frame frame = { .can_id = can_id, .len = length };

	/* A file may give 0 as a COB-ID, but only a master may command the network. */
	if (can_id == VCO_ID_NMT)
		return;
	/* A copy of known size is a single move. */
	if (length == CAN_MAX_DLEN)
		memcpy(frame.data, data, CAN_MAX_DLEN);
	else
		memcpy(frame.data, data, length);
	vco_tx_slot_post_frame(tx_slot, &frame);
}

void vco_tx_slot_cancel(struct vco_tx_slot *tx_slot)
{
	list_del_init(&tx_slot->in_queue);
}
