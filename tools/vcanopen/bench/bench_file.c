// SPDX-License-Identifier: GPL-2.0
/* Reads a bench file. Unlike a vendor's file it can be fixed, so a doubt is an error. */

#include <ctype.h>
#include <libgen.h>
#include <limits.h>
#include <net/if.h>
#include <string.h>
#include <unistd.h>

#include "bench.h"

#define DEFAULT_BUS	VCANOPEN_STEM_ALONE "0"

const char *const setting_prefixes[] = {
	[SETTING_NEW_SIGNAL] = "new_signal",
	[SETTING_OBJECT] = "object",
	[SETTING_SIGNAL] = "signal",
	[SETTING_FAULT] = "fault",
};

static const char *place_at(const struct ini *ini, unsigned int line)
{
	return text_of("%s: ", place_of(ini->path, line));
}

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

	for (section = ini->sections; section < ini->sections + ini->count; section++) {
		const char *name = section->name ?: "";

		if (has_kind(section, "bus") || has_kind(section, "node"))
			return true;
		has_objects |= isdigit((unsigned char)*name) && !ini_key(section, "model");
		has_signs |= ini_key(section, "model") || ini_key(section, "eds") ||
			     is_in_list("bus* node*", name, strlen(name));
	}
	return has_signs && !has_objects;
}

static const char *name_of(const struct ini *ini, const struct ini_section *section,
			   size_t max_length)
{
	const char *rest = section->name + strcspn(section->name, " \t");
	const char *name = trimmed(rest, strlen(rest));

	check_name(place_at(ini, section->line), name, max_length);
	return name;
}

