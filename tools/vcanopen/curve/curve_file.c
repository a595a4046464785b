// SPDX-License-Identifier: GPL-2.0
/* The points of a CSV file, with its values in the signal's unit. */

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "sheet.h"

#define VALUE_MAX	9e9L

struct values {
	struct numbers numbers;
	const char *header_unit;	/* or NULL */
	const char *first_unit;		/* of the first value, or "" */
	/* For cells that name no unit, once one has passed. */
	bool takes_plain;
	const struct unit *plain_unit;	/* that they are converted from, or NULL */
	bool is_unconverted;
};

/* Beside "Temp E" or "T_A", the letter in "Temp F" or "T_K" is a name. Beside "T_C" it is not. */
static bool is_lettered(const struct sheet *sheet, size_t level, const char *unit)
{
	long double any = 0;
	const char *header = sheet_header(sheet, sheet->value_column, level);
	size_t length = strlen(header), column;
	size_t at = length - 1 - (length > 1 && strchr(")]", header[length - 1]));

	if (unit[1] && !starts_with(unit, DEGREE_SIGN))
		return false;
	if (!at || !strchr(" _([", header[at - 1]))
		return false;
	for (column = 0; column < sheet->headers[level]->count; column++) {
		const char *other = sheet_header(sheet, column, level);

		if (strlen(other) == length && !strncmp(other, header, at) &&
		    isalpha((unsigned char)other[at]) && !strcmp(other + at + 1, header + at + 1) &&
		    !unit_convert(unit_find(text_of("%c", other[at])), unit_find(unit), &any))
			return true;
	}
	return false;
}

/* As in the title "Unit: K" or "Einheit;K". It counts only if it fits the signal. */
static const char *find_title_unit(const struct sheet *sheet)
{
	long double any = 0;
	const struct csv_row *row;

	for (row = sheet->rows; row < sheet->data && sheet->options->unit; row++) {
		const char *unit = strpbrk(row->cells[0], ":=");

		unit = unit && unit[1] ? trimmed(unit + 1, strlen(unit + 1)) : csv_cell(row, 1);
		if (header_starts_with(row->cells[0], UNIT_NAMES) && !*csv_cell(row, 2) &&
		    unit_convert(unit_find(unit), sheet->options->unit, &any))
			return unit;
	}
	return NULL;
}

static const char *find_header_unit(const struct sheet *sheet)
{
	const char *found = NULL;
	size_t level;

	for (level = 0; level < sheet->unit_levels; level++) {
		const char *header = sheet_header(sheet, sheet->value_column, level);
		const char *unit = header_value_unit(header);

		/* In the row of names, most letters are names: "t,v" has no volts. */
		if (!unit || is_lettered(sheet, level, unit) ||
		    (level == sheet->names_level && !header[1] &&
		     !strchr("%" SCALE_LETTERS, *header)))
			continue;
		if (found && sheet->options->unit && unit_find(found) != unit_find(unit))
			fail_at(sheet->path, sheet->headers[level]->line,
				"the headers give the units " QUOTED " and " QUOTED "; keep one",
				unit, found);
		found = unit;
	}
	return found ?: find_title_unit(sheet);
}

static long double value_in(struct values *values, const struct csv_row *row)
{
	long double value;
	const struct sheet *sheet = values->numbers.sheet;
	const char *cell = csv_cell(row, sheet->value_column), *unit;
	const struct unit *wanted = sheet->options->unit;
	struct figure figure;

	if (!figure_parse(cell, &figure))
		fail_at(sheet->path, row->line, "bad value " QUOTED "; expected a number", cell);
	value = exact_value(number_in(&values->numbers, row, &figure));

	if (!*figure.unit)
		figure.unit = csv_cell(row, sheet->value_unit_column);
	unit = *figure.unit ? figure.unit : values->header_unit ?: "";
	values->first_unit = values->first_unit ?: unit;
	if (wanted ? !*unit != !*values->first_unit :
		     strcmp(unit, values->first_unit) &&
		     !(unit_find(unit) && unit_find(unit)->symbol &&
		       unit_find(unit) == unit_find(values->first_unit)))
		fail_at(sheet->path, row->line, QUOTED " has another unit than the rows above",
			cell);
	/* With gain= or offset=, the user converts what we cannot. */
	if (wanted && *unit && !unit_convert(unit_find(unit), wanted, &value)) {
		if (!sheet->options->is_scaled || strcmp(unit, values->first_unit))
			fail_at(sheet->path, *figure.unit ? row->line : sheet->headers[0]->line,
				"%s", unit_mismatch(unit, wanted));
		values->is_unconverted = true;
	} else if (values->is_unconverted) {
		fail_at(sheet->path, row->line, QUOTED " has another unit than the rows above",
			cell);
	}

	if (!*figure.unit && sheet->value_unit_column == NO_COLUMN) {
		values->takes_plain = true;
		values->plain_unit = wanted && !values->is_unconverted ? unit_find(unit) : NULL;
	}
	return value;
}

