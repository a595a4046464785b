// SPDX-License-Identifier: GPL-2.0
/* Starts the user's command, with pipes or a terminal as it has on the host. */

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <pty.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "init.h"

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

/* Ours, and so that of all that we start. */
void environment_set(const struct job *job)
{
	const char *path;

	environ = job->env.items;
	/* The guest's root needs "ip" and "insmod" whatever the caller's PATH is. */
	path = getenv("PATH") ?: "/usr/bin:/bin";
	setenv("PATH", text_of(RUN_DIR "/bin:%s:/usr/sbin:/sbin", path), true);
	path = getenv("PYTHONPATH") ?: "";
	setenv("PYTHONPATH", text_of("%s%s%s", path, *path ? ":" : "", job->python), true);
	setenv(ENV_BENCH, !job->bench ? DEFAULT_BENCH : *job->bench == '/' ? job->bench :
			  text_of("%s/%s", job->cwd, job->bench), true);
	setenv(ENV_SCRIPT_OUTPUT, SCRIPT_OUTPUT, true);
	if (job->seed)
		setenv(ENV_SEED, job->seed, true);
	/* Or else the order of its sets differs from run to run. */
	if (job->virtual_clock)
		setenv("PYTHONHASHSEED", "1", false);
}

static void become_caller(const struct job *job)
{
	uid_t user = strtoul(job->user, NULL, 10);
	gid_t groups[job->groups.count];
	size_t i;

	for (i = 0; i < job->groups.count; i++)
		groups[i] = strtoul(job->groups.items[i], NULL, 10);
	/* So that it can open /dev/stdout and the like. */
	for (i = STDIN_FILENO; i <= STDERR_FILENO; i++)
		if (fchown(i, user, groups[0]))
			die("cannot hand the command its streams: %m");
	if (setgroups(job->groups.count, groups) || setgid(groups[0]) || setuid(user))
		die("cannot become user %u in the guest: %m", user);
}

static __noreturn void become_command(const struct job *job, const int streams[3], int terminal)
{
	sigset_t none;
	int fd;

	setsid();
	if (terminal >= 0)
		ioctl(terminal, TIOCSCTTY, 0);
	for (fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		dup2(streams[fd], fd);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	umask(job->umask);
	/* Real-time tasks take turns in a fixed order, and their timers have no slack. */
	if (job->virtual_clock)
		set_priority(0, SCHED_RR, PRIORITY_COMMAND);
	if (job->user)
		become_caller(job);
	if (chdir(job->cwd))
		die("cannot enter %s in the guest: %m%s", job->cwd, errno != EACCES ? "" :
		    "; if a folder on the way is another user's, name it with --rw");
	exec_command(job->argv.items);
}

void command_start(struct command *command, const struct job *job)
{
	int fd, inner[3], terminal = -1;

	*command = (struct command){ .job = job, .terminal = -1 };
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

void command_signal(const struct command *command, int signal)
{
	/* The group does not exist until the command has run its first steps. */
	if (kill(-command->pid, signal))
		kill(command->pid, signal);
}
