/* SPDX-License-Identifier: GPL-2.0 */
/* A network: a bus and the nodes on it. */
#ifndef VCO_SCENARIO_NETWORK_H
#define VCO_SCENARIO_NETWORK_H

#include <linux/atomic.h>
#include <linux/mutex.h>

#include "../can/bus.h"
#include "change.h"
#include "node.h"

/* What is to take the place of a network's nodes; see replace.c. */
struct vco_replacement {
	bool prepared;			/* it changes under request_lock and nodes_lock */
	const void *client;		/* who has prepared it */
	bool by_root;
	struct list_head nodes, steps;
	struct vcanopen_replacement settings;
	u32 former_owner;
};

/* Why a network's time stands still. */
enum vco_pause {
	VCO_PAUSE_USER = BIT(0),
	VCO_PAUSE_REPLACEMENT = BIT(1),
};

struct vco_network {
	struct vco_bus bus;
	struct vco_router router;
	bool supplied;			/* from the first time that the link is up */
	struct vco_job power_up;
	struct list_head *last_supplied;
	struct vco_journal journal;
	enum can_state recorded_state;	/* the interface's */
	struct vco_fault_context fault_context;
	struct vco_plant plant;
	unsigned int source_count;	/* see vco_source_weight() */
	struct vco_timeline timeline;
	u64 up_event;			/* see struct vcanopen_bus */
	ktime_t up_time;
	u8 pauses;			/* enum vco_pause; time runs while there is none */

	/* Adding or removing a node takes this, and the network lock inside it. */
	struct mutex nodes_lock;
	struct list_head nodes;
	unsigned int node_count;
	struct vco_replacement replacement;

	struct list_head in_registry;
	u64 id;				/* no other network ever has it */
	bool leaving;			/* someone is destroying it */
	atomic_t requests;		/* under way, which its removal waits for */
	struct mutex request_lock;	/* one at a time */
	u32 owner;			/* who may change it, besides root */
	bool claimed;			/* "vcanopen up" made it */
	bool unnamed;			/* the file of the last "up" gave it no name */
};

extern const struct vco_host_ops *vco_ops;

/**
 * vco_network_alloc() - make a network, which is a stage until it goes live
 *
 * Return: The network, or NULL if there is no memory.
 */
struct vco_network *vco_network_alloc(void);

/**
 * vco_network_free() - free a network, and the host's side of it
 * @network: The network, unlocked and with no nodes.
 */
void vco_network_free(struct vco_network *network);

/**
 * vco_network_hinders_boot() - check whether a boot-up may be kept off the wire on purpose
 * @network: The network.
 *
 * Context: The network is locked.
 *
 * Return: True if a fault, a bit rate, or the interface's state or mode can do that to any
 * node.
 */
bool vco_network_hinders_boot(struct vco_network *network);

/**
 * vco_network_is_live() - check whether a network has a host
 * @network: The network.
 *
 * Return: False for a stage, which only holds nodes: no source or fault runs on it.
 */
static inline bool vco_network_is_live(const struct vco_network *network)
{
	return network->bus.host;
}

/**
 * vco_network_lock() - lock a network, and bring its model time up to the present
 * @network: The network.
 *
 * A stage needs no lock, since it has no timer and only its one client reaches it.
 *
 * Context: Nothing may sleep until vco_network_unlock().
 */
static inline void vco_network_lock(struct vco_network *network)
{
	if (vco_network_is_live(network))
		vco_ops->clock->lock(network->bus.host);
}

/**
 * vco_network_unlock() - run what has become due, and unlock a network
 * @network: The network.
 */
static inline void vco_network_unlock(struct vco_network *network)
{
	if (vco_network_is_live(network))
		vco_ops->clock->unlock(network->bus.host);
	else
		vco_jobs_finish(&network->bus.timer_queue);
}

/**
 * vco_faults_of() - find the fault rules of a node or of the bus
 * @network: The network.
 * @node: The node, or NULL for the bus.
 *
 * Return: The rules.
 */
static inline struct vco_faults *vco_faults_of(struct vco_network *network, struct vco_node *node)
{
	return node ? &node->dev.faults : &network->bus.faults;
}

/**
 * vco_network_start_clocks() - let the steps and the after= that came from a stage begin to count
 * @network: The network.
 * @at: From when the steps count, as events are stamped, or 0 for now.
 *
 * Context: It locks the network.
 */
void vco_network_start_clocks(struct vco_network *network, ktime_t at);

/**
 * vco_image_dump() - make an image of a node's object dictionary
 * @network: The network.
 * @node: The node.
 * @span: The entries to copy.
 * @which: Their present, stored or power-on values.
 * @size: Gets the size of the image.
 *
 * Context: It may sleep. It locks the network for one entry at a time, since a whole
 * dictionary could take too long to copy.
 *
 * Return: The image for kvfree(), or NULL if there is no memory.
 */
struct vcanopen_image *vco_image_dump(struct vco_network *network, struct vco_node *node,
				      struct vco_span span, enum vcanopen_which which, u32 *size);

/* The rest is private to this layer. */

static inline const char *vco_owner_name(struct vco_network *network, const struct vco_node *node)
{
	return node ? node->name : network->bus.faults.owner_name;
}

int vco_network_go_live(struct vco_network *network, u32 bitrate);
void vco_network_log_missing(struct vco_network *network);

/* These need the network locked. */
void vco_network_pause(struct vco_network *network, enum vco_pause reason, bool paused);
void vco_network_signal_added(struct vco_network *network, struct vco_node *node,
			      struct vco_signal *signal);
int vco_network_list_missing(struct vco_network *network, bool ever, char *buf, size_t size);
void vco_network_trace_input(struct vco_network *network, const struct vco_node *node,
			     const char *item);

/* These need nodes_lock. */
struct vco_node *vco_network_find(struct vco_network *network, const char *name);
void vco_network_attach(struct vco_network *network, struct vco_node *node);
void vco_network_detach(struct vco_network *network, struct vco_node *node);

/* change.c */
int vco_check_source_count(unsigned int count, struct vco_errtext *errtext);

/* settings.c */
void vco_network_clear_faults(struct vco_network *network);
void vco_network_take_faults(struct vco_network *network, struct vco_network *stage);

#endif
