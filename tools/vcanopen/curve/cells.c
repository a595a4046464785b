// SPDX-License-Identifier: GPL-2.0
/* What a spreadsheet's cell holds, and numbers as they stand there. */

#include <ctype.h>
#include <string.h>

#include "sheet.h"

#define MINUS_SIGN	"\u2212"

/* Steps over a separator of thousands that can be nothing else. */
static const char *past_group_mark(const char *text)
{
	static const char *const marks[] = { " ", "'", "\u2019", "\u202f", "\u2009" };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(marks); i++)
		if (starts_with(text, marks[i]) &&
		    strspn(text + strlen(marks[i]), DIGITS) == GROUP_DIGITS)
			return text + strlen(marks[i]);
	return text;
}

static size_t exponent_length(const char *text)
{
	size_t start = 1 + (*text && (text[1] == '-' || text[1] == '+'));

	if (tolower((unsigned char)*text) != 'e' || !isdigit((unsigned char)text[start]))
		return 0;
	return start + strspn(text + start, DIGITS);
}

bool figure_parse(const char *cell, struct figure *figure)
{
	char *out = figure->digits, *end = out + sizeof(figure->digits) - 1;
	size_t exponent;

	if (*cell == '-' || starts_with(cell, MINUS_SIGN))
		*out++ = '-';
	cell += starts_with(cell, MINUS_SIGN) ? strlen(MINUS_SIGN) : *cell == '-' || *cell == '+';
	if (!isdigit((unsigned char)cell[strspn(cell, MARKS) == 1]))
		return false;

	for (; *cell && strchr(DIGITS MARKS, *cell) && out < end; cell = past_group_mark(cell + 1))
		*out++ = *cell;
	exponent = exponent_length(cell);
	if (exponent >= (size_t)(end - out))
		return false;
	*(char *)mempcpy(out, cell, exponent) = '\0';

	cell += exponent;
	figure->unit = cell + strspn(cell, " ");
	/* These belong to the number, and would be lost. */
	if ((*cell == 'x' && isxdigit((unsigned char)cell[1])) || !strcmp(cell, "k") ||
	    !strcmp(cell, "M") || strchr(cell, '\n'))
		return false;
	/* A unit may have digits, as m3/h has, but not start as more of a number would. */
	return !*figure->unit || !strchr(DIGITS MARKS ":;|/-+\t", *figure->unit);
}

/* The mark that this figure proves to be the decimal one, or 0. 1.234 proves nothing. */
char figure_decimal_mark(const struct figure *figure)
{
	const char *digits = figure->digits + (*figure->digits == '-');
	const char *first = strpbrk(digits, MARKS), *last = first, *next;

	while (last && (next = strpbrk(last + 1, MARKS)))
		last = next;
	if (!first)
		return 0;
	if (first != last)
		return *first != *last ? *last : *last == '.' ? ',' : '.';
	if (*digits == '0' || first == digits || first - digits > GROUP_DIGITS ||
	    strspn(first + 1, DIGITS) != GROUP_DIGITS || first[1 + GROUP_DIGITS])
		return *first;
	return 0;
}

bool figure_value(const struct figure *figure, char decimal_mark, struct exact *value)
{
	char plain[sizeof(figure->digits)], *out = plain;
	bool in_fraction = false;
	const char *c;

	for (c = figure->digits; *c; c++) {
		in_fraction |= *c == decimal_mark;
		if (!strchr(MARKS, *c) || *c == decimal_mark)
			*out++ = *c == decimal_mark ? '.' : *c;
		else if (in_fraction || strspn(c + 1, DIGITS) != GROUP_DIGITS)
			return false;
	}
	*out = '\0';
	return parse_number(plain, value);
}

/* As loggers write it, and a spreadsheet's errors, such as #N/A and #DIV/0!. */
static bool is_missing(const char *cell)
{
	static const char *const words[] = { "nan", "-nan", "na", "n/a", "n.a.", "null", "none" };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(words); i++)
		if (!strcasecmp(cell, words[i]))
			return true;
	if (*cell == '#' && isupper((unsigned char)cell[1]))
		return strchr("!?", cell[strlen(cell) - 1]) || starts_with(cell, "#N/") ||
		       !strcmp(cell, "#NV");
	return !cell[strspn(cell, "-")];
}

/* "3 sensors" is text, since a title may start so. */
enum cell_kind cell_kind(const char *cell)
{
	struct figure figure;
	struct stamp stamp;

	if (is_missing(cell))
		return CELL_MISSING;
	if (stamp_parse(cell, &stamp))
		return !stamp.orders ? CELL_CLOCK :
		       stamp.has_clock ? CELL_DATE_AND_CLOCK : CELL_DATE;
	if (figure_parse(cell, &figure) &&
	    (!*figure.unit || seconds_of_unit(figure.unit) || unit_find(figure.unit)))
		return CELL_NUMBER;
	return CELL_TEXT;
}
