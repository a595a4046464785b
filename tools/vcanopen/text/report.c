// SPDX-License-Identifier: GPL-2.0
/* Warnings and errors that name a file and a line. */

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"

/* Beyond these, warnings are only counted. */
#define KEPT_MAX	1000

static struct warning {
	const char *path;
	unsigned int line;
	char *message;
} kept[KEPT_MAX];
static size_t count, shown;

char *place_of(const char *path, unsigned int line)
{
	return line ? text_of("%s:%u", path, line) : text_of("%s", path);
}

/* Starts a message. */
char *place_at(const char *path, unsigned int line)
{
	return text_of("%s: ", place_of(path, line));
}

void warn_at(const char *path, unsigned int line, const char *format, ...)
{
	va_list args;

	if (count < KEPT_MAX) {
		kept[count] = (struct warning){ .path = path, .line = line };
		va_start(args, format);
		kept[count].message = text_of_list(format, args);
		va_end(args);
	}
	count++;
}

void fail_at(const char *path, unsigned int line, const char *format, ...)
{
	char *message;
	va_list args;

	va_start(args, format);
	message = text_of_list(format, args);
	va_end(args);
	die("%s: %s", place_of(path, line), message);
}

size_t warnings_count(void)
{
	return count;
}

/* None may have been shown since then. */
void warnings_take_back(size_t earlier_count)
{
	count = earlier_count;
}

/* Those since the last call. */
void warnings_show(void)
{
	for (; shown < count && shown < KEPT_MAX; shown++) {
		const struct warning *warning = &kept[shown];

		say("%swarning: %s", warning->path ? place_at(warning->path, warning->line) : "",
		    warning->message);
	}
	if (count > shown)
		say("and %zu more warnings", count - shown);
	shown = count;
}

void warnings_to_json(void)
{
	size_t i;

	json_raw("warning_count", "%zu", count);
	json_open("warnings", '[');
	for (i = 0; i < count && i < KEPT_MAX; i++) {
		json_open(NULL, '{');
		json_text("file", kept[i].path ?: "");
		json_raw("line", "%u", kept[i].line);
		json_text("message", kept[i].message);
		json_close('}');
	}
	json_close(']');
}
