// SPDX-License-Identifier: GPL-2.0
/* Reads and writes attributes, faults and signals as text, for a host's files and for requests. */

#include <linux/kernel.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "../signals/byte_signal.h"
#include "attribute.h"

static_assert(VCO_FAULTS_MAX <= VCO_ITEMS_MAX && VCO_BYTES_TEXT_SIZE < VCANOPEN_ITEM_SIZE);

static bool item_is_fault(const struct vco_item *item)
{
	return item->kind == VCO_ITEM_BUS_FAULT || item->kind == VCO_ITEM_NODE_FAULT;
}

struct vco_item vco_item_of_signal(struct vco_signal *signal)
{
	return (struct vco_item){
		.kind = VCO_ITEM_SIGNAL, .name = signal->name, .signal = signal,
		.readable = true, .writable = signal->written, .wakes = true,
	};
}

static bool item_next_signal(struct vco_node *node, struct vco_item *item)
{
	struct list_head *next = item->signal ? item->signal->in_node.next : node->signals.next;

	if (next == &node->signals)
		return false;
	*item = vco_item_of_signal(container_of(next, struct vco_signal, in_node));
	return true;
}

static bool item_describe_fault(struct vco_item *item)
{
	const struct vco_fault_table *table =
		item->kind == VCO_ITEM_BUS_FAULT ? &vco_bus_fault_table : &vco_node_fault_table;

	if (item->position == table->count)
		return false;
	item->name = table->faults[item->position].syntax.name;
	item->readable = true;
	item->writable = true;
	return true;
}

static bool item_describe_attribute(struct vco_item *item)
{
	const struct vco_attribute *attribute = vco_attribute_at(item->kind, item->position);

	if (!attribute)
		return false;
	item->name = attribute->name;
	item->readable = attribute->get || attribute->show;
	item->writable = attribute->set || attribute->store;
	item->is_private = attribute->is_private;
	item->wakes = attribute->wakes;
	return true;
}

bool vco_item_next(struct vco_node *node, struct vco_item *item)
{
	if (item->kind == VCO_ITEM_SIGNAL)
		return item_next_signal(node, item);

	item->position = item->name ? item->position + 1 : 0;
	return item_is_fault(item) ? item_describe_fault(item) : item_describe_attribute(item);
}

int vco_item_find(struct vco_node *node, const char *name, struct vco_item *item,
		  struct vco_errtext *errtext)
{
	struct vco_signal *signal = NULL;

	while (vco_item_next(node, item))
		if (!strcmp(item->name, name))
			return 0;

	if (node) {
		mutex_lock(&node->signals_lock);
		signal = vco_signal_find(&node->signals, name);
		mutex_unlock(&node->signals_lock);
	}
	if (!signal)
		return vco_errtext_set(errtext, -ENOENT, "%s has no item " VCO_QUOTED,
				       node ? node->name : "the bus", name);
	*item = vco_item_of_signal(signal);
	return 0;
}

static int item_show_locked(struct vco_network *network, struct vco_node *node,
			    const struct vco_item *item, char *text, size_t size)
{
	const struct vco_attribute *attribute;
	char number[VCO_NUMBER_SIZE];

	if (item->signal)
		return scnprintf(text, size, "%s\n", vco_signal_text(item->signal, number));
	if (item_is_fault(item))
		return vco_rule_format(vco_faults_of(network, node)->rules[item->position], text,
				       size);

	attribute = vco_attribute_at(item->kind, item->position);
	return scnprintf(text, size, "%s\n",
			 vco_signal_format(attribute->type, attribute->get(network, node), number));
}

static const struct vco_attribute *item_attribute(const struct vco_item *item)
{
	return item->signal || item_is_fault(item) ? NULL :
	       vco_attribute_at(item->kind, item->position);
}

int vco_item_show(struct vco_network *network, struct vco_node *node, const struct vco_item *item,
		  char *text, size_t size)
{
	const struct vco_attribute *attribute = item_attribute(item);
	int length;

	if (attribute && attribute->show)
		return attribute->show(network, node, text, size);

	vco_network_lock(network);
	length = item_show_locked(network, node, item, text, size);
	vco_network_unlock(network);
	return length;
}

static int item_apply_attribute(struct vco_network *network, struct vco_change *change,
				struct vco_errtext *errtext)
{
	vco_network_trace_input(network, change->node, change->attribute->name);
	change->attribute->set(network, change->node, change->value);
	return 0;
}

int vco_change_item(struct vco_network *network, struct vco_node *node,
		    const struct vco_item *item, char *text, const struct vcanopen_when *when,
		    struct vco_errtext *errtext)
{
	const struct vco_attribute *attribute = item_attribute(item);
	struct vco_change change = {
		.apply = item_apply_attribute, .node = node, .attribute = attribute,
	};

	if (item->signal)
		return vco_change_signal(network, node, item->signal,
					 (struct vco_source_text){ text }, when, errtext);
	if (!attribute)
		return vco_change_fault(network, node, item->position, text, when, errtext);
	if (when->origin != VCANOPEN_AT_ONCE && (attribute->store || !node))
		return vco_errtext_set(errtext, -EINVAL, "a step cannot set %s", item->name);
	if (attribute->store)
		return attribute->store(network, node, text, errtext);

	vco_change_describe(&change, item->name, text);
	return vco_signal_parse(attribute->type, text, &change.value, errtext) ?:
	       vco_change_submit(network, &change, when, errtext);
}

int vco_item_store(struct vco_network *network, struct vco_node *node, const struct vco_item *item,
		   const char *text, size_t length, struct vco_errtext *errtext)
{
	char *copy;
	int err;

	/* Below a page, since a host's files may cut a longer write to that without an error. */
	if (length > VCANOPEN_TEXT_MAX)
		return vco_errtext_set(errtext, -E2BIG,
				       "the text is too long; expected %u bytes at most",
				       VCANOPEN_TEXT_MAX);
	err = vco_check_text(text, length, errtext);
	if (err)
		return err;

	copy = kmemdup_nul(text, length, GFP_KERNEL);
	if (!copy)
		return -ENOMEM;
	err = vco_change_item(network, node, item, copy, VCO_AT_ONCE, errtext);
	kfree(copy);
	return err;
}

void vco_item_watch(struct vco_network *network, struct vco_node *node, const struct vco_item *item,
		    struct vco_watcher *watcher)
{
	vco_network_lock(network);
	if (item->signal)
		item->signal->watcher = watcher;
	else
		node->state_watcher = watcher;
	vco_network_unlock(network);
}
