// SPDX-License-Identifier: GPL-2.0
/* The shape of a CSV file: its separator, its headers and its rows of data. */

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sheet.h"

/* In the order of preference. Last comes a space, which stands for any run of blanks. */
#define SEPARATORS	"\t;|,"
#define SAMPLE_BYTES	65536
#define FILE_MAX_MIB	256
#define ROWS_MAX	10000000
#define TITLE_ROWS_MAX	1000
#define COLUMNS_MAX	16384
#define HEADER_MAX	1024

#define WIDE_OPEN	"\uff08"
#define WIDE_CLOSE	"\uff09"

static size_t next_filled(const struct csv_row *row, size_t column)
{
	while (column < row->count && !*row->cells[column])
		column++;
	return column;
}

static size_t count_filled(const struct csv_row *row)
{
	size_t column, count = 0;

	for (column = 0; column < row->count; column++)
		count += !!*row->cells[column];
	return count;
}

static size_t count_numbers(const struct csv_row *row)
{
	size_t column, count = 0;

	for (column = 0; column < row->count; column++)
		count += cell_kind(row->cells[column]) >= CELL_NUMBER;
	return count;
}

static void join_cells(struct csv_row *row, size_t first, size_t second, size_t kept)
{
	char *both = text_of("%s %s", row->cells[first], row->cells[second]);

	row->cells[first] = "";
	row->cells[second] = "";
	row->cells[kept] = both;
}

/* A date, a time of day and a PM in cells of their own are one time. */
static void join_date_and_time(struct csv_row *row)
{
	size_t clock = 0, date = 0;

	while (clock < row->count &&
	       !(strchr(row->cells[clock], ':') && cell_kind(row->cells[clock]) == CELL_CLOCK))
		clock++;
	if (clock == row->count)
		return;
	if (!strcasecmp(csv_cell(row, clock + 1), "am") ||
	    !strcasecmp(csv_cell(row, clock + 1), "pm"))
		join_cells(row, clock, clock + 1, clock);

	while (date < row->count && cell_kind(row->cells[date]) != CELL_DATE)
		date++;
	if (date < row->count)
		join_cells(row, date, clock, clock);
}

static bool is_figure_or_stamp(const char *cell)
{
	struct figure figure;

	return figure_parse(cell, &figure) || cell_kind(cell) >= CELL_NUMBER;
}

static size_t next_unlabelled(const struct csv_row *row, size_t column, bool with_labels)
{
	for (column = next_filled(row, column); with_labels && column < row->count; column++)
		if (isdigit((unsigned char)row->cells[column][strspn(row->cells[column], "+-")]))
			break;
	return column;
}

/* In "0 120,5", the space is more likely the separator than the comma is. */
static bool has_spaced_digits(const char *cell)
{
	cell += strspn(cell, DIGITS);
	return *cell == ' ' && isdigit((unsigned char)cell[1]);
}

/* How many rows start with two numbers, if @separator parts the cells. */
static size_t count_pairs(const char *text, char separator, bool with_labels)
{
	struct csv_reader reader = { strndupa(text, SAMPLE_BYTES), separator, 0 };
	size_t count = 0, first, second;
	struct csv_row row;

	for (; csv_next(&reader, &row); free(row.cells)) {
		join_date_and_time(&row);
		first = next_unlabelled(&row, 0, with_labels);
		second = next_unlabelled(&row, first + 1, with_labels);
		count += is_figure_or_stamp(csv_cell(&row, first)) &&
			 is_figure_or_stamp(csv_cell(&row, second)) &&
			 (separator != ',' || !has_spaced_digits(row.cells[first]));
	}
	return count;
}

static char best_separator(const char *text, const char *candidates, bool with_labels)
{
	size_t most = 0, count;
	char best = 0;

	for (; *candidates; candidates++) {
		count = count_pairs(text, *candidates, with_labels);
		if (count > most) {
			most = count;
			best = *candidates;
		}
	}
	return best;
}

