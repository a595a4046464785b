// SPDX-License-Identifier: GPL-2.0
/* A text that grows. It always ends with a NUL, once something has been added. */

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "line.h"

#define DIGITS_MAX	20
#define MICRO_DIGITS	6

#define DELETE		0x7f
/* In UTF-8, a C1 control is this byte and then its own code. */
#define C1_FIRST_BYTE	0xc2
#define C1_LAST		0x9f

void line_add_bytes(struct line *line, const char *bytes, size_t length)
{
	if (line->length + length >= line->room) {
		line->room = 2 * (line->length + length) + BUFSIZ;
		line->text = must_realloc(line->text, line->room);
	}
	*(char *)mempcpy(line->text + line->length, bytes, length) = '\0';
	line->length += length;
}

void line_printf(struct line *line, const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	text = text_of_list(format, args);
	va_end(args);
	line_add(line, text);
	free(text);
}

static inline void line_add_digits(struct line *line, uint64_t number, unsigned int base,
				   unsigned int digits)
{
	char text[DIGITS_MAX], *end = text + sizeof(text), *start = end;

	do {
		*--start = "0123456789ABCDEF"[number % base];
		number /= base;
	} while (number || start > end - digits);
	line_add_bytes(line, start, end - start);
}

/* With at least so many @digits. */
void line_add_decimal(struct line *line, uint64_t number, unsigned int digits)
{
	line_add_digits(line, number, 10, digits);
}

void line_add_hex(struct line *line, uint64_t number, unsigned int digits)
{
	line_add_digits(line, number, 16, digits);
}

/* With spaces it is for people, and in upper case. With none it is as the command takes bytes. */
void line_add_data(struct line *line, const uint8_t *bytes, size_t length, bool is_spaced)
{
	const char *digits = is_spaced ? "0123456789ABCDEF" : "0123456789abcdef";
	size_t i;

	for (i = 0; i < length; i++) {
		const char text[] = { ' ', digits[bytes[i] >> 4], digits[bytes[i] & 0xf] };
		bool has_space = is_spaced && i;

		line_add_bytes(line, text + !has_space, sizeof(text) - !has_space);
	}
}

/* As format_time(), for one that is not negative. */
void line_add_time(struct line *line, int64_t nanoseconds)
{
	line_add_decimal(line, nanoseconds / NSEC_PER_SEC, 1);
	line_add(line, ".");
	line_add_decimal(line, nanoseconds % NSEC_PER_SEC / NSEC_PER_USEC, MICRO_DIGITS);
}

/* As a string of JSON, which cannot steer a terminal either. */
void line_add_quoted(struct line *line, const char *text, size_t length)
{
	char *quoted;
	size_t i;

	for (i = 0; i < length && text[i] >= ' ' && text[i] <= '~' && text[i] != '"' &&
	     text[i] != '\\';)
		i++;
	if (i == length) {
		line_add(line, "\"");
		line_add_bytes(line, text, length);
		line_add(line, "\"");
		return;
	}

	quoted = json_quoted(text, length);
	for (text = quoted; *text; text++) {
		const unsigned char *c = (const unsigned char *)text;

		/* JSON's quoting leaves DEL and the C1 controls, U+0080 to U+009F, as they are. */
		if (*c == DELETE || (c[0] == C1_FIRST_BYTE && c[1] <= C1_LAST)) {
			text += *c != DELETE;
			line_printf(line, "\\u%04x", (unsigned char)*text);
		} else {
			line_add_bytes(line, text, 1);
		}
	}
	free(quoted);
}

void line_pad(struct line *line, size_t length)
{
	while (line->length < length)
		line_add(line, " ");
}
