// SPDX-License-Identifier: GPL-2.0
/* Sets the guest's clock, and makes the virtual one the same in every run. */

#include <fcntl.h>
#include <glob.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "init.h"

#define AWAIT		"/sys/module/vcanopen_clock/parameters/await"
#define DEBUGFS		"/debug"

/* Later than any boot ends, and 2036-01-01, which is later than the host's files. */
#define START_UPTIME	512
#define START_DATE	2082758400

static int await = -1;

/* A restored guest has the date of its snapshot. */
void clock_set_date(const struct fresh_start *fresh)
{
	const struct timespec date = { fresh->seconds, fresh->nanoseconds };

	if (clock_settime(CLOCK_REALTIME, &date))
		die("cannot set the guest's date: %m");
}

/*
 * They give ordinary tasks a share since Linux 6.12, with timers that go by the host's time. That
 * kernel warns if the server has stopped already, as it may while no ordinary task can run. So
 * the caller must be one.
 */
void clock_stop_deadline_servers(void)
{
	glob_t servers;
	size_t i;

	if (mkdir(DEBUGFS, 0700) || mount("debugfs", DEBUGFS, "debugfs", 0, NULL))
		die("cannot mount debugfs in the guest: %m");
	if (!glob(DEBUGFS "/sched/*_server/cpu0/runtime", 0, NULL, &servers))
		for (i = 0; i < servers.gl_pathc; i++)
			if (!write_file(servers.gl_pathv[i], "0"))
				die("cannot write %s in the guest: %m", servers.gl_pathv[i]);
	globfree(&servers);
	umount(DEBUGFS);
}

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

static void await_host(char direction)
{
	char text[sizeof("2147483647r")];

	/* If it fails, the guest only waits in the usual way. */
	if (await >= 0)
		write_all(await, text, sprintf(text, "%d%c", host.fd, direction));
}

static void await_room(void)
{
	await_host('w');
}

/* With the whole guest stopped, if it has our clock. */
void clock_await_record(void)
{
	await_host('r');
}

/* For the clock of tools/guest/clock/, once /sys is there. A slow host then cannot show in it. */
void clock_connect(void)
{
	await = open(AWAIT, O_WRONLY | O_CLOEXEC);
	if (await < 0)
		die("cannot open " AWAIT ": %m");
	host.before_sending = await_room;
	favour_softirqs();
}

void set_priority(pid_t pid, int policy, int priority)
{
	const struct sched_param parameter = { .sched_priority = priority };

	if (sched_setscheduler(pid, policy, &parameter))
		die("cannot set a priority in the guest: %m");
}
