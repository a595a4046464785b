// SPDX-License-Identifier: GPL-2.0
/* The numbers of a column, and which of their marks is the decimal one. */

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sheet.h"

#define NOT_KNOWN	(-1)

static char find_proven_mark(const struct sheet *sheet, size_t column)
{
	const struct csv_row *row;
	struct figure figure;

	for (row = sheet->data; row < sheet->end; row++)
		if (strpbrk(csv_cell(row, column), MARKS) &&
		    figure_parse(row->cells[column], &figure) && figure_decimal_mark(&figure) &&
		    cell_kind(row->cells[column]) != CELL_DATE)
			return figure_decimal_mark(&figure);
	return 0;
}

static char proven_mark(const struct sheet *sheet, size_t column)
{
	struct sheet_findings *findings = sheet->findings;

	while (findings->mark_count <= column)
		*APPEND(findings->marks, findings->mark_count) = NOT_KNOWN;
	if (findings->marks[column] == NOT_KNOWN)
		findings->marks[column] = find_proven_mark(sheet, column);
	return findings->marks[column];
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
	if (strchr(figure->digits, mark))
		numbers->accepted_mark = mark;
	return value;
}

/* The quick way for most cells: no unit, and no mark but one that number_in() has settled. */
bool plain_number(const struct numbers *numbers, const char *cell, long double *value)
{
	char plain[FIGURE_SIZE], *end;
	size_t i;

	for (i = 0; cell[i]; i++) {
		bool is_mark = cell[i] == numbers->accepted_mark;

		if (i + 1 == sizeof(plain) ||
		    (!isdigit((unsigned char)cell[i]) && !is_mark && !strchr("+-eE", cell[i])))
			return false;
		plain[i] = is_mark ? '.' : cell[i];
	}
	plain[i] = '\0';
	*value = strtold(plain, &end);
	return i && !*end;
}
