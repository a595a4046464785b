// SPDX-License-Identifier: GPL-2.0
/* Makes a bench of a file, the files that it includes, and those of its nodes. */

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "bench.h"

#define FILES_MAX	256

struct reader {
	struct bench bench;
	/* All files so far, and those that are being read, from the outermost on. */
	struct strings identities;
	struct {
		const char *path, *identity;
	} open[FILES_MAX];
	size_t depth;
};

static void refuse_loop(const struct reader *reader, const struct ini *ini,
			const struct ini_key *key, const char *identity)
{
	const char *chain = NULL;
	size_t i;

	for (i = 0; i < reader->depth; i++)
		if (chain || !strcmp(reader->open[i].identity, identity))
			chain = text_of("%s%s includes ", chain ?: "", reader->open[i].path);
	if (chain)
		fail_at(ini->path, key->line, "the includes make a loop: %s%s", chain,
			name_in(key->value, true));
}

static void read_bench_file(struct reader *reader, const struct ini *ini);

/* A file that two others include counts once, or it would undo what the first has changed. */
static void read_include(struct reader *reader, const struct ini *ini, const struct ini_key *key)
{
	const char *path, *identity;
	struct ini included;

	if (!key->value || strcasecmp(key->name, "include"))
		fail_at(ini->path, key->line,
			QUOTED " is in no section; expected [bus NAME] or [node NAME] above it%s",
			key->name, starts_with(lower_case(key->name), "inc") ?
			", or include = FILE" : "");
	if (!*name_in(key->value, true))
		fail_at(ini->path, key->line, "include needs the name of a bench file");
	path = path_beside(ini->path, name_in(key->value, true));
	identity = path_identity(path);
	refuse_loop(reader, ini, key, identity);
	if (strings_have(&reader->identities, identity))
		return;
	if (reader->identities.count == FILES_MAX)
		fail_at(ini->path, key->line, "a bench has %u files at most", FILES_MAX);
	if (access(path, R_OK) || !access(text_of("%s/.", path), F_OK))
		fail_at(ini->path, key->line, "cannot read %s: %s%s", path,
			strerror(access(path, R_OK) ? errno : EISDIR), path_hint(path));

	included = ini_read(path);
	if (included.count > 1 && !is_bench(&included))
		fail_at(ini->path, key->line, "%s is no bench file; a device's file needs eds=",
			path);
	read_bench_file(reader, &included);
}

static void read_bench_file(struct reader *reader, const struct ini *ini)
{
	const char *identity = path_identity(ini->path);
	size_t i;

	strings_add(&reader->identities, "%s", identity);
	reader->open[reader->depth].path = ini->path;
	reader->open[reader->depth++].identity = identity;
	for (i = 0; i < ini->sections->count; i++)
		read_include(reader, ini, &ini->sections->keys[i]);
	reader->depth--;
	bench_read_sections(ini, &reader->bench);
}

/* Once all files are read, since the last of them may change the bus's. */
static void pass_bitrate_on(const struct bus_plan *bus)
{
	struct node_plan *node;

	for (node = bus->nodes; node < bus->nodes + bus->count && bus->bitrate > 0; node++)
		if (!node_plan_option(node, "bitrate"))
			node_plan_set(node, (struct setting){
				.name = "bitrate", .place = node->place,
				.value = { text_of("%ld", bus->bitrate), node->path },
			});
}

/* Reads the files that it includes, but none of a node's. */
struct bench bench_parse(const struct ini *ini)
{
	struct reader reader = {};
	size_t i;

	read_bench_file(&reader, ini);
	if (!reader.bench.count)
		fail_at(ini->path, 0, "the file %s; expected [bus NAME] or [node NAME]",
			ini->count > 1 || ini->sections->count ? "has no bus and no node" :
								 "is empty");
	for (i = 0; i < reader.bench.count; i++)
		pass_bitrate_on(&reader.bench.buses[i]);
	timeline_arrange(&reader.bench);
	return reader.bench;
}

static void load_nodes(struct bus_plan *bus)
{
	struct node_plan *node, *other;

	for (node = bus->nodes; node < bus->nodes + bus->count; node++) {
		if (node->eds && access(device_file_on_disk(node->eds), R_OK))
			die("%scannot read %s: %m%s", node->place, node->eds, path_hint(node->eds));
		node_plan_load(node);

		/* It is allowed: a rig can have that fault too. */
		for (other = bus->nodes; other->id != node->id; other++)
			;
		if (other != node && node->id && node->id != VCO_NODE_ID_UNSET)
			warn_at(node->path, node->line, "%s and %s both have node ID %llu",
				other->name, node->name, node->id);
	}
}

/* Also reads the nodes' files. */
struct bench bench_load(const struct ini *ini)
{
	struct bench bench = bench_parse(ini);
	size_t i;

	for (i = 0; i < bench.count; i++)
		load_nodes(&bench.buses[i]);
	return bench;
}
