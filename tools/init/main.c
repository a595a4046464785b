// SPDX-License-Identifier: GPL-2.0
/* Process 1 of the guest: sets it up, runs the command and ends the guest. */

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <linux/random.h>
#include <sched.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/reboot.h>
#include <unistd.h>

#include "../lib/run_events.h"
#include "init.h"

#define PORT_POLL_US	1000

struct channel host = { .fd = -1 };

static __noreturn void end_guest(void)
{
	const struct record *record = NULL;

	/* The answer shows that the host has all that was sent. */
	while (host.fd >= 0 && !host.ended && !(record && record->kind == RECORD_GOODBYE)) {
		clock_await_record();
		record = channel_receive(&host);
	}
	reboot(RB_POWER_OFF);
	_exit(EXIT_FAILURE);
}

void die(const char *format, ...)
{
	char text[RECORD_DATA_MAX];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);

	if (getpid() == attachment) {
		channel_send(&host, RECORD_FAILED, text, strlen(text));
		_exit(EXIT_FAILURE);
	}
	if (host.fd < 0 || getpid() != 1) {
		fprintf(stderr, "vcanopen: %s\n", text);
		_exit(EXIT_FAILURE);
	}
	sync();
	channel_send(&host, RECORD_FAILED, text, strlen(text));
	end_guest();
}

/* The kernel hands init the words that it does not know, and then those after "--". */
static bool is_our_guest(int argc, char **argv)
{
	return getpid() == 1 && argc > 1 && !strcmp(argv[argc - 1], GUEST_MARKER);
}

static void open_channel(void)
{
	glob_t found;
	int fd;

	/* A virtio port appears a moment after its driver. */
	while (glob("/dev/vport*", 0, NULL, &found))
		usleep(PORT_POLL_US);
	/* And its file a moment before it can be opened. */
	while ((fd = open(found.gl_pathv[0], O_RDWR | O_CLOEXEC)) < 0 && errno == ENXIO)
		usleep(PORT_POLL_US);
	if (fd < 0)
		die("cannot open %s: %m", found.gl_pathv[0]);
	globfree(&found);
	host.fd = fd;
}

/*
 * Or else getrandom() waits for the clock to jitter, which a virtual one never
 * does, and all guests of one snapshot draw the same numbers.
 */
static void seed_randomness(const struct fresh_start *fresh)
{
	struct rand_pool_info *pool = must_realloc(NULL, sizeof(*pool) + GUEST_ENTROPY_SIZE);
	int fd = open("/dev/random", O_WRONLY | O_CLOEXEC);

	pool->buf_size = GUEST_ENTROPY_SIZE;
	pool->entropy_count = GUEST_ENTROPY_SIZE * CHAR_BIT;
	memcpy(pool->buf, fresh->entropy, GUEST_ENTROPY_SIZE);
	if (fd < 0 || ioctl(fd, RNDADDENTROPY, pool) || ioctl(fd, RNDRESEEDCRNG))
		die("cannot seed the guest's random numbers: %m");
	close(fd);
	free(pool);
}

static void exec_events(const void *data)
{
	const struct job *job = data;

	execl(job->tool, "vcanopen", "events", "--json", NULL);
}

int main(int argc, char **argv)
{
	struct command command;
	struct job job = {};
	int follows, status;

	if (!is_our_guest(argc, argv)) {
		fprintf(stderr, "%s runs only as process 1 of a guest; use \"vcanopen run\"\n",
			argv[0]);
		return EXIT_FAILURE;
	}

	mount_early();
	job_read_setup(&job);
	if (job.virtual_clock)
		clock_stop_deadline_servers();
	/* Signals and output must get through while the command spins. */
	set_priority(0, SCHED_FIFO | SCHED_RESET_ON_FORK, PRIORITY_INIT);
	modules_load(&job);
	open_channel();

	job_await(&job);
	clock_set_date(&job.fresh);
	seed_randomness(&job.fresh);
	if (job.log)
		modules_load_log();
	if (job.virtual_clock) {
		modules_load_clock();
		clock_start();
	}
	modules_load_ours(&job);
	mount_host(&job);
	if (job.virtual_clock)
		clock_connect();
	environment_set(&job);

	follows = follows_watch();
	network_up(&job);
	command_start(&command, &job);
	status = relay_until_exit(&command);
	if (!run_events_save(exec_events, &job))
		die("cannot write the events: %m");

	if (follows_report(follows) && !status)
		die("the command succeeded, but a signal that was to follow another never moved");
	if (job.check_leaks && !command.stopped)
		modules_check_leaks();
	sync();
	channel_send_number(&host, RECORD_EXIT, status);
	end_guest();
}
