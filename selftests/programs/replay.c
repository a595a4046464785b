// SPDX-License-Identifier: GPL-2.0
/*
 * replay BENCH INPUTS: gives the user host the inputs that selftests/python/record.py has
 * written, each at its model time, and prints the frames that the master receives.
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "backend.h"
#include "serve.h"

static int64_t up_time, start_time;
static bool nodes_have_started;

static void print_frame(struct host_listener *listener, const struct can_frame *frame, int64_t time,
			uint64_t tag)
{
	char text[FRAME_TEXT_SIZE];

	printf("%lld %s%s\n", (long long)time, frame_format(frame, text), tag ? " echo" : "");
}

/* Takes the time and the kind off the next line, and returns the rest. */
static char *next_input(char **lines, int64_t *time, const char **kind)
{
	char *line = strsep(lines, "\n");

	if (!line || !strchr(line, ' '))
		die("the inputs have no end");
	*time = atoll(strsep(&line, " "));
	*kind = strsep(&line, " ");
	return line;
}

static int64_t time_of_next(char **lines, const char *expected)
{
	const char *kind;
	int64_t time;

	next_input(lines, &time, &kind);
	if (strcmp(kind, expected))
		die("expected the input \"%s\", not \"%s\"", expected, kind);
	return time;
}

/* "up" starts the nodes with one request, and lets after= count with its last. */
static void pace_up(const struct vcanopen_request *request)
{
	if (nodes_have_started) {
		host_advance(start_time);
	} else if (request->operation == VCANOPEN_REPLACE) {
		host_advance(up_time - HOST_RESET_NS);
		nodes_have_started = true;
	}
}

static bool apply(const char *kind, char *rest)
{
	struct can_frame frame;
	const char *node, *item;

	if (!rest)
		return false;
	if (!strcmp(kind, "frame"))
		return frame_parse(rest, &frame) && backend_send(&frame);

	node = strsep(&rest, "/");
	item = strsep(&rest, " ");
	return !strcmp(kind, "set") && rest &&
	       backend_write(node, item, (char *[]){ rest, NULL }, NULL);
}

int main(int argc, char **argv)
{
	struct host_listener listener = { print_frame };
	const char *kind, *problem;
	char *lines, *rest;
	int64_t time;

	if (argc != 3)
		die("usage: replay BENCH INPUTS");
	lines = read_file(argv[2], NULL);
	up_time = time_of_next(&lines, "up");
	start_time = time_of_next(&lines, "start");

	/* The clock is at 0, so it reads as this bus's model time. */
	backend_init();
	backend_add_bus();
	host_listen(host_find(INTERFACE), &listener);
	if (serve_program((char *[]){ "vcanopen", "up", argv[1], NULL }, pace_up))
		die("the bench was refused");

	for (;;) {
		rest = next_input(&lines, &time, &kind);
		host_advance(time);
		if (!strcmp(kind, "end"))
			break;
		if (!apply(kind, rest))
			die("the input at %lld was refused: %m", (long long)time);
	}

	host_listen(host_find(INTERFACE), NULL);
	problem = backend_remove_bus();
	if (problem)
		die("%s", problem);
	return EXIT_SUCCESS;
}
