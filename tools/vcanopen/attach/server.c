// SPDX-License-Identifier: GPL-2.0
/*
 * Both ends of "attach" to a server.
 *
 * Yama lets a process reach the memory of its descendants alone. So "attach" receives each call
 * of its command, opens the caller's memory, and sends both to the server, which answers.
 *
 * After its greeting the server sends its part of the environment, a value a message.
 * "attach" sends its process ID with the listener, and then the calls.
 */

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../../lib/environment.h"
#include "../../lib/local_socket.h"
#include "../native/native.h"
#include "instance.h"

#define VARIABLE_SIZE	(2 * PATH_MAX)

static const char *const variables[] = { ENV_BENCH, ENV_SEED, ENV_INSTANCE, ENV_SOCKET };

/* An "attach", as the server sees it. */
struct attachment {
	struct event *event;
	pid_t pid;
	int listener;			/* or -1 at first */
};

/* In another namespace, its process IDs would name other processes here. */
static bool take_listener(struct attachment *attachment, int connection)
{
	struct ucred peer;
	socklen_t size = sizeof(peer);
	int listener;

	if (local_receive(connection, &attachment->pid, sizeof(pid_t), &listener) <= 0 ||
	    listener < 0)
		return false;
	if (getsockopt(connection, SOL_SOCKET, SO_PEERCRED, &peer, &size) ||
	    peer.pid != attachment->pid) {
		close(listener);
		return false;
	}
	attachment->listener = listener;
	supervisor_add_root(attachment->pid);
	return true;
}

static bool take_call(struct attachment *attachment, int connection)
{
	struct call call = { .listener = attachment->listener };

	if (local_receive(connection, &call.notice, sizeof(call.notice), &call.memory) <= 0)
		return false;
	supervisor_serve(&call);
	return true;
}

static void take_message(int connection, short what, void *data)
{
	struct attachment *attachment = data;

	if (attachment->listener < 0 ? take_listener(attachment, connection) :
				       take_call(attachment, connection))
		return;
	if (attachment->listener >= 0) {
		supervisor_remove_root(attachment->pid, attachment->listener);
		close(attachment->listener);
	}
	event_free(attachment->event);
	close(connection);
	free(attachment);
}

static void admit(int listener, short what, void *data)
{
	int connection = local_accept(listener);
	struct attachment *attachment;
	const char *value;
	size_t i;

	if (connection < 0)
		return;
	evutil_make_socket_nonblocking(connection);
	instance_greet(connection, INSTANCE_SERVER);
	for (i = 0; i < ARRAY_SIZE(variables); i++) {
		value = getenv(variables[i]) ?: "";
		local_send(connection, value, strlen(value) + 1, -1);
	}

	attachment = must_have(calloc(1, sizeof(*attachment)));
	attachment->listener = -1;
	attachment->event = server_watch(connection, EV_READ, take_message, attachment);
}

void attach_serve(const struct instance *instance)
{
	server_watch(instance->listener, EV_READ, admit, NULL);
}

static void take_environment(int connection)
{
	char value[VARIABLE_SIZE] = "";
	size_t i;

	for (i = 0; i < ARRAY_SIZE(variables); i++) {
		if (recv(connection, value, sizeof(value) - 1, 0) <= 0)
			die("the bench has ended");
		if (*value)
			setenv(variables[i], value, true);
		else
			unsetenv(variables[i]);
	}
}

static void forward_call(int listener, int connection)
{
	struct seccomp_notif notice;
	int memory;

	if (!call_receive(listener, &notice))
		return;
	memory = process_open(notice.pid, "mem", O_RDWR);
	local_send(connection, &notice, sizeof(notice), memory);
	if (memory >= 0)
		close(memory);
}

/* Returns whether the command has ended, and not the server. */
static bool forward_calls(struct child *child, int connection)
{
	enum { CALLS, SIGNALS, SERVER, WATCHES };
	struct pollfd watch[WATCHES] = {
		[CALLS] = { child->listener, POLLIN },
		[SIGNALS] = { child->signals, POLLIN },
		[SERVER] = { connection, POLLIN },
	};

	do {
		if (poll(watch, WATCHES, -1) < 0 && errno != EINTR)
			die("cannot wait for the command: %m");
		if (watch[CALLS].revents & POLLIN)
			forward_call(child->listener, connection);
		if (watch[SIGNALS].revents && child_take_signal(child))
			return true;
	} while (!watch[SERVER].revents);
	return false;
}

int attach_to_server(int connection, char **command)
{
	pid_t self = getpid();
	struct child child;
	bool has_ended;

	take_environment(connection);
	child_prepare(&child, command);
	local_send(connection, &self, sizeof(self), child.listener);
	child_start(&child);
	has_ended = forward_calls(&child, connection);
	child.spares_runners = has_ended;
	child_end_all(&child);
	if (!has_ended)
		die("the bench has ended, and so has the command");
	return child_exit_status(&child);
}