/* Returns false for a gap. */
static bool take_value(struct values *values, const struct csv_row *row, long double *value)
{
	const struct sheet *sheet = values->numbers.sheet;
	const struct curve_options *options = sheet->options;
	const char *cell = csv_cell(row, sheet->value_column);

	if (values->takes_plain && plain_number(&values->numbers, cell, value)) {
		if (values->plain_unit && values->plain_unit != options->unit)
			unit_convert(values->plain_unit, options->unit, value);
	} else {
		if (cell_kind(cell) == CELL_MISSING)
			return false;
		*value = value_in(values, row);
	}

	if (options->is_scaled)
		*value = *value * options->gain + options->offset;
	if (!islessequal(fabsl(*value), VALUE_MAX))
		fail_at(sheet->path, row->line, QUOTED " is beyond +-%Lg", cell, VALUE_MAX);
	return true;
}

static void read_points(struct sheet *sheet, struct curve *curve)
{
	struct values values = {
		sheet_numbers(sheet, sheet->value_column), find_header_unit(sheet), NULL,
	};
	const long double *times = times_read(sheet);
	const struct csv_row *row;

	curve->points = must_realloc(NULL, (sheet->end - sheet->data) * sizeof(*curve->points));
	for (row = sheet->data; row < sheet->end; row++) {
		long double value;

		if (take_value(&values, row, &value))
			curve->points[curve->count++] = (struct vcanopen_point){
				to_nano(times[row - sheet->data]), to_nano(value),
			};
		else
			warn_at(sheet->path, row->line, "the row has no value, and is left out");
	}
	if (!curve->count)
		fail_at(sheet->path, 0, "the column has no value");

	curve->file_unit = values.first_unit;
	curve->unit = sheet->options->unit ? sheet->options->unit->symbol : "";
}

static void measure_curve(struct curve *curve)
{
	int64_t min = INT64_MAX, max = INT64_MIN;
	size_t i;

	for (i = 0; i < curve->count; i++) {
		min = MIN(min, curve->points[i].value);
		max = MAX(max, curve->points[i].value);
	}
	curve->min = of_nano(min);
	curve->max = of_nano(max);
	curve->start = of_nano(curve->points[0].time);
	curve->end = of_nano(curve->points[curve->count - 1].time);
}

/* Such a signal may well be in kelvins, but only its user can know. */
static void warn_of_other_scale(const struct sheet *sheet, const struct curve *curve)
{
	const struct unit *unit = unit_find(curve->file_unit);

	if (!sheet->options->unit && !sheet->options->is_scaled && unit && unit->offset)
		warn_at(sheet->path, 0,
			"the signal has no unit to convert to, so it gets the values in %s",
			unit->symbol);
}

struct curve *curve_read(const struct curve_options *options)
{
	struct sheet sheet = sheet_read(options);
	struct curve *curve = must_realloc(NULL, sizeof(*curve));

	columns_find(&sheet);
	*curve = (struct curve){
		.path = sheet.path,
		.time = { sheet.time_column + 1, sheet_name(&sheet, sheet.time_column) },
		.value = { sheet.value_column + 1, sheet_name(&sheet, sheet.value_column) },
	};

	read_points(&sheet, curve);
	points_cut(curve, options);
	points_thin(curve, options);
	measure_curve(curve);
	warn_of_other_scale(&sheet, curve);
	return curve;
}
