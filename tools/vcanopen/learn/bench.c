// SPDX-License-Identifier: GPL-2.0
/* Writes the bench file, each node's EDS, and the curves of the values that moved. */

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "../bench/bench.h"
#include "learn.h"

#define INLINE_CHANGES_MAX	6
/* Shorter times are those of the wire, or of the log's clock. */
#define DELAY_MIN_NS		(2 * NSEC_PER_MSEC)
#define WIRE_NS			(250 * NSEC_PER_USEC)
#define REAL_MAX		8e9
#define FAST_BITRATE		1000000
#define BUSY_PERCENT		80

struct writer {
	struct output *output;
	struct line text;
	const char *prefix;		/* of the files of a bus */
	unsigned int sources;		/* on that bus */
};

static void writer_add_file(struct writer *writer, const char *name, const char *text)
{
	strings_add(&writer->output->paths, "%s/%s", writer->output->folder, name);
	strings_add(&writer->output->texts, "%s", text);
}

static char *writer_eds_of(const char *name, const struct dictionary *dictionary)
{
	char *text;
	size_t size;
	FILE *file = must_have(open_memstream(&text, &size));

	fputs("; Learned from a recording. Comments say what was seen and what was guessed.\n",
	      file);
	eds_export(file, name, dictionary, NULL);
	if (fclose(file))
		die("out of memory");
	return text;
}

