// SPDX-License-Identifier: GPL-2.0
/* The server's life: its sockets, the first "up", the main loop and the end. */

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../../lib/environment.h"
#include "../../lib/local_socket.h"
#include "../attach/instance.h"
#include "../text/text.h"
#include "control.h"
#include "server.h"

struct event_base *server_events;

static struct instance instance;
static struct control *control;
static struct strings warnings;
static const char *bench;
static int control_listener, log_fd;
static pid_t up_process;
static bool stopping;

/* It goes with us, so nothing is left to clean up. */
static char *write_default_bench(void)
{
	int fd = memfd_create("default.ini", MFD_CLOEXEC);

	if (fd < 0 || !write_all(fd, VCANOPEN_DEFAULT_BENCH, strlen(VCANOPEN_DEFAULT_BENCH)))
		die("cannot write the default bench: %m");
	return text_of("/proc/%d/fd/%d", getpid(), fd);
}

/* Takes the server's name, and puts into the environment what leads a program to it. */
void server_prepare(const struct server_options *options)
{
	char *address, *cwd = get_current_dir_name();

	instance = instance_claim(options->name);
	address = text_of("%s/control", instance.address);
	control_listener = local_listen(address, SOCK_STREAM);
	if (control_listener < 0)
		die("cannot listen at %s: %m", address);

	bench = options->bench ?: write_default_bench();
	if (*bench != '/' && !cwd)
		die("cannot find the working directory: %m");
	setenv(ENV_BENCH, *bench == '/' ? bench : text_of("%s/%s", cwd, bench), true);
	setenv(ENV_INSTANCE, instance.name, true);
	setenv(ENV_SOCKET, address, true);
	/* A file that is opened anew would get two places of writing. */
	if (lseek(STDERR_FILENO, 0, SEEK_CUR) < 0)
		setenv(ENV_SCRIPT_OUTPUT, text_of("/proc/%d/fd/%d", getpid(), STDERR_FILENO),
		       false);
	if (options->seed)
		setenv(ENV_SEED, options->seed, true);
	log_fd = open_output(options->log_path);
}

/* @what has no need of EV_PERSIST. */
struct event *server_watch(int fd, short what, event_callback_fn callback, void *data)
{
	struct event *event = event_new(server_events, fd, what | EV_PERSIST, callback, data);

	if (!event || event_add(event, NULL))
		die("cannot wait for a descriptor: %m");
	return event;
}

void server_arm(struct event *timer, int64_t delay)
{
	int64_t rounded = delay + NSEC_PER_USEC - 1;
	const struct timeval time = {
		rounded / NSEC_PER_SEC, rounded % NSEC_PER_SEC / NSEC_PER_USEC,
	};

	evtimer_add(timer, &time);
}

void server_note_warning(const char *bus, const char *text)
{
	char *line = text_of("%s/%s", bus, text);

	if (!strings_have(&warnings, line))
		strings_add(&warnings, "%s", line);
	free(line);
}

static void before_request(const struct vcanopen_request *request)
{
	clock_catch_up();
}

static void end_up(int pidfd, short what, void *data)
{
	void (*booted)(void) = data;
	int status = 0;

	close(pidfd);
	if (waitpid(up_process, &status, 0) < 0 || status) {
		server_finish();
		if (shell_status(status) == EXIT_USAGE)
			exit(EXIT_USAGE);
		die("the bench did not come up");
	}
	attach_serve(&instance);
	booted();
}

/*
 * It is a client like any other, and the memory that reading files takes goes with it. When it has
 * read them all, it empties our outputs.
 */
static void start_up(void (*booted)(void))
{
	const struct args args = { .words = (char **)&bench, .count = 1 };
	int pidfd;

	fflush(NULL);
	up_process = fork();
	if (!up_process) {
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		exit(up_main(&args));
	}
	pidfd = up_process < 0 ? -1 : syscall(SYS_pidfd_open, up_process, 0);
	if (pidfd < 0 || event_base_once(server_events, pidfd, EV_READ, end_up, booted, NULL))
		die("cannot start \"up\": %m");
}

/* Each socket of a master takes several descriptors. */
static void raise_file_limit(void)
{
	struct rlimit limit;

	if (!getrlimit(RLIMIT_NOFILE, &limit)) {
		limit.rlim_cur = limit.rlim_max;
		setrlimit(RLIMIT_NOFILE, &limit);
	}
}

/* @booted is called from server_run(), once the bench's nodes have booted. */
void server_start(void (*booted)(void))
{
	struct event_config *config = must_have(event_config_new());

	event_config_set_flag(config, EVENT_BASE_FLAG_PRECISE_TIMER | EVENT_BASE_FLAG_NOLOCK |
			      EVENT_BASE_FLAG_NO_CACHE_TIME | EVENT_BASE_FLAG_IGNORE_ENV);
	server_events = event_base_new_with_config(config);
	event_config_free(config);
	if (!server_events)
		die("cannot start the server: %m");

	raise_file_limit();
	interfaces_init();
	clock_catch_up();
	start_up(booted);
	control = control_start(server_events, control_listener, before_request);
	if (log_fd >= 0)
		frame_log_start(log_fd);
}

/* After server_start(). */
void server_check_requests(control_check_fn check)
{
	control_set_check(control, check);
}

static void wake(int fd, short what, void *data)
{
}

/* Until server_stop(). */
void server_run(void)
{
	struct event *timer = must_have(evtimer_new(server_events, wake, NULL));
	int64_t delay;

	while (!stopping) {
		clock_catch_up();
		delay = ports_are_behind() ? 0 : clock_delay();
		if (delay == INT64_MAX)
			evtimer_del(timer);
		else
			server_arm(timer, delay);
		if (event_base_loop(server_events, EVLOOP_ONCE) < 0)
			die("cannot wait for the masters: %m");
	}
	event_free(timer);
}

void server_stop(void)
{
	stopping = true;
}

/* Removes the buses. Returns whether the log is whole. */
bool server_finish(void)
{
	control_stop(control);
	clock_catch_up();
	host_remove_buses();
	ports_deliver();
	return frame_log_finish();
}

/* After server_finish(), names each "follow" that never found its signal. Returns if any. */
bool server_show_warnings(void)
{
	size_t i;

	for (i = 0; i < warnings.count; i++)
		say("%s", warnings.items[i]);
	return warnings.count;
}
