// SPDX-License-Identifier: GPL-2.0
/* Finds the times and the values in a CSV file. What could be read in two ways is an error. */

#include <ctype.h>
#include <linux/vcanopen.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "curve.h"

/* In the order of preference. A space stands for any run of blanks. */
#define SEPARATORS	"\t;|, "
#define SAMPLE_BYTES	65536
#define TIME_NAMES	"t time timestamp elapsed date datetime zeit temps seconds minutes hours"
#define SECONDS_MAX	(100000 * 3600.0L)
#define VALUE_MAX	9e9L
#define TITLE_ROWS_MAX	1000

struct sheet {
	const struct curve_options *options;
	const char *path;
	char separator, decimal_mark;
	struct csv_row *rows;
	size_t count;
	size_t first_data;		/* the rows above it are titles and headers */
	size_t first_full;		/* with a time and a value */
	size_t time_column, value_column;
};

static size_t next_filled(const struct csv_row *row, size_t column)
{
	while (column < row->count && !*row->cells[column])
		column++;
	return column;
}

static bool is_time(const char *cell)
{
	long double seconds;
	struct figure figure;

	return clock_parse(cell, &seconds) || figure_parse(cell, &figure);
}

/* A date and a time of day in cells of their own are one time. */
static void join_date_and_time(struct csv_row *row)
{
	long double seconds;
	size_t i;

	for (i = 0; i + 1 < row->count; i++) {
		char *both;

		if (!strchr(row->cells[i + 1], ':') || !strpbrk(row->cells[i], "-./"))
			continue;
		both = text_of("%s %s", row->cells[i], row->cells[i + 1]);
		if (!clock_parse(both, &seconds))
			continue;
		row->cells[i] = "";
		row->cells[i + 1] = both;
	}
}

static bool has_one_cell(const struct csv_row *row)
{
	return next_filled(row, next_filled(row, 0) + 1) >= row->count;
}

static bool begins_like_data(const struct csv_row *row, bool with_number)
{
	size_t first = next_filled(row, 0), second = next_filled(row, first + 1);

	return second < row->count && is_time(row->cells[first]) &&
	       (!with_number || is_time(row->cells[second]));
}

/* In "0 120,5", the space is more likely the separator than the comma is. */
static bool has_spaced_digits(const char *cell)
{
	cell += strspn(cell, "0123456789");
	return *cell == ' ' && isdigit((unsigned char)cell[1]);
}

/* Excel may name it in a line of its own. Otherwise it is the one that makes most sense. */
static char find_separator(const char *text)
{
	const char *candidate, *named = text + (*text == '"');
	size_t most = 0;
	char best = ',';

	if (!strncasecmp(named, "sep=", strlen("sep=")) && named[strlen("sep=")])
		return named[strlen("sep=")];

	for (candidate = SEPARATORS; *candidate; candidate++) {
		struct csv_reader reader = { strndupa(text, SAMPLE_BYTES), *candidate, 0 };
		struct csv_row row;
		size_t count = 0;

		for (; csv_next(&reader, &row); free(row.cells)) {
			join_date_and_time(&row);
			count += begins_like_data(&row, true) &&
				 (*candidate != ',' || !has_spaced_digits(*row.cells));
		}
		if (count > most) {
			most = count;
			best = *candidate;
		}
	}
	return best;
}

static void read_rows(struct sheet *sheet)
{
	struct csv_reader reader = { .text = read_text(sheet->path) };
	bool in_data = false;
	struct csv_row row;

	sheet->separator = find_separator(reader.text);
	reader.separator = sheet->separator;
	while (csv_next(&reader, &row)) {
		if (row.has_open_quote)
			fail_at(sheet->path, row.line, "a quote is never closed");
		join_date_and_time(&row);
		if (next_filled(&row, 0) == row.count || (in_data && *row.cells[0] == '#')) {
			free(row.cells);
			continue;
		}
		in_data |= begins_like_data(&row, false);
		sheet->first_data += !in_data;
		*APPEND(sheet->rows, sheet->count) = row;
		if (sheet->count - sheet->first_data > VCANOPEN_POINTS_MAX)
			fail_at(sheet->path, row.line, "a curve has %u points at most",
				VCANOPEN_POINTS_MAX);
		if (sheet->first_data > TITLE_ROWS_MAX)
			break;
	}
	if (!in_data)
		fail_at(sheet->path, 0, "no row starts with a time and a value; expected %s",
			"seconds, H:MM:SS or YYYY-MM-DD H:MM:SS, and then a number");

	/* A logger's first rows may have no value yet. */
	sheet->first_full = sheet->first_data;
	for (; sheet->first_data; sheet->first_data--) {
		row = sheet->rows[sheet->first_data - 1];
		if (!has_one_cell(&row) || !is_time(row.cells[next_filled(&row, 0)]))
			break;
	}
}

