/* SPDX-License-Identifier: GPL-2.0 */
/* The vcanopen command. */
#ifndef VCO_VCANOPEN_TOOL_H
#define VCO_VCANOPEN_TOOL_H

#include "../lib/util.h"

enum exit_status {
	EXIT_DONE = 0,
	EXIT_FAILED = 1,
	EXIT_USAGE = 2,
	EXIT_TIMED_OUT = 124,
	EXIT_GUEST_FAILED = 125,
};

/* What die() exits with. */
extern enum exit_status failure_status;

__printf(1, 2) void say(const char *format, ...);
__noreturn __printf(1, 2) void usage_error(const char *format, ...);
__noreturn void show_help(void);

double parse_seconds(const char *flag, const char *text);

int run_main(int argc, char **argv);

#endif
