// SPDX-License-Identifier: GPL-2.0
/* await FILE COMMAND: runs COMMAND, and prints FILE if that woke poll() on it. */

#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "bus.h"

#define WAIT_MS		2000

int main(int argc, char **argv)
{
	struct pollfd file = { .events = POLLPRI };

	if (argc != 3)
		die("usage: await FILE COMMAND");
	file.fd = open(argv[1], O_RDONLY | O_CLOEXEC);
	if (file.fd < 0 || !read_to_end(file.fd, NULL))
		die("cannot read %s: %m", argv[1]);
	if (poll(&file, 1, 0))
		die("poll() woke with no change");

	/* The command waits a moment, so that we are asleep by then. */
	if (!popen(text_of("sleep 0.2; %s", argv[2]), "r"))
		die("cannot run the command: %m");
	if (poll(&file, 1, WAIT_MS) <= 0) {
		fputs("asleep", stdout);
		return 0;
	}
	lseek(file.fd, 0, SEEK_SET);
	fputs(read_to_end(file.fd, NULL) ?: "gone", stdout);
	return 0;
}
