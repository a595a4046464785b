// SPDX-License-Identifier: GPL-2.0
/*
 * The target for CSV files. An input's first line has the options: "." or ","
 * for a decimal mark, then a column, a time column, a unit of time and the signal's
 * unit, with bars between them. Each may be missing. The rest is the file.
 */

#include <string.h>

#include "../../tools/vcanopen/curve/sheet.h"
#include "command/harness.h"

static const char *first_line;
static size_t first_length;

static const char *next_option(char **text)
{
	const char *option = strsep(text, "|");

	return option && *option ? option : NULL;
}

static void read_curve(void)
{
	struct curve_options options = { .path = INPUT_PATH };
	char *text = text_of("%.*s", (int)first_length, first_line);
	const struct curve *curve;

	if (*text == '.' || *text == ',')
		options.decimal_mark = *text++;
	options.column = next_option(&text);
	options.time = next_option(&text);
	options.time_unit = seconds_of_unit(next_option(&text) ?: "");
	options.unit = unit_find(next_option(&text) ?: "");
	if (options.unit && !options.unit->symbol)
		options.unit = NULL;
	curve = curve_read(&options);
	expect_sound_points(curve->points, curve->count);
	warnings_show();
}

void try_input(const uint8_t *data, size_t size)
{
	const uint8_t *end = memchr(data, '\n', size);

	if (!end)
		return;
	first_line = (const char *)data;
	first_length = end - data;
	run_parser(read_curve, end + 1, size - first_length - 1);
}
