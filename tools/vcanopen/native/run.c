// SPDX-License-Identifier: GPL-2.0
/* "vcanopen run --engine native". */

#include <unistd.h>

#include "native.h"

static struct child child;
static bool timed_out;

static void take_call(int listener, short what, void *data)
{
	struct call call = { .listener = listener, .memory = -1 };

	if (call_receive(listener, &call.notice))
		supervisor_serve(&call);
}

static void take_signal(int fd, short what, void *data)
{
	if (child_take_signal(&child))
		server_stop();
}

static void time_out(int fd, short what, void *data)
{
	timed_out = true;
	server_stop();
}

static void start(void)
{
	server_watch(child.listener, EV_READ, take_call, NULL);
	child_start(&child);
}

/* @timeout is in seconds, or 0 for none. */
int native_run(const struct server_options *options, double timeout, char **command)
{
	bool has_log, has_missed;

	server_prepare(options);
	child_prepare(&child, command);
	supervisor_add_root(getpid());
	server_start(start);
	server_watch(child.signals, EV_READ, take_signal, NULL);
	if (timeout)
		server_arm(must_have(evtimer_new(server_events, time_out, NULL)),
			   timeout * NSEC_PER_SEC);
	server_run();

	child_end_all(&child);
	has_log = server_finish();
	has_missed = server_show_warnings();
	if (timed_out) {
		say("timed out");
		return EXIT_TIMED_OUT;
	}
	if (has_missed && !child.status)
		die("the command succeeded, but a signal that was to follow another never moved");
	return has_log ? child_exit_status(&child) : EXIT_RUN_FAILED;
}
