// SPDX-License-Identifier: GPL-2.0
/*
 * Histories, by which a reader misses no value of an item, however briefly it lasts.
 *
 * A signal and an entry tell of their own changes. For the rest, the node calls
 * vco_histories_sample() wherever one may have changed.
 */

#include <linux/err.h>
#include <linux/minmax.h>
#include <linux/siphash.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "../signals/source.h"
#include "attribute.h"
#include "history.h"

#define VALUES_MAX	1024
/* A string counts as changed if its length or so many of its first bytes have. */
#define HASHED_MAX	4096
#define HASHED_BYTES_PER_EFFORT	16
#define SAMPLE_EFFORT	4

static_assert(VALUES_MAX * VCO_NUMBER_SIZE + sizeof(VCANOPEN_UNKNOWN_VALUE "\n") <=
	      VCANOPEN_HISTORY_SIZE);

struct vco_history {
	struct list_head in_node;
	struct vco_network *network;
	struct vco_node *node;
	const void *reader;
	bool for_owner;

	/* The item is the signal, or else the entry, or else the attribute. */
	struct vco_signal *signal;
	struct vco_follower follower;
	struct vco_entry *entry;
	struct vco_observer observer;
	bool stored;
	const struct vco_attribute *attribute;

	s64 last;
	bool incomplete;		/* there was a change whose value is not among these */
	unsigned int count;
	s64 values[VALUES_MAX];
};

/* Of a string, only a hash. */
static s64 history_entry_value(const struct vco_history *history)
{
	static const siphash_key_t key;
	const struct vco_entry *entry = history->entry;
	union vco_value value = entry->present;
	u32 length;

	if (history->stored)
		value = vco_entry_stored_value(entry, vco_node_id(&history->node->dev));
	if (vco_entry_is_number(entry))
		return value.number;
	length = min_t(u32, value.bytes->length, HASHED_MAX);
	vco_spend(history->node->dev.timer_queue, length / HASHED_BYTES_PER_EFFORT);
	return siphash(value.bytes->data, length, &key) + value.bytes->length;
}

static bool history_is_of_string(const struct vco_history *history)
{
	return history->entry && !vco_entry_is_number(history->entry);
}

static s64 history_value(const struct vco_history *history)
{
	if (history->signal)
		return vco_signal_present(history->signal);
	return history->entry ? history_entry_value(history) :
				history->attribute->get(history->network, history->node);
}

static void history_sample(struct vco_history *history)
{
	s64 value = history_value(history);

	vco_spend(history->node->dev.timer_queue, SAMPLE_EFFORT);
	if (value == history->last)
		return;
	history->last = value;
	if (history->count == VALUES_MAX || history_is_of_string(history))
		history->incomplete = true;
	else
		history->values[history->count++] = value;
}

static void history_signal_changed(struct vco_follower *follower)
{
	struct vco_history *history = container_of(follower, struct vco_history, follower);

	if (history->signal->type->kind == VCO_SIGNAL_BYTES)
		history->incomplete = true;
	else
		history_sample(history);
}

static void history_entry_changed(struct vco_observer *observer)
{
	history_sample(container_of(observer, struct vco_history, observer));
}

/* Some items are worked out only when they are read. */
static void history_refresh(struct vco_history *history)
{
	if (history->signal && history->signal->reading)
		history->signal->reading(history->signal);
	if (history->entry && !history->stored)
		vco_entry_refresh(history->entry);
	history_sample(history);
}

void vco_histories_sample(struct vco_node *node)
{
	struct vco_history *history;

	list_for_each_entry(history, &node->histories, in_node)
		history_refresh(history);
}

void vco_histories_sample_numbers(struct vco_node *node)
{
	struct vco_history *history;

	list_for_each_entry(history, &node->histories, in_node)
		if (!history_is_of_string(history))
			history_refresh(history);
}

struct vco_history *vco_history_find(struct vco_node *node, const void *reader)
{
	struct vco_history *history;

	list_for_each_entry(history, &node->histories, in_node)
		if (history->reader == reader)
			return history;
	return NULL;
}

static void history_connect(struct vco_history *history)
{
	struct vco_signal *signal = history->signal;

	/* What it had before is no part of its history. */
	history_refresh(history);
	history->count = 0;
	history->incomplete = false;
	list_add_tail(&history->in_node, &history->node->histories);
	if (history->entry)
		vco_entry_observe(history->entry, &history->observer);
	if (!signal)
		return;

	hlist_add_head(&history->follower.in_signal, &signal->followers);
	/* If it was left to sampling, it now needs steps. */
	if (signal->sampled)
		vco_source_wake(signal->source);
}

