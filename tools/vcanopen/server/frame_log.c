// SPDX-License-Identifier: GPL-2.0
/* --log: every frame of the server's buses, in candump's log format. */

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "../../lib/frame_line.h"
#include "server.h"

/* Soon enough for "tail -f". */
#define FLUSH_NS	(20 * NSEC_PER_MSEC)

static struct event *flush_timer;
static struct port port;
static FILE *file;
static int failure;

/* Returns -1 if there is no @path. */
int frame_log_create(const char *path, const char *bench)
{
	struct stat old, source;
	int fd;

	if (!path)
		return -1;
	if (bench && !stat(path, &old) && !stat(bench, &source) && old.st_dev == source.st_dev &&
	    old.st_ino == source.st_ino)
		usage_error("--log would overwrite the bench file");
	fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
	if (fd < 0)
		die("cannot write the log %s: %m", path);
	return fd;
}

static void flush(int fd, short what, void *data)
{
	if (fflush(file))
		failure = errno;
}

static void write_frame(struct port *port, const struct bus_frame *frame)
{
	const struct timespec time = { frame->time / NSEC_PER_SEC, frame->time % NSEC_PER_SEC };
	char line[FRAME_LINE_SIZE];

	if (!fwrite(line, frame_line(line, &frame->frame, &time, frame->interface->name), 1, file))
		failure = errno;
	if (!evtimer_pending(flush_timer, NULL))
		server_arm(flush_timer, FLUSH_NS);
}

void frame_log_start(int fd)
{
	static const struct port_ops ops = { .receive = write_frame };

	file = must_have(fdopen(fd, "w"));
	flush_timer = must_have(evtimer_new(server_events, flush, NULL));
	port_open(&port, &ops);
}

/* Returns whether the log, if there is one, is whole. */
bool frame_log_finish(void)
{
	if (!file)
		return true;
	port_close(&port);
	event_free(flush_timer);
	if (fclose(file))
		failure = errno;
	if (failure)
		say("cannot write the log: %s", strerror(failure));
	return !failure;
}
