// SPDX-License-Identifier: GPL-2.0
/* "get" and "set": one signal, attribute or entry of a node. */

#include <stdlib.h>
#include <string.h>

#include "../curve/curve.h"
#include "items.h"

#define ATTRIBUTES	"nmt_state node_id bitrate model powered factory_reset " \
			"can_state tx_errors rx_errors"
#define NMT_STATES	"off unconfigured initialising pre-operational operational stopped"
#define STORED		"stored."

struct item find_item(const struct args *args)
{
	struct item item = {
		.target = pick_node(args->bus, args->words[0]), .name = args->words[1],
	};
	struct strings attributes = strings_of(ATTRIBUTES), names;
	struct signals signals;
	const char *address = item.name;
	size_t i;

	if (starts_with(address, STORED)) {
		address += strlen(STORED);
		item.which = VCANOPEN_STORED;
	}
	item.is_entry = parse_address(address, &item.index, &item.sub);
	if (item.is_entry)
		return item;
	if (strchr(item.name, '.'))
		die("bad entry " QUOTED "; expected INDEX.SUB or " STORED "INDEX.SUB, in hex",
		    item.name);
	/* Only to suggest: an index with no sub-index. */
	if (parse_address(text_of("%s.0", item.name), &item.index, &item.sub) &&
	    item.index >= VCO_AREA_COMMUNICATION)
		strings_add(&attributes, "%s.0", item.name);

	signals = client_get_signals(&item.target);
	for (i = 0; i < signals.count; i++) {
		if (strcmp(signals.items[i].name, item.name))
			continue;
		item.words = strings_of(signals.items[i].words);
		item.unit = signals.items[i].unit;
		item.is_bytes = signals.items[i].is_bytes;
		item.takes_source = signals.items[i].writable && !item.words.count &&
				    !item.is_bytes;
	}
	if (!strcmp(item.name, "can_state"))
		item.words = strings_of(CAN_STATES);
	if (!strcmp(item.name, "nmt_state"))
		item.words = strings_of(NMT_STATES);

	names = signals.names;
	item.is_signal = strings_have(&names, item.name);
	if (!item.is_signal && !strings_have(&attributes, item.name)) {
		for (i = 0; i < attributes.count; i++)
			strings_add(&names, "%s", attributes.items[i]);
		die("%s has no item " QUOTED "%s", item.target.node, item.name,
		    suggest(item.name, &names));
	}
	return item;
}

struct reading reading_of_value(uint8_t type, const struct value *value)
{
	enum type_kind kind = type_of(type)->kind;
	struct reading reading;

	reading.text = value_format(type, value, &reading.length);
	reading.is_hex = kind == TIME || kind == BYTES;
	reading.is_text = reading.is_hex || kind == TEXT || kind == WIDE_TEXT;
	return reading;
}

static struct reading read_entry(struct item *item)
{
	struct vcanopen_image *image = client_get_entry(&item->target, item->which, item->index,
							item->sub);
	struct reading reading;
	struct entry entry;

	if (!image)
		die("%s", no_such_entry(&item->target, item->index, item->sub));
	entry = entry_of_image(image, 0);
	item->type = entry.type;
	reading = reading_of_value(entry.type, &entry.value);
	free(image);
	return reading;
}

struct reading read_item(struct item *item)
{
	char *text;

	if (item->is_entry)
		return read_entry(item);

	text = client_get_item(&item->target, item->name);
	return (struct reading){
		.text = text, .length = strlen(text), .is_text = !strcmp(item->name, "model"),
	};
}

int get_main(const struct args *args)
{
	struct item item = find_item(args);
	struct reading reading = read_item(&item);

	if (!args->json) {
		fwrite(reading.text, 1, reading.length, stdout);
		putchar('\n');
		return EXIT_DONE;
	}

	json_open(NULL, '{');
	json_text("bus", item.target.bus);
	json_text("node", item.target.node);
	json_text("item", item.name);
	if (reading.is_text)
		json_bytes("value", reading.text, reading.length);
	else
		json_value("value", reading.text);
	json_close('}');
	return EXIT_DONE;
}

/* A constant or a source as the simulator takes it: with its unit converted, and its file read. */
const char *signal_text_of(const struct item *item, const char *value)
{
	struct source_context context = source_context_of(item->unit);
	struct curve *curve;

	return expand_source(value, &context, &curve);
}

static const char *set_signal(const struct item *item, const char *value)
{
	const char *source = item->takes_source ? signal_text_of(item, value) : value;
	const char *cause;

	warnings_show();
	cause = client_do(&item->target, VCANOPEN_SET_SIGNAL, 0,
			  text_of("%s %s", item->name, source), NULL, 0);
	if (!cause)
		warn_of_missing_leader(NULL, 0, &item->target, source);
	warnings_show();
	return cause;
}

int set_main(const struct args *args)
{
	struct item item = find_item(args);
	const char *value = joined(args->words + 2, args->count - 2), *cause;

	if (item.is_signal)
		cause = set_signal(&item, value);
	else if (!item.is_entry)
		cause = client_set_item(&item.target, item.name, value);
	else
		cause = client_set_entry(&item.target, item.which, item.index, item.sub, value);
	must(cause);
	return EXIT_DONE;
}
