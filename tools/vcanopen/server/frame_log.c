// SPDX-License-Identifier: GPL-2.0
/* --log: every frame of the server's buses, in candump's log format. */

#include <errno.h>
#include <event2/buffer.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "../text/frame_line.h"
#include "server.h"

/* Soon enough for "tail -f". */
#define FLUSH_NS	(20 * NSEC_PER_MSEC)
/* The reader of a pipe may fall behind by a minute of a full wire, and delays no node. */
#define BACKLOG_MAX	(32 << 20)
/* At the end, as in a guest. */
#define STALL_MS	5000

static struct event *flush_timer;
static struct evbuffer *backlog;
static struct port port;
static unsigned long long lost;
static int file, failure;

/* Returns whether the file has yet to take some. */
static bool write_backlog(void)
{
	while (evbuffer_get_length(backlog) && evbuffer_write(backlog, file) >= 0)
		;
	if (evbuffer_get_length(backlog) && errno != EAGAIN) {
		failure = errno;
		evbuffer_drain(backlog, evbuffer_get_length(backlog));
	}
	return evbuffer_get_length(backlog);
}

static void flush(int fd, short what, void *data)
{
	if (write_backlog())
		server_arm(flush_timer, FLUSH_NS);
}

static void write_frame(struct port *port, const struct bus_frame *frame)
{
	const struct timespec time = timespec_of(frame->time);
	char line[FRAME_LINE_SIZE];
	size_t length = frame_line(line, &frame->frame, &time, frame->interface->name);

	lost += evbuffer_get_length(backlog) > BACKLOG_MAX || evbuffer_add(backlog, line, length);
	if (!evtimer_pending(flush_timer, NULL))
		server_arm(flush_timer, FLUSH_NS);
}

void frame_log_start(int fd)
{
	static const struct port_ops ops = { .receive = write_frame };

	file = fd;
	evutil_make_socket_nonblocking(file);
	backlog = must_have(evbuffer_new());
	flush_timer = must_have(evtimer_new(server_events, flush, NULL));
	port_open(&port, &ops);
}

/* Returns whether the log, if there is one, is whole. */
bool frame_log_finish(void)
{
	struct pollfd room = { file, POLLOUT };

	if (!backlog)
		return true;
	port_close(&port);
	event_free(flush_timer);
	while (write_backlog() && !failure)
		failure = poll(&room, 1, STALL_MS) ? 0 : ETIMEDOUT;
	evbuffer_free(backlog);
	if (close(file))
		failure = errno;

	if (failure)
		say("cannot write the log: %s", failure == ETIMEDOUT ? "its reader takes nothing" :
								       strerror(failure));
	if (lost)
		say("the log lacks %llu frames, which came faster than it took them", lost);
	return !failure && !lost;
}
