// SPDX-License-Identifier: GPL-2.0
/* Each text of the page once. */

#include <search.h>

#include "texts.h"

struct known_text {
	const char *text;
	unsigned long place;
};

static int texts_compare(const void *left, const void *right)
{
	const struct known_text *a = left, *b = right;

	return strcmp(a->text, b->text);
}

/* It adds one that is new. */
unsigned long texts_place_of(struct texts *texts, const char *text)
{
	struct known_text wanted = { text };
	struct known_text **known = must_have(tsearch(&wanted, &texts->tree, texts_compare));

	if (*known == &wanted) {
		*known = must_zalloc(sizeof(wanted));
		**known = (struct known_text){ text_of("%s", text), texts->count++ };
		line_add_quoted(&texts->json, text, strlen(text));
		line_add(&texts->json, ",");
	}
	return (*known)->place;
}
