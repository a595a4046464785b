// SPDX-License-Identifier: GPL-2.0
/* The end of a program that has broken one of the kernel's rules. */

#include <linux/bug.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void kernel_bug(const char *format, ...)
{
	va_list args;

	fputs("vcanopen: internal error: ", stderr);
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputc('\n', stderr);
	abort();
}
