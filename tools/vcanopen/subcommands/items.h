/* SPDX-License-Identifier: GPL-2.0 */
/* Reads the signal, attribute or entry that a command line names. */
#ifndef VCO_VCANOPEN_ITEMS_H
#define VCO_VCANOPEN_ITEMS_H

#include "../bench/item.h"

struct reading {
	char *text;			/* for free() */
	size_t length;
	bool is_text, is_hex;		/* never a number, even if it looks like one */
};

struct item find_item(const struct args *args);
struct reading read_item(struct item *item);
struct reading reading_of_value(uint8_t type, const struct value *value);

#endif
