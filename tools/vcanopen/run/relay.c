// SPDX-License-Identifier: GPL-2.0
/* Serves a guest until it ends, and decides the exit status. */

#include <poll.h>
#include <stdlib.h>

#include "run.h"

enum {
	WATCH_CONSOLE = STREAMS_WATCHES,
	WATCH_INSTANCE,
	WATCH_PORTS,
	WATCH_CONNECTIONS = WATCH_PORTS + FORWARDED_PORTS_MAX,
	WATCHES = WATCH_CONNECTIONS + CONNECTIONS_MAX
};

struct relay {
	const struct run *run;
	struct guest *guest;
	struct streams streams;
	struct pollfd watch[WATCHES];
	bool is_ending;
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
	case RECORD_LOG:
		if (!write_all(relay->run->log, record->data, record->length))
			relay->streams.failure = text_of("cannot write the log: %m");
		break;
	case RECORD_ENDING:
		relay->is_ending = true;
		break;
	default:
		streams_take_record(&relay->streams, record);
		relay->guest->started = relay->streams.started;
		forward_take(record);
	}
	if (relay->is_ending)
		forward_flush_attachments(&relay->guest->channel);
}

/* Until the command runs, connections wait in the backlog. Those to a port also wait for room. */
static void watch_connections(struct relay *relay)
{
	bool accepts = relay->guest->started && forward_has_room(CONNECTION_TCP);
	size_t count = accepts ? relay->run->port_count : 0, i;

	for (i = 0; i < FORWARDED_PORTS_MAX; i++)
		relay->watch[WATCH_PORTS + i] = (struct pollfd){
			.fd = i < count ? relay->run->ports[i].listener : -1, .events = POLLIN,
		};
	relay->watch[WATCH_INSTANCE].fd =
		relay->guest->started ? relay->run->instance.listener : -1;
	forward_watch(&relay->watch[WATCH_CONNECTIONS]);
}

static void serve_connections(struct relay *relay)
{
	const struct channel *channel = &relay->guest->channel;
	const struct forwarded_port *ports = relay->run->ports;
	size_t i;

	forward_serve(channel, &relay->watch[WATCH_CONNECTIONS]);
	for (i = 0; i < relay->run->port_count; i++)
		if (relay->watch[WATCH_PORTS + i].revents)
			forward_accept(channel, ports[i].listener, ports[i].number);
	if (relay->watch[WATCH_INSTANCE].revents)
		attach_admit_to_guest(&relay->run->instance, channel);
}

static void relay_until_qemu_ends(struct relay *relay)
{
	struct pollfd *watch = relay->watch;
	const struct record *record;

	while (watch[WATCH_CONSOLE].fd >= 0 || watch[STREAMS_CHANNEL].fd >= 0) {
		watch_connections(relay);
		if (!poll(watch, WATCHES, relay->guest->started ? -1 : GUEST_PATIENCE_MS)) {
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
	timed_out = timeout_cancel();
	guest_stop(guest);
	terminal_restore();

	if (streams->failure)
		say("%s", streams->failure);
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
