// SPDX-License-Identifier: GPL-2.0
/* "events": what happened on a bus, as lines or as JSON. */

#include <endian.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../client/client.h"
#include "../text/line.h"

#define FOLLOW_US	20000

/* The bytes of an EMCY. */
enum { EMCY_REGISTER = 2, EMCY_DATA, EMCY_SIZE = 8 };

struct reader {
	struct target target;
	const char *node;		/* the only one to show, or NULL */
	bool json;
	unsigned long long since;
};

struct numbered_event {
	unsigned long long number;
	struct vcanopen_event event;
	char *cause;			/* the whole of a script's, if the bus still has it */
};

struct harvest {
	struct numbered_event *events;
	size_t count;
	unsigned long long lost;
};

/* In a line, a @labelled field shows as key=text. */
static void put_word(const struct reader *reader, const char *key, const char *text, bool labelled)
{
	if (reader->json)
		json_value(key, text);
	else
		printf(" %s%s%s", labelled ? key : "", labelled ? "=" : "", text);
}

/* For what must stay text in JSON, however much it looks like a number. */
static void put_name(const struct reader *reader, const char *key, const char *text, bool labelled)
{
	if (reader->json)
		json_text(key, text);
	else
		put_word(reader, key, text, labelled);
}

static void put_code(const struct reader *reader, const char *key, uint32_t code, int digits)
{
	if (reader->json)
		json_raw(key, "%u", code);
	else
		printf(" %s=%0*X", key, digits, code);
}

static void put_address(const struct reader *reader, const struct vcanopen_event *event)
{
	char text[sizeof("FFFF.FF")];

	snprintf(text, sizeof(text), "%04X.%X", event->index, event->sub);
	put_name(reader, "item", text, false);
}

/* What a master wrote must not steer the terminal, or break the line. */
static void put_quoted(const char *text, size_t length)
{
	struct line line = {};

	line_add_quoted(&line, text, length);
	printf(" %s", line.text);
	free(line.text);
}

static void put_data(const struct reader *reader, const struct vcanopen_event *event)
{
	struct value value = {
		.bytes = (const char *)event->data, .length = event->known,
	};
	enum type_kind kind = type_of(event->type)->kind;
	char whole[sizeof("4294967295")], *text;
	size_t length;

	memcpy(&value.number, event->data, sizeof(value.number));
	value.number = le64toh(value.number);
	text = value_format(event->type, &value, &length);
	if (kind != TEXT && kind != WIDE_TEXT)
		(kind == TIME || kind == BYTES ? put_name : put_word)(reader, "value", text, false);
	else if (reader->json)
		json_bytes("value", text, length);
	else
		put_quoted(text, length);
	free(text);

	snprintf(whole, sizeof(whole), "%u", event->code);
	if (event->code > value.length)
		put_word(reader, "length", whole, true);
}

static void put_emcy(const struct reader *reader, const uint8_t *data)
{
	char hex[2 * EMCY_SIZE + 1], *end = hex;
	unsigned int i;

	for (i = EMCY_DATA; i < EMCY_SIZE; i++)
		end += sprintf(end, "%02X", data[i]);
	put_code(reader, "code", data[1] << CHAR_BIT | data[0], 4);
	put_code(reader, "register", data[EMCY_REGISTER], 2);
	put_name(reader, "data", hex, true);
}

/* An event has no room for the simulator's own words. */
static const char *step_failure(int error)
{
	switch (error) {
	case ENETDOWN:
		return "the node has no power";
	case EBUSY:
		return "a source of the mask or of one of its bits is in the way";
	case ENOSPC:
		return "there is no room for it";
	default:
		return "the node does not take that now";
	}
}

static void put_step(const struct reader *reader, const struct vcanopen_event *event)
{
	put_name(reader, "action", event->type == VCANOPEN_ACTION_FAULT ? "fault" : "set", false);
	put_name(reader, "item", event->name, false);
	put_name(reader, "value", event->value, false);
	if (event->code && reader->json)
		json_text("failed", step_failure(event->code));
	else if (event->code)
		printf(" failed: %s", step_failure(event->code));
}

static void put_failure(const struct reader *reader, const struct numbered_event *each)
{
	const char *cause = each->cause && *each->cause ? each->cause : each->event.value;

	put_name(reader, "item", each->event.name, false);
	if (reader->json)
		json_text("value", cause);
	else
		put_quoted(cause, strlen(cause));
}

static void put_details(const struct reader *reader, const struct numbered_event *each)
{
	const struct vcanopen_event *event = &each->event;

	switch (event->kind) {
	case VCANOPEN_EVENT_SDO_WRITE:
	case VCANOPEN_EVENT_SDO_READ:
		put_address(reader, event);
		put_data(reader, event);
		break;
	case VCANOPEN_EVENT_SDO_ABORT:
		put_address(reader, event);
		put_code(reader, "code", event->code, 8);
		put_name(reader, "by", event->value, true);
		break;
	case VCANOPEN_EVENT_EMCY:
		put_emcy(reader, event->data);
		break;
	case VCANOPEN_EVENT_FAULT:
		put_name(reader, "item", event->name, false);
		put_word(reader, "hits", event->value, true);
		break;
	case VCANOPEN_EVENT_STEP:
		put_step(reader, event);
		break;
	case VCANOPEN_EVENT_SCRIPT:
		put_failure(reader, each);
		break;
	default:
		if (*event->name)
			put_name(reader, "item", event->name, false);
		put_word(reader, "value", event->value, false);
	}
}

