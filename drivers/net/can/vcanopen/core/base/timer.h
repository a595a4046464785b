/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Model time, and the timers that are set in it.
 *
 * A timer queue reads no clock. Its owner says how far time has come, and each
 * timer then expires with @now at its own deadline, however late that is.
 */
#ifndef VCO_BASE_TIMER_H
#define VCO_BASE_TIMER_H

#include <linux/ktime.h>
#include <linux/list.h>
#include <linux/minmax.h>
#include <linux/timerqueue.h>

/* What one step of a job takes from a budget of timers. */
#define VCO_TIMERS_PER_STEP	4

struct vco_timer {
	struct timerqueue_node node;
	bool is_set;
	void (*expire)(struct vco_timer *timer);
};

struct vco_timer_queue {
	struct timerqueue_head timers;
	/* Due now and before all others, as each instant frame is. It skips the queue. */
	struct vco_timer *first;
	ktime_t now;
	struct list_head jobs;		/* see job.h */
	u64 effort;
};

void vco_timer_queue_init(struct vco_timer_queue *queue);

/**
 * vco_jobs_step() - run one step of the first unfinished job
 * @queue: A queue that has one.
 */
void vco_jobs_step(struct vco_timer_queue *queue);

void vco_timer_init(struct vco_timer *timer, void (*expire)(struct vco_timer *timer));
void vco_timer_set(struct vco_timer_queue *queue, struct vco_timer *timer, ktime_t due);

/* The earliest deadline, or KTIME_MAX. */
static inline ktime_t vco_timer_queue_next(struct vco_timer_queue *queue)
{
	struct timerqueue_node *queued = timerqueue_getnext(&queue->timers);

	if (queue->first)
		return queue->now;
	return queued ? queued->expires : KTIME_MAX;
}

static inline bool vco_timer_is_set(const struct vco_timer *timer)
{
	return timer->is_set;
}

static inline void vco_timer_cancel(struct vco_timer_queue *queue, struct vco_timer *timer)
{
	if (!timer->is_set)
		return;
	timer->is_set = false;
	if (timer == queue->first)
		queue->first = NULL;
	else
		timerqueue_del(&queue->timers, &timer->node);
}

/*
 * Runs what is due up to @until, but @budget timers at most. Those with one deadline
 * expire in the order in which they were set. Returns the next deadline.
 */
static inline ktime_t vco_timer_queue_run(struct vco_timer_queue *queue, ktime_t until,
					  unsigned int budget)
{
	ktime_t next;

	for (;;) {
		struct vco_timer *timer;

		if (unlikely(!list_empty(&queue->jobs))) {
			if (!budget)
				return queue->now;
			budget -= min_t(unsigned int, budget, VCO_TIMERS_PER_STEP);
			vco_jobs_step(queue);
			continue;
		}
		next = vco_timer_queue_next(queue);
		if (next > until)
			break;
		if (!budget--)
			return next;

		timer = queue->first ?:
			container_of(timerqueue_getnext(&queue->timers), struct vco_timer, node);
		vco_timer_cancel(queue, timer);
		queue->now = next;
		timer->expire(timer);
	}
	queue->now = max(queue->now, until);
	return next;
}

#endif