/* Names may have a row of units under them, so there are two. @level counts upward. */
static const char *header_of(const struct sheet *sheet, size_t column, size_t level)
{
	const struct csv_row *row;

	if (level >= sheet->first_data)
		return "";
	row = &sheet->rows[sheet->first_data - 1 - level];
	/* A title has a single cell, but so has the header of the time alone. */
	if (has_one_cell(row) && strncasecmp(csv_cell(row, column), "time", strlen("time")))
		return "";
	return csv_cell(row, column);
}

static bool is_called(const struct sheet *sheet, size_t column, const char *name)
{
	size_t level, length = strlen(name);

	for (level = 0; level < 2; level++) {
		const char *header = header_of(sheet, column, level);

		if (!strncasecmp(header, name, length) && strchr(" ([/_", header[length]))
			return true;
	}
	return false;
}

static size_t find_time_column(const struct sheet *sheet)
{
	const struct csv_row *first = &sheet->rows[sheet->first_full];
	struct strings names = strings_of(TIME_NAMES);
	size_t column, i;

	/* "T" is as often a temperature, so it counts only in the first place. */
	for (column = next_filled(first, 0); column < first->count; column++)
		for (i = column != next_filled(first, 0); i < names.count; i++)
			if (*first->cells[column] && is_called(sheet, column, names.items[i]))
				return column;
	return next_filled(first, 0);
}

static size_t find_named_column(const struct sheet *sheet, const char *name)
{
	const struct csv_row *first = &sheet->rows[sheet->first_full];
	struct strings names = {};
	size_t column, matches = 0, found = 0;
	unsigned long number;

	if (parse_whole(name, first->count, &number) && number)
		return number - 1;
	for (column = 0; column < first->count; column++) {
		strings_add(&names, "%s", header_of(sheet, column, 0));
		if (!strcasecmp(names.items[column], name))
			return column;
		if (is_called(sheet, column, name) && !matches++)
			found = column;
	}
	if (matches != 1)
		fail_at(sheet->path, 0, "%s column is called " QUOTED "%s",
			matches ? "more than one" : "no", name, suggest(name, &names));
	return found;
}

/* Notes are no values, and a column before the time that has no header numbers the rows. */
static size_t find_only_column(const struct sheet *sheet)
{
	const struct csv_row *row;
	size_t column, found = SIZE_MAX;
	struct figure figure;

	for (row = sheet->rows + sheet->first_data; row < sheet->rows + sheet->count; row++) {
		for (column = 0; column < row->count; column++) {
			if (column == sheet->time_column || column == found ||
			    !figure_parse(row->cells[column], &figure) ||
			    (column < sheet->time_column && !*header_of(sheet, column, 0)))
				continue;
			if (found != SIZE_MAX)
				fail_at(sheet->path, row->line,
					"there is more than a time and a value; %s",
					"add column=NAME or NUMBER, or quote a decimal comma");
			found = column;
		}
	}
	if (found == SIZE_MAX)
		found = next_filled(&sheet->rows[sheet->first_full], sheet->time_column + 1);
	return found;
}

static void find_decimal_mark(struct sheet *sheet)
{
	const size_t columns[] = { sheet->time_column, sheet->value_column };
	const struct csv_row *row;
	struct figure figure;
	size_t i;

	sheet->decimal_mark = sheet->options->decimal_mark;
	for (row = sheet->rows + sheet->first_data; row < sheet->rows + sheet->count; row++)
		for (i = 0; i < ARRAY_SIZE(columns) && !sheet->decimal_mark; i++)
			if (figure_parse(csv_cell(row, columns[i]), &figure))
				sheet->decimal_mark = figure_decimal_mark(&figure);
}

/* With no proof, a semicolon between cells means a decimal comma, and a comma a point. */
static long double number_in(const struct sheet *sheet, const struct csv_row *row,
			     const struct figure *figure)
{
	long double value;
	const char *doubtful = sheet->separator == ';' ? "." : sheet->separator == ',' ? "," : ".,";
	char usual = sheet->separator == ';' ? ',' : '.';

	if (!sheet->decimal_mark && strpbrk(figure->digits, doubtful))
		fail_at(sheet->path, row->line,
			"%s may have decimals or thousands; add decimal=point or decimal=comma",
			figure->digits);
	if (!figure_value(figure, sheet->decimal_mark ?: usual, &value))
		fail_at(sheet->path, row->line, "%s is no number with \"%c\" as its decimal mark",
			figure->digits, sheet->decimal_mark ?: usual);
	return value;
}

