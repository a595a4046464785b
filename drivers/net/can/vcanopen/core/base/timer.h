/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Model time, and the timers that are set in it.
 *
 * A timer queue reads no clock. Its owner says how far time has come, and each
 * timer then expires with @now at its own deadline, however late that is. The network
 * lock guards a queue and its timers.
 */
#ifndef VCO_BASE_TIMER_H
#define VCO_BASE_TIMER_H

#include <linux/ktime.h>
#include <linux/minmax.h>
#include <linux/timerqueue.h>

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
};

/**
 * vco_timer_queue_init() - make an empty queue, at model time 0
 * @queue: The queue.
 */
void vco_timer_queue_init(struct vco_timer_queue *queue);

/**
 * vco_timer_init() - prepare a timer
 * @timer: The timer, which must not be set.
 * @expire: Called at its deadline, with the network locked.
 */
void vco_timer_init(struct vco_timer *timer, void (*expire)(struct vco_timer *timer));

/**
 * vco_timer_set() - set a timer, in place of any earlier deadline
 * @queue: The queue.
 * @timer: The timer.
 * @due: The deadline. One in the past means now, after the timers already due.
 */
void vco_timer_set(struct vco_timer_queue *queue, struct vco_timer *timer, ktime_t due);

/**
 * vco_timer_queue_next() - find the earliest deadline
 * @queue: The queue.
 *
 * Return: The model time, or KTIME_MAX if no timer is set.
 */
static inline ktime_t vco_timer_queue_next(struct vco_timer_queue *queue)
{
	struct timerqueue_node *queued = timerqueue_getnext(&queue->timers);

	if (queue->first)
		return queue->now;
	return queued ? queued->expires : KTIME_MAX;
}

/**
 * vco_timer_is_set() - check whether a timer has yet to expire
 * @timer: The timer.
 *
 * Return: True if it has. In its own expire(), it is no longer set.
 */
static inline bool vco_timer_is_set(const struct vco_timer *timer)
{
	return timer->is_set;
}

/**
 * vco_timer_cancel() - keep a timer from expiring
 * @queue: The queue.
 * @timer: The timer, which need not be set.
 */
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

/**
 * vco_timer_queue_run() - run the timers that are due
 * @queue: The queue.
 * @until: The model time to reach.
 * @budget: The most timers to run.
 *
 * Timers with one deadline expire in the order in which they were set.
 *
 * Return: The next deadline, or KTIME_MAX.
 */
static inline ktime_t vco_timer_queue_run(struct vco_timer_queue *queue, ktime_t until,
					  unsigned int budget)
{
	ktime_t next;

	while ((next = vco_timer_queue_next(queue)) <= until) {
		struct vco_timer *timer;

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
