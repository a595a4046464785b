// SPDX-License-Identifier: GPL-2.0
/* Which column holds the time, and which the value. What could be either of two is an error. */

#include <string.h>
#include <sys/param.h>

#include "sheet.h"

#define COUNTER_NAMES	"# n nr no num number nummer lfd index idx id row line zeile sample scan " \
			"record unnamed"
#define VALUE_NAMES	"value wert messwert temp temperat* pressure druck"
#define CHANNEL_NAMES	"channel kanal"
#define LABEL_NAMES	"sensor signal tag var variable parameter name id"

static bool is_called(const struct sheet *sheet, size_t column, const char *names)
{
	return header_starts_with(sheet_name(sheet, column), names);
}

static bool is_counter(const struct sheet *sheet, size_t column)
{
	return header_has_only(sheet_name(sheet, column), COUNTER_NAMES);
}

static size_t width_of(const struct csv_row *row)
{
	size_t width = row->count;

	while (width && !*row->cells[width - 1])
		width--;
	return width;
}

/* "boiler" finds "Boiler [C]", but "Sensor" does not find "Sensor #2". */
static bool starts_header(const char *name, const char *header)
{
	size_t length = strlen(name);

	return !strncasecmp(header, name, length) && strchr(" ([/_", header[length]) &&
	       !starts_with(header + length, " #");
}

/* A bench file's comment has cut "Sensor #A" to "Sensor". */
static void check_not_cut(const struct sheet *sheet, const char *name, const char *header)
{
	const char *comment = sheet->options->comment;
	size_t length = strlen(name);

	if (comment && !strncasecmp(header, name, length) && header[length] == ' ' &&
	    header[length + 1] == *comment &&
	    !strncasecmp(comment, header + length + 1, strcspn(header + length + 1, " ")))
		fail_at(sheet->path, 0, "a comment cuts " QUOTED " short; put it in quotes",
			header);
}

static size_t find_named_column(const struct sheet *sheet, const char *name)
{
	size_t column, level, width = sheet->first_full->count;
	size_t exact = 0, partial = 0, found = 0;
	struct strings names = {};
	unsigned long long number;

	for (level = 0; level < sheet->header_count; level++)
		width = MAX(width, sheet->headers[level]->count);
	if (parse_whole(name, width, &number) && number)
		return number - 1;

	for (column = 0; column < width; column++) {
		bool is_exact = false, is_partial = false;

		strings_add(&names, "%s", sheet_name(sheet, column));
		for (level = 0; level < sheet->header_count; level++) {
			const char *header = sheet_header(sheet, column, level);

			check_not_cut(sheet, name, header);
			is_exact |= !strcasecmp(header, name);
			is_partial |= starts_header(name, header);
		}
		if (is_exact || (is_partial && !exact))
			found = column;
		exact += is_exact;
		partial += is_partial;
	}
	if (exact > 1 || (!exact && partial > 1))
		fail_at(sheet->path, 0, "more than one column is called " QUOTED "; %s", name,
			"give its whole name, or its number");
	if (!partial)
		fail_at(sheet->path, 0, "no column is called " QUOTED "%s", name,
			stray_key_hint(name) ?: suggest(name, &names));
	return found;
}

static bool has_value_unit(const struct sheet *sheet, size_t column)
{
	size_t level;

	/* A column may be called "a". */
	for (level = 0; level <= sheet->names_level; level++)
		if (strlen(sheet_header(sheet, column, level)) > 1 &&
		    header_value_unit(sheet_header(sheet, column, level)))
			return true;
	return false;
}

static bool has_time_unit(const struct sheet *sheet, size_t column)
{
	size_t level;

	for (level = 0; level <= sheet->names_level; level++)
		if (header_time_unit(sheet_header(sheet, column, level)) > 0)
			return !is_called(sheet, column, VALUE_NAMES);
	return false;
}

static bool may_be_time(const struct sheet *sheet, size_t column)
{
	return !is_counter(sheet, column) && !is_called(sheet, column, VALUE_NAMES) &&
	       !has_value_unit(sheet, column);
}

static enum time_rank time_rank(const struct sheet *sheet, size_t column)
{
	const char *cell = csv_cell(sheet->first_full, column);
	enum cell_kind kind = cell_kind(cell);
	enum time_rank rank = kind >= CELL_CLOCK ? RANK_CLOCK : RANK_NONE;
	size_t level;

	if (!*cell)
		return RANK_NONE;
	if (kind == CELL_DATE)
		return RANK_DATE;
	for (level = 0; level <= sheet->names_level; level++)
		rank = MAX(rank, header_time_rank(sheet_header(sheet, column, level)));
	if (rank != RANK_NAME && kind < CELL_CLOCK && has_value_unit(sheet, column))
		return RANK_NONE;
	/* The usual place makes up for a missing name. */
	return !column && has_time_unit(sheet, column) ? MAX(rank, RANK_SYMBOL) : rank;
}

