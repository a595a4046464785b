// SPDX-License-Identifier: GPL-2.0
/* Node guarding and life guarding (100Ch, 100Dh). */

#include "private.h"

#define GUARD_TOGGLE	BIT(7)

struct guard {
	struct vco_part part;
	struct vco_entry *time, *factor, *heartbeat_time;
	struct vco_rx_filter requests;
	struct vco_tx_slot reply;
	struct vco_dev_timer life;
	struct vco_error error;
	u8 toggle;
};

/* CiA 301 allows one protocol at a time, and the heartbeat wins. */
static bool guard_heartbeat_runs(const struct guard *guard)
{
	return vco_entry_get(guard->heartbeat_time, 0);
}

static u32 guard_life_time(const struct guard *guard)
{
	return guard_heartbeat_runs(guard) ? 0 : guard->time->present.number *
						 vco_entry_get(guard->factor, 0);
}

static void guard_send_reply(struct guard *guard, canid_t can_id)
{
	struct vco_device *dev = guard->part.dev;
	u8 reply;

	if (vco_fault_hits(&dev->faults, VCO_FAULT_GUARD_TOGGLE))
		guard->toggle ^= GUARD_TOGGLE;
	reply = vco_state_byte(dev) | guard->toggle;
	vco_tx_slot_post(&guard->reply, can_id, &reply, 1);
}

static void guard_receive_request(struct vco_rx_filter *rx_filter, const struct can_frame *frame)
{
	struct guard *guard = container_of(rx_filter, struct guard, requests);

	if (guard_heartbeat_runs(guard))
		return;

	if (!vco_fault_hits(&rx_filter->dev->faults, VCO_FAULT_GUARD_DROP))
		guard_send_reply(guard, frame->can_id & ~CAN_RTR_FLAG);
	vco_set_master_lost(rx_filter->dev, &guard->error, false);
	vco_dev_timer_after_ms(&guard->life, guard_life_time(guard));
}

/* Not at posting: a reply that is replaced while it waits must not count. */
static void guard_reply_taken(struct vco_tx_slot *tx_slot)
{
	container_of(tx_slot, struct guard, reply)->toggle ^= GUARD_TOGGLE;
}

static void guard_life_ended(struct vco_timer *timer)
{
	struct guard *guard = container_of(timer, struct guard, life.base);

	vco_set_master_lost(guard->part.dev, &guard->error, true);
}

/* Life guarding begins with a request. If it runs, the new time counts from now. */
static void guard_settings_changed(struct vco_part *part)
{
	struct guard *guard = container_of(part, struct guard, part);

	if (vco_timer_is_set(&guard->life.base))
		vco_dev_timer_after_ms(&guard->life, guard_life_time(guard));
	if (!guard_life_time(guard))
		vco_set_master_lost(part->dev, &guard->error, false);
}

static void guard_setting_written(void *owner, struct vco_entry *entry)
{
	guard_settings_changed(&((struct guard *)owner)->part);
}

static void guard_connect(struct vco_part *part)
{
	struct guard *guard = container_of(part, struct guard, part);

	guard->toggle = 0;
	vco_rx_filter_open(&guard->requests,
			   CAN_RTR_FLAG | (VCO_ID_ERROR_CONTROL + vco_node_id(part->dev)));
}

int vco_guard_add(struct vco_device *dev)
{
	static const struct vco_part_ops ops = {
		.connect = guard_connect, .heartbeat_changed = guard_settings_changed,
	};
	static const struct vco_hook hook = { .written = guard_setting_written };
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
	vco_rx_filter_init(dev, &guard->requests, guard_receive_request);
	vco_tx_slot_init(dev, &guard->reply, guard_reply_taken);
	vco_dev_timer_init(dev, &guard->life, guard_life_ended);
	vco_error_init(dev, &guard->error, VCO_EMCY_MASTER_LOST, VCO_ERROR_COMMUNICATION);
	return 0;
}
