// SPDX-License-Identifier: GPL-2.0
/* The rows of the traffic: records, events and findings. Each has five numbers. */

#include "../text/frame_line.h"
#include "report.h"

static void rows_add(struct report *report, const struct lane *lane, int64_t time, const char *kind,
		     const char *text, const char *frame)
{
	line_add_moment(&report->rows, time);
	line_add_count(&report->rows, lane->number);
	line_add_count(&report->rows, texts_place_of(&report->texts, kind));
	line_add_count(&report->rows, texts_place_of(&report->texts, text));
	line_add_count(&report->rows, texts_place_of(&report->texts, frame));
	report->row_count++;
}

static const char *rows_kind_of(const struct record *record)
{
	if (record->transfer && record->transfer->outcome != TRANSFER_DONE)
		return "sdo-failed";
	return record_is_boot_up(record) ? "boot-up" : service_names[record->service];
}

/* A transfer stands where it has begun, with its first frame and its last. */
void rows_note_record(struct report *report, const struct linter *linter,
		      const struct record *record)
{
	const struct transfer *transfer = record->transfer;
	const struct log_frame *first = transfer && transfer->request.frame.len ?
					&transfer->request : record->at;
	static struct line words, frames;
	char text[FRAME_TEXT_SIZE];

	if (report->row_count >= ROWS_MAX) {
		report->rows_left_out++;
		return;
	}
	words.length = 0;
	frames.length = 0;
	describe_record(&words, &linter->decoder, record);
	line_add_bytes(&frames, text, frame_text(text, &first->frame));
	if (first != record->at && transfer->frames > 1) {
		line_add(&frames, transfer->frames > 2 ? " ... " : " ");
		line_add_bytes(&frames, text, frame_text(text, &record->at->frame));
	} else if (transfer && first == record->at && transfer->outcome != TRANSFER_GIVEN_UP) {
		line_add(&words, "; no request waits for this answer");
	}
	rows_add(report, report_lane(report, linter, record->node), report_time_of(report, first),
		 rows_kind_of(record), words.text, frames.text);
}

/* That of the bus for a node that the bench lacks, and NULL for a bus that the log lacks. */
static struct lane *rows_lane_of(const struct report *report, const struct saved_event *event)
{
	struct lane *found = NULL;
	size_t i;

	for (i = 0; i < report->lane_count; i++) {
		struct lane *lane = report->lanes[i];

		if (!strcmp(report->review.linters[lane->bus]->bus, event->bus) &&
		    (lane->name ? !strcmp(lane->name, event->node) : !lane->id))
			found = lane;
	}
	return found;
}

/* Its keys, if the bench has them. */
static const char *rows_rule_of(const struct report *report, const struct lane *lane,
				const struct saved_event *event)
{
	const struct bus_plan *bus = report->review.linters[lane->bus]->plan;

	if (!bus)
		return "";
	return bus_plan_fault_rule(bus, bus_plan_find_node(bus, event->node), event->item) ?: "";
}

void rows_note_event(struct report *report, const struct saved_event *event)
{
	struct lane *lane = rows_lane_of(report, event);
	int64_t time = event->time - report->origin;
	bool is_fault = !strcmp(event->kind, "fault");
	static struct line words;

	if (!lane || time < -NSEC_PER_SEC)
		return;
	words.length = 0;
	if (!lane->id && strcmp(event->node, "bus"))
		line_printf(&words, "%s: ", event->node);
	if (is_fault) {
		coverage_note_fault(lane, event->item);
		line_printf(&words, "fault %s strikes, hit %s", event->item, event->value);
	} else {
		line_printf(&words, "%s %s%s%s", event->kind, event->item,
			    *event->item ? " = " : "",
			    event->value);
	}
	if (!strcmp(event->kind, "signal") || !strcmp(event->kind, "step"))
		plots_note_signal(lane, event->item, time, event->value);

	/* The faults are what the reader has come for. */
	if (report->row_count >= ROWS_MAX + (is_fault ? VCANOPEN_EVENTS_KEPT : 0))
		report->rows_left_out++;
	else
		rows_add(report, lane, time, is_fault ? "fault" : "event", words.text,
			 is_fault ? rows_rule_of(report, lane, event) : "");
}

static void rows_finding_to_json(struct report *report, const struct finding *finding,
				 struct line *json)
{
	const struct lint_rule *rule = &lint_rules[finding->rule];
	const struct lane *lane = report_lane(report, report->review.linters[finding->at.bus],
					      finding->node);
	char text[FRAME_TEXT_SIZE];
	unsigned int i;

	line_printf(json, "{\"row\":%lu,\"count\":%lu,\"words\":[", report->row_count,
		    finding->count);
	line_add_string(json, rule->name);
	line_add_string(json, finding->text);
	line_add_string(json, rule->demand);
	line_add_string(json, rule->advice);
	line_close(json, "],\"frames\":[");
	for (i = 0; i < finding->frame_count; i++) {
		line_add(json, "[");
		line_add_moment(json, report_time_of(report, &finding->frames[i]));
		line_add_quoted(json, text, frame_text(text, &finding->frames[i].frame));
		line_add(json, "],");
	}
	line_close(json, "]},");
	rows_add(report, lane, report_time_of(report, &finding->at), "finding",
		 text_of("%s: %s", rule->name, finding->text), "");
}

void rows_to_json(struct report *report, struct line *json)
{
	size_t i;

	line_add(json, "\"findings\":[");
	for (i = 0; i < report->review.finding_count; i++)
		rows_finding_to_json(report, &report->review.findings[i], json);
	line_close(json, "],\"texts\":[");
	line_add(json, report->texts.json.text ?: "");
	line_close(json, "],\"rows\":[");
	line_add(json, report->rows.text ?: "");
	line_close(json, "],");
}
