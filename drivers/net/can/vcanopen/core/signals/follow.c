// SPDX-License-Identifier: GPL-2.0
/* The sources that follow other signals: thresholds, gain and offset, delay, then lag. */

#include <linux/overflow.h>
#include <linux/slab.h>

#include "../base/fraction.h"
#include "source.h"

/* Changes that can be on their way through a delay. */
#define IN_TRANSIT	512U

#define FOLLOW_KEYS								\
	(VCO_SOURCE_KEY(ABOVE) | VCO_SOURCE_KEY(BELOW) | VCO_SOURCE_KEY(GAIN) |	\
	 VCO_SOURCE_KEY(OFFSET) | VCO_SOURCE_KEY(DELAY) | VCO_SOURCE_KEY(LAG) | VCO_DISTURBANCES)

struct follower {
	struct vco_source *source;

	/* The lag has been on its way from @origin to @target since then. */
	struct vco_point origin;
	s64 target;

	unsigned int oldest, count;
	struct vco_point transit[];
};

static s64 follow_key(const struct follower *follower, enum vco_source_key which)
{
	return follower->source->keys.value[which];
}

static bool follow_has(const struct follower *follower, enum vco_source_key which)
{
	return vco_is_given(&follower->source->keys, which);
}

static s64 follow_lagged(const struct follower *follower, ktime_t elapsed)
{
	s64 lag = follow_key(follower, VCO_SOURCE_LAG);

	return lag ? vco_fixed_between(follower->target, follower->origin.value,
				       vco_decay(elapsed - follower->origin.time, lag)) :
		     follower->target;
}

static void follow_aim(struct follower *follower, struct vco_point change)
{
	follower->origin = (struct vco_point){ change.time, follow_lagged(follower, change.time) };
	follower->target = change.value;
}

static unsigned int follow_place(const struct follower *follower, unsigned int position)
{
	return (follower->oldest + position) % IN_TRANSIT;
}

/* Once half the room is taken, changes merge so that the other half lasts out the delay. */
static void follow_delay(struct follower *follower, struct vco_point change)
{
	struct vco_point *newest = &follower->transit[follow_place(follower, follower->count - 1)];
	ktime_t gap = div_u64(follow_key(follower, VCO_SOURCE_DELAY), IN_TRANSIT / 2);

	if (follower->count == IN_TRANSIT ||
	    (follower->count >= IN_TRANSIT / 2 && change.time - newest->time <= gap))
		newest->value = change.value;
	else
		follower->transit[follow_place(follower, follower->count++)] = change;
}

static bool follow_has_threshold(const struct follower *follower)
{
	return follow_has(follower, VCO_SOURCE_ABOVE) || follow_has(follower, VCO_SOURCE_BELOW);
}

static bool follow_is_on(const struct follower *follower, s64 value)
{
	bool above = !follow_has(follower, VCO_SOURCE_ABOVE) ||
		     value > follow_key(follower, VCO_SOURCE_ABOVE);
	bool below = !follow_has(follower, VCO_SOURCE_BELOW) ||
		     value < follow_key(follower, VCO_SOURCE_BELOW);

	return follow_has_threshold(follower) ? above && below : value;
}

/* "all" and "any" apply the thresholds to each input, and the others to the sum. */
static s64 follow_combine(const struct follower *follower)
{
	const struct vco_source *source = follower->source;
	unsigned int i, on = 0;
	s64 sum;

	if (source->shape == &vco_all || source->shape == &vco_any) {
		for (i = 0; i < source->input_count; i++)
			on += follow_is_on(follower, source->inputs[i].value);
		return VCO_FIXED(source->shape == &vco_all ? on == source->input_count : on > 0);
	}
	sum = vco_inputs_sum(source, NULL, 0);
	return follow_has_threshold(follower) ? VCO_FIXED(follow_is_on(follower, sum)) : sum;
}

