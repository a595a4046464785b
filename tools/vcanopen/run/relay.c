// SPDX-License-Identifier: GPL-2.0
/* Carries streams and signals to and from the guest, and decides the exit status. */

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "run.h"

#define NO_STATUS	-1

enum {
	WATCH_CHANNEL,
	WATCH_CONSOLE,
	WATCH_SIGNALS,
	WATCH_STDIN,
	WATCH_PORTS,
	WATCH_CONNECTIONS = WATCH_PORTS + FORWARDED_PORTS_MAX,
	WATCHES = WATCH_CONNECTIONS + CONNECTIONS_MAX
};

struct relay {
	const struct run *run;
	struct guest *guest;
	struct pollfd watch[WATCHES];
	int status;
	char *failure;
};

/* Those that are meant for the command. */
void signals_to_relay(sigset_t *signals)
{
	static const int watched[] = {
		SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGWINCH,
	};
	size_t i;

	sigemptyset(signals);
	for (i = 0; i < ARRAY_SIZE(watched); i++) {
		struct sigaction action;

		/* Under nohup, or in a script's background job, some are to be ignored. */
		if (!sigaction(watched[i], NULL, &action) && action.sa_handler != SIG_IGN)
			sigaddset(signals, watched[i]);
	}
}

static int watch_signals(void)
{
	sigset_t signals;

	signals_to_relay(&signals);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	return signalfd(-1, &signals, SFD_CLOEXEC);
}

static void take_signal(struct relay *relay)
{
	struct channel *channel = &relay->guest->channel;
	struct signalfd_siginfo info;
	struct winsize window;

	if (read(relay->watch[WATCH_SIGNALS].fd, &info, sizeof(info)) < 0)
		return;

	if (info.ssi_signo == SIGWINCH) {
		if (relay->guest->started && !ioctl(STDOUT_FILENO, TIOCGWINSZ, &window))
			channel_send(channel, RECORD_WINDOW, &window, sizeof(window));
	} else if (relay->guest->started) {
		channel_send_number(channel, RECORD_SIGNAL, info.ssi_signo);
	} else {
		guest_stop(relay->guest);
		exit(shell_status(info.ssi_signo));
	}
}

static void take_input(struct relay *relay)
{
	char data[RECORD_DATA_MAX];
	ssize_t got = read(STDIN_FILENO, data, sizeof(data));

	if (got < 0 && (errno == EAGAIN || errno == EINTR))
		return;
	channel_send(&relay->guest->channel, RECORD_STDIN, data, got < 0 ? 0 : got);
	relay->watch[WATCH_STDIN].fd = -1;
}

static void put_output(struct relay *relay, int fd, const struct record *record)
{
	if (write_all(fd, record->data, record->length))
		return;
	if (errno != EPIPE)
		relay->failure = text_of("cannot write the command's output: %m");
	channel_send_number(&relay->guest->channel, RECORD_CLOSED, fd);
}

static void take_record(struct relay *relay, const struct record *record)
{
	switch (record->kind) {
	case RECORD_READY:
		job_send(relay->run, &relay->guest->channel);
		break;
	case RECORD_STARTED:
		relay->guest->started = true;
		if (relay->run->terminals & 1 << STDIN_FILENO)
			terminal_make_raw();
		break;
	case RECORD_WANTS_STDIN:
		if (!terminal_withholds_input())
			relay->watch[WATCH_STDIN].fd = STDIN_FILENO;
		break;
	case RECORD_STDOUT:
		put_output(relay, STDOUT_FILENO, record);
		break;
	case RECORD_STDERR:
		put_output(relay, STDERR_FILENO, record);
		break;
	case RECORD_LOG:
		if (!write_all(relay->run->log, record->data, record->length))
			relay->failure = text_of("cannot write the log: %m");
		break;
	case RECORD_FAILED:
	case RECORD_EXIT:
		if (record->kind == RECORD_FAILED)
			relay->failure = text_of("%.*s", record->length, record->data);
		relay->status = record->number;
		relay->guest->started = false;
		channel_send(&relay->guest->channel, RECORD_GOODBYE, NULL, 0);
		break;
	default:
		forward_take(record);
	}
}

/* Until the command runs, and while there is no room, connections wait in the backlog. */
static void watch_ports(struct relay *relay)
{
	bool accepts = relay->guest->started && forward_has_room();
	size_t count = accepts ? relay->run->port_count : 0, i;

	for (i = 0; i < FORWARDED_PORTS_MAX; i++)
		relay->watch[WATCH_PORTS + i] = (struct pollfd){
			.fd = i < count ? relay->run->ports[i].listener : -1, .events = POLLIN,
		};
	forward_watch(&relay->watch[WATCH_CONNECTIONS]);
}

static void serve_ports(struct relay *relay)
{
	const struct channel *channel = &relay->guest->channel;
	const struct forwarded_port *ports = relay->run->ports;
	size_t i;

	forward_serve(channel, &relay->watch[WATCH_CONNECTIONS]);
	for (i = 0; i < relay->run->port_count; i++)
		if (relay->watch[WATCH_PORTS + i].revents)
			forward_accept(channel, ports[i].listener, ports[i].number);
}

static void relay_until_qemu_ends(struct relay *relay)
{
	struct channel *channel = &relay->guest->channel;
	struct pollfd *watch = relay->watch;
	const struct record *record;

	while (watch[WATCH_CONSOLE].fd >= 0 || watch[WATCH_CHANNEL].fd >= 0) {
		watch_ports(relay);
		if (!poll(watch, WATCHES, relay->guest->started ? -1 : GUEST_PATIENCE_MS)) {
			relay->failure = "the guest does not answer";
			return;
		}
		serve_ports(relay);
		if (watch[WATCH_CONSOLE].revents && !console_read(relay->guest->console))
			watch[WATCH_CONSOLE].fd = -1;
		if (watch[WATCH_STDIN].revents)
			take_input(relay);
		record = watch[WATCH_CHANNEL].revents ? channel_receive(channel) : NULL;
		if (record) {
			take_record(relay, record);
			timeout_note_progress();
		}
		if (channel->ended)
			watch[WATCH_CHANNEL].fd = -1;
		if (watch[WATCH_SIGNALS].revents)
			take_signal(relay);
	}
}

int relay(const struct run *run, struct guest *guest)
{
	struct relay relay = {
		.run = run,
		.guest = guest,
		.status = NO_STATUS,
		.watch = {
			[WATCH_CHANNEL] = { .fd = guest->channel.fd, .events = POLLIN },
			[WATCH_CONSOLE] = { .fd = guest->console, .events = POLLIN },
			[WATCH_SIGNALS] = { .fd = watch_signals(), .events = POLLIN },
			[WATCH_STDIN] = { .fd = -1, .events = POLLIN },
		},
	};
	bool timed_out, reported;

	if (guest->ready)
		job_send(run, &guest->channel);
	relay_until_qemu_ends(&relay);
	timed_out = timeout_cancel();
	guest_stop(guest);
	terminal_restore();

	if (relay.failure)
		say("%s", relay.failure);
	reported = console_show_report();
	if (timed_out) {
		say("timed out");
		return EXIT_TIMED_OUT;
	}
	if (reported || relay.failure)
		return EXIT_RUN_FAILED;
	if (relay.status != NO_STATUS)
		return relay.status;

	say("the guest ended before the command did. Its last words:");
	console_show_tail();
	return EXIT_RUN_FAILED;
}
