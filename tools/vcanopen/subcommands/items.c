// SPDX-License-Identifier: GPL-2.0
/* "get" and "set": one signal, attribute or entry of a node. */

#include <stdlib.h>
#include <string.h>

#include "items.h"

struct item find_item(const struct args *args)
{
	struct item item = {
		.target = pick_node(args->bus, args->words[0]), .name = args->words[1],
	};
	struct signals signals = {};

	must(item_resolve(&item, &signals));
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

int set_main(const struct args *args)
{
	struct vcanopen_when when = parse_when(args->at);
	struct item item = find_item(args);
	struct item_value value = { joined(args->words + 2, args->count - 2) };
	const char *cause;

	item.target.when = when;
	cause = item_set(&item, &value);
	if (!cause && value.source)
		warn_of_missing_input(NULL, 0, &item.target, value.source);
	warnings_show();
	must(cause);
	return EXIT_DONE;
}
