// SPDX-License-Identifier: GPL-2.0
/* Finds an item by its name, and sets it. Those that return a text return NULL or a failure. */

#include <stdlib.h>
#include <string.h>

#include "item.h"

#define ATTRIBUTES	"nmt_state node_id bitrate model powered factory_reset " \
			"can_state tx_errors rx_errors read_events"
#define NMT_STATES	"off unconfigured initialising pre-operational operational stopped"
#define STORED		"stored."

/* For a bench file, where case counts only between two signals that differ in nothing else. */
const struct signal *signal_in_any_case(const struct signals *signals, const char *name)
{
	const struct signal *signal, *found = NULL;

	for (signal = signals->items; signal < signals->items + signals->count; signal++)
		if (!strcmp(signal->name, name) || (!found && !strcasecmp(signal->name, name)))
			found = signal;
	return found;
}

static const char *no_such_item(const struct item *item, const struct signals *signals)
{
	struct strings names = strings_of(ATTRIBUTES);
	uint16_t index;
	uint8_t sub;
	size_t i;

	for (i = 0; i < signals->count; i++)
		strings_add(&names, "%s", signals->items[i].name);
	if (parse_address(text_of("%s.0", item->name), &index, &sub) &&
	    index >= VCO_AREA_COMMUNICATION)
		strings_add(&names, "%s.0", item->name);
	return text_of("%s has no item " QUOTED "%s", item->target.node, item->name,
		       suggest(item->name, &names));
}

/* @signals are the node's, which it fetches if it needs them and they are empty. */
const char *item_resolve(struct item *item, struct signals *signals)
{
	struct strings attributes = strings_of(ATTRIBUTES);
	const char *address = item->name;
	const struct signal *signal;

	if (starts_with(address, STORED)) {
		address += strlen(STORED);
		item->which = VCANOPEN_STORED;
	}
	item->is_entry = parse_address(address, &item->index, &item->sub);
	if (item->is_entry)
		return NULL;
	if (strchr(item->name, '.'))
		return text_of("bad entry " QUOTED "; expected INDEX.SUB or %sINDEX.SUB, in hex",
			       item->name, STORED);

	if (!signals->count)
		*signals = client_get_signals(&item->target);
	signal = signal_in_any_case(signals, item->name);
	if (signal && !strcmp(signal->name, item->name))
		item->signal = signal;
	else if (!strings_have(&attributes, item->name))
		return no_such_item(item, signals);

	item->words = strings_of(item->signal ? item->signal->words :
				 !strcmp(item->name, "can_state") ? CAN_STATES :
				 !strcmp(item->name, "nmt_state") ? NMT_STATES : "");
	return NULL;
}

bool item_takes_source(const struct item *item)
{
	const struct signal *signal = item->signal;

	return signal && signal->writable && !*signal->words && !signal->is_bytes;
}

/* Converts the unit of a constant, and reads the file of a table. Returns the value's source. */
const char *item_expand(const struct item *item, struct item_value *value)
{
	struct source_context context = source_context_of(item->signal->unit);
	size_t warnings = warnings_count();
	bool is_repeat = value->source;

	context.place = value->path ? place_at(value->path, value->line) : "";
	context.beside = value->path;
	context.comment = value->comment;
	context.in_steps = item->signal->has_bits;
	value->source = expand_source(value->text, &context, &value->curve);
	if (is_repeat)
		warnings_take_back(warnings);
	return value->source;
}

static const char *set_signal(const struct item *item, struct item_value *value)
{
	const char *text = value->text, *cause;
	struct curve *curve;

	/* A bench file has taken the quotes off, which keep spaces at the ends. */
	if (item->signal->is_bytes && value->path)
		text = text_of("\"%s\"", text);
	else if (item_takes_source(item) || value->path)
		text = item_expand(item, value);

	curve = value->curve;
	cause = client_do(&item->target, VCANOPEN_SET_SIGNAL, 0,
			  text_of("%s %s", item->signal->name, text), curve ? curve->points : NULL,
			  curve ? curve->count * sizeof(*curve->points) : 0);
	if (curve && curve->count > POINTS_KEPT_MAX) {
		free(curve->points);
		curve->points = NULL;
	}
	return cause;
}

const char *item_set(const struct item *item, struct item_value *value)
{
	if (item->signal)
		return set_signal(item, value);
	if (item->is_entry)
		return client_set_entry(&item->target, item->which, item->index, item->sub,
					value->text);
	return client_set_item(&item->target, item->name, value->text);
}
