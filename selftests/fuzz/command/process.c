// SPDX-License-Identifier: GPL-2.0
/* What the command expects of its process. Here die() ends only the input. */

#include <setjmp.h>
#include <stdlib.h>

#include "../../../tools/host/host.h"
#include "../../../tools/vcanopen/client/client.h"
#include "harness.h"

static jmp_buf way_out;
static void (*exit_handler)(void);
/* Those that are closed are NULL. */
static struct vco_client **clients;
static size_t client_count;

/* A message is made even if nobody reads it, so that ASan sees its arguments. */
static __printf(1, 0) void say_list(const char *format, va_list args)
{
	char *text;

	if (arena_vasprintf(&text, format, args) >= 0)
		narrate("%s\n", text);
}

void say(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say_list(format, args);
	va_end(args);
}

void die(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say_list(format, args);
	va_end(args);
	longjmp(way_out, 1);
}

void must(const char *cause)
{
	if (cause)
		die("%s", cause);
}

void usage_error(const char *format, ...)
{
	finding("a file is blamed on the command line: %s", format);
}

int process_atexit(void (*handler)(void))
{
	if (exit_handler)
		finding("the harness has room for one exit handler only");
	exit_handler = handler;
	return 0;
}

/* It blocks nothing, since libFuzzer needs a signal to find a hang. */
int process_sigprocmask(int how, const sigset_t *set, sigset_t *old)
{
	return sigprocmask(how, NULL, old);
}

struct vco_client *process_host_open(void)
{
	return *APPEND(clients, client_count) = host_open();
}

void process_host_close(struct vco_client *client)
{
	size_t i;

	for (i = 0; i < client_count; i++)
		if (clients[i] == client)
			clients[i] = NULL;
	host_close(client);
}

static void process_exit(void)
{
	void (*handler)(void) = exit_handler;

	exit_handler = NULL;
	if (handler)
		handler();
	for (; client_count; client_count--)
		if (clients[client_count - 1])
			host_close(clients[client_count - 1]);
	clients = NULL;
	files_close_all();
	arena_empty();
}

void run_parser(void (*parse)(void), const void *data, size_t size)
{
	files_set_input(data, size);
	/* From the start, so that no input reaches a loaded module or another program. */
	client_use_own_host();
	if (!setjmp(way_out))
		parse();
	process_exit();
}
