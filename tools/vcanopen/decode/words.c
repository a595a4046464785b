// SPDX-License-Identifier: GPL-2.0
/* One line of text for each thing that has happened. */

#include <linux/can/error.h>
#include <time.h>

#include "print.h"

enum { EMCY_REGISTER_AT = 2, EMCY_DATA_AT };
enum { ERROR_CONTROLLER_AT = 1 };

#define TIME_LENGTH	6
#define TIME_MS_MASK	0x0fffffff
#define SECONDS_PER_DAY	86400
#define MS_PER_SECOND	1000
/* From 1970 to 1984, where TIME starts. */
#define EPOCH_DAYS	5113

void describe_abort(struct line *line, uint32_t code)
{
	line_add_hex(line, code, 2 * sizeof(code));
	line_add(line, ", ");
	line_add(line, abort_text(code) ?: "a code that CiA 301 does not have");
}

static void describe_transfer(struct line *line, const struct peer *peer,
			      const struct transfer *transfer)
{
	static const char *const endings[] = {
		[TRANSFER_DONE] = "", [TRANSFER_ABORTED] = " is aborted: ",
		[TRANSFER_GIVEN_UP] = " is aborted by the client: ",
		[TRANSFER_UNANSWERED] = " gets no answer",
		[TRANSFER_UNFINISHED] = " is not finished",
	};
	const struct sample sample = sample_of_transfer(transfer);

	line_add(line, transfer->is_block ? "SDO block " : "SDO ");
	line_add(line,
		 !transfer->has_access ? "transfer " : transfer->is_write ? "write " : "read ");
	if (transfer->has_address)
		describe_address(line, peer, transfer->index, transfer->sub);
	else
		line_add(line, "of an unknown object");
	if (!transfer->lacks_frames &&
	    (transfer->outcome == TRANSFER_DONE || transfer->is_expedited)) {
		line_add(line, " = ");
		describe_value(line, peer, &sample);
	}
	line_add(line, endings[transfer->outcome]);
	if (transfer->outcome == TRANSFER_ABORTED || transfer->outcome == TRANSFER_GIVEN_UP)
		describe_abort(line, transfer->abort);
	if (transfer->lacks_frames && transfer->has_access)
		line_add(line, transfer->has_address ? "; a frame is missing or out of turn" :
						       "; its start is missing");
}

static void describe_pdo(struct line *line, const struct peer *peer, const struct record *record)
{
	const struct can_frame *frame = &record->at->frame;
	unsigned int split = record->mapped_bits / BITS_PER_BYTE, i;
	const char *joint = ": ";
	uint8_t bytes[CAN_MAX_DLEN];

	line_add(line, record->service == SERVICE_TPDO ? "TPDO " : "RPDO ");
	line_add_decimal(line, record->number, 1);
	if (frame->can_id & CAN_RTR_FLAG) {
		line_add(line, " is requested");
		return;
	}
	for (i = 0; i < record->field_count; i++) {
		const struct sample sample = sample_of_field(&record->fields[i], bytes);

		/* A dummy only takes room. */
		if (sample.index < VCO_TYPES)
			continue;
		line_add(line, joint);
		describe_address(line, peer, sample.index, sample.sub);
		line_add(line, " = ");
		describe_value(line, peer, &sample);
		joint = "; ";
	}
	if (record->mapped_bits + BITS_PER_BYTE <= frame->len * BITS_PER_BYTE) {
		line_add(line, record->field_count ? "; and " : ": ");
		line_add_data(line, frame->data + split, frame->len - split, true);
	}
}

static void describe_emcy(struct line *line, const struct can_frame *frame)
{
	uint16_t code = number_in(frame->data, sizeof(code));

	if (frame->len < sizeof(code)) {
		line_add(line, "EMCY with no error code");
		return;
	}
	line_add(line, "EMCY ");
	line_add_hex(line, code, 2 * sizeof(code));
	line_add(line, ", ");
	line_add(line, emcy_text(code) ?: "a code that CiA 301 does not have");
	if (frame->len > EMCY_REGISTER_AT) {
		line_add(line, "; error register ");
		line_add_hex(line, frame->data[EMCY_REGISTER_AT], 2);
	}
	if (frame->len > EMCY_DATA_AT) {
		line_add(line, "; data ");
		line_add_data(line, frame->data + EMCY_DATA_AT, frame->len - EMCY_DATA_AT, true);
	}
}