static size_t find_time_column(const struct sheet *sheet)
{
	const struct csv_row *row = sheet->first_full;
	size_t column, best = NO_COLUMN, first = NO_COLUMN;
	enum time_rank highest = RANK_NONE;
	struct figure figure;

	for (column = 0; column < row->count; column++) {
		enum time_rank rank = time_rank(sheet, column);

		if (first == NO_COLUMN && figure_parse(row->cells[column], &figure))
			first = column;
		if (rank > highest) {
			highest = rank;
			best = column;
		}
	}
	if (highest > RANK_HINT)
		return best;

	/* "T" or "Level (min)" is no reason to pass over a first column that may be the time. */
	if (first != NO_COLUMN && (first == best || may_be_time(sheet, first)))
		return first;
	if (best == NO_COLUMN || !has_time_unit(sheet, best))
		fail_at(sheet->path, 0, "no column is named as the time; add time=NAME or NUMBER");
	return best;
}

/* A date that we could read has joined its time of day. Alone, either would be wrong. */
static void check_date_is_whole(const struct sheet *sheet)
{
	const struct csv_row *row = sheet->first_full;
	size_t column;

	if (!is_called(sheet, sheet->time_column, DATE_NAMES) ||
	    cell_kind(row->cells[sheet->time_column]) >= CELL_DATE)
		return;
	for (column = 0; column < row->count; column++)
		if (cell_kind(row->cells[column]) == CELL_CLOCK)
			fail_at(sheet->path, row->line,
				"bad date " QUOTED "; write it as YYYY-MM-DD, or add time=%zu",
				row->cells[sheet->time_column], column + 1);
}

/* A date has joined its time of day, in that one's column. */
static size_t follow_date(const struct sheet *sheet, size_t column)
{
	const struct csv_row *row = sheet->first_full;
	size_t other;

	for (other = 0; other < row->count && !*csv_cell(row, column); other++)
		if (cell_kind(row->cells[other]) == CELL_DATE_AND_CLOCK)
			return other;
	return column;
}

/* Rows that are numbered, or timed in a second way, still have only one value. */
static bool is_bookkeeping(const struct sheet *sheet, size_t column)
{
	return is_counter(sheet, column) || time_rank(sheet, column) == RANK_NAME ||
	       (column < sheet->time_column && !*sheet_name(sheet, column));
}

/* For each column, the first row in which it has a number, or NULL. Notes are no values. */
static const struct csv_row **find_first_numbers(const struct sheet *sheet, size_t *width)
{
	const struct csv_row *row, **firsts = NULL;
	struct figure figure;
	size_t column;

	for (row = sheet->data, *width = 0; row < sheet->end; row++) {
		while (*width < row->count)
			*APPEND(firsts, *width) = NULL;
		for (column = 0; column < row->count; column++)
			if (!firsts[column] && column != sheet->time_column &&
			    figure_parse(row->cells[column], &figure) &&
			    cell_kind(row->cells[column]) != CELL_DATE)
				firsts[column] = row;
	}
	return firsts;
}

static size_t find_only_column(const struct sheet *sheet)
{
	size_t column, width, found = NO_COLUMN, spare = NO_COLUMN;
	const struct csv_row **firsts = find_first_numbers(sheet, &width);

	for (column = 0; column < width; column++) {
		if (firsts[column] && is_bookkeeping(sheet, column)) {
			spare = column;
		} else if (firsts[column]) {
			if (found != NO_COLUMN)
				fail_at(sheet->path, MAX(firsts[found], firsts[column])->line,
					"there is more than a time and a value; %s",
					"add column=NAME or NUMBER, or quote a decimal comma");
			found = column;
		}
	}
	if (found != NO_COLUMN)
		return found;

	/* Of two columns it is the other, and if that has no number, its first cell says why. */
	if (width_of(sheet->first_full) == 2 && sheet->time_column < 2 &&
	    (!sheet->header_count || width_of(sheet->headers[0]) <= 2))
		return !sheet->time_column;
	if (spare == NO_COLUMN || spare < sheet->time_column || !is_counter(sheet, spare))
		fail_at(sheet->path, sheet->first_full->line,
			"no column has values beside the time; add column=NAME or NUMBER");
	return spare;
}

/* Decimal commas between commas make more cells, and move all that follow. */
static void check_width(const struct sheet *sheet)
{
	const char *column_name = sheet->options->column;
	size_t level, column, width = 0;
	const struct csv_row *row;
	unsigned long long number;
	struct figure figure;

	for (level = 0; level < sheet->header_count && level <= sheet->names_level; level++)
		width = MAX(width, width_of(sheet->headers[level]));
	/* Who asks for a column that has no name knows that it is there. */
	if (width < 2 || sheet->time_column >= width ||
	    (column_name && parse_whole(column_name, SIZE_MAX, &number) && number > width))
		return;

	for (row = sheet->data; row < sheet->end; row++)
		for (column = width; column < row->count; column++)
			if (figure_parse(row->cells[column], &figure))
				fail_at(sheet->path, row->line,
					"the row is wider than the header, with %zu cells for %zu names; %s",
					width_of(row), width, sheet->separator == ',' ?
					"quote numbers that have a decimal comma" :
					"name every column");
}

