// SPDX-License-Identifier: GPL-2.0
/* Plays trace files on either host and prints KTAP. See Documentation/testing.rst. */

#include <errno.h>
#include <fnmatch.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "trace.h"

/* Well below any period of the devices, so that a late frame is not taken for a prompt one. */
#define ANSWER_US	20000
/* Frames differ in length, and one may wait for another. */
#define TOLERANCE_US	400
#define USEC_PER_MSEC	1000

struct line {
	const char *path, *text;
	unsigned int number;
};

static struct line *lines;
static size_t line_count;
/* The line that is being played, or NULL. */
static const struct line *playing;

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
		if (!backend_receive(seen, deadline_us))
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

	if (!frame_parse(arguments, &frame) || !backend_send(&frame))
		return "cannot send that";
	last_time_us = backend_now_us();
	return NULL;
}

/* For a frame that some kernels refuse, and others drop. */
static const char *step_try(char *arguments)
{
	struct can_frame frame;

	if (!frame_parse(arguments, &frame))
		return "expected a frame";
	backend_send(&frame);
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
	text = next_frame(&echo, backend_now_us() + ANSWER_US);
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
	if (!next_frame(&seen, backend_now_us() + ANSWER_US))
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

	text = next_frame(&seen, backend_now_us() + wait_us + ANSWER_US);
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
	const char *text = next_frame(&seen, backend_now_us() + milliseconds_in_us(arguments));

	return text ? text_of("got %s", text) : NULL;
}

static const char *step_ignore(char *arguments)
{
	strings_add(&ignored, "%s#", arguments);
	return NULL;
}

/* Takes NODE/ITEM off the front of *@arguments, and returns the node. */
static const char *take_item(char **arguments, char **item)
{
	const char *node;

	*item = strsep(arguments, " ");
	node = strsep(item, "/");
	if (!*item)
		die("expected NODE/ITEM, not \"%s\"", node);
	return node;
}

static const char *write_item(char *arguments, int64_t *time_us)
{
	char *item;
	const char *node = take_item(&arguments, &item);

	if (!arguments)
		die("expected a text after %s/%s", node, item);
	return backend_write(node, item, (char *[]){ arguments, NULL }, time_us) ?
	       NULL : text_of("cannot write it: %m");
}

static const char *step_set(char *arguments)
{
	return write_item(arguments, NULL);
}

/* The next frame's time counts from this write. */
static const char *step_start(char *arguments)
{
	return write_item(arguments, &last_time_us);
}

static const char *step_refuse(char *arguments)
{
	const char *problem = step_set(arguments);

	if (!problem)
		return "it was taken";
	return errno == EINVAL || errno == ERANGE ? NULL : problem;
}

/* NODE/ITEM [WORD...] */
static const char *step_pulse(char *arguments)
{
	char *item;
	const char *node = take_item(&arguments, &item);

	return backend_write(node, item, strings_of(arguments ?: "1 0").items, NULL) ?
	       NULL : text_of("cannot write it: %m");
}

static const char *step_node(char *arguments)
{
	if (!strstr(arguments, ".eds"))
		return step_set(text_of("bus/new_node %s", arguments));
	return backend_shell(text_of("vcanopen -i " INTERFACE " add %s", arguments)) ?
	       NULL : "the file was refused";
}

/* Takes NODE/ITEM off the front of *@arguments, and returns its value. */
static const char *read_item(char **arguments)
{
	char *item;
	const char *node = take_item(arguments, &item);

	if (!*arguments)
		die("expected a value after %s/%s", node, item);
	return backend_read(node, item) ?: "absent\n";
}

static const char *step_is(char *arguments)
{
	const char *value = read_item(&arguments);

	return strcmp(value, text_of("%s\n", arguments)) ? text_of("it is %s", value) : NULL;
}

/* NODE/ITEM LEAST MOST */
static const char *step_between(char *arguments)
{
	const char *value = read_item(&arguments);
	double number, least, most;

	if (sscanf(arguments, "%lf %lf", &least, &most) != 2)
		return "expected two numbers";
	if (sscanf(value, "%lf", &number) != 1 || number < least || number > most)
		return text_of("it is %s", value);
	return NULL;
}

static const char *step_link(char *arguments)
{
	if (!strcmp(arguments, "restart"))
		return backend_configure(arguments) ? NULL : "cannot restart it";
	if (strcmp(arguments, "up") && strcmp(arguments, "down"))
		return "expected up, down or restart";
	return backend_set_link(!strcmp(arguments, "up")) ?
	       NULL : text_of("cannot set the link: %m");
}

