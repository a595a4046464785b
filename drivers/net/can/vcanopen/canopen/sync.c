// SPDX-License-Identifier: GPL-2.0
/* SYNC: the consumer, the producer, the counter and the window. */

#include <linux/minmax.h>

#include "services.h"

#define OVERFLOW_MIN	2
#define OVERFLOW_MAX	240

/* No wire carries them much faster, and a shorter period would only burn the CPU. */
#define PERIOD_MIN_US	100U

struct sync {
	struct vco_part part;
	struct vco_entry *cob_id, *period, *window, *overflow;
	struct vco_inbox inbox;
	struct vco_error bad_length;
	struct vco_timer window_timer;

	struct vco_timer producer;
	struct vco_outbox outbox;
	u8 counter;			/* the last that was sent */
};

static struct sync *to_sync(struct vco_part *part)
{
	return container_of(part, struct sync, part);
}

/* Some files leave 1005h out. Their PDOs and profiles need SYNC all the same. */
static u32 cob_id_of(const struct sync *sync)
{
	return vco_entry_get(sync->cob_id, VCO_ID_SYNC);
}

static bool has_counter(const struct sync *sync)
{
	return vco_entry_get(sync->overflow, 0) >= OVERFLOW_MIN;
}

static void synchronise(struct sync *sync, u8 counter)
{
	u32 window_us = vco_entry_get(sync->window, 0);
	struct vco_device *dev = sync->part.dev;

	dev->sync_counter = counter;
	dev->sync_window_closed = false;
	if (window_us)
		vco_timer_at(&sync->window_timer, ktime_add_us(vco_now(dev), window_us));
	vco_notify(dev, before_sync);
	vco_notify(dev, sync);
}

static void window_elapsed(struct vco_alarm *alarm)
{
	struct vco_device *dev = container_of(alarm, struct vco_timer, alarm)->dev;

	dev->sync_window_closed = true;
	vco_notify(dev, sync_window_closed);
}

static void open_window(struct sync *sync)
{
	vco_timer_stop(&sync->window_timer);
	sync->part.dev->sync_window_closed = false;
}

static void receive_sync(struct vco_inbox *inbox, const struct can_frame *frame)
{
	struct sync *sync = container_of(inbox, struct sync, inbox);

	if (!vco_communicates(inbox->dev))
		return;

	/* A device with no 1019h has no use for a counter, and expects nothing. */
	if (sync->overflow)
		vco_error_set(inbox->dev, &sync->bad_length, frame->len != has_counter(sync));
	if (!sync->bad_length.active && frame->len <= sizeof(sync->counter))
		synchronise(sync, has_counter(sync) ? frame->data[0] : 0);
}

static void plan_next(struct sync *sync)
{
	u32 period_us = vco_entry_get(sync->period, 0);
	struct vco_device *dev = sync->part.dev;

	if (period_us && (cob_id_of(sync) & VCO_COB_PRODUCER) && vco_communicates(dev))
		vco_timer_at(&sync->producer,
			     ktime_add_us(vco_now(dev), max(period_us, PERIOD_MIN_US)));
	else
		vco_timer_stop(&sync->producer);
}

static void produce(struct vco_alarm *alarm)
{
	struct sync *sync = container_of(alarm, struct sync, producer.alarm);

	if (sync->counter >= vco_entry_get(sync->overflow, 0))
		sync->counter = 0;
	sync->counter++;
	vco_outbox_post(&sync->outbox, vco_cob_can_id(cob_id_of(sync)),
			&sync->counter, has_counter(sync));
	plan_next(sync);
	synchronise(sync, has_counter(sync) ? sync->counter : 0);
}

static void restart_producer(struct sync *sync)
{
	sync->counter = 0;
	vco_outbox_cancel(&sync->outbox);
	plan_next(sync);
}

static void sync_connect(struct vco_part *part)
{
	struct sync *sync = to_sync(part);

	open_window(sync);
	vco_inbox_open(&sync->inbox, vco_cob_can_id(cob_id_of(sync)));
}

static void sync_state_changed(struct vco_part *part)
{
	struct sync *sync = to_sync(part);

	if (!vco_communicates(part->dev) || !vco_alarm_is_set(&sync->producer.alarm))
		restart_producer(sync);
}

static u32 object_check(void *owner, const struct vco_entry *entry, u64 value)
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

static void object_written(void *owner, struct vco_entry *entry)
{
	struct sync *sync = owner;

	if (entry == sync->window) {
		open_window(sync);
	} else if (entry == sync->period && vco_alarm_is_set(&sync->producer.alarm)) {
		plan_next(sync);
	} else {
		sync_connect(&sync->part);
		restart_producer(sync);
	}
}

static struct vco_entry *bind(struct sync *sync, u16 index)
{
	static const struct vco_hook hook = { .check = object_check, .written = object_written };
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
	sync->cob_id = bind(sync, VCO_OBJ_SYNC_COB_ID);
	sync->period = bind(sync, VCO_OBJ_SYNC_PERIOD);
	sync->window = bind(sync, VCO_OBJ_SYNC_WINDOW);
	sync->overflow = bind(sync, VCO_OBJ_SYNC_OVERFLOW);
	vco_inbox_init(dev, &sync->inbox, receive_sync);
	vco_outbox_init(dev, &sync->outbox, NULL);
	vco_timer_init(dev, &sync->producer, produce);
	vco_timer_init(dev, &sync->window_timer, window_elapsed);
	vco_error_init(dev, &sync->bad_length, VCO_EMCY_SYNC_LENGTH, VCO_ERROR_COMMUNICATION);
	return 0;
}
