// SPDX-License-Identifier: GPL-2.0
/* Makes a signal of each value that moved, with the curve that it had. */

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "../bench/bench.h"
#include "learn.h"

#define INLINE_CHANGES_MAX	6
#define REAL_MAX		8e9

/* Returns false for a real that no signal can hold. */
static bool writer_add_value(struct line *line, uint8_t type, uint64_t bits)
{
	long double value = exact_value(number_meaning(type, bits & type_mask(type)));

	if (!(fabsl(value) <= REAL_MAX))
		return false;
	line_printf(line, "%.9Lf", value);
	while (line->text[line->length - 1] == '0')
		line->length--;
	line->length -= line->text[line->length - 1] == '.';
	line_add(line, "");
	return true;
}

/* Each change is a jump, which takes two points at one time. NULL if a value will not do. */
static const char *writer_curve_of(struct writer *writer, const char *name, uint8_t type,
				   const struct history *history)
{
	bool is_inline = history->count <= INLINE_CHANGES_MAX;
	struct line curve = {};
	int64_t time = 0;
	size_t i;

	line_add(&curve, is_inline ? "table points=" : "time (s),value\n");
	for (i = 0; i < 2 * history->count - 1; i++) {
		if (i % 2)
			time = MAX(time + NSEC_PER_USEC, history->points[(i + 1) / 2].time);
		line_add(&curve, i && is_inline ? "," : "");
		line_add_time(&curve, time);
		line_add(&curve, is_inline ? "s:" : ",");
		if (!writer_add_value(&curve, type, history->points[i / 2].value))
			return NULL;
		line_add(&curve, is_inline ? "" : "\n");
	}
	if (is_inline)
		return curve.text;
	writer_add_file(writer, name, curve.text);
	free(curve.text);
	return text_of("table file=%s decimal=point", name);
}

static bool writer_wants_signal(const struct seen_node *node, const struct seen_entry *seen,
				const struct entry *entry)
{
	/* A drive must obey its master, and not repeat the log. */
	return entry && seen->moves && seen->history.count > 1 &&
	       !index_on_first_axis(node->profile, seen->index) &&
	       (seen->index >= VCO_AREA_MANUFACTURER || (entry->flags & VCO_TPDO)) &&
	       !(node->profile == PROFILE_DRIVE && seen->index == VCO_OBJ_ERROR_REGISTER);
}

static char *signal_name_of(const struct seen_entry *seen)
{
	return text_of("value_%04x_%x", seen->index, seen->sub);
}

/* The simulator knows which entries its services and profiles keep for themselves. */
static struct signals writer_try_signals(const struct seen_node *node, struct node_plan *plan)
{
	struct target target = { .handle = client_open(), .node = plan->name };
	struct signals signals;
	size_t i;

	node_plan_stage(plan, target.handle);
	for (i = 0; i < node->entry_count; i++) {
		const struct seen_entry *seen = node->entries[i];
		const struct entry *entry = dictionary_find(&plan->dictionary, seen->index,
							    seen->sub);

		if (writer_wants_signal(node, seen, entry) && entry->size <= sizeof(uint32_t))
			client_do(&target, VCANOPEN_NEW_SIGNAL, 0,
				  text_of("%s %04X.%X", signal_name_of(seen), seen->index,
					  seen->sub), NULL, 0);
	}
	signals = client_get_signals(&target);
	client_close(target.handle);
	return signals;
}

static void writer_add_curve(struct writer *writer, struct seen_node *node, const char *node_name,
			     const struct signals *signals, const struct seen_entry *seen,
			     uint8_t type)
{
	struct history input = analog_curve_of(node, seen);
	const char *name = input.count ? text_of("analog_input%u",
						 seen->sub) : signal_name_of(seen);
	const struct signal *signal = signal_in_any_case(signals, name);
	const char *source = NULL;

	if (signal && signal->writable && writer->sources < VCANOPEN_SOURCES_MAX)
		source = writer_curve_of(writer, text_of("%s%s-%04X.%X.csv", writer->prefix,
							 node_name, seen->index, seen->sub),
					 input.count ? VCO_REAL64 : type,
					 input.count ? &input : &seen->history);
	if (!source || seen->history.is_cut)
		learn_guess(node, "%s of %04X.%X, which changed",
			    source ? "the later values" : "the curve", seen->index, seen->sub);
	if (!source)
		return;
	writer->sources++;
	if (!input.count)
		line_printf(&writer->text, "new_signal.%s = %04X.%X\n", name, seen->index,
			    seen->sub);
	line_printf(&writer->text, "signal.%s = %s\n", name, source);
}

void writer_add_curves(struct writer *writer, struct seen_node *node, struct node_plan *plan)
{
	struct signals signals = writer_try_signals(node, plan);
	size_t i;

	for (i = 0; i < node->entry_count; i++) {
		const struct seen_entry *seen = node->entries[i];
		const struct entry *entry = dictionary_find(&plan->dictionary, seen->index,
							    seen->sub);

		if (writer_wants_signal(node, seen, entry) && !analog_is_derived(node, seen))
			writer_add_curve(writer, node, plan->name, &signals, seen, entry->type);
	}
}
