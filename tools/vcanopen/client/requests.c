// SPDX-License-Identifier: GPL-2.0
/* The simulator's requests as functions. */

#include <ctype.h>
#include <endian.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "client.h"

#define FIRST_ROOM	4096

/* For another "up" of the same bus to end, or for memory to come free. */
#define RETRY_SECONDS	30
#define RETRY_US	10000

static bool is_worth_retrying(const struct target *target, const struct vcanopen_request *request,
			      int error)
{
	if (error == EBUSY)
		return request->operation == VCANOPEN_COMMIT ||
		       request->operation == VCANOPEN_PREPARE;
	return error == ENOMEM && target->insists;
}

/* Leaves the error in errno. */
const char *client_send(const struct target *target, struct vcanopen_request *request,
			bool wants_answer)
{
	const char *bus = target->bus ?: "", *node = target->node ?: "";
	double deadline = client_now() + RETRY_SECONDS;
	const char *cause;
	int error;

	errno = ENAMETOOLONG;
	if (strlen(node) >= sizeof(request->node))
		return text_of("the name " QUOTED " has more than %u characters", node,
			       VCANOPEN_NAME_MAX);
	request->version = VCANOPEN_VERSION;
	if (!wants_answer)
		request->when = target->when;
	snprintf(request->bus, sizeof(request->bus), "%s", bus);
	snprintf(request->node, sizeof(request->node), "%s", node);

	while ((error = client_call(target->handle, request, wants_answer)) &&
	       is_worth_retrying(target, request, error) && client_now() < deadline)
		client_sleep(RETRY_US);
	if (!error)
		return NULL;

	cause = error == EMSGSIZE ? "" : text_of("%s", *request->error ? request->error :
								       strerror(error));
	errno = error;
	return cause;
}

const char *client_do(const struct target *target, enum vcanopen_operation operation,
		      uint32_t argument, const char *text, const void *data, size_t size)
{
	struct vcanopen_request request = {
		.operation = operation, .argument = argument,
		.text = (uintptr_t)text, .text_size = text ? strlen(text) : 0,
		.data = (uintptr_t)data, .data_size = size,
	};

	return client_send(target, &request, false);
}

/* *@answer is for free(), and ends with an extra NUL. It is NULL after a failure. */
const char *client_fetch(const struct target *target, struct vcanopen_request request,
			 char **answer, size_t *size)
{
	const char *cause;
	char *data = NULL;

	request.data_size = request.data_size ?: FIRST_ROOM;
	do {
		data = must_realloc(data, request.data_size + 1);
		request.data = (uintptr_t)data;
		cause = client_send(target, &request, true);
	} while (cause && errno == EMSGSIZE);

	*answer = cause ? NULL : data;
	if (cause) {
		free(data);
		return cause;
	}
	data[request.data_size] = '\0';
	if (size)
		*size = request.data_size;
	return NULL;
}

/* NULL for an entry that is not there. */
static void *fetch(const struct target *target, struct vcanopen_request request, size_t *size)
{
	char *answer;
	const char *cause = client_fetch(target, request, &answer, size);

	if (errno != ENOENT || request.operation != VCANOPEN_GET_ENTRY)
		must(cause);
	return answer;
}

void *client_get(const struct target *target, enum vcanopen_operation operation,
		 uint32_t argument, size_t *size)
{
	return fetch(target, (struct vcanopen_request){
		.operation = operation, .argument = argument,
	}, size);
}

struct vcanopen_bus client_get_bus(const struct target *target)
{
	struct vcanopen_bus *answer = client_get(target, VCANOPEN_GET_BUS, 0, NULL), bus = *answer;

	free(answer);
	return bus;
}

/* An attribute or a signal, for free(). NULL if it, its node or its bus is not there. */
char *client_try_item(const struct target *target, const char *item)
{
	struct vcanopen_request request = { .operation = VCANOPEN_GET_ITEM };
	const char *cause;
	char *value;
	size_t size;

	if (snprintf(request.item, sizeof(request.item), "%s", item) > VCANOPEN_NAME_MAX)
		return NULL;
	cause = client_fetch(target, request, &value, &size);
	if (errno != ENOENT && errno != ENODEV && errno != ENAMETOOLONG)
		must(cause);
	if (value && size)
		value[size - 1] = '\0';
	return value;
}

