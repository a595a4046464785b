// SPDX-License-Identifier: GPL-2.0
/* Carries the command's streams and signals, and the frame log, to and from the host. */

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../lib/forward.h"
#include "init.h"

/* The standard streams are at their own numbers. */
enum {
	WATCH_HOST = STDERR_FILENO + 1,
	WATCH_CHILDREN,
	WATCH_LOG,
	WATCH_CONNECTIONS,
	WATCHES = WATCH_CONNECTIONS + CONNECTIONS_MAX
};

#define STILL_RUNNING	-1

/* Input that the command has not taken yet. */
static struct record input;
static size_t input_taken;
static bool input_is_coming;

static void ask_for_input(void)
{
	channel_send(&host, RECORD_WANTS_STDIN, NULL, 0);
	input_is_coming = true;
}

static void close_stream(struct command *command, int fd)
{
	close(command->streams[fd]);
	command->streams[fd] = -1;
}

static void feed_input(struct command *command)
{
	ssize_t done = write(command->streams[STDIN_FILENO], input.data + input_taken,
			     input.length - input_taken);

	if (done < 0) {
		if (errno != EAGAIN)
			close_stream(command, STDIN_FILENO);
		return;
	}
	input_taken += done;
	if (input_taken == input.length)
		ask_for_input();
}

/* Returns whether there was anything. */
static bool forward_output(struct command *command, int fd)
{
	char data[RECORD_DATA_MAX];
	ssize_t got = read(command->streams[fd], data, sizeof(data));

	if (got > 0)
		channel_send(&host, fd == STDOUT_FILENO ? RECORD_STDOUT : RECORD_STDERR, data, got);
	else if (!got || errno != EAGAIN)
		close_stream(command, fd);
	return got > 0;
}

static void obey(struct command *command, const struct record *record)
{
	switch (record->kind) {
	case RECORD_STDIN:
		input = *record;
		input_taken = 0;
		input_is_coming = false;
		if (!input.length)
			close_stream(command, STDIN_FILENO);
		break;
	case RECORD_SIGNAL:
		/* The group does not exist until the command has run its first steps. */
		if (kill(-command->pid, record->number))
			kill(command->pid, record->number);
		break;
	case RECORD_STOP:
		command->stopped = true;
		kill(-1, SIGKILL);
		break;
	case RECORD_WINDOW:
		ioctl(command->terminal, TIOCSWINSZ, record->data);
		break;
	case RECORD_CLOSED:
		close_stream(command, record->number);
		break;
	default:
		forward_take(record);
	}
}

static int watch_children(void)
{
	sigset_t signals;
	int fd;

	sigemptyset(&signals);
	sigaddset(&signals, SIGCHLD);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	fd = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
	if (fd < 0)
		die("cannot watch the command: %m");
	return fd;
}

/* Orphans are ours to reap too. */
static int reap(const struct command *command, int children)
{
	struct signalfd_siginfo info;
	int status;
	pid_t pid;

	while (read(children, &info, sizeof(info)) > 0)
		;
	while ((pid = waitpid(-1, &status, WNOHANG)) > 0)
		if (pid == command->pid)
			return shell_status(status);
	return STILL_RUNNING;
}

static void wait_for_work(struct pollfd *watch, const struct command *command)
{
	int fd;

	for (fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		watch[fd] = (struct pollfd){ .fd = command->streams[fd], .events = POLLIN };
	watch[STDIN_FILENO].events = POLLOUT;
	if (input_taken == input.length)
		watch[STDIN_FILENO].fd = -1;
	forward_watch(&watch[WATCH_CONNECTIONS]);
	if (poll(watch, WATCHES, -1) < 0 && errno != EINTR)
		die("cannot wait in the guest: %m");
}

/* Until it is there nothing else runs, so the command reads it in the same pieces every time. */
static void await_input(struct command *command)
{
	const struct record *record;

	while (input_is_coming && !host.ended && !command->stopped) {
		clock_await_record();
		record = channel_receive(&host);
		if (record)
			obey(command, record);
	}
}

/* Passes on what the command had written to its connections. A signal cuts that short. */
static void drain_connections(void)
{
	struct pollfd watch[CONNECTIONS_MAX + 1] = { { .fd = host.fd, .events = POLLIN } };
	const struct record *record;

	while (forward_is_sending() && !host.ended) {
		forward_watch(watch + 1);
		poll(watch, ARRAY_SIZE(watch), -1);
		forward_serve(&host, watch + 1);
		record = watch->revents ? channel_receive(&host) : NULL;
		if (record && (record->kind == RECORD_SIGNAL || record->kind == RECORD_STOP))
			return;
		if (record)
			forward_take(record);
	}
}

/* Stops what the command left running, so that the streams have an end. */
static void drain(struct command *command, int log)
{
	unsigned int dropped;

	kill(-1, SIGKILL);
	while (forward_output(command, STDOUT_FILENO) || forward_output(command, STDERR_FILENO))
		;
	dropped = log >= 0 ? frame_log_finish(log) : 0;
	while (wait(NULL) > 0)
		;
	if (!command->stopped)
		drain_connections();
	if (dropped)
		die("the log lacks %u frames, which came faster than --log could take them",
		    dropped);
}

/* Returns the command's exit status. */
int relay_until_exit(struct command *command, int log, bool input_at_hand)
{
	struct pollfd watch[WATCHES] = {
		[WATCH_HOST] = { .fd = host.fd, .events = POLLIN },
		[WATCH_CHILDREN] = { .fd = watch_children(), .events = POLLIN },
		[WATCH_LOG] = { .fd = log, .events = POLLIN },
	};
	int fd, status = reap(command, watch[WATCH_CHILDREN].fd);
	const struct record *record;

	channel_send(&host, RECORD_STARTED, NULL, 0);
	ask_for_input();
	while (status == STILL_RUNNING && !host.ended) {
		if (input_at_hand)
			await_input(command);
		wait_for_work(watch, command);
		forward_serve(&host, &watch[WATCH_CONNECTIONS]);
		if (watch[STDIN_FILENO].revents)
			feed_input(command);
		for (fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++)
			if (watch[fd].revents)
				forward_output(command, fd);
		if (watch[WATCH_LOG].revents)
			frame_log_forward(log);
		record = watch[WATCH_HOST].revents ? channel_receive(&host) : NULL;
		if (record)
			obey(command, record);
		if (watch[WATCH_CHILDREN].revents)
			status = reap(command, watch[WATCH_CHILDREN].fd);
	}
	drain(command, log);
	return status;
}
