// SPDX-License-Identifier: GPL-2.0
/*
 * Prints a line for each record, as text or as JSON. A million objects would take json-c many
 * seconds, so it only quotes the strings that need it.
 */

#include <stdlib.h>
#include <unistd.h>

#include "print.h"

#define NODE_WIDTH	12
#define PLAIN		"\033[m"
#define RED		"\033[31m"
#define BOLD_MAGENTA	"\033[1;35m"

static const char *const colours[SERVICES] = {
	[SERVICE_OTHER] = "\033[2m", [SERVICE_NMT] = "\033[33m", [SERVICE_SYNC] = "\033[2m",
	[SERVICE_TIME] = "\033[2m", [SERVICE_EMCY] = RED, [SERVICE_TPDO] = "\033[32m",
	[SERVICE_RPDO] = "\033[34m", [SERVICE_SDO] = "\033[36m", [SERVICE_HEARTBEAT] = "\033[2m",
	[SERVICE_GUARD] = "\033[2m", [SERVICE_LSS] = "\033[33m", [SERVICE_ERROR] = RED,
};

static struct line line, words;

static void print_line(const char *end)
{
	line_add(&line, end);
	if (fwrite_unlocked(line.text, line.length, 1, stdout) != 1)
		die("cannot write the output: %m");
	line.length = 0;
	words.length = 0;
}

static void print_text(const struct printer *printer, const struct log_frame *at,
		       unsigned int node, const char *name, const char *colour)
{
	size_t column;

	if (at->has_time) {
		line_add_time(&line, at->time);
		line_add(&line, " ");
	}
	line_add(&line, printer->bus);
	line_add(&line, " ");
	column = line.length;
	if (node) {
		line_add(&line, name ? "" : "node ");
		line_add_decimal(&line, node, 1);
		line_add(&line, " ");
	}
	line_add(&line, name ?: "");
	line_pad(&line, column + NODE_WIDTH);
	line_add(&line, " ");
	line_add(&line, printer->has_colour ? colour : "");
	line_add_bytes(&line, words.text, words.length);
	print_line(printer->has_colour ? PLAIN "\n" : "\n");
}

static void json_member(const char *key)
{
	line_add(&line, ", \"");
	line_add(&line, key);
	line_add(&line, "\": ");
}

static void json_member_number(const char *key, uint64_t number, bool is_known)
{
	json_member(key);
	if (is_known)
		line_add_decimal(&line, number, 1);
	else
		line_add(&line, "null");
}

static void json_member_text(const char *key, const char *text)
{
	json_member(key);
	if (text)
		line_add_quoted(&line, text, strlen(text));
	else
		line_add(&line, "null");
}

static void json_member_data(const uint8_t *data, size_t length)
{
	json_member("data");
	line_add(&line, "\"");
	line_add_data(&line, data, length, false);
	line_add(&line, "\"");
}

static void json_member_value(const struct peer *peer, const struct sample *sample, bool is_whole)
{
	struct meaning meaning = meaning_of(peer, sample->index, sample->sub);

	json_member_text("name", meaning.name);
	json_member("value");
	if (is_whole && meaning.type == VCO_STRING && sample->length)
		line_add_quoted(&line, (const char *)sample->data,
				strnlen((const char *)sample->data, sample->length));
	else if (!is_whole ||
		 (!meaning.type && !sample->bits && sample->length > sizeof(uint32_t)) ||
		 !describe_number(&line, meaning.type, sample))
		line_add(&line, "null");
}

static void json_transfer(const struct peer *peer, const struct transfer *transfer)
{
	static const char *const outcomes[] = {
		[TRANSFER_DONE] = "done", [TRANSFER_ABORTED] = "aborted",
		[TRANSFER_GIVEN_UP] = "aborted-by-client", [TRANSFER_UNANSWERED] = "unanswered",
		[TRANSFER_UNFINISHED] = "unfinished",
	};
	const struct sample sample = sample_of_transfer(transfer);

	json_member_text("access",
			 !transfer->has_access ? NULL : transfer->is_write ? "write" : "read");
	json_member_number("index", transfer->index, transfer->has_address);
	json_member_number("sub", transfer->sub, transfer->has_address);
	json_member_data(transfer->data, transfer->length);
	json_member_number("abort", transfer->abort, transfer->outcome == TRANSFER_ABORTED ||
			   transfer->outcome == TRANSFER_GIVEN_UP);
	json_member_text("outcome", outcomes[transfer->outcome]);
	json_member("whole");
	line_add(&line, transfer->lacks_frames ? "false" : "true");
	json_member_number("frames", transfer->frames, true);
	json_member_value(peer, &sample, !transfer->lacks_frames &&
			  (transfer->outcome == TRANSFER_DONE || transfer->is_expedited));
}