char *client_get_item(const struct target *target, const char *item)
{
	char *value = client_try_item(target, item);

	if (!value)
		die("the %s %s has gone", target->node ? "node" : "bus", target->node ?:
		    target->bus);
	return value;
}

const char *client_set_item(const struct target *target, const char *item, const char *text)
{
	struct vcanopen_request request = {
		.operation = VCANOPEN_SET_ITEM, .text = (uintptr_t)text, .text_size = strlen(text),
	};

	snprintf(request.item, sizeof(request.item), "%s", item);
	return client_send(target, &request, false);
}

const char *client_set_link(const struct target *target, const struct vcanopen_link *wanted)
{
	struct vcanopen_link now = client_get_bus(target).link, link = *wanted;
	int error;

	/* With netlink too, a new setting of the controller brings the usual sample point. */
	if (now.bitrate != link.bitrate || now.restart_ms != link.restart_ms)
		link.sample_point = 0;
	if (!client_talks_to_kernel())
		return client_do(target, VCANOPEN_SET_LINK, 0, NULL, &link, sizeof(link));

	error = netlink_set_link(target->bus, now, &link);
	return error ? text_of("cannot set up the interface %s: %s", target->bus, strerror(error)) :
		       NULL;
}

static const char *take_limit(char **words)
{
	const char *limit = strsep(words, " ");

	return strcmp(limit, "-") ? limit : NULL;
}

struct signals client_get_signals(const struct target *target)
{
	char *rest = client_get(target, VCANOPEN_GET_SIGNALS, 0, NULL);
	struct signals signals = {};

	while (*rest) {
		struct signal *signal = APPEND(signals.items, signals.count);
		char *words;

		signal->name = strsep(&rest, " ");
		signal->value = rest;
		/* A string of bytes has spaces between its quotes. */
		signal->is_bytes = *rest == '"';
		if (signal->is_bytes)
			rest = strchr(rest + 1, '"');
		strsep(&rest, " ");
		signal->writable = !strcmp(strsep(&rest, " "), "rw");
		words = strsep(&rest, "\n");
		signal->unit = strsep(&words, " ");
		signal->kind = strsep(&words, " ");
		signal->has_bits = !strcmp(signal->kind, "bit") || !strcmp(signal->kind, "mask");
		signal->min = take_limit(&words);
		signal->max = take_limit(&words);
		signal->words = words ?: "";
		strings_add(&signals.names, "%s", signal->name);
	}
	return signals;
}

/* With no node, those of the bus. */
struct faults client_get_faults(const struct target *target)
{
	char *rest = client_get(target, VCANOPEN_GET_FAULTS, 0, NULL);
	struct faults faults = {};

	while (*rest) {
		struct fault *fault = APPEND(faults.items, faults.count);
		char *last_word;

		fault->name = strsep(&rest, " ");
		fault->rule = strsep(&rest, "\n");
		last_word = strrchr(fault->rule, ' ');
		*last_word = '\0';
		fault->hits = last_word + strlen(" hits=");
		strings_add(&faults.names, "%s", fault->name);
	}
	return faults;
}

const char *no_such_fault(const struct target *target, const char *name)
{
	struct strings names = client_get_faults(target).names;

	if (strings_have(&names, name))
		return NULL;
	return text_of("%s has no fault " QUOTED "%s", target->node ?: "the bus", name,
		       suggest(name, &names));
}

const char *client_set_fault(const struct target *target, const char *name, const char *rule)
{
	return no_such_fault(target, name) ?:
	       client_do(target, VCANOPEN_SET_FAULT, 0, text_of("%s %s", name, rule), NULL, 0);
}