/* A state, such as "ok", changes in few of the rows, and a channel in most. */
static bool changes_mostly(const struct sheet *sheet, size_t column)
{
	const struct csv_row *row;
	long changes = 0;

	for (row = sheet->data + 1; row < sheet->end; row++)
		changes += !!strcmp(csv_cell(row, column), csv_cell(row - 1, column));
	return 2 * changes >= sheet->end - sheet->data;
}

/* Some loggers give each channel a row, in turn. Those would make one curve of them all. */
static void check_one_channel(const struct sheet *sheet, size_t column)
{
	const struct csv_row *first = sheet->data, *row;
	const char *name = sheet_name(sheet, column);
	bool is_label = cell_kind(first->cells[column]) == CELL_TEXT &&
			column < sheet->value_column;
	bool is_channel = is_in_list(CHANNEL_NAMES, name, strlen(name)) ||
			  (is_label && header_has_only(name, CHANNEL_NAMES " " LABEL_NAMES) &&
			   changes_mostly(sheet, column));

	/* Under any other name, a label gives itself away by changing while the time stays. */
	if (!is_channel && (!is_label || is_called(sheet, column, UNIT_NAMES)))
		return;
	for (row = first + 1; row < sheet->end; row++) {
		const char *label = csv_cell(row, column);

		if (!is_channel && strcmp(csv_cell(row, sheet->time_column),
					  csv_cell(first, sheet->time_column)))
			return;
		if (*label && strcmp(label, first->cells[column]))
			fail_at(sheet->path, row->line,
				"the rows belong to " QUOTED " and to " QUOTED "; %s",
				first->cells[column], label, "keep those of one channel");
	}
}

/* A first row whose value is mistyped looks like a header. */
static void check_last_header(struct sheet *sheet)
{
	const struct csv_row *row = sheet->data > sheet->rows ? sheet->data - 1 : NULL;
	const char *time = row ? csv_cell(row, sheet->time_column) : "";

	if (!row || sheet->headers[0] != row)
		return;
	if (cell_kind(time) >= CELL_NUMBER &&
	    cell_kind(time) == cell_kind(csv_cell(sheet->first_full, sheet->time_column)))
		fail_at(sheet->path, row->line,
			"the row has a time, but not the cells of those below");
	if (cell_kind(csv_cell(row, sheet->value_column)) == CELL_NUMBER &&
	    header_time_rank(time) == RANK_NONE)
		warn_at(sheet->path, row->line, "the row has no time, and is taken for a header");
}

static void count_unit_levels(struct sheet *sheet)
{
	size_t level = sheet->names_level + 1;

	while (header_time_rank(sheet_header(sheet, sheet->time_column, level)) >= RANK_SYMBOL ||
	       seconds_of_unit(sheet_header(sheet, sheet->time_column, level)))
		level++;
	sheet->unit_levels = level;
}

/* A column of units belongs to the numbers on its left, and else to the value. */
static void find_unit_columns(struct sheet *sheet)
{
	const struct csv_row *row = sheet->first_full;
	size_t column, left = NO_COLUMN;

	sheet->time_unit_column = NO_COLUMN;
	sheet->value_unit_column = NO_COLUMN;
	for (column = 0; column < row->count; column++) {
		const char *cell = row->cells[column];

		if (cell_kind(cell) >= CELL_NUMBER && !is_counter(sheet, column))
			left = column;
		if (!is_called(sheet, column, UNIT_NAMES))
			continue;
		if (left == sheet->time_column && seconds_of_unit(cell))
			sheet->time_unit_column = column;
		else if (unit_find(cell) && (left == sheet->value_column ||
					     left == sheet->time_column || left == NO_COLUMN))
			sheet->value_unit_column = column;
	}
}

void columns_find(struct sheet *sheet)
{
	const struct curve_options *options = sheet->options;
	size_t column;

	sheet->time_column = options->time ?
			     follow_date(sheet, find_named_column(sheet, options->time)) :
			     find_time_column(sheet);
	if (!options->time)
		check_date_is_whole(sheet);
	check_width(sheet);
	sheet->value_column = options->column ? find_named_column(sheet, options->column) :
						find_only_column(sheet);
	if (sheet->value_column == sheet->time_column)
		fail_at(sheet->path, 0, "column %zu holds the time; time= names another",
			sheet->time_column + 1);

	for (column = 0; column < sheet->data->count; column++)
		if (column != sheet->time_column && column != sheet->value_column)
			check_one_channel(sheet, column);
	check_last_header(sheet);
	count_unit_levels(sheet);
	find_unit_columns(sheet);
}
