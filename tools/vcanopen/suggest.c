// SPDX-License-Identifier: GPL-2.0
/* Lists of names, and the one that a mistyped word was meant to be. */

#include <ctype.h>
#include <limits.h>
#include <string.h>
#include <sys/param.h>

#include "tool.h"

#define COMPARED_MAX	64

/* Edits from one word to the other. Swapping neighbours is one; case is none. */
static unsigned int distance(const char *a, const char *b)
{
	size_t rows = strnlen(a, COMPARED_MAX), columns = strnlen(b, COMPARED_MAX), i, j;
	unsigned char cost[COMPARED_MAX + 1][COMPARED_MAX + 1];

	for (i = 0; i <= rows; i++) {
		for (j = 0; j <= columns; j++) {
			unsigned int best = i + j;

			if (i && j) {
				best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
				best = MIN(best, cost[i - 1][j - 1] +
					   (strncasecmp(a + i - 1, b + j - 1, 1) ? 1U : 0));
			}
			if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
				best = MIN(best, cost[i - 2][j - 2] + 1U);
			cost[i][j] = best;
		}
	}
	return cost[rows][columns];
}

/* The end of an error message, which is empty if no name has anything in common. */
const char *suggest(const char *word, const struct strings *names)
{
	unsigned int least = UINT_MAX;
	const char *nearest = NULL;
	size_t i;

	for (i = 0; i < names->count; i++) {
		unsigned int edits = distance(word, names->items[i]);

		if (edits < least && edits < MAX(strlen(word), strlen(names->items[i]))) {
			least = edits;
			nearest = names->items[i];
		}
	}
	return nearest ? text_of("; did you mean \"%s\"?", nearest) : "";
}

/* Cuts at white space. */
struct strings strings_of(const char *words)
{
	char *rest = text_of("%s", words);
	struct strings list = {};
	const char *word;

	while ((word = strsep(&rest, " \t\n")))
		if (*word)
			strings_add(&list, "%s", word);
	return list;
}

/* With a space between them. */
char *joined(char *const *words, size_t count)
{
	char *text = text_of("%s", count ? *words : "");
	size_t i;

	for (i = 1; i < count; i++)
		text = text_of("%s %s", text, words[i]);
	return text;
}

bool strings_have(const struct strings *list, const char *word)
{
	size_t i;

	for (i = 0; i < list->count; i++)
		if (!strcmp(list->items[i], word))
			return true;
	return false;
}