static void json_fields(const struct peer *peer, const struct record *record)
{
	uint8_t bytes[CAN_MAX_DLEN];
	unsigned int i;

	json_member_number("number", record->number, true);
	json_member("objects");
	line_add(&line, "[");
	for (i = 0; i < record->field_count; i++) {
		const struct sample sample = sample_of_field(&record->fields[i], bytes);

		line_add(&line, i ? ", {\"index\": " : "{\"index\": ");
		line_add_decimal(&line, sample.index, 1);
		json_member_number("sub", sample.sub, true);
		json_member_value(peer, &sample, true);
		line_add(&line, "}");
	}
	line_add(&line, "]");
}

static void json_frame(const struct peer *peer, const struct record *record)
{
	const struct can_frame *frame = &record->at->frame;
	bool is_remote = frame->can_id & CAN_RTR_FLAG;

	json_member_data(frame->data, is_remote ? 0 : frame->len);
	line_add(&line, is_remote ? ", \"remote\": true" : "");
	if (record->service == SERVICE_NMT)
		json_member_text("command", nmt_command_text(frame->data[0]));
	else if (record->service == SERVICE_EMCY)
		json_member_number("code", number_in(frame->data, sizeof(uint16_t)),
				   frame->len >= sizeof(uint16_t));
	else if (record->service == SERVICE_HEARTBEAT || record->service == SERVICE_GUARD)
		json_member_text("state", is_remote ? NULL : nmt_state_text(frame->data[0]));
	else if (record->service == SERVICE_TPDO || record->service == SERVICE_RPDO)
		json_fields(peer, record);
}

static void json_start(const struct printer *printer, const struct record *record, bool has_id)
{
	canid_t can_id = record->transfer ? record->transfer->request_id : record->at->frame.can_id;

	line_add(&line, "{\"time\": ");
	if (record->at->has_time)
		line_add_time(&line, record->at->time);
	else
		line_add(&line, "null");
	json_member_text("bus", printer->bus);
	json_member_number("can_id", can_id & CAN_EFF_MASK, has_id);
	line_add(&line, can_id & CAN_EFF_FLAG ? ", \"extended\": true" : "");
	json_member_number("node", record->node, record->node);
	json_member_text("service", service_names[record->service]);
}

static void json_end(void)
{
	json_member("text");
	line_add_quoted(&line, words.text, words.length);
	print_line("}\n");
}

static void printer_take(struct decoder *decoder, const struct record *record)
{
	const struct printer *printer = container_of(decoder, struct printer, decoder);
	const struct peer *peer = &decoder->peers[record->node];
	const char *colour = colours[record->service];

	describe_record(&words, decoder, record);
	if (printer->is_json) {
		json_start(printer, record, true);
		if (record->transfer)
			json_transfer(peer, record->transfer);
		else
			json_frame(peer, record);
		json_end();
		return;
	}

	if (record->transfer && record->transfer->outcome != TRANSFER_DONE)
		colour = RED;
	else if (record->service == SERVICE_HEARTBEAT && record->at->frame.data[0] == STATE_BOOT_UP)
		colour = colours[SERVICE_NMT];
	print_text(printer, record->at, record->node, peer->name, colour);
}

void printer_print_fault(const struct printer *printer, const struct vcanopen_event *event)
{
	const struct log_frame at = { .time = event->time, .has_time = true };
	struct record record = { &at };
	unsigned int node;

	for (node = 1; node < NODE_IDS; node++)
		if (!strcmp(printer->decoder.peers[node].name ?: "", event->node))
			record.node = node;
	line_printf(&words, "fault %s strikes, hit %s", event->name, event->value);
	if (!printer->is_json) {
		print_text(printer, &at, record.node, event->node, BOLD_MAGENTA);
		return;
	}
	json_start(printer, &record, false);
	json_member_text("fault", event->name);
	json_end();
}

/* The name must last. */
struct printer *printer_new(const char *bus, bool is_json)
{
	struct printer *printer = must_zalloc(sizeof(*printer));

	printer->bus = bus;
	printer->is_json = is_json;
	printer->has_colour = isatty(STDOUT_FILENO) && !*(getenv("NO_COLOR") ?: "");
	decoder_init(&printer->decoder, printer_take);
	return printer;
}