/* Excel may name it in a line of its own. Otherwise it is the one that makes most sense. */
static char find_separator(const char *text)
{
	const char *named = text + (*text == '"');

	if (!strncasecmp(named, "sep=", strlen("sep=")) && named[strlen("sep=")])
		return named[strlen("sep=")];

	/* The words and numbers of a title pass for labels and data, above all between spaces. */
	return best_separator(text, SEPARATORS " ", false) ?:
	       best_separator(text, SEPARATORS, true) ?: best_separator(text, " ", true) ?: ',';
}

static void read_rows(struct sheet *sheet)
{
	struct csv_reader reader = { .text = read_text(sheet->path, FILE_MAX_MIB) };
	struct csv_row row;
	size_t count = 0;

	sheet->separator = find_separator(reader.text);
	reader.separator = sheet->separator;
	while (csv_next(&reader, &row)) {
		if (row.has_open_quote)
			fail_at(sheet->path, row.line, "a quote is never closed");
		if (row.count > COLUMNS_MAX)
			fail_at(sheet->path, row.line, "a row has %u cells at most", COLUMNS_MAX);
		if (!count_filled(&row)) {
			free(row.cells);
			continue;
		}
		join_date_and_time(&row);
		if (count == ROWS_MAX)
			fail_at(sheet->path, row.line, "a file has %u rows at most", ROWS_MAX);
		row.cells = must_realloc(row.cells, row.count * sizeof(*row.cells));
		*APPEND(sheet->rows, count) = row;
	}
	if (!count)
		fail_at(sheet->path, 0, "the file is empty; expected rows with a time and a value");
	sheet->end = sheet->rows + count;
}

static bool is_comment(const struct csv_row *row)
{
	return *row->cells[0] == '#' && cell_kind(row->cells[0]) != CELL_MISSING;
}

/* A title may start with a date. */
static bool starts_with_number(const struct sheet *sheet, const struct csv_row *row)
{
	enum cell_kind kind = cell_kind(row->cells[next_filled(row, 0)]);

	return kind >= CELL_NUMBER && (kind == CELL_NUMBER ? count_filled(row) :
							     count_numbers(row)) > 1;
}

/* "Samples;100;Rate;10" has two numbers too, but none below them. */
static bool has_columns_of_numbers(const struct sheet *sheet, const struct csv_row *row)
{
	size_t column, count = 0;
	bool continues = row + 1 == sheet->end;

	for (column = 0; column < row->count && !is_comment(row); column++) {
		if (!is_figure_or_stamp(row->cells[column]))
			continue;
		count++;
		continues = continues || is_figure_or_stamp(csv_cell(row + 1, column));
	}
	return count > 1 && continues;
}

static struct csv_row *find_row(const struct sheet *sheet,
				bool (*fits)(const struct sheet *sheet, const struct csv_row *row))
{
	struct csv_row *row;

	for (row = sheet->rows; row < sheet->end && row <= sheet->rows + TITLE_ROWS_MAX; row++)
		if (fits(sheet, row))
			return row;
	return NULL;
}

/* Whether it is the row below, but for cells that have no value. */
static bool is_like(const struct csv_row *row, const struct csv_row *below)
{
	size_t column;

	for (column = 0; column < row->count; column++)
		if (cell_kind(row->cells[column]) != CELL_MISSING &&
		    cell_kind(row->cells[column]) != cell_kind(csv_cell(below, column)))
			return false;
	return count_numbers(row);
}

static void find_data(struct sheet *sheet)
{
	struct csv_row *row, *kept;

	sheet->first_full = find_row(sheet, starts_with_number) ?:
			    find_row(sheet, has_columns_of_numbers);
	if (!sheet->first_full)
		fail_at(sheet->path, 0, "no row has a time and a value; expected %s",
			"seconds, H:MM:SS or a date and time, and a number");

	/* A logger's first rows may have no value yet. */
	sheet->data = sheet->first_full;
	while (sheet->data > sheet->rows && is_like(sheet->data - 1, sheet->first_full))
		sheet->data--;

	for (row = sheet->first_full, kept = row; row < sheet->end; row++)
		if (!is_comment(row))
			*kept++ = *row;
	sheet->end = kept;
}

