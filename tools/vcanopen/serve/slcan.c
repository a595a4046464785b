// SPDX-License-Identifier: GPL-2.0
/* slcan, the protocol of Lawicel's CANUSB: a command or a frame on each line. */

#include <ctype.h>
#include <errno.h>
#include <linux/vcanopen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../../lib/util.h"
#include "protocol.h"

#define OK		"\r"
#define ERROR		"\a"
#define VERSION		"V0101" OK
#define SERIAL_NUMBER	"NVCAN" OK

/* Time stamps are milliseconds, and start again each minute. */
#define STAMP_NS	1000000
#define STAMP_PERIOD	60000

/* The answer to "F". */
#define FLAG_ERROR_WARNING	0x04
#define FLAG_DATA_OVERRUN	0x08
#define FLAG_ERROR_PASSIVE	0x20
#define FLAG_BUS_ERROR		0x80

/* "s" gives BTR0 and BTR1 of an SJA1000, whose shortest time quantum is that of this clock. */
#define BTR_DIGITS	4
#define BTR_CLOCK	8000000
#define BTR_BRP(btr)	(((btr) >> 8 & 0x3F) + 1)
#define BTR_TSEG1(btr)	(((btr) & 0x0F) + 1)
#define BTR_TSEG2(btr)	(((btr) >> 4 & 0x07) + 1)
#define SYNC_SEG	1

#define S7_OF_LAWICEL		800000
#define S7_OF_PYTHON_CAN	750000

/* S9 is python-can's. */
static const uint32_t bitrates[] = {
	10000, 20000, 50000, 100000, 125000, 250000, 500000, S7_OF_LAWICEL, 1000000, 83333,
};

static bool is_near(long bitrate, long other)
{
	return labs(bitrate - other) <= other / VCANOPEN_BITRATE_TOLERANCE;
}

static bool has_right_bitrate(struct session *session)
{
	uint32_t own = session->slcan.bitrate, bus = own ? session_bus_bitrate(session) : 0;

	return is_near(own, bus) || (own == S7_OF_LAWICEL && is_near(S7_OF_PYTHON_CAN, bus));
}

static bool parse_frame(const char *command, struct can_frame *frame)
{
	bool is_extended = isupper(*command), is_remote = tolower(*command) == 'r';
	size_t digits = is_extended ? EFF_DIGITS : SFF_DIGITS;
	const char *text = command + 1;
	uint32_t id, length, byte, i;

	if (!hex_parse(text, digits, &id) || id > (is_extended ? CAN_EFF_MASK : CAN_SFF_MASK) ||
	    !hex_parse(text + digits, 1, &length) || length > CAN_MAX_DLEN)
		return false;
	frame->can_id = id | (is_extended ? CAN_EFF_FLAG : 0) | (is_remote ? CAN_RTR_FLAG : 0);
	frame->len = length;

	text += digits + 1;
	for (i = 0; i < length && !is_remote; i++, text += BYTE_DIGITS) {
		if (!hex_parse(text, BYTE_DIGITS, &byte))
			return false;
		frame->data[i] = byte;
	}
	return !*text;
}

/* Returns NULL if the frame has to wait. */
static const char *transmit(struct session *session)
{
	struct can_frame frame = {};
	int err;

	if (session->slcan.channel != SLCAN_OPEN || !parse_frame(session->command, &frame) ||
	    !has_right_bitrate(session))
		return ERROR;
	err = session_send(session, &frame);
	if (err)
		return err == -ENOBUFS ? NULL : ERROR;
	return frame.can_id & CAN_EFF_FLAG ? "Z" OK : "z" OK;
}

/* An adapter resets its controller here, which is how its user ends bus-off. */
static const char *open_channel(struct session *session, bool only_listens)
{
	if (!session_bus_bitrate(session))
		return ERROR;
	session->slcan.channel = only_listens ? SLCAN_LISTENING : SLCAN_OPEN;
	session->has_overrun = false;
	if (!has_right_bitrate(session))
		session_warn_of_bitrate(session, session->slcan.bitrate);
	else if (!only_listens)
		session_restart_bus(session);
	return OK;
}

