// SPDX-License-Identifier: GPL-2.0
/* Carries the streams, signals and status of one command in a guest, for "run" or "attach". */

#include <errno.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "run.h"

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

/* Fills the first STREAMS_WATCHES of @watch, and keeps them up to date from then on. */
void streams_open(struct streams *streams, struct channel *channel, unsigned int terminals,
		  struct pollfd *watch)
{
	*streams = (struct streams){
		.channel = channel, .terminals = terminals, .watch = watch, .status = NO_STATUS,
	};
	watch[STREAMS_CHANNEL] = (struct pollfd){ .fd = channel->fd, .events = POLLIN };
	watch[STREAMS_SIGNALS] = (struct pollfd){ .fd = watch_signals(), .events = POLLIN };
	watch[STREAMS_INPUT] = (struct pollfd){ .fd = -1, .events = POLLIN };
}

/* Returns the signal if it is to end us, since no command is there to take it. Or else 0. */
int streams_take_signal(struct streams *streams)
{
	struct signalfd_siginfo info;
	struct winsize window;

	if (read(streams->watch[STREAMS_SIGNALS].fd, &info, sizeof(info)) < 0)
		return 0;

	if (info.ssi_signo == SIGWINCH) {
		if (streams->started && !ioctl(STDOUT_FILENO, TIOCGWINSZ, &window))
			channel_send(streams->channel, RECORD_WINDOW, &window, sizeof(window));
		return 0;
	}
	if (streams->started &&
	    channel_send_number(streams->channel, RECORD_SIGNAL, info.ssi_signo))
		return 0;
	return info.ssi_signo;
}

static void take_input(struct streams *streams)
{
	char data[RECORD_DATA_MAX];
	ssize_t got = read(STDIN_FILENO, data, sizeof(data));

	if (got < 0 && (errno == EAGAIN || errno == EINTR))
		return;
	channel_send(streams->channel, RECORD_STDIN, data, got < 0 ? 0 : got);
	streams->watch[STREAMS_INPUT].fd = -1;
}

/* After poll(). Returns a record, if one has become whole. */
const struct record *streams_serve(struct streams *streams)
{
	struct pollfd *watch = streams->watch;
	const struct record *record;

	if (watch[STREAMS_INPUT].revents)
		take_input(streams);
	record = watch[STREAMS_CHANNEL].revents ? channel_receive(streams->channel) : NULL;
	if (streams->channel->ended)
		watch[STREAMS_CHANNEL].fd = -1;
	return record;
}

void streams_put_output(struct streams *streams, int fd, const char *data, size_t length)
{
	if (write_all(fd, data, length))
		return;
	if (errno != EPIPE)
		streams->failure = text_of("cannot write the command's output: %m");
	channel_send_number(streams->channel, RECORD_CLOSED, fd);
}

/* Ignores the records that are not about the command. */
void streams_take_record(struct streams *streams, const struct record *record)
{
	switch (record->kind) {
	case RECORD_STARTED:
		streams->started = true;
		if (streams->terminals & 1 << STDIN_FILENO)
			terminal_make_raw();
		break;
	case RECORD_WANTS_STDIN:
		if (!terminal_withholds_input())
			streams->watch[STREAMS_INPUT].fd = STDIN_FILENO;
		break;
	case RECORD_STDOUT:
		streams_put_output(streams, STDOUT_FILENO, record->data, record->length);
		break;
	case RECORD_STDERR:
		streams_put_output(streams, STDERR_FILENO, record->data, record->length);
		break;
	case RECORD_FAILED:
	case RECORD_EXIT:
		if (record->kind == RECORD_FAILED)
			streams->failure = text_of("%.*s", record->length, record->data);
		streams->status = record->number;
		streams->started = false;
		channel_send(streams->channel, RECORD_GOODBYE, NULL, 0);
	}
}
