// SPDX-License-Identifier: GPL-2.0
/* The node faults that act by themselves. The others are hooks in the services. */

#include <linux/minmax.h>

#include "../compat.h"
#include "node.h"

/* Shorter than a frame of eight bytes at any bit rate. */
#define PERIOD_MIN_NS	(100 * NSEC_PER_USEC)

struct vco_mischief {
	struct vco_part part;
	struct vco_error error;
	struct vco_outbox babble;
};

static struct vco_node *node_of(const struct vco_rule *rule)
{
	return container_of(rule->faults, struct vco_node, dev.faults);
}

static ktime_t period_of(const struct vco_rule *rule)
{
	if (!vco_is_given(&rule->keys, VCO_KEY_PERIOD))
		return 0;
	return max_t(s64, rule->keys.value[VCO_KEY_PERIOD], PERIOD_MIN_NS);
}

static void unplug(struct vco_rule *rule, bool on)
{
	struct vco_node *node = node_of(rule);

	if (on)
		vco_wire_init(&node->loose_end, node->wire->agenda, node->wire->bitrate, NULL);
	vco_station_plug(&node->station, on ? &node->loose_end : node->wire);
	if (!on)
		vco_wire_stop(&node->loose_end);
}

static ktime_t restart(struct vco_rule *rule)
{
	struct vco_device *dev = &node_of(rule)->dev;

	if (dev->state != VCO_OFF && vco_fault_hits(rule->faults, rule->id)) {
		vco_power_off(dev);
		vco_power_on(dev);
	}
	return period_of(rule);
}

static void raise_error(struct vco_rule *rule, bool on)
{
	struct vco_node *node = node_of(rule);
	struct vco_error *error = &node->mischief->error;
	const s64 *value = rule->keys.value;
	u8 data[sizeof(u64)];

	put_unaligned_le64(value[VCO_KEY_DATA], data);
	memcpy(error->data, data, sizeof(error->data));
	error->code = value[VCO_KEY_ERROR_CODE];
	error->register_bits = value[VCO_KEY_REGISTER];
	if (node->dev.state != VCO_OFF)
		vco_error_set(&node->dev, error, on);
}

static void raise_error_again(struct vco_part *part)
{
	if (vco_fault_in_force(&part->dev->faults, VCO_FAULT_EMCY))
		raise_error(part->dev->faults.rules[VCO_FAULT_EMCY], true);
}

static void switch_babble(struct vco_rule *rule, bool on)
{
	vco_outbox_cancel(&node_of(rule)->mischief->babble);
}

/* With eight bytes, even identifier 0 commands no node. */
static ktime_t babble(struct vco_rule *rule)
{
	const struct can_frame frame = {
		.can_id = rule->keys.value[VCO_KEY_CAN_ID], .len = CAN_MAX_DLEN,
	};
	struct vco_node *node = node_of(rule);
	struct vco_outbox *outbox = &node->mischief->babble;

	if (vco_station_is_on(&node->station) && list_empty(&outbox->in_queue) &&
	    vco_fault_hits(rule->faults, rule->id))
		vco_outbox_post_frame(outbox, &frame);
	return period_of(rule);
}

int vco_node_faults_add(struct vco_node *node)
{
	static const struct vco_fault_action actions[VCO_FAULTS] = {
		[VCO_FAULT_UNPLUG]	= { .turn = unplug },
		[VCO_FAULT_RESTART]	= { .tick = restart },
		[VCO_FAULT_EMCY]	= { .turn = raise_error },
		[VCO_FAULT_BABBLE]	= { .turn = switch_babble, .tick = babble },
	};
	static const struct vco_part_ops ops = { .restart = raise_error_again };
	struct vco_device *dev = &node->dev;

	node->mischief = vco_part_new(dev, struct vco_mischief, &ops);
	if (!node->mischief)
		return -ENOMEM;

	vco_faults_init(&dev->faults, actions, node->name);
	vco_error_init(dev, &node->mischief->error, 0, 0);
	node->mischief->error.unmasked = true;
	vco_outbox_init(dev, &node->mischief->babble, NULL);
	return 0;
}
