// SPDX-License-Identifier: GPL-2.0
/* Each change of a signal, of a value in a PDO, and of one that the master reads or writes. */

#include <stdlib.h>

#include "report.h"

#define LANE_PLOTS_MAX		1024
#define CHANGES_MAX		100000

struct plot {
	uint32_t address;		/* or 0 for a signal */
	const char *name;
	struct line points, last;
	unsigned long count;
	bool is_in_pdo;
};

/* NULL beyond the limit. */
static struct plot *plots_find(struct lane *lane, uint32_t address, const char *name)
{
	size_t place = SEEK(lane->plots, lane->plot_count, address, address);
	struct plot *plot;

	for (; place < lane->plot_count && lane->plots[place].address == address; place++)
		if (address || !strcmp(lane->plots[place].name, name))
			return &lane->plots[place];
	if (lane->plot_count == LANE_PLOTS_MAX)
		return NULL;
	plot = INSERT(lane->plots, lane->plot_count, place);
	plot->address = address;
	return plot;
}

/* One change beyond the limit marks the end. */
static void plot_add(struct plot *plot, int64_t time, const char *number)
{
	if (plot->count > CHANGES_MAX || (plot->count && !strcmp(plot->last.text, number)))
		return;
	plot->last.length = 0;
	line_add(&plot->last, number);
	line_add_moment(&plot->points, time);
	line_add(&plot->points, plot->count++ < CHANGES_MAX ? number : "null");
	line_add(&plot->points, ",");
}

static void plots_note_sample(struct lane *lane, const struct peer *peer, int64_t time,
			      const struct sample *sample)
{
	static struct line number;
	struct line name = {};
	struct plot *plot;
	uint8_t type;

	if (sample->index < VCO_AREA_MANUFACTURER && (!sample->bits || sample->index < VCO_TYPES))
		return;
	number.length = 0;
	type = meaning_of(peer, sample->index, sample->sub).type;
	if ((!type && !sample->bits && sample->length > sizeof(uint32_t)) ||
	    !describe_number(&number, type, sample))
		return;
	plot = plots_find(lane, ADDRESS(sample->index, sample->sub), NULL);
	if (!plot)
		return;
	if (!plot->name) {
		describe_address(&name, peer, sample->index, sample->sub);
		plot->name = text_of("%s", name.text);
		free(name.text);
	}
	plot->is_in_pdo |= !!sample->bits;
	plot_add(plot, time, number.text);
}

void plots_note_record(struct report *report, const struct linter *linter,
		       const struct record *record)
{
	const struct peer *peer = &linter->decoder.peers[record->node];
	struct lane *lane = report_lane(report, linter, record->node);
	const struct transfer *transfer = record->transfer;
	int64_t time = report_time_of(report, record->at);
	uint8_t bytes[CAN_MAX_DLEN];
	struct sample sample;
	unsigned int i;

	for (i = 0; i < record->field_count; i++) {
		sample = sample_of_field(&record->fields[i], bytes);
		plots_note_sample(lane, peer, time, &sample);
	}
	if (transfer && transfer->outcome == TRANSFER_DONE && !transfer->lacks_frames) {
		sample = sample_of_transfer(transfer);
		plots_note_sample(lane, peer, time, &sample);
	}
}

/* A value that is a word has no plot. */
void plots_note_signal(struct lane *lane, const char *name, int64_t time, const char *value)
{
	char number[sizeof("-1.234567890123e+4000")];
	struct exact exact;
	struct plot *plot = parse_number(value, &exact) ? plots_find(lane, 0, name) : NULL;

	if (!plot)
		return;
	plot->name = plot->name ?: text_of("%s", name);
	snprintf(number, sizeof(number), "%.12Lg", exact_value(exact));
	plot_add(plot, time, number);
}

/* A setting that never changes is not worth a plot. */
void plots_to_json(const struct report *report, struct line *json)
{
	const struct plot *plot;
	size_t i;

	line_add(json, "\"plots\":[");
	for (i = 0; i < report->lane_count; i++) {
		const struct lane *lane = report->lanes[i];

		for (plot = lane->plots; plot < lane->plots + lane->plot_count; plot++) {
			if (plot->count == 1 && plot->address && !plot->is_in_pdo)
				continue;
			line_printf(json, "{\"lane\":%zu,\"source\":\"%s\",\"name\":", i,
				    !plot->address ? "signal" : plot->is_in_pdo ? "PDO" : "SDO");
			line_add_string(json, plot->name);
			line_add(json, "\"points\":[");
			line_add(json, plot->points.text);
			line_close(json, "]},");
		}
	}
	line_close(json, "],");
}
