// SPDX-License-Identifier: GPL-2.0
/* Writes JSON with json-c, one document to a line. */

#include <json-c/json.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"

#define STYLE		(JSON_C_TO_STRING_SPACED | JSON_C_TO_STRING_NOSLASHESCAPE)
#define DEPTH_MAX	16

/* The objects and arrays that are open, from the document inwards. */
static struct json_object *parents[DEPTH_MAX];
static unsigned int depth;

static struct json_object *json_must(struct json_object *value)
{
	if (!value)
		die("out of memory");
	return value;
}

/* The result belongs to @value. */
static const char *json_format(struct json_object *value)
{
	const char *text = json_object_to_json_string_ext(value, STYLE);

	if (!text)
		die("out of memory");
	return text;
}

/*
 * json-c passes any bytes through, so those that are not UTF-8 are taken as Latin-1.
 * Returns NULL if @text will do as it is.
 */
static char *json_recode(const char *text, size_t *length)
{
	return is_utf8(text, *length) ? NULL : convert("ISO-8859-1", "UTF-8", text, length);
}

static struct json_object *json_new_string(const char *text, size_t length)
{
	char *recoded = json_recode(text, &length);
	struct json_object *string = json_object_new_string_len(recoded ?: text, length);

	free(recoded);
	return json_must(string);
}

/* A @value of NULL is JSON's null. */
static void json_add(const char *key, struct json_object *value)
{
	size_t length = key ? strlen(key) : 0;
	char *recoded = key ? json_recode(key, &length) : NULL;

	if (key ? json_object_object_add(parents[depth - 1], recoded ?: key, value) :
		  json_object_array_add(parents[depth - 1], value))
		die("out of memory");
	free(recoded);
}

/* The result is for free(). */
char *json_quoted(const char *text, size_t length)
{
	struct json_object *string = json_new_string(text, length);
	char *quoted = text_of("%s", json_format(string));

	json_object_put(string);
	return quoted;
}

void json_open(const char *key, char bracket)
{
	struct json_object *parent;

	if (depth == DEPTH_MAX)
		die("the JSON output has more than %u levels", DEPTH_MAX);
	parent = json_must(bracket == '[' ? json_object_new_array() : json_object_new_object());
	if (depth)
		json_add(key, parent);
	parents[depth++] = parent;
}

void json_close(char bracket)
{
	if (--depth)
		return;
	puts(json_format(parents[0]));
	json_object_put(parents[0]);
}

/* In place of the last json_close(). The line is for free(). */
char *json_take_line(void)
{
	char *line = text_of("%s\n", json_format(parents[--depth]));

	json_object_put(parents[0]);
	return line;
}

void json_bytes(const char *key, const char *text, size_t length)
{
	json_add(key, json_new_string(text, length));
}

void json_text(const char *key, const char *text)
{
	json_bytes(key, text, strlen(text));
}

/* json-c prints the text and not the double, so a seed or a time keeps all its digits. */
static void json_number(const char *key, const char *text)
{
	json_add(key, json_must(json_object_new_double_s(0, text)));
}

/* For a number, or "null". */
void json_raw(const char *key, const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	text = text_of_list(format, args);
	va_end(args);
	if (strcmp(text, "null"))
		json_number(key, text);
	else
		json_add(key, NULL);
	free(text);
}

void json_flag(const char *key, bool value)
{
	json_add(key, json_must(json_object_new_boolean(value)));
}

/* For what the module or this program printed: a number as a number, a word as text. */
void json_value(const char *key, const char *text)
{
	struct exact number;

	if (!parse_number(text, &number))
		json_text(key, text);
	else if (starts_with(text, "0x") && exact_is_whole(number))
		json_add(key, json_must(json_object_new_uint64(exact_bits(number))));
	else
		json_number(key, text);
}

void json_number_or_null(const char *key, long number, bool known)
{
	if (known)
		json_raw(key, "%ld", number);
	else
		json_raw(key, "null");
}
