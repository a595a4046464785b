// SPDX-License-Identifier: GPL-2.0
/* The sections of a bench file. Unlike a vendor's it can be fixed, so a doubt is an error. */

#include <ctype.h>
#include <limits.h>
#include <net/if.h>
#include <string.h>

#include "bench.h"

#define DEFAULT_BUS	VCANOPEN_STEM_ALONE "0"

#define SECTIONS	"[bus NAME], [node NAME] or [timeline]"

static bool has_kind(const struct ini_section *section, const char *kind)
{
	size_t length = strlen(kind);

	return section->name && !strncasecmp(section->name, kind, length) &&
	       (!section->name[length] || isspace((unsigned char)section->name[length]));
}

/* Also one with mistakes in it, so that they get a bench file's messages. */
bool is_bench(const struct ini *ini)
{
	const char *extension = strrchr(ini->path, '.');
	bool has_signs = extension && !strcasecmp(extension, ".ini"), has_objects = false;
	const struct ini_section *section;

	if (ini_key(ini->sections, "include"))
		return true;
	for (section = ini->sections; section < ini->sections + ini->count; section++) {
		const char *name = section->name ?: "";

		if (has_kind(section, "bus") || has_kind(section, "node"))
			return true;
		has_objects |= isdigit((unsigned char)*name) && !ini_key(section, "model");
		has_signs |= ini_key(section, "model") || ini_key(section, "eds") ||
			     is_in_list("bus* node* timeline", name, strlen(name));
	}
	return has_signs && !has_objects;
}

static const char *name_of(const struct ini *ini, const struct ini_section *section,
			   size_t max_length)
{
	const char *rest = section->name + strcspn(section->name, " \t");
	const char *name = trimmed(rest, strlen(rest));

	check_name(place_at(ini->path, section->line), name, max_length);
	return name;
}

static unsigned long long number_of(const struct ini *ini, const struct ini_key *key,
				    unsigned long long min, unsigned long long max)
{
	unsigned long long number;

	if (!parse_whole(word_of(key), max, &number) || number < min)
		fail_at(ini->path, key->line, "bad %s " QUOTED "; expected %llu to %llu%s",
			key->name, word_of(key), min, max, thousands_hint(word_of(key)));
	return number;
}

static bool is_second(const struct ini *ini, const struct ini_key *key, const char *first,
		      const char *second)
{
	if (strcmp(word_of(key), first) && strcmp(word_of(key), second))
		fail_at(ini->path, key->line, "bad %s " QUOTED "; expected %s or %s", key->name,
			word_of(key), first, second);
	return !strcmp(word_of(key), second);
}

/* Returns false for words after a header that set nothing. */
static bool check_key(const struct ini *ini, const struct ini_section *section,
		      const struct ini_key *key)
{
	if (key->line == section->line && (key->value || *key->name == '['))
		fail_at(ini->path, key->line,
			QUOTED " follows [%.60s]; put it on a line of its own", key->name,
			section->name);
	if (key->line == section->line)
		warn_at(ini->path, key->line, QUOTED " follows [%.60s], and is taken for a comment",
			key->name, section->name);
	else if (!key->value)
		fail_at(ini->path, key->line, QUOTED " is not KEY = VALUE", key->name);
	return key->value;
}

static void read_bus_key(const struct ini *ini, const struct ini_key *key, struct bus_plan *bus)
{
	struct strings known = strings_of("bitrate restart-ms txqueuelen timing link seed");
	const char *name = lower_case(key->name);

	if (!strcmp(name, "bitrate"))
		bus->bitrate = number_of(ini, key, BITRATE_MIN, BITRATE_MAX);
	else if (!strcmp(name, "restart-ms"))
		bus->restart_ms = number_of(ini, key, 0, INT32_MAX);
	else if (!strcmp(name, "txqueuelen"))
		bus->txqueuelen = number_of(ini, key, 1, UINT16_MAX);
	else if (!strcmp(name, "seed"))
		bus->seed = number_of(ini, key, 0, UINT64_MAX);
	else if (strchr(name, '.') && setting_of(ini->path, key).kind == SETTING_FAULT)
		settings_put(&bus->faults, &bus->fault_count, setting_of(ini->path, key));
	else if (!strcmp(name, "timing"))
		bus->instant = is_second(ini, key, "wire", "instant");
	else if (!strcmp(name, "link"))
		bus->down = is_second(ini, key, "up", "down");
	else
		fail_at(ini->path, key->line, "a bus has no key " QUOTED "%s", name,
			suggest(name, &known));
}