/* The commands for a closed channel. */
static const char *configure(struct session *session)
{
	const char *command = session->command;
	size_t digits = strlen(command + 1);
	uint32_t value;

	if (!strcmp(command, "O") || !strcmp(command, "L"))
		return open_channel(session, *command == 'L');
	if (!hex_parse(command + 1, digits, &value))
		return ERROR;

	if (*command == 'S' && digits == 1 && value < ARRAY_SIZE(bitrates))
		session->slcan.bitrate = bitrates[value];
	else if (*command == 's' && digits == BTR_DIGITS)
		session->slcan.bitrate = BTR_CLOCK / BTR_BRP(value) /
					 (SYNC_SEG + BTR_TSEG1(value) + BTR_TSEG2(value));
	else if (*command == 'Z' && digits == 1 && value <= 1)
		session->slcan.has_stamps = value;
	/* There is no acceptance filter, so the mask must be the one that ignores the code. */
	else if (digits != EFF_DIGITS || !(*command == 'M' || (*command == 'm' && !~value)))
		return ERROR;
	return OK;
}

static const char *read_flags(struct session *session)
{
	static const uint8_t flags_of_state[CAN_STATE_MAX] = {
		[CAN_STATE_ERROR_WARNING] = FLAG_ERROR_WARNING,
		[CAN_STATE_ERROR_PASSIVE] = FLAG_ERROR_WARNING | FLAG_ERROR_PASSIVE,
		[CAN_STATE_BUS_OFF] = FLAG_ERROR_WARNING | FLAG_ERROR_PASSIVE | FLAG_BUS_ERROR,
		[CAN_STATE_STOPPED] = FLAG_BUS_ERROR,
	};
	static char reply[sizeof("F00" OK)];
	uint8_t flags = flags_of_state[session_bus_state(session)] |
			(session->has_overrun ? FLAG_DATA_OVERRUN : 0) |
			(has_right_bitrate(session) ? 0 : FLAG_BUS_ERROR);

	session->has_overrun = false;
	snprintf(reply, sizeof(reply), "F%02X" OK, flags);
	return reply;
}

/* Returns the reply, or NULL if a frame has to wait. */
static const char *obey(struct session *session)
{
	const char *command = session->command;

	if (session->slcan.is_garbled)
		return ERROR;
	if (!*command)
		return OK;
	if (strchr("tTrR", *command))
		return transmit(session);
	if (!strcmp(command, "V"))
		return VERSION;
	if (!strcmp(command, "N"))
		return SERIAL_NUMBER;
	if (session->slcan.channel == SLCAN_CLOSED)
		return configure(session);
	if (!strcmp(command, "F"))
		return read_flags(session);
	if (strcmp(command, "C"))
		return ERROR;
	session->slcan.channel = SLCAN_CLOSED;
	return OK;
}

/*
 * A web page can make a browser send any body to a local port. No command has a space,
 * so the connection ends in the first line of the request.
 */
static void add_to_command(struct session *session, char byte)
{
	if (isgraph((unsigned char)byte) && session->length < COMMAND_MAX) {
		session->command[session->length++] = byte;
	} else if (session->can_hang_up) {
		session_reply(session, ERROR);
		session_hang_up(session, "what it sends is not slcan");
	} else {
		session->slcan.is_garbled = true;
	}
}

/* A line feed ends a line too, for those who type into "nc". */
static bool slcan_take(struct session *session, char byte)
{
	const char *reply;

	if (byte == '\r' || (byte == '\n' && !session->slcan.follows_cr)) {
		session->command[session->length] = '\0';
		reply = obey(session);
		if (!reply)
			return false;
		session_reply(session, reply);
		session->length = 0;
		session->slcan.is_garbled = false;
	} else if (byte != '\n') {
		add_to_command(session, byte);
	}
	session->slcan.follows_cr = byte == '\r';
	return true;
}

static size_t slcan_format(struct session *session, const struct can_frame *frame, int64_t time,
			   char text[FRAME_TEXT_SIZE])
{
	bool is_extended = frame->can_id & CAN_EFF_FLAG;
	char letter = frame->can_id & CAN_RTR_FLAG ? 'r' : 't', *end = text;

	if (session->slcan.channel == SLCAN_CLOSED || frame->can_id & CAN_ERR_FLAG ||
	    !has_right_bitrate(session))
		return 0;
	end += sprintf(end, "%c%0*X%u", is_extended ? toupper(letter) : letter,
		       is_extended ? EFF_DIGITS : SFF_DIGITS, frame->can_id & CAN_EFF_MASK,
		       frame->len);
	end = hex_put_data(end, frame);
	if (session->slcan.has_stamps)
		end += sprintf(end, "%04X", (unsigned int)(time / STAMP_NS % STAMP_PERIOD));
	return stpcpy(end, OK) - text;
}

const struct protocol slcan_protocol = { "slcan", "", slcan_take, slcan_format };
