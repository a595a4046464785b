// SPDX-License-Identifier: GPL-2.0
/* The words that the lines of all log formats are made of. A NULL word is never good. */

#include <ctype.h>
#include <linux/can/error.h>
#include <net/if.h>
#include <string.h>

#include "log.h"

#define DECIMAL		10
#define DLC_MAX		15
#define SEXAGESIMAL	60
#define CLOCK_PARTS	3
/* The year 2255 in seconds, which 63 bits of nanoseconds hold. */
#define WHOLE_MAX	9000000000LL

/* Cuts the next word off, or returns NULL. */
char *log_word(char **rest)
{
	char *word = *rest, *end;

	while (*word == ' ' || *word == '\t')
		word++;
	for (end = word; *end && *end != ' ' && *end != '\t'; end++)
		;
	*rest = end + !!*end;
	*end = '\0';
	return end > word ? word : NULL;
}

bool log_number(const char *word, unsigned int base, uint32_t max, uint32_t *number)
{
	uint64_t sum = 0;

	if (!word || !*word)
		return false;
	for (; *word; word++) {
		unsigned int digit = isdigit((unsigned char)*word) ? *word - '0' :
				     isxdigit((unsigned char)*word) ?
					     (*word | ' ') - 'a' + DECIMAL :
								      (int)base;

		sum = sum * base + digit;
		if (digit >= base || sum > max)
			return false;
	}
	*number = sum;
	return true;
}

/* A comma may stand for the point. @unit is in nanoseconds, and a second at most. */
bool log_time(const char *word, int64_t unit, int64_t *nanoseconds)
{
	int64_t sum = 0;

	if (!word || !isdigit((unsigned char)*word))
		return false;
	for (; isdigit((unsigned char)*word); word++) {
		sum = sum * DECIMAL + *word - '0';
		if (sum > WHOLE_MAX)
			return false;
	}
	sum *= unit;
	if (*word == '.' || *word == ',') {
		for (word++; isdigit((unsigned char)*word); word++) {
			unit /= DECIMAL;
			sum += unit * (*word - '0');
		}
	}
	*nanoseconds = sum;
	return !*word;
}

/* Seconds, with minutes and hours before them or not. */
bool log_clock(const char *word, int64_t *nanoseconds)
{
	unsigned int parts = 1;
	int64_t minutes = 0, part;

	for (; word && strchr(word, ':'); word++) {
		for (part = 0; isdigit((unsigned char)*word) && part < INT16_MAX; word++)
			part = part * DECIMAL + *word - '0';
		if (*word != ':' || ++parts > CLOCK_PARTS || part > INT16_MAX)
			return false;
		minutes = minutes * SEXAGESIMAL + part;
	}
	if (!log_time(word, NSEC_PER_SEC, nanoseconds))
		return false;
	*nanoseconds += minutes * SEXAGESIMAL * NSEC_PER_SEC;
	return true;
}

bool log_can_id(const char *word, unsigned int base, bool is_extended, struct can_frame *frame)
{
	uint32_t id;

	if (!log_number(word, base, CAN_EFF_MASK, &id))
		return false;
	frame->can_id |= id | (is_extended || id > CAN_SFF_MASK ? CAN_EFF_FLAG : 0);
	return true;
}

/* A DLC above 8 means 8 bytes. Formats write it in decimal or as one hex digit. */
bool log_length(const char *word, struct can_frame *frame)
{
	uint32_t dlc;

	if (!log_number(word, word && *word && word[1] ? DECIMAL : 16, DLC_MAX, &dlc))
		return false;
	frame->len = dlc < CAN_MAX_DLEN ? dlc : CAN_MAX_DLEN;
	return true;
}

/* As many as the frame's length says. In hex each has two digits, so that a cut line shows. */
bool log_bytes(char **rest, unsigned int base, struct can_frame *frame)
{
	uint32_t byte;
	unsigned int i;

	for (i = 0; i < frame->len; i++) {
		const char *word = log_word(rest);

		if (!log_number(word, base, UINT8_MAX, &byte) || (base != DECIMAL && !word[1]))
			return false;
		frame->data[i] = byte;
	}
	return true;
}

/* Last of all that a line is read for, since it adds the bus to the list. */
bool log_bus(struct log *log, const char *name, struct log_frame *frame)
{
	size_t length;

	for (frame->bus = 0; name && frame->bus < log->buses.count; frame->bus++)
		if (!strcmp(log->buses.items[frame->bus], name))
			return true;
	for (length = 0; name && isgraph((unsigned char)name[length]); length++)
		;
	if (!length || name[length] || length >= IFNAMSIZ)
		return false;
	if (log->buses.count == LOG_BUSES_MAX)
		fail_at(log->path, log->line, "too many buses; the limit is %u", LOG_BUSES_MAX);
	strings_add(&log->buses, "%s", name);
	return true;
}

bool log_channel(struct log *log, const char *word, struct log_frame *frame)
{
	uint32_t number;

	return log_number(word, DECIMAL, UINT8_MAX, &number) && log_bus(log, word, frame);
}

/* For each line with a time, also one that is no frame. */
void log_stamp(struct log *log, int64_t time, struct log_frame *frame)
{
	if (log->has_deltas && time < WHOLE_MAX * NSEC_PER_SEC - log->sum_of_deltas)
		log->sum_of_deltas += time;
	frame->time = log->has_deltas ? log->sum_of_deltas : time;
	frame->has_time = true;
}

/* For the formats that have no error frames of SocketCAN's kind. */
enum line_kind log_bus_error(struct can_frame *frame)
{
	*frame = (struct can_frame){ .can_id = CAN_ERR_FLAG | CAN_ERR_BUSERROR,
				     .len = CAN_ERR_DLC };
	return LINE_FRAME;
}
