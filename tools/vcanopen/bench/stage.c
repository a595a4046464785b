// SPDX-License-Identifier: GPL-2.0
/* Builds planned nodes in the simulator, apart from any bus, and says which line it refuses. */

#include <stdlib.h>
#include <string.h>

#include "bench.h"

#define BLANKS	" \t"

/* Fetched once, when the node has all of them. */
struct signals *node_plan_signals(struct node_plan *node, const struct target *target)
{
	if (!node->signals.count)
		node->signals = client_get_signals(target);
	return &node->signals;
}

static const char *set_signal(struct node_plan *node, const struct target *target,
			      struct setting *setting)
{
	const struct signals *signals = node_plan_signals(node, target);
	const struct item item = { *target, .signal = signal_in_any_case(signals, setting->name) };

	if (!item.signal)
		return text_of("%s has no signal \"%s\"%s", target->node, setting->name,
			       suggest(setting->name, &signals->names));
	return item_set(&item, &setting->value);
}

static const char *apply(struct node_plan *node, const struct target *target,
			 struct setting *setting)
{
	uint16_t index;
	uint8_t sub;

	if (setting->kind == SETTING_SIGNAL)
		return set_signal(node, target, setting);
	if (setting->kind == SETTING_FAULT)
		return client_set_fault(target, setting->name, setting->value.text);
	if (setting->kind == SETTING_OBJECT) {
		parse_address(setting->name, &index, &sub);
		return client_set_entry(target, VCANOPEN_POWER_ON, index, sub, setting->value.text);
	}
	return client_do(target, VCANOPEN_NEW_SIGNAL, 0,
			 text_of("%s %s", setting->name, setting->value.text), NULL, 0);
}

/* The others are for the command, which reads the file. */
static bool is_simulators_option(const struct node_plan *node, const struct setting *setting)
{
	const char *commands = node->model ? "id script" : "id script profile domain_size modules";

	return setting->kind == SETTING_OPTION &&
	       !is_in_list(commands, setting->name, strlen(setting->name));
}

static char *with_option(const char *text, const struct setting *option)
{
	/* The rest would pass for other options. */
	if (strpbrk(option->value.text, BLANKS))
		die("%sbad %s " QUOTED "; expected no spaces in it", option->place, option->name,
		    option->value.text);
	return text_of("%s %s=%s", text, option->name, option->value.text);
}

/* With its ID, and with all its other options or else with @only, which may be NULL. */
static const char *create(const struct node_plan *node, int handle, bool all,
			  const struct setting *only)
{
	const struct setting *setting, *id = node_plan_option(node, "id");
	const struct target target = { .handle = handle, .node = node->name };
	const char *text = node->model ? node->model->name : "", *cause;
	size_t size = 0;
	void *image = node->dictionary.count ? dictionary_to_image(&node->dictionary, &size) : NULL;

	text = node->id ? text_of("%s id=%llu", text, node->id) : with_option(text, id);
	for (setting = node->settings; setting < node->settings + node->count; setting++)
		if (is_simulators_option(node, setting) && (all || setting == only))
			text = with_option(text, setting);

	cause = client_do(&target, VCANOPEN_STAGE, node->model ? VCANOPEN_ADD_OBJECTS : 0, text,
			  image, size);
	free(image);
	return cause;
}

static bool fails_alike(const struct node_plan *node, const struct setting *only, const char *cause)
{
	int handle = client_open();
	const char *alone = create(node, handle, false, only);

	client_close(handle);
	return alone && !strcmp(alone, cause);
}

/* The line that brings @cause about by itself, or NULL. */
static const struct setting *find_culprit(const struct node_plan *node, const char *cause)
{
	const struct setting *setting;

	for (setting = node->settings; setting < node->settings + node->count; setting++)
		if (setting->kind == SETTING_NEW_OBJECT &&
		    starts_with(cause, text_of("%.4s is an ", setting->name)))
			return setting;
	if (fails_alike(node, NULL, cause))
		return starts_with(cause, "id ") || starts_with(cause, "bad id ") ?
		       node_plan_option(node, "id") : NULL;
	for (setting = node->settings; setting < node->settings + node->count; setting++)
		if (is_simulators_option(node, setting) && fails_alike(node, setting, cause))
			return setting;
	return NULL;
}

void node_plan_stage(struct node_plan *node, int handle)
{
	const struct target target = { .handle = handle, .node = node->name };
	const char *cause = create(node, handle, true, NULL);
	const struct setting *culprit;
	struct setting *setting;
	enum setting_kind kind;

	if (cause) {
		culprit = find_culprit(node, cause);
		die("%s%s", culprit ? culprit->place : node->place, cause);
	}

	for (kind = SETTING_NEW_SIGNAL; kind <= SETTING_FAULT; kind++) {
		for (setting = node->settings; setting < node->settings + node->count; setting++) {
			if (setting->kind != kind)
				continue;
			cause = apply(node, &target, setting);
			if (cause)
				die("%s%s", setting->place, cause);
		}
	}
}

void bus_plan_stage(const struct bus_plan *bus, int handle)
{
	const struct target stage = { .handle = handle };
	const struct setting *fault;
	size_t i;

	for (fault = bus->faults; fault < bus->faults + bus->fault_count; fault++) {
		const char *cause = client_set_fault(&stage, fault->name, fault->value.text);

		if (cause)
			die("%s%s", fault->place, cause);
	}
	for (i = 0; i < bus->count; i++)
		node_plan_stage(&bus->nodes[i], handle);
}
