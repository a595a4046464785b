/* SPDX-License-Identifier: GPL-2.0 */
/* Recorded curves: from a CSV file to the points of a "table" source. */
#ifndef VCO_VCANOPEN_CURVE_CURVE_H
#define VCO_VCANOPEN_CURVE_CURVE_H

#include <linux/vcanopen_ioctl.h>

#include "../text/text.h"

#define DEGREE_SIGN	"\u00b0"
/* The points of a longer curve are freed once the simulator has them. */
#define POINTS_KEPT_MAX	1000

/* A value in this unit, times the factor and plus the offset, is one in its quantity's first. */
struct unit {
	long double factor, offset;
	const char *symbol, *quantity, *names;
};

struct curve_options {
	long double time_unit;		/* in seconds, or 0 */
	long double gain, offset;
	bool is_scaled;			/* one of those two was given */
	bool in_steps;
	int64_t from, to;		/* in nanoseconds; 0 if not given */
	const char *path;
	const char *column, *time;	/* a name or a number, or NULL */
	const char *comment;		/* that follows them in a bench file, or NULL */
	char decimal_mark;		/* or 0 */
	const struct unit *unit;	/* the signal's, or NULL */
};

struct curve_column {
	size_t number;			/* from 1 */
	const char *name;		/* "" if it has none */
};

struct curve {
	long double start, end, min, max;
	const char *path;
	struct vcanopen_point *points;
	size_t count;
	struct curve_column time, value;
	const char *file_unit, *unit;	/* of the cells and of the points; "" if unknown */
};

/* What is written to a signal, and where that was said. */
struct source_context {
	const char *place;		/* starts a message */
	const char *beside;		/* the file that a path is relative to, or NULL */
	const char *comment;
	const struct unit *unit;
	bool is_whole, in_steps;
};

/* curve_file.c */
struct curve *curve_read(const struct curve_options *options);

/* quantities.c */
const struct unit *unit_find(const char *name);
bool unit_convert(const struct unit *from, const struct unit *to, long double *value);
const char *unit_mismatch(const char *name, const struct unit *to);
struct source_context source_context_of(const char *unit);

/* rule_text.c */
const char *stray_key_hint(const char *name);
char *tidy_rule(const char *text, const char *place);
const char *source_comment(const char *text);
char *expand_source(const char *text, const struct source_context *context, struct curve **curve);

#endif