static const char *word_of(const struct ini_key *key)
{
	return lower_case(unquoted(key->value, COMMENT_MARKS));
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

static bool is_quoted(const char *value)
{
	return *value == '"';
}

static char *name_in(const char *value, bool is_path)
{
	if (is_quoted(value))
		return unquoted(value, COMMENT_MARKS);
	return trimmed(value, find_comment_after_name(value, COMMENT_MARKS, is_path) - value);
}

static void read_source(const char *value, struct setting *setting)
{
	if (!is_quoted(value))
		setting->comment = source_comment(value);
	setting->value = is_quoted(value) ? unquoted(value, COMMENT_MARKS) :
					    trimmed(value, setting->comment - value);
}

static void read_object(const char *address, const char *value, struct setting *setting)
{
	struct exact number;
	size_t length = strcspn(value, "=:");
	struct value bytes;
	uint16_t index;
	uint8_t sub;

	/* A colon ends a key too, so that of 1800:5 has put the sub-index into the value. */
	if (!strchr(address, '.') && value[length]) {
		address = text_of("%s:%s", address, trimmed(value, length));
		value += length + 1 + strspn(value + length + 1, " \t");
	}
	/* In one spelling, so that a second of the same entry is noticed. */
	setting->name = parse_address(address, &index, &sub) ? text_of("%04X.%X", index, sub) :
							       address;
	setting->value = unquoted(value, COMMENT_MARKS);
	if (!parse_number(with_plain_hex(setting->value), &number) &&
	    !parse_hex_bytes(setting->value, &bytes))
		setting->value = name_in(value, false);
}

static struct setting setting_of(const struct ini *ini, const struct ini_key *key)
{
	struct setting setting = {
		.name = lower_case(key->name), .value = word_of(key),
		.place = place_at(ini, key->line), .line = key->line,
	};
	char *rest = text_of("%s", key->name), *prefix = strsep(&rest, ".");
	struct strings known = {};

	if (!rest)
		return setting;

	for (setting.kind = SETTING_FAULT;
	     setting.kind != SETTING_OPTION && strcasecmp(prefix, setting_prefixes[setting.kind]);
	     setting.kind--)
		strings_add(&known, "%s", setting_prefixes[setting.kind]);
	if (setting.kind == SETTING_OPTION)
		fail_at(ini->path, key->line, "no key starts with " QUOTED "%s", prefix,
			suggest(prefix, &known));

	setting.name = setting.kind == SETTING_FAULT ? lower_case(rest) : rest;
	if (setting.kind == SETTING_FAULT)
		setting.value = tidy_rule(setting.value, setting.place);
	if (setting.kind == SETTING_SIGNAL)
		read_source(key->value, &setting);
	if (setting.kind == SETTING_OBJECT)
		read_object(rest, key->value, &setting);
	return setting;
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
	else if (strchr(name, '.') && setting_of(ini, key).kind == SETTING_FAULT)
		*APPEND(bus->faults, bus->fault_count) = setting_of(ini, key);
	else if (!strcmp(name, "timing"))
		bus->instant = is_second(ini, key, "wire", "instant");
	else if (!strcmp(name, "link"))
		bus->down = is_second(ini, key, "up", "down");
	else
		fail_at(ini->path, key->line, "a bus has no key " QUOTED "%s", name,
			suggest(name, &known));
}

static struct bus_plan *add_bus(const struct ini *ini, struct bench *bench, const char *name,
				unsigned int line)
{
	const struct ini_section *first = &ini->sections[1];
	size_t i;

	if (bench->count && has_kind(first, "node") && !strcmp(bench->buses->name, name))
		fail_at(ini->path, line,
			"[%.60s] on line %u stands before [bus %s]; move the bus above its nodes",
			first->name, first->line, name);
	for (i = 0; i < bench->count; i++)
		if (!strcmp(bench->buses[i].name, name))
			fail_at(ini->path, line, "the bus %s is there twice", name);
	if (bench->count == VCANOPEN_BUSES_MAX)
		fail_at(ini->path, line, "there can be %u buses at most", VCANOPEN_BUSES_MAX);

	*APPEND(bench->buses, bench->count) = (struct bus_plan){
		.name = name, .bitrate = -1, .restart_ms = -1, .txqueuelen = -1,
		.seed = VCANOPEN_DEFAULT_SEED,
	};
	return &bench->buses[bench->count - 1];
}

static void read_bus(const struct ini *ini, const struct ini_section *section, struct bench *bench)
{
	struct bus_plan *bus = add_bus(ini, bench, name_of(ini, section, IFNAMSIZ - 1),
				       section->line);
	const struct ini_key *key;

	for (key = section->keys; key < section->keys + section->count; key++) {
		if (!check_key(ini, section, key))
			continue;
		if (ini_key(section, key->name) != key)
			fail_at(ini->path, ini_key(section, key->name)->line,
				QUOTED " is given twice", key->name);
		read_bus_key(ini, key, bus);
	}
}

static void read_device(const struct ini *ini, const struct ini_key *key, struct node_plan *node)
{
	bool is_file = !strcasecmp(key->name, "eds");
	const char *path = is_file ? name_in(key->value, true) :
				     unquoted(key->value, COMMENT_MARKS);

	if (node->model || node->eds)
		fail_at(ini->path, key->line, "a node takes one model or one eds");

	if (is_file) {
		node->eds = *path == '/' ? path : text_of("%s/%s", node->folder, path);
		return;
	}
	node->model = model_find(path);
	if (!node->model)
		fail_at(ini->path, key->line, "unknown model " QUOTED "%s", path,
			strchr(path, '.') ? "; a file needs eds= in place of model=" :
					    model_suggest(path));
}

static void read_node(const struct ini *ini, const struct ini_section *section,
		      struct bus_plan *bus)
{
	struct node_plan node = {
		.name = name_of(ini, section, VCANOPEN_NAME_MAX),
		.place = place_at(ini, section->line), .path = ini->path, .line = section->line,
		.folder = dirname(text_of("%s", ini->path)),
	};
	struct strings device_keys = strings_of("model eds");
	const struct ini_key *key;

	if (bus->count == VCANOPEN_NODES_MAX)
		die("%sa bus holds %u nodes at most", node.place, VCANOPEN_NODES_MAX);

	for (key = section->keys; key < section->keys + section->count; key++) {
		if (!check_key(ini, section, key))
			continue;
		if (strings_have(&device_keys, lower_case(key->name)))
			read_device(ini, key, &node);
		else
			node_plan_set(&node, setting_of(ini, key));
	}
	if (!node.model && !node.eds)
		die("%sthe node %s needs \"model\" or \"eds\"", node.place, node.name);

	if (bus->bitrate > 0 && !node_plan_option(&node, "bitrate"))
		node_plan_set(&node, (struct setting){
			.name = "bitrate", .value = text_of("%ld", bus->bitrate),
			.place = node.place,
		});
	*APPEND(bus->nodes, bus->count) = node;
}

static __noreturn void refuse_section(const struct ini *ini, const struct ini_section *section)
{
	struct strings kinds = strings_of("bus node");
	size_t length = strcspn(section->name, " \t:.=/_-");
	const char *kind = lower_case(trimmed(section->name, length));
	const char *name = section->name + length + strspn(section->name + length, " \t:.=/_-");

	fail_at(ini->path, section->line, "[%.60s] is not [bus NAME] or [node NAME]%s",
		section->name, strings_have(&kinds, kind) ?
		text_of("; write [%s %.60s], with a space", kind, name) : suggest(kind, &kinds));
}

/* Reads no other file. */
struct bench bench_parse(const struct ini *ini)
{
	const struct ini_section *section;
	struct bench bench = {};

	if (ini->sections->count)
		fail_at(ini->path, ini->sections->keys->line,
			QUOTED " is in no section; expected [bus NAME] or [node NAME] above it",
			ini->sections->keys->name);

	for (section = ini->sections + 1; section < ini->sections + ini->count; section++) {
		if (!section->name)
			fail_at(ini->path, section->line, "the header has no \"]\"");
		if (has_kind(section, "bus")) {
			read_bus(ini, section, &bench);
			continue;
		}
		if (!has_kind(section, "node"))
			refuse_section(ini, section);
		if (!bench.count)
			add_bus(ini, &bench, DEFAULT_BUS, section->line)->unnamed = true;
		read_node(ini, section, &bench.buses[bench.count - 1]);
	}
	if (!bench.count)
		fail_at(ini->path, 0, "the file is empty; expected [bus NAME] or [node NAME]");
	return bench;
}

static void load_nodes(const struct ini *ini, struct bus_plan *bus)
{
	struct node_plan *node, *other;

	for (node = bus->nodes; node < bus->nodes + bus->count; node++) {
		if (node->eds && access(node->eds, R_OK))
			die("%scannot read %s: %m%s", node->place, node->eds, path_hint(node->eds));
		node_plan_load(node);

		/* It is allowed: a rig can have that fault too. */
		for (other = bus->nodes; other->id != node->id; other++)
			;
		if (other != node && node->id && node->id != VCO_NODE_ID_UNSET)
			warn_at(ini->path, node->line, "%s and %s both have node ID %llu",
				other->name, node->name, node->id);
	}
}

/* Also reads the nodes' files. */
struct bench bench_load(const struct ini *ini)
{
	struct bench bench = bench_parse(ini);
	size_t i;

	for (i = 0; i < bench.count; i++)
		load_nodes(ini, &bench.buses[i]);
	return bench;
}
