// SPDX-License-Identifier: GPL-2.0
/* Keeps the findings: each once, with its count. */

#include <stdlib.h>

#include "../text/frame_line.h"
#include "lint.h"

/* For a node. Beyond that, a finding counts as a repeat of any with its rule. */
#define SUBJECTS_MAX	200

void spell_add(struct spell *spell, const struct log_frame *frame)
{
	if (!spell->count++)
		spell->first = *frame;
	spell->last = *frame;
}

static void finding_add_frame(struct finding *finding, const struct log_frame *frame)
{
	unsigned int count = finding->frame_count;
	const struct log_frame *last = &finding->frames[count - !!count];

	if (frame && (frame == &finding->at || frame->frame.len || frame->frame.can_id) &&
	    (!count || frame->elapsed != last->elapsed ||
	     memcmp(&frame->frame, &last->frame, sizeof(frame->frame))))
		finding->frames[finding->frame_count++] = *frame;
}

void linter_find(struct linter *linter, unsigned int node, enum rule_id rule, uint32_t subject,
		 struct evidence evidence, const char *format, ...)
{
	struct findings_of_node *list = &linter->findings[node];
	struct finding *finding;
	va_list args;
	size_t i;

	if (linter->review->allowed & 1U << rule)
		return;
	for (i = 0; i < list->count; i++) {
		finding = &list->items[i];
		if (finding->rule == rule &&
		    (finding->subject == subject || list->count >= SUBJECTS_MAX)) {
			finding->count++;
			return;
		}
	}

	finding = APPEND(list->items, list->count);
	*finding = (struct finding){
		rule, linter->bus, linter->decoder.peers[node].name, .node = node,
		.subject = subject, .count = 1, .at = *evidence.at,
	};
	va_start(args, format);
	finding->text = text_of_list(format, args);
	va_end(args);
	finding_add_frame(finding, evidence.before);
	finding_add_frame(finding, &finding->at);
	finding_add_frame(finding, evidence.after);
}

/* The text lasts until the next call. */
const char *linter_name_entry(const struct linter *linter, unsigned int node, uint16_t index,
			      uint8_t sub)
{
	static struct line line;

	line.length = 0;
	describe_address(&line, &linter->decoder.peers[node], index, sub);
	return line.text;
}

static int finding_compare(const void *left, const void *right)
{
	const struct finding *a = left, *b = right;

	return (a->at.elapsed > b->at.elapsed) - (a->at.elapsed < b->at.elapsed) ?:
	       (int)a->node - (int)b->node ?: (int)a->rule - (int)b->rule;
}

void review_gather_findings(struct review *review)
{
	size_t bus, node, i;

	for (bus = 0; bus < LOG_BUSES_MAX; bus++)
		for (node = 0; review->linters[bus] && node < NODE_IDS; node++)
			for (i = 0; i < review->linters[bus]->findings[node].count; i++)
				*APPEND(review->findings, review->finding_count) =
					review->linters[bus]->findings[node].items[i];
	if (review->finding_count)
		qsort(review->findings, review->finding_count, sizeof(*review->findings),
		      finding_compare);
}

static void finding_time_to_json(const struct log_frame *frame)
{
	char time[TIME_TEXT_SIZE];

	json_raw("time", "%s", frame->has_time ? format_time(time, frame->time) : "null");
}

void finding_to_json(const struct finding *finding)
{
	char text[FRAME_TEXT_SIZE];
	unsigned int i;

	json_open(NULL, '{');
	json_text("rule", lint_rules[finding->rule].name);
	finding_time_to_json(&finding->at);
	json_text("bus", finding->bus);
	json_number_or_null("node", finding->node, finding->node);
	json_text("text", finding->text);
	json_raw("count", "%lu", finding->count);
	json_text("demand", lint_rules[finding->rule].demand);
	json_text("advice", lint_rules[finding->rule].advice);
	json_open("frames", '[');
	for (i = 0; i < finding->frame_count; i++) {
		json_open(NULL, '{');
		finding_time_to_json(&finding->frames[i]);
		json_bytes("frame", text, frame_text(text, &finding->frames[i].frame));
		json_close('}');
	}
	json_close(']');
	json_close('}');
}
