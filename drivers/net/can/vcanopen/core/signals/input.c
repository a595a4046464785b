// SPDX-License-Identifier: GPL-2.0
/* Binds the inputs of sources to signals, as those come and go. */

#include <linux/string.h>

#include "source.h"

/* At one moment. The sources of one bus cannot cause more among themselves. */
#define UPDATES_MAX	VCANOPEN_SOURCES_MAX

/* The sum is linear in each input, so it can scale an area as it does a value. */
static s64 input_share_of(const struct vco_input *input, s64 missed)
{
	const struct vco_source *source = input->source;

	if (!missed || !vco_inputs_are_found(source))
		return 0;
	return vco_fixed_add(vco_inputs_sum(source, input, missed),
			     -vco_inputs_sum(source, input, 0));
}

/* See struct vco_shape for @missed, which here is that of the input alone. */
void vco_input_update(struct vco_input *input, bool is_found, s64 value, s64 missed)
{
	struct vco_source *source = input->source;

	if (source && is_found && !input->is_found)
		vco_miss_end(input);
	if (source)
		source->shape->input_changing(source, input_share_of(input, missed));
	input->is_found = is_found;
	input->value = value;
	input->changed_at = input->plant->timer_queue->now;
	if (source)
		source->shape->input_changed(source);
	else
		vco_remote_send(input, is_found, value, missed);
}

static void input_note_source(struct vco_input *input)
{
	const struct vco_source *source = input->leader->source;

	input->inherited = source ? source->inherited : 0;
	input->source_started = source ? source->started : 0;
}

static s64 input_take_missed(struct vco_input *input)
{
	const struct vco_source *source = input->leader->source;
	s64 inherited;

	if (!source || !source->plant)
		return 0;
	/* That of a new source counts from 0. */
	inherited = (u64)source->inherited -
		    (source->started == input->source_started ? input->inherited : 0);
	input_note_source(input);
	return vco_fixed_add(clamp(inherited, -VCO_FIXED_MAX, VCO_FIXED_MAX),
			     vco_source_missed(source, input->changed_at, input->value));
}

static s64 input_leader_value(const struct vco_input *input)
{
	return vco_signal_to_fixed(input->leader->type, input->leader->value);
}

/*
 * One PDO can change a signal 64 times, and thousands of inputs can follow that. So past
 * UPDATES_MAX this returns false, and a timer goes on at the same model time, with the last value.
 */
static bool input_follow_leader(struct vco_input *input)
{
	struct vco_plant *plant = input->plant;
	ktime_t now = plant->timer_queue->now;

	if (plant->updated_at != now) {
		plant->updated_at = now;
		plant->update_count = 0;
	}
	if (plant->update_count == UPDATES_MAX) {
		if (!vco_timer_is_set(&plant->update_timer))
			vco_timer_set(plant->timer_queue, &plant->update_timer, now);
		return false;
	}
	plant->update_count++;
	vco_input_update(input, true, input_leader_value(input), input_take_missed(input));
	return true;
}

void vco_inputs_notify(struct vco_signal *leader)
{
	struct vco_input *input;

	hlist_for_each_entry(input, &leader->inputs, in_leader)
		if (!input_follow_leader(input))
			return;
}

static void input_update_rest(struct vco_timer *timer)
{
	struct vco_plant *plant = container_of(timer, struct vco_plant, update_timer);
	struct vco_input *input;

	plant->update_count = 0;
	list_for_each_entry(input, &plant->inputs, in_plant)
		if (input->leader && input->value != input_leader_value(input) &&
		    !input_follow_leader(input))
			return;
}

void vco_plant_init(struct vco_plant *plant, const struct vco_plant_ops *ops,
		    struct vco_timer_queue *timer_queue, const u64 *seed)
{
	plant->ops = ops;
	plant->timer_queue = timer_queue;
	plant->seed = seed;
	INIT_LIST_HEAD(&plant->inputs);
	INIT_LIST_HEAD(&plant->misses);
	INIT_LIST_HEAD(&plant->requests);
	INIT_LIST_HEAD(&plant->arrivals);
	vco_timer_init(&plant->update_timer, input_update_rest);
}

