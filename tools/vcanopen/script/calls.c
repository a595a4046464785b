// SPDX-License-Identifier: GPL-2.0
/*
 * A script's calls. Each adds its result to the open JSON object, and returns NULL or the cause
 * of its failure, for free().
 *
 * None reads a file, as "vcanopen set" would: during the setup the runner may still be root.
 */

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "script.h"

#define STORED	"stored."

struct call {
	struct runner *runner;
	struct json_object *object;
	struct vcanopen_request request;
	const char *item;
	bool is_entry;
};

static char *send_text(struct call *call, const char *text, const void *data, size_t size)
{
	struct vcanopen_request *request = &call->request;

	request->text = (uintptr_t)text;
	request->text_size = strlen(text);
	request->data = (uintptr_t)data;
	request->data_size = size;
	return (char *)runner_check(call->runner,
				    client_send(&call->runner->target, request, false));
}

static char *fetch_as(struct call *call, enum vcanopen_operation operation, char **answer)
{
	struct vcanopen_request request = call->request;

	request.operation = operation;
	return (char *)runner_check(call->runner,
				    client_fetch(&call->runner->target, request, answer, NULL));
}

/* Before a node has had power, its entries have only their power-on values. */
static char *read_item(struct call *call)
{
	const char *item = member_text(call->object, "item");
	bool is_stored = item && starts_with(item, STORED);
	uint8_t sub;

	if (!item)
		return text_of("the call needs \"item\"");
	call->item = item;
	call->is_entry = parse_address(item + (is_stored ? strlen(STORED) : 0),
				       &call->request.index, &sub);
	if (call->is_entry) {
		call->request.sub = sub;
		call->request.argument = is_stored ? VCANOPEN_STORED :
					 call->runner->target.bus ? VCANOPEN_PRESENT :
								    VCANOPEN_POWER_ON;
	} else if (snprintf(call->request.item, sizeof(call->request.item), "%s", item) >
		   VCANOPEN_NAME_MAX) {
		return text_of("%s has no item " QUOTED, call->runner->target.node, item);
	}
	return NULL;
}

static char *add_handler(struct call *call, unsigned int kind)
{
	bool is_access = kind == VCANOPEN_MESSAGE_WRITE || kind == VCANOPEN_MESSAGE_READ;
	char *cause = is_access || kind == VCANOPEN_MESSAGE_SIGNAL ? read_item(call) : NULL;

	if (!cause && is_access != call->is_entry)
		cause = text_of(QUOTED " is no %s", call->item,
				is_access ? "entry; expected INDEX.SUB in hex" : "signal");
	call->request.argument = kind;
	return cause ?: send_text(call, "", NULL, 0);
}

static char *get(struct call *call, unsigned int unused)
{
	char *answer = NULL, *cause = read_item(call);
	struct entry entry;

	cause = cause ?: fetch_as(call, call->is_entry ? VCANOPEN_GET_ENTRY : VCANOPEN_GET_ITEM,
				  &answer);
	if (cause)
		return cause;
	if (call->is_entry) {
		entry = entry_of_image((struct vcanopen_image *)answer, 0);
		put_entry_value(entry.type, &entry.value);
	} else {
		*strchrnul(answer, '\n') = '\0';
		(strcmp(call->item, "model") ? json_value : json_text)("value", answer);
	}
	free(answer);
	return NULL;
}

/* With no power there is nothing to set: the node will load its values as it boots. */
static char *set_entry(struct call *call)
{
	char *answer, *flaw, *cause = fetch_as(call, VCANOPEN_GET_ENTRY, &answer);
	struct entry entry;
	struct value wire;

	if (cause)
		return cause;
	entry = entry_of_image((struct vcanopen_image *)answer, 0);
	flaw = take_entry_value(call->object, entry.type, entry.size, &wire);
	call->request.operation = VCANOPEN_SET_ENTRY;
	cause = flaw ? text_of("bad value for %s: %s", call->item, flaw) :
		       send_text(call, "", wire.bytes, wire.length);
	if (cause && !flaw && errno == ENETDOWN) {
		free(cause);
		cause = NULL;
	}
	free((void *)wire.bytes);
	free(flaw);
	free(answer);
	return cause;
}

static char *set(struct call *call, unsigned int unused)
{
	const char *value = member_text(call->object, "value");
	char *cause = read_item(call);

	if (cause || call->is_entry)
		return cause ?: set_entry(call);
	return value ? send_text(call, value, NULL, 0) : text_of("the call needs \"value\"");
}

