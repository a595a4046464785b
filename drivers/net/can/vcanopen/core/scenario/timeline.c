// SPDX-License-Identifier: GPL-2.0
/*
 * A bus's timeline: changes that wait for their model time.
 *
 * Each step has a timer, so those of one time follow each other in the order of their making.
 */

#include <linux/sched.h>
#include <linux/slab.h>

#include "network.h"

#define STEP_EFFORT	16
/* More could only come of a step of the date. */
#define START_LEEWAY_NS	((ktime_t)NSEC_PER_SEC)

struct step {
	struct list_head in_timeline;
	struct vco_network *network;
	ktime_t time;			/* from the timeline's start */
	struct vco_timer timer;
	struct vco_change change;
};

static struct vco_timer_queue *timeline_timers(struct vco_network *network)
{
	return &network->bus.timer_queue;
}

/* The event comes before its effects. A step that fails has none, so its event is still kept. */
static void timeline_run_step(struct vco_timer *timer)
{
	struct step *step = container_of(timer, struct step, timer);
	struct vco_network *network = step->network;
	struct vco_change *change = &step->change;
	struct vcanopen_event *event;
	struct vco_errtext errtext;
	int err;

	list_move_tail(&step->in_timeline, &network->timeline.done);
	network->timeline.count--;
	event = vco_journal_add(&network->journal, vco_owner_name(network, change->node),
				&change->event);
	network->timeline.is_stepping = true;
	err = change->apply(network, change, &errtext);
	network->timeline.is_stepping = false;
	if (err)
		event->code = -err;
}

static void timeline_set_timer(struct vco_network *network, struct step *step)
{
	step->network = network;
	vco_timer_set(timeline_timers(network), &step->timer,
		      network->timeline.started_at + step->time);
}

static bool timeline_start_step(struct vco_job *job, u64 limit)
{
	struct vco_network *network = container_of(job, struct vco_network, timeline.job);
	struct vco_timeline *timeline = &network->timeline;

	while (timeline->next_step != &timeline->steps) {
		if (vco_step_is_over(timeline_timers(network), limit))
			return false;
		timeline_set_timer(network,
				   list_entry(timeline->next_step, struct step, in_timeline));
		timeline->next_step = timeline->next_step->next;
		vco_spend(timeline_timers(network), STEP_EFFORT);
	}
	return true;
}

/* @at is as events are stamped, or 0 for now. */
void vco_timeline_start(struct vco_network *network, ktime_t at)
{
	struct vco_timeline *timeline = &network->timeline;
	ktime_t now = vco_journal_now(&network->journal);

	if (timeline->is_started)
		return;
	vco_timer_cancel(timeline_timers(network), &timeline->start_timer);
	timeline->is_started = true;
	timeline->start_time = at ? clamp(at, now - START_LEEWAY_NS, now + START_LEEWAY_NS) : now;
	timeline->started_at = timeline_timers(network)->now + timeline->start_time - now;
	timeline->next_step = timeline->steps.next;
	vco_job_start(timeline_timers(network), &timeline->job);
}

static void timeline_start_unasked(struct vco_timer *timer)
{
	vco_timeline_start(container_of(timer, struct vco_network, timeline.start_timer), 0);
}

/* Until the first "up", times count from the making of the bus. */
void vco_timeline_init(struct vco_timeline *timeline)
{
	INIT_LIST_HEAD(&timeline->steps);
	INIT_LIST_HEAD(&timeline->done);
	timeline->is_started = true;
	timeline->job.step = timeline_start_step;
	vco_timer_init(&timeline->start_timer, timeline_start_unasked);
}

/* For an empty timeline. Like a rule's after=, it waits for its start, but not for ever. */
void vco_timeline_begin(struct vco_network *network, struct list_head *steps)
{
	struct vco_timeline *timeline = &network->timeline;
	struct step *step;

	list_for_each_entry(step, steps, in_timeline)
		timeline->count++;
	list_splice_init(steps, &timeline->steps);
	timeline->is_started = false;
	vco_timer_set(timeline_timers(network), &timeline->start_timer,
		      timeline_timers(network)->now + VCO_START_WAIT_NS);
}

void vco_timeline_hand_over(struct vco_network *stage, struct list_head *steps)
{
	list_splice_init(&stage->timeline.steps, steps);
	stage->timeline.count = 0;
}

void vco_steps_free(struct list_head *steps)
{
	struct step *step, *next;

	list_for_each_entry_safe(step, next, steps, in_timeline) {
		list_del(&step->in_timeline);
		vco_change_free(&step->change);
		kfree(step);
		cond_resched();
	}
}

static int timeline_insert(struct vco_network *network, struct step *step, bool from_now,
			   struct vco_errtext *errtext)
{
	struct vco_timeline *timeline = &network->timeline;
	bool runs = timeline->is_started && vco_network_is_live(network);
	ktime_t elapsed = runs ? timeline_timers(network)->now - timeline->started_at : 0;
	char seconds[VCO_NUMBER_SIZE];

	if (timeline->count == VCANOPEN_STEPS_MAX)
		return vco_errtext_set(errtext, -ENOSPC, "a bus's timeline has %u steps at most",
				       VCANOPEN_STEPS_MAX);
	if (from_now)
		step->time += elapsed;
	if (step->time < elapsed)
		return vco_errtext_set(errtext, -ERANGE,
				       "that time is past, since the timeline is at %ss; +TIME counts from now",
				       vco_format_fixed(seconds, elapsed));

	list_add_tail(&step->in_timeline, &timeline->steps);
	timeline->count++;
	if (runs)
		timeline_set_timer(network, step);
	return 0;
}

/* It takes over what @change owns, unless it fails. */
int vco_timeline_add(struct vco_network *network, struct vco_change *change,
		     const struct vcanopen_when *when, struct vco_errtext *errtext)
{
	struct step *step;
	LIST_HEAD(done);
	int err;

	if (when->time > VCO_TIME_MAX)
		return vco_errtext_set(errtext, -ERANGE, "a step has a time of 100000h at most");
	step = kzalloc(sizeof(*step), GFP_KERNEL_ACCOUNT);
	if (!step)
		return -ENOMEM;
	step->time = when->time;
	step->change = *change;
	vco_timer_init(&step->timer, timeline_run_step);

	vco_network_lock(network);
	list_splice_init(&network->timeline.done, &done);
	err = change->source ? vco_inputs_check(change->source, &network->plant, errtext) : 0;
	err = err ?: timeline_insert(network, step, when->origin == VCANOPEN_FROM_NOW, errtext);
	vco_network_unlock(network);

	vco_steps_free(&done);
	if (err)
		kfree(step);
	return err;
}

/* Drops the steps of a node, or all for NULL. */
void vco_timeline_drop(struct vco_network *network, const struct vco_node *node)
{
	struct vco_timeline *timeline = &network->timeline;
	struct step *step, *next;
	LIST_HEAD(dropped);

	vco_network_lock(network);
	list_splice_init(&timeline->done, &dropped);
	list_for_each_entry_safe(step, next, &timeline->steps, in_timeline) {
		if (node && step->change.node != node)
			continue;
		vco_timer_cancel(timeline_timers(network), &step->timer);
		list_move_tail(&step->in_timeline, &dropped);
		timeline->count--;
	}
	vco_network_unlock(network);
	vco_steps_free(&dropped);
}
