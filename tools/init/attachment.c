// SPDX-License-Identifier: GPL-2.0
/*
 * The guest's end of "vcanopen attach".
 *
 * For each, a child of init does what init does for "run", with a connection as its channel.
 * So only that child waits for a slow "attach".
 */

#include <fcntl.h>
#include <glob.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../lib/forward.h"
#include "init.h"

#define CHANNEL_FD	(STDERR_FILENO + 1)
#define END_POLL_US	1000

pid_t attachment;

/* Not every kernel lists the children of a process, but waitpid() knows them. */
static bool kill_children(void)
{
	bool any = false;
	glob_t processes;
	size_t i;

	if (glob("/proc/[0-9]*", GLOB_NOSORT, NULL, &processes))
		die("cannot list the guest's processes");
	for (i = 0; i < processes.gl_pathc; i++) {
		pid_t pid = atoi(processes.gl_pathv[i] + strlen("/proc/"));
		pid_t ended = waitpid(pid, NULL, WNOHANG);

		any |= ended > 0 || (!ended && !is_runner(pid) && !kill(pid, SIGKILL));
	}
	globfree(&processes);
	return any;
}

/* The children of each become ours as it dies. A debugger can keep wait() from returning. */
void attachment_kill_descendants(void)
{
	pid_t pid;

	while ((pid = waitpid(-1, NULL, WNOHANG)) >= 0) {
		if (pid)
			continue;
		if (!kill_children())
			return;
		usleep(END_POLL_US);
	}
}

/* As when a terminal goes: the streams close, and what survives that lasts as long as the run. */
void attachment_hang_up(const struct command *command)
{
	command_signal(command, SIGHUP);
	command_signal(command, SIGCONT);
	_exit(EXIT_SUCCESS);
}

/* A copy of one of init's pipes would keep its end from the run's command. */
static void leave_init(int connection)
{
	sigset_t all;

	attachment = getpid();
	host = (struct channel){ .fd = CHANNEL_FD };
	dup3(connection, CHANNEL_FD, O_CLOEXEC);
	close_from(CHANNEL_FD + 1);
	forward_forget();
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	/* Only process 1 is spared SIGPIPE and the like. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, NULL);
}

/* That of "attach", but for what describes the run. */
static void take_environment(const struct job *job)
{
	static const char *const names[] = { ENV_BENCH, ENV_SEED, ENV_INSTANCE, ENV_CALLER };
	const char *values[ARRAY_SIZE(names)];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(names); i++)
		values[i] = getenv(names[i]);
	environment_set(job);
	for (i = 0; i < ARRAY_SIZE(names); i++) {
		if (values[i])
			setenv(names[i], values[i], true);
		else
			unsetenv(names[i]);
	}
}

static __noreturn void serve(const struct job *run)
{
	struct command command;
	struct job job = *run;

	job.argv = (struct strings){};
	job.env = (struct strings){};
	job.listeners.count = 0;
	job.script_output = -1;
	job.input_at_hand = false;
	job_await(&job);
	take_environment(&job);
	command_start(&command, &job);
	channel_send_number(&host, RECORD_EXIT, relay_until_exit(&command));
	_exit(EXIT_SUCCESS);
}

/* Closes @connection. */
void attachment_start(const struct job *run, int connection)
{
	struct channel refused = { .fd = connection };
	pid_t pid = fork();
	char *cause;

	if (!pid) {
		leave_init(connection);
		serve(run);
	}
	if (pid > 0) {
		/* On the virtual clock, only a real-time task gets a turn beside a busy command. */
		set_priority(pid, SCHED_FIFO | (run->virtual_clock ? 0 : SCHED_RESET_ON_FORK),
			     PRIORITY_INIT);
	} else {
		cause = text_of("cannot start a process in the guest: %m");
		channel_send(&refused, RECORD_FAILED, cause, strlen(cause));
		free(cause);
	}
	close(connection);
}
