// SPDX-License-Identifier: GPL-2.0
/* Brings the guest's interfaces up. */

#include <linux/vcanopen.h>
#include <net/if.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/socket.h>
#include <unistd.h>

#include "init.h"

/* Long enough for the default nodes' boot-up frames to cross the wire. */
#define BOOT_UP_US	2000

/* The module's own nodes, for "up" to put back. */
static void write_default_bench(void)
{
	FILE *file = fopen(DEFAULT_BENCH, "we");

	if (!file || fputs(VCANOPEN_DEFAULT_BENCH, file) < 0 || fclose(file))
		die("cannot write " DEFAULT_BENCH " in the guest: %m");
}

static void link_up(const char *name)
{
	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	struct ifreq request = {};

	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", name);
	if (fd < 0 || ioctl(fd, SIOCGIFFLAGS, &request))
		die("cannot find %s in the guest: %m", name);
	request.ifr_flags |= IFF_UP;
	if (ioctl(fd, SIOCSIFFLAGS, &request))
		die("cannot bring %s up in the guest: %m", name);
	close(fd);
}

static void exec_up(const void *data)
{
	const struct job *job = data;

	if (job->virtual_clock)
		set_priority(0, SCHED_RR, PRIORITY_COMMAND);
	if (!chdir(job->cwd))
		execl(job->tool, "vcanopen", "up", "--owner", job->user ?: "0", "--",
		      job->bench ?: DEFAULT_BENCH, NULL);
	die("cannot run %s in the guest: %m", job->tool);
}

/* Passes on what "up" says: warnings, or why it failed. */
static void bench_up(const struct job *job)
{
	size_t length, sent;
	bool succeeded;
	const char *said = output_of(exec_up, job, &length, &succeeded);

	for (sent = 0; sent < length; sent += RECORD_DATA_MAX)
		channel_send(&host, RECORD_STDERR, said + sent,
			     MIN(length - sent, RECORD_DATA_MAX));
	if (!succeeded)
		die("the bench did not come up");
}

void network_up(const struct job *job)
{
	link_up("lo");
	write_default_bench();
	if (job->bench || job->user || getenv(ENV_SEED)) {
		bench_up(job);
		return;
	}
	link_up("can0");
	usleep(BOOT_UP_US);
}