static void input_bind(struct vco_input *input)
{
	struct vco_plant *plant = input->plant;
	struct vco_signal *leader;

	/* "up" replaces one bus after the other. The new nodes must not see the old. */
	if (!input->source && plant->is_held)
		return;
	leader = plant->ops->find(plant, input->node, input->name);
	if (!leader || !vco_signal_is_numeric(leader))
		return;

	vco_input_update(input, true,
			 vco_signal_to_fixed(leader->type, vco_signal_present(leader)), 0);
	input->leader = leader;
	input_note_source(input);
	hlist_add_head(&input->in_leader, &leader->inputs);
	/* If it was left to sampling, it now needs steps. */
	vco_source_wake(leader->source);
}

static void input_unbind(struct vco_input *input)
{
	hlist_del_init(&input->in_leader);
	input->leader = NULL;
}

void vco_input_start(struct vco_input *input, struct vco_plant *plant)
{
	input->plant = plant;
	if (input->remote) {
		vco_remote_start(input);
	} else {
		list_add_tail(&input->in_plant, &plant->inputs);
		input_bind(input);
	}
	if (input->source && !input->is_found)
		vco_miss_begin(input);
}

void vco_input_stop(struct vco_input *input)
{
	if (input->remote) {
		vco_remote_stop(input);
	} else {
		input_unbind(input);
		list_del(&input->in_plant);
	}
	input->plant = NULL;
}

static bool input_bind_step(struct vco_job *job, u64 limit)
{
	struct vco_plant *plant = container_of(job, struct vco_plant, job);

	while (plant->next_input != &plant->inputs) {
		struct vco_input *input = list_entry(plant->next_input, struct vco_input, in_plant);

		if (vco_step_is_over(plant->timer_queue, limit))
			return false;
		plant->next_input = input->in_plant.next;
		if (!input->leader && (!plant->newcomer || !strcmp(input->node, plant->newcomer)))
			input_bind(input);
	}
	return true;
}

void vco_plant_node_came(struct vco_plant *plant, const char *node)
{
	plant->newcomer = node;
	plant->next_input = plant->inputs.next;
	plant->job.step = input_bind_step;
	vco_job_start(plant->timer_queue, &plant->job);
}

void vco_plant_hold(struct vco_plant *plant, bool held)
{
	plant->is_held = held;
	if (!held)
		vco_plant_node_came(plant, NULL);
}

static void input_lose_leader(struct vco_input *input)
{
	input_unbind(input);
	vco_input_update(input, false, 0, 0);
}

void vco_plant_node_goes(struct vco_plant *plant, const char *node)
{
	struct vco_input *input;

	list_for_each_entry(input, &plant->inputs, in_plant)
		if (input->leader && !strcmp(input->node, node))
			input_lose_leader(input);
}

void vco_plant_signal_goes(struct vco_plant *plant, const struct vco_signal *signal)
{
	struct vco_input *input;

	list_for_each_entry(input, &plant->inputs, in_plant)
		if (input->leader == signal)
			input_lose_leader(input);
}

bool vco_inputs_are_found(const struct vco_source *source)
{
	unsigned int i;

	for (i = 0; i < source->input_count; i++)
		if (!source->inputs[i].is_found)
			return false;
	return true;
}

/* As it would be if the input @other, which may be NULL, had @value. */
s64 vco_inputs_sum(const struct vco_source *source, const struct vco_input *other, s64 value)
{
	s64 sum = 0, term = VCO_FIXED_ONE;
	unsigned int i;

	for (i = 0; i < source->input_count; i++) {
		const struct vco_input *input = &source->inputs[i];

		term = vco_fixed_mul(term, input == other ? value : input->value);
		if (input->ends_term) {
			sum = vco_fixed_add(sum, vco_fixed_mul(term, input->factor));
			term = VCO_FIXED_ONE;
		}
	}
	return sum;
}

int vco_inputs_check(const struct vco_source *source, struct vco_plant *plant,
		     struct vco_errtext *errtext)
{
	unsigned int i;

	for (i = 0; i < source->input_count; i++) {
		const struct vco_input *input = &source->inputs[i];
		const struct vco_signal *leader =
			input->remote ? NULL : plant->ops->find(plant, input->node, input->name);

		if (leader && !vco_signal_is_numeric(leader))
			return vco_errtext_set(errtext, -EINVAL,
					       "%s/%s is %s; expected a number to follow",
					       input->node, input->name,
					       leader->type->words ? "a word" : "bytes");
	}
	return 0;
}
