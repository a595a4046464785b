// SPDX-License-Identifier: GPL-2.0
/* What "up" does to the faults of a whole network, and when its clocks start. */

#include <linux/slab.h>

#include "network.h"

/* Of a node with a timer for each of its faults. */
#define CLOCKS_EFFORT	512

struct clocks_job {
	struct vco_job job;
	struct vco_network *network;
	struct list_head *next_node;
};

/* Ends the faults of the bus, and forgets their hits. */
void vco_network_clear_faults(struct vco_network *network)
{
	unsigned int id;

	vco_network_lock(network);
	for (id = 0; id < VCO_BUS_FAULTS; id++)
		kfree(vco_faults_swap(&network->bus.faults, id, NULL));
	vco_network_unlock(network);
}

/* Gives the bus the faults of @stage. Their after= waits for vco_network_start_clocks(). */
void vco_network_take_faults(struct vco_network *network, struct vco_network *stage)
{
	struct vco_faults *faults = &network->bus.faults;
	unsigned int id;

	vco_network_lock(network);
	vco_faults_disconnect(faults);
	for (id = 0; id < VCO_BUS_FAULTS; id++) {
		kfree(vco_faults_swap(faults, id, NULL));
		vco_faults_swap(faults, id, vco_faults_swap(&stage->bus.faults, id, NULL));
	}
	vco_faults_connect(faults, &network->fault_context);
	vco_network_unlock(network);
}

static bool settings_clocks_step(struct vco_job *base, u64 limit)
{
	struct clocks_job *job = container_of(base, struct clocks_job, job);
	struct vco_timer_queue *timer_queue = &job->network->bus.timer_queue;

	for (; job->next_node != &job->network->nodes; job->next_node = job->next_node->next) {
		struct vco_node *node = list_entry(job->next_node, struct vco_node, in_network);

		if (vco_step_is_over(timer_queue, limit))
			return false;
		vco_faults_start_clocks(&node->dev.faults);
		vco_spend(timer_queue, CLOCKS_EFFORT);
	}
	return true;
}

void vco_network_start_clocks(struct vco_network *network, ktime_t at)
{
	struct clocks_job job = { { .step = settings_clocks_step }, network };

	vco_network_lock(network);
	vco_network_trace_input(network, NULL, "start");
	vco_faults_start_clocks(&network->bus.faults);
	job.next_node = network->nodes.next;
	vco_job_start(&network->bus.timer_queue, &job.job);
	vco_timeline_start(network, at);
	vco_network_unlock(network);
}
