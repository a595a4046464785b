// SPDX-License-Identifier: GPL-2.0
/* "vcanopen run --engine native". */

#include <unistd.h>

#include "../run/run.h"
#include "native.h"

static struct child child;
static bool has_started, timed_out;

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
	has_started = true;
}

/* Until the command starts, the outputs may still be those of an older run. */
static int review(const struct run *run, int status)
{
	if (has_started)
		return run_review(run, status);
	scratch_remove();
	return status;
}

int native_run(const struct run *run)
{
	const struct server_options options = { run->bench, run->seed, run->log_path, run->name };
	bool has_events, has_log, has_missed;

	server_prepare(&options);
	child_prepare(&child, run->command);
	supervisor_add_root(getpid());
	server_start(start);
	server_watch(child.signals, EV_READ, take_signal, NULL);
	if (run->timeout)
		server_arm(must_have(evtimer_new(server_events, time_out, NULL)),
			   run->timeout * NSEC_PER_SEC);
	server_run();

	child_end_all(&child);
	clock_catch_up();
	has_events = !has_started || run_save_own_events();
	has_log = server_finish();
	has_missed = server_show_warnings();
	if (timed_out) {
		say("timed out");
		return review(run, EXIT_TIMED_OUT);
	}
	if (has_missed && !child.status)
		say("the command succeeded, but a signal that was to follow another never moved");
	if (!has_events || !has_log || (has_missed && !child.status))
		return review(run, EXIT_RUN_FAILED);
	child.status = review(run, child.status);
	return child_exit_status(&child);
}
