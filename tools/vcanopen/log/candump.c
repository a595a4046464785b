// SPDX-License-Identifier: GPL-2.0
/*
 * What candump writes to a log, and what it shows on the screen:
 *
 *   (1436509052.249713) can0 581#4300100091010300
 *    (000.001234)  can0  581   [8]  43 00 10 00 91 01 03 00
 */

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "log.h"

/* Absolute stamps may be this much out of order. */
#define DISORDER_SECONDS	(1.0 / 10000)

#define HEX		16
#define SFF_DIGITS	3
#define EFF_DIGITS	8
#define ESCAPE		0x1b
/* An absolute time has more digits than this before its point. */
#define RELATIVE_DIGITS	9

static void candump_drop_colours(char *line)
{
	const char *in = line = strchr(line, ESCAPE);

	while (in && *in) {
		if (*in == ESCAPE)
			in += strcspn(in, "m");
		else
			*line++ = *in;
		in += !!*in;
	}
	if (line)
		*line = '\0';
}

/* -td and -tz write the same form, but only the times of -td ever fall. */
static bool candump_times_fall(const struct log *log, double last)
{
	const char *next = log->buffer + log->start;

	for (; (next = strchr(next, '(')) && strchr(next, ')'); next++) {
		char *end;
		double time = strtod(next + 1, &end);

		if (*end != ')' || end[1] != ' ' || !isdigit((unsigned char)next[1]))
			continue;
		if (time < last - DISORDER_SECONDS)
			return true;
		last = time;
	}
	return false;
}

/* Such as "(2024-01-31 12:00:00.123456)". It is taken for UTC, since it names no zone. */
static bool candump_read_date(char *text, int64_t *time)
{
	struct tm date = {};
	const char *clock = strptime(text, "%Y-%m-%d ", &date);
	time_t midnight = clock ? timegm(&date) : -1;

	if ((uint64_t)midnight > UINT32_MAX || !log_clock(clock, time) ||
	    *time > INT32_MAX * NSEC_PER_SEC)
		return false;
	*time += midnight * NSEC_PER_SEC;
	return true;
}

static bool candump_read_time(struct log *log, char **rest, struct log_frame *frame)
{
	char *text = *rest + 1, *end = strchr(text, ')');
	int64_t time;

	if (!end)
		return false;
	*end = '\0';
	*rest = end + 1;
	if (!log_time(text, NSEC_PER_SEC, &time) && !candump_read_date(text, &time))
		return false;
	if (!log->knows_deltas && !strchr(*rest, '#') && strcspn(text, ".") <= RELATIVE_DIGITS)
		log->has_deltas = candump_times_fall(log, time / 1e9);
	log->knows_deltas = true;
	log_stamp(log, time, frame);
	return true;
}

static bool candump_read_id(const char *word, struct can_frame *frame)
{
	size_t digits = word ? strlen(word) : 0;
	uint32_t id;

	if (digits == SFF_DIGITS)
		return log_number(word, HEX, CAN_SFF_MASK, &frame->can_id);
	if (digits != EFF_DIGITS || !log_number(word, HEX, CAN_ERR_FLAG | CAN_EFF_MASK, &id))
		return false;
	frame->can_id = id | (id & CAN_ERR_FLAG ? 0 : CAN_EFF_FLAG);
	return true;
}

/* What follows the "#". A "_" adds the DLC of a frame with eight bytes. */
static enum line_kind candump_read_compact(char *data, struct can_frame *frame)
{
	char pair[3] = {};
	uint32_t byte;

	if (strchr(data, '#'))
		return LINE_FD_FRAME;
	data[strcspn(data, "_")] = '\0';
	if (toupper((unsigned char)*data) == 'R') {
		frame->can_id |= CAN_RTR_FLAG;
		return !data[1] || log_length(data + 1, frame) ? LINE_FRAME : LINE_BAD;
	}
	for (; *data; data += 2 + (data[2] == '.')) {
		memcpy(pair, data, 2);
		if (frame->len == CAN_MAX_DLEN || !data[1] ||
		    !log_number(pair, HEX, UINT8_MAX, &byte))
			return LINE_BAD;
		frame->data[frame->len++] = byte;
	}
	return LINE_FRAME;
}

/* From "[8]" on. CAN FD has two digits there, and -8 shows a DLC as "{9}". */
static enum line_kind candump_read_spread(char *rest, struct can_frame *frame)
{
	char *length = log_word(&rest);
	size_t size = length ? strlen(length) : 0;

	if (size < strlen("[8]") || !strchr("[{", *length) || !strchr("]}", length[size - 1]))
		return LINE_BAD;
	if (size > strlen("[8]"))
		return LINE_FD_FRAME;
	length[size - 1] = '\0';
	if (!log_length(length + 1, frame))
		return LINE_BAD;
	if (starts_with(rest + strspn(rest, " "), "remote request"))
		frame->can_id |= CAN_RTR_FLAG;
	else if (!log_bytes(&rest, HEX, frame))
		return LINE_BAD;
	return LINE_FRAME;
}

static enum line_kind candump_read_line(struct log *log, char *rest, struct log_frame *frame)
{
	/* -e explains an error frame in lines of their own. */
	bool is_indented = *rest == '\t';
	char *bus, *id, *data;
	enum line_kind kind;

	candump_drop_colours(rest);
	rest += strspn(rest, " \t");
	if (!*rest || *rest == '#' || (is_indented && !strpbrk(rest, "[#")))
		return LINE_OTHER;
	if (*rest == '(' && !candump_read_time(log, &rest, frame))
		return LINE_BAD;
	bus = log_word(&rest);
	id = log_word(&rest);
	/* -x adds the direction and two flags. */
	if (id && (!strcmp(id, "RX") || !strcmp(id, "TX")) && log_word(&rest) && log_word(&rest))
		id = log_word(&rest);

	data = id;
	if (!id || !candump_read_id(strsep(&data, "#"), &frame->frame))
		return data && strchr(data, '#') ? LINE_FD_FRAME : LINE_BAD;
	kind = data ? candump_read_compact(data, &frame->frame) :
		      candump_read_spread(rest, &frame->frame);
	return kind != LINE_FRAME || log_bus(log, bus, frame) ? kind : LINE_BAD;
}

const struct log_format candump_format = { "candump's output", true, candump_read_line };
