// SPDX-License-Identifier: GPL-2.0
/* "wait": until an item meets a condition, or has met it for some time. */

#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "items.h"

/* How often it looks at what cannot wake it. */
#define POLL_SECONDS	0.005
/* A source moves a sensor's signal with no wake-up while the sensor does not sample. */
#define SOURCE_SECONDS	0.1
#define SLEEP_MAX	3600

enum comparison { IS, NOT, ABOVE, BELOW };

struct condition {
	enum comparison comparison;
	const char *wanted;
};

static enum comparison parse_comparison(const struct args *args)
{
	struct strings words = strings_of("not above below");
	size_t i;

	for (i = 0; i < words.count; i++)
		if (!strcmp(args->words[2], words.items[i]) && args->count == 4)
			return NOT + i;
	if (args->count == 4)
		usage_error("unknown comparison " QUOTED "%s", args->words[2],
			    suggest(args->words[2], &words));
	return IS;
}

/* A number as the item would read after "set" had been given this text. */
static const char *plain_number(const struct item *item, const char *text)
{
	struct value value;
	size_t length;

	if (item->signal)
		return item_expand(item, &(struct item_value){ text });
	if (item->is_entry && !value_parse(item->type, text, &value))
		return value_format(item->type, &value, &length);
	/* A bound may lie between or beyond the values that the item can have. */
	if (may_have_thousands(text))
		usage_error("bad value " QUOTED AMBIGUOUS_MARK, text);
	return with_plain_hex(text);
}

/* Refuses what could never hold, rather than wait for it. */
static void settle_condition(struct item *item, struct condition *condition)
{
	struct exact number;
	struct reading reading = read_item(item);
	bool is_number = !reading.is_text &&
			 (item->is_entry || parse_number(reading.text, &number));
	const char *wanted = condition->wanted;

	if (condition->comparison >= ABOVE && !is_number)
		usage_error("%s is not a number, so it has no above or below", item->name);
	if (is_number)
		condition->wanted = plain_number(item, wanted);
	if (is_number && !parse_number(condition->wanted, &number))
		usage_error("bad value " QUOTED "; expected a number", wanted);
	if (item->words.count && !strings_have(&item->words, wanted))
		usage_error("%s is never " QUOTED "%s", item->name, wanted,
			    suggest(wanted, &item->words));
	/* The quotes of a string of bytes are optional here, as they are for "set". */
	if (item->signal && item->signal->is_bytes && *wanted != '"')
		condition->wanted = text_of("\"%s\"", wanted);
}

static bool holds(const struct reading *reading, const struct condition *condition)
{
	struct exact have, want;
	enum comparison comparison = condition->comparison;
	const char *wanted = condition->wanted;
	bool same;

	if (!reading->is_text && parse_number(reading->text, &have) &&
	    parse_number(wanted, &want)) {
		long double excess = exact_minus(have, want);

		return comparison == ABOVE ? excess > 0 : comparison == BELOW ? excess < 0 :
		       !excess == (comparison == IS);
	}

	same = reading->length == strlen(wanted) &&
	       !(reading->is_hex ? strcasecmp : strcmp)(reading->text, wanted);
	return comparison == IS ? same : comparison == NOT && !same;
}

static bool line_holds(const struct item *item, char *line, const struct condition *condition)
{
	struct reading reading = { .text = line, .length = strlen(line) };
	struct value value = {};
	bool held;

	if (!strcmp(line, VCANOPEN_UNKNOWN_VALUE))
		return false;
	if (!item->is_entry)
		return holds(&reading, condition);

	value.number = strtoull(line, NULL, 10);
	reading = reading_of_value(item->type, &value);
	held = holds(&reading, condition);
	free(reading.text);
	return held;
}

/*
 * Whether it held for each value since the last call. The simulator keeps those from
 * the first call until the handle is closed.
 */
static bool held_throughout(const struct item *item, const struct condition *condition)
{
	char *lines, *rest;
	bool held = true;

	/* It never changes. */
	if (!strcmp(item->name, "model"))
		return true;

	lines = client_get_history(&item->target, item->is_entry ? NULL : item->name, item->which,
				   item->index, item->sub);
	for (rest = lines; *rest && held; )
		held = line_holds(item, strsep(&rest, "\n"), condition);
	free(lines);
	return held;
}

/* The kernel host has a file for each signal and attribute. Some wake those who poll them. */
static int open_item_file(const struct item *item)
{
	if (item->is_entry || !client_talks_to_kernel())
		return -1;
	return open(text_of("/sys/class/net/%s/vcanopen/nodes/%s/%s%s", item->target.bus,
			    item->target.node, item->signal ? "signals/" : "", item->name),
		    O_RDONLY | O_CLOEXEC);
}

/* A poll sees the changes since the last read. The file also tells a node from its successor. */
static void rearm_item_file(const struct item *item, int fd)
{
	char byte;

	if (fd >= 0 && pread(fd, &byte, sizeof(byte), 0) <= 0)
		die("the node %s has gone", item->target.node);
}

static void sleep_on(const struct item *item, int fd, double seconds)
{
	struct pollfd file = { .fd = fd, .events = POLLPRI };
	struct timespec time;

	if (fd < 0 || (!item->signal && strcmp(item->name, "nmt_state")))
		seconds = fmin(seconds, POLL_SECONDS);
	seconds = fmin(seconds, item_takes_source(item) ? SOURCE_SECONDS : SLEEP_MAX);
	time.tv_sec = seconds;
	time.tv_nsec = ceil((seconds - time.tv_sec) * 999999999);
	ppoll(&file, 1, &time, NULL);
}

int wait_main(const struct args *args)
{
	double timeout = args->timeout ? parse_seconds("--timeout", args->timeout) : INFINITY;
	double lasting = args->lasting ? parse_seconds("--for", args->lasting) : 0;
	double deadline = seconds_now() + timeout, done_at = INFINITY;
	struct condition condition = { parse_comparison(args), args->words[args->count - 1] };
	struct item item = find_item(args);
	int fd = open_item_file(&item);
	bool was_broken = false;

	settle_condition(&item, &condition);
	for (;;) {
		/* In this order, the history covers all from the last reading to this time. */
		double now = seconds_now();
		bool unbroken = !lasting || held_throughout(&item, &condition), held;
		struct reading reading;

		rearm_item_file(&item, fd);
		reading = read_item(&item);
		held = holds(&reading, &condition);
		if (!held || !unbroken) {
			was_broken |= isfinite(done_at);
			done_at = INFINITY;
		}
		if (held && (!lasting || now >= done_at))
			return EXIT_DONE;
		if (held)
			done_at = fmin(done_at, seconds_now() + lasting);
		if (now >= deadline) {
			say("timed out; %s of %s is %.60s%s", item.name, item.target.node,
			    reading.text, was_broken ? ", and the condition did not last" : "");
			return EXIT_TIMED_OUT;
		}
		free(reading.text);

		/* An open device holds off rmmod, so it stays open only to keep the history. */
		if (!held)
			client_close(item.target.handle);
		sleep_on(&item, fd, fmax(fmin(done_at, deadline) - seconds_now(), 0));
		if (!held)
			item.target.handle = client_open();
	}
}
