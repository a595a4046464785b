// SPDX-License-Identifier: GPL-2.0
/* A rule or a source as a person types it, made into what the module takes. */

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../eds/dictionary.h"
#include "sheet.h"

#define BLANKS		" \t\n"
#define WORDS_MAX	32
/* Half of what the manual promises for an integral. */
#define FACTOR_TOLERANCE	0.0005L
#define SPLIT_FACTOR	0.0001L
#define SPLIT_HINT	"split it, as in signals=0.0001*NODE/SIGNAL gain="
#define TABLE_KEYS	"file column time time_unit decimal from to points repeat gain offset " \
			"noise drift"
/* Of a fault, those that take whole numbers. Of a source, those that give the signal's value. */
#define WHOLE_KEYS	"value length tpdo rpdo skip count"
#define LEVEL_KEYS	"from to low high start min max"

struct word {
	char *key;
	char *value;		/* NULL if there is no "=" */
	const char *start, *value_start;
};

static bool starts_table_key(const char *text)
{
	size_t length = strcspn(text, BLANKS "=");

	return text[length + strspn(text + length, BLANKS)] == '=' &&
	       is_in_list(TABLE_KEYS, text, length);
}

/* A name keeps its case and its spaces. */
static bool has_name(const char *key, bool in_table)
{
	return in_table && is_in_list("file column time", key, strlen(key));
}

/* A name goes to its closing quote, or else to the next key; a list goes on after a comma. */
static char *take_value(const char **text, bool is_name)
{
	const char *start = *text, *end = start, *quote = strchr(start + !!*start, '"'), *next;
	char *value;

	if (*start == '"' && quote) {
		*text = quote + 1;
		return text_of("%.*s", (int)(quote - start - 1), start + 1);
	}

	for (next = start; *next; ) {
		end = next + strcspn(next, BLANKS);
		next = end + strspn(end, BLANKS);
		if (is_name ? starts_table_key(next) : end[-1] != ',')
			break;
	}
	*text = end;
	value = trimmed(start, end - start);
	if (!is_name)
		remove_spaces(value);
	return value;
}

static bool next_word(const char **text, struct word *word, bool in_table)
{
	size_t length;

	*text += strspn(*text, BLANKS);
	if (!**text)
		return false;

	length = strcspn(*text, BLANKS "=");
	*word = (struct word){ .key = lower_case(trimmed(*text, length)), .start = *text };
	*text += length + strspn(*text + length, BLANKS);
	if (**text != '=')
		return true;

	*text += 1 + strspn(*text + 1, BLANKS);
	word->value_start = *text;
	word->value = take_value(text, has_name(word->key, in_table));
	if (!has_name(word->key, in_table) && !starts_with(word->key, "signal"))
		word->value = lower_case(word->value);
	return true;
}

static void add_word(struct strings *words, const struct word *word)
{
	if (words->count == WORDS_MAX)
		die("too many words; a rule or a source has %u at most", WORDS_MAX);
	strings_add(words, "%s%s%s", word->key, word->value ? "=" : "", word->value ?: "");
}

/* The module would take 1.000 for 1, and knows neither 16#FF nor 1018h:1. */
static void tidy_rule_value(struct word *word, const char *place)
{
	uint16_t index;
	uint8_t sub;

	if (is_in_list(WHOLE_KEYS, word->key, strlen(word->key)) && may_have_thousands(word->value))
		die("%sbad %s " QUOTED AMBIGUOUS_MARK, place, word->key, word->value);
	word->value = with_plain_hex(word->value);
	if (!strcmp(word->key, "object") && parse_address(word->value, &index, &sub) &&
	    strpbrk(word->value, ":h"))
		word->value = text_of("%04x.%x", index, sub);
}

char *tidy_rule(const char *text, const char *place)
{
	struct strings words = {};
	struct word word;

	while (next_word(&text, &word, false)) {
		if (word.value)
			tidy_rule_value(&word, place);
		add_word(&words, &word);
	}
	return joined(words.items, words.count);
}

static bool is_table(const char *text)
{
	text += strspn(text, BLANKS);
	return is_in_list("table", text, strcspn(text, BLANKS));
}

