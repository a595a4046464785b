// SPDX-License-Identifier: GPL-2.0
/* The node faults that act by themselves. The others are hooks in the services. */

#include <linux/minmax.h>

#include "../base/compat.h"
#include "node.h"

/* Shorter than a frame of eight bytes at any bit rate. */
#define PERIOD_MIN_NS	(100 * NSEC_PER_USEC)

struct vco_fault_state {
	struct vco_part part;
	struct vco_error error;
	struct vco_tx_slot babble;
};

static struct vco_node *node_faults_of(const struct vco_rule *rule)
{
	return container_of(rule->faults, struct vco_node, dev.faults);
}

static ktime_t node_faults_period_of(const struct vco_rule *rule)
{
	if (!vco_is_given(&rule->keys, VCO_KEY_PERIOD))
		return 0;
	return max_t(s64, rule->keys.value[VCO_KEY_PERIOD], PERIOD_MIN_NS);
}

static void node_faults_unplug(struct vco_rule *rule, bool on)
{
	struct vco_node *node = node_faults_of(rule);

	if (on)
		vco_wire_init(&node->isolated_wire, node->wire->timer_queue, node->wire->bitrate,
			      NULL);
	vco_controller_plug(&node->controller, on ? &node->isolated_wire : node->wire);
	if (!on)
		vco_wire_stop(&node->isolated_wire);
}

static ktime_t node_faults_restart(struct vco_rule *rule)
{
	struct vco_device *dev = &node_faults_of(rule)->dev;

	if (dev->state != VCO_OFF && vco_fault_hits(rule->faults, rule->id)) {
		vco_power_off(dev);
		vco_power_on(dev);
	}
	return node_faults_period_of(rule);
}

static void node_faults_raise_error(struct vco_rule *rule, bool on)
{
	struct vco_node *node = node_faults_of(rule);
	struct vco_error *error = &node->fault_state->error;
	const s64 *value = rule->keys.value;
	u8 data[sizeof(u64)];

	put_unaligned_le64(value[VCO_KEY_DATA], data);
	memcpy(error->data, data, sizeof(error->data));
	error->code = value[VCO_KEY_ERROR_CODE];
	error->register_bits = value[VCO_KEY_REGISTER];
	if (node->dev.state != VCO_OFF)
		vco_error_set(&node->dev, error, on);
}

static void node_faults_raise_error_again(struct vco_part *part)
{
	if (vco_fault_in_force(&part->dev->faults, VCO_FAULT_EMCY))
		node_faults_raise_error(part->dev->faults.rules[VCO_FAULT_EMCY], true);
}

static void node_faults_switch_babble(struct vco_rule *rule, bool on)
{
	vco_tx_slot_cancel(&node_faults_of(rule)->fault_state->babble);
}

/* With eight bytes, even identifier 0 commands no node. */
static ktime_t node_faults_babble(struct vco_rule *rule)
{
	const struct can_frame frame = {
		.can_id = rule->keys.value[VCO_KEY_CAN_ID], .len = CAN_MAX_DLEN,
	};
	struct vco_node *node = node_faults_of(rule);
	struct vco_tx_slot *tx_slot = &node->fault_state->babble;

	if (vco_controller_is_on(&node->controller) && list_empty(&tx_slot->in_queue) &&
	    vco_fault_hits(rule->faults, rule->id))
		vco_tx_slot_post_frame(tx_slot, &frame);
	return node_faults_period_of(rule);
}

int vco_node_faults_add(struct vco_node *node)
{
	static const struct vco_fault_action actions[VCO_NODE_FAULTS] = {
		[VCO_FAULT_UNPLUG]	= { .turn = node_faults_unplug },
		[VCO_FAULT_RESTART]	= { .tick = node_faults_restart },
		[VCO_FAULT_EMCY]	= { .turn = node_faults_raise_error },
		[VCO_FAULT_BABBLE]	= { .turn = node_faults_switch_babble,
					    .tick = node_faults_babble },
	};
	static const struct vco_part_ops ops = { .restart = node_faults_raise_error_again };
	struct vco_device *dev = &node->dev;

	node->fault_state = vco_part_new(dev, struct vco_fault_state, &ops);
	if (!node->fault_state)
		return -ENOMEM;

	vco_faults_init(&dev->faults, &vco_node_fault_table, actions, node->name);
	vco_error_init(dev, &node->fault_state->error, 0, 0);
	node->fault_state->error.unmasked = true;
	vco_tx_slot_init(dev, &node->fault_state->babble, NULL);
	return 0;
}