/* Returns false for a real that no signal can hold. */
static bool writer_add_value(struct line *line, uint8_t type, uint64_t bits)
{
	long double value = exact_value(number_meaning(type, bits & type_mask(type)));

	if (!(fabsl(value) <= REAL_MAX))
		return false;
	line_printf(line, type_of(type)->kind == REAL ? "%.9Lf" : "%.0Lf", value);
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

static void writer_add_signals(struct writer *writer, struct seen_node *node,
			       struct node_plan *plan)
{
	struct signals signals = writer_try_signals(node, plan);
	size_t i;

	for (i = 0; i < node->entry_count; i++) {
		const struct seen_entry *seen = node->entries[i];
		const struct entry *entry = dictionary_find(&plan->dictionary, seen->index,
							    seen->sub);
		const struct signal *signal;
		const char *name, *source = NULL;

		if (!writer_wants_signal(node, seen, entry))
			continue;
		name = signal_name_of(seen);
		signal = signal_in_any_case(&signals, name);
		if (signal && signal->writable && writer->sources < VCANOPEN_SOURCES_MAX)
			source = writer_curve_of(writer, text_of("%s%s-%04X.%X.csv", writer->prefix,
								 plan->name, seen->index,
								 seen->sub),
						 entry->type, &seen->history);
		if (!source || seen->history.is_cut)
			learn_guess(node, "%s of %04X.%X, which changed",
				    source ? "the later values" : "the curve",
				    seen->index, seen->sub);
		if (!source)
			continue;
		writer->sources++;
		line_printf(&writer->text, "new_signal.%s = %04X.%X\nsignal.%s = %s\n", name,
			    seen->index, seen->sub, name, source);
	}
}

static void writer_add_habits(struct line *text, struct seen_node *node)
{
	int64_t latency = gaps_median(&node->latencies) ?: gaps_mean(&node->latencies);
	int64_t boot_time = gaps_median(&node->boot_times);
	const struct seen_entry *error = seen_entry_find(node, VCO_OBJ_ERROR_HISTORY, 1);

	if (node->refuses_blocks)
		line_add(text, "block = 0  ; seen\n");
	if (node->has_lax_pdos)
		line_add(text,
			 "lax_pdos = 1  ; seen: it let the master change a PDO that was valid\n");
	if (node->reads && node->sizeless_reads == node->reads)
		line_add(text, "fault.sdo_no_size = on  ; seen\n");
	if (latency >= DELAY_MIN_NS)
		line_printf(text,
			    "fault.sdo_delay = time=%lldus  ; seen: the median of %zu answers\n",
			    (latency - WIRE_NS) / NSEC_PER_USEC, node->latencies.count);
	/* The first boot is that of "up", which a rig has long behind it. */
	if (boot_time >= DELAY_MIN_NS)
		line_printf(text,
			    "fault.boot_delay = time=%lldus skip=1  ; seen: the median of %zu\n",
			    boot_time / NSEC_PER_USEC, node->boot_times.count);
	if (!node->boot_times.count)
		learn_guess(node, "how long it takes to boot");
	if (node->emcys)
		learn_guess(node, "what caused its %lu EMCY%s; the fault \"emcy\" sends one",
			    node->emcys, node->emcys > 1 ? "s" : "");
	if (error && error->reads.done)
		learn_guess(node, "what caused the errors in 1003h, so that list starts empty");
	if (node->unanswered)
		learn_guess(node,
			    "why %lu SDO transfer%s got no answer; the fault \"sdo_drop\" does that",
			    node->unanswered, node->unanswered > 1 ? "s" : "");
	if (node->has_too_many_entries)
		learn_guess(node, "its entries beyond the first %zu", node->entry_count);
}

static size_t writer_count_curves(const struct seen_node *node, struct node_plan *plan)
{
	struct signals signals = writer_try_signals(node, plan);
	size_t i, count = 0;

	for (i = 0; i < node->entry_count; i++) {
		const struct signal *signal = signal_in_any_case(&signals,
								 signal_name_of(node->entries[i]));

		count += signal && signal->writable;
	}
	return count;
}

/* A profile works its values out from settings that the log need not show, so it cannot replay. */
static bool writer_must_drop_profile(const struct seen_node *node, struct node_plan *plan,
				     const char *eds)
{
	struct import_options options = { 0, DOMAIN_SIZE };
	struct ini ini = ini_parse(plan->eds, text_of("%s", eds));
	struct node_plan plain = *plan;

	if (!node->profile || node->profile == PROFILE_DRIVE)
		return false;
	plain.dictionary = eds_import(&ini, &options);
	if (writer_count_curves(node, &plain) <= writer_count_curves(node, plan))
		return false;
	*plan = plain;
	return true;
}

static void writer_add_node(struct writer *writer, struct seen_node *node)
{
	struct import_options options = { PROFILE_FROM_FILE, DOMAIN_SIZE };
	struct node_plan plan = { .name = text_of("node%u", node->id), .place = "",
				  .id = node->id };
	unsigned int stated = dictionary_get(&node->dictionary, VCO_OBJ_DEVICE_TYPE,
					     0) & PROFILE_MASK;
	char *eds = writer_eds_of(plan.name, &node->dictionary);
	struct ini ini;

	plan.eds = text_of("%s%s.eds", writer->prefix, plan.name);
	writer_add_file(writer, plan.eds, eds);
	line_printf(&writer->text, "\n[node %s]\neds = %s\nid = %u\n", plan.name, plan.eds,
		    node->id);
	if (stated != node->profile || !stated)
		options.profile = node->profile;

	/* As "up" will read it. */
	ini = ini_parse(plan.eds, text_of("%s", eds));
	plan.dictionary = eds_import(&ini, &options);
	if (writer_must_drop_profile(node, &plan, eds)) {
		line_printf(&writer->text, "profile = none  ; %u would not replay the curves\n",
			    node->profile);
		learn_guess(node, "how its values come about, so it replays them with no profile");
	} else if (options.profile != PROFILE_FROM_FILE) {
		line_printf(&writer->text, "profile = %s  ; guessed\n",
			    node->profile ? text_of("%u", node->profile) : "none");
	}
	writer_add_habits(&writer->text, node);
	writer_add_signals(writer, node, &plan);
}

static void writer_add_bus(struct writer *writer, struct seen_bus *bus)
{
	struct seen_node *node;

	line_printf(&writer->text, "\n[bus %s]\n", bus->name);
	if (bus->bitrate >= BITRATE_MIN && bus->bitrate <= BITRATE_MAX)
		line_printf(&writer->text, "bitrate = %lu  ; seen\n", bus->bitrate);
	else if (bus->peak_bitrate > VCANOPEN_DEFAULT_BITRATE / 100 * BUSY_PERCENT)
		line_printf(&writer->text, "bitrate = %u  ; guessed from the load\n", FAST_BITRATE);
	writer->sources = 0;
	for (node = bus->nodes; node < bus->nodes + NODE_IDS; node++)
		if (node->dictionary.count && seen_node_is_device(bus, node))
			writer_add_node(writer, node);
}

void learn_bench(struct output *output, struct seen_bus **buses, size_t count)
{
	struct writer writer = { output };
	size_t i;

	line_add(&writer.text, "; Learned from a recording. Its curves replay what was seen.\n");
	for (i = 0; i < count; i++) {
		writer.prefix = count > 1 ? text_of("%s-", buses[i]->name) : "";
		writer_add_bus(&writer, buses[i]);
	}
	writer_add_file(&writer, "bench.ini", writer.text.text);
}
