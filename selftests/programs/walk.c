// SPDX-License-Identifier: GPL-2.0
/* The trace steps that hold a node's dictionary against a table. */

#include <linux/vcanopen_image.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../../drivers/net/can/vcanopen/core/canopen/cia301.h"
#include "trace.h"

/* The first byte of an SDO frame. */
#define DOWNLOAD	0x20
#define UPLOAD		0x40
#define UPLOAD_SEGMENT	0x60
#define ABORT		0x80
#define SIZED		0x01
#define EXPEDITED	0x02
#define LAST_SEGMENT	0x01
#define TOGGLE		0x10

#define SEGMENT_SIZE	7
#define EXPEDITED_SIZE	4
#define VALUE_MAX	8192

enum kind { WHOLE, REAL, BYTES };

static const struct type {
	const char *name;
	enum vcanopen_type code;
	enum kind kind;
	size_t size;
} types[] = {
	{ "bool", VCO_BOOL, WHOLE, 1 },
	{ "i8", VCO_I8, WHOLE, 1 }, { "i16", VCO_I16, WHOLE, 2 }, { "i24", VCO_I24, WHOLE, 3 },
	{ "i32", VCO_I32, WHOLE, 4 }, { "i64", VCO_I64, WHOLE, 8 },
	{ "u8", VCO_U8, WHOLE, 1 }, { "u16", VCO_U16, WHOLE, 2 }, { "u24", VCO_U24, WHOLE, 3 },
	{ "u32", VCO_U32, WHOLE, 4 }, { "u40", VCO_U40, WHOLE, 5 }, { "u48", VCO_U48, WHOLE, 6 },
	{ "u56", VCO_U56, WHOLE, 7 }, { "u64", VCO_U64, WHOLE, 8 },
	{ "float", VCO_REAL32, REAL, 4 },
	{ "string", VCO_STRING, BYTES, 0 }, { "octets", VCO_OCTETS, BYTES, 0 },
	{ "domain", VCO_DOMAIN, BYTES, 0 },
};

struct place {
	const char *node;
	unsigned int node_id, index, sub;
	const struct type *type;
};

struct value {
	size_t length;
	uint8_t bytes[VALUE_MAX];
};

static struct place *walked;
static size_t walked_count;

/* Fails the transfer under way. Nothing more is sent until the next entry. */
static const char *problem;

static uint64_t number_at(const uint8_t *bytes, size_t length)
{
	uint64_t number = 0;

	while (length--)
		number = number << 8 | bytes[length];
	return number;
}

static void put_number(uint8_t *bytes, size_t length, uint64_t number)
{
	for (; length--; number >>= 8)
		*bytes++ = number;
}

/* Replaces the request with the response, and returns its abort code or 0. */
static uint32_t ask(const struct place *place, struct can_frame *frame)
{
	struct can_frame request = *frame;

	request.can_id = VCO_ID_SDO_REQUEST + place->node_id;
	request.len = CAN_MAX_DLEN;
	problem = problem ?: exchange(&request, frame);
	if (!problem && frame->can_id != VCO_ID_SDO_RESPONSE + place->node_id)
		problem = text_of("got a frame from %03X", frame->can_id);
	if (problem)
		return VCO_ABORT_TIMEOUT;
	return frame->data[0] == ABORT ? number_at(frame->data + 4, sizeof(uint32_t)) : 0;
}

static struct can_frame initiation(const struct place *place, uint8_t command)
{
	return (struct can_frame){
		.data = { command, place->index, place->index >> 8, place->sub },
	};
}

