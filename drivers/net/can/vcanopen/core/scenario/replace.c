// SPDX-License-Identifier: GPL-2.0
/*
 * Replaces all of a network's nodes, faults and steps by those of a stage.
 *
 * Preparing has the host show the new nodes, hidden, while the old nodes run on, and
 * can be taken back. Finishing cannot fail.
 */

#include <linux/sched.h>

#include "registry.h"

static int replace_place_incoming(struct vco_network *network, struct vco_network *stage)
{
	struct vco_node *node, *next;
	int err = 0;

	mutex_lock_nested(&stage->nodes_lock, SINGLE_DEPTH_NESTING);
	vco_timeline_hand_over(stage, &network->replacement.steps);
	list_for_each_entry_safe(node, next, &stage->nodes, in_network) {
		vco_network_detach(stage, node);
		err = vco_place_node(network, node, true);
		if (err)
			break;
		list_add_tail(&node->in_replacement, &network->replacement.nodes);
		cond_resched();
	}
	mutex_unlock(&stage->nodes_lock);
	return err;
}

static void replace_hold(struct vco_network *network, bool held)
{
	vco_network_lock(network);
	vco_interface_hold(&network->bus.interface, held);
	vco_plant_hold(&network->plant, held);
	vco_network_unlock(network);
}

static int replace_set_owner(struct vco_network *network, u32 owner)
{
	network->owner = owner;
	return vco_ops->view ? vco_ops->view->set_owner(network->bus.host, owner) : 0;
}

int vco_replace_prepare(struct vco_network *network, struct vco_network *stage, u32 owner)
{
	int err;

	network->replacement.former_owner = network->owner;
	replace_hold(network, true);
	err = replace_set_owner(network, owner);
	if (!err) {
		mutex_lock(&network->nodes_lock);
		network->replacement.prepared = true;
		err = replace_place_incoming(network, stage);
		mutex_unlock(&network->nodes_lock);
	}
	if (err)
		vco_replace_cancel(network);
	return err;
}

void vco_replace_cancel(struct vco_network *network)
{
	mutex_lock(&network->nodes_lock);
	vco_destroy_incoming(network);
	network->replacement.prepared = false;
	mutex_unlock(&network->nodes_lock);

	/* That takes as much memory as it frees. */
	if (replace_set_owner(network, network->replacement.former_owner))
		vco_ops->warn(network->bus.host, "vcanopen: no memory to put its files back");
	replace_hold(network, false);
}

/* Leaves the interface with no errors and no frames, and the bus with no faults and no pause. */
static void replace_reset_bus(struct vco_network *network)
{
	vco_ops->interface->begin_reset(network->bus.host);
	/* First, or a fault that ends would let the frames out that it has held back. */
	vco_network_lock(network);
	vco_interface_abort_frames(&network->bus.interface);
	vco_network_pause(network, VCO_PAUSE_USER, false);
	vco_network_unlock(network);
	vco_network_clear_faults(network);
	vco_ops->interface->end_reset(network->bus.host);
	replace_hold(network, false);
}

/*
 * What is recorded from here on concerns the new nodes alone. Time stands still until
 * all are there, so that their trace does not depend on how fast the machine is.
 */
static void replace_begin_anew(struct vco_network *network)
{
	const struct vcanopen_replacement *settings = &network->replacement.settings;

	vco_network_lock(network);
	vco_network_pause(network, VCO_PAUSE_REPLACEMENT, true);
	vco_network_trace_input(network, NULL, "up");
	network->bus.seed = settings->seed;
	vco_bus_set_instant(&network->bus, settings->flags & VCANOPEN_REPLACE_INSTANT);
	network->up_event = network->journal.newest;
	network->up_time = vco_journal_now(&network->journal);
	vco_misses_age(&network->plant);
	vco_timeline_begin(network, &network->replacement.steps);
	vco_network_unlock(network);

	network->claimed |= settings->flags & VCANOPEN_REPLACE_CLAIM;
	network->unnamed = settings->flags & VCANOPEN_REPLACE_UNNAMED;
}

void vco_replace_finish(struct vco_network *network, struct vco_network *stage)
{
	struct vco_node *node, *next;

	vco_timeline_drop(network, NULL);
	mutex_lock(&network->nodes_lock);
	vco_destroy_nodes(network, 0);
	mutex_unlock(&network->nodes_lock);

	replace_reset_bus(network);
	replace_begin_anew(network);
	vco_network_take_faults(network, stage);

	mutex_lock(&network->nodes_lock);
	list_for_each_entry_safe(node, next, &network->replacement.nodes, in_replacement) {
		list_del(&node->in_replacement);
		if (node->view)
			vco_ops->view->reveal_node(node->view);
		vco_network_attach(network, node);
		cond_resched();
	}
	network->replacement.prepared = false;
	mutex_unlock(&network->nodes_lock);

	vco_network_lock(network);
	vco_network_pause(network, VCO_PAUSE_REPLACEMENT, false);
	vco_network_unlock(network);
}
