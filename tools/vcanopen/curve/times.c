// SPDX-License-Identifier: GPL-2.0
/* The time of each row, in seconds. Two readings that give different curves are an error. */

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sheet.h"

/* Unix time from 2001 to 2106. In smaller units it has three, six or nine more digits. */
#define UNIX_MIN	1e9L
#define UNIX_MAX	4294967296.0L
#define UNIX_STEP	1000
#define UNIX_UNIT_MIN	0.0000000005L

/* A spreadsheet's numbers for the days from 1970 to 2099. */
#define SERIAL_MIN	25569
#define SERIAL_MAX	73051
#define MS_PER_SECOND	1000

struct reading {
	long double *times;
	const struct csv_row *bad_row;	/* the first that this reading cannot take, or NULL */
	const char *flaw;
};

static const char *time_cell(const struct sheet *sheet, const struct csv_row *row)
{
	return csv_cell(row, sheet->time_column);
}

static struct reading new_reading(const struct sheet *sheet)
{
	return (struct reading){
		.times = must_realloc(NULL, (sheet->end - sheet->data) * sizeof(long double)),
	};
}

static bool put_time(const struct sheet *sheet, struct reading *reading, const struct csv_row *row,
		     long double time)
{
	size_t at = row - sheet->data;

	reading->times[at] = time;
	reading->flaw = time > SECONDS_MAX ? "is too large; let it count from the start" :
			at && time < reading->times[at - 1] ? "is earlier than the one above" :
			time < 0 ? "is negative" : NULL;
	reading->bad_row = reading->flaw ? row : NULL;
	return !reading->flaw;
}

static long double *times_of(const struct sheet *sheet, const struct reading *reading)
{
	if (reading->bad_row)
		fail_at(sheet->path, reading->bad_row->line, "the time " QUOTED " %s",
			time_cell(sheet, reading->bad_row), reading->flaw);
	return reading->times;
}

/* What the headers and time_unit= say, in seconds; or 0, or UNKNOWN_TIME_UNIT. */
static long double stated_unit(const struct sheet *sheet, long double (*unit_in)(const char *))
{
	long double given = sheet->options->time_unit, found = 0, unit;
	size_t level;

	for (level = 0; level < sheet->unit_levels; level++) {
		const char *header = sheet_header(sheet, sheet->time_column, level);

		unit = unit_in(header);
		if (unit > 0 && given && unit != given)
			fail_at(sheet->path, sheet->headers[level]->line,
				"the header " QUOTED " and time_unit= give different units",
				header);
		if (unit > 0 && found > 0 && unit != found)
			fail_at(sheet->path, sheet->headers[level]->line,
				"the headers of the time give different units; keep one");
		if (unit > 0 || !found)
			found = unit;
	}
	return given ?: found;
}

static struct reading read_stamps(const struct sheet *sheet, const struct stamp *stamps,
				  enum date_order order, bool minutes_first)
{
	long double days = 0;
	struct exact start = {}, before = {}, seconds;
	struct reading reading = new_reading(sheet);
	const struct csv_row *row;

	for (row = sheet->data; row < sheet->end; row++, before = seconds) {
		const struct stamp *stamp = &stamps[row - sheet->data];

		if (!stamp_seconds(stamp, order, minutes_first, &seconds)) {
			reading.bad_row = row;
			reading.flaw = "has a date that does not exist";
			break;
		}
		/* A smaller step back is a row out of order, or the end of summer time. */
		if (!stamp->orders && before.low < DAY && exact_minus(before, seconds) >= DAY / 2)
			days += DAY;
		start = row == sheet->data ? seconds : start;
		if (!put_time(sheet, &reading, row,
			      round_to_nano(exact_minus(seconds, start) + days)))
			break;
	}
	return reading;
}

/* Keeps the reading that gets further. Returns false if both get through, and differ. */
static bool keep_better(const struct sheet *sheet, struct reading *best, struct reading other)
{
	ptrdiff_t i;

	if (!best->times || (best->bad_row && (!other.bad_row || other.bad_row > best->bad_row)))
		*best = other;
	for (i = 0; i < sheet->end - sheet->data && !best->bad_row && !other.bad_row; i++)
		if (best->times[i] != other.times[i])
			return false;
	return true;
}

