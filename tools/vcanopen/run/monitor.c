// SPDX-License-Identifier: GPL-2.0
/*
 * Has QEMU save or restore the state of its devices, by its machine protocol.
 * The guest's memory is left out, since it is in the snapshot's file already.
 */

#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "run.h"

#define ANSWERS_SIZE	4096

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

static bool await_completion(int monitor)
{
	struct pollfd watch = { .fd = monitor, .events = POLLIN };
	char answers[ANSWERS_SIZE] = {};
	size_t used = 0;

	while (!strstr(answers, "\"completed\"")) {
		ssize_t got;

		if (strstr(answers, "\"error\"") || strstr(answers, "\"failed\"") ||
		    poll(&watch, 1, GUEST_PATIENCE_MS) <= 0)
			return false;
		got = read(monitor, answers + used, sizeof(answers) - 1 - used);
		if (got <= 0)
			return false;
		used += got;
	}
	return true;
}

/* Sends @command, which names @file "fd:state", and waits until it has been carried out. */
static bool migrate(int monitor, const char *command, int file)
{
	return send_with_file(monitor, text_of("%s%s", opening, command), file) &&
	       await_completion(monitor);
}

/* Writes at the position of @file, and leaves the guest stopped. */
bool monitor_save(int monitor, int file)
{
	return migrate(monitor, COMMAND("migrate", "'uri':'fd:state'"), file);
}

/* Reads from the position of @file, and lets the guest run. */
bool monitor_restore(int monitor, int file)
{
	return migrate(monitor, COMMAND("migrate-incoming", "'uri':'fd:state'"), file);
}
