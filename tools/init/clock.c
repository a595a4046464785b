// SPDX-License-Identifier: GPL-2.0
/* Makes the virtual clock the same in every run. */

#include <fcntl.h>
#include <glob.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "init.h"

#define HELD		"/sys/module/vcanopen_clock/parameters/held"

/* Later than any boot ends, and 2000-01-01. */
#define START_UPTIME	512
#define START_DATE	946684800

static int held = -1;

/* Before our module is loaded, so that its buses too begin at the same time. */
void clock_start(void)
{
	const struct timespec uptime = { START_UPTIME, 0 }, date = { START_DATE, 0 };

	if (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &uptime, NULL) ||
	    clock_settime(CLOCK_REALTIME, &date))
		die("cannot start the guest's clock: %m");
}

/* The kernel hands it frames and timers when there are many, and they must not wait. */
static void favour_softirqs(void)
{
	glob_t names;
	size_t i;

	if (glob("/proc/[0-9]*/comm", 0, NULL, &names))
		die("cannot list the guest's processes");
	for (i = 0; i < names.gl_pathc; i++) {
		const char *path = names.gl_pathv[i];
		char name[sizeof("ksoftirqd")] = {};
		int fd = open(path, O_RDONLY | O_CLOEXEC);

		if (read(fd, name, sizeof(name) - 1) > 0 && !strcmp(name, "ksoftirqd"))
			set_priority(atoi(path + strlen("/proc/")), SCHED_FIFO, PRIORITY_INIT);
		close(fd);
	}
	globfree(&names);
}

/* For the clock of tools/guest/clock/, once /sys is there. */
void clock_connect(void)
{
	held = open(HELD, O_WRONLY | O_CLOEXEC);
	if (held < 0)
		die("cannot open " HELD ": %m");
	favour_softirqs();
}

/* While it is held, waiting for the host takes no time. */
void clock_hold(bool hold)
{
	static bool is_held;

	if (held >= 0 && hold != is_held && !write_all(held, hold ? "1" : "0", 1))
		die("cannot hold the guest's clock: %m");
	is_held = hold;
}

void set_priority(pid_t pid, int policy, int priority)
{
	const struct sched_param parameter = { .sched_priority = priority };

	if (sched_setscheduler(pid, policy, &parameter))
		die("cannot set a priority in the guest: %m");
}
