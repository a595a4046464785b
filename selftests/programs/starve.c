// SPDX-License-Identifier: GPL-2.0
/*
 * Makes each allocation of an action fail in turn, on a kernel with fault injection.
 *
 *   starve MADE write FILE TEXT UNDO-FILE UNDO-TEXT
 *   starve MADE load MODULE PARAMS
 *
 * After each try the path MADE must exist if the action succeeded, and must not if
 * it failed. Prints how many tries failed.
 */

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "bus.h"

static char **words;
static int file, countdown;

/* These return an errno. */
static int act(void)
{
	long result = strcmp(words[0], "load") ? write(file, words[2], strlen(words[2])) :
						 syscall(SYS_finit_module, file, words[2], 0);

	return result < 0 ? errno : 0;
}

static int undo(void)
{
	if (!strcmp(words[0], "load"))
		return syscall(SYS_delete_module, "vcanopen", 0) ? errno : 0;
	return write_file(words[3], words[4]) ? 0 : errno;
}

static void fail_nth(long nth)
{
	char text[sizeof("9223372036854775807")];

	if (pwrite(countdown, text, sprintf(text, "%ld", nth), 0) < 0)
		die("cannot inject a failure: %m");
}

static bool has_struck(void)
{
	char left = 0;

	return pread(countdown, &left, 1, 0) == 1 && left == '0';
}

/* The kernel's own code has other words for the same: EINVAL for a device left with no name. */
static bool means_no_memory(int err)
{
	return err == ENOMEM || err == ENOBUFS || err == ENOSPC || err == EINVAL;
}

int main(int argc, char **argv)
{
	long nth, refusals = 0;
	bool struck = true;

	if (argc < 5 || argc != (strcmp(argv[2], "load") ? 7 : 5))
		die("usage: starve MADE write FILE TEXT UNDO-FILE UNDO-TEXT | load MODULE PARAMS");
	words = argv + 2;
	file = open(words[1], strcmp(words[0], "load") ? O_WRONLY : O_RDONLY);
	countdown = open("/proc/thread-self/fail-nth", O_RDWR);
	if (file < 0 || countdown < 0)
		die("cannot begin: %m");

	for (nth = 1; struck; nth++) {
		int err;

		fail_nth(nth);
		err = act();
		struck = has_struck();
		fail_nth(0);

		if (err && (!struck || !means_no_memory(err)))
			die("with allocation %ld to fail: %s", nth, strerror(err));
		if (!err != !access(argv[1], F_OK))
			die("with allocation %ld to fail, %s is %s", nth, argv[1],
			    err ? "left" : "missing");
		refusals += !!err;
		err = err ? 0 : undo();
		if (err)
			die("cannot undo it: %s", strerror(err));
	}
	printf("%ld\n", refusals);
	return 0;
}