/* Some loggers put the milliseconds of a time of day into the next column. */
static void add_fractions(const struct sheet *sheet, struct stamp *stamps)
{
	long double unit = seconds_of_unit(sheet_name(sheet, sheet->time_column + 1));
	size_t column = sheet->time_column + 1;
	const struct csv_row *row;
	unsigned long long part;

	if (!unit || unit >= 1 || column == sheet->value_column)
		return;
	/* With a larger number there, it is a second time of its own. */
	for (row = sheet->data; row < sheet->end; row++)
		if (!parse_whole(csv_cell(row, column), lroundl(1 / unit) - 1, &part) ||
		    fmodl(stamps[row - sheet->data].rest, 1))
			return;
	for (row = sheet->data; row < sheet->end; row++) {
		parse_whole(csv_cell(row, column), UINT64_MAX, &part);
		stamps[row - sheet->data].rest += part * unit;
	}
}

/* They count from the first row. */
static long double *read_clock_times(const struct sheet *sheet)
{
	long double unit;
	size_t count = sheet->end - sheet->data, i;
	struct stamp *stamps = must_realloc(NULL, count * sizeof(*stamps));
	bool has_short = false;
	struct reading best = {};
	enum date_order order;

	for (i = 0; i < count; i++) {
		if (!stamp_parse(time_cell(sheet, sheet->data + i), &stamps[i]) ||
		    !stamps[i].orders != !stamps[0].orders)
			fail_at(sheet->path, sheet->data[i].line,
				"bad time " QUOTED "; expected one like the first row's",
				time_cell(sheet, sheet->data + i));
		has_short |= stamps[i].is_short;
	}
	add_fractions(sheet, stamps);

	for (order = 0; order < (stamps->orders ? DATE_ORDERS : 0); order++)
		if (!keep_better(sheet, &best, read_stamps(sheet, stamps, order, false)))
			fail_at(sheet->path, sheet->data->line,
				QUOTED " is ambiguous: the day or the month may come first; %s",
				time_cell(sheet, sheet->data), "write the dates as YYYY-MM-DD");
	if (stamps->orders) {
		free(stamps);
		return times_of(sheet, &best);
	}

	unit = has_short ? stated_unit(sheet, header_clock_unit) : 0;
	best = read_stamps(sheet, stamps, DAY_FIRST, unit && unit < HOUR);
	if (has_short && !unit &&
	    !keep_better(sheet, &best, read_stamps(sheet, stamps, DAY_FIRST, true)))
		fail_at(sheet->path, sheet->data->line,
			QUOTED " is ambiguous: it may start with hours or with minutes; %s",
			time_cell(sheet, sheet->data), "add time_unit=h or time_unit=min");
	return times_of(sheet, &best);
}

static struct exact number_of_row(struct numbers *numbers, const struct csv_row *row,
				  long double *unit)
{
	const char *cell = time_cell(numbers->sheet, row);
	struct figure figure;
	bool is_figure = figure_parse(cell, &figure);

	if (is_figure && !*figure.unit)
		figure.unit = csv_cell(row, numbers->sheet->time_unit_column);
	if (!is_figure || (*figure.unit && !seconds_of_unit(figure.unit)))
		fail_at(numbers->sheet->path, row->line,
			"bad time " QUOTED "; expected a number, with " TIME_UNITS " if wanted",
			cell);
	*unit = seconds_of_unit(figure.unit);
	return number_in(numbers, row, &figure);
}

static bool may_be_serial_date(struct numbers *numbers, long double first)
{
	long double unit;
	const struct sheet *sheet = numbers->sheet;
	const struct csv_row *row;
	const char *name = sheet_name(sheet, sheet->time_column);

	if (first < SERIAL_MIN || first >= SERIAL_MAX)
		return first >= SERIAL_MIN && header_starts_with(name, DATE_NAMES);
	for (row = sheet->data; row < sheet->end; row++)
		if (!exact_is_whole(number_of_row(numbers, row, &unit)))
			return true;
	return header_starts_with(name, DATE_NAMES " datetime timestamp");
}

/* A spreadsheet keeps a time of day as a fraction of a day, and people write 10.30 or 103000. */
static bool may_be_time_of_day(struct numbers *numbers, long double first)
{
	long double unit;
	const struct sheet *sheet = numbers->sheet;
	bool has_date = false;
	size_t column;

	for (column = 0; column < sheet->data->count; column++)
		has_date |= column != sheet->time_column &&
			    header_starts_with(sheet_name(sheet, column), DATE_NAMES);
	return first && (header_starts_with(sheet_name(sheet, sheet->time_column), CLOCK_NAMES) ||
			 (has_date &&
			  exact_value(number_of_row(numbers, sheet->end - 1, &unit)) < 1));
}

