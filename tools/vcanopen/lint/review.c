// SPDX-License-Identifier: GPL-2.0
/* Reads a log, and shows each thing that has happened to the rules. */

#include <stdlib.h>

#include "lint.h"

static void linter_take(struct decoder *decoder, const struct record *record)
{
	struct linter *linter = container_of(decoder, struct linter, decoder);

	if (record->transfer)
		sdo_lint(linter, record);
	pdo_lint(linter, record);
	nmt_lint(linter, record);
	error_control_lint(linter, record);
	drive_lint(linter, record);
	if (record->transfer)
		linter_note_transfer(linter, record);
	if (linter->review->take_record)
		linter->review->take_record(linter, record);
}

static struct linter *linter_new(struct review *review, const struct log *log, unsigned int bus)
{
	struct linter *linter = must_zalloc(sizeof(*linter));
	unsigned int id;

	linter->review = review;
	linter->bus = log->buses.items[bus];
	linter->number = bus;
	linter->plan = bench_bus_for(&review->bench, log, bus);
	decoder_init(&linter->decoder, linter_take);
	decoder_know_bench(&linter->decoder, linter->plan);
	for (id = 1; id < NODE_IDS; id++) {
		linter->bench_nodes[id].name = linter->decoder.peers[id].name;
		linter->bench_nodes[id].dictionary = linter->decoder.peers[id].dictionary;
	}
	return linter;
}

static void linter_finish(struct linter *linter)
{
	unsigned int id;

	decoder_finish(&linter->decoder);
	for (id = 1; id < NODE_IDS; id++) {
		nmt_lint_end(linter, id);
		error_control_lint_end(linter, id);
	}
}

/* The boot-ups of an "up" are those of new nodes, and no reboot. */
static void linter_start_anew(struct linter *linter, bool has_bench)
{
	unsigned int id;

	linter_finish(linter);
	decoder_forget(&linter->decoder);
	for (id = 0; id < NODE_IDS; id++) {
		struct lint_node *node = &linter->nodes[id];

		free(node->entries);
		free(node->pdos);
		free(node->consumers);
		*node = (struct lint_node){};
		if (has_bench && linter->bench_nodes[id].name)
			decoder_know(&linter->decoder, id, linter->bench_nodes[id].name,
				     &linter->bench_nodes[id].dictionary);
	}
}

static void linter_read(struct linter *linter, const struct log_frame *frame)
{
	const struct event_file *events = &linter->review->events;

	for (; linter->next_up < events->up_count; linter->next_up++) {
		const struct up_event *up = &events->ups[linter->next_up];

		if (strcmp(up->bus, linter->bus))
			continue;
		if (up->time > frame->time)
			break;
		linter_start_anew(linter, up->is_of_run);
	}
	if (linter->review->take_frame)
		linter->review->take_frame(linter, frame);
	sdo_lint_frame(linter, frame);
	nmt_lint_frame(linter, frame);
	decoder_read(&linter->decoder, frame);
}

/* What is doubtful in the bench's files is for "check" and "up" to say. */
void review_prepare(struct review *review, const struct args *args)
{
	struct ini ini;

	review->allowed = lint_parse_allowed(&args->allowed);
	if (args->bench) {
		ini = ini_read(args->bench);
		review->bench = bench_load(&ini);
	}
	if (args->events)
		review->events = event_file_read(args->events, UNSEEN_EVENTS);
}

void review_log(struct review *review, const char *path, const char *only_bus)
{
	struct log *log = log_open(path, only_bus);
	struct log_frame frame;
	size_t i;

	while (log_next(log, &frame)) {
		if (!review->linters[frame.bus])
			review->linters[frame.bus] = linter_new(review, log, frame.bus);
		review->frames++;
		linter_read(review->linters[frame.bus], &frame);
	}
	for (i = 0; i < LOG_BUSES_MAX; i++)
		if (review->linters[i])
			linter_finish(review->linters[i]);
	review->bitrate = log->bitrate;
	log_close(log);
	review_gather_findings(review);
}