static void put_event(const struct reader *reader, const struct numbered_event *each)
{
	const struct vcanopen_event *event = &each->event;
	char time[TIME_TEXT_SIZE];

	format_time(time, event->time);
	if (reader->json) {
		json_open(NULL, '{');
		json_raw("number", "%llu", each->number);
	} else {
		printf("%llu", each->number);
	}
	put_word(reader, "time", time, false);
	put_name(reader, "node", event->node, false);
	put_name(reader, "kind", event_kind_names[event->kind], false);
	put_details(reader, each);
	if (reader->json)
		json_close('}');
	else
		putchar('\n');
}

static char *fetch_cause(const struct reader *reader, const struct vcanopen_event *event)
{
	const struct vcanopen_request request = {
		.operation = VCANOPEN_GET_CAUSE, .since = event->code,
	};
	char *cause = NULL;

	if (event->kind == VCANOPEN_EVENT_SCRIPT)
		client_fetch(&reader->target, request, &cause, NULL);
	return cause;
}

/* All before any is printed, so that a slow reader of the output loses none. */
static struct harvest gather(struct reader *reader)
{
	struct harvest harvest = {};
	unsigned long long end = 0;
	size_t count, i;

	do {
		struct vcanopen_events *batch = client_get_events(&reader->target, reader->since,
								  &count);

		/* Or else a stale number would make it look as if nothing had happened. */
		if (reader->since > batch->newest)
			die("%s has had only %llu events, not %llu; was it made again?",
			    reader->target.bus, batch->newest, reader->since);
		end = end ?: batch->newest;
		harvest.lost += batch->first - 1 - reader->since;
		for (i = 0; i < count; i++) {
			const struct vcanopen_event *event = &batch->events[i];

			if (!reader->node || !strcmp(event->node, reader->node))
				*APPEND(harvest.events, harvest.count) = (struct numbered_event){
					batch->first + i, *event, fetch_cause(reader, event),
				};
		}
		reader->since = batch->first + count - 1;
		free(batch);
	} while (reader->since < end);
	return harvest;
}

static void show(const struct reader *reader, const struct harvest *harvest)
{
	size_t i;

	if (reader->json) {
		json_open(NULL, '{');
		json_text("bus", reader->target.bus);
		json_raw("lost", "%llu", harvest->lost);
		json_raw("last", "%llu", reader->since);
		json_open("events", '[');
	}
	for (i = 0; i < harvest->count; i++)
		put_event(reader, &harvest->events[i]);
	if (reader->json) {
		json_close(']');
		json_close('}');
	}
}

/* A node that has been removed still has its events. */
static struct target pick_target(const char *bus, const char *node)
{
	struct reader reader = { .node = node };

	if (!node || !strcmp(node, "bus"))
		return pick_bus(bus);
	if (list_buses(bus).count == 1) {
		reader.target = pick_bus(bus);
		if (gather(&reader).count)
			return reader.target;
		client_close(reader.target.handle);
	}
	return pick_node(bus, node);
}

static int events_of_one_bus(const struct args *args)
{
	struct reader reader = { .node = args->count ? args->words[0] : NULL, .json = args->json };
	unsigned long long since = 0;
	/* Whoever follows with no --since has asked for none of those that are gone. */
	bool minds_loss = args->since || !args->follow;
	struct harvest harvest;

	if (args->since && !parse_whole(args->since, UINT64_MAX, &since))
		usage_error("bad --since " QUOTED "; expected an event's number", args->since);
	reader.since = since;
	reader.target = pick_target(args->bus, reader.node);

	for (;; minds_loss = true) {
		harvest = gather(&reader);
		/* An open device would hold off rmmod. */
		client_close(reader.target.handle);
		if (!args->follow || harvest.count || harvest.lost)
			show(&reader, &harvest);
		while (harvest.count)
			free(harvest.events[--harvest.count].cause);
		free(harvest.events);
		if (fflush(stdout))
			return EXIT_FAILED;
		if (harvest.lost)
			say("%llu events were lost; a bus keeps the last %u", harvest.lost,
			    VCANOPEN_EVENTS_KEPT);
		if (harvest.lost && minds_loss)
			return EXIT_FAILED;
		if (!args->follow)
			return EXIT_DONE;
		usleep(FOLLOW_US);
		reader.target.handle = client_open();
	}
}

/* JSON names its bus, so it can have them all. */
int events_main(const struct args *args)
{
	struct strings buses = {};
	struct args one = *args;
	int status = EXIT_DONE;
	size_t i;

	if (args->json && !args->count && !args->since && !args->follow)
		buses = list_buses(args->bus);
	if (!buses.count)
		return events_of_one_bus(args);
	for (i = 0; i < buses.count; i++) {
		one.bus = buses.items[i];
		status |= events_of_one_bus(&one);
	}
	return status;
}
