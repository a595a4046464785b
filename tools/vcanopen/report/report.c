// SPDX-License-Identifier: GPL-2.0
/* "report": one HTML page of a log. */

#include <libgen.h>
#include <sys/param.h>

#include "report.h"

static void report_take_frame(struct linter *linter, const struct log_frame *frame)
{
	struct report *report = container_of(linter->review, struct report, review);

	if (!report->has_origin) {
		report->has_origin = true;
		report->has_times = frame->has_time;
		report->origin = frame->time;
	}
	report->duration = MAX(report->duration, report_time_of(report, frame));
	lanes_note_frame(report, linter, frame);
	if (report->replay)
		replay_frame(report, linter, frame);
}

static void report_take_record(struct linter *linter, const struct record *record)
{
	struct report *report = container_of(linter->review, struct report, review);

	lanes_note_record(report, linter, record);
	rows_note_record(report, linter, record);
	plots_note_record(report, linter, record);
	coverage_note_record(report_lane(report, linter, record->node),
			     &linter->decoder.peers[record->node], record);
}

static void report_notes_to_json(const struct report *report, struct line *json)
{
	enum rule_id rule;

	line_add(json, "\"notes\":[");
	for (rule = 0; rule < RULES; rule++)
		if (report->review.allowed & 1U << rule)
			line_add_string(json,
					text_of("The rule %s is off.", lint_rules[rule].name));
	if (!report->has_times)
		line_add_string(json, "The log has no times, so its frames are drawn 1 ms apart.");
	if (report->replay)
		line_add_string(json,
				"Fault hits and signals are from a replay of the master's frames on the bench, with no scripts.");
	if (!report->review.bench.count)
		line_add_string(json,
				"With --bench, the page would also have the names of objects, default mappings, and what was never used.");
	if (report->review.events.lost)
		line_add_string(json, text_of("The first %lu events of the run are missing.",
					      report->review.events.lost));
	if (report->rows_left_out)
		line_add_string(json, text_of("The traffic ends after %u rows, and leaves %lu out.",
					      ROWS_MAX, report->rows_left_out));
	line_close(json, "],");
}

static struct line report_to_json(struct report *report, const char *title)
{
	char time[TIME_TEXT_SIZE];
	struct line json = {};

	line_add(&json, "{\"title\":");
	line_add_string(&json, title);
	line_printf(&json, "\"origin\":\"%s\",\"frames\":%lu,\"duration\":",
		    format_time(time, report->origin), report->review.frames);
	line_add_moment(&json, report->duration);
	rows_to_json(report, &json);
	lanes_to_json(report, &json);
	plots_to_json(report, &json);
	coverage_to_json(report, &json);
	report_notes_to_json(report, &json);
	line_close(&json, "}");
	return json;
}

int report_main(const struct args *args)
{
	static struct report report = { { report_take_frame, report_take_record } };
	const struct event_file *events = &report.review.events;
	struct line json;
	size_t i;

	if (!args->output || !*args->output)
		usage_error("report needs -o FILE.html");
	declare_output("-o", args->output);
	if (!can_write_file(args->output))
		die("cannot write %s: %m", args->output);
	review_prepare(&report.review, args);
	if (args->bench && !args->events)
		replay_start(&report);
	else if (args->bench)
		bench_try_in_child(&report.review.bench);
	review_log(&report.review, args->words[0], args->bus);
	if (!report.review.frames)
		die("the log has no frame");
	if (report.replay)
		replay_finish(&report);
	for (i = 0; i < events->count; i++)
		rows_note_event(&report, &events->events[i]);

	json = report_to_json(&report, basename(text_of("%s", args->output)));
	page_write(args->output, &json);
	return EXIT_DONE;
}
