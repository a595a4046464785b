// SPDX-License-Identifier: GPL-2.0
/*
 * Both ends on the host of "attach" to a guest.
 *
 * After its greeting, "run" sends a socket that leads into the guest, or why it has none. It
 * then only carries the bytes: "attach" talks to a child of init as "run" does to init.
 */

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "../../lib/local_socket.h"
#include "../run/run.h"

void attach_admit_to_guest(const struct instance *instance, const struct channel *channel)
{
	int connection = local_accept(instance->listener), stream = -1, error = EUSERS;

	if (connection < 0)
		return;
	if (instance_greet(connection, INSTANCE_GUEST) && forward_has_room(CONNECTION_ATTACH)) {
		stream = forward_attach(channel);
		error = stream < 0 ? errno : 0;
	}
	local_send(connection, &error, sizeof(error), stream);
	if (stream >= 0)
		close(stream);
	close(connection);
}

static int receive_stream(int connection)
{
	int stream, error;

	if (local_receive(connection, &error, sizeof(error), &stream) != sizeof(error))
		die("the run has ended");
	if (error == EUSERS)
		die("a guest takes %u attached commands at most", ATTACHMENTS_MAX);
	if (stream < 0)
		die("cannot connect to the guest: %s", strerror(error ?: EMFILE));
	close(connection);
	return stream;
}

static void take_signal(struct streams *streams)
{
	int signal = streams_take_signal(streams);

	if (signal)
		exit(shell_status(signal));
}

/* In parts that a pipe takes at once, so that signals pass while its reader does not read. */
static void put_output(struct streams *streams, int fd, const struct record *record)
{
	enum { OUTPUT, SIGNALS, WATCHES };
	struct pollfd watch[WATCHES] = {
		[OUTPUT] = { .fd = fd, .events = POLLOUT },
		[SIGNALS] = streams->watch[STREAMS_SIGNALS],
	};
	size_t done = 0, part;

	while (done < record->length) {
		if (poll(watch, WATCHES, -1) < 0 && errno != EINTR)
			die("cannot wait for the reader of the output: %m");
		if (watch[SIGNALS].revents)
			take_signal(streams);
		if (!watch[OUTPUT].revents)
			continue;
		part = MIN(record->length - done, PIPE_BUF);
		streams_put_output(streams, fd, record->data + done, part);
		done += part;
	}
}

static void take_record(struct streams *streams, const struct record *record)
{
	if (record->kind == RECORD_STDOUT)
		put_output(streams, STDOUT_FILENO, record);
	else if (record->kind == RECORD_STDERR)
		put_output(streams, STDERR_FILENO, record);
	else
		streams_take_record(streams, record);
}

int attach_to_guest(int connection, char **command)
{
	struct channel channel = { .fd = receive_stream(connection) };
	struct pollfd watch[STREAMS_WATCHES];
	unsigned int terminals = terminal_streams();
	const struct record *record;
	struct streams streams;

	signal(SIGPIPE, SIG_IGN);
	job_send_attached(command, terminals, &channel);
	streams_open(&streams, &channel, terminals, watch);
	while (streams.status == NO_STATUS && !channel.ended) {
		if (poll(watch, STREAMS_WATCHES, -1) < 0 && errno != EINTR)
			die("cannot wait for the command: %m");
		/* First, since writing a record may take the signal that poll() has shown. */
		if (watch[STREAMS_SIGNALS].revents)
			take_signal(&streams);
		record = streams_serve(&streams);
		if (record)
			take_record(&streams, record);
	}
	terminal_restore();

	if (streams.failure)
		die("%s", streams.failure);
	if (streams.status == NO_STATUS)
		die("the run has ended, and so has the command");
	return streams.status;
}
