// SPDX-License-Identifier: GPL-2.0
/* The heartbeat producer (1017h). */

#include "private.h"

struct heartbeat {
	struct vco_part part;
	struct vco_entry *time;
	struct vco_dev_timer timer;
	struct vco_tx_slot tx_slot;
};

static void heartbeat_start_period(struct heartbeat *heartbeat)
{
	vco_dev_timer_after_ms(&heartbeat->timer, heartbeat->time->present.number);
}

static void heartbeat_send(struct heartbeat *heartbeat)
{
	struct vco_device *dev = heartbeat->part.dev;
	const struct vco_rule *wrong = vco_fault_hits(&dev->faults, VCO_FAULT_HEARTBEAT_BYTE);
	const struct vco_rule *odd = vco_fault_hits(&dev->faults, VCO_FAULT_HEARTBEAT_LENGTH);
	u8 data[CAN_MAX_DLEN] = { wrong ? wrong->keys.value[VCO_KEY_VALUE] : vco_state_byte(dev) };

	vco_tx_slot_post_late(&heartbeat->tx_slot,
			      vco_fault_hits(&dev->faults, VCO_FAULT_HEARTBEAT_DELAY),
			      VCO_ID_ERROR_CONTROL + vco_node_id(dev), data,
			      odd ? odd->keys.value[VCO_KEY_LENGTH] : 1);
}

static void heartbeat_beat(struct vco_timer *timer)
{
	struct heartbeat *heartbeat = container_of(timer, struct heartbeat, timer.base);

	if (!vco_fault_hits(&heartbeat->part.dev->faults, VCO_FAULT_HEARTBEAT_DROP))
		heartbeat_send(heartbeat);
	heartbeat_start_period(heartbeat);
}

static void heartbeat_time_written(void *owner, struct vco_entry *entry)
{
	struct heartbeat *heartbeat = owner;

	heartbeat_start_period(heartbeat);
	vco_notify(heartbeat->part.dev, heartbeat_changed);
}

static void heartbeat_connect(struct vco_part *part)
{
	heartbeat_start_period(container_of(part, struct heartbeat, part));
}

int vco_heartbeat_add(struct vco_device *dev)
{
	static const struct vco_part_ops ops = { .connect = heartbeat_connect };
	static const struct vco_hook hook = { .written = heartbeat_time_written };
	struct vco_entry *time = vco_od_number(&dev->od, VCO_OBJ_PRODUCER_TIME, 0);
	struct heartbeat *heartbeat;

	if (!time)
		return 0;

	heartbeat = vco_part_new(dev, struct heartbeat, &ops);
	if (!heartbeat)
		return -ENOMEM;
	heartbeat->time = time;
	vco_entry_hook(time, &hook, heartbeat);
	vco_dev_timer_init(dev, &heartbeat->timer, heartbeat_beat);
	vco_tx_slot_init(dev, &heartbeat->tx_slot, NULL);
	return 0;
}