static void follow_take(struct follower *follower)
{
	const struct vco_point change = {
		.time = vco_source_elapsed(follower->source) +
			follow_key(follower, VCO_SOURCE_DELAY),
		.value = vco_source_scale(follower->source, follow_combine(follower)),
	};
	s64 last = follower->count ?
		   follower->transit[follow_place(follower, follower->count - 1)].value :
		   follower->target;

	if (change.value == last)
		return;
	if (follow_key(follower, VCO_SOURCE_DELAY))
		follow_delay(follower, change);
	else
		follow_aim(follower, change);
	vco_source_wake(follower->source);
}

static void follow_advance(struct vco_source *source, ktime_t elapsed)
{
	struct follower *follower = source->state;

	for (; follower->count && follower->transit[follower->oldest].time <= elapsed;
	     follower->count--) {
		follow_aim(follower, follower->transit[follower->oldest]);
		follower->oldest = follow_place(follower, 1);
	}
}

static struct vco_outlook follow_look(const struct vco_source *source, ktime_t elapsed)
{
	const struct follower *follower = source->state;
	s64 value = follow_lagged(follower, elapsed);

	return (struct vco_outlook){
		.value = value,
		.corner = follower->count ? follower->transit[follower->oldest].time : KTIME_MAX,
		.span = value != follower->target ? follow_key(follower, VCO_SOURCE_LAG) : 0,
	};
}

static void follow_hold(struct follower *follower, s64 value)
{
	follower->origin.value = value;
	follower->target = value;
	follower->count = 0;
}

static void follow_start(struct vco_source *source)
{
	follow_hold(source->state, vco_signal_to_fixed(source->signal->type,
						       source->signal->value));
}

/* Only what is in proportion to its inputs passes on what those have missed. */
static void follow_input_changing(struct vco_source *source, s64 missed)
{
	const struct vco_signal *signal = source->signal;

	if (source->shape == &vco_all || source->shape == &vco_any ||
	    follow_has_threshold(source->state) || signal->type->kind != VCO_SIGNAL_NUMBER ||
	    signal->value == signal->type->max || signal->value == signal->type->min)
		return;
	source->inherited = (u64)source->inherited + vco_fixed_mul(missed, vco_source_gain(source));
}

static void follow_input_changed(struct vco_source *source)
{
	struct follower *follower = source->state;

	if (vco_inputs_are_found(source)) {
		follow_take(follower);
		return;
	}
	follow_hold(follower, follow_lagged(follower, vco_source_elapsed(source)));
	vco_source_wake(source);
}

static int follow_build(struct vco_source *source, const struct vco_source_text *text,
			struct vco_errtext *errtext)
{
	const struct vco_values *keys = &source->keys;
	struct follower *follower;
	int err;

	err = vco_inputs_parse(source, text->words, source->shape == &vco_sum, errtext);
	if (err)
		return err;
	if (vco_is_given(keys, VCO_SOURCE_ABOVE) && vco_is_given(keys, VCO_SOURCE_BELOW) &&
	    keys->value[VCO_SOURCE_ABOVE] >= keys->value[VCO_SOURCE_BELOW])
		return vco_errtext_set(errtext, -ERANGE,
				       "nothing lies between them; expected above= less than below=");

	follower = kvzalloc(struct_size(follower, transit,
					keys->value[VCO_SOURCE_DELAY] ? IN_TRANSIT : 0),
			    GFP_KERNEL_ACCOUNT);
	if (!follower)
		return -ENOMEM;
	source->state = follower;
	follower->source = source;
	return 0;
}

#define FOLLOW_SHAPE(name, key) {				\
	.syntax = { name, VCO_SOURCE_KEY(key), FOLLOW_KEYS },	\
	.build = follow_build,					\
	.look = follow_look,					\
	.start = follow_start,					\
	.advance = follow_advance,				\
	.input_changing = follow_input_changing,		\
	.input_changed = follow_input_changed,			\
}

const struct vco_shape vco_follow = FOLLOW_SHAPE("follow", SIGNAL);
const struct vco_shape vco_all = FOLLOW_SHAPE("all", SIGNALS);
const struct vco_shape vco_any = FOLLOW_SHAPE("any", SIGNALS);
const struct vco_shape vco_sum = FOLLOW_SHAPE("sum", SIGNALS);
