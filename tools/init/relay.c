// SPDX-License-Identifier: GPL-2.0
/* Carries the command's streams and signals to and from the host. */

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "init.h"

/* The standard streams are at their own numbers. */
enum {
	WATCH_HOST = STDERR_FILENO + 1,
	WATCH_CHILDREN,
	WATCH_SCRIPTS,
	WATCH_LISTENERS,
	WATCH_CONNECTIONS = WATCH_LISTENERS + LISTENERS_MAX,
	WATCHES = WATCH_CONNECTIONS + CONNECTIONS_MAX
};

#define STILL_RUNNING	-1

static void ask_for_input(struct command *command)
{
	channel_send(&host, RECORD_WANTS_STDIN, NULL, 0);
	command->input_is_coming = true;
}

static void close_stream(struct command *command, int fd)
{
	close(command->streams[fd]);
	command->streams[fd] = -1;
}

static void feed_input(struct command *command)
{
	ssize_t done = write(command->streams[STDIN_FILENO],
			     command->input.data + command->input_taken,
			     command->input.length - command->input_taken);

	if (done < 0) {
		if (errno != EAGAIN)
			close_stream(command, STDIN_FILENO);
		return;
	}
	command->input_taken += done;
	if (command->input_taken == command->input.length)
		ask_for_input(command);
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

static void forward_script_output(const struct job *job)
{
	char data[RECORD_DATA_MAX];
	ssize_t got = read(job->script_output, data, sizeof(data));

	if (got > 0)
		channel_send(&host, RECORD_STDERR, data, got);
}

static void kill_all(void)
{
	if (attachment)
		attachment_kill_descendants();
	else
		kill(-1, SIGKILL);
}

static void obey(struct command *command, const struct record *record)
{
	switch (record->kind) {
	case RECORD_STDIN:
		command->input = *record;
		command->input_taken = 0;
		command->input_is_coming = false;
		if (!command->input.length)
			close_stream(command, STDIN_FILENO);
		break;
	case RECORD_SIGNAL:
		command_signal(command, record->number);
		break;
	case RECORD_STOP:
		command->stopped = true;
		kill_all();
		break;
	case RECORD_WINDOW:
		ioctl(command->terminal, TIOCSWINSZ, record->data);
		break;
	case RECORD_CLOSED:
		close_stream(command, record->number);
		break;
	case RECORD_CONNECT:
		forward_take_connect(record, CONNECTION_FORWARD, &command->job->forwarded);
		break;
	case RECORD_ATTACH:
		attachment_start(command->job, forward_take_attach(record));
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

/* An "attach" that takes no output can still send signals. */
static void hold_output_while_full(struct pollfd *watch)
{
	struct pollfd room = { .fd = host.fd, .events = POLLOUT };

	watch[WATCH_HOST].events = POLLIN;
	if (poll(&room, 1, 0))
		return;
	watch[WATCH_HOST].events |= POLLOUT;
	watch[STDOUT_FILENO].fd = -1;
	watch[STDERR_FILENO].fd = -1;
}

static void wait_for_work(struct pollfd *watch, const struct command *command)
{
	int fd;

	for (fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		watch[fd] = (struct pollfd){ .fd = command->streams[fd], .events = POLLIN };
	watch[STDIN_FILENO].events = POLLOUT;
	if (command->input_taken == command->input.length)
		watch[STDIN_FILENO].fd = -1;
	if (attachment)
		hold_output_while_full(watch);
	forward_watch_listeners(&watch[WATCH_LISTENERS], &command->job->listeners,
				CONNECTION_REACH);
	forward_watch(&watch[WATCH_CONNECTIONS]);
	if (poll(watch, WATCHES, -1) < 0 && errno != EINTR)
		die("cannot wait in the guest: %m");
}

/* Until it is there nothing else runs, so the command reads it in the same pieces every time. */
static void await_input(struct command *command)
{
	const struct record *record;

	while (command->input_is_coming && !host.ended && !command->stopped) {
		clock_await_record();
		record = channel_receive(&host);
		if (record)
			obey(command, record);
	}
}

static bool is_sending(void)
{
	return forward_is_sending(CONNECTION_FORWARD) || forward_is_sending(CONNECTION_REACH) ||
	       forward_is_sending(CONNECTION_ATTACH);
}

/*
 * Passes on what the command had written to its connections, also to those that still wait in a
 * backlog. A signal cuts that short.
 */
static void drain_connections(const struct job *job)
{
	struct pollfd watch[1 + LISTENERS_MAX + CONNECTIONS_MAX] = { { host.fd, POLLIN } };
	struct pollfd *listeners = watch + 1, *connections = listeners + LISTENERS_MAX;
	const struct record *record;

	if (job->reached.count || forward_is_sending(CONNECTION_ATTACH))
		channel_send(&host, RECORD_ENDING, NULL, 0);
	while (!host.ended) {
		forward_watch_listeners(listeners, &job->listeners, CONNECTION_REACH);
		if (!is_sending() && !poll(listeners, LISTENERS_MAX, 0))
			return;
		forward_watch(connections);
		poll(watch, ARRAY_SIZE(watch), -1);
		forward_serve(&host, connections);
		forward_accept(&host, listeners, CONNECTION_REACH);
		record = watch->revents ? channel_receive(&host) : NULL;
		if (record && (record->kind == RECORD_SIGNAL || record->kind == RECORD_STOP))
			return;
		if (record && record->kind == RECORD_CONNECT)
			forward_take_connect(record, CONNECTION_FORWARD, &job->forwarded);
		else if (record)
			forward_take(record);
	}
}

/* Stops what the command left running, so that the streams have an end. */
static void drain(struct command *command)
{
	kill_all();
	while (forward_output(command, STDOUT_FILENO) || forward_output(command, STDERR_FILENO))
		;
	forward_script_output(command->job);
	if (command->job->log && !attachment)
		modules_stop_log();
	while (!attachment && wait(NULL) > 0)
		;
	if (!command->stopped)
		drain_connections(command->job);
}

/* Returns the command's exit status. */
int relay_until_exit(struct command *command)
{
	struct pollfd watch[WATCHES] = {
		[WATCH_HOST] = { .fd = host.fd, .events = POLLIN },
		[WATCH_CHILDREN] = { .fd = watch_children(), .events = POLLIN },
		[WATCH_SCRIPTS] = { .fd = command->job->script_output, .events = POLLIN },
	};
	int fd, status = reap(command, watch[WATCH_CHILDREN].fd);
	const struct record *record;

	channel_send(&host, RECORD_STARTED, NULL, 0);
	ask_for_input(command);
	while (status == STILL_RUNNING && !host.ended) {
		if (command->job->input_at_hand && command->job->virtual_clock)
			await_input(command);
		wait_for_work(watch, command);
		forward_serve(&host, &watch[WATCH_CONNECTIONS]);
		forward_accept(&host, &watch[WATCH_LISTENERS], CONNECTION_REACH);
		if (watch[STDIN_FILENO].revents)
			feed_input(command);
		for (fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++)
			if (watch[fd].revents)
				forward_output(command, fd);
		if (watch[WATCH_SCRIPTS].revents)
			forward_script_output(command->job);
		record = watch[WATCH_HOST].revents & ~POLLOUT ? channel_receive(&host) : NULL;
		if (record)
			obey(command, record);
		if (watch[WATCH_CHILDREN].revents)
			status = reap(command, watch[WATCH_CHILDREN].fd);
	}
	if (attachment && status == STILL_RUNNING)
		attachment_hang_up(command);
	drain(command);
	return status;
}
