// SPDX-License-Identifier: GPL-2.0
/* Plays trace files against the module and prints KTAP. See Documentation/testing.rst. */

#include <errno.h>
#include <fnmatch.h>
#include <fcntl.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "trace.h"

#define CLASS		"/sys/class/vcanopen/"

/* Well below any period of the devices, so that a late frame is not taken for a prompt one. */
#define ANSWER_US	20000
/* Frames differ in length, and one may wait for another. */
#define TOLERANCE_US	400
#define USEC_PER_MSEC	1000

static int bus = -1;
static int64_t last_time_us;
static struct strings ignored;

static int64_t milliseconds_in_us(const char *text)
{
	char *unit;
	double number = strtod(text ?: "", &unit);

	if (strcmp(unit, "ms"))
		die("expected a time in ms, not \"%s\"", text);
	return number * USEC_PER_MSEC;
}

static const char *next_frame(struct seen_frame *seen, int64_t deadline_us)
{
	static char text[FRAME_TEXT_SIZE];
	size_t i;

	do {
		if (!bus_receive(bus, seen, deadline_us))
			return NULL;
		frame_format(&seen->frame, text);
		for (i = 0; i < ignored.count && !starts_with(text, ignored.items[i]); i++)
			;
	} while (i < ignored.count);
	return text;
}

static const char *step_offer(char *arguments)
{
	struct can_frame frame;

	if (!frame_parse(arguments, &frame) || write(bus, &frame, sizeof(frame)) < 0)
		return "cannot send that";
	last_time_us = now_us();
	return NULL;
}

/* FRAME LEAST MOST: so many writes succeed, and the next finds the queue full. */
static const char *step_fill(char *arguments)
{
	char *frame = strsep(&arguments, " ");
	int count = 0, least, most;

	if (!arguments || sscanf(arguments, "%d %d", &least, &most) != 2)
		return "expected two counts";
	while (count <= most && !step_offer(frame))
		count++;
	if (count < least || count > most || errno != ENOBUFS)
		return text_of("%d went, then: %m", count);
	return NULL;
}

static const char *step_send(char *arguments)
{
	const char *text = step_offer(arguments);
	struct seen_frame echo;

	if (text)
		return text;
	text = next_frame(&echo, now_us() + ANSWER_US);
	if (!text || !echo.own)
		return text_of("got %s before the echo", text ?: "nothing");
	last_time_us = echo.time_us;
	return NULL;
}

/* Sends a frame, and takes the one that follows its echo. */
const char *exchange(const struct can_frame *request, struct can_frame *response)
{
	char text[FRAME_TEXT_SIZE];
	struct seen_frame seen;
	const char *problem;

	frame_format(request, text);
	problem = step_send(text);
	if (problem)
		return problem;
	if (!next_frame(&seen, now_us() + ANSWER_US))
		return "got no answer";
	last_time_us = seen.time_us;
	*response = seen.frame;
	return NULL;
}

/* FRAME [+TIME | within TIME] */
static const char *step_expect(char *arguments)
{
	char *pattern = strsep(&arguments, " "), *dot;
	bool exact = arguments && *arguments == '+';
	int64_t wait_us = 0, gap_us;
	struct seen_frame seen;
	const char *text;

	if (arguments)
		wait_us = milliseconds_in_us(exact ? arguments : strchr(arguments, ' '));
	while ((dot = strchr(pattern, '.')))
		*dot = '?';

	text = next_frame(&seen, now_us() + wait_us + ANSWER_US);
	if (!text || fnmatch(pattern, text, 0))
		return text_of("got %s", text ?: "nothing");

	gap_us = seen.time_us - last_time_us;
	last_time_us = seen.time_us;
	if (exact && llabs(gap_us - wait_us) > TOLERANCE_US)
		return text_of("it came after %lld us", (long long)gap_us);
	return NULL;
}

static const char *step_quiet(char *arguments)
{
	struct seen_frame seen;
	const char *text = next_frame(&seen, now_us() + milliseconds_in_us(arguments));

	return text ? text_of("got %s", text) : NULL;
}

static const char *step_ignore(char *arguments)
{
	strings_add(&ignored, "%s#", arguments);
	return NULL;
}

static const char *write_to(const char *path, const char *text)
{
	return text && write_file(path, text) ? NULL : text_of("cannot write %s: %m", path);
}

static const char *step_node(char *arguments)
{
	if (strstr(arguments, ".eds"))
		return system(text_of("vcanopen -i " INTERFACE " add %s", arguments)) ?
		       "the file was refused" : NULL;
	return write_to(BUS "new_node", arguments);
}

/* NODE/NAME is one of the node's files, or else one of its signals. NODE may be "bus". */
static char *path_of(char *item)
{
	const char *node = strsep(&item, "/");
	char *path = text_of(BUS "nodes/%s/%s", node, item);

	if (!strcmp(node, "bus"))
		return text_of(BUS "%s", item);
	return access(path, F_OK) ? text_of(BUS "nodes/%s/signals/%s", node, item) : path;
}

static const char *step_set(char *arguments)
{
	const char *path = path_of(strsep(&arguments, " "));

	return write_to(path, arguments);
}

/* The next frame's time counts from this write. */
static const char *step_start(char *arguments)
{
	int fd = open(path_of(strsep(&arguments, " ")), O_WRONLY);
	bool failed = fd < 0 || !arguments || !write_all(fd, arguments, strlen(arguments));

	last_time_us = now_us();
	close(fd);
	return failed ? "cannot write it" : NULL;
}

