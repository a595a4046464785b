// SPDX-License-Identifier: GPL-2.0
/* The heartbeat consumer: one monitor for each entry of 1016h. */

#include <linux/bitfield.h>

#include "private.h"

#define CONSUMER_RESERVED	GENMASK(31, 24)
#define CONSUMER_NODE_ID	GENMASK(23, 16)
#define CONSUMER_TIME		GENMASK(15, 0)

#define BOOT_UP			0x00

struct monitor {
	struct vco_part part;
	struct vco_entry *setting;
	struct vco_rx_filter heartbeats;
	struct vco_dev_timer timeout;
	struct vco_error error;
};

/* The node that a setting watches, or 0 if it is not in use. */
static u8 consumer_watched_node(u32 setting)
{
	u8 node_id = FIELD_GET(CONSUMER_NODE_ID, setting);

	return (setting & CONSUMER_TIME) && node_id <= VCO_NODE_ID_MAX ? node_id : 0;
}

static void consumer_receive_heartbeat(struct vco_rx_filter *rx_filter,
				       const struct can_frame *frame)
{
	struct monitor *monitor = container_of(rx_filter, struct monitor, heartbeats);

	if (frame->len != 1)
		return;
	/* A node that has just booted may not have been told to beat yet. */
	if (frame->data[0] == BOOT_UP) {
		if (rx_filter->dev->emcy_bootup && vco_timer_is_set(&monitor->timeout.base)) {
			vco_dev_timer_stop(&monitor->timeout);
			vco_set_master_lost(rx_filter->dev, &monitor->error, true);
		}
		return;
	}
	vco_set_master_lost(rx_filter->dev, &monitor->error, false);
	vco_dev_timer_after_ms(&monitor->timeout, monitor->setting->present.number & CONSUMER_TIME);
}

static void consumer_heartbeat_missed(struct vco_timer *timer)
{
	struct monitor *monitor = container_of(timer, struct monitor, timeout.base);

	vco_set_master_lost(monitor->part.dev, &monitor->error, true);
}

/* Monitoring begins with the first heartbeat. */
static void consumer_connect(struct vco_part *part)
{
	struct monitor *monitor = container_of(part, struct monitor, part);
	u8 node_id = consumer_watched_node(monitor->setting->present.number);

	vco_dev_timer_stop(&monitor->timeout);
	vco_set_master_lost(part->dev, &monitor->error, false);
	if (node_id)
		vco_rx_filter_open(&monitor->heartbeats, VCO_ID_ERROR_CONTROL + node_id);
	else
		vco_rx_filter_close(&monitor->heartbeats);
}

static u32 consumer_setting_check(void *owner, const struct vco_entry *entry, u64 value)
{
	struct monitor *monitor = owner;
	u8 node_id = consumer_watched_node(value);
	struct vco_entry *other;
	unsigned int count = vco_od_array(&monitor->part.dev->od, entry->index, &other);

	if (value & CONSUMER_RESERVED)
		return VCO_ABORT_VALUE;
	for (; node_id && count--; other++)
		if (other != entry && consumer_watched_node(other->present.number) == node_id)
			return VCO_ABORT_INCOMPATIBLE;
	return 0;
}

static void consumer_setting_written(void *owner, struct vco_entry *entry)
{
	consumer_connect(&((struct monitor *)owner)->part);
}

int vco_consumer_add(struct vco_device *dev)
{
	static const struct vco_hook hook = { .check = consumer_setting_check,
					      .written = consumer_setting_written };
	static const struct vco_part_ops ops = { .connect = consumer_connect };
	struct vco_entry *setting;
	unsigned int count = vco_od_array(&dev->od, VCO_OBJ_CONSUMER_TIME, &setting);

	for (; count--; setting++) {
		struct monitor *monitor = vco_part_new(dev, struct monitor, &ops);

		if (!monitor)
			return -ENOMEM;
		monitor->setting = setting;
		vco_entry_hook(setting, &hook, monitor);
		vco_rx_filter_init(dev, &monitor->heartbeats, consumer_receive_heartbeat);
		vco_dev_timer_init(dev, &monitor->timeout, consumer_heartbeat_missed);
		vco_error_init(dev, &monitor->error, VCO_EMCY_MASTER_LOST, VCO_ERROR_COMMUNICATION);
	}
	return 0;
}
