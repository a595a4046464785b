// SPDX-License-Identifier: GPL-2.0
/* Writes JSON, one document to a line. */

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../text/text.h"

static unsigned int depth;
static bool needs_comma;

/* Bytes that are not UTF-8 count as Latin-1, so that the output is always valid. */
void json_quote(const char *text, size_t length)
{
	bool utf8 = is_utf8(text, length);

	putchar('"');
	while (length--) {
		unsigned char c = *text++;

		if (c == '"' || c == '\\')
			printf("\\%c", c);
		else if (c < ' ' || (c > '~' && !utf8))
			printf("\\u%04x", c);
		else
			putchar(c);
	}
	putchar('"');
}

static void begin_member(const char *key)
{
	if (needs_comma)
		fputs(", ", stdout);
	if (key) {
		json_quote(key, strlen(key));
		fputs(": ", stdout);
	}
	needs_comma = true;
}

void json_open(const char *key, char bracket)
{
	begin_member(key);
	putchar(bracket);
	needs_comma = false;
	depth++;
}

void json_close(char bracket)
{
	putchar(bracket);
	needs_comma = --depth;
	if (!depth)
		putchar('\n');
}

void json_bytes(const char *key, const char *text, size_t length)
{
	begin_member(key);
	json_quote(text, length);
}

void json_text(const char *key, const char *text)
{
	json_bytes(key, text, strlen(text));
}

void json_raw(const char *key, const char *format, ...)
{
	va_list args;

	begin_member(key);
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
}

/* For what the module or this program printed: a number as a number, a word as text. */
void json_value(const char *key, const char *text)
{
	long double number;

	if (!parse_number(text, &number))
		json_text(key, text);
	else if (starts_with(text, "0x"))
		json_raw(key, "%llu", (unsigned long long)number);
	else
		json_raw(key, "%s", text);
}
