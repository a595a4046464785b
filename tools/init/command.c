// SPDX-License-Identifier: GPL-2.0
/* Starts the user's command, with pipes or a terminal as it has on the host. */

#include <errno.h>
#include <fcntl.h>
#include <pty.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "init.h"

#define EXIT_NOT_EXECUTABLE	126
#define EXIT_NOT_FOUND		127

/* Returns the command's side. */
static int open_terminal(struct command *command, const struct job *job)
{
	struct termios modes;
	int inner;

	if (openpty(&command->terminal, &inner, NULL, NULL, &job->window))
		die("cannot open a terminal in the guest: %m");
	fcntl(command->terminal, F_SETFD, FD_CLOEXEC);
	fcntl(inner, F_SETFD, FD_CLOEXEC);

	/* The host's terminal is raw only if it is the input too. */
	if (!(job->terminals & 1 << STDIN_FILENO) && !tcgetattr(inner, &modes)) {
		modes.c_oflag &= ~OPOST;
		tcsetattr(inner, TCSANOW, &modes);
	}
	return inner;
}

/* The guest's root needs "ip" and "insmod" whatever the caller's PATH is. */
static void extend_path(void)
{
	const char *path = getenv("PATH") ?: "/usr/bin:/bin";

	setenv("PATH", text_of(RUN_DIR "/bin:%s:/usr/sbin:/sbin", path), 1);
}

static __noreturn void become_command(const struct job *job, const int streams[3], int terminal)
{
	sigset_t none;
	int fd, cause;

	setsid();
	if (terminal >= 0)
		ioctl(terminal, TIOCSCTTY, 0);
	for (fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		dup2(streams[fd], fd);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	umask(job->umask);
	environ = job->env.items;
	extend_path();
	if (chdir(job->cwd))
		die("cannot enter %s in the guest: %m", job->cwd);

	execvp(job->argv.items[0], job->argv.items);
	cause = errno;
	fprintf(stderr, "vcanopen: cannot run %s: %s\n", job->argv.items[0], strerror(cause));
	_exit(cause == ENOENT ? EXIT_NOT_FOUND : EXIT_NOT_EXECUTABLE);
}

void command_start(struct command *command, const struct job *job)
{
	int fd, inner[3], terminal = -1;

	command->terminal = -1;
	if (job->terminals)
		terminal = open_terminal(command, job);

	for (fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
		bool is_input = fd == STDIN_FILENO;
		int ends[2];

		if (job->terminals & 1 << fd) {
			inner[fd] = fcntl(terminal, F_DUPFD_CLOEXEC, 0);
			command->streams[fd] = fcntl(command->terminal, F_DUPFD_CLOEXEC, 0);
		} else if (!pipe2(ends, O_CLOEXEC)) {
			inner[fd] = ends[!is_input];
			command->streams[fd] = ends[is_input];
		} else {
			die("cannot make a pipe in the guest: %m");
		}
		fcntl(command->streams[fd], F_SETFL, O_NONBLOCK);
	}

	command->pid = fork();
	if (command->pid < 0)
		die("cannot start a process in the guest: %m");
	if (!command->pid)
		become_command(job, inner, terminal);
	for (fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		close(inner[fd]);
}
