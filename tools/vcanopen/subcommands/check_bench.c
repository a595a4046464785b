// SPDX-License-Identifier: GPL-2.0
/* What "check" says of a bench that it has tried: its buses, nodes, curves and steps. */

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

#define NAME_SHOWN_MAX	80
#define STEP_SHOWN_MAX	200

/* A file's text must not steer the terminal. */
char *printable(const char *text, int max_length)
{
	char *copy = text_of("%.*s", max_length, text), *c;

	for (c = copy; *c; c++)
		if (iscntrl((unsigned char)*c))
			*c = ' ';
	return copy;
}

static const char *column_text(const struct curve_column *column)
{
	const char *name = printable(column->name, NAME_SHOWN_MAX);

	return text_of("column %zu%s", column->number, *name ? text_of(" \"%s\"", name) : "");
}

static const char *unit_text(const struct curve *curve)
{
	const struct unit *from = unit_find(curve->file_unit);
	const char *written = printable(curve->file_unit, NAME_SHOWN_MAX);
	const char *symbol = from && from->symbol ? from->symbol : written;

	if (!*curve->unit)
		return *written ? text_of(" (%s, not converted)", written) : "";
	if (*symbol && strcmp(symbol, curve->unit))
		return text_of(" %s, converted from %s", curve->unit, symbol);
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

/* @bus is the bus in the command's own simulator. */
static void describe_signals_of(struct node_plan *node, struct target bus, const struct args *args)
{
	bus.node = node->name;
	if (args->signals)
		describe_signals(node_plan_signals(node, &bus), args->json);
}

static void show_bus(const struct bus_plan *bus, const struct target *target,
		     const struct args *args)
{
	struct node_plan *node;
	size_t i;

	printf("bus %s%s\n", bus->name,
	       bus->bitrate > 0 ? text_of(", %g kbit/s", bus->bitrate / 1e3) : "");
	for (node = bus->nodes; node < bus->nodes + bus->count; node++) {
		printf("  node %s: ID %llu, %s\n", node->name, node->id,
		       node->model ? node->model->name :
				     text_of("%s, %zu entries", node->eds, node->dictionary.count));
		for (i = 0; i < node->count; i++)
			if (node->settings[i].value.curve)
				show_curve(node->settings[i].name, node->settings[i].value.curve);
		if (node->script)
			printf("    script %s, which \"up\" will run\n", node->script);
		describe_assumed_units(node, "    ", false);
		describe_signals_of(node, *target, args);
	}
}

static void show_step(const struct bench *bench, const struct step *step)
{
	printf("  %.15Lgs: %s %s%s %s %s\n", of_nano(step->time), step->is_fault ? "fault" : "set",
	       bench->count > 1 ? text_of("-i %s ", step->bus->name) : "", step->node_name,
	       step->item, printable(step->value.text, STEP_SHOWN_MAX));
	if (step->value.curve)
		show_curve(step->item, step->value.curve);
}

/* A long curve stays as the bench file has it. */
static const char *value_text(const struct item_value *value)
{
	const struct curve *curve = value->curve;
	const char *text = value->source;
	size_t i;

	if (!text || (curve && !curve->points))
		return value->text;
	for (i = 0; curve && i < curve->count; i++) {
		char *before = (char *)text;

		text = text_of("%s%s%.15Lgs:%.15Lg", before, i ? "," : "",
			       of_nano(curve->points[i].time), of_nano(curve->points[i].value));
		if (i)
			free(before);
	}
	return text;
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
		json_text(key_of(settings), value_text(&settings->value));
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
		if (node->settings[i].value.curve)
			curve_to_json(node->settings[i].name, node->settings[i].value.curve);
	json_close('}');
}

static void bus_to_json(const struct bus_plan *bus, const struct target *target,
			const struct args *args)
{
	struct node_plan *node;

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
		describe_assumed_units(node, NULL, true);
		describe_signals_of(node, *target, args);
		json_close('}');
	}
	json_close(']');
	json_close('}');
}

static void step_to_json(const struct bench *bench, const struct step *step)
{
	json_open(NULL, '{');
	json_raw("time", "%.15Lg", of_nano(step->time));
	json_text("bus", step->bus->name);
	json_text("node", step->node_name);
	json_text("action", step->is_fault ? "fault" : "set");
	json_text("item", step->item);
	json_text("value", value_text(&step->value));
	json_text("file", step->value.path);
	json_raw("line", "%u", step->value.line);
	json_close('}');
}

void describe_bench(const struct bench *bench, const struct args *args)
{
	struct target target = { .handle = client_open() };
	size_t i;

	if (args->json) {
		json_text("kind", "bench");
		json_open("buses", '[');
	}
	for (i = 0; i < bench->count; i++) {
		target.bus = bench->buses[i].name;
		(args->json ? bus_to_json : show_bus)(&bench->buses[i], &target, args);
	}

	if (args->json) {
		json_close(']');
		json_open("timeline", '[');
	} else if (bench->step_count) {
		puts("timeline");
	}
	for (i = 0; i < bench->step_count; i++)
		(args->json ? step_to_json : show_step)(bench, &bench->steps[i]);
	if (args->json)
		json_close(']');
}
