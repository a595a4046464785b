/* SPDX-License-Identifier: GPL-2.0 */
/* A recording of CAN frames in any common format, read as a stream. */
#ifndef VCO_VCANOPEN_LOG_LOG_H
#define VCO_VCANOPEN_LOG_LOG_H

#include <linux/can.h>

#include "../text/text.h"

#define LOG_BUSES_MAX	64
#define LOG_COLUMNS_MAX	24
#define LOG_BUFFER_SIZE	(1 << 16)

struct log_frame {
	struct can_frame frame;		/* the bytes beyond its length are 0 */
	int64_t time;			/* in nanoseconds, as the log has it */
	bool has_time;
	/* Since the first frame. It never goes back, and it cuts a gap to an hour. */
	int64_t elapsed;
	unsigned int bus;		/* its place in the log's list */
};

struct log_format;

struct log {
	const char *path;
	const char *only_bus;		/* or NULL */
	const struct log_format *format;	/* NULL until a line has shown it */
	struct strings buses;
	unsigned long bitrate;		/* if the log states it */
	unsigned long frames, fd_frames, bad_lines, first_bad_line, line;
	int64_t last_time, elapsed;

	int fd;
	char buffer[LOG_BUFFER_SIZE + 1];
	size_t start, end;		/* of what is still unread in it */
	bool has_ended, follows_return;
	enum { NARROW, WIDE_LITTLE, WIDE_BIG } width;
	struct capture *capture;	/* of a pcap file */

	/* What a header has said. */
	char columns[LOG_COLUMNS_MAX + 1];	/* a letter for each, as in a TRC file */
	char separator;
	bool has_decimal_ids, has_decimal_data;
	bool has_deltas, knows_deltas;	/* whether each time counts from the line before */
	int64_t sum_of_deltas;
};

enum line_kind {
	LINE_BAD,
	LINE_HEADER,	/* which shows the format */
	LINE_OTHER,	/* such as a comment or a statistic */
	LINE_FD_FRAME,
	LINE_FRAME,
};

struct log_format {
	const char *name;
	bool names_buses;		/* or else it numbers them from 1 */
	/* It may cut the line up. For a frame, it sets all but the elapsed time. */
	enum line_kind (*read_line)(struct log *log, char *line, struct log_frame *frame);
};

extern const struct log_format candump_format, trc_format, asc_format, ixxat_format, pcap_format;

/* log.c. A path of "-" is the standard input. */
struct log *log_open(const char *path, const char *only_bus);
bool log_next(struct log *log, struct log_frame *frame);
void log_close(struct log *log);

/* input.c */
bool log_fill(struct log *log);
void log_find_width(struct log *log);
char *log_take_line(struct log *log);

/* words.c. Those that return a bool tell whether the word is what they read. */
char *log_word(char **rest);
bool log_number(const char *word, unsigned int base, uint32_t max, uint32_t *number);
bool log_time(const char *word, int64_t unit, int64_t *nanoseconds);
bool log_clock(const char *word, int64_t *nanoseconds);
bool log_can_id(const char *word, unsigned int base, bool is_extended, struct can_frame *frame);
bool log_length(const char *word, struct can_frame *frame);
bool log_bytes(char **rest, unsigned int base, struct can_frame *frame);
bool log_bus(struct log *log, const char *name, struct log_frame *frame);
bool log_channel(struct log *log, const char *word, struct log_frame *frame);
void log_stamp(struct log *log, int64_t time, struct log_frame *frame);
enum line_kind log_bus_error(struct can_frame *frame);

/* pcap.c */
bool capture_starts(const struct log *log);
void capture_open(struct log *log);
bool capture_next(struct log *log, struct log_frame *frame, enum line_kind *kind);
void capture_close(struct log *log);

#endif