static uint32_t upload(const struct place *place, struct value *value)
{
	struct can_frame frame = initiation(place, UPLOAD);
	uint32_t abort = ask(place, &frame);
	uint8_t toggle = 0;

	value->length = 0;
	if (!abort && (frame.data[0] & EXPEDITED)) {
		value->length = EXPEDITED_SIZE - (frame.data[0] >> 2 & 3);
		memcpy(value->bytes, frame.data + 4, value->length);
		return 0;
	}

	for (; !abort; toggle ^= TOGGLE) {
		if (value->length + SEGMENT_SIZE > VALUE_MAX)
			die("%04X.%X is too long for a walk", place->index, place->sub);
		frame = (struct can_frame){ .data = { UPLOAD_SEGMENT | toggle } };
		abort = ask(place, &frame);
		memcpy(value->bytes + value->length, frame.data + 1, SEGMENT_SIZE);
		value->length += SEGMENT_SIZE - (frame.data[0] >> 1 & 7);
		if (frame.data[0] & LAST_SEGMENT)
			break;
	}
	return abort;
}

static uint32_t download(const struct place *place, const struct value *value)
{
	struct can_frame frame = initiation(place, DOWNLOAD | SIZED);
	size_t done = 0, length = value->length;
	uint8_t toggle = 0;
	uint32_t abort;

	if (length && length <= EXPEDITED_SIZE) {
		frame.data[0] |= EXPEDITED | (EXPEDITED_SIZE - length) << 2;
		memcpy(frame.data + 4, value->bytes, length);
		return ask(place, &frame);
	}

	put_number(frame.data + 4, sizeof(uint32_t), length);
	for (abort = ask(place, &frame); !abort; toggle ^= TOGGLE) {
		bool last = length - done <= SEGMENT_SIZE;
		size_t part = last ? length - done : SEGMENT_SIZE;

		frame = (struct can_frame){};
		frame.data[0] = toggle | (SEGMENT_SIZE - part) << 1 | (last ? LAST_SEGMENT : 0);
		memcpy(frame.data + 1, value->bytes + done, part);
		done += part;
		abort = ask(place, &frame);
		if (last)
			break;
	}
	return abort;
}

static void parse_value(const struct place *place, const char *text, struct value *value)
{
	char *end;

	value->length = place->type->size;
	if (place->type->kind == BYTES) {
		if (*text != '"' || !strchr(text + 1, '"'))
			die("expected a text in quotes, not %s", text);
		value->length = strrchr(text, '"') - text - 1;
		memcpy(value->bytes, text + 1, value->length);
		return;
	}

	if (place->type->kind == REAL) {
		union { float real; uint32_t bits; } number = { strtof(text, &end) };

		put_number(value->bytes, value->length, number.bits);
	} else {
		uint64_t number = strtoull(text, &end, strstr(text, "0x") ? 16 : 10);

		if (!strcmp(end, "+id")) {
			number += place->node_id;
			end += strlen(end);
		}
		put_number(value->bytes, value->length, number);
	}
	if (*end || end == text)
		die("expected a number, not %s", text);
}

static const char *text_of_value(const struct place *place, const struct value *value)
{
	if (place->type->kind == BYTES)
		return text_of("\"%.*s\"", (int)value->length, value->bytes);
	return text_of("0x%llX", (unsigned long long)number_at(value->bytes, value->length));
}

/* The abort code that follows a "!" in @text. */
static uint32_t abort_in(const char *text, uint32_t otherwise)
{
	const char *mark = *text == '"' ? NULL : strchr(text, '!');

	return mark ? strtoul(mark + 1, NULL, 16) : otherwise;
}

static const char *check_entry(const struct place *place, const char *access, const char *initial)
{
	uint32_t on_read = abort_in(initial, starts_with(access, "wo") ? VCO_ABORT_WRITE_ONLY : 0);
	uint32_t on_write = abort_in(access, starts_with(access, "ro") ? VCO_ABORT_READ_ONLY : 0);
	static struct value expected, found;
	bool known = *initial != '*' && *initial != '!';
	uint32_t abort;

	expected = (struct value){ .length = place->type->size };
	if (known)
		parse_value(place, initial, &expected);

	abort = upload(place, &found);
	if (abort != on_read)
		return text_of("a read gives abort code %08X", abort);
	if (!abort && place->type->size && found.length != place->type->size)
		return text_of("it has %zu bytes", found.length);
	if (!abort && known &&
	    (found.length != expected.length || memcmp(found.bytes, expected.bytes, found.length)))
		return text_of("it is %s", text_of_value(place, &found));

	abort = download(place, abort ? &expected : &found);
	return abort != on_write ? text_of("a write gives abort code %08X", abort) : NULL;
}