struct bus_plan *bench_find_bus(const struct bench *bench, const char *name)
{
	size_t i;

	for (i = 0; i < bench->count; i++)
		if (!strcmp(bench->buses[i].name, name))
			return &bench->buses[i];
	return NULL;
}

struct node_plan *bus_plan_find_node(const struct bus_plan *bus, const char *name)
{
	size_t i;

	for (i = 0; i < bus->count; i++)
		if (!strcmp(bus->nodes[i].name, name))
			return &bus->nodes[i];
	return NULL;
}

static struct bus_plan *add_bus(const struct ini *ini, struct bench *bench, const char *name,
				unsigned int line)
{
	if (bench->count == VCANOPEN_BUSES_MAX)
		fail_at(ini->path, line, "there can be %u buses at most", VCANOPEN_BUSES_MAX);
	*APPEND(bench->buses, bench->count) = (struct bus_plan){
		.name = name, .place = place_at(ini->path, line),
		.bitrate = -1, .restart_ms = -1, .txqueuelen = -1,
		.seed = VCANOPEN_DEFAULT_SEED, .last_path = ini->path,
	};
	return &bench->buses[bench->count - 1];
}

/* A new bus, or that of an included file. */
static struct bus_plan *open_bus(const struct ini *ini, const struct ini_section *section,
				 struct bench *bench)
{
	const char *name = name_of(ini, section, IFNAMSIZ - 1);
	struct bus_plan *bus = bench_find_bus(bench, name);

	if (!bus)
		return add_bus(ini, bench, name, section->line);
	if (bus->last_path == ini->path && bus->unnamed)
		fail_at(ini->path, section->line,
			"[node %s] on line %u stands before [bus %s]; move the bus above its nodes",
			bus->nodes->name, bus->nodes->line, name);
	if (bus->last_path == ini->path)
		fail_at(ini->path, section->line, "the bus %s is there twice", name);
	bus->last_path = ini->path;
	bus->unnamed = false;
	return bus;
}

static struct bus_plan *read_bus(const struct ini *ini, const struct ini_section *section,
				 struct bench *bench)
{
	struct bus_plan *bus = open_bus(ini, section, bench);
	const struct ini_key *key;

	for (key = section->keys; key < section->keys + section->count; key++) {
		if (!check_key(ini, section, key))
			continue;
		if (ini_key(section, key->name) != key)
			fail_at(ini->path, ini_key(section, key->name)->line,
				QUOTED " is given twice", key->name);
		read_bus_key(ini, key, bus);
	}
	return bus;
}

/* It replaces that of an included file, and what concerns the whole node is then said of here. */
static void read_device(const struct ini *ini, const struct ini_section *section,
			const struct ini_key *key, struct node_plan *node)
{
	bool is_file = !strcasecmp(key->name, "eds");
	const char *path = is_file ? name_in(key->value, true) :
				     unquoted(key->value, COMMENT_MARKS);

	if ((node->model || node->eds) && node->path == ini->path)
		fail_at(ini->path, key->line, "a node takes one model or one eds");

	node->path = ini->path;
	node->line = section->line;
	node->place = place_at(ini->path, section->line);
	node->eds = is_file ? path_beside(ini->path, path) : NULL;
	node->model = is_file ? NULL : model_find(path);
	if (!is_file && !node->model)
		fail_at(ini->path, key->line, "unknown model " QUOTED "%s", path,
			strchr(path, '.') ? "; a file needs eds= in place of model=" :
					    model_suggest(path));
}

/* For a node with no [bus] above it: the bus that has it already, or else the obvious one. */
static struct bus_plan *choose_bus(const struct ini *ini, const struct ini_section *section,
				   struct bench *bench)
{
	const char *name = name_of(ini, section, VCANOPEN_NAME_MAX);
	struct bus_plan *bus, *found = NULL;

