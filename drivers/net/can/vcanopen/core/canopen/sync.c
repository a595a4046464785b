// SPDX-License-Identifier: GPL-2.0
/* SYNC: the consumer, the producer, the counter and the window. */

#include <linux/minmax.h>

#include "private.h"

#define OVERFLOW_MIN	2
#define OVERFLOW_MAX	240

/* No wire carries them much faster, and a shorter period would only burn the CPU. */
#define PERIOD_MIN_US	100U

struct sync {
	struct vco_part part;
	struct vco_entry *cob_id, *period, *window, *overflow;
	struct vco_rx_filter rx_filter;
	struct vco_error bad_length;
	struct vco_dev_timer window_timer;
	struct vco_job job;
	struct list_head *last_part;
	bool prepared;			/* before_sync() has been called for this SYNC */

	struct vco_dev_timer producer;
	struct vco_tx_slot tx_slot;
	u8 counter;			/* the last that was sent */
};

static struct sync *sync_of(struct vco_part *part)
{
	return container_of(part, struct sync, part);
}

/* Some files leave 1005h out. Their PDOs and profiles need SYNC all the same. */
static u32 sync_cob_id_of(const struct sync *sync)
{
	return vco_entry_get(sync->cob_id, VCO_ID_SYNC);
}

static bool sync_has_counter(const struct sync *sync)
{
	return vco_entry_get(sync->overflow, 0) >= OVERFLOW_MIN;
}

static bool sync_step(struct vco_job *job, u64 limit)
{
	struct sync *sync = container_of(job, struct sync, job);
	struct vco_device *dev = sync->part.dev;

	if (!sync->prepared && !vco_notify_in_steps(dev, before_sync, &sync->last_part, limit))
		return false;
	sync->prepared = true;
	return vco_notify_in_steps(dev, sync, &sync->last_part, limit);
}

static void sync_synchronise(struct sync *sync, u8 counter)
{
	u32 window_us = vco_entry_get(sync->window, 0);
	struct vco_device *dev = sync->part.dev;

	dev->sync_counter = counter;
	dev->sync_window_closed = false;
	if (window_us)
		vco_dev_timer_at(&sync->window_timer, ktime_add_us(vco_now(dev), window_us));
	sync->prepared = false;
	if (!sync_step(&sync->job, vco_step_limit(dev->timer_queue)))
		vco_job_defer(dev->timer_queue, &sync->job);
}

static void sync_window_elapsed(struct vco_timer *timer)
{
	struct vco_device *dev = container_of(timer, struct vco_dev_timer, base)->dev;

	dev->sync_window_closed = true;
	vco_notify(dev, sync_window_closed);
}

static void sync_open_window(struct sync *sync)
{
	vco_dev_timer_stop(&sync->window_timer);
	sync->part.dev->sync_window_closed = false;
}

static void sync_receive(struct vco_rx_filter *rx_filter, const struct can_frame *frame)
{
	struct sync *sync = container_of(rx_filter, struct sync, rx_filter);

	if (!vco_communicates(rx_filter->dev))
		return;

	/* A device with no 1019h has no use for a counter, and expects nothing. */
	if (sync->overflow)
		vco_error_set(rx_filter->dev, &sync->bad_length,
			      frame->len != sync_has_counter(sync));
	if (!sync->bad_length.active && frame->len <= sizeof(sync->counter))
		sync_synchronise(sync, sync_has_counter(sync) ? frame->data[0] : 0);
}

static void sync_plan_next(struct sync *sync)
{
	u32 period_us = vco_entry_get(sync->period, 0);
	struct vco_device *dev = sync->part.dev;

	if (period_us && (sync_cob_id_of(sync) & VCO_COB_PRODUCER) && vco_communicates(dev))
		vco_dev_timer_at(&sync->producer,
				 ktime_add_us(vco_now(dev), max(period_us, PERIOD_MIN_US)));
	else
		vco_dev_timer_stop(&sync->producer);
}

