// SPDX-License-Identifier: GPL-2.0
/*
 * Starts and stops the engine.
 *
 * A process stands between the tool and the engine. It outlives the tool even
 * when that is killed, and then ends the engine and removes its folder.
 */

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "run.h"

#define WALK_DESCRIPTORS	8

/* Gives each of @fds its index as its number, and closes all others. */
static void arrange_descriptors(int fds[ENGINE_FDS])
{
	int i;

	for (i = 0; i < ENGINE_FDS; i++)
		fds[i] = fcntl(fds[i], F_DUPFD, ENGINE_FDS);
	for (i = 0; i < ENGINE_FDS; i++)
		if (dup2(fds[i], i) < 0)
			die("cannot hand the engine its streams: %m");
	closefrom(ENGINE_FDS);
}

static __noreturn void become_engine(const struct run *run, enum start start)
{
	struct strings argv = {};
	sigset_t none;

	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	signal(SIGPIPE, SIG_DFL);
	setenv("TMPDIR", run->scratch, 1);
	if (chdir(run->scratch))
		die("cannot enter %s: %m", run->scratch);
	run->engine->command_line(run, start, &argv);
	execvp(argv.items[0], argv.items);
	die("cannot run %s: %m", argv.items[0]);
}

static int remove_entry(const char *path, const struct stat *stat, int type, struct FTW *walk)
{
	return remove(path);
}

static void make_scratch(struct run *run)
{
	const char *const places[] = { getenv("TMPDIR"), "/tmp", "/dev/shm" };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(places); i++) {
		if (places[i] && places[i][0] == '/')
			run->scratch = mkdtemp(text_of("%s/vcanopen.XXXXXX", places[i]));
		if (run->scratch)
			return;
	}
	die("cannot make a temporary folder: %m");
}

static __noreturn void supervise(struct run *run, enum start start, pid_t tool, int fds[ENGINE_FDS])
{
	sigset_t ends;
	pid_t engine;
	int signal;

	sigemptyset(&ends);
	sigaddset(&ends, SIGTERM);
	sigaddset(&ends, SIGCHLD);
	sigprocmask(SIG_BLOCK, &ends, NULL);
	setsid();
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	prctl(PR_SET_PDEATHSIG, SIGTERM);
	if (getppid() != tool)
		_exit(EXIT_GUEST_FAILED);

	arrange_descriptors(fds);
	make_scratch(run);
	engine = sandbox_fork(run);
	if (!engine)
		become_engine(run, start);

	if (engine > 0) {
		sigwait(&ends, &signal);
		kill(engine, SIGKILL);
		kill(-engine, SIGKILL);
		while (waitpid(-1, NULL, __WALL) > 0)
			;
	}
	nftw(run->scratch, remove_entry, WALK_DESCRIPTORS, FTW_DEPTH | FTW_PHYS);
	_exit(EXIT_DONE);
}

/* Returns our end. */
static int make_stream(int *engine_end)
{
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends))
		die("cannot make the guest's streams: %m");
	*engine_end = ends[1];
	return ends[0];
}

/* @snapshot is the file to save to or restore from, or -1. */
void guest_start(struct guest *guest, struct run *run, enum start start, int snapshot)
{
	pid_t tool = getpid();
	int i, console[2], fds[ENGINE_FDS];

	/* A socket would hold few of the console's single characters. */
	if (pipe2(console, O_CLOEXEC))
		die("cannot make the guest's console: %m");
	guest->console = console[0];
	fds[STDIN_FILENO] = open("/dev/null", O_RDONLY | O_CLOEXEC);
	fds[STDOUT_FILENO] = console[1];
	fds[STDERR_FILENO] = dup(fds[STDOUT_FILENO]);
	guest->channel.out = make_stream(&fds[ENGINE_FD_IN]);
	guest->channel.in = make_stream(&fds[ENGINE_FD_OUT]);
	if (run->engine->duplex)
		dup3(guest->channel.out, guest->channel.in, O_CLOEXEC);
	fds[ENGINE_FD_INITRAMFS] = dup(run->initramfs);
	guest->monitor = make_stream(&fds[ENGINE_FD_MONITOR]);
	fds[ENGINE_FD_SNAPSHOT] = dup(start == START_BOOT ? fds[STDIN_FILENO] : snapshot);

	guest->supervisor = fork();
	if (guest->supervisor < 0)
		die("cannot start the guest: %m");
	if (!guest->supervisor)
		supervise(run, start, tool, fds);
	for (i = 0; i < ENGINE_FDS; i++)
		close(fds[i]);
}

/* Returns once the engine and its folder are gone. */
void guest_stop(struct guest *guest)
{
	if (guest->supervisor <= 0)
		return;
	kill(guest->supervisor, SIGTERM);
	TEMP_FAILURE_RETRY(waitpid(guest->supervisor, NULL, 0));
	guest->supervisor = 0;
}

/* Stops it and leaves no trace, so that another can start. */
void guest_discard(struct guest *guest)
{
	guest_stop(guest);
	close(guest->channel.in);
	close(guest->channel.out);
	close(guest->console);
	close(guest->monitor);
	*guest = (struct guest){};
	console_forget();
}
