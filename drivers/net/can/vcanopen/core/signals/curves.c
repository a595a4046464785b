// SPDX-License-Identifier: GPL-2.0
/* The sources that depend on time alone. All but the sine are lines between points. */

#include <linux/minmax.h>
#include <linux/overflow.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "../base/fraction.h"
#include "source.h"

struct curve {
	ktime_t period;		/* 0 if it does not repeat */
	bool in_steps;
	unsigned int count;
	struct vco_point points[];
};

/* How many points lie at or before @time. */
static unsigned int curve_points_passed(const struct curve *curve, ktime_t time)
{
	unsigned int low = 0, high = curve->count;

	while (low < high) {
		unsigned int middle = low + (high - low) / 2;

		if (curve->points[middle].time <= time)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static struct vco_outlook curve_look(const struct vco_source *source, ktime_t elapsed)
{
	const struct curve *curve = source->state;
	const struct vco_point *last, *next;
	struct vco_outlook outlook = {};
	unsigned int passed;
	u64 time = elapsed;

	if (curve->period)
		div64_u64_rem(elapsed, curve->period, &time);
	passed = curve_points_passed(curve, time);
	last = &curve->points[passed ? passed - 1 : 0];
	next = &curve->points[passed];

	outlook.value = last->value;
	outlook.corner = KTIME_MAX;
	if (passed == curve->count)
		return outlook;

	outlook.corner = elapsed + max_t(s64, next->time - time, VCO_STEP_MIN_NS);
	if (!curve->in_steps && next->value != last->value) {
		outlook.span = next->time - last->time;
		outlook.value = vco_fixed_between(last->value, next->value,
						  vco_fraction(time - last->time, outlook.span));
	}
	return outlook;
}

static struct curve *curve_new(struct vco_source *source, unsigned int room)
{
	struct curve *curve = kvzalloc(struct_size(curve, points, room), GFP_KERNEL_ACCOUNT);

	source->state = curve;
	return curve;
}

static int curve_add_point(struct vco_source *source, ktime_t time, s64 value,
			   struct vco_errtext *errtext)
{
	struct curve *curve = source->state;

	curve->points[curve->count++] = (struct vco_point){ time, value };
	return vco_source_check_level(source, value, errtext);
}

static int curve_build_constant(struct vco_source *source, const struct vco_source_text *text,
				struct vco_errtext *errtext)
{
	if (!curve_new(source, 1))
		return -ENOMEM;
	return curve_add_point(source, 0, source->keys.value[VCO_SOURCE_MEAN], errtext);
}

const struct vco_shape vco_constant = {
	{ "a constant", 0, VCO_DISTURBANCES }, curve_build_constant, curve_look,
};

static int curve_build_ramp(struct vco_source *source, const struct vco_source_text *text,
			    struct vco_errtext *errtext)
{
	const s64 *value = source->keys.value;
	bool has_from = vco_is_given(&source->keys, VCO_SOURCE_FROM);

	if (!curve_new(source, 2))
		return -ENOMEM;
	return curve_add_point(source, 0, value[has_from ? VCO_SOURCE_FROM : VCO_SOURCE_TO],
			       errtext) ?:
	       curve_add_point(source, value[VCO_SOURCE_TIME], value[VCO_SOURCE_TO], errtext);
}

static void curve_start_ramp(struct vco_source *source)
{
	struct curve *curve = source->state;

	if (!vco_is_given(&source->keys, VCO_SOURCE_FROM))
		curve->points->value = vco_signal_to_fixed(source->signal->type,
							   source->signal->value);
}

const struct vco_shape vco_ramp = {
	{ "ramp", VCO_SOURCE_KEY(TO) | VCO_SOURCE_KEY(TIME),
	  VCO_SOURCE_KEY(FROM) | VCO_DISTURBANCES },
	curve_build_ramp, curve_look, curve_start_ramp,
};

static int curve_build_square(struct vco_source *source, const struct vco_source_text *text,
			      struct vco_errtext *errtext)
{
	const s64 *value = source->keys.value;
	struct curve *curve = curve_new(source, 3);

	if (!curve)
		return -ENOMEM;
	curve->period = value[VCO_SOURCE_PERIOD];
	curve->in_steps = true;
	return curve_add_point(source, 0, value[VCO_SOURCE_LOW], errtext) ?:
	       curve_add_point(source, curve->period >> 1, value[VCO_SOURCE_HIGH], errtext) ?:
	       curve_add_point(source, curve->period, value[VCO_SOURCE_LOW], errtext);
}

const struct vco_shape vco_square = {
	{ "square", VCO_SOURCE_KEY(LOW) | VCO_SOURCE_KEY(HIGH) | VCO_SOURCE_KEY(PERIOD),
	  VCO_DISTURBANCES },
	curve_build_square, curve_look,
};

static int curve_add_to_table(struct vco_source *source, ktime_t time, s64 value,
			      struct vco_errtext *errtext)
{
	const struct curve *curve = source->state;

	if (time < 0 || time > VCO_TIME_MAX || value < -VCO_FIXED_MAX)
		return vco_errtext_set(errtext, -EINVAL,
				       "point %u is bad; expected TIME:VALUE, such as 0s:20,1.5min:80",
				       curve->count + 1);
	if (curve->count && time < curve->points[curve->count - 1].time)
		return vco_errtext_set(errtext, -EINVAL,
				       "point %u is earlier than the one before it",
				       curve->count + 1);
	return curve_add_point(source, time, vco_source_scale(source, value), errtext);
}

/* Text that is no point gives a time of -1. */
static struct vcanopen_point curve_parse_point(char *text)
{
	char *time_text = strsep(&text, ":");
	struct vcanopen_point point = {};

	if (!text || vco_key_time(time_text, &point.time) || vco_parse_fixed(text, &point.value))
		point.time = -1;
	return point;
}

static int curve_build_table(struct vco_source *source, const struct vco_source_text *text,
			     struct vco_errtext *errtext)
{
	char *words = text->words;
	bool is_text = *words || !text->point_count;
	size_t count = is_text ? vco_count_of(words, ',') + 1 : text->point_count;
	struct curve *curve;
	int err = 0;

	if (count > VCANOPEN_POINTS_MAX)
		return vco_errtext_set(errtext, -E2BIG, "a table has %u points at most",
				       VCANOPEN_POINTS_MAX);
	curve = curve_new(source, count);
	if (!curve)
		return -ENOMEM;

	curve->in_steps = vco_signal_has_bits(source->signal);
	while (curve->count < count && !err) {
		struct vcanopen_point point = is_text ? curve_parse_point(strsep(&words, ",")) :
							text->points[curve->count];

		err = curve_add_to_table(source, point.time, point.value, errtext);
		cond_resched();
	}
	if (err || !source->keys.value[VCO_SOURCE_REPEAT])
		return err;

	curve->period = curve->points[count - 1].time;
	if (curve->period < 2 * VCO_STEP_MIN_NS)
		return vco_errtext_set(errtext, -ERANGE,
				       "to repeat, a table must last 2ms at least");
	return 0;
}

const struct vco_shape vco_table = {
	{ "table", VCO_SOURCE_KEY(POINTS),
	  VCO_SOURCE_KEY(REPEAT) | VCO_SOURCE_KEY(GAIN) | VCO_SOURCE_KEY(OFFSET) |
	  VCO_DISTURBANCES },
	curve_build_table, curve_look,
};

static int curve_build_sine(struct vco_source *source, const struct vco_source_text *text,
			    struct vco_errtext *errtext)
{
	return vco_source_check_level(source, source->keys.value[VCO_SOURCE_MEAN], errtext);
}

static struct vco_outlook curve_look_at_sine(const struct vco_source *source, ktime_t elapsed)
{
	const s64 *value = source->keys.value;
	u64 period = value[VCO_SOURCE_PERIOD], time;
	s64 swing;

	div64_u64_rem(elapsed, period, &time);
	swing = vco_fixed_sine(value[VCO_SOURCE_AMPLITUDE], vco_fraction(time, period));
	return (struct vco_outlook){
		.value = vco_fixed_add(value[VCO_SOURCE_MEAN], swing),
		.corner = KTIME_MAX,
		.span = value[VCO_SOURCE_AMPLITUDE] ? period : 0,
	};
}

const struct vco_shape vco_sine = {
	{ "sine", VCO_SOURCE_KEY(MEAN) | VCO_SOURCE_KEY(AMPLITUDE) | VCO_SOURCE_KEY(PERIOD),
	  VCO_DISTURBANCES },
	curve_build_sine, curve_look_at_sine,
};
