// SPDX-License-Identifier: GPL-2.0
/* The events that a script gets, its "done" for each, and the replies to its other calls. */

#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "script.h"

#define PROTOCOL_VERSION	1
/* In UTF-8, a byte that starts no character. */
#define CONTINUES(byte)		(((byte) & 0xc0) == 0x80)

void protocol_send_setup(struct runner *runner, const char *bus)
{
	json_open(NULL, '{');
	json_text("event", "setup");
	json_raw("version", "%u", PROTOCOL_VERSION);
	json_text("bus", bus);
	json_text("node", runner->target.node);
	runner_send(runner, json_take_line());
}

static void put_access(const struct vcanopen_message *message, size_t length)
{
	struct value value = { 0, (const char *)message->data, length };
	char item[sizeof("FFFF.FF")];

	snprintf(item, sizeof(item), "%04X.%X", message->index, message->sub);
	json_text("item", item);
	if (message->kind == VCANOPEN_MESSAGE_READ)
		return;
	memcpy(&value.number, message->data, MIN(length, sizeof(value.number)));
	value.number = le64toh(value.number);
	put_entry_value(message->type, &value);
	json_text("by", message->kind == VCANOPEN_MESSAGE_RPDO ? "pdo" : "sdo");
}

/* A NUL follows the @length bytes of its data. */
void protocol_send_message(struct runner *runner, const struct vcanopen_message *message,
			   size_t length)
{
	static const char *const names[] = {
		[VCANOPEN_MESSAGE_WRITE] = "write", [VCANOPEN_MESSAGE_READ] = "read",
		[VCANOPEN_MESSAGE_SIGNAL] = "signal", [VCANOPEN_MESSAGE_NMT] = "nmt",
		[VCANOPEN_MESSAGE_SYNC] = "sync", [VCANOPEN_MESSAGE_RPDO] = "write",
		[VCANOPEN_MESSAGE_TIMER] = "timer",
	};
	char time[TIME_TEXT_SIZE];

	runner->message = *message;
	runner->awaits_done = true;
	json_open(NULL, '{');
	json_text("event", names[message->kind]);
	json_raw("time", "%s", format_time(time, message->time));
	if (message->kind == VCANOPEN_MESSAGE_SIGNAL)
		json_text("item", message->name);
	if (message->kind == VCANOPEN_MESSAGE_NMT)
		json_flag("reset", message->number);
	if (message->kind == VCANOPEN_MESSAGE_SIGNAL || message->kind == VCANOPEN_MESSAGE_NMT)
		json_value("value", (const char *)message->data);
	else if (message->kind == VCANOPEN_MESSAGE_SYNC)
		json_raw("value", "%u", message->number);
	else if (message->kind == VCANOPEN_MESSAGE_TIMER)
		json_raw("id", "%u", message->number);
	else
		put_access(message, length);
	runner_send(runner, json_take_line());
}

static void record_failure(struct runner *runner, const char *cause)
{
	size_t length = strnlen(cause, VCANOPEN_CAUSE_SIZE - 1);

	while (length && CONTINUES(cause[length]))
		length--;
	/* The simulator has recorded that one itself. */
	if (!runner->is_overdue)
		must(runner_check(runner, client_do(&runner->target, VCANOPEN_FAIL, false, NULL,
						    cause, length)));
}

/* Returns NULL, or why the handler has failed. */
static char *read_answer(const struct vcanopen_message *message, struct json_object *done,
			 uint32_t *abort, struct value *wire)
{
	const char *error = member_text(done, "error"), *code = member_text(done, "abort");
	struct exact number;

	if (error)
		return text_of("%s", error);
	if (code) {
		if (!parse_number(code, &number) || !exact_is_whole(number) ||
		    !type_holds(VCO_U32, number, number, false) || !exact_bits(number))
			return text_of("bad abort code " QUOTED "; expected 1 to 0xFFFFFFFF", code);
		*abort = exact_bits(number);
		return NULL;
	}
	if (message->kind != VCANOPEN_MESSAGE_READ ||
	    !(member_text(done, "value") || member_text(done, "data")))
		return NULL;
	return take_entry_value(done, message->type, message->size, wire);
}

static void answer(struct runner *runner, struct json_object *done)
{
	struct vcanopen_answer *answer;
	struct value wire = {};
	uint32_t abort = 0;
	char *cause = read_answer(&runner->message, done, &abort, &wire);

	if (cause)
		record_failure(runner, cause);
	answer = must_realloc(NULL, sizeof(*answer) + wire.length);
	*answer = (struct vcanopen_answer){ cause ? VCO_ABORT_GENERAL : abort, !!wire.bytes };
	if (wire.bytes)
		memcpy(answer->data, wire.bytes, wire.length);
	must(runner_check(runner, client_do(&runner->target, VCANOPEN_ANSWER, 0, NULL, answer,
					    sizeof(*answer) + (cause ? 0 : wire.length))));
	free(answer);
	free((void *)wire.bytes);
	free(cause);
	runner->awaits_done = false;
	runner->is_overdue = false;
	runner->should_look = true;
}

static char *take_done(struct runner *runner, struct json_object *done)
{
	if (runner->awaits_done)
		answer(runner, done);
	else if (runner->is_set_up)
		return text_of("the script has sent \"done\" for no event");
	else if (member_text(done, "error"))
		return text_of("%s", member_text(done, "error"));
	runner->is_set_up = true;
	return NULL;
}

static void reply(struct runner *runner, const char *name, struct json_object *call)
{
	char *cause;

	json_open(NULL, '{');
	cause = call_run(runner, name, call);
	json_flag("ok", !cause);
	if (cause)
		json_text("error", cause);
	runner_send(runner, json_take_line());
	free(cause);
}

/* Returns NULL, or why the script cannot go on. */
char *protocol_take_line(struct runner *runner, const char *line)
{
	struct json_object *call = json_tokener_parse(line);
	const char *name = json_object_is_type(call, json_type_object) ?
			   member_text(call, "call") : NULL;
	char *cause = NULL;

	if (name && !strcmp(name, "done"))
		cause = take_done(runner, call);
	else if (name)
		reply(runner, name, call);
	else if (line[strspn(line, " \t\r")])
		cause = text_of("the script has sent " QUOTED ", which is no JSON of a call", line);
	json_object_put(call);
	return cause;
}
