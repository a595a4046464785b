// SPDX-License-Identifier: GPL-2.0
/*
 * Holds the frames that nodes send unasked against each other. No two devices keep the same phase,
 * so what counts is that a frame comes at all, its length, its period, and its data in good time.
 */

#include <stdlib.h>

#include "compare.h"

#define SERIES_MAX		1024
#define TOLERANCE_DIVISOR	10
#define COUNT_DIVISOR		5
#define COUNT_TOLERANCE_MIN	3
#define TOLERANCE_MIN_NS	(500 * NSEC_PER_USEC)

static struct series *series_of(struct player_node *node, const struct record *record)
{
	const struct can_frame *frame = &record->at->frame;
	uint32_t key = record->service == SERVICE_EMCY ? number_in(frame->data, sizeof(uint16_t)) :
		       record->service == SERVICE_LSS ? frame->data[0] : frame->can_id;
	size_t i;

	for (i = 0; i < node->series_count; i++)
		if (node->series[i].service == record->service && node->series[i].key == key)
			return &node->series[i];
	if (i == SERIES_MAX)
		return NULL;
	*APPEND(node->series, node->series_count) = (struct series){
		record->service, key, record->number,
	};
	return &node->series[i];
}

static const char *series_name(const struct series *series)
{
	switch (series->service) {
	case SERVICE_TPDO:
		return text_of("TPDO %u (%03X)", series->number, series->key & CAN_EFF_MASK);
	case SERVICE_EMCY:
		return text_of("EMCY %04X", series->key);
	case SERVICE_LSS:
		return text_of("LSS answer %02X", series->key);
	case SERVICE_GUARD:
		return "guarding answer";
	default:
		return service_names[series->service];
	}
}

/* Returns it if it is the first of its kind, and so still needs its words. */
static struct difference *series_differs(struct player *player, unsigned int node,
					 const struct series *series, enum difference_kind kind)
{
	struct difference *difference = findings_count(player, (struct difference){
		.node = node, .kind = kind, .service = series->service, .subject = series->key,
		.time = series->of[DEVICE].last.time,
	});

	if (difference->what)
		return NULL;
	difference->what = series_name(series);
	return difference;
}

static bool series_is_error_control(const struct series *series)
{
	return series->service == SERVICE_HEARTBEAT || series->service == SERVICE_GUARD;
}

static bool series_matches(const struct series *series)
{
	const struct can_frame *real = &series->of[DEVICE].last.frame;
	const struct can_frame *bench = &series->of[BENCH].last.frame;

	if (!series->of[BENCH].count || real->len != bench->len)
		return false;
	if (series_is_error_control(series))
		return !((real->data[0] ^ bench->data[0]) & ~GUARD_TOGGLE);
	return series->service == SERVICE_SYNC || series->service == SERVICE_TIME ||
	       !memcmp(real->data, bench->data, real->len);
}

/* The device has gone on to its next frame, and the bench has not sent the like of its last. */
static void series_report_data(struct player *player, unsigned int node,
			       const struct series *series)
{
	bool has_length = series->of[DEVICE].last.frame.len == series->of[BENCH].last.frame.len;
	struct difference *difference;
	enum side side;

	if (!series->of[BENCH].count)
		return;
	difference = series_differs(player, node, series, !has_length ? DIFFERENCE_SIZE :
				    series_is_error_control(series) ?
					    DIFFERENCE_STATE : DIFFERENCE_VALUE);
	for (side = 0; difference && side < SIDES; side++) {
		const struct can_frame *frame = &series->of[side].last.frame;
		struct line line = {};

		if (!has_length)
			line_printf(&line, "%u byte%s", frame->len, frame->len == 1 ? "" : "s");
		else if (series_is_error_control(series))
			line_add(&line, nmt_state_text(frame->data[0]) ?: "an unknown state");
		else
			line_add_data(&line, frame->data, frame->len, true);
		difference->of[side] = line.text;
	}
}

