// SPDX-License-Identifier: GPL-2.0
/* Ends a run over a rule that no sanitizer knows. libFuzzer then saves the input. */

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "finding.h"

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
