/* SPDX-License-Identifier: GPL-2.0 */
/* A node: one device with its signals, its power switch and its place on the wire. */
#ifndef VCO_SCENARIO_NODE_H
#define VCO_SCENARIO_NODE_H

#include <linux/mutex.h>

#include "journal.h"
#include "options.h"

struct vco_node {
	struct list_head in_network;	/* empty while it is on none */
	struct list_head in_replacement;
	char name[VCANOPEN_NAME_MAX + 1];
	const struct vco_model *model;
	struct vco_device dev;
	struct vco_labels labels;
	struct mutex signals_lock;	/* for the list; the network lock goes inside it */
	struct list_head signals;

	struct vco_wire *wire;
	struct vco_wire isolated_wire;	/* where it is while unplugged */
	struct vco_controller controller;
	struct vco_fault_state *fault_state;
	bool switched_on;		/* its own switch */
	bool supplied;			/* the network's */
	bool booting;			/* its boot-up has yet to cross the wire */

	struct vco_journal *journal;
	enum can_state recorded_state;
	struct vco_signal_log signal_log;
	struct vco_watcher *state_watcher;
	struct list_head histories;	/* it changes under signals_lock and the network lock */
	struct list_head scripts;
	u32 script_timeout_ms;
	struct vco_node_view *view;	/* NULL unless its host shows it */
};

/**
 * vco_node_is_booting() - check whether a node's boot-up is worth waiting for
 * @node: The node.
 *
 * Context: The network is locked.
 *
 * Return: True if it has one to send and is not an error-passive sender, which may never
 * get through.
 */
bool vco_node_is_booting(const struct vco_node *node);

/**
 * vco_node_owes_boot_up() - check whether a node's boot-up is outstanding
 * @node: The node.
 *
 * Context: The network is locked.
 *
 * Return: True if it has one to send, and no fault of its own keeps it from that.
 */
bool vco_node_owes_boot_up(const struct vco_node *node);

/* The rest is private to this layer. */

struct vco_node *vco_node_create(const char *name, const struct vco_options *options,
				 struct vco_errtext *errtext);
void vco_node_place(struct vco_node *node, struct vco_wire *wire, struct vco_router *router,
		    struct vco_journal *journal);
void vco_node_free(struct vco_node *node);

/* These need the network locked. */
void vco_node_switch(struct vco_node *node, bool on);
void vco_node_supply(struct vco_node *node, bool on);
u32 vco_node_bitrate(const struct vco_node *node);

/* node_link.c */
void vco_node_link_init(struct vco_node *node);

/* node_faults.c */
int vco_node_faults_add(struct vco_node *node);

#endif
