// SPDX-License-Identifier: GPL-2.0
/* What all targets share: the way in from libFuzzer, and their messages. */

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "../../tools/host/host.h"
#include "../../tools/host/kernel/allocations.h"
#include "fuzzer.h"

/* The linker's names for the ends of the section in statics.h. */
extern char __start_statics[], __stop_statics[];

/* ASan has red zones between the variables, so memset() would be a finding. */
__attribute__((__no_sanitize__("address"), __no_builtin__("memset")))
static void clear_statics(void)
{
	char *byte;

	for (byte = __start_statics; byte < __stop_statics; byte++)
		*byte = 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	try_input(data, size);
	host_remove_buses();
	if (kernel_live_allocations())
		finding("%lu blocks of memory have leaked", kernel_live_allocations());
	clear_statics();
	return 0;
}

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
