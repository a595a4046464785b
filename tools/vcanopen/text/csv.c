// SPDX-License-Identifier: GPL-2.0
/* Cuts text into rows and cells, as spreadsheets quote them. */

#include <ctype.h>
#include <string.h>

#include "text.h"

static bool ends_cell(const char *text, char separator)
{
	/* Between blanks, "time (ms)" is one cell. */
	if (separator == ' ' && isblank((unsigned char)*text))
		return !strspn(text + 1, "([");
	return !*text || *text == '\n' || *text == separator;
}

static char *skip_blanks(char *text, char separator)
{
	while (*text == ' ' || (*text == '\t' && separator != '\t'))
		text++;
	return text;
}

/* Takes the quotes off in place, and returns the end of what is left. */
static char *unquote(char **text, struct csv_row *row, unsigned int *line)
{
	char *out = *text, *in = *text + 1;

	for (; *in != '"' || *++in == '"'; in++) {
		row->has_open_quote = !*in;
		if (row->has_open_quote)
			break;
		*line += *in == '\n';
		*out++ = *in;
	}
	*text = in;
	return out;
}

/* Returns the character that ended it. */
static char take_cell(char **text, char separator, struct csv_row *row, unsigned int *line)
{
	char *cell = skip_blanks(*text, separator), *in = cell, *out, end;

	out = *in == '"' ? unquote(&in, row, line) : in;
	while (!ends_cell(in, separator))
		*out++ = *in++;
	end = *in;
	*text = end ? in + 1 : in;

	while (out > cell && isspace((unsigned char)out[-1]))
		out--;
	*out = '\0';
	*APPEND(row->cells, row->count) = skip_blanks(cell, 0);
	return end;
}

/* Cuts the next row out of the reader's text. The cells last as long as that. */
bool csv_next(struct csv_reader *reader, struct csv_row *row)
{
	char end;

	if (!*reader->text)
		return false;

	*row = (struct csv_row){ .line = ++reader->line };
	do
		end = take_cell(&reader->text, reader->separator, row, &reader->line);
	while (end && end != '\n');
	return true;
}

const char *csv_cell(const struct csv_row *row, size_t column)
{
	return column < row->count ? row->cells[column] : "";
}
