// SPDX-License-Identifier: GPL-2.0
/* The differences between a log and a bench: each once, with its count. */

#include <stdlib.h>

#include "compare.h"

#define PERCENT	100.0

static const char *const kinds[] = {
	[DIFFERENCE_MISSING] = "missing", [DIFFERENCE_EXTRA] = "extra",
	[DIFFERENCE_ABORT] = "abort",
	[DIFFERENCE_SIZE] = "size", [DIFFERENCE_PERIOD] = "period", [DIFFERENCE_STATE] = "state",
	[DIFFERENCE_VALUE] = "value",
};

static bool difference_is_of_value(const struct difference *difference)
{
	return difference->kind == DIFFERENCE_VALUE;
}

/* In the order in which they are shown. */
static int findings_compare(const struct difference *a, const struct difference *b)
{
	return difference_is_of_value(a) - difference_is_of_value(b) ?: strcmp(a->bus, b->bus) ?:
	       (int)a->node - (int)b->node ?: (int)b->service - (int)a->service ?:
	       (a->subject > b->subject) - (a->subject < b->subject) ?: (int)a->kind - (int)b->kind;
}

struct difference *findings_count(struct player *player, struct difference difference)
{
	struct findings *findings = player->findings;
	size_t low = 0, high = findings->count;
	struct difference **place;

	difference.bus = player->plan->name;
	while (low < high) {
		size_t middle = (low + high) / 2;
		int order = findings_compare(&difference, findings->items[middle]);

		if (!order) {
			findings->items[middle]->count++;
			return findings->items[middle];
		}
		if (order < 0)
			high = middle;
		else
			low = middle + 1;
	}

	place = INSERT(findings->items, findings->count, low);
	*place = must_realloc(NULL, sizeof(difference));
	**place = difference;
	(*place)->count = 1;
	return *place;
}

static void difference_to_json(const struct difference *difference)
{
	char time[TIME_TEXT_SIZE];

	json_open(NULL, '{');
	json_text("bus", difference->bus);
	json_number_or_null("node", difference->node, difference->node);
	json_text("class", difference_is_of_value(difference) ? "value" : "structure");
	json_text("kind", kinds[difference->kind]);
	json_text("service", service_names[difference->service]);
	if (difference->service == SERVICE_SDO) {
		json_text("access", MAPPING_BITS(difference->subject) ? "write" : "read");
		json_raw("index", "%u", MAPPING_INDEX(difference->subject));
		json_raw("sub", "%u", MAPPING_SUB(difference->subject));
	}
	json_text("what", difference->what);
	json_text("device", difference->of[DEVICE]);
	json_text("bench", difference->of[BENCH]);
	json_raw("count", "%lu", difference->count);
	json_raw("time", "%s", format_time(time, difference->time));
	json_close('}');
}

static void findings_to_json(const struct findings *findings)
{
	size_t i;

	json_open(NULL, '{');
	json_raw("exchanges", "%lu", findings->exchanges);
	json_raw("same", "%lu", findings->same);
	json_raw("unanswered", "%lu", findings->unanswered);
	json_raw("not_whole", "%lu", findings->not_whole);
	json_open("differences", '[');
	for (i = 0; i < findings->count; i++)
		difference_to_json(findings->items[i]);
	json_close(']');
	json_close('}');
}

void findings_show(struct findings *findings, bool json)
{
	const struct difference *last = NULL;
	size_t i;

	if (json) {
		findings_to_json(findings);
		return;
	}

	for (i = 0; i < findings->count; last = findings->items[i++]) {
		const struct difference *each = findings->items[i];
		bool starts = !last || difference_is_of_value(last) != difference_is_of_value(each);

		if (starts)
			puts(difference_is_of_value(each) ? "Differences in values:" :
							    "Differences in structure:");
		if (starts || last->node != each->node || strcmp(last->bus, each->bus))
			printf("  %s%s\n", each->bus,
			       each->node ? text_of(" node %u", each->node) : "");
		printf("    %-7s %s%s\n      device: %s\n      bench:  %s\n", kinds[each->kind],
		       each->what,
		       each->count > 1 ? text_of(" (%lu times)", each->count) : "",
		       each->of[DEVICE],
		       each->of[BENCH]);
	}
	printf("%lu of %lu SDO exchanges are the same", findings->same, findings->exchanges);
	if (findings->exchanges)
		printf(" (%.1f %%)",
		       (long)(10 * PERCENT * findings->same / findings->exchanges) / 10.0);
	printf(", and there %s %zu difference%s.\n", findings->count == 1 ? "is" : "are",
	       findings->count,
	       findings->count == 1 ? "" : "s");
	if (findings->unanswered || findings->not_whole)
		printf("Not played: %lu transfers that were left open, and %lu that lack frames.\n",
		       findings->unanswered, findings->not_whole);
}
