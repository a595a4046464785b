// SPDX-License-Identifier: GPL-2.0
/* Starts the command under the filter, passes signals on, and ends what it leaves running. */

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../../lib/local_socket.h"
#include "../run/run.h"
#include "native.h"

#define END_POLL_US	1000

static __noreturn void refuse(const char *cause)
{
	die("the native engine cannot work here: %s; use the guest (--engine qemu) or %s", cause,
	    "\"vcanopen serve\"");
}

static const char *explain(int error)
{
	if (error == EBUSY)
		return "a seccomp listener is there already, as in another native run or in WSL2";
	if (error == EINVAL)
		return "it needs the seccomp of Linux 5.19";
	return text_of("seccomp is refused (%s)", strerror(error));
}

/* The folder has nothing but this program, so that it hides no other of the user's. */
void extend_paths(void)
{
	const char *parts = parts_folder(), *path = getenv("PATH") ?: "/usr/bin:/bin";

	setenv("PATH", text_of("%s/bin:%s:/usr/sbin:/sbin", parts, path), true);
	path = getenv("PYTHONPATH") ?: "";
	setenv("PYTHONPATH", text_of("%s%s%s/python", path, *path ? ":" : "", parts), true);
}

static __noreturn void become_command(int gate, char **command)
{
	int listener, error;

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	extend_paths();
	listener = filter_install();
	error = listener < 0 ? -listener : 0;
	if (!local_send(gate, &error, sizeof(error), listener) || error)
		_exit(EXIT_RUN_FAILED);
	close(listener);
	if (TEMP_FAILURE_RETRY(recv(gate, &error, sizeof(error), 0)) <= 0)
		_exit(EXIT_RUN_FAILED);
	exec_command(command);
}

/* Each of these would otherwise show as a puzzling errno in the master. */
static void check_machine(const struct child *child)
{
	const struct call probe = { .notice.pid = child->pid, .memory = -1 };
	struct rlimit files;
	pid_t copy;

	if (access("/proc/thread-self/children", R_OK))
		refuse("/proc does not list the children of a process");
	if (call_read(&probe, &copy, (uintptr_t)&child->pid, sizeof(copy)))
		refuse(text_of("a process may not read its child's memory (%m)"));
	if (!getrlimit(RLIMIT_NOFILE, &files) && files.rlim_cur <= RESERVED_FD_FIRST)
		refuse(text_of("\"ulimit -n\" must be above %u", RESERVED_FD_FIRST));
}

static void note_terminal(struct child *child)
{
	child->terminal = open("/dev/tty", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (child->terminal >= 0 && (tcgetpgrp(child->terminal) != getpgrp() ||
				     tcgetattr(child->terminal, &child->settings))) {
		close(child->terminal);
		child->terminal = -1;
	}
}

/* A shell that is killed leaves the terminal to a group that no longer exists. */
static void take_terminal_back(const struct child *child)
{
	pid_t group = child->terminal < 0 ? -1 : tcgetpgrp(child->terminal);

	errno = 0;
	if (group <= 0 || getpriority(PRIO_PGRP, group) != -1 || errno != ESRCH)
		return;
	signal(SIGTTOU, SIG_IGN);
	tcsetpgrp(child->terminal, getpgrp());
	tcsetattr(child->terminal, TCSANOW, &child->settings);
}

/* It gets the environment as it is now, and runs its command only after child_start(). */
void child_prepare(struct child *child, char **command)
{
	int ends[2], error;
	sigset_t signals;

	*child = (struct child){};
	note_terminal(child);
	processes_add_children(&child->strangers, getpid());
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	fflush(NULL);
	child->pid = socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) ? -1 : fork();
	if (child->pid < 0)
		die("cannot start a process: %m");
	close(ends[!child->pid]);
	if (!child->pid)
		become_command(ends[0], command);

	child->gate = ends[1];
	signal(SIGCHLD, SIG_DFL);
	if (local_receive(child->gate, &error, sizeof(error), &child->listener) <= 0)
		refuse("a process that calls seccomp() is killed");
	if (error)
		refuse(explain(error));
	check_machine(child);

	signals_to_relay(&signals);
	sigaddset(&signals, SIGCHLD);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	child->signals = signalfd(-1, &signals, SFD_CLOEXEC);
	if (child->signals < 0)
		die("cannot watch the command: %m");
}

void child_start(struct child *child)
{
	local_send(child->gate, &child->pid, sizeof(child->pid), -1);
	close(child->gate);
	child->gate = -1;
	/* It may have been killed while it waited. */
	raise(SIGCHLD);
}

/* Orphans are ours to reap too. */
static bool reap(struct child *child)
{
	int status;
	pid_t pid;

	while ((pid = waitpid(-1, &status, WNOHANG)) > 0) {
		if (pid == child->pid) {
			child->status = shell_status(status);
			child->signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
			return true;
		}
	}
	return false;
}

/* Returns whether the command has ended. */
bool child_take_signal(struct child *child)
{
	struct signalfd_siginfo info;

	if (read(child->signals, &info, sizeof(info)) < 0)
		return false;
	if (info.ssi_signo == SIGCHLD)
		return child->gate < 0 && reap(child);
	child->is_interrupted |= info.ssi_signo == SIGINT;
	if (child->gate >= 0 && info.ssi_signo != SIGWINCH) {
		child->status = shell_status(info.ssi_signo);
		child->signal = info.ssi_signo;
		return true;
	}
	/* What is typed at the terminal reaches the command by itself. */
	if (info.ssi_code != SI_KERNEL || info.ssi_signo == SIGHUP)
		kill(child->pid, info.ssi_signo);
	return false;
}

static bool is_stranger(const struct child *child, pid_t pid)
{
	size_t i;

	for (i = 0; i < child->strangers.count; i++)
		if (child->strangers.ids[i] == pid)
			return true;
	return child->spares_runners && is_runner(pid);
}

/*
 * With no supervisor their sockets would fail. The children of each become ours as it dies,
 * and the ID of a child cannot pass to another process.
 */
void child_end_all(struct child *child)
{
	struct processes children;
	bool any;
	size_t i;

	do {
		children = (struct processes){};
		processes_add_children(&children, getpid());
		for (i = 0, any = false; i < children.count; i++) {
			if (is_stranger(child, children.ids[i]) || kill(children.ids[i], SIGKILL))
				continue;
			any = true;
			/* A debugger holds on to its dead until it is killed too. */
			if (!waitpid(children.ids[i], NULL, WNOHANG))
				usleep(END_POLL_US);
		}
		free(children.ids);
	} while (any);
	take_terminal_back(child);
}

/* A shell ends its script at Ctrl-C only if the command has died of that, and so must we. */
int child_exit_status(const struct child *child)
{
	sigset_t interrupt;

	if (child->is_interrupted && child->signal == SIGINT) {
		sigemptyset(&interrupt);
		sigaddset(&interrupt, SIGINT);
		raise(SIGINT);
		sigprocmask(SIG_UNBLOCK, &interrupt, NULL);
	}
	return child->status;
}
