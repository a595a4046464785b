// SPDX-License-Identifier: GPL-2.0
/*
 * The text export of IXXAT's MiniMon and canAnalyser. A row names the columns:
 *
 *   "Time";"Identifier (hex)";"Format";"Flags";"Data (hex)"
 *   "00:02:20.71";"583";"Std";"";"43 00 10 00 2D 01 00 00 "
 */

#include <stdlib.h>
#include <string.h>

#include "log.h"

#define DECIMAL		10
#define HEX		16
#define BITS_PER_KBIT	1000
#define REMOTE_KEY	"DLC ="

/* How the heading of each column starts. */
static const struct {
	const char *start;
	char letter;
} headings[] = {
	{ "Time", 'O' }, { "ID", 'I' }, { "Format", 'F' }, { "Flags", 'F' }, { "State", 'S' },
	{ "DLC", 'L' }, { "Data", 'D' }, { "Bus", 'B' },
};

/* Cuts the next cell off, with no quotes and no spaces before it, or returns NULL. */
static char *ixxat_cell(const struct log *log, char **rest)
{
	char *cell = *rest ? *rest + strspn(*rest, " ") : NULL, *end;
	bool is_quoted = cell && *cell == '"';

	if (!cell)
		return NULL;
	end = is_quoted ? strchr(++cell, '"') : cell;
	if (!end)
		return NULL;
	*rest = strchr(end, log->separator);
	if (*rest)
		*(*rest)++ = '\0';
	if (is_quoted)
		*end = '\0';
	return cell + strspn(cell, " ");
}

static enum line_kind ixxat_read_headings(struct log *log, char *rest)
{
	char columns[LOG_COLUMNS_MAX + 1] = {}, *cell;
	size_t count, i;

	log->separator = rest[strcspn(rest, ";,\t")] ?: ';';
	for (count = 0; count < LOG_COLUMNS_MAX && (cell = ixxat_cell(log, &rest)); count++) {
		columns[count] = '-';
		for (i = 0; i < ARRAY_SIZE(headings); i++)
			if (!strncasecmp(cell, headings[i].start, strlen(headings[i].start)) &&
			    (headings[i].letter == 'F' || !strchr(columns, headings[i].letter)))
				columns[count] = headings[i].letter;
		if (columns[count] == 'O')
			log->has_deltas = strcasestr(cell, "(rel)");
		if (columns[count] == 'I')
			log->has_decimal_ids = strcasestr(cell, "(dec)");
		if (columns[count] == 'D')
			log->has_decimal_data = strcasestr(cell, "(dec)");
	}
	memcpy(log->columns, columns, sizeof(columns));
	return LINE_HEADER;
}

static enum line_kind ixxat_read_preamble(struct log *log, char *line)
{
	if (strcasestr(line, "Data (") && strcasestr(line, "Time") &&
	    (strcasestr(line, "Identifier (") || strcasestr(line, "ID (")))
		return ixxat_read_headings(log, line);
	if (strcasestr(line, "IXXAT"))
		return LINE_HEADER;
	if (starts_with(line, "Baudrate:") && strstr(line, "kbit"))
		log->bitrate = strtoul(line + strlen("Baudrate:"), NULL, DECIMAL) * BITS_PER_KBIT;
	return log->format && strchr(line, ':') && *line != '"' ? LINE_OTHER : LINE_BAD;
}

static bool ixxat_read_data(const struct log *log, char *cell, struct can_frame *frame)
{
	const char *word, *length = strstr(cell, REMOTE_KEY);
	uint32_t byte;

	if (strcasestr(cell, "Remote")) {
		frame->can_id |= CAN_RTR_FLAG;
		cell = length ? (char *)length + strlen(REMOTE_KEY) : NULL;
		return !cell || log_length(log_word(&cell), frame);
	}
	if (frame->can_id & (CAN_RTR_FLAG | CAN_ERR_FLAG))
		return true;
	for (frame->len = 0; (word = log_word(&cell)); frame->data[frame->len++] = byte)
		if (frame->len == CAN_MAX_DLEN ||
		    !log_number(word, log->has_decimal_data ? DECIMAL : HEX, UINT8_MAX, &byte))
			return false;
	return true;
}

static bool ixxat_read_cell(struct log *log, char letter, char *cell, struct log_frame *frame)
{
	canid_t *can_id = &frame->frame.can_id;
	int64_t time;

	switch (letter) {
	case 'O':
		if (!log_clock(log_word(&cell), &time))
			return false;
		log_stamp(log, time, frame);
		return true;
	case 'I':
		cell += starts_with(cell, "0x") ? strlen("0x") : 0;
		return log_can_id(log_word(&cell), log->has_decimal_ids ? DECIMAL : HEX, false,
				  &frame->frame);
	case 'F':
	case 'S':
		*can_id |= strcasestr(cell, "Ext") ? CAN_EFF_FLAG : 0;
		*can_id |= strcasestr(cell, "Rtr") ? CAN_RTR_FLAG : 0;
		return true;
	case 'L':
		return log_length(log_word(&cell), &frame->frame);
	case 'D':
		return ixxat_read_data(log, cell, &frame->frame);
	default:
		return true;
	}
}

static enum line_kind ixxat_read_line(struct log *log, char *rest, struct log_frame *frame)
{
	const char *letter, *bus = "1";
	bool is_good = true, is_error = false, is_fd = false;
	uint32_t number;

	if (!*log->columns || strcasestr(rest, "Data ("))
		return ixxat_read_preamble(log, rest);

	for (letter = log->columns; *letter; letter++) {
		char *cell = ixxat_cell(log, &rest);

		if (!cell)
			return LINE_BAD;
		if (strchr("FSI", *letter)) {
			is_error |= !!strcasestr(cell, "Err");
			is_fd |= *letter != 'I' && strstr(cell, "FD");
		}
		/* It may also be the name of the adapter. */
		if (*letter == 'B' && log_number(cell, DECIMAL, UINT8_MAX, &number))
			bus = cell;
		is_good &= ixxat_read_cell(log, *letter, cell, frame);
	}
	if (is_fd)
		return LINE_FD_FRAME;
	if (is_error && frame->has_time)
		log_bus_error(&frame->frame);
	else if (!is_good)
		return LINE_BAD;
	return log_channel(log, bus, frame) ? LINE_FRAME : LINE_BAD;
}

const struct log_format ixxat_format = { "IXXAT text", false, ixxat_read_line };
