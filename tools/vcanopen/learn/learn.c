// SPDX-License-Identifier: GPL-2.0
/* "learn": from logs to a bench. */

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../bench/bench.h"
#include "learn.h"

#define GUESSES_SHOWN	12

struct learner {
	const struct args *args;
	struct seen_bus **buses;
	size_t count;
	int64_t elapsed;		/* in the logs before this one */
	struct base {
		const char *path;
		struct dictionary dictionary;
	} bases[NODE_IDS];
};

static void learner_read_bases(struct learner *learner)
{
	static const struct import_options options = { PROFILE_FROM_FILE, DOMAIN_SIZE };
	unsigned long long id;
	struct ini ini;
	size_t i;

	for (i = 0; i < learner->args->eds.count; i++) {
		char *path = text_of("%s", learner->args->eds.items[i]);

		if (!parse_whole(strsep(&path, "="), VCO_NODE_ID_MAX, &id) || !id || !path ||
		    !*path)
			usage_error("bad --eds " QUOTED "; expected ID=FILE, with an ID of 1..%u",
				    learner->args->eds.items[i], VCO_NODE_ID_MAX);
		if (learner->bases[id].path)
			usage_error("--eds is given twice for node %llu", id);
		ini = device_file_read(path);
		learner->bases[id] = (struct base){ path, eds_import(&ini, &options) };
	}
}

static struct seen_bus *learner_bus_of(struct learner *learner, const char *name)
{
	struct seen_bus *bus;
	unsigned int id;
	size_t i;

	for (i = 0; i < learner->count; i++)
		if (!strcmp(learner->buses[i]->name, name))
			return learner->buses[i];
	bus = seen_bus_new(name);
	*APPEND(learner->buses, learner->count) = bus;
	for (id = 1; id < NODE_IDS; id++) {
		const struct dictionary *base = &learner->bases[id].dictionary;
		struct seen_node *node = &bus->nodes[id];

		if (!base->count)
			continue;
		/* Only for its types. Its mappings hold only where the frames bear them out. */
		bus->decoder.peers[id].dictionary = *base;
		node->base = learner->bases[id].path;
		node->dictionary = *base;
		node->dictionary.entries = NULL;
		node->dictionary.count = 0;
		for (i = 0; i < base->count; i++)
			learn_put(node, base->entries[i]);
	}
	return bus;
}

static void learner_read_log(struct learner *learner, const char *path)
{
	struct log *log = log_open(path, learner->args->bus);
	struct seen_bus *buses[LOG_BUSES_MAX] = {};
	struct log_frame frame = { .has_time = true };
	bool has_times = true;
	size_t i;

	while (log_next(log, &frame)) {
		if (!buses[frame.bus])
			buses[frame.bus] = learner_bus_of(learner,
							  interface_for_bus(log, frame.bus));
		has_times &= frame.has_time;
		frame.elapsed += learner->elapsed;
		decoder_read(&buses[frame.bus]->decoder, &frame);
	}
	for (i = 0; i < ARRAY_SIZE(buses); i++) {
		if (!buses[i])
			continue;
		decoder_finish(&buses[i]->decoder);
		seen_bus_restart(buses[i]);
		buses[i]->bitrate = log->bitrate ?: buses[i]->bitrate;
		buses[i]->has_no_times |= !has_times;
	}
	learner->elapsed += log->elapsed;
	log_close(log);
}

/* A bus with no node would only be in the master's way. */
static void learner_make_nodes(struct learner *learner)
{
	size_t i, kept = 0;
	unsigned int id;

	for (i = 0; i < learner->count; i++) {
		struct seen_bus *bus = learner->buses[i];
		bool has_nodes = false;

		for (id = 1; id < NODE_IDS; id++) {
			if (!seen_node_is_device(bus, &bus->nodes[id]))
				continue;
			if (bus->has_no_times)
				seen_node_forget_times(&bus->nodes[id]);
			learn_dictionary(&bus->nodes[id], bus->has_lss);
			learner->bases[id].path = NULL;
			has_nodes = true;
		}
		if (has_nodes)
			learner->buses[kept++] = bus;
	}
	learner->count = kept;
	if (!kept)
		die("the log shows no CANopen device, so there is nothing to learn");
	for (id = 1; id < NODE_IDS; id++)
		if (learner->bases[id].path)
			die("--eds names node %u, but the log has no frame of that", id);
}

