// SPDX-License-Identifier: GPL-2.0
/* Work that is done in steps. */

#include "job.h"

void vco_job_defer(struct vco_timer_queue *queue, struct vco_job *job)
{
	list_add_tail(&job->in_queue, &queue->jobs);
	/* This ends each step that it is a part of. */
	vco_spend(queue, VCO_STEP_EFFORT);
}

void vco_job_start(struct vco_timer_queue *queue, struct vco_job *job)
{
	if (vco_jobs_are_waiting(queue) || !job->step(job, vco_step_limit(queue)))
		vco_job_defer(queue, job);
}

/* The jobs that a step starts go before its own, as calls would, and that before the others. */
void vco_jobs_step(struct vco_timer_queue *queue)
{
	struct vco_job *job = list_first_entry(&queue->jobs, struct vco_job, in_queue);
	LIST_HEAD(others);

	list_del(&job->in_queue);
	list_splice_init(&queue->jobs, &others);
	vco_job_start(queue, job);
	list_splice_tail_init(&others, &queue->jobs);
}

void vco_jobs_finish(struct vco_timer_queue *queue)
{
	while (vco_jobs_are_waiting(queue))
		vco_jobs_step(queue);
}