/* For cells that have none. */
static long double column_unit(struct numbers *numbers, long double first)
{
	long double stated = stated_unit(numbers->sheet, header_time_unit), unit;
	const struct sheet *sheet = numbers->sheet;

	if (stated > 0)
		return stated;
	for (unit = 1; unit > UNIX_UNIT_MIN; unit /= UNIX_STEP)
		if (first * unit >= UNIX_MIN && first * unit < UNIX_MAX)
			return unit;

	if (stated)
		fail_at(sheet->path, 0, "the header " QUOTED " has an unknown unit; %s",
			sheet_name(sheet, sheet->time_column), "add time_unit= with " TIME_UNITS);
	if (may_be_serial_date(numbers, first))
		fail_at(sheet->path, sheet->data->line,
			QUOTED " is ambiguous: it may be a spreadsheet's date or seconds; %s",
			time_cell(sheet, sheet->data), "add time_unit=d or time_unit=s");
	if (may_be_time_of_day(numbers, first))
		fail_at(sheet->path, sheet->data->line,
			QUOTED " is ambiguous: it may be a time of day or seconds; %s",
			time_cell(sheet, sheet->data), "write it as H:MM:SS, or add time_unit=s");
	if (first > SECONDS_MAX)
		fail_at(sheet->path, sheet->data->line, QUOTED " is too large for seconds; %s",
			time_cell(sheet, sheet->data), "add time_unit= with " TIME_UNITS);
	return 1;
}

/* A first time that no run could reach is a date, so the times count from that. */
static long double *read_numeric_times(const struct sheet *sheet)
{
	long double unit, first_unit, usual = 0, start = 0, time;
	struct numbers numbers = sheet_numbers(sheet, sheet->time_column);
	struct exact first = number_of_row(&numbers, sheet->data, &first_unit);
	struct reading reading = new_reading(sheet);
	const struct csv_row *row;

	for (row = sheet->data; row < sheet->end; row++) {
		struct exact number = number_of_row(&numbers, row, &unit);

		if (!unit && !usual)
			usual = column_unit(&numbers, exact_value(first));
		unit = unit ?: usual;
		first_unit = first_unit ?: usual;
		time = exact_value(number) * unit;
		if (row == sheet->data && time > SECONDS_MAX)
			start = time;
		if (start) {
			time = unit == first_unit ? exact_minus(number, first) * unit :
						    time - start;
			/* A spreadsheet's date is good for a millisecond. */
			time = unit == DAY ? roundl(time * MS_PER_SECOND) / MS_PER_SECOND :
					     round_to_nano(time);
		}
		if (!put_time(sheet, &reading, row, time))
			break;
	}
	return times_of(sheet, &reading);
}

/* From a copy of the rows, since other curves may take their time from another column. */
static void drop_rows_with_no_time(struct sheet *sheet)
{
	struct csv_row *row, *kept = must_realloc(NULL, (sheet->end - sheet->data) * sizeof(*kept));
	size_t count = 0;

	for (row = sheet->data; row < sheet->end; row++) {
		if (cell_kind(time_cell(sheet, row)) == CELL_MISSING)
			warn_at(sheet->path, row->line, "the row has no time, and is left out");
		else
			kept[count++] = *row;
	}
	if (!count)
		fail_at(sheet->path, 0, "column %zu has no time", sheet->time_column + 1);
	sheet->data = kept;
	sheet->end = kept + count;
}

static bool are_read_alike(const struct sheet_times *a, const struct sheet_times *b)
{
	return a->time_unit == b->time_unit && a->column == b->column &&
	       a->unit_column == b->unit_column && a->given_mark == b->given_mark &&
	       a->other_mark == b->other_mark && a->is_beside_value == b->is_beside_value;
}

/* One for each row of data that is left. Curves that read them in the same way share them. */
const long double *times_read(struct sheet *sheet)
{
	struct sheet_findings *findings = sheet->findings;
	struct numbers numbers = sheet_numbers(sheet, sheet->time_column);
	struct sheet_times times = {
		.time_unit = sheet->options->time_unit,
		.column = sheet->time_column, .unit_column = sheet->time_unit_column,
		.given_mark = numbers.decimal_mark,
		.other_mark = numbers.decimal_mark ? 0 : numbers.other_mark,
		.is_beside_value = sheet->value_column == sheet->time_column + 1 &&
				   seconds_of_unit(sheet_name(sheet, sheet->value_column)),
	};
	size_t i;

	for (i = 0; i < findings->times_count && !are_read_alike(&findings->times[i], &times); i++)
		;
	if (i == findings->times_count) {
		drop_rows_with_no_time(sheet);
		times.data = sheet->data;
		times.end = sheet->end;
		times.seconds = cell_kind(time_cell(sheet, sheet->data)) >= CELL_DATE ?
				read_clock_times(sheet) : read_numeric_times(sheet);
		*APPEND(findings->times, findings->times_count) = times;
	}
	sheet->data = findings->times[i].data;
	sheet->end = findings->times[i].end;
	return findings->times[i].seconds;
}
