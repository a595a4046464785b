// SPDX-License-Identifier: GPL-2.0
/* The lines of a log. Memory does not grow with the log, nor with a line that has no end. */

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "log.h"

#define UTF16_LITTLE_MARK	"\xff\xfe"
#define UTF16_BIG_MARK		"\xfe\xff"
#define UTF8_MARK		"\xef\xbb\xbf"
#define DOS_END			0x1a
#define UNKNOWN			'?'

/* All that counts in a log is ASCII, so UTF-16 only needs every second byte left out. */
static size_t input_narrow(const struct log *log, char *bytes, size_t length)
{
	size_t low = log->width == WIDE_BIG, i;

	for (i = 0; i < length / 2; i++)
		bytes[i] = bytes[2 * i + !low] ? UNKNOWN : bytes[2 * i + low];
	return length / 2;
}

static size_t input_read(struct log *log, char *to, size_t room)
{
	ssize_t got = TEMP_FAILURE_RETRY(read(log->fd, to, room));

	if (got < 0)
		fail_at(log->path, 0, "%m");
	log->has_ended = !got;
	return got;
}

/* Reads what has come, after what is still unread. Returns false at the end, or if that is full. */
bool log_fill(struct log *log)
{
	size_t got;

	log->end -= log->start;
	memmove(log->buffer, log->buffer + log->start, log->end);
	log->start = 0;
	log->buffer[log->end] = '\0';
	if (log->has_ended || log->end + 2 > LOG_BUFFER_SIZE)
		return false;

	/* Whoever reads our output from a pipe should not wait for our input. */
	fflush(stdout);
	got = input_read(log, log->buffer + log->end, (LOG_BUFFER_SIZE - log->end) & ~1UL);
	if (log->width != NARROW) {
		if (got % 2)
			got += input_read(log, log->buffer + log->end + got, 1);
		got = input_narrow(log, log->buffer + log->end, got);
	}
	log->end += got;
	log->buffer[log->end] = '\0';
	return !log->has_ended;
}

/* Once the first bytes are in. */
void log_find_width(struct log *log)
{
	char *bytes = log->buffer;

	if (starts_with(bytes, UTF8_MARK))
		log->start = strlen(UTF8_MARK);
	if (log->end < 2)
		return;
	if (starts_with(bytes, UTF16_LITTLE_MARK) || (bytes[0] && !bytes[1]))
		log->width = WIDE_LITTLE;
	else if (starts_with(bytes, UTF16_BIG_MARK) || (!bytes[0] && bytes[1]))
		log->width = WIDE_BIG;
	else
		return;

	log->start = bytes[0] && bytes[1];
	if (log->end % 2)
		log->end += input_read(log, bytes + log->end, 1);
	log->end = input_narrow(log, bytes, log->end);
	bytes[log->end] = '\0';
}

/* Returns NULL at the end. A line that is too long to be a frame's comes back as one bad word. */
char *log_take_line(struct log *log)
{
	static char too_long[2];
	bool is_too_long = false;
	size_t length = 0;
	char *line;

	for (;;) {
		if (log->follows_return && log->start < log->end) {
			log->start += log->buffer[log->start] == '\n';
			log->follows_return = false;
		}
		line = log->buffer + log->start;
		length += strcspn(line + length, "\r\n");
		if (log->start + length < log->end && line[length])
			break;
		if (log->start + length < log->end) {
			/* A logger that was cut off leaves these. */
			line[length] = ' ';
			continue;
		}
		if (log_fill(log))
			continue;
		line = log->buffer;
		if (log->has_ended)
			break;
		is_too_long = true;
		log->end = 0;
		*line = '\0';
		length = 0;
		/* What has no format and no end of a line must not be read for ever. */
		if (!log->format)
			break;
	}
	if (log->start == log->end && !is_too_long)
		return NULL;

	log->line++;
	log->follows_return = line[length] == '\r';
	log->start += length + !!line[length];
	line[length - (length && line[length - 1] == DOS_END)] = '\0';
	*too_long = UNKNOWN;
	return is_too_long ? too_long : line;
}
