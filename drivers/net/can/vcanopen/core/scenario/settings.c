// SPDX-License-Identifier: GPL-2.0
/* Sets a network's signals and faults from a user's text: all of it, or nothing. */

#include <linux/slab.h>

#include "../signals/byte_signal.h"
#include "network.h"

int vco_check_source_count(unsigned int count, struct vco_errtext *errtext)
{
	if (count > VCANOPEN_SOURCES_MAX)
		return vco_errtext_set(errtext, -ENOSPC, "a bus has %u sources at most",
				       VCANOPEN_SOURCES_MAX);
	return 0;
}

/* Leaves in *@source the one to free: the old, or the new if that is rejected. */
static int settings_swap_source(struct vco_network *network, struct vco_node *node,
				struct vco_signal *signal,
				struct vco_source **source, struct vco_errtext *errtext)
{
	unsigned int count = network->source_count + !!*source - !!signal->source;
	int err = *source ? vco_follow_check(*source, &network->plant, errtext) : 0;

	if (err)
		return err;
	if (list_empty(&node->in_network))
		return vco_errtext_set(errtext, -ENODEV, "the node is not on its bus");
	err = *source ? vco_check_source_count(count, errtext) : 0;
	if (err)
		return err;

	network->source_count = count;
	vco_source_stop(signal->source);
	swap(signal->source, *source);
	if (signal->source && vco_network_is_live(network))
		vco_source_start(signal->source, &network->plant, node->name);
	return 0;
}

static int settings_write_bytes(struct vco_network *network, struct vco_node *node,
				struct vco_signal *signal, char *text, struct vco_errtext *errtext)
{
	int err;

	if (!text)
		return vco_errtext_set(errtext, -EINVAL, "no text; expected \"TEXT\"");
	vco_network_lock(network);
	err = vco_bytes_write(signal, text, errtext);
	if (!err)
		vco_network_trace_input(network, node, signal->name);
	vco_network_unlock(network);
	return err;
}

int vco_network_write_signal(struct vco_network *network, struct vco_node *node,
			     struct vco_signal *signal, char *text, struct vco_errtext *errtext)
{
	struct vco_source *source;
	s64 constant;
	int err;

	if (!signal->written)
		return vco_errtext_set(errtext, -EACCES, "the device drives %s", signal->name);
	if (signal->type->kind == VCO_SIGNAL_BYTES)
		return settings_write_bytes(network, node, signal, text, errtext);
	err = vco_source_parse(signal, text, &source, &constant, errtext);
	if (err)
		return err;

	vco_network_lock(network);
	if (signal->check)
		err = signal->check(signal, source ? NULL : &constant, errtext);
	err = err ?: settings_swap_source(network, node, signal, &source, errtext);
	if (!err)
		vco_network_trace_input(network, node, signal->name);
	if (!err && !signal->source)
		vco_signal_write(signal, constant);
	vco_network_unlock(network);
	vco_source_free(source);
	return err;
}

static int settings_make_room_to_delay(struct vco_network *network, struct vco_device *dev)
{
	struct vco_late_frame *room;

	if (READ_ONCE(dev->delay.room))
		return 0;
	room = kvcalloc(VCO_LATE_FRAMES, sizeof(*room), GFP_KERNEL_ACCOUNT);
	if (!room)
		return -ENOMEM;

	vco_network_lock(network);
	if (!dev->delay.room) {
		vco_delay_give_room(dev, room);
		room = NULL;
	}
	vco_network_unlock(network);
	kvfree(room);
	return 0;
}

int vco_network_write_fault(struct vco_network *network, struct vco_node *node,
			    unsigned int id, char *text, struct vco_errtext *errtext)
{
	struct vco_faults *faults = vco_faults_of(network, node);
	struct vco_rule *rule = vco_rule_parse(faults->table, id, text, errtext);
	int err = PTR_ERR_OR_ZERO(rule);

	if (err)
		return err;

	if (node)
		err = vco_device_check_rule(&node->dev, rule, errtext);
	if (!err && rule->fault->delays_frames)
		err = settings_make_room_to_delay(network, &node->dev);
	if (!err) {
		vco_network_lock(network);
		vco_network_trace_input(network, node, rule->fault->syntax.name);
		rule = vco_faults_swap(faults, id, rule);
		vco_network_unlock(network);
	}
	kfree(rule);
	return err;
}

/* Ends the faults of the bus, and forgets their hits. */
void vco_network_clear_faults(struct vco_network *network)
{
	unsigned int id;

	vco_network_lock(network);
	for (id = 0; id < VCO_BUS_FAULTS; id++)
		kfree(vco_faults_swap(&network->bus.faults, id, NULL));
	vco_network_unlock(network);
}

/* Gives the bus the faults of @stage. Their after= waits for vco_network_start_clocks(). */
void vco_network_take_faults(struct vco_network *network, struct vco_network *stage)
{
	struct vco_faults *faults = &network->bus.faults;
	unsigned int id;

	vco_network_lock(network);
	vco_faults_disconnect(faults);
	for (id = 0; id < VCO_BUS_FAULTS; id++) {
		kfree(vco_faults_swap(faults, id, NULL));
		vco_faults_swap(faults, id, vco_faults_swap(&stage->bus.faults, id, NULL));
	}
	vco_faults_connect(faults, &network->fault_context);
	vco_network_unlock(network);
}

void vco_network_start_clocks(struct vco_network *network)
{
	struct vco_node *node;

	vco_network_lock(network);
	vco_network_trace_input(network, NULL, "start");
	vco_faults_start_clocks(&network->bus.faults);
	list_for_each_entry(node, &network->nodes, in_network)
		vco_faults_start_clocks(&node->dev.faults);
	vco_network_unlock(network);
}
