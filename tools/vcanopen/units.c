// SPDX-License-Identifier: GPL-2.0
/* Quantities with a unit, as users write them. */

#include <stdlib.h>
#include <string.h>

#include "tool.h"

#define SECONDS_MAX	1e9

double parse_seconds(const char *flag, const char *text)
{
	static const struct {
		const char *name;
		double seconds;
	} units[] = {
		{ "us", 0.000001 }, { "ms", 0.001 }, { "s", 1 }, { "min", 60 }, { "h", 3600 },
	};
	char *unit;
	double number = strtod(text, &unit);
	size_t i;

	for (i = 0; i < ARRAY_SIZE(units); i++)
		if (!strcmp(unit, units[i].name) && number > 0 &&
		    number * units[i].seconds <= SECONDS_MAX)
			return number * units[i].seconds;
	usage_error("bad %s \"%s\"; expected a time above 0 in us, ms, s, min or h, such as 90s",
		    flag, text);
}