static const struct type *type_named(const char *name)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(types); i++)
		if (!strcmp(types[i].name, name))
			return &types[i];
	die("there is no type %s", name);
}

/* FIRST[-LAST], in hex. */
static void parse_range(const char *text, unsigned int *first, unsigned int *last)
{
	int found = sscanf(text, "%x-%x", first, last);

	if (found == 1)
		*last = *first;
	if (found < 1 || *last < *first)
		die("expected a range, not %s", text);
}

/* NODE INDEX[-INDEX].SUB[-SUB] TYPE ACCESS DEFAULT... */
const char *step_entry(char *arguments)
{
	const char *node = strsep(&arguments, " "), *indices = strsep(&arguments, ".");
	const char *subs = strsep(&arguments, " "), *type = strsep(&arguments, " ");
	const char *access = strsep(&arguments, " "), *initial = NULL, *wrong;
	unsigned int last_index, first_sub, last_sub;
	struct place place = { .node = node };

	if (!arguments ||
	    !(starts_with(access, "ro") || starts_with(access, "rw") || starts_with(access, "wo")))
		return "expected NODE INDEX.SUB TYPE ro|rw|wo DEFAULT";
	place.node_id = atoi(backend_read(node, "node_id") ?: "0");
	if (!place.node_id)
		return "there is no such node";
	place.type = type_named(type);
	parse_range(indices, &place.index, &last_index);
	parse_range(subs, &first_sub, &last_sub);

	for (; place.index <= last_index; place.index++) {
		for (place.sub = first_sub; place.sub <= last_sub; place.sub++) {
			if (arguments)
				initial = strsep(&arguments, place.type->kind == BYTES ? "" : " ");
			problem = NULL;
			wrong = check_entry(&place, access, initial);
			if (wrong)
				return text_of("%04X.%X: %s", place.index, place.sub,
					       problem ?: wrong);
			*APPEND(walked, walked_count) = place;
		}
	}
	return arguments ? "there are more defaults than entries" : NULL;
}

static const struct place *find_walked(const char *node, unsigned int index, unsigned int sub)
{
	size_t i;

	for (i = walked_count; i--;)
		if (walked[i].index == index && walked[i].sub == sub &&
		    !strcmp(walked[i].node, node))
			return &walked[i];
	return NULL;
}

/* SDO tells no type, and takes too long to try each index. So this reads the node's EDS. */
const char *step_walked(char *node)
{
	unsigned int index = 0, sub = 0, type;
	char *eds, *line;

	if (!backend_shell(text_of("vcanopen -i " INTERFACE " eds %s >\"$%s/walked.eds\"", node,
				   SCRATCH_VARIABLE)))
		return "it has no EDS";
	eds = read_file(text_of("%s/walked.eds", getenv(SCRATCH_VARIABLE)), NULL);
	while ((line = strsep(&eds, "\n"))) {
		const struct place *place;

		if (sscanf(line, "[%4xsub%x]", &index, &sub) == 1)
			sub = 0;
		if (sscanf(line, "DataType=%x", &type) != 1)
			continue;
		place = find_walked(node, index, sub);
		if (!place)
			return text_of("it also has %04X.%X", index, sub);
		if (place->type->code != type)
			return text_of("%04X.%X has data type %X", index, sub, type);
	}
	return index ? NULL : "its EDS has no object";
}

void forget_walk(void)
{
	walked_count = 0;
}
