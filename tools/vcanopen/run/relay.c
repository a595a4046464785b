// SPDX-License-Identifier: GPL-2.0
/* Serves a guest until it ends, and decides the exit status. */

#include <poll.h>
#include <stdlib.h>

#include "run.h"

/* How often to look after what no descriptor announces. */
#define TICK_MS		20

enum {
	WATCH_CONSOLE = STREAMS_WATCHES,
	WATCH_INSTANCE,
	WATCH_PORTS,
	WATCH_CONNECTIONS = WATCH_PORTS + LISTENERS_MAX,
	WATCHES = WATCH_CONNECTIONS + CONNECTIONS_MAX
};

struct relay {
	const struct run *run;
	struct guest *guest;
	struct streams streams;
	struct pollfd watch[WATCHES];
	bool is_ending;
	double last_record;
};

static void take_signal(struct relay *relay)
{
	int signal = streams_take_signal(&relay->streams);

	if (signal) {
		guest_stop(relay->guest);
		exit(shell_status(signal));
	}
}

static void take_record(struct relay *relay, const struct record *record)
{
	switch (record->kind) {
	case RECORD_READY:
		job_send(relay->run, &relay->guest->channel);
		break;
	case RECORD_CONNECT:
		forward_take_connect(record, CONNECTION_REACH, &relay->run->reached);
		break;
	case RECORD_ENDING:
		relay->is_ending = true;
		break;
	default:
		streams_take_record(&relay->streams, record);
		relay->guest->started = relay->streams.started;
		forward_take(record);
	}
	relay->last_record = seconds_now();
	if (relay->is_ending)
		forward_flush(&relay->guest->channel, CONNECTION_ATTACH);
}

static void write_log(struct relay *relay)
{
	if (relay->run->log >= 0 && !guest_log_write(relay->run))
		relay->streams.failure = text_of("cannot write the log: %m");
}

/* Returns how long poll() may wait. */
static int tick(struct relay *relay)
{
	bool retries = forward_retry();

	if (!relay->guest->started)
		return GUEST_PATIENCE_MS;
	write_log(relay);
	if (relay->is_ending && seconds_now() - relay->last_record > STOP_PATIENCE_S &&
	    forward_flush(&relay->guest->channel, CONNECTION_REACH))
		say("a service of --reach has taken nothing for %u s, and misses the rest",
		    STOP_PATIENCE_S);
	return retries || relay->is_ending || relay->run->log >= 0 ? TICK_MS : -1;
}

/* Until the command runs, connections wait in the backlog. */
static void watch_connections(struct relay *relay)
{
	static const struct listeners none;

	forward_watch_listeners(&relay->watch[WATCH_PORTS],
				relay->guest->started ? &relay->run->listeners : &none,
				CONNECTION_FORWARD);
	relay->watch[WATCH_INSTANCE].fd =
		relay->guest->started ? relay->run->instance.listener : -1;
	forward_watch(&relay->watch[WATCH_CONNECTIONS]);
}

static void serve_connections(struct relay *relay)
{
	const struct channel *channel = &relay->guest->channel;

	forward_serve(channel, &relay->watch[WATCH_CONNECTIONS]);
	forward_accept(channel, &relay->watch[WATCH_PORTS], CONNECTION_FORWARD);
	if (relay->watch[WATCH_INSTANCE].revents)
		attach_admit_to_guest(&relay->run->instance, channel);
}

static void relay_until_qemu_ends(struct relay *relay)
{
	struct pollfd *watch = relay->watch;
	const struct record *record;

	while (watch[WATCH_CONSOLE].fd >= 0 || watch[STREAMS_CHANNEL].fd >= 0) {
		int patience = tick(relay);

		watch_connections(relay);
		if (!poll(watch, WATCHES, patience) && !relay->guest->started) {
			relay->streams.failure = "the guest does not answer";
			return;
		}
		serve_connections(relay);
		if (watch[WATCH_CONSOLE].revents && !console_read(relay->guest->console))
			watch[WATCH_CONSOLE].fd = -1;
		record = streams_serve(&relay->streams);
		if (record) {
			take_record(relay, record);
			timeout_note_progress();
		}
		if (watch[STREAMS_SIGNALS].revents)
			take_signal(relay);
	}
}

int relay(const struct run *run, struct guest *guest)
{
	struct relay relay = {
		.run = run,
		.guest = guest,
		.watch = {
			[WATCH_CONSOLE] = { .fd = guest->console, .events = POLLIN },
			[WATCH_INSTANCE] = { .events = POLLIN },
		},
	};
	struct streams *streams = &relay.streams;
	bool timed_out, reported;

	streams_open(streams, &guest->channel, run->terminals, relay.watch);
	if (guest->ready)
		job_send(run, &guest->channel);
	relay_until_qemu_ends(&relay);
	write_log(&relay);
	if (guest_log_dropped(run) && !streams->failure)
		streams->failure = text_of("the log lacks %u frames, which came faster than %s",
					   guest_log_dropped(run), "--log could take them");
	timed_out = timeout_cancel();
	guest_stop(guest);
	terminal_restore();

	if (streams->failure)
		say("%s", streams->failure);
	if (console_victim())
		say("the guest ran out of memory, and killed %s; give it more than --memory %uM",
		    console_victim(), run->memory);
	reported = console_show_report();
	if (timed_out) {
		say("timed out");
		return EXIT_TIMED_OUT;
	}
	if (reported || streams->failure)
		return EXIT_RUN_FAILED;
	if (streams->status != NO_STATUS)
		return streams->status;

	say("the guest ended before the command did. Its last words:");
	console_show_tail();
	return EXIT_RUN_FAILED;
}