void series_note(struct player *player, enum side side, const struct record *record)
{
	struct series *series = series_of(&player->nodes[record->node], record);

	if (!series)
		return;
	if (side == DEVICE && series->awaits_match)
		series_report_data(player, record->node, series);
	if (series->of[side].has_last_time)
		gaps_add(&series->of[side].gaps,
			 record->at->elapsed - series->of[side].last.elapsed);
	series->of[side].count++;
	series->of[side].last = *record->at;
	series->of[side].has_last_time = record->at->has_time;
	/* With no times, the bench has had none to send its heartbeat in. */
	if (side == DEVICE && !record->at->has_time && series->service == SERVICE_HEARTBEAT)
		return;
	if (side == DEVICE || series->awaits_match)
		series->awaits_match = !series_matches(series);
}

/* The gap across a change of state is no period, and the bench need not catch up across it. */
void series_break(struct player_node *node, enum side side)
{
	size_t i;

	for (i = 0; i < node->series_count; i++) {
		node->series[i].of[side].has_last_time = false;
		node->series[i].awaits_match &= side == BENCH ||
			!series_is_error_control(&node->series[i]);
	}
}

static const char *series_period_words(struct gaps *gaps)
{
	if (!gaps->count)
		return "no period";
	return text_of("%s %.1f ms", gaps_period(gaps) ? "every" : "irregular, about every",
		       (double)gaps_median(gaps) / NSEC_PER_MSEC);
}

static void series_report_counts(struct player *player, unsigned int node,
				 const struct series *series)
{
	bool has_fewer = series->of[BENCH].count < series->of[DEVICE].count;
	struct difference *difference;
	enum side side;

	difference = series_differs(player, node, series,
				    has_fewer ? DIFFERENCE_MISSING : DIFFERENCE_EXTRA);
	for (side = 0; difference && side < SIDES; side++)
		difference->of[side] = !series->of[side].count ? "never" :
				       text_of("%lu time%s", series->of[side].count,
					       series->of[side].count > 1 ? "s" : "");
}

/* Whether one side has kept its period for much longer than the other. */
static bool series_has_stopped(struct series *series)
{
	enum side more = series->of[DEVICE].count > series->of[BENCH].count ? DEVICE : BENCH;
	unsigned long lack = series->of[more].count - series->of[!more].count;

	return series->of[DEVICE].last.has_time && gaps_period(&series->of[more].gaps) &&
	       lack > COUNT_TOLERANCE_MIN && lack > series->of[more].count / COUNT_DIVISOR;
}

static void series_compare_one(struct player *player, unsigned int node, struct series *series)
{
	int64_t period = gaps_period(&series->of[DEVICE].gaps);
	int64_t error = llabs(gaps_median(&series->of[BENCH].gaps) - period);
	struct difference *difference = NULL;
	enum side side;

	if (!series->of[DEVICE].count || !series->of[BENCH].count) {
		series_report_counts(player, node, series);
		return;
	}
	/* The log may end before the bench has had its turn, but a length cannot catch up. */
	if (series->awaits_match &&
	    (series->of[DEVICE].count == 1 ||
	     series->of[DEVICE].last.frame.len != series->of[BENCH].last.frame.len))
		series_report_data(player, node, series);
	if (period && series->service != SERVICE_GUARD && series->service != SERVICE_EMCY &&
	    series->service != SERVICE_LSS && error > period / TOLERANCE_DIVISOR &&
	    error > TOLERANCE_MIN_NS)
		difference = series_differs(player, node, series, DIFFERENCE_PERIOD);
	else if (series_has_stopped(series))
		series_report_counts(player, node, series);
	for (side = 0; difference && side < SIDES; side++)
		difference->of[side] = series_period_words(&series->of[side].gaps);
}

/* At the end of the log. A node of the bench that the log lacks has nothing to be held against. */
void series_compare(struct player *player)
{
	unsigned int node;
	size_t i;

	for (node = 0; node < NODE_IDS; node++)
		for (i = 0; i < player->nodes[node].series_count && player->nodes[node].is_in_log;
		     i++)
			series_compare_one(player, node, &player->nodes[node].series[i]);
}
