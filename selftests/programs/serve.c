// SPDX-License-Identifier: GPL-2.0
/* Runs other programs with this one as their user host. */

#include <errno.h>
#include <ftw.h>
#include <libgen.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../../tools/lib/environment.h"
#include "../../tools/lib/local_socket.h"
#include "../../tools/lib/util.h"
#include "../../tools/vcanopen/server/control.h"
#include "serve.h"

#define OPEN_FOLDERS	8

static char *folder;
static int listener;

static int remove_one(const char *path, const struct stat *status, int type, struct FTW *place)
{
	return remove(path);
}

static void remove_folder(void)
{
	nftw(folder, remove_one, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

const char *serve_init(void)
{
	char *self = realpath("/proc/self/exe", NULL), *path;

	folder = text_of("%s/vcanopen-XXXXXX", getenv("TMPDIR") ?: "/tmp");
	if (!self || !mkdtemp(folder))
		die("cannot make %s: %m", folder);
	atexit(remove_folder);

	path = text_of("%s/socket", folder);
	listener = local_listen(path, SOCK_STREAM);
	if (listener < 0)
		die("cannot listen at %s: %m", path);
	setenv(ENV_SOCKET, path, true);
	setenv("PATH", text_of("%s:%s", dirname(self), getenv("PATH")), true);
	return folder;
}

static void end_loop(int fd, short what, void *events)
{
	event_base_loopbreak(events);
}

int serve_program(char *const *words, void (*before)(const struct vcanopen_request *request))
{
	struct event_base *events = event_base_new();
	struct control *control = control_start(events, listener, before);
	int ended, status;
	pid_t child;

	errno = posix_spawnp(&child, *words, NULL, NULL, words, environ);
	if (errno)
		die("cannot run %s: %m", *words);
	ended = syscall(SYS_pidfd_open, child, 0);
	if (ended < 0)
		die("cannot watch %s: %m", *words);

	if (event_base_once(events, ended, EV_READ, end_loop, events, NULL) ||
	    event_base_dispatch(events) || waitpid(child, &status, 0) < 0)
		die("cannot serve %s: %m", *words);
	control_stop(control);
	event_base_free(events);
	close(ended);
	return shell_status(status);
}