/* Times of the clock count from the first row. */
static long double time_in(const struct sheet *sheet, const struct csv_row *row, long double unit)
{
	long double seconds, start;
	const char *cell = csv_cell(row, sheet->time_column);
	struct figure figure;

	if (clock_parse(csv_cell(&sheet->rows[sheet->first_data], sheet->time_column), &start)) {
		if (!clock_parse(cell, &seconds))
			fail_at(sheet->path, row->line,
				"bad time " QUOTED "; expected one like the first row's", cell);
		return seconds - start;
	}

	if (!figure_parse(cell, &figure) || (*figure.unit && !seconds_of_unit(figure.unit)))
		fail_at(sheet->path, row->line,
			"bad time " QUOTED "; expected a number, and any of us, ms, s, min, h",
			cell);
	if (unit < 0 && !*figure.unit)
		fail_at(sheet->path, 0, "the header of the time has an unknown unit; expected %s",
			"one of us, ms, s, min and h in its brackets");
	return number_in(sheet, row, &figure) * (seconds_of_unit(figure.unit) ?: unit);
}

static long double value_in(const struct sheet *sheet, const struct csv_row *row, const char **unit)
{
	long double value;
	const char *cell = csv_cell(row, sheet->value_column);
	struct figure figure;

	if (!figure_parse(cell, &figure))
		fail_at(sheet->path, row->line, "bad value " QUOTED "; expected a number", cell);
	if (*unit && strcmp(*unit, figure.unit))
		fail_at(sheet->path, row->line, QUOTED " has another unit than the rows above",
			cell);
	*unit = figure.unit;

	value = number_in(sheet, row, &figure);
	if (value > VALUE_MAX || value < -VALUE_MAX)
		fail_at(sheet->path, row->line, QUOTED " is beyond +-%Lg", cell, VALUE_MAX);
	return value;
}

static void write_points(const struct sheet *sheet, FILE *points)
{
	long double before = 0, time, unit;
	const char *value_unit = NULL, *comma = "";
	const struct csv_row *row;

	unit = unit_in_header(header_of(sheet, sheet->time_column, 0)) ?:
	       unit_in_header(header_of(sheet, sheet->time_column, 1)) ?: 1;
	for (row = sheet->rows + sheet->first_data; row < sheet->rows + sheet->count; row++) {
		time = time_in(sheet, row, unit);
		if (time < before || time > SECONDS_MAX)
			fail_at(sheet->path, row->line, "the time " QUOTED " is %s",
				csv_cell(row, sheet->time_column),
				time > SECONDS_MAX ? "too large; let it count from the start" :
				*comma ? "earlier than the one above" : "negative");
		before = time;
		if (!*csv_cell(row, sheet->value_column)) {
			warn_at(sheet->path, row->line, "the row has no value, and is left out");
			continue;
		}
		fprintf(points, "%s%.15Lgs:%.15Lg", comma, time, value_in(sheet, row, &value_unit));
		comma = ",";
	}
	if (!*comma)
		fail_at(sheet->path, 0, "the column has no value");
}

static void warn_of_numeric_header(const struct sheet *sheet)
{
	const char *header = header_of(sheet, sheet->value_column, 0);
	struct figure figure;

	if (figure_parse(header, &figure) && !*figure.unit)
		warn_at(sheet->path, sheet->rows[sheet->first_data - 1].line,
			"the row has no time, and is taken for a header");
}

/* Returns the value for points=. */
char *curve_read(const struct curve_options *options)
{
	struct sheet sheet = { .options = options, .path = options->path };
	FILE *points;
	size_t size;
	char *text;

	read_rows(&sheet);
	sheet.time_column = find_time_column(&sheet);
	sheet.value_column = options->column ? find_named_column(&sheet, options->column) :
					       find_only_column(&sheet);
	if (sheet.value_column == sheet.time_column)
		fail_at(sheet.path, 0, "column %zu holds the time", sheet.time_column + 1);
	warn_of_numeric_header(&sheet);
	find_decimal_mark(&sheet);

	points = open_memstream(&text, &size);
	if (!points)
		die("out of memory");
	write_points(&sheet, points);
	if (fclose(points))
		die("out of memory");
	return text;
}
