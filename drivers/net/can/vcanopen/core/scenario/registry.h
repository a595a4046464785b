/* SPDX-License-Identifier: GPL-2.0 */
/* Adding and removing buses and nodes. */
#ifndef VCO_SCENARIO_REGISTRY_H
#define VCO_SCENARIO_REGISTRY_H

#include "network.h"

/**
 * vco_with_bus() - call a function with a bus that cannot go meanwhile
 * @name: The bus, as the caller knows it.
 * @use: Called with the network's request_lock held. Requests to other buses do not wait
 *	for it.
 * @data: For @use.
 * @errtext: Gets the cause of an error.
 *
 * Return: What @use returns, -ENODEV, or -EINTR if the caller was killed.
 */
int vco_with_bus(const char *name, int (*use)(struct vco_network *network, void *data), void *data,
		 struct vco_errtext *errtext);

/**
 * vco_with_bus_id() - as vco_with_bus(), wherever the bus has moved and whatever its name
 * @id: The network's ID.
 * @use: Called with its request_lock held, unless the bus has gone.
 * @data: For @use.
 *
 * Return: What @use returns, or -ENODEV.
 */
int vco_with_bus_id(u64 id, int (*use)(struct vco_network *network, void *data), void *data);

/**
 * vco_remove_bus() - remove a bus with its nodes, once its requests have ended
 * @name: The bus, as the caller knows it.
 * @check: Optional. It returns a negative errno to keep the bus, and must not wait for it.
 * @data: For @check.
 * @errtext: Gets the cause of an error.
 *
 * Return: 0, -ENODEV, or the error of @check.
 */
int vco_remove_bus(const char *name, int (*check)(struct vco_network *network, void *data),
		   void *data, struct vco_errtext *errtext);

/**
 * vco_owns_a_bus() - check whether a user owns any bus
 * @user: As vco_host_ops.caller_user() gives one.
 *
 * Return: True if so, even for a bus that the caller cannot see.
 */
bool vco_owns_a_bus(u32 user);

/**
 * vco_list_buses() - print the names of the buses that the caller sees, one to a line
 * @buf: Gets the lines.
 * @size: The room in @buf.
 *
 * Return: The length of the text.
 */
int vco_list_buses(char *buf, size_t size);

/**
 * vco_add_node() - build a node, and put it on a network or a stage
 * @network: The network.
 * @name: The node's name, unchecked.
 * @options: Its model and options.
 * @errtext: Gets the cause of an error.
 *
 * Context: It takes nodes_lock.
 *
 * Return: 0 or a negative errno.
 */
int vco_add_node(struct vco_network *network, const char *name, const struct vco_options *options,
		 struct vco_errtext *errtext);

/**
 * vco_remove_node() - take a node off its network, and free it
 * @network: The network.
 * @name: The node's name.
 * @errtext: Gets the cause of an error.
 *
 * Context: It takes nodes_lock.
 *
 * Return: 0 or -ENOENT.
 */
int vco_remove_node(struct vco_network *network, const char *name, struct vco_errtext *errtext);

/**
 * vco_remove_nodes() - remove all nodes, and those that were prepared to replace them
 * @network: The network.
 *
 * Context: It takes nodes_lock.
 */
void vco_remove_nodes(struct vco_network *network);

/**
 * vco_move_nodes() - add all of a stage's nodes to a network, or none
 * @network: The network.
 * @stage: The stage. It may lose nodes even if this fails.
 * @errtext: Gets the cause of an error.
 *
 * Context: It takes the nodes_lock of both.
 *
 * Return: 0 or a negative errno.
 */
int vco_move_nodes(struct vco_network *network, struct vco_network *stage,
		   struct vco_errtext *errtext);

/**
 * vco_find_node() - find a node by its name
 * @network: The network.
 * @name: The name.
 * @errtext: Gets the cause of an error.
 *
 * Context: nodes_lock is held. The node lasts as long as that.
 *
 * Return: The node, or NULL.
 */
struct vco_node *vco_find_node(struct vco_network *network, const char *name,
			       struct vco_errtext *errtext);

/**
 * vco_replace_prepare() - have the host show a stage's nodes, hidden, while the old ones run on
 * @network: The network.
 * @stage: It gives its nodes up.
 * @owner: The user who is to own the network.
 *
 * Context: request_lock is held.
 *
 * Return: 0, or a negative errno, and then the network is as it was.
 */
int vco_replace_prepare(struct vco_network *network, struct vco_network *stage, u32 owner);

/**
 * vco_replace_cancel() - undo vco_replace_prepare(), and free the new nodes
 * @network: The network.
 *
 * Context: request_lock is held.
 */
void vco_replace_cancel(struct vco_network *network);

/**
 * vco_replace_finish() - put the prepared nodes in the place of the old ones, which cannot fail
 * @network: The network.
 * @stage: The stage that was prepared. It gives up the faults of its bus.
 *
 * Context: request_lock is held.
 */
void vco_replace_finish(struct vco_network *network, struct vco_network *stage);

/**
 * vco_add_signal() - add a user's signal, which shows an entry
 * @network: The network.
 * @node: The node.
 * @text: NAME INDEX.SUB. It is cut up.
 * @errtext: Gets the cause of an error.
 *
 * Context: It takes the node's signals_lock.
 *
 * Return: 0 or a negative errno.
 */
int vco_add_signal(struct vco_network *network, struct vco_node *node, char *text,
		   struct vco_errtext *errtext);

/* The rest is private to this layer. */

/* registry.c */
int vco_list_all_missing_signals(char *buf, size_t size);

/* nodes.c. All but the first need nodes_lock. */
int vco_add_listed_nodes(struct vco_network *network, const char *list,
			 struct vco_errtext *errtext);
int vco_place_node(struct vco_network *network, struct vco_node *node, bool hidden);
void vco_destroy_nodes(struct vco_network *network, unsigned int kept);
void vco_destroy_incoming(struct vco_network *network);

#endif
