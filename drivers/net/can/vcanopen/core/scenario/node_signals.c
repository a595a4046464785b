// SPDX-License-Identifier: GPL-2.0
/* The signals that a user adds to a node. */

#include <linux/err.h>
#include <linux/kernel.h>

#include "../signals/binding.h"
#include "attribute.h"
#include "registry.h"

/* Each change of an entry visits them all. */
#define SIGNALS_PER_ENTRY	4

static struct vco_entry *node_signals_find_number(struct vco_node *node, char *address,
						  struct vco_errtext *errtext)
{
	const char *index_text = strsep(&address, ".");
	struct vco_entry *entry;
	u16 index;
	u8 sub;

	if (!address || kstrtou16(index_text, 16, &index) || kstrtou8(address, 16, &sub)) {
		vco_errtext_set(errtext, -EINVAL,
				"bad entry; expected INDEX.SUB in hex, such as 6401.1");
		return ERR_PTR(-EINVAL);
	}
	entry = vco_od_find(&node->dev.od, index, sub);
	if (!entry)
		return ERR_PTR(vco_errtext_set(errtext, -ENOENT, "this node has no %04X.%X", index,
					       sub));
	if (!vco_entry_is_number(entry))
		return ERR_PTR(vco_errtext_set(errtext, -EINVAL,
					       "%04X.%X is text or bytes; expected a number",
					       index, sub));
	return entry;
}

static int node_signals_show(struct vco_node *node, struct vco_signal *signal)
{
	const struct vco_item item = vco_item_of_signal(signal);

	return node->view ? vco_ops->view->add_signal(node->view, &item) : 0;
}

/* A profile's signal gives its name up to one of a user's, or takes it back. */
static int node_signals_rename(struct vco_network *network, struct vco_node *node,
			       struct vco_signal *signal, const char *name)
{
	const struct vco_item item = vco_item_of_signal(signal);

	if (node->view)
		vco_ops->view->remove_signal(node->view, &item);
	vco_network_lock(network);
	vco_plant_signal_goes(&network->plant, signal);
	strscpy(signal->name, name, sizeof(signal->name));
	signal->yields = !signal->yields;
	vco_network_signal_added(network, node, signal);
	vco_network_unlock(network);
	return node_signals_show(node, signal);
}

/* Returns the signal that must give way to @name, or NULL. */
static struct vco_signal *node_signals_find_holder(struct vco_node *node, const char *name,
						   char *yielded, struct vco_errtext *errtext)
{
	struct vco_signal *holder = vco_signal_find(&node->signals, name);

	if (!holder && !vco_attribute_find(VCO_ITEM_NODE_ATTRIBUTE, name))
		return NULL;
	scnprintf(yielded, VCANOPEN_NAME_MAX + 1, VCO_YIELDED "%s", name);
	if (holder && holder->yields && !vco_signal_find(&node->signals, yielded))
		return holder;
	return ERR_PTR(vco_errtext_set(errtext, -EEXIST, "this node already has a \"%s\"", name));
}

static int node_signals_make_binding(struct vco_network *network, struct vco_node *node,
				     const char *name, struct vco_entry *entry)
{
	struct vco_binding *binding = vco_device_zalloc(&node->dev, sizeof(*binding));
	int err;

	if (!binding)
		return -ENOMEM;

	vco_binding_init(binding, &node->dev, entry);
	vco_network_lock(network);
	vco_binding_add(&node->signals, binding, name);
	vco_network_unlock(network);

	err = node_signals_show(node, &binding->signal);
	vco_network_lock(network);
	if (err)
		vco_binding_remove(binding);
	else
		vco_network_signal_added(network, node, &binding->signal);
	vco_network_unlock(network);
	return err;
}

static int node_signals_add_binding(struct vco_network *network, struct vco_node *node,
				    const char *name, struct vco_entry *entry,
				    struct vco_errtext *errtext)
{
	unsigned int count = 0, siblings = 0;
	char yielded[VCANOPEN_NAME_MAX + 1];
	struct vco_signal *signal, *holder;
	struct vco_observer *observer;
	int err;

	list_for_each_entry(signal, &node->signals, in_node)
		count++;
	for (observer = entry->observers; observer; observer = observer->next)
		siblings += !observer->temporary;
	if (count >= VCANOPEN_SIGNALS_MAX || siblings >= SIGNALS_PER_ENTRY)
		return vco_errtext_set(errtext, -ENOSPC,
				       "a node has %u signals at most, and an entry %u",
				       VCANOPEN_SIGNALS_MAX, SIGNALS_PER_ENTRY);
	holder = node_signals_find_holder(node, name, yielded, errtext);
	if (IS_ERR(holder))
		return PTR_ERR(holder);

	err = holder ? node_signals_rename(network, node, holder, yielded) : 0;
	err = err ?: node_signals_make_binding(network, node, name, entry);
	if (err && holder)
		node_signals_rename(network, node, holder, name);
	return err;
}

int vco_add_signal(struct vco_network *network, struct vco_node *node, char *text,
		   struct vco_errtext *errtext)
{
	const char *name = vco_next_word(&text);
	char *address = vco_next_word(&text);
	struct vco_entry *entry;
	int err;

	if (!address || vco_next_word(&text))
		return vco_errtext_set(errtext, -EINVAL,
				       "expected NAME INDEX.SUB, such as pressure 6401.1");
	err = vco_check_name(name, VCANOPEN_NAME_MAX, errtext);
	if (err)
		return err;
	entry = node_signals_find_number(node, address, errtext);
	if (IS_ERR(entry))
		return PTR_ERR(entry);

	mutex_lock(&node->signals_lock);
	err = node_signals_add_binding(network, node, name, entry, errtext);
	mutex_unlock(&node->signals_lock);
	return err;
}