/* The user may have edited the files of an earlier run. */
static void learner_write(const struct output *output, bool may_replace)
{
	size_t i;

	for (i = 0; i < output->paths.count && !may_replace; i++)
		if (!access(output->paths.items[i], F_OK))
			die("%s exists; choose another folder, or add --force",
			    output->paths.items[i]);
	if (mkdir(output->folder, ACCESSPERMS) && errno != EEXIST)
		die("cannot make the folder %s: %m", output->folder);
	for (i = 0; i < output->paths.count; i++)
		save_text(output->paths.items[i], output->texts.items[i]);
}

static void learner_describe_node(const struct seen_node *node)
{
	size_t i, pdos = 0;

	for (i = 0; i < node->pdo_count; i++)
		pdos += !!node->pdos[i].frames;
	printf("  node%u: %s%s%s%lu SDO transfers, %zu entries seen, %zu PDOs\n", node->id,
	       node->dictionary.product_name, *node->dictionary.product_name ? ", " : "",
	       node->profile ? text_of("profile %u, ", node->profile) : "", node->exchanges,
	       node->entry_count, pdos);
}

static void learner_describe_gaps(const struct seen_bus *bus)
{
	const struct seen_node *node;
	size_t i;

	if (!bus->bitrate)
		printf("  %s: its bit rate\n", bus->name);
	if (bus->has_no_times)
		printf("  %s: any period or delay, since the log has no times\n", bus->name);
	if (bus->foreign_frames)
		printf("  %s: who sent %lu frames that are not CANopen\n", bus->name,
		       bus->foreign_frames);
	for (node = bus->nodes + 1; node < bus->nodes + NODE_IDS; node++) {
		if (seen_node_has_sent(node) && !seen_node_is_device(bus, node))
			printf("  node %u: whether it is a device; it is left out as %s\n",
			       node->id,
			       node->heartbeats || node->boots ? "the master" : "foreign traffic");
		else if (node->unanswered && !seen_node_has_sent(node))
			printf("  node %u: anything, since it never answered\n", node->id);
		for (i = 0; i < node->guesses.count && i < GUESSES_SHOWN; i++)
			printf("  node%u: %s\n", node->id, node->guesses.items[i]);
		if (i < node->guesses.count)
			printf("  node%u: and %zu more of these\n", node->id,
			       node->guesses.count - i);
	}
}

static void learner_describe(const struct learner *learner)
{
	unsigned int id;
	size_t i;

	printf("%s/bench.ini has:\n", learner->args->output);
	for (i = 0; i < learner->count; i++) {
		printf("bus %s\n", learner->buses[i]->name);
		for (id = 1; id < NODE_IDS; id++)
			if (seen_node_is_device(learner->buses[i], &learner->buses[i]->nodes[id]))
				learner_describe_node(&learner->buses[i]->nodes[id]);
	}
	puts("The log could not show:");
	puts("  any entry that the master did not use, and what a write makes a device do");
	for (i = 0; i < learner->count; i++)
		learner_describe_gaps(learner->buses[i]);
}

int learn_main(const struct args *args)
{
	static struct learner learner;
	struct output output = { args->output };
	int i;

	if (!args->output || !*args->output)
		usage_error("learn needs -o DIR");
	learner.args = args;
	client_use_own_host();
	learner_read_bases(&learner);
	for (i = 0; i < args->count; i++)
		learner_read_log(&learner, args->words[i]);
	learner_make_nodes(&learner);
	learn_bench(&output, learner.buses, learner.count);
	learner_write(&output, args->force);
	learner_describe(&learner);
	return EXIT_DONE;
}
