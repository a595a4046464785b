// SPDX-License-Identifier: GPL-2.0
/* "script": sets a script up, and then carries its lines until it or its node ends. */

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "script.h"

#define SETUP_SECONDS	60
#define BOOT_SECONDS	1
/* Until "up" has returned, since it waits for us. */
#define START_POLL_MS	500
/* The largest value in hex, and its call. */
#define LINE_MAX_BYTES	(2 * VCANOPEN_VALUES_MAX + 4096)
#define READ_SIZE	(1 << 16)

static __noreturn void finish(struct runner *runner)
{
	/* First, since an open device holds off rmmod. */
	client_close(runner->target.handle);
	program_end(&runner->program);
	exit(EXIT_DONE);
}

/* For the result of a request, which it returns. It ends the runner if the node has gone. */
const char *runner_check(struct runner *runner, const char *cause)
{
	if (cause && (errno == ESTALE || errno == ENODEV || errno == ECONNRESET || errno == EPERM))
		finish(runner);
	return cause;
}

static __noreturn void fail(struct runner *runner, const char *cause)
{
	if (runner->target.bus)
		client_do(&runner->target, VCANOPEN_FAIL, true, NULL, cause,
			  strnlen(cause, VCANOPEN_CAUSE_SIZE - 1));
	program_relay_errors(&runner->program);
	program_end(&runner->program);
	die("%s: %s", runner->program.path ?: runner->target.node, cause);
}

static void look_for_message(struct runner *runner)
{
	const struct vcanopen_request request = { .operation = VCANOPEN_GET_MESSAGE };
	struct vcanopen_message *message;
	const char *cause;
	char *answer;
	size_t size;

	runner->should_look = false;
	cause = runner_check(runner, client_fetch(&runner->target, request, &answer, &size));
	if (cause)
		fail(runner, cause);

	message = (struct vcanopen_message *)answer;
	if (message->kind == VCANOPEN_MESSAGE_OVERDUE && !runner->is_overdue) {
		runner->is_overdue = true;
		program_interrupt(&runner->program);
	} else if (message->kind < VCANOPEN_MESSAGE_NONE) {
		protocol_send_message(runner, message, size - sizeof(*message));
	}
	free(answer);
}

/* Waits for anything, and returns whether that was the script's stream @fd. */
static bool await(struct runner *runner, int fd, short events)
{
	bool is_staged = !runner->target.bus;
	enum { SCRIPT, ERRORS, SIMULATOR, WATCHES };
	struct pollfd watch[WATCHES] = {
		[SCRIPT] = { fd, events },
		[ERRORS] = { runner->program.errors, POLLIN },
		[SIMULATOR] = { is_staged ? RUNNER_PARENT_FD :
				runner->is_set_up ? runner->target.handle : -1, POLLIN },
	};

	if (!runner->is_set_up && seconds_now() > runner->setup_deadline)
		fail(runner, text_of("its setup has not ended in %u s", SETUP_SECONDS));
	if (poll(watch, WATCHES, runner->has_started ? -1 : START_POLL_MS) < 0 && errno != EINTR)
		die("cannot wait for the script: %m");
	if (watch[ERRORS].revents)
		program_relay_errors(&runner->program);
	if (watch[SIMULATOR].revents && is_staged)
		finish(runner);
	runner->should_look |= watch[SIMULATOR].revents;
	return watch[SCRIPT].revents;
}

/* Frees @line. A script that reads nothing must not keep the runner from seeing its node go. */
void runner_send(struct runner *runner, char *line)
{
	size_t length = strlen(line), sent = 0;
	ssize_t done;

	while (sent < length) {
		done = write(runner->program.input, line + sent, length - sent);
		if (done < 0 && errno != EAGAIN && errno != EINTR)
			break;
		sent += done > 0 ? done : 0;
		if (sent < length && !await(runner, runner->program.input, POLLOUT) &&
		    runner->should_look && runner->awaits_done)
			look_for_message(runner);
	}
	free(line);
}