/* Through one open file, since opening takes a debug kernel milliseconds. */
static const char *step_pulse(char *arguments)
{
	int fd = open(path_of(arguments), O_WRONLY);
	bool failed = fd < 0 || !write_all(fd, "1", 1) || !write_all(fd, "0", 1);

	close(fd);
	return failed ? "cannot write it" : NULL;
}

static const char *step_is(char *arguments)
{
	const char *path = path_of(strsep(&arguments, " "));
	const char *value = access(path, F_OK) ? "absent\n" : read_file(path, NULL);

	return strcmp(value, text_of("%s\n", arguments)) ? text_of("it is %s", value) : NULL;
}

/* A link that is or was down leaves an error on the socket. Reading clears it. */
static void clear_socket_error(void)
{
	socklen_t size = sizeof(int);
	int error;

	getsockopt(bus, SOL_SOCKET, SO_ERROR, &error, &size);
}

static const char *step_link(char *arguments)
{
	struct ifreq request = { .ifr_name = INTERFACE, .ifr_flags = IFF_NOARP };

	if (!strcmp(arguments, "up"))
		request.ifr_flags |= IFF_UP;
	if (ioctl(bus, SIOCSIFFLAGS, &request))
		return text_of("cannot set the link: %m");
	clear_socket_error();
	return NULL;
}

static const char *step_shell(char *arguments)
{
	bool failed = system(arguments);

	clear_socket_error();
	return failed ? "the command failed" : NULL;
}

static const char *step_mode(char *arguments)
{
	return step_link("down") ?:
	       step_shell(text_of("ip link set " INTERFACE " type can %s", arguments)) ?:
	       step_link("up");
}

static void show_statistics(const void *unused)
{
	execlp("ip", "ip", "-json", "-details", "-statistics", "-statistics", "link", "show",
	       INTERFACE, NULL);
	die("cannot run ip: %m");
}

/* TEXT...: each is in what "ip -json" shows, less the quotes. */
static const char *step_statistic(char *arguments)
{
	bool succeeded;
	char *shown = output_of(show_statistics, NULL, NULL, &succeeded), *out = shown, *c;
	const char *text;

	for (c = shown; *c; c++)
		if (*c != '"')
			*out++ = strchr("{}", *c) ? ',' : *c;
	*out = '\0';
	while ((text = strsep(&arguments, " ")))
		if (!succeeded || !strstr(shown, text_of(",%s,", text)))
			return text_of("%s is not in %s", text, shown);
	return NULL;
}

static const char *run_step(char *line)
{
	static const struct {
		const char *word;
		/* Returns NULL, or what went wrong. */
		const char *(*run)(char *arguments);
	} steps[] = {
		{ ">", step_send }, { "<", step_expect }, { "quiet", step_quiet },
		{ "ignore", step_ignore }, { "node", step_node },
		{ "set", step_set }, { "is", step_is }, { "link", step_link },
		{ "pulse", step_pulse }, { "$", step_shell }, { "?", step_offer },
		{ "fill", step_fill }, { "start", step_start }, { "mode", step_mode },
		{ "stat", step_statistic }, { "entry", step_entry }, { "walked", step_walked },
	};
	const char *word = strsep(&line, " ");
	size_t i;

	for (i = 0; i < ARRAY_SIZE(steps); i++)
		if (line && !strcmp(word, steps[i].word))
			return steps[i].run(line);
	return "no such step";
}

static void make_bus(void)
{
	if (!write_file(CLASS "new_bus", INTERFACE))
		die("cannot make a bus: %m");
	bus = bus_open(INTERFACE);
	if (step_link("up"))
		die("cannot bring the bus up: %m");
	ignored.count = 0;
	forget_walk();
}

/* Drops the comment, which follows a tab or fills the line. */
static char *clean_line(char *line)
{
	*strchrnul(line, '\t') = '\0';
	return *line == '#' ? "" : line;
}

static bool opens_case(const char *line)
{
	return starts_with(line, "case ");
}

/* Plays the case that begins at @lines. It must leave no frame unaccounted for. */
static bool play_case(char **lines)
{
	const char *problem = NULL, *line = NULL;

	make_bus();
	while (!problem && *++lines && !opens_case(*lines)) {
		line = *lines;
		problem = run_step(text_of("%s", line));
	}
	if (!problem)
		problem = line ? step_quiet("1ms") : "the case is empty";
	if (problem)
		printf("# at \"%s\": %s\n", line ?: "", problem);

	close(bus);
	if (!write_file(CLASS "del_bus", INTERFACE))
		die("cannot remove the bus: %m");
	return !problem;
}

static void read_lines(const char *path, struct strings *lines)
{
	char *text = read_file(path, NULL), *line;
	size_t first = lines->count;

	while ((line = strsep(&text, "\n"))) {
		line = clean_line(line);
		if (opens_case(line))
			strings_add(lines, "case %s: %s", basename(path), line + strlen("case "));
		else if (*line)
			strings_add(lines, "%s", line);
	}
	if (first == lines->count || !opens_case(lines->items[first]))
		die("%s does not begin with a case", path);
}

int main(int argc, char **argv)
{
	unsigned int cases = 0, failures = 0;
	struct strings lines = {};
	size_t i;

	while (*++argv)
		read_lines(*argv, &lines);
	setlinebuf(stdout);

	puts("KTAP version 1");
	for (i = 0; i < lines.count; i++) {
		bool passed;

		if (!opens_case(lines.items[i]))
			continue;
		passed = play_case(&lines.items[i]);
		failures += !passed;
		printf("%s %u %s\n", passed ? "ok" : "not ok", ++cases,
		       lines.items[i] + strlen("case "));
	}
	printf("1..%u\n", cases);
	return failures || !cases;
}
