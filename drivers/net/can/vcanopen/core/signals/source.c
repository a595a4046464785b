// SPDX-License-Identifier: GPL-2.0
/* Runs a source: adds noise and drift, and hands the value to its signal. */

#include <linux/minmax.h>

#include "../base/chance.h"
#include "source.h"

/* A moving value takes this many steps for its way, within these limits. */
#define STEPS		1000
#define STEP_MAX_NS	(100 * NSEC_PER_MSEC)
#define NOISE_STEP_NS	(10 * NSEC_PER_MSEC)

static s64 source_noise_at(const struct vco_source *source, ktime_t elapsed)
{
	u64 noise = source->keys.value[VCO_SOURCE_NOISE];

	return vco_draw(*source->plant->seed, source->salt, div_u64(elapsed, VCO_STEP_MIN_NS),
			2 * noise + 1) - noise;
}

static s64 source_drift_at(const struct vco_source *source, ktime_t elapsed)
{
	return vco_fixed_mul(source->keys.value[VCO_SOURCE_DRIFT],
			     div_u64(elapsed, VCO_HOUR_NS / VCO_FIXED_ONE));
}

static void source_shorten_span(struct vco_outlook *outlook, ktime_t step)
{
	outlook->span = min_not_zero(outlook->span, step * STEPS);
}

/* The value comes in the signal's own form. */
static struct vco_outlook source_look_at(const struct vco_source *source, ktime_t elapsed)
{
	struct vco_outlook outlook = source->shape->look(source, elapsed);

	if (source->keys.value[VCO_SOURCE_DRIFT]) {
		outlook.value = vco_fixed_add(outlook.value, source_drift_at(source, elapsed));
		source_shorten_span(&outlook, STEP_MAX_NS);
	}
	if (source->keys.value[VCO_SOURCE_NOISE]) {
		outlook.value = vco_fixed_add(outlook.value, source_noise_at(source, elapsed));
		source_shorten_span(&outlook, NOISE_STEP_NS);
	}
	outlook.value = vco_signal_from_fixed(source->signal->type, outlook.value);
	return outlook;
}

static struct vco_outlook source_look(const struct vco_source *source)
{
	return source_look_at(source, vco_source_elapsed(source));
}

/*
 * The area between its curve and the value @before, which its signal has had @since then. Only a
 * source that depends on time alone can say what it was half way.
 */
s64 vco_source_missed(const struct vco_source *source, ktime_t since, s64 before)
{
	const struct vco_signal *signal = source->signal;
	ktime_t start = max(since, source->input_count ? source->updated_at : source->started);
	ktime_t duration = source->plant->timer_queue->now - start;
	ktime_t half_way = start - source->started + (duration >> 1);
	s64 middle;

	if (!source->input_count)
		middle = vco_signal_to_fixed(signal->type, source_look_at(source, half_way).value);
	else if (source->was_moving && signal->type->kind == VCO_SIGNAL_NUMBER)
		middle = (before >> 1) + (signal->value >> 1);
	else
		return 0;
	return vco_fixed_mul(vco_fixed_add(middle, -before), duration);
}

static void source_set_timer(struct vco_source *source, ktime_t due)
{
	vco_timer_set(source->plant->timer_queue, &source->timer,
		      max(due, source->may_change_from));
}

static void source_plan(struct vco_source *source, const struct vco_outlook *outlook)
{
	ktime_t step = clamp_t(u64, div_u64(outlook->span, STEPS), VCO_STEP_MIN_NS, STEP_MAX_NS);
	ktime_t next = vco_source_elapsed(source) + step;
	const struct vco_signal *signal = source->signal;
	bool steps = outlook->span && (!signal->sampled || !hlist_empty(&signal->followers) ||
				       !hlist_empty(&signal->inputs));

	/* A step just before a corner would make that late. */
	if (!steps || next > outlook->corner - VCO_STEP_MIN_NS)
		next = outlook->corner;
	if (next != KTIME_MAX)
		source_set_timer(source, source->started + next);
}

static void source_update(struct vco_timer *timer)
{
	struct vco_source *source = container_of(timer, struct vco_source, timer);
	struct vco_signal *signal = source->signal;
	struct vco_outlook outlook;

	if (source->shape->advance)
		source->shape->advance(source, vco_source_elapsed(source));
	outlook = source_look(source);
	if (outlook.value != signal->value)
		source->may_change_from = source->plant->timer_queue->now + VCO_STEP_MIN_NS;
	/* First, since the write may wake this very source. */
	source_plan(source, &outlook);

	/* A device that samples must also hear of a value that is only about to move. */
	if (signal->sampled && outlook.value == signal->value)
		signal->written(signal);
	else
		vco_signal_write(signal, outlook.value);
	source->updated_at = source->plant->timer_queue->now;
	source->was_moving = outlook.span;
}

void vco_source_wake(struct vco_source *source)
{
	if (source && source->plant)
		source_set_timer(source, source->plant->timer_queue->now);
}

void vco_source_start(struct vco_source *source, struct vco_plant *plant, const char *node)
{
	unsigned int i;

	source->started = plant->timer_queue->now;
	source->salt = vco_salt(node, source->signal->name);
	vco_timer_init(&source->timer, source_update);
	source->plant = plant;
	source->node = node;
	if (source->shape->start)
		source->shape->start(source);
	for (i = 0; i < source->input_count; i++)
		vco_input_start(&source->inputs[i], plant);
	vco_timer_cancel(plant->timer_queue, &source->timer);
	source_update(&source->timer);
}

void vco_source_stop(struct vco_source *source)
{
	unsigned int i;

	if (!source || !source->plant)
		return;

	vco_signal_sample(source->signal);
	for (i = 0; i < source->input_count; i++)
		vco_input_stop(&source->inputs[i]);
	vco_timer_cancel(source->plant->timer_queue, &source->timer);
	source->plant = NULL;
}

static bool source_is_left_to_sampling(const struct vco_signal *signal)
{
	return signal->sampled && signal->source && signal->source->plant;
}

s64 vco_signal_present(const struct vco_signal *signal)
{
	return source_is_left_to_sampling(signal) ? source_look(signal->source).value :
						    signal->value;
}

bool vco_signal_sample(struct vco_signal *signal)
{
	struct vco_outlook outlook;

	if (!source_is_left_to_sampling(signal))
		return false;
	outlook = source_look(signal->source);
	vco_signal_drive(signal, outlook.value);
	return outlook.span;
}
