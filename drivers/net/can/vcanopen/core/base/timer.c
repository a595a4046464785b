// SPDX-License-Identifier: GPL-2.0
/* Model time, and the timers that are set in it. */

#include <linux/minmax.h>

#include "timer.h"

void vco_timer_queue_init(struct vco_timer_queue *queue)
{
	timerqueue_init_head(&queue->timers);
	queue->first = NULL;
	queue->now = 0;
}

void vco_timer_init(struct vco_timer *timer, void (*expire)(struct vco_timer *timer))
{
	timerqueue_init(&timer->node);
	timer->is_set = false;
	timer->expire = expire;
}

void vco_timer_set(struct vco_timer_queue *queue, struct vco_timer *timer, ktime_t due)
{
	vco_timer_cancel(queue, timer);
	timer->node.expires = max(due, queue->now);
	timer->is_set = true;
	if (due <= queue->now && vco_timer_queue_next(queue) > queue->now)
		queue->first = timer;
	else
		timerqueue_add(&queue->timers, &timer->node);
}
