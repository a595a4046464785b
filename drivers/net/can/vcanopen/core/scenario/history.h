/* SPDX-License-Identifier: GPL-2.0 */
/* A history: each value that one item of a node takes, kept for one reader. */
#ifndef VCO_SCENARIO_HISTORY_H
#define VCO_SCENARIO_HISTORY_H

#include "network.h"

/* A signal or an attribute by its name, or else an entry. */
struct vco_history_item {
	const char *name;
	struct vco_entry *entry;
	bool stored;
	bool for_owner;		/* these have room of their own, which no stranger can take */
};

struct vco_history;

/**
 * vco_history_find() - find the history that a reader keeps on a node
 * @node: The node.
 * @reader: As given to vco_history_start().
 *
 * Context: The node's signals_lock is held.
 *
 * Return: The history, or NULL.
 */
struct vco_history *vco_history_find(struct vco_node *node, const void *reader);

/**
 * vco_history_start() - begin to keep each value of an item
 * @network: The node's network.
 * @node: The node.
 * @item: Which item.
 * @reader: Any pointer that tells this reader from others.
 * @errtext: Gets the cause of an error.
 *
 * Context: The network's nodes_lock and the node's signals_lock are held. It locks the network.
 *
 * Return: A history that lasts until it is ended or its node goes, or an ERR_PTR().
 */
struct vco_history *vco_history_start(struct vco_network *network, struct vco_node *node,
				      const struct vco_history_item *item, const void *reader,
				      struct vco_errtext *errtext);

/**
 * vco_history_end() - end a history, and free it
 * @network: The node's network.
 * @history: The history.
 *
 * Context: The network's nodes_lock and the node's signals_lock are held. It locks the network.
 */
void vco_history_end(struct vco_network *network, struct vco_history *history);

/**
 * vco_history_take() - print a line for each value since the last call
 * @history: The history.
 * @text: Gets the lines. The last is VCANOPEN_UNKNOWN_VALUE if a value could not be kept.
 *
 * Context: The network is locked.
 *
 * Return: The length of the text.
 */
size_t vco_history_take(struct vco_history *history, char text[VCANOPEN_HISTORY_SIZE]);

/**
 * vco_histories_sample() - let a node's histories see changes that no item tells of
 * @node: The node.
 *
 * Context: The network is locked.
 */
void vco_histories_sample(struct vco_node *node);

/* The rest is private to this layer. */

/* For what one frame can cause on all nodes at once, where it would take long to hash strings. */
void vco_histories_sample_numbers(struct vco_node *node);
void vco_histories_free(struct vco_node *node);

#endif
