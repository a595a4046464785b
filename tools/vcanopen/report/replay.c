// SPDX-License-Identifier: GPL-2.0
/*
 * A log has neither fault hits nor signals. Where no file has the events, the bench gets the
 * master's frames again on the stepped clock, and its events stand in for them.
 */

#include <stdlib.h>
#include <sys/param.h>

#include "../../host/host.h"
#include "report.h"

/* The signals are sampled less often as time goes on, so that a long log takes no longer. */
#define PERIOD_MIN_NS	(10 * NSEC_PER_MSEC)
#define PERIOD_DIVISOR	2000
#define AFTERMATH_NS	(10 * NSEC_PER_MSEC)

struct replay {
	int handle;
	int64_t start, next_sample;	/* in the host's time */
	uint64_t last_events[LOG_BUSES_MAX];
};

void replay_start(struct report *report)
{
	struct replay *replay = must_zalloc(sizeof(*replay));

	client_use_own_host();
	replay->start = host_now();
	bench_start_alone(&report->review.bench);
	replay->handle = client_open();
	replay->next_sample = host_now();
	report->replay = replay;
}

/* The log itself shows the other kinds. */
static bool replay_needs(const struct vcanopen_event *event)
{
	return event->kind == VCANOPEN_EVENT_FAULT || event->kind == VCANOPEN_EVENT_SIGNAL ||
	       event->kind == VCANOPEN_EVENT_STEP;
}

static void replay_take_events(struct report *report, const struct linter *linter)
{
	const struct target target = { report->replay->handle, linter->plan->name };
	uint64_t *last = &report->replay->last_events[linter->number];
	int64_t offset = report->origin - report->replay->start;
	const struct vcanopen_event *event;
	struct vcanopen_events *batch;
	size_t count;

	do {
		batch = client_get_events(&target, *last, &count);
		for (event = batch->events; event < batch->events + count; event++)
			if (replay_needs(event))
				rows_note_event(report, &(struct saved_event){
					event->time + offset, linter->bus, event->node,
					event_kind_names[event->kind], event->name, event->value,
				});
		*last = batch->first + count - 1;
		free(batch);
	} while (count);
}

/* Those that a source moves make no events. */
static void replay_sample(struct report *report, const struct linter *linter)
{
	const struct node_plan *node;
	const struct setting *setting;

	for (node = linter->plan->nodes; node < linter->plan->nodes + linter->plan->count; node++) {
		const struct target target = { report->replay->handle, linter->plan->name,
					       node->name };

		for (setting = node->settings; setting < node->settings + node->count; setting++) {
			char *value = setting->kind == SETTING_SIGNAL && setting->value.source &&
				      node->id < NODE_IDS ?
				      client_try_item(&target, setting->name) : NULL;

			if (value)
				plots_note_signal(report_lane(report, linter, node->id),
						  setting->name, host_now() - report->replay->start,
						  value);
			free(value);
		}
	}
}

static void replay_look(struct report *report)
{
	size_t i;

	for (i = 0; i < LOG_BUSES_MAX; i++) {
		if (!report->loads[i] || !report->review.linters[i]->plan)
			continue;
		replay_take_events(report, report->review.linters[i]);
		replay_sample(report, report->review.linters[i]);
	}
}

static void replay_advance(struct report *report, int64_t elapsed)
{
	struct replay *replay = report->replay;
	int64_t until = replay->start + elapsed;

	while (replay->next_sample <= until) {
		host_advance(MAX(replay->next_sample, host_now()));
		replay_look(report);
		replay->next_sample += MAX(PERIOD_MIN_NS,
					   (host_now() - replay->start) / PERIOD_DIVISOR);
	}
	host_advance(MAX(until, host_now()));
}

/* What no node of the bench has sent counts as the master's. */
void replay_frame(struct report *report, const struct linter *linter, const struct log_frame *at)
{
	const struct can_frame *frame = &at->frame;
	const struct route *route;
	bool is_from_node;

	if (!linter->plan || (frame->can_id & CAN_ERR_FLAG))
		return;
	replay_advance(report, at->elapsed);
	route = routes_find(&linter->decoder, frame->can_id, &is_from_node);
	if (!route || !is_from_node || (route->node && !linter->bench_nodes[route->node].name))
		host_send(host_find(linter->plan->name), frame, 1);
}

void replay_finish(struct report *report)
{
	host_advance(host_now() + AFTERMATH_NS);
	replay_look(report);
}