static void replace_all(char *text, const char *wide, char plain)
{
	const char *in;

	for (in = text; *in; in++) {
		if (!starts_with(in, wide)) {
			*text++ = *in;
			continue;
		}
		*text++ = plain;
		in += strlen(wide) - 1;
	}
	*text = '\0';
}

/* Puts each name above its column. */
static void tidy_header(const struct sheet *sheet, struct csv_row *row)
{
	const struct csv_row *data = sheet->first_full;
	struct csv_row tidy = { .line = row->line };
	/* Between blanks, a "#" before the header is a cell, and a date has no name of its own. */
	size_t from = sheet->separator == ' ' && row->count > 1 && !strcmp(row->cells[0], "#") &&
		      row->count > count_filled(data);

	while (from < row->count) {
		bool is_gap = sheet->separator == ' ' && !*csv_cell(data, tidy.count) &&
			      tidy.count + row->count - from < data->count;
		char *cell = is_gap ? "" : row->cells[from++];

		/* What is longer is a remark, and searching it for units would be slow. */
		if (strlen(cell) > HEADER_MAX)
			cell = "";
		if (*cell) {
			replace_all(cell, WIDE_OPEN, '(');
			replace_all(cell, WIDE_CLOSE, ')');
		}
		if (!tidy.count && *cell == '#' && cell[1])
			cell += 1 + strspn(cell + 1, " ");
		*APPEND(tidy.cells, tidy.count) = cell;
	}
	free(row->cells);
	*row = tidy;
}

static bool names_a_time(const struct csv_row *row)
{
	size_t column;

	for (column = 0; column < row->count; column++)
		if (header_time_rank(row->cells[column]) >= RANK_PART)
			return true;
	return false;
}

/* A title has a single cell, but so may a row of units, or the header of the time alone. */
static bool is_title(const struct sheet *sheet, const struct csv_row *row)
{
	const char *cell = csv_cell(row, next_filled(row, 0));

	if (count_filled(row) > 1)
		return false;
	if (row + 1 == sheet->data && (next_filled(row, 0) || header_time_rank(cell) >= RANK_PART))
		return false;
	return !seconds_of_unit(cell) && header_time_rank(cell) != RANK_NAME;
}

static void find_headers(struct sheet *sheet)
{
	bool has_names = false;
	struct csv_row *row;

	for (row = sheet->data; row > sheet->rows && sheet->header_count < HEADERS_MAX; ) {
		bool is_names;

		tidy_header(sheet, --row);
		if (is_title(sheet, row))
			continue;
		/* Further up, a row with a number is a note such as "Interval (ms);500". */
		is_names = !has_names && names_a_time(row);
		if (sheet->header_count && !is_names && count_numbers(row))
			continue;

		if (is_names || (!has_names && sheet->header_count < 2))
			sheet->names_level = sheet->header_count;
		has_names |= is_names;
		sheet->headers[sheet->header_count++] = row;
	}
}

/* A file is read once, however many curves come from it. */
struct sheet sheet_read(const struct curve_options *options)
{
	static struct known_sheet {
		const char *identity;
		struct sheet sheet;
	} *known;
	static size_t count;
	const char *identity = path_identity(options->path);
	struct sheet sheet = { .path = options->path };
	size_t i;

	for (i = 0; i < count && strcmp(known[i].identity, identity); i++)
		;
	if (i == count) {
		read_rows(&sheet);
		find_data(&sheet);
		find_headers(&sheet);
		sheet.findings = grow_array(NULL, 0, sizeof(*sheet.findings));
		*APPEND(known, count) = (struct known_sheet){ identity, sheet };
	}
	sheet = known[i].sheet;
	sheet.options = options;
	sheet.path = options->path;
	return sheet;
}

/* @level counts upward from the data. */
const char *sheet_header(const struct sheet *sheet, size_t column, size_t level)
{
	return level < sheet->header_count ? csv_cell(sheet->headers[level], column) : "";
}

const char *sheet_name(const struct sheet *sheet, size_t column)
{
	const char *name = sheet_header(sheet, column, sheet->names_level);
	size_t level;

	for (level = 0; level < sheet->names_level && !*name; level++)
		name = sheet_header(sheet, column, level);
	return name;
}
