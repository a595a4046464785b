/* SPDX-License-Identifier: GPL-2.0 */
/* A text that grows. It is for output of millions of lines, where printf() would take most time. */
#ifndef VCO_VCANOPEN_TEXT_LINE_H
#define VCO_VCANOPEN_TEXT_LINE_H

#include <string.h>

#include "text.h"

/* To use it again, set its length to 0. */
struct line {
	char *text;
	size_t length, room;
};

void line_add_bytes(struct line *line, const char *bytes, size_t length);
__printf(2, 3) void line_printf(struct line *line, const char *format, ...);
void line_add_decimal(struct line *line, uint64_t number, unsigned int digits);
void line_add_hex(struct line *line, uint64_t number, unsigned int digits);
void line_add_data(struct line *line, const uint8_t *bytes, size_t length, bool is_spaced);
void line_add_time(struct line *line, int64_t nanoseconds);
void line_add_quoted(struct line *line, const char *text, size_t length);
void line_pad(struct line *line, size_t length);

static inline void line_add(struct line *line, const char *text)
{
	line_add_bytes(line, text, strlen(text));
}

#endif
