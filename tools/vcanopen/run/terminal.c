// SPDX-License-Identifier: GPL-2.0
/* The host's terminal, while a command in the guest has it. */

#include <stdlib.h>
#include <termios.h>
#include <unistd.h>

#include "run.h"

static struct termios saved;
static bool is_raw;

/* A background job that reads its terminal is stopped. */
bool terminal_withholds_input(void)
{
	pid_t foreground = tcgetpgrp(STDIN_FILENO);

	return foreground >= 0 && foreground != getpgrp();
}

/*
 * A bit for each standard stream that the command gets as a terminal. With
 * output to a pipe, the program at its other end may need the terminal.
 */
unsigned int terminal_streams(void)
{
	unsigned int streams = 1 << STDOUT_FILENO;

	if (!isatty(STDOUT_FILENO))
		return 0;
	if (isatty(STDERR_FILENO))
		streams |= 1 << STDERR_FILENO;
	if (isatty(STDIN_FILENO) && !terminal_withholds_input())
		streams |= 1 << STDIN_FILENO;
	return streams;
}

/* The guest's terminal does the editing, the echo and Ctrl-C. */
void terminal_make_raw(void)
{
	struct termios raw;

	if (is_raw || tcgetattr(STDIN_FILENO, &saved))
		return;
	raw = saved;
	cfmakeraw(&raw);
	is_raw = !tcsetattr(STDIN_FILENO, TCSADRAIN, &raw);
	atexit(terminal_restore);
}

void terminal_restore(void)
{
	if (is_raw)
		tcsetattr(STDIN_FILENO, TCSADRAIN, &saved);
	is_raw = false;
}
