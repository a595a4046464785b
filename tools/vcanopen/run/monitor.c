// SPDX-License-Identifier: GPL-2.0
/*
 * Has QEMU save or restore the state of its devices, by its machine protocol.
 * The guest's memory is left out, since it is in the snapshot's file already.
 */

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/socket.h>
#include <unistd.h>

#include "run.h"

#define ANSWERS_SIZE	4096
#define PIECE_SIZE	65536

#define COMMAND(name, arguments)	"{'execute':'" name "','arguments':{" arguments "}}"
#define ENABLE(capability) \
	COMMAND("migrate-set-capabilities", \
		"'capabilities':[{'capability':'" capability "','state':true}]")

static const char opening[] = COMMAND("qmp_capabilities", "") ENABLE("x-ignore-shared")
			      ENABLE("events") COMMAND("getfd", "'fdname':'state'");

static bool send_with_file(int monitor, const char *commands, int file)
{
	union {
		struct cmsghdr header;
		char room[CMSG_SPACE(sizeof(file))];
	} control = { .header = { .cmsg_len = CMSG_LEN(sizeof(file)),
				  .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS } };
	struct iovec text = { (char *)commands, strlen(commands) };
	const struct msghdr message = {
		.msg_iov = &text, .msg_iovlen = 1,
		.msg_control = &control, .msg_controllen = sizeof(control),
	};

	memcpy(CMSG_DATA(&control.header), &file, sizeof(file));
	return sendmsg(monitor, &message, 0) == (ssize_t)text.iov_len;
}

static ssize_t save_piece(int stream, int file)
{
	char piece[PIECE_SIZE];
	ssize_t got = read(stream, piece, sizeof(piece));

	return got > 0 && !write_all(file, piece, got) ? -1 : got;
}

/* Passes the state between @stream and @file, until it has ended and QEMU is content. */
static bool await_completion(int monitor, int stream, int file, bool saves)
{
	struct pollfd watch[] = { { monitor, POLLIN }, { stream, saves ? POLLIN : POLLOUT } };
	char answers[ANSWERS_SIZE] = {};
	size_t used = 0;
	ssize_t got;

	while (!strstr(answers, "\"completed\"") || (saves && watch[1].fd >= 0)) {
		if (strstr(answers, "\"error\"") || strstr(answers, "\"failed\"") ||
		    poll(watch, ARRAY_SIZE(watch), GUEST_PATIENCE_MS) <= 0)
			return false;
		if (watch[0].revents) {
			got = read(monitor, answers + used, sizeof(answers) - 1 - used);
			if (got <= 0)
				return false;
			used += got;
		}
		if (!watch[1].revents)
			continue;
		got = saves ? save_piece(stream, file) : sendfile(stream, file, NULL, PIECE_SIZE);
		if (got < 0 && errno != EAGAIN)
			return false;
		if (!got) {
			shutdown(stream, SHUT_WR);
			watch[1].fd = -1;
		}
	}
	return true;
}

/* QEMU 11 takes no file as "fd:", and QEMU 7 has no "file:". Both take a socket. */
static bool migrate(int monitor, const char *command, int file, bool saves)
{
	int ends[2];
	bool done;

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends))
		return false;
	fcntl(ends[0], F_SETFL, O_NONBLOCK);
	done = send_with_file(monitor, text_of("%s%s", opening, command), ends[1]);
	close(ends[1]);
	done = done && await_completion(monitor, ends[0], file, saves);
	close(ends[0]);
	return done;
}

/* Writes at the position of @file, and leaves the guest stopped. */
bool monitor_save(int monitor, int file)
{
	return migrate(monitor, COMMAND("migrate", "'uri':'fd:state'"), file, true);
}

/* Reads from the position of @file, and lets the guest run. */
bool monitor_restore(int monitor, int file)
{
	return migrate(monitor, COMMAND("migrate-incoming", "'uri':'fd:state'"), file, false);
}