static char *get_fault(struct call *call)
{
	char *list, *rest, *line, *cause = fetch_as(call, VCANOPEN_GET_FAULTS, &list);

	if (cause)
		return cause;
	for (rest = list; (line = strsep(&rest, "\n")) && strcmp(strsep(&line, " "), call->item);)
		;
	if (line)
		json_text("value", line);
	else
		cause = text_of("there is no fault " QUOTED, call->item);
	free(list);
	return cause;
}

static char *fault(struct call *call, unsigned int unused)
{
	const char *rule = member_text(call->object, "value");
	char *text, *cause = read_item(call);

	if (cause || !rule)
		return cause ?: get_fault(call);
	text = text_of("%s %s", call->item, rule);
	cause = send_text(call, text, NULL, 0);
	free(text);
	return cause;
}

/* One that is missing is 0. */
static char *read_whole(const struct call *call, const char *key, uint8_t type, uint64_t *whole)
{
	const char *text = member_text(call->object, key) ?: "0";
	struct exact number;

	*whole = 0;
	if (!parse_number(text, &number) || !exact_is_whole(number) ||
	    !type_holds(type, number, number, false))
		return text_of("bad %s " QUOTED "; expected 0 to 0x%llX", key, text,
			       (unsigned long long)type_highest(type));
	*whole = exact_bits(number);
	return NULL;
}

enum { AFTER, EVERY, CANCEL };

static char *set_timer(struct call *call, unsigned int how)
{
	const char *text = member_text(call->object, "time") ?: "";
	int64_t time = 0;
	uint64_t id;
	char *cause = read_whole(call, "id", VCO_U32, &id);

	if (!cause && how != CANCEL && !parse_nanoseconds(text, &time))
		cause = text_of("bad time " QUOTED "; expected " STEP_TIMES, text);
	return cause ?: send_text(call, "", &(struct vcanopen_timer){
		time, id, how == EVERY, how == CANCEL,
	}, sizeof(struct vcanopen_timer));
}

static char *send_emcy(struct call *call, unsigned int unused)
{
	uint64_t code, bits;
	char *cause = read_whole(call, "code", VCO_U16, &code) ?:
		      read_whole(call, "register", VCO_U8, &bits);
	struct vcanopen_emcy emcy;
	struct value data;

	if (cause)
		return cause;
	emcy = (struct vcanopen_emcy){ code, bits };
	if (parse_hex_bytes(member_text(call->object, "data") ?: "", &data) &&
	    data.length <= sizeof(emcy.data))
		memcpy(emcy.data, data.bytes, data.length);
	else
		cause = text_of("bad data; expected up to %zu bytes", sizeof(emcy.data));
	free((void *)data.bytes);
	return cause ?: send_text(call, "", &emcy, sizeof(emcy));
}

char *call_run(struct runner *runner, const char *name, struct json_object *object)
{
	static const struct {
		const char *name;
		char *(*run)(struct call *call, unsigned int variant);
		enum vcanopen_operation operation;
		unsigned int variant;
	} calls[] = {
		{ "get", get },
		{ "set", set, VCANOPEN_SET_ITEM },
		{ "fault", fault, VCANOPEN_SET_FAULT },
		{ "emcy", send_emcy, VCANOPEN_SEND_EMCY },
		{ "after", set_timer, VCANOPEN_SET_TIMER, AFTER },
		{ "every", set_timer, VCANOPEN_SET_TIMER, EVERY },
		{ "cancel", set_timer, VCANOPEN_SET_TIMER, CANCEL },
		{ "on_write", add_handler, VCANOPEN_ADD_HANDLER, VCANOPEN_MESSAGE_WRITE },
		{ "on_read", add_handler, VCANOPEN_ADD_HANDLER, VCANOPEN_MESSAGE_READ },
		{ "on_signal", add_handler, VCANOPEN_ADD_HANDLER, VCANOPEN_MESSAGE_SIGNAL },
		{ "on_nmt", add_handler, VCANOPEN_ADD_HANDLER, VCANOPEN_MESSAGE_NMT },
		{ "on_sync", add_handler, VCANOPEN_ADD_HANDLER, VCANOPEN_MESSAGE_SYNC },
	};
	struct call call = { runner, object, { .since = runner->key } };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(calls); i++) {
		call.request.operation = calls[i].operation;
		if (!strcmp(name, calls[i].name))
			return calls[i].run(&call, calls[i].variant);
	}
	return text_of("there is no call " QUOTED, name);
}
