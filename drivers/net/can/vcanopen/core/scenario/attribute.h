/* SPDX-License-Identifier: GPL-2.0 */
/* The attributes of a node, of a bus and of the whole simulator, such as "nmt_state". */
#ifndef VCO_SCENARIO_ATTRIBUTE_H
#define VCO_SCENARIO_ATTRIBUTE_H

#include "network.h"

/* It is one value of a type, or else any text. It has the functions for what it allows. */
struct vco_attribute {
	const char *name;

	/* These two are called with the network locked. */
	const struct vco_signal_type *type;
	s64 (*get)(struct vco_network *network, struct vco_node *node);
	void (*set)(struct vco_network *network, struct vco_node *node, s64 value);

	/* These lock what they need. store() gets printable text that it may cut up. */
	int (*show)(struct vco_network *network, struct vco_node *node, char *text, size_t size);
	int (*store)(struct vco_network *network, struct vco_node *node, char *text,
		     struct vco_errtext *errtext);

	bool is_private, wakes;		/* as in struct vco_item */
};

/**
 * vco_new_bus() - make an empty bus for the caller, as the attribute "new_bus" does
 * @text: Its name, unchecked. It may be cut up.
 * @errtext: Gets the cause of an error.
 *
 * Return: 0 or a negative errno.
 */
int vco_new_bus(char *text, struct vco_errtext *errtext);

/**
 * vco_attribute_find() - find an attribute by its name
 * @kind: VCO_ITEM_GLOBAL, VCO_ITEM_BUS_ATTRIBUTE or VCO_ITEM_NODE_ATTRIBUTE.
 * @name: The name.
 *
 * Return: The attribute, or NULL.
 */
const struct vco_attribute *vco_attribute_find(enum vco_item_kind kind, const char *name);

/**
 * vco_item_find() - find an attribute by its name, or else a signal
 * @node: Whose signals to search, or NULL.
 * @name: The name.
 * @item: At first it has only the kind of attribute. It becomes the item.
 * @errtext: Gets the cause of an error.
 *
 * Context: It takes the node's signals_lock.
 *
 * Return: 0 or -ENOENT.
 */
int vco_item_find(struct vco_node *node, const char *name, struct vco_item *item,
		  struct vco_errtext *errtext);

/* The rest is private to this layer. */

const struct vco_attribute *vco_attribute_at(enum vco_item_kind kind, unsigned int position);
struct vco_item vco_item_of_signal(struct vco_signal *signal);

#endif
