// SPDX-License-Identifier: GPL-2.0
/*
 * The sanitizers' options for the programs of "make check".
 *
 * A report aborts, since the usual status of 1 is also that of a refused file. The command
 * never frees, and the tests count the simulator's allocations themselves.
 */

const char *__asan_default_options(void);
const char *__ubsan_default_options(void);

const char *__asan_default_options(void)
{
	return "abort_on_error=1:detect_leaks=0:allocator_may_return_null=1";
}

const char *__ubsan_default_options(void)
{
	return "abort_on_error=1:print_stacktrace=1";
}
