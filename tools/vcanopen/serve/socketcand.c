// SPDX-License-Identifier: GPL-2.0
/* The protocol of socketcand, as far as its raw mode needs it: words between "<" and ">". */

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "protocol.h"

#define OK		"< ok >"
#define ERROR(text)	"< error " text " >"

/* "send", the identifier, the length, the data, and one to tell that there are too many. */
#define DATA_WORD	3
#define WORDS_MAX	(DATA_WORD + CAN_MAX_DLEN + 1)

#define USEC_NS		1000
#define SECOND_NS	1000000000

struct words {
	char text[COMMAND_MAX + 1];
	const char *at[WORDS_MAX];
	size_t count;
};

/* The command stays whole, since its frame may have to wait. */
static void split(const struct session *session, struct words *words)
{
	char *rest = words->text, *word;

	memcpy(words->text, session->command, session->length);
	while (words->count < WORDS_MAX && (word = strsep(&rest, " ")))
		if (*word)
			words->at[words->count++] = word;
}

static bool is_command(const struct words *words, const char *name, size_t arguments)
{
	return words->count == arguments + 1 && !strcmp(words->at[0], name);
}

static bool parse_word(const char *word, uint32_t max, uint32_t *value)
{
	return hex_parse(word, strlen(word), value) && *value <= max;
}

static bool parse_frame(const struct words *words, struct can_frame *frame)
{
	uint32_t length, byte, i;

	if (words->count < DATA_WORD || !parse_word(words->at[1], CAN_EFF_MASK, &frame->can_id) ||
	    !parse_word(words->at[2], CAN_MAX_DLEN, &length) || words->count != DATA_WORD + length)
		return false;
	/* python-can 4.1 does not pad an extended identifier to eight digits. */
	if (strlen(words->at[1]) == EFF_DIGITS || frame->can_id > CAN_SFF_MASK)
		frame->can_id |= CAN_EFF_FLAG;
	frame->len = length;

	for (i = 0; i < length; i++) {
		if (!parse_word(words->at[DATA_WORD + i], UINT8_MAX, &byte))
			return false;
		frame->data[i] = byte;
	}
	return true;
}

/* Returns false if the frame has to wait. */
static bool transmit(struct session *session, const struct words *words)
{
	struct can_frame frame = {};
	int err = parse_frame(words, &frame) ? session_send(session, &frame) : -EINVAL;

	if (err == -EINVAL)
		session_reply(session, ERROR("bad frame"));
	else if (err == -ENETDOWN)
		session_reply(session, ERROR("the bus is down"));
	else if (err == -ENODEV)
		session_reply(session, ERROR("the bus is gone"));
	return err != -ENOBUFS;
}

static void open_bus(struct session *session, const char *name)
{
	if (strlen(name) < sizeof(session->bus)) {
		memcpy(session->bus, name, strlen(name) + 1);
		if (session_bus_bitrate(session)) {
			session->socketcand.mode = SOCKETCAND_BCM;
			session_reply(session, OK);
			return;
		}
	}
	session_reply(session, ERROR("could not open bus"));
	session_hang_up(session, "it asks for a bus that the bench does not have");
}

/* Returns false if a frame has to wait. */
static bool obey(struct session *session)
{
	bool has_bus = session->socketcand.mode != SOCKETCAND_NO_BUS;
	struct words words = {};

	split(session, &words);
	session_release_frames(session);
	if (has_bus && words.count && !strcmp(words.at[0], "send"))
		return transmit(session, &words);

	if (is_command(&words, "echo", 0)) {
		session_reply(session, "< echo >");
	} else if (!has_bus && is_command(&words, "open", 1)) {
		open_bus(session, words.at[1]);
	} else if (has_bus && is_command(&words, "rawmode", 0)) {
		session->socketcand.mode = SOCKETCAND_RAW;
		session_reply(session, OK);
		/* python-can compares all that one read gives with that reply. */
		session_hold_frames(session);
	} else if (has_bus && is_command(&words, "bcmmode", 0)) {
		session->socketcand.mode = SOCKETCAND_BCM;
		session_reply(session, OK);
	} else {
		session_reply(session, ERROR("unknown command"));
	}
	return true;
}

/*
 * A web page can make a browser send any body to a local port. Only blanks may stand
 * between commands, so the connection ends at the first byte of the request.
 */
static bool socketcand_take(struct session *session, char byte)
{
	bool is_in_command = session->socketcand.is_in_command;

	if (is_in_command && byte == '>') {
		if (!obey(session))
			return false;
		session->socketcand.is_in_command = false;
	} else if (is_in_command && isprint((unsigned char)byte) && session->length < COMMAND_MAX) {
		session->command[session->length++] = byte;
	} else if (!is_in_command && byte == '<') {
		session->socketcand.is_in_command = true;
		session->length = 0;
	} else if (is_in_command || !isspace((unsigned char)byte)) {
		session_reply(session, ERROR("bad syntax"));
		session_hang_up(session, "what it sends is not socketcand's protocol");
	}
	return true;
}

/*
 * python-can 4.1 drops the byte after the last whole message of each read. The space
 * in front is there to be that byte, or else each burst would lose frames.
 */
static size_t socketcand_format(struct session *session, const struct can_frame *frame,
				int64_t time, char text[FRAME_TEXT_SIZE])
{
	bool is_error = frame->can_id & CAN_ERR_FLAG;
	char *end = text;

	if (session->socketcand.mode != SOCKETCAND_RAW || frame->can_id & CAN_RTR_FLAG)
		return 0;
	end += sprintf(end, " < %s %0*X %lld.%06u", is_error ? "error" : "frame",
		       frame->can_id & CAN_EFF_FLAG ? EFF_DIGITS : SFF_DIGITS,
		       frame->can_id & CAN_EFF_MASK, (long long)(time / SECOND_NS),
		       (unsigned int)(time % SECOND_NS / USEC_NS));
	if (!is_error)
		end = hex_put_data(stpcpy(end, " "), frame);
	return stpcpy(end, " >") - text;
}

const struct protocol socketcand_protocol = {
	"socketcand", "< hi >", socketcand_take, socketcand_format,
};
