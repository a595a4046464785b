// SPDX-License-Identifier: GPL-2.0
/* "check": what an EDS, DCF or bench file holds. It needs no module. */

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "../bench/bench.h"

/* A longer curve stays in JSON as the bench file has it. */
#define POINTS_SHOWN_MAX	1000
#define NAME_SHOWN_MAX		80

static struct strings services_of(const struct dictionary *dictionary)
{
	static const struct {
		uint16_t index;
		const char *name;
	} by_object[] = {
		{ VCO_OBJ_PRODUCER_TIME, "heartbeat" },
		{ VCO_OBJ_CONSUMER_TIME, "heartbeat-consumer" },
		{ VCO_OBJ_GUARD_TIME, "guarding" },
		{ VCO_OBJ_SYNC_COB_ID, "sync" },
		{ VCO_OBJ_TIME_COB_ID, "time" },
		{ VCO_OBJ_EMCY_COB_ID, "emcy" },
		{ VCO_OBJ_STORE, "store" },
		{ VCO_OBJ_RESTORE, "restore" },
	};
	struct strings services = strings_of("nmt sdo sdo-block");
	size_t i;

	for (i = 0; i < ARRAY_SIZE(by_object); i++)
		if (dictionary_has(dictionary, by_object[i].index))
			strings_add(&services, "%s", by_object[i].name);
	if (dictionary_has(dictionary, VCO_OBJ_NMT_STARTUP) &&
	    !(dictionary_get(dictionary, VCO_OBJ_NMT_STARTUP, 0) & VCO_STARTUP_WAIT))
		strings_add(&services, "self-start");
	if (dictionary->features & VCO_HAS_MPDO)
		strings_add(&services, "mpdo");
	if (dictionary->features & VCO_HAS_LSS)
		strings_add(&services, "lss");
	return services;
}

static void json_number_or_null(const char *key, long number, bool known)
{
	if (known)
		json_raw(key, "%ld", number);
	else
		json_raw(key, "null");
}

static void describe_device(const struct dictionary *dictionary, bool json)
{
	size_t rpdos = dictionary_objects(dictionary, VCO_OBJ_RPDO_COMMUNICATION,
					  VCO_OBJ_RPDO_MAPPING);
	size_t tpdos = dictionary_objects(dictionary, VCO_OBJ_TPDO_COMMUNICATION,
					  VCO_OBJ_TPDO_MAPPING);
	size_t objects = dictionary_objects(dictionary, 0, VCO_AREA_END), i;
	uint64_t vendor = dictionary_get(dictionary, VCO_OBJ_IDENTITY, VCO_VENDOR + 1);
	uint64_t product = dictionary_get(dictionary, VCO_OBJ_IDENTITY, VCO_PRODUCT + 1);
	struct strings services = services_of(dictionary);

	if (!json) {
		printf("vendor:   %s (0x%08" PRIX64 ")\n", dictionary->vendor_name, vendor);
		printf("product:  %s (0x%08" PRIX64 ")\n", dictionary->product_name, product);
		printf("profile:  %s\n",
		       dictionary->profile ? text_of("CiA %u", dictionary->profile) : "none");
		printf("node ID:  %s\n", dictionary->node_id ? text_of("%u", dictionary->node_id) :
							     "none; give id=");
		printf("entries:  %zu in %zu objects\n", dictionary->count, objects);
		printf("PDOs:     %zu received, %zu sent\nservices:", rpdos, tpdos);
		for (i = 0; i < services.count; i++)
			printf(" %s", services.items[i]);
		putchar('\n');
		return;
	}

	json_text("kind", dictionary->node_id ? "dcf" : "eds");
	json_text("vendor_name", dictionary->vendor_name);
	json_text("product_name", dictionary->product_name);
	json_raw("vendor", "%u", (uint32_t)vendor);
	json_raw("product", "%u", (uint32_t)product);
	json_number_or_null("profile", dictionary->profile, dictionary->profile);
	json_number_or_null("node_id", dictionary->node_id, dictionary->node_id);
	json_raw("objects", "%zu", objects);
	json_raw("entries", "%zu", dictionary->count);
	json_raw("rpdos", "%zu", rpdos);
	json_raw("tpdos", "%zu", tpdos);
	json_open("services", '[');
	for (i = 0; i < services.count; i++)
		json_text(NULL, services.items[i]);
	json_close(']');
}

/* A file's text must not steer the terminal. */
static char *printable(const char *text)
{
	char *copy = text_of("%.*s", NAME_SHOWN_MAX, text), *c;

	for (c = copy; *c; c++)
		if (iscntrl((unsigned char)*c))
			*c = ' ';
	return copy;
}

static const char *column_text(const struct curve_column *column)
{
	return text_of("column %zu%s", column->number,
		       *column->name ? text_of(" \"%s\"", printable(column->name)) : "");
}

static const char *unit_text(const struct curve *curve)
{
	const struct unit *from = unit_find(curve->file_unit);

	if (!*curve->unit)
		return *curve->file_unit ?
		       text_of(" (%s, not converted)", printable(curve->file_unit)) : "";
	if (from && strcmp(from->symbol, curve->unit))
		return text_of(" %s, converted from %s", curve->unit, from->symbol);
	return text_of(" %s", curve->unit);
}

