// SPDX-License-Identifier: GPL-2.0
/* Vector's ASC, as in "17.876708 1  6F9  Rx  d 2 05 0C  Length = 240015 ID = 1785". */

#include <ctype.h>
#include <string.h>

#include "log.h"

#define DECIMAL		10
#define HEX		16
#define OTHER_LINES	"date internal no Begin End //*"
#define ID_KEY		" ID = "

/* In the flags of a CANFD line, which may hold a classical frame too. */
#define FLAG_REMOTE	0x0010
#define FLAG_FD		0x1000

static enum line_kind asc_read_header(struct log *log, const char *first, const char *rest)
{
	if (strcasecmp(first, "base"))
		return is_in_list(OTHER_LINES, first, strlen(first)) ? LINE_OTHER : LINE_BAD;
	if (!strcasestr(rest, "timestamps") && !strcasestr(rest, "hex") && !strcasestr(rest, "dec"))
		return LINE_BAD;
	log->has_decimal_ids = strcasestr(rest, "dec");
	log->has_deltas = strcasestr(rest, "relative");
	return LINE_HEADER;
}

static unsigned int asc_base(const struct log *log)
{
	return log->has_decimal_ids ? DECIMAL : HEX;
}

/* An "x" after it marks 29 bits. */
static bool asc_read_id(char *word, unsigned int base, struct can_frame *frame)
{
	size_t length = word ? strlen(word) : 0;
	bool is_extended = length && tolower((unsigned char)word[length - 1]) == 'x';

	if (is_extended)
		word[length - 1] = '\0';
	return log_can_id(word, base, is_extended, frame);
}

static bool asc_is_direction(const char *word)
{
	return word && (!strcasecmp(word, "Rx") || !strcasecmp(word, "Tx"));
}

/* After the channel. */
static enum line_kind asc_read_classic(const struct log *log, char *rest, struct can_frame *frame)
{
	char *id = log_word(&rest), *direction = log_word(&rest), *kind, *number;

	if (id && !strcasecmp(id, "ErrorFrame"))
		return log_bus_error(frame);
	if (!asc_is_direction(direction))
		return id && (is_in_list("Statistic: J1939TP OverloadFrame", id, strlen(id)) ||
			      (direction &&
			       !strcasecmp(direction, "TxRq"))) ? LINE_OTHER : LINE_BAD;

	kind = log_word(&rest);
	if (kind && !strcasecmp(kind, "r")) {
		frame->can_id |= CAN_RTR_FLAG;
		log_length(log_word(&rest), frame);
	} else if (!kind || strcasecmp(kind, "d") || !log_length(log_word(&rest), frame) ||
		   !log_bytes(&rest, asc_base(log), frame)) {
		return LINE_BAD;
	}
	if (asc_read_id(id, asc_base(log), frame))
		return LINE_FRAME;

	/* A frame that is shown by its name has its identifier at the end, in decimal. */
	number = strstr(rest, ID_KEY);
	number = number ? number + strlen(ID_KEY) : NULL;
	return number && asc_read_id(log_word(&number), DECIMAL, frame) ? LINE_FRAME : LINE_BAD;
}

/* After the channel: direction, identifier, any name, BRS, ESI, DLC, length, data, and more. */
static enum line_kind asc_read_fd(const struct log *log, char *rest, struct can_frame *frame)
{
	char *direction = log_word(&rest), *id = log_word(&rest), *word = log_word(&rest);
	uint32_t length, flags;

	if (id && !strcasecmp(id, "ErrorFrame"))
		return log_bus_error(frame);
	if (!asc_is_direction(direction))
		return direction && !strcasecmp(direction, "TxRq") ? LINE_OTHER : LINE_BAD;
	if (word && !isdigit((unsigned char)*word))
		log_word(&rest);
	log_word(&rest);
	word = log_word(&rest);
	if (!asc_read_id(id, asc_base(log), frame) || !log_length(word, frame) ||
	    !log_number(log_word(&rest), DECIMAL, UINT8_MAX, &length))
		return LINE_BAD;
	if (length > CAN_MAX_DLEN)
		return LINE_FD_FRAME;
	frame->len = length;
	if (!log_bytes(&rest, asc_base(log), frame) || !log_word(&rest) || !log_word(&rest) ||
	    !log_number(log_word(&rest), HEX, UINT32_MAX, &flags))
		return LINE_BAD;
	if ((flags & FLAG_REMOTE) && log_length(word, frame))
		frame->can_id |= CAN_RTR_FLAG;
	return flags & FLAG_FD ? LINE_FD_FRAME : LINE_FRAME;
}

static enum line_kind asc_read_line(struct log *log, char *rest, struct log_frame *frame)
{
	const char *first = log_word(&rest), *channel;
	enum line_kind kind;
	int64_t time;

	if (!log_time(first, NSEC_PER_SEC, &time))
		return asc_read_header(log, first, rest);
	log_stamp(log, time, frame);

	channel = log_word(&rest);
	if (!channel)
		return LINE_BAD;
	if (!strcasecmp(channel, "CANFD")) {
		channel = log_word(&rest);
		kind = asc_read_fd(log, rest, &frame->frame);
	} else if (isdigit((unsigned char)*channel)) {
		kind = asc_read_classic(log, rest, &frame->frame);
	} else {
		/* There are many kinds of event, and other buses such as LIN. */
		return log->format && isalpha((unsigned char)*channel) ? LINE_OTHER : LINE_BAD;
	}
	return kind != LINE_FRAME || log_channel(log, channel, frame) ? kind : LINE_BAD;
}

const struct log_format asc_format = { "Vector ASC", false, asc_read_line };
