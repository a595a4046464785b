// SPDX-License-Identifier: GPL-2.0
/* "check --signals": what a node offers, with units and ranges. */

#include <string.h>
#include <sys/param.h>

#include "check.h"

#define UNIT_WIDTH	8

/* Empty if it has none. */
static const char *unit_of(const struct signal *signal)
{
	const struct unit *unit = source_context_of(signal->unit).unit;

	if (unit)
		return unit->symbol;
	return strcmp(signal->unit, "-") && strcmp(signal->unit, VCANOPEN_UNIT_WHOLE) ?
	       signal->unit : "";
}

static const char *range_of(const struct signal *signal)
{
	if (*signal->words)
		return signal->words;
	if (!signal->min)
		return signal->is_bytes ? "bytes" : "a number";
	if (!strcmp(signal->kind, "bit"))
		return "0 or 1";
	return text_of("%s to %s", signal->min, signal->max);
}

static void show_signal(const struct signal *signal, int name_width)
{
	const char *unit = *unit_of(signal) ? unit_of(signal) : "-";

	/* The degree sign takes two bytes and one column. */
	printf("    %-*s  %s  %-*s %s\n", name_width, signal->name, signal->writable ? "rw" : "ro",
	       UNIT_WIDTH + starts_with(unit, DEGREE_SIGN), unit, range_of(signal));
}

static void signal_to_json(const struct signal *signal)
{
	struct strings words = strings_of(signal->words);
	size_t i;

	json_open(signal->name, '{');
	json_text("kind", signal->kind);
	json_flag("writable", signal->writable);
	json_text("unit", unit_of(signal));
	if (signal->min) {
		json_value("min", signal->min);
		json_value("max", signal->max);
	}
	if (words.count) {
		json_open("words", '[');
		for (i = 0; i < words.count; i++)
			json_text(NULL, words.items[i]);
		json_close(']');
	}
	json_close('}');
}

void describe_signals(const struct signals *signals, bool json)
{
	size_t i, width = 0;

	for (i = 0; i < signals->count; i++)
		width = MAX(width, strlen(signals->items[i].name));
	if (json)
		json_open("signals", '{');
	for (i = 0; i < signals->count; i++) {
		if (json)
			signal_to_json(&signals->items[i]);
		else
			show_signal(&signals->items[i], width);
	}
	if (json)
		json_close('}');
}
