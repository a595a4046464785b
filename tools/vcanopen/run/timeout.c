// SPDX-License-Identifier: GPL-2.0
/* --timeout, on the host's clock. */

#include <poll.h>
#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

#include "run.h"

#define USEC_PER_SEC	1000000

static struct guest *timed_guest;

/* A handler, since we may be stuck writing to a reader that never reads. */
static void time_out(int signal)
{
	static const char text[] = "vcanopen: timed out\n";
	struct pollfd error = { .fd = STDERR_FILENO, .events = POLLOUT };

	guest_stop(timed_guest);
	terminal_restore();
	if (poll(&error, 1, 0) > 0)
		write_all(STDERR_FILENO, text, sizeof(text) - 1);
	_exit(EXIT_TIMED_OUT);
}

void timeout_start(struct guest *guest, double seconds)
{
	long long microseconds = seconds * USEC_PER_SEC + 1;
	const struct itimerval timer = {
		.it_value = { microseconds / USEC_PER_SEC, microseconds % USEC_PER_SEC },
	};

	timed_guest = guest;
	signal(SIGALRM, time_out);
	setitimer(ITIMER_REAL, &timer, NULL);
}

void timeout_cancel(void)
{
	signal(SIGALRM, SIG_IGN);
}