static void show_curve(const char *signal, const struct curve *curve)
{
	printf("    %s: %zu point%s from %s\n", signal, curve->count, curve->count > 1 ? "s" : "",
	       curve->path);
	printf("      time:  %s, %.15Lg to %.15Lg s, duration %.15Lg s\n",
	       column_text(&curve->time), curve->start, curve->end,
	       round_to_nano(curve->end - curve->start));
	printf("      value: %s, range %.15Lg to %.15Lg%s\n", column_text(&curve->value),
	       curve->min, curve->max, unit_text(curve));
}

static void show_bus(const struct bus_plan *bus)
{
	const struct node_plan *node;
	size_t i;

	printf("bus %s%s\n", bus->name,
	       bus->bitrate > 0 ? text_of(", %g kbit/s", bus->bitrate / 1e3) : "");
	for (node = bus->nodes; node < bus->nodes + bus->count; node++) {
		printf("  node %s: ID %llu, %s\n", node->name, node->id,
		       node->model ? node->model->name :
				     text_of("%s, %zu entries", node->eds, node->dictionary.count));
		for (i = 0; i < node->count; i++)
			if (node->settings[i].curve)
				show_curve(node->settings[i].name, node->settings[i].curve);
	}
}

static const char *key_of(const struct setting *setting)
{
	const char *prefix = setting_prefixes[setting->kind];

	return prefix ? text_of("%s.%s", prefix, setting->name) : setting->name;
}

static void settings_to_json(const struct setting *settings, size_t count)
{
	json_open("settings", '{');
	for (; count; count--, settings++)
		json_text(key_of(settings),
			  settings->curve && settings->curve->count > POINTS_SHOWN_MAX ?
			  settings->value : settings->source ?: settings->value);
	json_close('}');
}

static void column_to_json(const char *key, const struct curve_column *column)
{
	json_open(key, '{');
	json_raw("number", "%zu", column->number);
	json_text("name", column->name);
	json_close('}');
}

static void curve_to_json(const char *signal, const struct curve *curve)
{
	json_open(signal, '{');
	json_text("file", curve->path);
	column_to_json("time_column", &curve->time);
	column_to_json("value_column", &curve->value);
	json_raw("points", "%zu", curve->count);
	json_raw("start", "%.15Lg", curve->start);
	json_raw("duration", "%.15Lg", round_to_nano(curve->end - curve->start));
	json_raw("min", "%.15Lg", curve->min);
	json_raw("max", "%.15Lg", curve->max);
	json_text("unit", curve->unit);
	json_text("file_unit", curve->file_unit);
	json_close('}');
}

static void curves_to_json(const struct node_plan *node)
{
	size_t i;

	json_open("curves", '{');
	for (i = 0; i < node->count; i++)
		if (node->settings[i].curve)
			curve_to_json(node->settings[i].name, node->settings[i].curve);
	json_close('}');
}

static void bus_to_json(const struct bus_plan *bus)
{
	const struct node_plan *node;

	json_open(NULL, '{');
	json_text("name", bus->name);
	json_number_or_null("bitrate", bus->bitrate, bus->bitrate > 0);
	json_text("timing", bus->instant ? "instant" : "wire");
	json_text("link", bus->down ? "down" : "up");
	json_raw("seed", "%llu", bus->seed);
	settings_to_json(bus->faults, bus->fault_count);
	json_open("nodes", '[');
	for (node = bus->nodes; node < bus->nodes + bus->count; node++) {
		json_open(NULL, '{');
		json_text("name", node->name);
		json_text("model", node->model ? node->model->name : "eds");
		if (node->eds)
			json_text("eds", node->eds);
		json_raw("node_id", "%llu", node->id);
		settings_to_json(node->settings, node->count);
		curves_to_json(node);
		json_close('}');
	}
	json_close(']');
	json_close('}');
}

static void describe_bench(const struct bench *bench, bool json)
{
	size_t i;

	if (json) {
		json_text("kind", "bench");
		json_open("buses", '[');
	}
	for (i = 0; i < bench->count; i++)
		(json ? bus_to_json : show_bus)(&bench->buses[i]);
	if (json)
		json_close(']');
}

/* By doing what "up" does, in a simulator of the command's own. */
static void try_bench(struct bench *bench)
{
	client_use_own_host();
	bench_name_bus(bench, NULL);
	must(bench_up(bench, NULL, false));
}

/* Likewise for "add". A file that gives no node ID can have any. */
static void try_device(const char *path, const struct dictionary *dictionary)
{
	const struct node_plan node = {
		.name = "node", .place = text_of("%s: ", path), .eds = path,
		.dictionary = *dictionary, .id = dictionary->node_id ?: 1,
	};

	client_use_own_host();
	node_plan_stage(&node, client_open());
}

int check_main(const struct args *args)
{
	static const struct import_options options = { PROFILE_FROM_FILE, DOMAIN_SIZE };
	struct ini ini = ini_read(args->words[0]);
	struct dictionary dictionary = {};
	struct bench bench = {};

	if (is_bench(&ini)) {
		bench = bench_load(&ini);
		try_bench(&bench);
	} else {
		dictionary = eds_import(&ini, &options);
		try_device(ini.path, &dictionary);
	}

	if (args->json)
		json_open(NULL, '{');
	else
		warnings_show();
	if (bench.count)
		describe_bench(&bench, args->json);
	else
		describe_device(&dictionary, args->json);
	if (args->json) {
		warnings_to_json();
		json_close('}');
	}
	return EXIT_DONE;
}
