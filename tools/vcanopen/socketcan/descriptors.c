// SPDX-License-Identifier: GPL-2.0
/*
 * The descriptors by which programs hold our sockets.
 *
 * To answer a read we need the program's end of the pair, and pidfd_getfd() is often
 * forbidden, so we keep that end open. But then it does not close when the program is done
 * with it. So we let go of it once no process has a reserved descriptor for it.
 */

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "socket.h"

/* For descriptors that go with no close(), as at exit. */
#define SWEEP_NS	(250 * NSEC_PER_MSEC)

static struct event *sweep_timer;

static void note_number(struct socket *socket, int fd)
{
	if (fd >= RESERVED_FD_FIRST && fd < RESERVED_FD_END)
		socket->numbers[fd - RESERVED_FD_FIRST] = true;
}

/* The socket that the call's first argument names, or NULL if that is none of ours. */
struct socket *descriptor_socket(const struct call *call)
{
	ino_t inode = process_socket_at(call->notice.pid, call_int(call, 0));
	struct socket *socket;

	LIST_FOREACH(socket, &sockets, in_sockets)
		if (socket->inode == inode)
			break;
	if (socket)
		note_number(socket, call_int(call, 0));
	return socket;
}

/* Returns a reserved descriptor of the socket, other than @except, or else -1. */
static int find_number(const struct socket *socket, pid_t thread, int except)
{
	int fd;

	for (fd = RESERVED_FD_FIRST; fd < RESERVED_FD_END; fd++)
		if (socket->numbers[fd - RESERVED_FD_FIRST] && fd != except &&
		    process_socket_at(thread, fd) == socket->inode)
			return fd;
	return -1;
}

/* The descriptor @closing of the process @closer does not count. */
static void look_for_holder(struct socket *socket, pid_t closer, int closing)
{
	struct processes all;
	size_t i;

	if (socket->their_end < 0 || socket->blocked_calls)
		return;
	all = supervisor_processes();
	socket->holder_fd = -1;
	for (i = 0; i < all.count && socket->holder_fd < 0; i++) {
		socket->holder = process_live_thread(all.ids[i]);
		socket->holder_fd = find_number(socket, socket->holder,
						all.ids[i] == closer ? closing : -1);
	}
	free(all.ids);
	if (socket->holder_fd < 0) {
		close(socket->their_end);
		socket->their_end = -1;
	}
}

bool descriptors_are_closed(struct socket *socket)
{
	if (socket->their_end >= 0 &&
	    process_socket_at(socket->holder, socket->holder_fd) != socket->inode)
		look_for_holder(socket, 0, -1);
	return socket->their_end < 0 && socket_has_hung_up(socket);
}

static void sweep(int fd, short what, void *data)
{
	struct socket *socket;

	LIST_FOREACH(socket, &sockets, in_sockets)
		descriptors_are_closed(socket);
	if (!LIST_EMPTY(&sockets))
		server_arm(sweep_timer, SWEEP_NS);
}

/* Answers socket(). */
long descriptor_open(const struct call *call, const struct protocol *protocol)
{
	int fd = process_free_fd(call->notice.pid, 0), flags = call_int(call, 1);
	struct socket *socket = fd < 0 ? NULL : socket_new(protocol, flags);
	long result;

	if (!socket)
		return fd < 0 ? fd : -errno;
	socket->holder = call->notice.pid;
	socket->holder_fd = fd;
	note_number(socket, fd);
	result = call_answer_with_fd(call, socket->their_end, fd, flags & SOCK_CLOEXEC);
	if (result != CALL_ANSWERED)
		socket_free(socket);

	sweep_timer = sweep_timer ?: must_have(evtimer_new(server_events, sweep, NULL));
	if (!evtimer_pending(sweep_timer, NULL))
		server_arm(sweep_timer, SWEEP_NS);
	return result;
}

/* Answers dup() and fcntl(), so that the copy is in the reserved range too. */
long descriptor_duplicate(struct socket *socket, struct call *call)
{
	bool is_fcntl = call->notice.data.nr == SYS_fcntl;
	int lowest = is_fcntl ? call_int(call, 2) : 0, fd;

	if (socket->their_end < 0 || lowest < 0 || lowest >= RESERVED_FD_END)
		return CALL_CONTINUE;
	fd = process_free_fd(call->notice.pid, lowest);
	if (fd < 0)
		return fd;
	note_number(socket, fd);
	return call_answer_with_fd(call, socket->their_end, fd,
				   is_fcntl && call_int(call, 1) == F_DUPFD_CLOEXEC);
}

/* For dup2() and dup3(), where the program picks the number. */
long descriptor_note_copy(struct socket *socket, struct call *call)
{
	note_number(socket, call_int(call, 1));
	return CALL_CONTINUE;
}

/* It cannot wait for the sweep: only the last close takes a socket out of an epoll set. */
long descriptor_close(struct socket *socket, struct call *call)
{
	look_for_holder(socket, process_of_thread(call->notice.pid), call_int(call, 0));
	return CALL_CONTINUE;
}
