/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Work that may be too long for one hold of the lock, and so is done in steps.
 *
 * While a job is unfinished, model time stands still, no timer expires and no request is served.
 * So it makes no difference where the steps end. They end by a count of effort and never by a
 * clock. One unit of effort stands for about 10 ns.
 */
#ifndef VCO_BASE_JOB_H
#define VCO_BASE_JOB_H

#include "timer.h"

#define VCO_STEP_EFFORT		8192

/**
 * struct vco_job - work that is done in steps
 * @in_queue: Private.
 * @step: Goes on until vco_step_is_over() for @limit. Returns whether the job is done.
 */
struct vco_job {
	struct list_head in_queue;
	bool (*step)(struct vco_job *job, u64 limit);
};

/**
 * vco_spend() - count work towards the end of the present step
 * @queue: The timer queue.
 * @effort: How much.
 */
static inline void vco_spend(struct vco_timer_queue *queue, u32 effort)
{
	queue->effort += effort;
}

/**
 * vco_step_limit() - begin a step
 * @queue: The timer queue.
 *
 * Return: The limit for vco_step_is_over().
 */
static inline u64 vco_step_limit(const struct vco_timer_queue *queue)
{
	return queue->effort + VCO_STEP_EFFORT;
}

/**
 * vco_step_is_over() - tell whether a step must end
 * @queue: The timer queue.
 * @limit: That of the step.
 *
 * Return: True if it has done enough, or has started a job that must finish first.
 */
static inline bool vco_step_is_over(const struct vco_timer_queue *queue, u64 limit)
{
	return unlikely(queue->effort >= limit);
}

/**
 * vco_jobs_are_waiting() - tell whether new work would overtake a job
 * @queue: The timer queue.
 *
 * Return: True if a job is unfinished. Within a step, only those that it has started count.
 */
static inline bool vco_jobs_are_waiting(const struct vco_timer_queue *queue)
{
	return unlikely(!list_empty(&queue->jobs));
}

/**
 * vco_job_defer() - leave a job's next step for later, behind the jobs that are waiting
 * @queue: The timer queue.
 * @job: The job, which is not waiting.
 */
void vco_job_defer(struct vco_timer_queue *queue, struct vco_job *job);

/**
 * vco_job_start() - run a job's first step, unless it has to wait for others
 * @queue: The timer queue.
 * @job: The job, which is not waiting. A request may keep it on its stack, since all jobs are
 *	done when it has unlocked the network.
 */
void vco_job_start(struct vco_timer_queue *queue, struct vco_job *job);

/**
 * vco_jobs_finish() - run the waiting jobs to their end, however long that takes
 * @queue: The timer queue.
 */
void vco_jobs_finish(struct vco_timer_queue *queue);

#endif
