// SPDX-License-Identifier: GPL-2.0
/* The name that a mistyped word was meant to be. */

#include <ctype.h>
#include <limits.h>
#include <string.h>
#include <sys/param.h>

#include "../tool.h"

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

/* As "bl20" is of "turck-bl20". */
static bool is_part_of(const char *part, const char *whole)
{
	size_t length = strlen(part), size;

	for (; *whole; whole += size + !!whole[size]) {
		size = strcspn(whole, "_-");
		if (size == length && !strncasecmp(whole, part, length))
			return true;
	}
	return false;
}

/* A name that adds or lacks whole words ranks between one edit and two. */
static unsigned int half_edits(const char *word, const char *name)
{
	unsigned int edits = distance(word, name);

	if (edits > 1 && (is_part_of(word, name) || is_part_of(name, word)))
		return 3;
	return edits < MAX(strlen(word), strlen(name)) ? 2 * edits : UINT_MAX;
}

/* The end of an error message, which is empty if no name has anything in common. */
const char *suggest(const char *word, const struct strings *names)
{
	unsigned int least = UINT_MAX;
	const char *nearest = NULL;
	size_t i;

	for (i = 0; i < names->count; i++) {
		unsigned int edits = half_edits(word, names->items[i]);

		if (edits < least) {
			least = edits;
			nearest = names->items[i];
		}
	}
	return nearest ? text_of("; did you mean \"%s\"?", nearest) : "";
}
