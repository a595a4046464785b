// SPDX-License-Identifier: GPL-2.0
/* Writes the bench file, and each node's EDS. */

#include <stdlib.h>

#include "../bench/bench.h"
#include "learn.h"

/* Shorter times are those of the wire, or of the log's clock. */
#define DELAY_MIN_NS		(2 * NSEC_PER_MSEC)
#define WIRE_NS			(250 * NSEC_PER_USEC)
#define FAST_BITRATE		1000000
#define BUSY_PERCENT		80

void writer_add_file(struct writer *writer, const char *name, const char *text)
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
	ini = ini_parse(plan.eds, eds);
	plan.dictionary = eds_import(&ini, &options);
	if (options.profile != PROFILE_FROM_FILE)
		line_printf(&writer->text, "profile = %s  ; guessed\n",
			    node->profile ? text_of("%u", node->profile) : "none");
	writer_add_habits(&writer->text, node);
	writer_add_curves(writer, node, &plan);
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
