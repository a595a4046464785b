/* SPDX-License-Identifier: GPL-2.0 */
/* Recorded curves: from a CSV file to the points of a "table" source. */
#ifndef VCO_VCANOPEN_CURVE_CURVE_H
#define VCO_VCANOPEN_CURVE_CURVE_H

#include "../text/text.h"

/* A number as a spreadsheet shows it, before its decimal mark is known. */
struct figure {
	char digits[64];	/* with its sign, marks and exponent */
	const char *unit;	/* what follows it in the cell */
};

struct curve_options {
	const char *path, *column;
	char decimal_mark;	/* or 0 */
};

/* cells.c */
bool figure_parse(const char *cell, struct figure *figure);
char figure_decimal_mark(const struct figure *figure);
bool figure_value(const struct figure *figure, char decimal_mark, long double *value);
bool clock_parse(const char *cell, long double *seconds);
long double unit_in_header(const char *header);
long double seconds_of_unit(const char *unit);

/* curve_file.c */
char *curve_read(const struct curve_options *options);

/* rule_text.c */
char *tidy_rule(const char *text);
char *expand_source(const char *text, const char *folder);

#endif