const char *const event_kind_names[VCANOPEN_EVENT_KINDS] = {
	[VCANOPEN_EVENT_SDO_WRITE] = "sdo_write",
	[VCANOPEN_EVENT_SDO_READ] = "sdo_read",
	[VCANOPEN_EVENT_SDO_ABORT] = "sdo_abort",
	[VCANOPEN_EVENT_NMT] = "nmt",
	[VCANOPEN_EVENT_CAN_STATE] = "can_state",
	[VCANOPEN_EVENT_LSS] = "lss",
	[VCANOPEN_EVENT_SIGNAL] = "signal",
	[VCANOPEN_EVENT_EMCY] = "emcy",
	[VCANOPEN_EVENT_FAULT] = "fault",
	[VCANOPEN_EVENT_STEP] = "step",
	[VCANOPEN_EVENT_SCRIPT] = "script",
};

struct vcanopen_events *client_get_events(const struct target *target, uint64_t since,
					  size_t *count)
{
	struct vcanopen_events *batch = fetch(target, (struct vcanopen_request){
		.operation = VCANOPEN_GET_EVENTS, .since = since,
	}, count);

	*count = (*count - sizeof(*batch)) / sizeof(*batch->events);
	return batch;
}

struct vcanopen_image *client_get_entry(const struct target *target, enum vcanopen_which which,
					uint16_t index, uint8_t sub)
{
	return fetch(target, (struct vcanopen_request){
		.operation = VCANOPEN_GET_ENTRY, .argument = which, .index = index, .sub = sub,
	}, NULL);
}

/* Of the signal or attribute @item, or of the entry if that is NULL. The lines are for free(). */
char *client_get_history(const struct target *target, const char *item, enum vcanopen_which which,
			 uint16_t index, uint8_t sub)
{
	struct vcanopen_request request = {
		.operation = VCANOPEN_GET_HISTORY, .argument = which, .index = index, .sub = sub,
		.data_size = VCANOPEN_HISTORY_SIZE,
	};

	snprintf(request.item, sizeof(request.item), "%s", item ?: "");
	return fetch(target, request, NULL);
}

/* The nearest is in the same object if there is one, and else has the most digits right. */
const char *no_such_entry(const struct target *target, uint16_t index, uint8_t sub)
{
	const struct vcanopen_image *image = client_get(target, VCANOPEN_GET_IMAGE, 0, NULL);
	const char *address = text_of("%04X.%X", index, sub);
	struct strings all = {}, siblings = {};
	size_t i;

	for (i = 0; i < image->entry_count; i++)
		strings_add(image->entries[i].index == index ? &siblings : &all, "%04X.%X",
			    image->entries[i].index, image->entries[i].sub);
	return text_of("%s has no entry %s%s", target->node, address,
		       suggest(address, siblings.count ? &siblings : &all));
}

/* The start of a value, for the event of a step. The simulator takes only ASCII. */
static const char *event_text_of(const char *text)
{
	char *start = text_of("%.*s", VCANOPEN_EVENT_VALUE_SIZE, text), *c;

	for (c = start; *c; c++)
		if (!isascii(*c) || !isprint(*c))
			*c = '?';
	return start;
}

const char *client_set_entry(const struct target *target, enum vcanopen_which which,
			     uint16_t index, uint8_t sub, const char *text)
{
	const struct vcanopen_image *image = client_get_entry(target, which, index, sub);
	const char *shown = event_text_of(text);
	struct vcanopen_request request = {
		.operation = VCANOPEN_SET_ENTRY, .argument = which, .index = index, .sub = sub,
		.text = (uintptr_t)shown, .text_size = strlen(shown),
	};
	const char *expected, *cause;
	struct entry entry;
	struct value value;
	uint64_t wire;

	if (!image)
		return no_such_entry(target, index, sub);
	entry = entry_of_image(image, 0);
	expected = value_parse(entry.type, text, &value);
	if (expected)
		return text_of("bad value " QUOTED " for %04X.%X; expected %s", text, index, sub,
			       expected);

	wire = htole64(value.number);
	request.data = type_of(entry.type)->size ? (uintptr_t)&wire : (uintptr_t)value.bytes;
	request.data_size = type_of(entry.type)->size ?: value.length;
	cause = client_send(target, &request, false);
	if (cause && errno == ERANGE)
		return text_of("%s; expected %s to %s", cause, limit_format(&entry, false),
			       limit_format(&entry, true));
	return cause;
}
