// SPDX-License-Identifier: GPL-2.0
/* PEAK's trace files, of versions 1.0 to 3.0. The letters for the columns are PEAK's own. */

#include <ctype.h>
#include <string.h>

#include "log.h"

#define HEX		16
#define EFF_DIGITS	8
#define LOOKED_AT	6
#define STATUS_ID	"FFFFFFFF"
#define COLUMNS_KEY	";$COLUMNS="

static enum line_kind trc_read_comment(struct log *log, const char *line)
{
	size_t count = 0;

	if (!starts_with(line, COLUMNS_KEY))
		return starts_with(line, ";$FILEVERSION") ? LINE_HEADER : LINE_OTHER;
	for (line += strlen(COLUMNS_KEY); *line && count < LOG_COLUMNS_MAX; line++)
		if (isalpha((unsigned char)*line))
			log->columns[count++] = *line;
	log->columns[count] = '\0';
	return LINE_HEADER;
}

static bool trc_is_direction(const char *word)
{
	return word && is_in_list("Rx Tx Warng Error", word, strlen(word));
}

/* Only later versions name their columns, but a line shows them too. It has the first words. */
static const char *trc_columns_of(const struct log *log, char *const words[LOOKED_AT])
{
	if (*log->columns)
		return log->columns;
	if (!strchr(words[0], ')'))
		return trc_is_direction(words[4]) ? "NOTIdlD" : "NOTBIdRLD";
	if (trc_is_direction(words[2]))
		return "NOTIlD";
	if (!trc_is_direction(words[3]))
		return "NOIlD";
	return words[5] && !strcmp(words[5], "-") ? "NOBTIRLD" : "NOBTIlD";
}

/* Returns LINE_FRAME for a type whose other columns are to be read. */
static enum line_kind trc_read_type(const char *word, struct can_frame *frame)
{
	size_t length = strlen(word);

	if (is_in_list("FD FB FE BI XL", word, length))
		return LINE_FD_FRAME;
	if (is_in_list("Warng ST EC EV PE OF EN", word, length))
		return LINE_OTHER;
	if (is_in_list("Error ER", word, length))
		return log_bus_error(frame);
	if (!strcasecmp(word, "RR"))
		frame->can_id |= CAN_RTR_FLAG;
	return is_in_list("Rx Tx DT RR", word, length) ? LINE_FRAME : LINE_BAD;
}

static enum line_kind trc_read_column(struct log *log, char letter, const char *word,
				      struct log_frame *frame)
{
	int64_t time;

	if (!word)
		return LINE_BAD;
	switch (letter) {
	case 'N':
		return isdigit((unsigned char)*word) ? LINE_FRAME : LINE_BAD;
	case 'O':
		if (!log_time(word, NSEC_PER_MSEC, &time))
			return LINE_BAD;
		log_stamp(log, time, frame);
		return LINE_FRAME;
	case 'T':
		return trc_read_type(word, &frame->frame);
	case 'I':
		if (!strcasecmp(word, STATUS_ID))
			return LINE_OTHER;
		return log_can_id(word, HEX, strlen(word) == EFF_DIGITS,
				  &frame->frame) ? LINE_FRAME :
											  LINE_BAD;
	case 'l':
	case 'L':
		return log_length(word, &frame->frame) ? LINE_FRAME : LINE_BAD;
	default:
		return LINE_FRAME;
	}
}

static enum line_kind trc_read_line(struct log *log, char *rest, struct log_frame *frame)
{
	const char *columns, *word, *bus = "1";
	char copy[128], *looked = copy, *words[LOOKED_AT];
	enum line_kind kind;
	size_t i;

	rest += strspn(rest, " \t");
	if (*rest == ';')
		return trc_read_comment(log, rest);
	*stpncpy(copy, rest, sizeof(copy) - 1) = '\0';
	for (i = 0; i < LOOKED_AT; i++)
		words[i] = log_word(&looked);

	for (columns = trc_columns_of(log, words); *columns && *columns != 'D'; columns++) {
		/* An error's line has other columns after the bus. */
		if ((frame->frame.can_id & CAN_ERR_FLAG) && *columns != 'B')
			break;
		word = log_word(&rest);
		kind = trc_read_column(log, *columns, word, frame);
		if (kind != LINE_FRAME)
			return kind;
		bus = *columns == 'B' ? word : bus;
	}
	if (!strncasecmp(rest + strspn(rest, " \t"), "RTR", strlen("RTR")))
		frame->frame.can_id |= CAN_RTR_FLAG;
	if (!(frame->frame.can_id & (CAN_RTR_FLAG | CAN_ERR_FLAG)) &&
	    !log_bytes(&rest, HEX, &frame->frame))
		return LINE_BAD;
	return log_channel(log, bus, frame) ? LINE_FRAME : LINE_BAD;
}

const struct log_format trc_format = { "PEAK TRC", false, trc_read_line };
