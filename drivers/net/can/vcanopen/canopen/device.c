// SPDX-License-Identifier: GPL-2.0
/* A device's parts, memory, timers and transmit queue. */

#include <linux/overflow.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "services.h"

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
		     struct vco_agenda *agenda, struct vco_router *router)
{
	*dev = (struct vco_device){
		.ops = ops,
		.agenda = agenda,
		.router = router,
		.error_register_mask = U8_MAX,
		.address.bitrates = vco_standard_bitrates,
	};
	INIT_LIST_HEAD(&dev->parts);
	INIT_LIST_HEAD(&dev->timers);
	INIT_LIST_HEAD(&dev->inboxes);
	INIT_LIST_HEAD(&dev->queue);
	INIT_LIST_HEAD(&dev->memory);
	INIT_LIST_HEAD(&dev->scanning_tpdos);
	vco_delay_init(dev);
}

/* Seals the dictionary, and adds the services that it and the features ask for. */
int vco_device_add_services(struct vco_device *dev)
{
	int err = vco_od_seal(&dev->od);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(services) && !err; i++)
		err = services[i](dev);
	return err;
}

/* The device must be off. It may be half built. */
void vco_device_free(struct vco_device *dev)
{
	struct allocation *allocation, *next;

	list_for_each_entry_safe(allocation, next, &dev->memory, in_device) {
		kvfree(allocation);
		cond_resched();
	}
	kvfree(dev->delay.room);
	vco_faults_free(&dev->faults);
	vco_od_free(&dev->od);
}

/* Memory that lasts as long as the device. */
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

void *vco_part_add(struct vco_device *dev, size_t size, const struct vco_part_ops *ops)
{
	struct vco_part *part = vco_device_zalloc(dev, size);

	if (!part)
		return NULL;
	part->dev = dev;
	part->ops = ops;
	list_add_tail(&part->in_device, &dev->parts);
	return part;
}

void vco_call_parts(struct vco_device *dev, size_t op_offset)
{
	struct vco_part *part;

	list_for_each_entry(part, &dev->parts, in_device) {
		void (*const *op)(struct vco_part *part) = (const void *)part->ops + op_offset;

		if (*op)
			(*op)(part);
	}
}

/* Ends all activity, as a reset or the loss of power does. */
void vco_device_quiesce(struct vco_device *dev)
{
	struct vco_outbox *outbox, *next;
	struct vco_inbox *inbox;
	struct vco_timer *timer;

	list_for_each_entry(timer, &dev->timers, in_device)
		vco_timer_stop(timer);
	list_for_each_entry(inbox, &dev->inboxes, in_device)
		vco_inbox_close(inbox);
	list_for_each_entry_safe(outbox, next, &dev->queue, in_queue)
		vco_outbox_cancel(outbox);
	list_splice_init(&dev->delay.waiting, &dev->delay.unused);
	dev->ops->abort_frame(dev);
	dev->bus_off = false;
	dev->bus_warning = false;
	dev->silent = false;
	dev->lost_masters = 0;
}

/* Hands the oldest frame to the controller. */
bool vco_device_take_frame(struct vco_device *dev, struct can_frame *frame)
{
	struct vco_outbox *outbox =
		list_first_entry_or_null(&dev->queue, struct vco_outbox, in_queue);

	if (!outbox || dev->silent)
		return false;

	*frame = outbox->frame;
	list_del_init(&outbox->in_queue);
	if (outbox->taken)
		outbox->taken(outbox);
	return true;
}

void vco_timer_init(struct vco_device *dev, struct vco_timer *timer,
		    void (*ring)(struct vco_alarm *alarm))
{
	timer->dev = dev;
	vco_alarm_init(&timer->alarm, ring);
	list_add_tail(&timer->in_device, &dev->timers);
}

void vco_timer_at(struct vco_timer *timer, ktime_t due)
{
	vco_alarm_set(timer->dev->agenda, &timer->alarm, due);
}

/* As everywhere in CANopen, a time of 0 turns the timer off. */
void vco_timer_after_ms(struct vco_timer *timer, u32 ms)
{
	if (ms)
		vco_timer_at(timer, ktime_add_ms(vco_now(timer->dev), ms));
	else
		vco_timer_stop(timer);
}

/* @taken is optional. It must not post, but may set a timer that does. */
void vco_outbox_init(struct vco_device *dev, struct vco_outbox *outbox,
		     void (*taken)(struct vco_outbox *outbox))
{
	outbox->dev = dev;
	outbox->taken = taken;
	INIT_LIST_HEAD(&outbox->in_queue);
}

void vco_outbox_post_frame(struct vco_outbox *outbox, const struct can_frame *frame)
{
	outbox->frame = *frame;
	if (list_empty(&outbox->in_queue))
		list_add_tail(&outbox->in_queue, &outbox->dev->queue);
	outbox->dev->ops->frame_ready(outbox->dev);
}

void vco_outbox_post(struct vco_outbox *outbox, canid_t can_id, const u8 *data, u8 length)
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
	vco_outbox_post_frame(outbox, &frame);
}

void vco_outbox_cancel(struct vco_outbox *outbox)
{
	list_del_init(&outbox->in_queue);
}
