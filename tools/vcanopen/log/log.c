// SPDX-License-Identifier: GPL-2.0
/* Opens a log, finds its format, and accounts for what cannot be read. */

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "log.h"

#define KNOWN_FORMATS \
	"candump's log or screen output, PEAK TRC, Vector ASC, IXXAT text, pcap or pcapng"
/* So many lines that no format can read show that there is none. */
#define TRIES_MAX	200
#define TRIED_LINE_MAX	1024
#define MARK_SIZE	8

#define GAP_MAX_NS	(3600 * NSEC_PER_SEC)
/* Frames of several buses may be this much out of order. More is a step of the clock. */
#define DISORDER_NS	NSEC_PER_SEC
#define UNTIMED_GAP_NS	NSEC_PER_MSEC

static const struct log_format *const formats[] = {
	&candump_format, &trc_format, &asc_format, &ixxat_format,
};

static const struct {
	const char *mark, *advice;
} foreign[] = {
	{ "LOGG", "Vector's BLF; export it as ASC" },
	{ "MDF ", "ASAM's MDF; export it as ASC" },
	{ "UnFinMF", "ASAM's MDF; export it as ASC" },
	{ "\x1f\x8b", "compressed; pipe it through zcat, and give - as the log" },
	{ "PK\3\4", "a zip archive; unpack it first" },
};

struct log *log_open(const char *path, const char *only_bus)
{
	struct log *log = must_zalloc(sizeof(*log));
	size_t i;

	log->path = strcmp(path, "-") ? path : "the standard input";
	log->only_bus = only_bus;
	log->fd = strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
	if (log->fd < 0)
		fail_at(path, 0, "%m%s", path_hint(path));
	refuse_overwriting(strcmp(path, "-") ? path : "/dev/stdin");
	while (log->end < MARK_SIZE && log_fill(log))
		;
	for (i = 0; i < ARRAY_SIZE(foreign); i++)
		if (starts_with(log->buffer, foreign[i].mark))
			fail_at(log->path, 0, "unknown format: it is %s", foreign[i].advice);
	if (capture_starts(log))
		capture_open(log);
	else
		log_find_width(log);
	return log;
}

static __noreturn void log_refuse(const struct log *log)
{
	fail_at(log->path, 0, "%s; expected %s",
		log->bad_lines ? "unknown format" : "the log has no frame", KNOWN_FORMATS);
}

/* A recording that has lost its header still shows its format in each frame. */
static enum line_kind log_try_formats(struct log *log, const char *line, struct log_frame *frame)
{
	enum line_kind kind, best = LINE_BAD;
	char copy[TRIED_LINE_MAX];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(formats) && strlen(line) < sizeof(copy); i++) {
		*frame = (struct log_frame){};
		memcpy(copy, line, strlen(line) + 1);
		kind = formats[i]->read_line(log, copy, frame);
		if (kind != LINE_BAD && kind != LINE_OTHER) {
			log->format = formats[i];
			return kind;
		}
		best = MAX(best, kind);
	}
	if (log->bad_lines == TRIES_MAX)
		log_refuse(log);
	return best;
}

static bool log_read(struct log *log, struct log_frame *frame, enum line_kind *kind)
{
	char *line;

	*frame = (struct log_frame){};
	if (log->capture)
		return capture_next(log, frame, kind);
	line = log_take_line(log);
	if (!line)
		return false;
	if (!line[strspn(line, " \t")])
		*kind = LINE_OTHER;
	else
		*kind = log->format ? log->format->read_line(log, line, frame) :
				      log_try_formats(log, line, frame);
	return true;
}

static void log_advance(struct log *log, struct log_frame *frame)
{
	int64_t gap = frame->has_time ? frame->time - log->last_time : UNTIMED_GAP_NS;

	if (log->frames && gap > 0)
		log->elapsed += MIN(gap, GAP_MAX_NS);
	if (frame->has_time && (gap > 0 || gap < -DISORDER_NS))
		log->last_time = frame->time;
	log->frames++;
	frame->elapsed = log->elapsed;
}

bool log_next(struct log *log, struct log_frame *frame)
{
	enum line_kind kind;

	while (log_read(log, frame, &kind)) {
		if (kind == LINE_BAD && !log->bad_lines++)
			log->first_bad_line = log->line;
		log->fd_frames += kind == LINE_FD_FRAME;
		if (kind != LINE_FRAME ||
		    (log->only_bus && strcmp(log->only_bus, log->buses.items[frame->bus])))
			continue;
		log_advance(log, frame);
		return true;
	}
	if (!log->format)
		log_refuse(log);
	if (!log->frames && log->buses.count)
		fail_at(log->path, 0, "the log has no bus " QUOTED ", but %s", log->only_bus,
			joined(log->buses.items, log->buses.count));
	if (!log->frames && log->bad_lines)
		fail_at(log->path, log->first_bad_line,
			"it looks like %s, but no frame can be read",
			log->format->name);
	return false;
}

/* It says what was left out. The names of the buses last. */
void log_close(struct log *log)
{
	const char *unit = log->capture ? "packet" : "line";

	fflush(stdout);
	if (log->bad_lines)
		say("%s: warning: %lu %s%s cannot be read as %s; the first is %s %lu", log->path,
		    log->bad_lines, unit, log->bad_lines > 1 ? "s" : "", log->format->name, unit,
		    log->first_bad_line);
	if (log->fd_frames)
		say("%s: warning: %lu frame%s of CAN FD or CAN XL left out", log->path,
		    log->fd_frames, log->fd_frames > 1 ? "s" : "");
	if (log->capture)
		capture_close(log);
	if (log->fd != STDIN_FILENO)
		close(log->fd);
	free(log);
}