/* Where the comment after a source starts in a bench file, or else its end. */
const char *source_comment(const char *text)
{
	const char *comment = find_comment(text, COMMENT_MARKS), *next = text;
	struct word word;

	while (is_table(text) && next_word(&next, &word, true) && word.start < comment) {
		if (!word.value || word.value_start >= comment || next <= comment)
			continue;
		if (*word.value_start == '"' && next[-1] == '"')
			comment = find_comment(next, COMMENT_MARKS);
		else if (has_name(word.key, true))
			comment = find_comment_after_name(word.value_start, COMMENT_MARKS,
							  !strcmp(word.key, "file"));
	}
	return comment;
}

static const char *no_such_key(const char *key)
{
	return text_of("a table has no key " QUOTED "; expected one of " TABLE_KEYS, key);
}

/* A name runs to the next key that we know, so it takes in one that is mistyped. Or NULL. */
const char *stray_key_hint(const char *name)
{
	const char *end = strchr(name, '='), *start;

	while (end && end > name && isblank((unsigned char)end[-1]))
		end--;
	start = end ? memrchr(name, ' ', end - name) : NULL;
	return start ? text_of("; %s", no_such_key(trimmed(start, end - start))) : NULL;
}

static const char *path_of(const char *name, const struct source_context *context)
{
	const char *path = path_beside(context->beside, name);
	const char *hint = stray_key_hint(name) ?: path_hint(name);

	if (!*hint && context->comment && *context->comment && !strchr(name, '.'))
		hint = "; if the comment is part of its name, put that in quotes";
	if (access(path, R_OK))
		die("%scannot read %s: %m%s", context->place, path, hint);
	return path;
}

static int64_t parse_window_edge(const struct word *word, const char *place)
{
	long double seconds;
	char *unit;

	seconds = strtold(word->value, &unit);
	seconds *= seconds_of_unit(unit);
	if (!isdigit((unsigned char)*word->value) || !seconds_of_unit(unit) ||
	    seconds > SECONDS_MAX)
		die("%sbad %s " QUOTED "; expected a time of the file in " TIME_UNITS, place,
		    word->key, word->value);
	return to_nano(seconds);
}

/* The simulator applies these to points=. A file's values must first have them, to fit at all. */
static bool take_scale_key(const struct word *word, const char *place,
			   struct curve_options *options)
{
	struct exact number;

	if (strcmp(word->key, "gain") && strcmp(word->key, "offset"))
		return false;
	if (!parse_number(word->value, &number))
		die("%sbad %s " QUOTED "; expected a number", place, word->key, word->value);
	*(strcmp(word->key, "gain") ? &options->offset : &options->gain) = exact_value(number);
	options->is_scaled = true;
	return true;
}

/* Returns false for a key that is the module's. */
static bool take_file_key(const struct word *word, const struct source_context *context,
			  struct curve_options *options)
{
	const char *value = word->value;

	if (!strcmp(word->key, "file")) {
		options->path = path_of(value, context);
	} else if (!strcmp(word->key, "column")) {
		options->column = value;
	} else if (!strcmp(word->key, "time")) {
		options->time = value;
	} else if (!strcmp(word->key, "time_unit")) {
		options->time_unit = seconds_of_unit(value);
		if (!options->time_unit)
			die("%sbad time_unit " QUOTED "; expected " TIME_UNITS, context->place,
			    value);
	} else if (!strcmp(word->key, "from")) {
		options->from = parse_window_edge(word, context->place);
	} else if (!strcmp(word->key, "to")) {
		options->to = parse_window_edge(word, context->place);
	} else if (!strcmp(word->key, "decimal")) {
		if (strcmp(value, "point") && strcmp(value, "comma"))
			die("%sbad decimal " QUOTED "; expected point or comma", context->place,
			    value);
		options->decimal_mark = strcmp(value, "point") ? ',' : '.';
	} else {
		return false;
	}
	return true;
}

static char *expand_table(const char *text, const struct source_context *context,
			  struct curve **curve)
{
	struct curve_options options = {
		.comment = context->comment, .unit = context->unit, .in_steps = context->in_steps,
		.gain = 1,
	};
	struct strings words = {}, keys = {}, scale = {};
	const char *file_key = NULL;
	struct word word;

