// SPDX-License-Identifier: GPL-2.0
/* "vcanopen serve": opens the ways in, names them, and runs until a signal. */

#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "../../lib/environment.h"
#include "../bench/bench.h"
#include "serve.h"

char first_bus[IF_NAMESIZE];

static struct serve_options options;
static struct tcp_listener *slcan, *socketcand;

/* Clients cause these lines, so a pipe that nobody reads must not stop the nodes. */
void serve_say(const char *format, ...)
{
	struct pollfd errors = { STDERR_FILENO, POLLOUT };
	va_list args;
	char *text;

	va_start(args, format);
	if (poll(&errors, 1, 0) > 0 && vasprintf(&text, format, args) >= 0) {
		say("%s", text);
		free(text);
	}
	va_end(args);
}

static void note_bus(struct port *port, const struct interface *interface, enum link_event event)
{
	if (!*first_bus)
		snprintf(first_bus, sizeof(first_bus), "%s", interface->name);
}

/* From here on they wait for the main loop, so that none leaves the terminal's link behind. */
static int catch_signals(void)
{
	struct sigaction hang_up;
	sigset_t signals;
	int fd;

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGQUIT);
	sigaddset(&signals, SIGTERM);
	/* nohup has it ignored. */
	if (!sigaction(SIGHUP, NULL, &hang_up) && hang_up.sa_handler != SIG_IGN)
		sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	fd = signalfd(-1, &signals, SFD_CLOEXEC);
	if (fd < 0)
		die("cannot wait for a signal: %m");
	/* If our parent ignores it, the status of "up" would be lost. */
	signal(SIGCHLD, SIG_DFL);
	return fd;
}

static void stop(int fd, short what, void *data)
{
	server_stop();
}

static void open_port(struct tcp_listener *listener)
{
	if (!listener)
		return;
	tcp_start(listener);
	printf("%s %s\n", listener->protocol->name, listener->address);
}

static void open_ways_in(void)
{
	open_port(slcan);
	open_port(socketcand);
	if (options.pty) {
		pty_start();
		printf("pty %s\n", options.pty);
	}
	if (options.join)
		printf("join %s\n", options.join);
	if (!slcan && !socketcand && !options.pty && !options.join)
		printf("attach %s\n", getenv(ENV_INSTANCE));
	puts("ready");
	if (fflush(stdout))
		die("cannot write the output: %m");
}

int serve_main(int argc, char **argv)
{
	static const struct port_ops ops = { .link = note_bus };
	static struct port port;
	bool has_log;
	int signals;

	options = serve_parse_options(argc, argv);
	declare_output("--log", options.server.log_path);
	signals = catch_signals();
	port_open(&port, &ops);
	if (options.slcan.host)
		slcan = tcp_prepare(&slcan_protocol, &options.slcan);
	if (options.socketcand.host)
		socketcand = tcp_prepare(&socketcand_protocol, &options.socketcand);
	if (options.pty)
		pty_prepare(options.pty);
	if (options.join)
		join_prepare(options.join);
	server_prepare(&options.server);

	server_start(open_ways_in);
	server_watch(signals, EV_READ, stop, NULL);
	if (options.join) {
		join_start();
		refuse_wire_faults(options.join);
	}
	server_run();

	peers_finish();
	if (options.join)
		join_finish();
	has_log = server_finish();
	server_show_warnings();
	return has_log ? EXIT_DONE : EXIT_FAILED;
}
