// SPDX-License-Identifier: GPL-2.0
/* Keeps a list of what a parser allocates. The blocks are still ASan's, with their red zones. */

#include <search.h>
#include <stdlib.h>

#include "harness.h"

static void *blocks;

/* The parsers have one at a time. Their variables may be gone by the time that it is closed. */
static struct {
	FILE *file;
	char *text, **text_for_caller;
	size_t size, *size_for_caller;
} stream;

static int compare_addresses(const void *a, const void *b)
{
	return (a > b) - (a < b);
}

static void *keep(void *memory)
{
	tsearch(memory, &blocks, compare_addresses);
	return memory;
}

void *arena_realloc(void *memory, size_t size)
{
	tdelete(memory, &blocks, compare_addresses);
	return keep(realloc(memory, size));
}

void arena_free(void *memory)
{
	tdelete(memory, &blocks, compare_addresses);
	free(memory);
}

int arena_vasprintf(char **text, const char *format, va_list args)
{
	int length = vasprintf(text, format, args);

	if (length >= 0)
		keep(*text);
	return length;
}

FILE *arena_open_memstream(char **text, size_t *size)
{
	if (stream.file)
		finding("the harness has room for one stream only");
	stream.text_for_caller = text;
	stream.size_for_caller = size;
	stream.file = open_memstream(&stream.text, &stream.size);
	return stream.file;
}

static int close_stream(void)
{
	int err = fclose(stream.file);

	stream.file = NULL;
	keep(stream.text);
	return err;
}

int arena_fclose(FILE *file)
{
	int err;

	if (file != stream.file)
		return fclose(file);
	err = close_stream();
	*stream.text_for_caller = stream.text;
	*stream.size_for_caller = stream.size;
	return err;
}

void arena_empty(void)
{
	if (stream.file)
		close_stream();
	tdestroy(blocks, free);
	blocks = NULL;
}