static unsigned int history_count_on(const struct vco_node *node, bool for_owner)
{
	const struct vco_history *history;
	unsigned int count = 0;

	list_for_each_entry(history, &node->histories, in_node)
		count += history->for_owner == for_owner;
	return count;
}

/* One error frame has all those of a bus sampled, with no step between them. */
static int history_check_room(const struct vco_network *network, const struct vco_node *node,
			      bool for_owner, struct vco_errtext *errtext)
{
	unsigned int count = 0;

	if (history_count_on(node, for_owner) >= VCANOPEN_HISTORIES_MAX)
		return vco_errtext_set(errtext, -ENOSPC, "a node can have %u watchers at most",
				       VCANOPEN_HISTORIES_MAX);
	list_for_each_entry(node, &network->nodes, in_network)
		count += history_count_on(node, for_owner);
	if (count >= VCANOPEN_BUS_HISTORIES_MAX)
		return vco_errtext_set(errtext, -ENOSPC, "a bus can have %u watchers at most",
				       VCANOPEN_BUS_HISTORIES_MAX);
	return 0;
}

struct vco_history *vco_history_start(struct vco_network *network, struct vco_node *node,
				      const struct vco_history_item *item, const void *reader,
				      struct vco_errtext *errtext)
{
	const struct vco_attribute *attribute =
		vco_attribute_find(VCO_ITEM_NODE_ATTRIBUTE, item->name);
	struct vco_signal *signal = vco_signal_find(&node->signals, item->name);
	struct vco_history *history;
	int err;

	if (!item->entry && !signal && !(attribute && attribute->get))
		return ERR_PTR(vco_errtext_set(errtext, -ENOENT, "%s has no item " VCO_QUOTED,
					       node->name, item->name));
	err = history_check_room(network, node, item->for_owner, errtext);
	if (err)
		return ERR_PTR(err);
	history = kvzalloc(sizeof(*history), GFP_KERNEL_ACCOUNT);
	if (!history)
		return ERR_PTR(-ENOMEM);

	history->network = network;
	history->node = node;
	history->reader = reader;
	history->for_owner = item->for_owner;
	history->signal = signal;
	history->follower.changed = history_signal_changed;
	history->entry = item->entry;
	history->observer.changed = history_entry_changed;
	history->observer.temporary = true;
	history->stored = item->stored;
	history->attribute = attribute;
	vco_network_lock(network);
	history_connect(history);
	vco_network_unlock(network);
	return history;
}

void vco_history_end(struct vco_network *network, struct vco_history *history)
{
	vco_network_lock(network);
	list_del(&history->in_node);
	hlist_del_init(&history->follower.in_signal);
	if (history->entry)
		vco_entry_unobserve(history->entry, &history->observer);
	vco_network_unlock(network);
	kvfree(history);
}

/* For a node that is being freed, with all that they are linked to. */
void vco_histories_free(struct vco_node *node)
{
	struct vco_history *history, *next;

	list_for_each_entry_safe(history, next, &node->histories, in_node)
		kvfree(history);
}

static const char *history_format(const struct vco_history *history, s64 value,
				  char buffer[VCO_NUMBER_SIZE])
{
	if (history->signal)
		return vco_signal_format(history->signal->type, value, buffer);
	if (history->attribute)
		return vco_signal_format(history->attribute->type, value, buffer);
	snprintf(buffer, VCO_NUMBER_SIZE, "%llu", value);
	return buffer;
}

size_t vco_history_take(struct vco_history *history, char text[VCANOPEN_HISTORY_SIZE])
{
	char number[VCO_NUMBER_SIZE];
	size_t length = 0;
	unsigned int i;

	history_refresh(history);
	for (i = 0; i < history->count; i++)
		length += scnprintf(text + length, VCANOPEN_HISTORY_SIZE - length, "%s\n",
				    history_format(history, history->values[i], number));
	if (history->incomplete)
		length += scnprintf(text + length, VCANOPEN_HISTORY_SIZE - length,
				    VCANOPEN_UNKNOWN_VALUE "\n");
	history->count = 0;
	history->incomplete = false;
	return length;
}
