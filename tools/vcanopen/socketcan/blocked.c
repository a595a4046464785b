// SPDX-License-Identifier: GPL-2.0
/*
 * Calls that wait for their socket.
 *
 * With SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV, a signal cannot take back a call that we have
 * received, which would lose or repeat a frame. It only changes its thread's sleep from state S
 * to D. Nothing reports that, so we look for it, and then end the call as a driver would.
 */

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "socket.h"

/* The kernel makes EINTR of it or, with SA_RESTART, starts the call again after the handler. */
#define ERESTARTSYS	512

/* We look less often as the wait goes on, so that an idle master costs little. */
#define LOOK_MIN_NS	(250 * NSEC_PER_USEC)
#define LOOK_MAX_NS	(4 * NSEC_PER_MSEC)
#define LOOK_SHARE	4

/* Of /proc/PID/stat, up to the state. */
#define STAT_SIZE	64

struct blocked {
	TAILQ_ENTRY(blocked) in_order;
	struct call call;
	struct socket *socket;
	struct event *timer;
	int stat;			/* or -1 until we first look */
};

static TAILQ_HEAD(, blocked) all = TAILQ_HEAD_INITIALIZER(all);

/* For a handler that cannot go on. A @timeout of 0 is none, and one below 0 is no wait. */
long blocked_or_again(struct socket *socket, struct call *call, int flags, int64_t timeout)
{
	if (flags & MSG_DONTWAIT || timeout < 0 || socket_is_nonblocking(socket))
		return -EAGAIN;
	if (timeout && !call->deadline)
		call->deadline = clock_monotonic() + timeout;
	return CALL_BLOCKS;
}

static void end(struct blocked *blocked, long result)
{
	call_answer(&blocked->call, result);
	TAILQ_REMOVE(&all, blocked, in_order);
	/* Its socket may have been closed meanwhile, and can go now. */
	if (!--blocked->socket->blocked_calls && blocked->socket->their_end < 0)
		event_active(blocked->socket->event, EV_READ, 0);
	event_free(blocked->timer);
	if (blocked->stat >= 0)
		close(blocked->stat);
	if (blocked->call.memory >= 0)
		close(blocked->call.memory);
	free(blocked);
}

static bool has_signal(struct blocked *blocked)
{
	pid_t thread = blocked->call.notice.pid;
	char text[STAT_SIZE] = "", *name_end;

	if (blocked->stat < 0) {
		snprintf(text, sizeof(text), "task/%d/stat", thread);
		blocked->stat = process_open(thread, text, O_RDONLY);
	}
	name_end = pread(blocked->stat, text, sizeof(text) - 1, 0) > 0 ? strrchr(text, ')') : NULL;
	return name_end && starts_with(name_end, ") D");
}

static void arm(struct blocked *blocked, int64_t now)
{
	const struct call *call = &blocked->call;
	int64_t delay = MIN(MAX((now - call->began) / LOOK_SHARE, LOOK_MIN_NS), LOOK_MAX_NS);

	if (call->deadline)
		delay = MIN(delay, MAX(call->deadline - now, 0));
	server_arm(blocked->timer, delay);
}

/* As in the kernel, a call that has done a part says so, and one with a time-out never restarts. */
static void look(int fd, short what, void *data)
{
	struct blocked *blocked = data;
	const struct call *call = &blocked->call;
	long done = call->messages_done;
	int64_t now = clock_monotonic();

	if (has_signal(blocked))
		end(blocked, done ?: call->deadline ? -EINTR : -ERESTARTSYS);
	else if ((call->deadline && now >= call->deadline) || !call_is_waiting(call))
		end(blocked, done ?: -EAGAIN);
	else
		arm(blocked, now);
}

/* It takes over the call's memory. */
void blocked_add(struct socket *socket, const struct call *call)
{
	struct blocked *blocked = must_have(malloc(sizeof(*blocked)));

	*blocked = (struct blocked){ .call = *call, .socket = socket, .stat = -1 };
	blocked->timer = must_have(evtimer_new(server_events, look, blocked));
	TAILQ_INSERT_TAIL(&all, blocked, in_order);
	socket->blocked_calls++;
	arm(blocked, call->began);
}

void blocked_retry(struct socket *socket)
{
	struct blocked *blocked, *next;
	long result;

	for (blocked = TAILQ_FIRST(&all); blocked && socket->blocked_calls; blocked = next) {
		next = TAILQ_NEXT(blocked, in_order);
		if (blocked->socket != socket)
			continue;
		/* A caller that has died must not take a frame from one that shares its socket. */
		result = call_is_waiting(&blocked->call) ?
			 supervisor_handle_on(socket, &blocked->call) : CALL_ANSWERED;
		if (result != CALL_BLOCKS)
			end(blocked, result);
	}
}

/* Before the listener is closed. */
void blocked_forget(int listener)
{
	struct blocked *blocked, *next;

	for (blocked = TAILQ_FIRST(&all); blocked; blocked = next) {
		next = TAILQ_NEXT(blocked, in_order);
		if (blocked->call.listener == listener)
			end(blocked, CALL_ANSWERED);
	}
}
