// SPDX-License-Identifier: GPL-2.0
/* The command's ways to speak and to end. Here die() ends only the input. */

#include <setjmp.h>

/* As a whole, since nothing else could make it forget the warnings of the last input. */
#include "../../../tools/vcanopen/text/report.c"

static jmp_buf way_out;

/* A message is made even if nobody reads it, so that ASan sees its arguments. */
static __printf(1, 0) void say_list(const char *format, va_list args)
{
	char *text;

	if (vasprintf(&text, format, args) >= 0)
		narrate("%s\n", text);
}

void say(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say_list(format, args);
	va_end(args);
}

void die(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say_list(format, args);
	va_end(args);
	longjmp(way_out, 1);
}

void must(const char *cause)
{
	if (cause)
		die("%s", cause);
}

void usage_error(const char *format, ...)
{
	finding("a file is blamed on the command line: %s", format);
}

void run_parser(void (*parse)(void), const void *data, size_t size)
{
	files_set_input(data, size);
	if (!setjmp(way_out))
		parse();
	count = 0;
	files_close_all();
	arena_empty();
}
