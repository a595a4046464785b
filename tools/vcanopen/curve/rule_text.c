// SPDX-License-Identifier: GPL-2.0
/* A rule or a source as a person types it, made into what the module takes. */

#include <string.h>

#include "curve.h"

#define BLANKS		" \t\n"
#define WORDS_MAX	32
/* Their values keep their case. Those of the last two may have spaces. */
#define NAME_KEYS	"signal file column"
#define TABLE_KEYS	"file column decimal points repeat noise drift"

struct word {
	char *key;
	char *value;		/* NULL if there is no "=" */
};

static bool starts_table_key(const char *text)
{
	struct strings keys = strings_of(TABLE_KEYS);
	size_t length = strcspn(text, BLANKS "=");

	return text[length + strspn(text + length, BLANKS)] == '=' &&
	       strings_have(&keys, lower_case(trimmed(text, length)));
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

static bool next_word(const char **text, struct word *word)
{
	struct strings name_keys = strings_of(NAME_KEYS);
	size_t length;

	*text += strspn(*text, BLANKS);
	if (!**text)
		return false;

	length = strcspn(*text, BLANKS "=");
	*word = (struct word){ .key = lower_case(trimmed(*text, length)) };
	*text += length + strspn(*text + length, BLANKS);
	if (**text != '=')
		return true;

	*text += 1 + strspn(*text + 1, BLANKS);
	word->value = take_value(text, !strcmp(word->key, "file") || !strcmp(word->key, "column"));
	if (!strings_have(&name_keys, word->key))
		word->value = lower_case(word->value);
	return true;
}

static void add_word(struct strings *words, const struct word *word)
{
	if (words->count == WORDS_MAX)
		die("too many words; a rule or a source has %u at most", WORDS_MAX);
	strings_add(words, "%s%s%s", word->key, word->value ? "=" : "", word->value ?: "");
}

char *tidy_rule(const char *text)
{
	struct strings words = {};
	struct word word;

	while (next_word(&text, &word))
		add_word(&words, &word);
	return joined(words.items, words.count);
}

static char parse_decimal_mark(const char *word)
{
	if (strcmp(word, "point") && strcmp(word, "comma"))
		die("bad decimal " QUOTED "; expected point or comma", word);
	return strcmp(word, "point") ? ',' : '.';
}

/* Reads the file of "table file=", which is relative to @folder unless that is NULL. */
char *expand_source(const char *text, const char *folder)
{
	struct curve_options options = {};
	bool is_table = false;
	struct strings words = {};
	struct word word;

	while (next_word(&text, &word)) {
		const char *key = is_table && word.value ? word.key : "";

		is_table |= !words.count && !strcmp(word.key, "table");
		if (!strcmp(key, "file") && !options.path)
			options.path = folder && *word.value != '/' ?
				       text_of("%s/%s", folder, word.value) : word.value;
		else if (!strcmp(key, "column") && !options.column)
			options.column = word.value;
		else if (!strcmp(key, "decimal") && !options.decimal_mark)
			options.decimal_mark = parse_decimal_mark(word.value);
		else
			add_word(&words, &word);
	}

	if (!options.path && (options.column || options.decimal_mark))
		die("column= and decimal= need file=");
	if (options.path)
		strings_add(&words, "points=%s", curve_read(&options));
	return joined(words.items, words.count);
}
