// SPDX-License-Identifier: GPL-2.0
/*
 * --pty: slcan on a pseudo-terminal.
 *
 * A peer lasts until the last program has closed the terminal. So the next program finds a
 * closed channel and no old frames, even if the one before it was killed.
 */

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "serve.h"

static const char *link_path, *terminal;
static struct event *activity;
static bool has_peer;
static pid_t owner;
static int master;

/* Not in a child, and not if the user has put something else there meanwhile. */
static void remove_link(void)
{
	char target[PATH_MAX] = "";

	if (getpid() == owner && readlink(link_path, target, sizeof(target) - 1) > 0 &&
	    !strcmp(target, terminal))
		unlink(link_path);
}

void pty_prepare(const char *path)
{
	struct termios settings;

	master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (master < 0 || grantpt(master) || unlockpt(master) || tcgetattr(master, &settings))
		die("cannot make a terminal: %m");
	terminal = text_of("%s", ptsname(master));
	/* With echo, each frame would come back as a command. */
	cfmakeraw(&settings);
	if (tcsetattr(master, TCSANOW, &settings) || chmod(terminal, 0600))
		die("cannot set up the terminal %s: %m", terminal);

	if (symlink(terminal, path))
		die("cannot make the link %s: %m%s", path,
		    errno == EEXIST ? "; remove it, or give --pty another path" : "");
	link_path = path;
	owner = getpid();
	atexit(remove_link);
}

static void end_peer(void);

static void start_peer_if_open(int fd, short what, void *data)
{
	struct pollfd state = { master, POLLIN };

	if (has_peer || poll(&state, 1, 0) < 0 || state.revents == POLLHUP)
		return;
	fd = fcntl(master, F_DUPFD_CLOEXEC, 0);
	if (fd < 0)
		return;
	has_peer = true;
	peer_start(fd, &slcan_protocol, link_path, end_peer);
}

static void end_peer(void)
{
	int slave = open(terminal, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);

	/* A terminal keeps what its last program has not read. */
	if (slave >= 0) {
		tcflush(slave, TCIFLUSH);
		close(slave);
	}
	has_peer = false;
	event_active(activity, EV_READ, 0);
}

/* A terminal that nobody has open is always readable, so only an edge is news. */
void pty_start(void)
{
	activity = server_watch(master, EV_READ | EV_ET, start_peer_if_open, NULL);
}
