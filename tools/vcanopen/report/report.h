/* SPDX-License-Identifier: GPL-2.0 */
/* Gathers what a page shows of a log. The page's scripts get it as one JSON document. */
#ifndef VCO_VCANOPEN_REPORT_REPORT_H
#define VCO_VCANOPEN_REPORT_REPORT_H

#include "../lint/lint.h"
#include "texts.h"

/* A browser cannot scroll through many more. */
#define ROWS_MAX	500000
#define LOAD_BUCKETS	2048

/* The bus itself, whose ID is 0, or one of its nodes. */
struct lane {
	unsigned int bus, id, number;
	const char *name;		/* in the bench, or NULL */
	const char *state;		/* or NULL while the log has not shown it */
	int64_t last_command;
	struct line states;		/* time and state, for each change */

	struct tally *tallies;		/* in order */
	size_t tally_count;
	struct plot *plots;		/* likewise */
	size_t plot_count;
};

struct load {
	int64_t bucket_ns;
	uint64_t bits[LOAD_BUCKETS];
};

struct report {
	struct review review;
	int64_t origin, duration;	/* the log's first time, and its last from there */
	bool has_origin, has_times;
	struct lane *lanes_by_id[LOG_BUSES_MAX][NODE_IDS], **lanes;
	size_t lane_count;
	struct load *loads[LOG_BUSES_MAX];

	struct line rows;
	struct texts texts;		/* a row names its texts by their places */
	unsigned long row_count, rows_left_out;
	struct replay *replay;		/* or NULL */
};

/* lanes.c */
int64_t report_time_of(const struct report *report, const struct log_frame *frame);
struct lane *report_lane(struct report *report, const struct linter *linter, unsigned int id);
void lanes_note_frame(struct report *report, const struct linter *linter,
		      const struct log_frame *frame);
void lanes_note_record(struct report *report, const struct linter *linter,
		       const struct record *record);
void lanes_to_json(const struct report *report, struct line *json);

/* rows.c */
void rows_note_record(struct report *report, const struct linter *linter,
		      const struct record *record);
void rows_note_event(struct report *report, const struct saved_event *event);
void rows_to_json(struct report *report, struct line *json);

/* plots.c */
void plots_note_record(struct report *report, const struct linter *linter,
		       const struct record *record);
void plots_note_signal(struct lane *lane, const char *name, int64_t time, const char *value);
void plots_to_json(const struct report *report, struct line *json);

/* coverage.c */
void coverage_note_record(struct lane *lane, const struct peer *peer, const struct record *record);
void coverage_note_state(struct lane *lane, uint8_t state);
void coverage_note_fault(struct lane *lane, const char *fault);
void coverage_to_json(const struct report *report, struct line *json);

/* replay.c */
void replay_start(struct report *report);
void replay_frame(struct report *report, const struct linter *linter,
		  const struct log_frame *frame);
void replay_finish(struct report *report);

/* page.c */
extern const char page_body[], page_style[], page_library[], page_licence[], page_script[];

void page_write(const char *path, const struct line *json);

/* Each value of an array ends with a comma, which this takes back at the end. */
static inline void line_close(struct line *line, const char *brackets)
{
	line->length -= line->length && line->text[line->length - 1] == ',';
	line_add(line, brackets);
}

static inline void line_add_string(struct line *line, const char *text)
{
	line_add_quoted(line, text, strlen(text));
	line_add(line, ",");
}

static inline void line_add_count(struct line *line, uint64_t number)
{
	line_add_decimal(line, number, 1);
	line_add(line, ",");
}

/* The page counts in microseconds. */
static inline void line_add_moment(struct line *line, int64_t time)
{
	line_add_count(line, time > 0 ? time / NSEC_PER_USEC : 0);
}

#endif
