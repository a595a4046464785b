// SPDX-License-Identifier: GPL-2.0
/* The numbers of a column, and which of their marks is the decimal one. */

#include <string.h>

#include "sheet.h"

static char proven_mark(const struct sheet *sheet, size_t column)
{
	const struct csv_row *row;
	struct figure figure;

	for (row = sheet->data; row < sheet->end; row++)
		if (figure_parse(csv_cell(row, column), &figure) && figure_decimal_mark(&figure) &&
		    cell_kind(row->cells[column]) != CELL_DATE)
			return figure_decimal_mark(&figure);
	return 0;
}

/* A logger may write its times with one mark and its values with the other. */
struct numbers sheet_numbers(const struct sheet *sheet, size_t column)
{
	bool is_time = column == sheet->time_column;
	size_t other = is_time ? sheet->value_column : sheet->time_column;
	char given = sheet->options->decimal_mark, own = proven_mark(sheet, column);

	return (struct numbers){
		.sheet = sheet, .decimal_mark = is_time ? own ?: given : given ?: own,
		.other_mark = proven_mark(sheet, other),
	};
}

/* For a column that has nothing but the likes of 1.234. Returns 0 if nothing settles it. */
static char likely_mark(struct numbers *numbers, const struct csv_row *row, const char *digits)
{
	const struct sheet *sheet = numbers->sheet;
	char usual = sheet->separator == ';' ? ',' : sheet->separator == ',' ? '.' : 0;
	const char *mark = strpbrk(digits, MARKS);

	if (!mark)
		return '.';
	if (*mark == (numbers->other_mark ?: usual))
		return *mark;
	if (!usual || numbers->other_mark != usual)
		return 0;

	if (!numbers->has_warned)
		warn_at(sheet->path, row->line,
			"%s is read as thousands, as the separator and the other column both suggest; %s",
			digits, "decimal= says it for certain");
	numbers->has_warned = true;
	return usual;
}

struct exact number_in(struct numbers *numbers, const struct csv_row *row,
		       const struct figure *figure)
{
	struct exact value;
	char mark = numbers->decimal_mark ?: likely_mark(numbers, row, figure->digits);

	if (!mark)
		fail_at(numbers->sheet->path, row->line,
			"%s may have decimals or thousands, so it is ambiguous; %s", figure->digits,
			"add decimal=point or decimal=comma");
	if (!figure_value(figure, mark, &value))
		fail_at(numbers->sheet->path, row->line,
			"%s is no number with \"%c\" as its decimal mark", figure->digits, mark);
	return value;
}
