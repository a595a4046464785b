// SPDX-License-Identifier: GPL-2.0
/* Loads the guest's modules, and looks for what ours leaves behind. */

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "init.h"

#define STOP_LOG		"/sys/module/vcanopen_log/parameters/stop"
#define KMEMLEAK		"/sys/kernel/debug/kmemleak"
/* kmemleak reports an object once it is five seconds old and two scans agree. */
#define KMEMLEAK_AGE_SECONDS	6
#define KMEMLEAK_SCANS		2

static void insert(const char *name, const char *parameters)
{
	char *path = text_of(GUEST_MODULES "/%s", name);
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	if (fd < 0 || syscall(SYS_finit_module, fd, parameters, 0))
		die("cannot load %s in the guest: %m", name);
	close(fd);
	free(path);
}

void modules_load(const struct job *job)
{
	size_t i;

	for (i = 0; i < job->modules.count; i++) {
		const char *name = job->modules.items[i];

		/* The kernel's command line reaches only what is built in. */
		insert(name, job->virtual_clock && !strcmp(name, "can.ko") ? "stats_timer=0" : "");
	}
}

void modules_load_clock(void)
{
	insert(GUEST_CLOCK_MODULE, "guest=1");
}

/* It hands the frames to the host by itself. */
void modules_load_log(void)
{
	insert(GUEST_LOG_MODULE, "");
}

void modules_stop_log(void)
{
	if (!write_file(STOP_LOG, "1"))
		die("cannot stop the frame log: %m");
}

void modules_load_ours(const struct job *job)
{
	insert("vcanopen.ko", job->bench ? "buses=0" : "");
}

void modules_check_leaks(void)
{
	const char *report;
	int scan;

	if (syscall(SYS_delete_module, "vcanopen", O_NONBLOCK) && errno != ENOENT)
		die("cannot unload vcanopen to look for leaks: %m");

	sleep(KMEMLEAK_AGE_SECONDS);
	for (scan = 0; scan < KMEMLEAK_SCANS; scan++)
		if (!write_file(KMEMLEAK, "scan"))
			die("cannot scan for leaks: %m");

	report = read_file(KMEMLEAK, NULL);
	if (*report)
		die("the guest's kernel leaked memory:\n%s", report);
}
