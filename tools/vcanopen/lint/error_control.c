// SPDX-License-Identifier: GPL-2.0
/* The rules of heartbeat and guarding. */

#include "lint.h"

/* A master may ask once or twice for a node's state while it boots. */
#define GUARD_REQUESTS_MIN	3
#define GAPS_MIN		3
#define CONSUMERS_MAX		1024
/* A producer's clock may be slow by this part of the time. */
#define DRIFT_DIVISOR		50

static void error_control_lint_guarding(struct linter *linter, const struct record *record)
{
	struct lint_node *node = &linter->nodes[record->node];
	struct spell *guarding = &node->guarding;
	uint32_t period;

	if (linter_value(linter, record->node, VCO_OBJ_PRODUCER_TIME, 0, &period) &&
	    !(uint16_t)period && !node->has_sent_heartbeat)
		*guarding = (struct spell){};
	if (!(uint16_t)period && !node->has_sent_heartbeat)
		return;
	node->has_sent_heartbeat = false;
	spell_add(guarding, record->at);
	if (guarding->count == GUARD_REQUESTS_MIN)
		linter_find(linter, record->node, RULE_GUARD_WITH_HEARTBEAT, 0,
			    (struct evidence){ .at = &guarding->first, .after = &guarding->last },
			    "The master guards the node while its heartbeat is on.");
}

static void consumer_end(struct linter *linter, unsigned int producer, struct consumer *consumer)
{
	if (consumer->time_ms && consumer->gaps >= GAPS_MIN &&
	    consumer->short_gaps < consumer->gaps / 2)
		linter_find(linter, consumer->node, RULE_HEARTBEAT_MARGIN, consumer->sub,
			    (struct evidence){ .at = &consumer->setting,
					       .after = &linter->nodes[producer].last_heartbeat },
			    "The node waits %u ms for the heartbeat of node %u, which comes every %.1f ms.",
			    consumer->time_ms, producer, consumer->sum_ms / consumer->gaps);
	consumer->time_ms = 0;
}

/* With a @sub of 0, all that this node watches. */
static void error_control_end_watch(struct linter *linter, unsigned int node, uint8_t sub)
{
	struct lint_node *producer;
	size_t i;

	for (producer = linter->nodes; producer < linter->nodes + NODE_IDS; producer++) {
		for (i = producer->consumer_count; i--;) {
			struct consumer *consumer = &producer->consumers[i];

			if (consumer->node != node || (sub && consumer->sub != sub))
				continue;
			consumer_end(linter, producer - linter->nodes, consumer);
			*consumer = producer->consumers[--producer->consumer_count];
		}
	}
}

void error_control_lint_end(struct linter *linter, unsigned int node)
{
	error_control_end_watch(linter, node, 0);
}

static void error_control_note_watch(struct linter *linter, const struct record *record)
{
	const struct transfer *transfer = record->transfer;
	uint32_t value = value_written(transfer);
	struct lint_node *producer = &linter->nodes[MAPPING_INDEX(value) % NODE_IDS];

	error_control_end_watch(linter, record->node, transfer->sub);
	if ((uint16_t)value && producer->consumer_count < CONSUMERS_MAX)
		*APPEND(producer->consumers, producer->consumer_count) = (struct consumer){
			transfer->request, value, .node = record->node, .sub = transfer->sub,
		};
}

static void error_control_note_heartbeat(struct lint_node *node, const struct log_frame *at)
{
	double gap = ms_between(&node->last_heartbeat, at);
	size_t i;

	for (i = 0; i < node->consumer_count && node->last_heartbeat.has_time; i++) {
		struct consumer *consumer = &node->consumers[i];

		consumer->gaps++;
		consumer->sum_ms += gap;
		consumer->short_gaps += gap + gap / DRIFT_DIVISOR < consumer->time_ms;
	}
	node->last_heartbeat = *at;
	node->has_sent_heartbeat = true;
}

void error_control_lint(struct linter *linter, const struct record *record)
{
	const struct transfer *transfer = record->transfer;

	if (record_is_boot_up(record))
		error_control_lint_end(linter, record->node);
	else if (record->service == SERVICE_HEARTBEAT)
		error_control_note_heartbeat(&linter->nodes[record->node], record->at);
	else if (record->service == SERVICE_GUARD && !record->is_from_node)
		error_control_lint_guarding(linter, record);
	else if (is_short_write(transfer) && transfer->outcome == TRANSFER_DONE &&
		 transfer->index == VCO_OBJ_CONSUMER_TIME && transfer->sub)
		error_control_note_watch(linter, record);
}