static void describe_time(struct line *line, const struct can_frame *frame)
{
	uint32_t ms = number_in(frame->data, sizeof(ms)) & TIME_MS_MASK;
	time_t days = EPOCH_DAYS + number_in(frame->data + sizeof(ms), sizeof(uint16_t));
	time_t seconds = days * SECONDS_PER_DAY + ms / MS_PER_SECOND;
	char text[sizeof("1984-01-01 00:00:00")];
	struct tm date;

	line_add(line, "TIME ");
	if (frame->len >= TIME_LENGTH && gmtime_r(&seconds, &date) &&
	    strftime(text, sizeof(text), "%F %T", &date))
		line_printf(line, "%s.%03u", text, ms % MS_PER_SECOND);
	else
		line_add_data(line, frame->data, frame->len, true);
}

static void describe_error(struct line *line, const struct can_frame *frame)
{
	static const struct {
		canid_t class;
		uint8_t states;
		const char *text;
	} causes[] = {
		{ CAN_ERR_TX_TIMEOUT, 0, "timeout of a transmission" },
		{ CAN_ERR_LOSTARB, 0, "arbitration lost" },
		{ CAN_ERR_CRTL, CAN_ERR_CRTL_RX_OVERFLOW | CAN_ERR_CRTL_TX_OVERFLOW, "overrun" },
		{ CAN_ERR_CRTL, CAN_ERR_CRTL_RX_WARNING | CAN_ERR_CRTL_TX_WARNING,
		  "error-warning" },
		{ CAN_ERR_CRTL, CAN_ERR_CRTL_RX_PASSIVE | CAN_ERR_CRTL_TX_PASSIVE,
		  "error-passive" },
		{ CAN_ERR_CRTL, CAN_ERR_CRTL_ACTIVE, "error-active" },
		{ CAN_ERR_PROT | CAN_ERR_BUSERROR, 0, "bus error" },
		{ CAN_ERR_TRX, 0, "transceiver" },
		{ CAN_ERR_ACK, 0, "no acknowledgment" },
		{ CAN_ERR_BUSOFF, 0, "bus-off" },
		{ CAN_ERR_RESTARTED, 0, "restarted" },
	};
	const char *joint = ": ";
	size_t i;

	line_add(line, "error frame");
	for (i = 0; i < ARRAY_SIZE(causes); i++) {
		if (!(frame->can_id & causes[i].class) ||
		    (causes[i].states && !(frame->data[ERROR_CONTROLLER_AT] & causes[i].states)))
			continue;
		line_add(line, joint);
		line_add(line, causes[i].text);
		joint = ", ";
	}
}

static void describe_code(struct line *line, const char *start, const char *text, uint8_t code)
{
	line_add(line, start);
	line_add(line, text ?: "unknown code ");
	if (!text)
		line_add_hex(line, code, 2);
}

static void describe_other(struct line *line, const struct can_frame *frame)
{
	line_add(line, "frame ");
	line_add_hex(line, frame->can_id & CAN_EFF_MASK, frame->can_id & CAN_EFF_FLAG ? 8 : 3);
	if (frame->can_id & CAN_RTR_FLAG) {
		line_add(line, " is requested");
	} else if (frame->len) {
		line_add(line, ": ");
		line_add_data(line, frame->data, frame->len, true);
	}
}

void describe_record(struct line *line, const struct decoder *decoder, const struct record *record)
{
	const struct peer *peer = &decoder->peers[record->node];
	const struct can_frame *frame = &record->at->frame;
	uint8_t first = frame->data[0];

	switch (record->service) {
	case SERVICE_NMT:
		describe_code(line, "NMT ", nmt_command_text(first), first);
		line_add(line, record->node ? "" : ", to all nodes");
		break;
	case SERVICE_SYNC:
		line_add(line, frame->len ? "SYNC " : "SYNC");
		if (frame->len)
			line_add_decimal(line, first, 1);
		break;
	case SERVICE_TIME:
		describe_time(line, frame);
		break;
	case SERVICE_EMCY:
		describe_emcy(line, frame);
		break;
	case SERVICE_TPDO:
	case SERVICE_RPDO:
		describe_pdo(line, peer, record);
		break;
	case SERVICE_SDO:
		describe_transfer(line, peer, record->transfer);
		break;
	case SERVICE_HEARTBEAT:
		describe_code(line, first ? "heartbeat: " : "", nmt_state_text(first), first);
		break;
	case SERVICE_GUARD:
		if (!record->is_from_node) {
			line_add(line, "guarding request");
			break;
		}
		describe_code(line, "guarding answer: ", nmt_state_text(first), first);
		line_add(line, first & GUARD_TOGGLE ? ", toggle 1" : ", toggle 0");
		break;
	case SERVICE_LSS:
		describe_lss(line, frame);
		break;
	case SERVICE_ERROR:
		describe_error(line, frame);
		break;
	default:
		describe_other(line, frame);
	}
}
