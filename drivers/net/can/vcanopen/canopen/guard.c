// SPDX-License-Identifier: GPL-2.0
/* Node guarding and life guarding (100Ch, 100Dh). */

#include "services.h"

#define GUARD_TOGGLE	BIT(7)

struct guard {
	struct vco_part part;
	struct vco_entry *time, *factor, *heartbeat_time;
	struct vco_inbox requests;
	struct vco_outbox reply;
	struct vco_timer life;
	struct vco_error error;
	u8 toggle;
};

/* CiA 301 allows one protocol at a time, and the heartbeat wins. */
static bool heartbeat_runs(const struct guard *guard)
{
	return vco_entry_get(guard->heartbeat_time, 0);
}

static u32 life_time(const struct guard *guard)
{
	return heartbeat_runs(guard) ? 0 : guard->time->present.number *
					   vco_entry_get(guard->factor, 0);
}

static void send_reply(struct guard *guard, canid_t can_id)
{
	struct vco_device *dev = guard->part.dev;
	u8 reply;

	if (vco_fault_hits(&dev->faults, VCO_FAULT_GUARD_TOGGLE))
		guard->toggle ^= GUARD_TOGGLE;
	reply = vco_state_byte(dev) | guard->toggle;
	vco_outbox_post(&guard->reply, can_id, &reply, 1);
}

static void receive_request(struct vco_inbox *inbox, const struct can_frame *frame)
{
	struct guard *guard = container_of(inbox, struct guard, requests);

	if (heartbeat_runs(guard))
		return;

	if (!vco_fault_hits(&inbox->dev->faults, VCO_FAULT_GUARD_DROP))
		send_reply(guard, frame->can_id & ~CAN_RTR_FLAG);
	vco_set_master_lost(inbox->dev, &guard->error, false);
	vco_timer_after_ms(&guard->life, life_time(guard));
}

/* Not at posting: a reply that is replaced while it waits must not count. */
static void reply_taken(struct vco_outbox *outbox)
{
	container_of(outbox, struct guard, reply)->toggle ^= GUARD_TOGGLE;
}

static void life_ended(struct vco_alarm *alarm)
{
	struct guard *guard = container_of(alarm, struct guard, life.alarm);

	vco_set_master_lost(guard->part.dev, &guard->error, true);
}

/* Life guarding begins with a request. If it runs, the new time counts from now. */
static void settings_changed(struct vco_part *part)
{
	struct guard *guard = container_of(part, struct guard, part);

	if (vco_alarm_is_set(&guard->life.alarm))
		vco_timer_after_ms(&guard->life, life_time(guard));
	if (!life_time(guard))
		vco_set_master_lost(part->dev, &guard->error, false);
}

static void setting_written(void *owner, struct vco_entry *entry)
{
	settings_changed(&((struct guard *)owner)->part);
}

static void guard_connect(struct vco_part *part)
{
	struct guard *guard = container_of(part, struct guard, part);

	guard->toggle = 0;
	vco_inbox_open(&guard->requests,
		       CAN_RTR_FLAG | (VCO_ID_ERROR_CONTROL + vco_node_id(part->dev)));
}

int vco_guard_add(struct vco_device *dev)
{
	static const struct vco_part_ops ops = {
		.connect = guard_connect, .heartbeat_changed = settings_changed,
	};
	static const struct vco_hook hook = { .written = setting_written };
	struct vco_entry *time = vco_od_number(&dev->od, VCO_OBJ_GUARD_TIME, 0);
	struct guard *guard;

	if (!time)
		return 0;

	guard = vco_part_new(dev, struct guard, &ops);
	if (!guard)
		return -ENOMEM;
	guard->time = time;
	guard->factor = vco_od_number(&dev->od, VCO_OBJ_LIFE_TIME_FACTOR, 0);
	guard->heartbeat_time = vco_od_number(&dev->od, VCO_OBJ_PRODUCER_TIME, 0);
	vco_entry_hook(guard->time, &hook, guard);
	vco_entry_hook(guard->factor, &hook, guard);
	vco_inbox_init(dev, &guard->requests, receive_request);
	vco_outbox_init(dev, &guard->reply, reply_taken);
	vco_timer_init(dev, &guard->life, life_ended);
	vco_error_init(dev, &guard->error, VCO_EMCY_MASTER_LOST, VCO_ERROR_COMMUNICATION);
	return 0;
}
