// SPDX-License-Identifier: GPL-2.0
/*
 * Starts and stops QEMU and the file server.
 *
 * A process stands between the tool and them. It outlives the tool even when
 * that is killed, and then ends them.
 */

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "../share/share.h"
#include "run.h"

#define END_POLL_MS		10
/* The kernel doubles it. With a piece of each connection on its way, we must not block. */
#define STREAM_ROOM		(200 << 10)
#define SIGNAL_TOOL_DIED	SIGHUP

/* The other ends of QEMU's. */
enum { FD_GUEST = QEMU_FDS, FD_SERVER, FDS };

/* Gives each of @fds its index as its number, and closes all others. */
static void arrange_descriptors(int fds[FDS])
{
	int i;

	for (i = 0; i < FDS; i++)
		fds[i] = fcntl(fds[i], F_DUPFD, FDS);
	for (i = 0; i < FDS; i++)
		if (dup2(fds[i], i) < 0)
			die("cannot hand QEMU its streams: %m");
	close_from(FDS);
}

static __noreturn void become_qemu(const struct run *run, enum start start)
{
	struct strings argv = {};
	sigset_t none;

	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	signal(SIGPIPE, SIG_DFL);
	close_from(QEMU_FDS);
	/* QEMU looks for its firmware in the working directory first. */
	if (chdir("/"))
		die("cannot enter /: %m");
	qemu_command_line(run, start, &argv);
	execvp(argv.items[0], argv.items);
	die("cannot run %s: %m", argv.items[0]);
}

static pid_t start_server(const struct run *run)
{
	pid_t server = fork();

	if (server)
		return server;
	sandbox_keep_file_rights();
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	share_serve(FD_SERVER, &run->writable, !run->as_caller);
}

static bool child_has_ended(void)
{
	siginfo_t ended = {};

	return waitid(P_ALL, 0, &ended, WEXITED | WNOHANG | WNOWAIT) || ended.si_pid;
}

/* What its programs have written to mapped files reaches the host only as they end. */
static void let_guest_end(void)
{
	const struct channel channel = { .fd = FD_GUEST };
	struct pollfd output = { .fd = FD_GUEST, .events = POLLIN };
	time_t deadline = time(NULL) + STOP_PATIENCE_S;
	struct record unread;

	if (!guest_tell_to_stop(&channel))
		return;
	channel_send(&channel, RECORD_GOODBYE, NULL, 0);
	while (time(NULL) < deadline && !child_has_ended())
		if (poll(&output, 1, END_POLL_MS) > 0 &&
		    read(output.fd, &unread, sizeof(unread)) <= 0)
			return;
}

static __noreturn void supervise(const struct run *run, enum start start, pid_t tool, int fds[FDS])
{
	pid_t qemu, server;
	sigset_t ends;
	int signal;

	sigemptyset(&ends);
	sigaddset(&ends, SIGTERM);
	sigaddset(&ends, SIGCHLD);
	sigaddset(&ends, SIGNAL_TOOL_DIED);
	sigprocmask(SIG_BLOCK, &ends, NULL);
	setsid();
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	prctl(PR_SET_PDEATHSIG, SIGNAL_TOOL_DIED);
	if (getppid() != tool)
		_exit(EXIT_RUN_FAILED);

	arrange_descriptors(fds);
	server = start_server(run);
	qemu = server < 0 ? -1 : sandbox_fork(run);
	if (!qemu)
		become_qemu(run, start);

	if (qemu > 0) {
		/* A child that the sandbox has thrown away has left a SIGCHLD too. */
		do
			sigwait(&ends, &signal);
		while (signal == SIGCHLD && !child_has_ended());
		if (signal == SIGNAL_TOOL_DIED)
			let_guest_end();
		kill(server, SIGKILL);
		kill(qemu, SIGKILL);
		kill(-qemu, SIGKILL);
		while (wait(NULL) > 0)
			;
	}
	_exit(EXIT_DONE);
}

/* Returns our end. */
static int make_stream(int *qemu_end)
{
	const int room = STREAM_ROOM;
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends))
		die("cannot make the guest's streams: %m");
	setsockopt(ends[0], SOL_SOCKET, SO_SNDBUF, &room, sizeof(room));
	*qemu_end = ends[1];
	return ends[0];
}

/* @snapshot is the file to save to or restore from, or -1. */
void guest_start(struct guest *guest, struct run *run, enum start start, int snapshot)
{
	pid_t tool = getpid();
	int i, console[2], fds[FDS];

	/* A socket would hold few of the console's single characters. */
	if (pipe2(console, O_CLOEXEC))
		die("cannot make the guest's console: %m");
	guest->console = console[0];
	fds[STDIN_FILENO] = open("/dev/null", O_RDONLY | O_CLOEXEC);
	fds[STDOUT_FILENO] = console[1];
	fds[STDERR_FILENO] = dup(fds[STDOUT_FILENO]);
	guest->channel.fd = make_stream(&fds[QEMU_FD_CHANNEL]);
	fds[QEMU_FD_INITRAMFS] = dup(run->initramfs);
	guest->monitor = make_stream(&fds[QEMU_FD_MONITOR]);
	fds[QEMU_FD_SNAPSHOT] = dup(start == START_BOOT ? fds[STDIN_FILENO] : snapshot);
	fds[FD_SERVER] = make_stream(&fds[QEMU_FD_SHARE]);
	fds[QEMU_FD_LOG] = dup(run->ring ? run->ring_file : fds[STDIN_FILENO]);
	fds[FD_GUEST] = dup(guest->channel.fd);

	guest->supervisor = fork();
	if (guest->supervisor < 0)
		die("cannot start the guest: %m");
	if (!guest->supervisor)
		supervise(run, start, tool, fds);
	for (i = 0; i < FDS; i++)
		close(fds[i]);
}

/* Never waits, and suits a signal handler: the socket takes each record in one piece. */
bool guest_tell_to_stop(const struct channel *channel)
{
	struct pollfd room = { .fd = channel->fd, .events = POLLOUT };

	return poll(&room, 1, 0) > 0 && channel_send(channel, RECORD_STOP, NULL, 0);
}

/* Returns once QEMU and the file server are gone. */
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
	close(guest->channel.fd);
	close(guest->console);
	close(guest->monitor);
	*guest = (struct guest){};
	console_forget();
}