	while (next_word(&text, &word, true)) {
		if (word.value && !is_in_list(TABLE_KEYS, word.key, strlen(word.key)))
			die("%s%s", context->place, no_such_key(word.key));
		if (word.value && strings_have(&keys, word.key))
			die("%s%s= is given twice", context->place, word.key);
		if (word.value)
			strings_add(&keys, "%s", word.key);

		if (word.value && take_file_key(&word, context, &options))
			file_key = word.key;
		else if (word.value && take_scale_key(&word, context->place, &options))
			add_word(&scale, &word);
		else
			add_word(&words, &word);
	}

	if (file_key && !options.path)
		die("%s%s= needs file=", context->place, file_key);
	if (options.path && strings_have(&keys, "points"))
		die("%sa table takes file= or points=, not both", context->place);
	if (strings_have(&keys, "to") && options.to <= options.from)
		die("%snothing lies between them; expected from= less than to=", context->place);
	if (options.path) {
		*curve = curve_read(&options);
		strings_add(&words, "points=");
	} else if (scale.count) {
		strings_add(&words, "%s", joined(scale.items, scale.count));
	}
	return joined(words.items, words.count);
}

/* Takes a constant that has a unit off the text, and returns it in the signal's. Or NULL. */
static char *take_measure(const char **text, const struct source_context *context)
{
	long double value;
	const char *end = strchrnul(*text, '=');
	struct figure figure;
	struct exact number;

	/* It ends before the key of "noise=1". */
	while (*end == '=' && end > *text && isblank((unsigned char)end[-1]))
		end--;
	while (*end && end > *text && !isblank((unsigned char)end[-1]))
		end--;
	if (!context->unit || !figure_parse(trimmed(*text, end - *text), &figure) ||
	    !unit_find(figure.unit) || !parse_number(figure.digits, &number))
		return NULL;
	value = exact_value(number);
	if (!unit_convert(unit_find(figure.unit), context->unit, &value))
		die("%s%s", context->place, unit_mismatch(figure.unit, context->unit));
	*text = end;
	return text_of("%.15Lg", value);
}

/* A level may lose its tenth decimal, but a factor would carry that loss into large values. */
static void check_factors(const char *value, const char *place)
{
	long double size;
	char *rest = text_of("%s", value);
	struct exact number;

	while (rest) {
		const char *word = strsep(&rest, ",*");

		size = parse_number(word, &number) ? fabsl(exact_value(number)) : 0;
		if (size && size < 1 && fabsl(round_to_nano(size) - size) > size * FACTOR_TOLERANCE)
			die("%sthe factor %s needs more than the nine decimals that a source has; "
			    SPLIT_HINT "%.9Lg",
			    place, word, exact_value(number) / SPLIT_FACTOR);
	}
}

/*
 * Reads the file of "table file=", and points *@curve to what it held, or else to NULL. The text
 * then ends with an empty points=.
 */
char *expand_source(const char *text, const struct source_context *context, struct curve **curve)
{
	struct strings words = {};
	struct word word = {};

	*curve = NULL;
	if (is_table(text))
		return expand_table(text, context, curve);

	word.key = take_measure(&text, context);
	if (word.key)
		add_word(&words, &word);
	while (next_word(&text, &word, false)) {
		const char *number = word.value ?: word.key;

		if (context->is_whole && may_have_thousands(number) &&
		    (!word.value || is_in_list(LEVEL_KEYS, word.key, strlen(word.key))))
			die("%sbad value " QUOTED AMBIGUOUS_MARK, context->place, number);
		if (strstr(number, DEGREE_SIGN))
			die("%sbad value " QUOTED "; only a constant or a file can have a unit",
			    context->place, number);
		if (word.value && is_in_list("gain signals", word.key, strlen(word.key)))
			check_factors(number, context->place);
		*(word.value ? &word.value : &word.key) = with_plain_hex(number);
		add_word(&words, &word);
	}
	return joined(words.items, words.count);
}
