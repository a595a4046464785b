// SPDX-License-Identifier: GPL-2.0
/* The source that follows another signal: thresholds, gain and offset, delay, then lag. */

#include <linux/overflow.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "../base/fraction.h"
#include "source.h"

/* Changes that can be on their way through a delay. */
#define IN_TRANSIT	512U

struct follower {
	struct vco_source *source;
	struct list_head in_plant;
	char node[VCANOPEN_NAME_MAX + 1], name[VCANOPEN_NAME_MAX + 1];
	struct vco_signal *leader;	/* NULL while it is missing */
	struct vco_follower link;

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

static s64 follow_transform(const struct follower *follower, s64 value)
{
	bool above = !follow_has(follower, VCO_SOURCE_ABOVE) ||
		     value > follow_key(follower, VCO_SOURCE_ABOVE);
	bool below = !follow_has(follower, VCO_SOURCE_BELOW) ||
		     value < follow_key(follower, VCO_SOURCE_BELOW);

	if (follow_has(follower, VCO_SOURCE_ABOVE) || follow_has(follower, VCO_SOURCE_BELOW))
		value = VCO_FIXED(above && below);
	if (follow_has(follower, VCO_SOURCE_GAIN))
		value = vco_fixed_mul(value, follow_key(follower, VCO_SOURCE_GAIN));
	return vco_fixed_add(value, follow_key(follower, VCO_SOURCE_OFFSET));
}

static void follow_take(struct follower *follower, s64 value)
{
	const struct vco_point change = {
		.time = vco_source_elapsed(follower->source) +
			follow_key(follower, VCO_SOURCE_DELAY),
		.value = follow_transform(follower,
					  vco_signal_to_fixed(follower->leader->type, value)),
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

static void follow_leader_changed(struct vco_follower *link)
{
	struct follower *follower = container_of(link, struct follower, link);

	follow_take(follower, follower->leader->value);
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

static void follow_bind(struct follower *follower)
{
	struct vco_plant *plant = follower->source->plant;
	struct vco_signal *leader = plant->find(plant, follower->node, follower->name);

	if (!leader || !vco_signal_is_numeric(leader))
		return;

	follower->leader = leader;
	vco_miss_end(follower->source, follower->node, follower->name);
	hlist_add_head(&follower->link.in_signal, &leader->followers);
	follow_take(follower, vco_signal_present(leader));
	/* If it was left to sampling, it now needs steps. */
	vco_source_wake(leader->source);
}

static void follow_unbind(struct follower *follower)
{
	hlist_del_init(&follower->link.in_signal);
	follower->leader = NULL;
}

static void follow_start(struct vco_source *source)
{
	struct follower *follower = source->state;

	follow_hold(follower, vco_signal_to_fixed(source->signal->type, source->signal->value));
	list_add_tail(&follower->in_plant, &source->plant->followers);
	follow_bind(follower);
	if (!follower->leader)
		vco_miss_begin(source, follower->node, follower->name);
}

static void follow_stop(struct vco_source *source)
{
	struct follower *follower = source->state;

	follow_unbind(follower);
	list_del(&follower->in_plant);
}

void vco_plant_node_came(struct vco_plant *plant, const char *node)
{
	struct follower *follower;

	list_for_each_entry(follower, &plant->followers, in_plant)
		if (!follower->leader && !strcmp(follower->node, node))
			follow_bind(follower);
}

static void follow_lose_leader(struct follower *follower)
{
	follow_unbind(follower);
	follow_hold(follower, follow_lagged(follower, vco_source_elapsed(follower->source)));
	vco_source_wake(follower->source);
}

void vco_plant_node_goes(struct vco_plant *plant, const char *node)
{
	struct follower *follower;

	list_for_each_entry(follower, &plant->followers, in_plant)
		if (follower->leader && !strcmp(follower->node, node))
			follow_lose_leader(follower);
}

void vco_plant_signal_goes(struct vco_plant *plant, const struct vco_signal *signal)
{
	struct follower *follower;

	list_for_each_entry(follower, &plant->followers, in_plant)
		if (follower->leader == signal)
			follow_lose_leader(follower);
}

int vco_follow_check(const struct vco_source *source, struct vco_plant *plant,
		     struct vco_errtext *errtext)
{
	const struct follower *follower = source->state;
	const struct vco_signal *leader;

	if (source->shape != &vco_follow)
		return 0;
	leader = plant->find(plant, follower->node, follower->name);
	if (leader && !vco_signal_is_numeric(leader))
		return vco_errtext_set(errtext, -EINVAL, "%s/%s is %s; expected a number to follow",
				       follower->node, follower->name,
				       leader->type->words ? "a word" : "bytes");
	return 0;
}

static int follow_build(struct vco_source *source, char *text, struct vco_errtext *errtext)
{
	const struct vco_values *keys = &source->keys;
	const char *node = strsep(&text, "/");
	struct follower *follower;
	int err;

	if (!text)
		return vco_errtext_set(errtext, -EINVAL,
				       "bad signal " VCO_QUOTED "; expected NODE/SIGNAL", node);
	err = vco_check_name(node, VCANOPEN_NAME_MAX, errtext) ?:
	      vco_check_name(text, VCANOPEN_NAME_MAX, errtext);
	if (err)
		return err;
	if (vco_is_given(keys, VCO_SOURCE_ABOVE) && vco_is_given(keys, VCO_SOURCE_BELOW) &&
	    keys->value[VCO_SOURCE_ABOVE] >= keys->value[VCO_SOURCE_BELOW])
		return vco_errtext_set(errtext, -ERANGE,
				       "nothing lies between them; expected above= less than below=");

	source->spare_miss = kzalloc(sizeof(*source->spare_miss), GFP_KERNEL_ACCOUNT);
	if (!source->spare_miss)
		return -ENOMEM;
	follower = kvzalloc(struct_size(follower, transit,
					keys->value[VCO_SOURCE_DELAY] ? IN_TRANSIT : 0),
			    GFP_KERNEL_ACCOUNT);
	if (!follower)
		return -ENOMEM;
	source->state = follower;
	follower->source = source;
	follower->link.changed = follow_leader_changed;
	strscpy(follower->node, node, sizeof(follower->node));
	strscpy(follower->name, text, sizeof(follower->name));
	return 0;
}

const struct vco_shape vco_follow = {
	{ "follow", VCO_SOURCE_KEY(SIGNAL),
	  VCO_SOURCE_KEY(ABOVE) | VCO_SOURCE_KEY(BELOW) | VCO_SOURCE_KEY(GAIN) |
	  VCO_SOURCE_KEY(OFFSET) | VCO_SOURCE_KEY(DELAY) | VCO_SOURCE_KEY(LAG) | VCO_DISTURBANCES },
	follow_build, follow_look, follow_start, follow_advance, follow_stop,
};
