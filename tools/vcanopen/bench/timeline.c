// SPDX-License-Identifier: GPL-2.0
/* The steps of a bench file's timeline: reads them, tries them, and hands them to the simulator. */

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "bench.h"

#define FORMS	"set NODE ITEM VALUE or fault NODE|bus FAULT RULE"
/* In which a serial line takes all that waits for it, at its slowest rate. */
#define DRAIN_US	60000000

/* Takes the next word that is no flag. A comment counts as the end. */
static const char *next_argument(const char **text, struct step *step)
{
	const char *word = take_word(text);

	if (!strcmp(word, "-i")) {
		step->bus_name = take_word(text);
		word = take_word(text);
	}
	if (!strcmp(word, "--"))
		word = take_word(text);
	if (!*word || strchr(COMMENT_MARKS, *word))
		die("%sthe step lacks a word; expected " FORMS, step->place);
	if (*word == '-')
		die("%sa step takes no option " QUOTED ", but only -i", step->place, word);
	return word;
}

/* What follows the item, without the "--" and the single quotes that a shell would want. */
static const char *value_in(const char *text)
{
	const char *rest = text, *quote;

	if (!strcmp(take_word(&rest), "--"))
		text = rest;
	quote = *text == '\'' ? strchr(text + 1, '\'') : NULL;
	return quote ? text_of("\"%.*s\"%s", (int)(quote - text - 1), text + 1, quote + 1) : text;
}

void timeline_read_step(struct bench *bench, const char *path, const struct ini_key *key)
{
	struct step step = {
		.place = place_at(path, key->line), .value = { .path = path, .line = key->line },
		.position = bench->step_count,
	};
	const char *rest = key->value, *verb;

	if (!parse_nanoseconds(lower_case(key->name), &step.time))
		die("%sbad time " QUOTED "; expected TIME = STEP, with " STEP_TIMES, step.place,
		    key->name);
	verb = lower_case(next_argument(&rest, &step));
	step.is_fault = !strcmp(verb, "fault");
	if (!step.is_fault && strcmp(verb, "set"))
		die("%sa step cannot " QUOTED "; expected " FORMS, step.place, verb);
	step.node_name = next_argument(&rest, &step);
	step.item = next_argument(&rest, &step);
	step.written = value_in(rest);
	if (!*step.written || strchr(COMMENT_MARKS, *step.written))
		die("%sthe step lacks its %s; expected " FORMS, step.place,
		    step.is_fault ? "rule, such as on" : "value");
	if (bench->step_count == VCANOPEN_BUSES_MAX * VCANOPEN_STEPS_MAX)
		die("%sa bus's timeline has %u steps at most", step.place, VCANOPEN_STEPS_MAX);
	*APPEND(bench->steps, bench->step_count) = step;
}

static __noreturn void refuse_owner(const struct bench *bench, const struct step *step)
{
	const struct bus_plan *bus;
	struct strings names = {};
	size_t i;

	if (step->bus_name && !bench_find_bus(bench, step->bus_name))
		die("%sthe bench has no bus " QUOTED, step->place, step->bus_name);
	if (!strcmp(step->node_name, "bus"))
		die("%sa step can give the bus a fault, but cannot set its attributes",
		    step->place);
	for (bus = bench->buses; bus < bench->buses + bench->count; bus++)
		for (i = 0; i < bus->count; i++)
			strings_add(&names, "%s", bus->nodes[i].name);
	die("%s%s has no node " QUOTED "%s", step->place, step->bus_name ?: "the bench",
	    step->node_name,
	    strings_have(&names, step->node_name) ? "" : suggest(step->node_name, &names));
}