static const char *step_shell(char *arguments)
{
	return backend_shell(arguments) ? NULL : "the command failed";
}

static const char *step_mode(char *arguments)
{
	const char *problem = step_link("down");

	if (!problem && !backend_configure(arguments))
		problem = "the settings were refused";
	return problem ?: step_link("up");
}

/* NAME:VALUE... */
static const char *step_statistic(char *arguments)
{
	const char *shown = backend_statistics(), *text;

	while ((text = strsep(&arguments, " ")))
		if (!strstr(shown, text_of(",%s,", text)))
			return text_of("%s is not in %s", text, shown);
	return NULL;
}

static const char *run_step(char *line);

/* COUNT STEP */
static const char *step_repeat(char *arguments)
{
	int count = atoi(strsep(&arguments, " "));
	const char *problem = count > 0 && arguments ? NULL : "expected a count and a step";

	while (!problem && count--)
		problem = run_step(text_of("%s", arguments));
	return problem;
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
		{ "try", step_try }, { "refuse", step_refuse }, { "between", step_between },
		{ "repeat", step_repeat },
	};
	const char *word = strsep(&line, " ");
	size_t i;

	for (i = 0; i < ARRAY_SIZE(steps); i++)
		if (line && !strcmp(word, steps[i].word))
			return steps[i].run(line);
	return "no such step";
}

/* Drops the comment, which follows a tab or fills the line. */
static char *clean_line(char *line)
{
	*strchrnul(line, '\t') = '\0';
	return *line == '#' ? "" : line;
}

static bool opens_case(const struct line *line)
{
	return starts_with(line->text, "case ");
}

static void report(const char *problem)
{
	dprintf(STDOUT_FILENO, "# %s:%u: %s: %.*s\n", playing->path, playing->number, playing->text,
		(int)strcspn(problem, "\n"), problem);
}

/* For die(), and for the abort that follows a sanitizer's report. */
static void report_end(void)
{
	if (playing)
		report("the player has ended here");
}

static void report_abort(int signal)
{
	report_end();
}

/* Plays the case that begins at @first. It must leave no frame unaccounted for. */
static bool play_case(const struct line *first)
{
	const char *problem = NULL, *at_end;

	playing = first;
	backend_add_bus();
	if (!backend_set_link(true))
		die("cannot bring the bus up: %m");
	ignored.count = 0;
	forget_walk();

	while (!problem && playing + 1 < lines + line_count && !opens_case(playing + 1))
		problem = run_step(text_of("%s", (++playing)->text));
	if (!problem) {
		at_end = playing == first ? "the case is empty" : step_quiet("1ms");
		problem = at_end ? text_of("at the end, %s", at_end) : NULL;
	}
	if (problem)
		report(problem);

	playing = first;
	at_end = backend_remove_bus();
	if (at_end)
		report(at_end);
	playing = NULL;
	return !problem && !at_end;
}

static void read_lines(const char *path)
{
	char *rest = read_file(path, NULL), *text;
	size_t first = line_count;
	unsigned int number;

	for (number = 1; (text = strsep(&rest, "\n")); number++) {
		text = clean_line(text);
		if (*text)
			*APPEND(lines, line_count) = (struct line){ path, text, number };
	}
	if (first == line_count || !opens_case(&lines[first]))
		die("%s does not begin with a case", path);
}

int main(int argc, char **argv)
{
	const char *wanted = getenv("CASE") ?: "", *name;
	unsigned int cases = 0, failures = 0;
	const struct line *line;
	bool passed;

	if (argc < 2)
		die("usage: [CASE=TEXT] trace FILE...");
	while (*++argv)
		read_lines(*argv);
	setlinebuf(stdout);
	backend_init();
	atexit(report_end);
	signal(SIGABRT, report_abort);

	puts("KTAP version 1");
	for (line = lines; line < lines + line_count; line++) {
		if (!opens_case(line))
			continue;
		name = text_of("%s: %s", basename(line->path), line->text + strlen("case "));
		if (!strstr(name, wanted))
			continue;
		passed = play_case(line);
		failures += !passed;
		printf("%s %u %s\n", passed ? "ok" : "not ok", ++cases, name);
	}
	printf("1..%u\n", cases);
	return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