static void sync_produce(struct vco_timer *timer)
{
	struct sync *sync = container_of(timer, struct sync, producer.base);

	if (sync->counter >= vco_entry_get(sync->overflow, 0))
		sync->counter = 0;
	sync->counter++;
	vco_tx_slot_post(&sync->tx_slot, vco_cob_can_id(sync_cob_id_of(sync)),
			 &sync->counter, sync_has_counter(sync));
	sync_plan_next(sync);
	sync_synchronise(sync, sync_has_counter(sync) ? sync->counter : 0);
}

static void sync_restart_producer(struct sync *sync)
{
	sync->counter = 0;
	vco_tx_slot_cancel(&sync->tx_slot);
	sync_plan_next(sync);
}

static void sync_connect(struct vco_part *part)
{
	struct sync *sync = sync_of(part);

	sync_open_window(sync);
	vco_rx_filter_open(&sync->rx_filter, vco_cob_can_id(sync_cob_id_of(sync)));
}

static void sync_state_changed(struct vco_part *part)
{
	struct sync *sync = sync_of(part);

	if (!vco_communicates(part->dev) || !vco_timer_is_set(&sync->producer.base))
		sync_restart_producer(sync);
}

static u32 sync_object_check(void *owner, const struct vco_entry *entry, u64 value)
{
	u32 old = entry->present.number;
	struct sync *sync = owner;

	if (entry == sync->cob_id) {
		if ((value & VCO_COB_PRODUCER) && !sync->period)
			return VCO_ABORT_VALUE;
		/* A consumer listens whatever the other bits say. */
		return vco_cob_check(sync->part.dev, old, old & value & VCO_COB_PRODUCER,
				     value, true);
	}
	if (entry != sync->overflow)
		return 0;
	if (value && (value < OVERFLOW_MIN || value > OVERFLOW_MAX))
		return VCO_ABORT_VALUE;
	return vco_entry_get(sync->period, 0) ? VCO_ABORT_STATE : 0;
}

static void sync_object_written(void *owner, struct vco_entry *entry)
{
	struct sync *sync = owner;

	if (entry == sync->window) {
		sync_open_window(sync);
	} else if (entry == sync->period && vco_timer_is_set(&sync->producer.base)) {
		sync_plan_next(sync);
	} else {
		sync_connect(&sync->part);
		sync_restart_producer(sync);
	}
}

static struct vco_entry *sync_bind(struct sync *sync, u16 index)
{
	static const struct vco_hook hook = { .check = sync_object_check,
					      .written = sync_object_written };
	struct vco_entry *entry = vco_od_number(&sync->part.dev->od, index, 0);

	vco_entry_hook(entry, &hook, sync);
	return entry;
}

int vco_sync_add(struct vco_device *dev)
{
	static const struct vco_part_ops ops = {
		.connect = sync_connect, .state_changed = sync_state_changed,
	};
	struct sync *sync = vco_part_new(dev, struct sync, &ops);

	if (!sync)
		return -ENOMEM;
	sync->job.step = sync_step;
	sync->cob_id = sync_bind(sync, VCO_OBJ_SYNC_COB_ID);
	sync->period = sync_bind(sync, VCO_OBJ_SYNC_PERIOD);
	sync->window = sync_bind(sync, VCO_OBJ_SYNC_WINDOW);
	sync->overflow = sync_bind(sync, VCO_OBJ_SYNC_OVERFLOW);
	vco_rx_filter_init(dev, &sync->rx_filter, sync_receive);
	vco_tx_slot_init(dev, &sync->tx_slot, NULL);
	vco_dev_timer_init(dev, &sync->producer, sync_produce);
	vco_dev_timer_init(dev, &sync->window_timer, sync_window_elapsed);
	vco_error_init(dev, &sync->bad_length, VCO_EMCY_SYNC_LENGTH, VCO_ERROR_COMMUNICATION);
	return 0;
}