static void take_output(struct runner *runner)
{
	static size_t used, room;
	static char *text;
	char *line, *end, *cause;
	ssize_t got;

	if (used > LINE_MAX_BYTES)
		fail(runner, "the script has sent a line that is too long");
	if (room - used < READ_SIZE) {
		room = 2 * used + READ_SIZE;
		text = must_realloc(text, room);
	}
	got = read(runner->program.output, text + used, READ_SIZE);
	if (got <= 0 && !runner->program.path)
		finish(runner);
	if (got <= 0)
		fail(runner, program_end(&runner->program));

	end = text + used;
	used += got;
	for (line = text; (end = memchr(end, '\n', text + used - end)); line = ++end) {
		*end = '\0';
		cause = protocol_take_line(runner, line);
		if (cause)
			fail(runner, cause);
	}
	used -= line - text;
	if (line > text)
		memmove(text, line, used);
}

static void listen_once(struct runner *runner)
{
	if (await(runner, runner->program.output, POLLIN))
		take_output(runner);
}

static const char *request_for_script(struct runner *runner, enum vcanopen_operation operation)
{
	struct vcanopen_request request = { .operation = operation, .since = runner->key };

	return client_send(&runner->target, &request, false);
}

static void set_up(struct runner *runner, const char *bus)
{
	const char *cause;

	runner->key = getpid();
	runner->setup_deadline = seconds_now() + SETUP_SECONDS;
	cause = request_for_script(runner, VCANOPEN_NEW_SCRIPT);
	if (cause)
		fail(runner, cause);
	protocol_send_setup(runner, bus);
	while (!runner->is_set_up)
		listen_once(runner);
}

static bool await_turn(void)
{
	char byte;

	return TEMP_FAILURE_RETRY(read(RUNNER_PARENT_FD, &byte, 1)) > 0;
}

static void end_turn(void)
{
	send(RUNNER_PARENT_FD, "", 1, MSG_NOSIGNAL);
}

/* Sends the script its next message, if it is free and there is one. */
static void catch_up(struct runner *runner)
{
	while (client_has_passed_news() || runner->should_look)
		look_for_message(runner);
}

/* So that what the script does at power-on is done when "up" returns. */
static void see_boot_through(struct runner *runner)
{
	double deadline = seconds_now() + BOOT_SECONDS;

	runner->should_look = true;
	for (catch_up(runner); runner->awaits_done && !runner->is_overdue; catch_up(runner)) {
		if (seconds_now() > deadline)
			break;
		listen_once(runner);
	}
}

/* See bench/scripts.c. */
static void start_staged(struct runner *runner, const struct args *args, uint32_t user)
{
	close_from(RUNNER_FDS);
	unsetenv(ENV_SCRIPT_USER);
	prctl(PR_SET_NAME, RUNNER_NAME);
	runner->target = (struct target){ .handle = RUNNER_STAGE_FD, .node = args->words[0] };
	program_start(&runner->program, args->words[1], user);
	if (!await_turn())
		finish(runner);
	set_up(runner, args->bus);
	program_relay_errors(&runner->program);
	close(RUNNER_STAGE_FD);
	runner->target.handle = client_open();
	runner->target.bus = args->bus;
	end_turn();

	/* If "up" has been killed, the node may be on its bus all the same. */
	await_turn();
	if (request_for_script(runner, VCANOPEN_CLAIM_SCRIPT))
		finish(runner);
	leave_pipe();
	become_user(user);
	see_boot_through(runner);
	end_turn();
	close(RUNNER_PARENT_FD);
}

static void start_live(struct runner *runner, const struct args *args)
{
	const char *path = args->count > 1 ? args->words[1] : NULL;
	uint32_t owner, user;

	runner->target = pick_node(args->bus, args->words[0]);
	runner->program = (struct program){
		.input = STDOUT_FILENO, .output = STDIN_FILENO, .errors = -1,
	};
	owner = client_get_bus(&runner->target).owner;
	if (client_user() && client_user() != owner)
		die("%s is not yours; root can give it to you with \"up --owner\"",
		    runner->target.bus);
	if (path) {
		user = script_user_for(owner);
		must(script_check_file(path) ?: user ? NULL : script_check_trust(path));
		program_start(&runner->program, path, user);
		become_user(user);
	}
	set_up(runner, runner->target.bus);
}

int script_main(const struct args *args)
{
	static struct runner runner;
	const char *user = getenv(ENV_SCRIPT_USER);

	signal(SIGPIPE, SIG_IGN);
	signal(SIGCHLD, SIG_DFL);
	if (user && args->bus && args->count > 1)
		start_staged(&runner, args, strtoul(user, NULL, 10));
	else
		start_live(&runner, args);

	runner.has_started = true;
	for (runner.should_look = true;; listen_once(&runner))
		catch_up(&runner);
}
