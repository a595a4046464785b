// SPDX-License-Identifier: GPL-2.0
/* What a target has to say. */

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "finding.h"

/* Ends the run over a rule that no sanitizer knows. libFuzzer then saves the input. */
void finding(const char *format, ...)
{
	va_list args;

	fputs("FINDING: ", stderr);
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputc('\n', stderr);
	abort();
}

/* Tells what an input does, if VCANOPEN_FUZZ_LOG is set. */
void narrate(const char *format, ...)
{
	static int wanted = -1;
	va_list args;

	if (wanted < 0)
		wanted = !!getenv("VCANOPEN_FUZZ_LOG");
	va_start(args, format);
	if (wanted)
		vfprintf(stderr, format, args);
	va_end(args);
}
