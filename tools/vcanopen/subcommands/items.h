/* SPDX-License-Identifier: GPL-2.0 */
/* One signal, attribute or entry of a node. */
#ifndef VCO_VCANOPEN_ITEMS_H
#define VCO_VCANOPEN_ITEMS_H

#include "../client/client.h"

struct item {
	struct target target;
	const char *name, *unit;
	bool is_entry, is_signal, is_bytes, takes_source;
	struct strings words;		/* that its value can be, if those are known */
	enum vcanopen_which which;
	uint16_t index;
	uint8_t sub;
	uint8_t type;			/* an entry's, once it is read */
};

struct reading {
	char *text;			/* for free() */
	size_t length;
	bool is_text, is_hex;		/* never a number, even if it looks like one */
};

struct item find_item(const struct args *args);
struct reading read_item(struct item *item);
struct reading reading_of_value(uint8_t type, const struct value *value);
const char *signal_text_of(const struct item *item, const char *value);

#endif
