// SPDX-License-Identifier: GPL-2.0
/* The source that adds its inputs up over time, between two limits. */

#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/slab.h>

#include "../base/ratio.h"
#include "source.h"

/* Places beyond those of fixed point, so that many small steps do not add their rounding up. */
#define REST_BITS	24
#define SMALL_MAX	(S64_MAX >> (REST_BITS + 2))

/* Its value at a time. Since then the inputs have had this sum. */
struct integral {
	ktime_t time;
	s64 value, rest;
	s64 input;
	s64 gain, min, max;
};

/* Of the change in each second. Neither factor is 0. */
static struct vco_ratio integrate_speed(const struct integral *integral, s64 input)
{
	return vco_ratio_mul(vco_ratio(abs(input), VCO_FIXED_ONE),
			     vco_ratio(abs(integral->gain), VCO_FIXED_ONE));
}

static bool integrate_falls(const struct integral *integral, s64 input)
{
	return (input < 0) != (integral->gain < 0);
}

static void integrate_add(struct integral *integral, s64 input, ktime_t duration)
{
	struct vco_ratio speed;
	s64 change;

	if (!input || !integral->gain)
		return;
	speed = integrate_speed(integral, input);
	duration = integrate_falls(integral, input) ? -duration : duration;
	change = vco_ratio_scale(duration, speed);
	if (abs(change) < SMALL_MAX) {
		speed.exponent += REST_BITS;
		change = integral->rest + vco_ratio_scale(duration, speed);
		integral->rest = change & (BIT(REST_BITS) - 1);
		change >>= REST_BITS;
	}
	integral->value = clamp(vco_fixed_add(integral->value, change), integral->min,
				integral->max);
}

static void integrate_up_to(struct integral *integral, ktime_t elapsed)
{
	integrate_add(integral, integral->input, elapsed - integral->time);
	integral->time = elapsed;
}

static ktime_t integrate_time_between(const struct integral *integral, s64 from, s64 to)
{
	struct vco_ratio pace = vco_ratio_div(VCO_RATIO_ONE,
					      integrate_speed(integral, integral->input));

	return clamp_t(s64, vco_ratio_scale(abs(vco_fixed_add(to, -from)), pace), VCO_STEP_MIN_NS,
		       VCO_TIME_MAX);
}

static struct vco_outlook integrate_look(const struct vco_source *source, ktime_t elapsed)
{
	struct integral now = *(const struct integral *)source->state;
	s64 limit = integrate_falls(&now, now.input) ? now.min : now.max;

	integrate_up_to(&now, elapsed);
	if (!now.input || !now.gain || now.value == limit)
		return (struct vco_outlook){ now.value, KTIME_MAX };
	return (struct vco_outlook){
		.value = now.value,
		.corner = elapsed + integrate_time_between(&now, now.value, limit),
		.span = integrate_time_between(&now, now.min, now.max),
	};
}

static void integrate_input_changing(struct vco_source *source, s64 missed)
{
	integrate_up_to(source->state, vco_source_elapsed(source));
	integrate_add(source->state, missed, NSEC_PER_SEC);
}

static void integrate_input_changed(struct vco_source *source)
{
	struct integral *integral = source->state;

	integral->input = vco_inputs_are_found(source) ? vco_inputs_sum(source, NULL, 0) : 0;
	vco_source_wake(source);
}

static int integrate_take_level(const struct vco_source *source, enum vco_source_key key,
				s64 *level, struct vco_errtext *errtext)
{
	if (!vco_is_given(&source->keys, key))
		return 0;
	*level = source->keys.value[key];
	return vco_source_check_level(source, *level, errtext);
}

static int integrate_build(struct vco_source *source, const struct vco_source_text *text,
			   struct vco_errtext *errtext)
{
	const struct vco_signal_type *type = source->signal->type;
	const struct vco_values *keys = &source->keys;
	s64 start = keys->value[VCO_SOURCE_START];
	struct integral *integral;
	int err;

	if (vco_is_given(keys, VCO_SOURCE_SIGNAL) == vco_is_given(keys, VCO_SOURCE_SIGNALS))
		return vco_errtext_set(errtext, -EINVAL,
				       "integrate takes either signal=NODE/SIGNAL or signals=");
	integral = kvzalloc(sizeof(*integral), GFP_KERNEL_ACCOUNT);
	if (!integral)
		return -ENOMEM;
	source->state = integral;
	integral->gain = vco_source_gain(source);
	integral->min = vco_signal_to_fixed(type, type->min);
	integral->max = vco_signal_to_fixed(type, type->max);

	err = integrate_take_level(source, VCO_SOURCE_MIN, &integral->min, errtext) ?:
	      integrate_take_level(source, VCO_SOURCE_MAX, &integral->max, errtext);
	if (err)
		return err;
	if (integral->min >= integral->max)
		return vco_errtext_set(errtext, -ERANGE,
				       "nothing lies between them; expected min= less than max=");
	integral->value = clamp(start, integral->min, integral->max);
	if (vco_is_given(keys, VCO_SOURCE_START) && integral->value != start)
		return vco_source_check_level(source, start, errtext) ?:
		       vco_errtext_set(errtext, -ERANGE, "expected start= from min= to max=");
	return vco_inputs_parse(source, text->words, true, errtext);
}

const struct vco_shape vco_integrate = {
	.syntax = {
		"integrate", 0,
		VCO_SOURCE_KEY(SIGNAL) | VCO_SOURCE_KEY(SIGNALS) | VCO_SOURCE_KEY(GAIN) |
		VCO_SOURCE_KEY(START) | VCO_SOURCE_KEY(MIN) | VCO_SOURCE_KEY(MAX) |
		VCO_DISTURBANCES
	},
	.build = integrate_build,
	.look = integrate_look,
	.input_changing = integrate_input_changing,
	.input_changed = integrate_input_changed,
};
