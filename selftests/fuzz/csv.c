// SPDX-License-Identifier: GPL-2.0
/*
 * The target for CSV files. An input's first line has the options: "." or ","
 * for a decimal mark, then a column. Each may be missing. The rest is the file.
 */

#include <string.h>

#include "../../tools/vcanopen/curve/curve.h"
#include "command/harness.h"

static const char *first_line;
static size_t first_length;

static void read_curve(void)
{
	struct curve_options options = { .path = INPUT_PATH };
	const char *text = text_of("%.*s", (int)first_length, first_line);

	if (*text == '.' || *text == ',')
		options.decimal_mark = *text++;
	if (*text)
		options.column = text;
	expect_sound_points(curve_read(&options));
	warnings_show();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const uint8_t *end = memchr(data, '\n', size);

	if (!end)
		return 0;
	first_line = (const char *)data;
	first_length = end - data;
	run_parser(read_curve, end + 1, size - first_length - 1);
	return 0;
}
