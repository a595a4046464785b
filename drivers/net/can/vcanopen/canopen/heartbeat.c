// SPDX-License-Identifier: GPL-2.0
/* The heartbeat producer (1017h). */

#include "services.h"

struct heartbeat {
	struct vco_part part;
	struct vco_entry *time;
	struct vco_timer timer;
	struct vco_outbox outbox;
};

static void start_period(struct heartbeat *heartbeat)
{
	vco_timer_after_ms(&heartbeat->timer, heartbeat->time->present.number);
}

static void send_heartbeat(struct heartbeat *heartbeat)
{
	struct vco_device *dev = heartbeat->part.dev;
	const struct vco_rule *wrong = vco_fault_hits(&dev->faults, VCO_FAULT_HEARTBEAT_BYTE);
	u8 state = wrong ? wrong->keys.value[VCO_KEY_VALUE] : vco_state_byte(dev);

	vco_outbox_post_late(&heartbeat->outbox,
			     vco_fault_hits(&dev->faults, VCO_FAULT_HEARTBEAT_DELAY),
			     VCO_ID_ERROR_CONTROL + vco_node_id(dev), &state, 1);
}

static void beat(struct vco_alarm *alarm)
{
	struct heartbeat *heartbeat = container_of(alarm, struct heartbeat, timer.alarm);

	if (!vco_fault_hits(&heartbeat->part.dev->faults, VCO_FAULT_HEARTBEAT_DROP))
		send_heartbeat(heartbeat);
	start_period(heartbeat);
}

static void time_written(void *owner, struct vco_entry *entry)
{
	struct heartbeat *heartbeat = owner;

	start_period(heartbeat);
	vco_notify(heartbeat->part.dev, heartbeat_changed);
}

static void heartbeat_connect(struct vco_part *part)
{
	start_period(container_of(part, struct heartbeat, part));
}

int vco_heartbeat_add(struct vco_device *dev)
{
	static const struct vco_part_ops ops = { .connect = heartbeat_connect };
	static const struct vco_hook hook = { .written = time_written };
	struct vco_entry *time = vco_od_number(&dev->od, VCO_OBJ_PRODUCER_TIME, 0);
	struct heartbeat *heartbeat;

	if (!time)
		return 0;

	heartbeat = vco_part_new(dev, struct heartbeat, &ops);
	if (!heartbeat)
		return -ENOMEM;
	heartbeat->time = time;
	vco_entry_hook(time, &hook, heartbeat);
	vco_timer_init(dev, &heartbeat->timer, beat);
	vco_outbox_init(dev, &heartbeat->outbox, NULL);
	return 0;
}