	if (!bench->count)
		add_bus(ini, bench, DEFAULT_BUS, section->line)->unnamed = true;
	for (bus = bench->buses; bus < bench->buses + bench->count; bus++) {
		if (!bus_plan_find_node(bus, name))
			continue;
		if (found)
			fail_at(ini->path, section->line,
				"%s and %s both have a node %s; put [bus NAME] above it",
				found->name, bus->name, name);
		found = bus;
	}
	if (!found && bench->count > 1 && !bench->buses->unnamed)
		fail_at(ini->path, section->line,
			"the included files have several buses and no node %s; put [bus NAME] above it",
			name);
	return found ?: bench->buses;
}

/* A new node, or that of an included file. */
static struct node_plan *open_node(const struct ini *ini, const struct ini_section *section,
				   struct bus_plan *bus)
{
	const char *name = name_of(ini, section, VCANOPEN_NAME_MAX);
	struct node_plan *node = bus_plan_find_node(bus, name);

	if (node && node->last_path == ini->path)
		fail_at(ini->path, section->line, "this bus already has a node \"%s\"", name);
	if (!node && bus->count == VCANOPEN_NODES_MAX)
		fail_at(ini->path, section->line, "a bus holds %u nodes at most",
			VCANOPEN_NODES_MAX);
	if (!node) {
		node = APPEND(bus->nodes, bus->count);
		node->name = name;
	}
	node->last_path = ini->path;
	return node;
}

static const char *suggest_node(const struct bus_plan *bus, const struct node_plan *node)
{
	const struct node_plan *other;
	struct strings names = {};

	for (other = bus->nodes; other < node; other++)
		if (other->path != node->last_path)
			strings_add(&names, "%s", other->name);
	return names.count ? text_of(", since no included file has it on %s%s", bus->name,
				     suggest(node->name, &names)) : "";
}

static void read_node(const struct ini *ini, const struct ini_section *section,
		      struct bus_plan *bus)
{
	struct node_plan *node = open_node(ini, section, bus);
	struct strings device_keys = strings_of("model eds");
	const struct ini_key *key;

	for (key = section->keys; key < section->keys + section->count; key++) {
		if (!check_key(ini, section, key))
			continue;
		if (strings_have(&device_keys, lower_case(key->name)))
			read_device(ini, section, key, node);
		else
			node_plan_set(node, setting_of(ini->path, key));
	}
	if (!node->model && !node->eds)
		fail_at(ini->path, section->line, "the node %s needs \"model\" or \"eds\"%s",
			node->name, suggest_node(bus, node));
}

static void read_timeline(const struct ini *ini, const struct ini_section *section,
			  struct bench *bench)
{
	const struct ini_key *key;

	if (strcasecmp(section->name, "timeline"))
		fail_at(ini->path, section->line, "[timeline] takes no name");
	for (key = section->keys; key < section->keys + section->count; key++)
		if (check_key(ini, section, key))
			timeline_read_step(bench, ini->path, key);
}

static __noreturn void refuse_section(const struct ini *ini, const struct ini_section *section)
{
	struct strings kinds = strings_of("bus node timeline");
	size_t length = strcspn(section->name, " \t:.=/_-");
	const char *kind = lower_case(trimmed(section->name, length));
	const char *name = section->name + length + strspn(section->name + length, " \t:.=/_-");

	fail_at(ini->path, section->line, "[%.60s] is not " SECTIONS "%s", section->name,
		strings_have(&kinds, kind) && strcmp(kind, "timeline") ?
		text_of("; write [%s %.60s], with a space", kind, name) : suggest(kind, &kinds));
}

void bench_read_sections(const struct ini *ini, struct bench *bench)
{
	const struct ini_section *section;
	struct bus_plan *bus = NULL;

	for (section = ini->sections + 1; section < ini->sections + ini->count; section++) {
		const struct ini_key *include = ini_key(section, "include");

		if (!section->name)
			fail_at(ini->path, section->line, "the header has no \"]\"");
		if (include)
			fail_at(ini->path, include->line,
				"include must stand before the first section");

		if (has_kind(section, "bus"))
			bus = read_bus(ini, section, bench);
		else if (has_kind(section, "node"))
			read_node(ini, section, bus ?: choose_bus(ini, section, bench));
		else if (has_kind(section, "timeline"))
			read_timeline(ini, section, bench);
		else
			refuse_section(ini, section);
	}
}