static void find_owner(const struct bench *bench, struct step *step)
{
	bool of_bus = step->is_fault && !strcmp(step->node_name, "bus");
	struct bus_plan *bus;

	for (bus = bench->buses; bus < bench->buses + bench->count; bus++) {
		struct node_plan *node = bus_plan_find_node(bus, step->node_name);

		if ((!of_bus && !node) || (step->bus_name && strcmp(step->bus_name, bus->name)))
			continue;
		if (step->bus)
			die("%sthe step could be for %s or for %s; pick one, as in %s -i %s %s",
			    step->place, step->bus->name, bus->name,
			    step->is_fault ? "fault" : "set", bus->name, step->node_name);
		step->bus = bus;
		step->node = of_bus ? NULL : node;
	}
	if (!step->bus)
		refuse_owner(bench, step);
	if (step->bus->step_count++ == VCANOPEN_STEPS_MAX)
		die("%sa bus's timeline has %u steps at most", step->place, VCANOPEN_STEPS_MAX);
}

static int compare_steps(const void *left, const void *right)
{
	const struct step *a = left, *b = right;

	if (a->time != b->time)
		return a->time < b->time ? -1 : 1;
	return a->position < b->position ? -1 : 1;
}

/* Once all files are read. */
void timeline_arrange(struct bench *bench)
{
	size_t i;

	for (i = 0; i < bench->step_count; i++)
		find_owner(bench, &bench->steps[i]);
	if (bench->step_count)
		qsort(bench->steps, bench->step_count, sizeof(*bench->steps), compare_steps);
}

static struct item find_item_of(struct step *step, const struct target *target)
{
	struct item item = { .target = *target, .name = lower_case(step->item) };
	struct signals *signals = node_plan_signals(step->node, target);
	const struct signal *signal = signal_in_any_case(signals, step->item);
	const char *cause;

	if (signal)
		item.name = signal->name;
	cause = item_resolve(&item, signals);
	if (cause)
		die("%s%s", step->place, cause);
	step->item = item.name;
	if (item.is_entry)
		step->value.text = entry_value_text(step->written);
	else
		read_signal_value(step->written, &step->value);
	return item;
}

/* @target has the bus, or the stage, and says when. */
static void make_step(struct step *step, struct target target)
{
	const char *cause;

	target.node = step->node ? step->node->name : NULL;
	if (step->is_fault) {
		step->item = lower_case(step->item);
		step->value.text = tidy_rule(unquoted(step->written, COMMENT_MARKS), step->place);
		cause = client_set_fault(&target, step->item, step->value.text);
	} else {
		struct item item = find_item_of(step, &target);

		cause = item_set(&item, &step->value);
	}
	if (cause)
		die("%s%s", step->place, cause);
}

void timeline_stage(const struct bench *bench, const struct bus_plan *bus, int handle)
{
	struct step *step;

	for (step = bench->steps; step < bench->steps + bench->step_count; step++)
		if (step->bus == bus)
			make_step(step, (struct target){
				.handle = handle, .when = { step->time, VCANOPEN_FROM_START },
			});
}

static bool sets_bytes(struct step *step, struct target target)
{
	const struct signal *signal;

	if (step->is_fault)
		return false;
	target.node = step->node->name;
	signal = signal_in_any_case(node_plan_signals(step->node, &target), step->item);
	return signal && signal->is_bytes;
}

/* Whoever runs the bench will set it up, or else no node gets power. */
static void set_link_up(const struct target *target)
{
	struct vcanopen_link link = client_get_bus(target).link;

	link.up = true;
	must(client_set_link(target, &link));
}

/*
 * Makes the steps one after the other, on the bench in the command's own simulator. So it finds
 * those that an earlier one makes impossible. Time passes only for a serial line to drain.
 */
void timeline_rehearse(const struct bench *bench)
{
	struct target target = { .handle = client_open() };
	int64_t drained_at = 0;
	struct step *step;

	for (step = bench->steps; step < bench->steps + bench->step_count; step++) {
		const char *cause;

		target.bus = step->bus->name;
		if (step->bus->down)
			set_link_up(&target);
		if (sets_bytes(step, target)) {
			client_sleep(MIN((step->time - drained_at) / NSEC_PER_USEC, DRAIN_US));
			drained_at = step->time;
		}
		make_step(step, target);
		cause = find_missing_input(&target, step->value.source ?: "", false);
		if (cause)
			die("%s%s", step->place, cause);
	}
}
