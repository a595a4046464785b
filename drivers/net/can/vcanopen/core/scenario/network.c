// SPDX-License-Identifier: GPL-2.0
/* A network: a bus and the nodes on it. */

#include <linux/slab.h>

#include "script.h"

#define SIGNAL_EFFORT	4
#define SOURCE_EFFORT	128
/* Of a search among 256 nodes and 8192 signals. */
#define FIND_EFFORT	(VCO_STEP_EFFORT / 2)

/* A node that is coming or going. */
struct node_job {
	struct vco_job job;
	struct vco_network *network;
	struct vco_node *node;
	struct list_head *next_signal;
	bool announced;			/* to the follows that wait for it */
};

const struct vco_host_ops *vco_ops;

void vco_simulator_init(const struct vco_host_ops *ops)
{
	vco_ops = ops;
}

static struct vco_network *network_of(struct vco_bus *bus)
{
	return container_of(bus, struct vco_network, bus);
}

static bool network_power_up_step(struct vco_job *job, u64 limit)
{
	struct vco_network *network = container_of(job, struct vco_network, power_up);

	while (network->last_supplied->next != &network->nodes) {
		if (vco_step_is_over(&network->bus.timer_queue, limit))
			return false;
		network->last_supplied = network->last_supplied->next;
		vco_node_supply(list_entry(network->last_supplied, struct vco_node, in_network),
				true);
	}
	return true;
}

/* Nodes wait for this, so that a master that is listening sees them boot. */
static void network_link_up(struct vco_bus *bus)
{
	struct vco_network *network = network_of(bus);

	if (network->supplied)
		return;
	network->supplied = true;
	network->last_supplied = &network->nodes;
	network->power_up.step = network_power_up_step;
	vco_job_start(&bus->timer_queue, &network->power_up);
}

static void network_receive(struct vco_bus *bus, const struct can_frame *frame)
{
	vco_router_deliver(&network_of(bus)->router, frame);
}

static void network_interface_state_changed(struct vco_bus *bus)
{
	vco_journal_add_can_state(&network_of(bus)->journal, bus->faults.owner_name,
				  &network_of(bus)->recorded_state,
				  bus->interface.controller.state);
}

static void network_fault_hit(struct vco_fault_context *context, const struct vco_rule *rule)
{
	struct vco_network *network = container_of(context, struct vco_network, fault_context);

	vco_journal_add_hit(&network->journal, rule);
}

static struct vco_network *network_of_plant(struct vco_plant *plant)
{
	return container_of(plant, struct vco_network, plant);
}

static struct vco_signal *network_find_signal(struct vco_plant *plant, const char *node_name,
					      const char *name)
{
	struct vco_node *node = vco_network_find(network_of_plant(plant), node_name);

	vco_spend(plant->timer_queue, FIND_EFFORT);
	return node ? vco_signal_find(&node->signals, name) : NULL;
}

static ktime_t network_real_time(struct vco_plant *plant)
{
	return vco_journal_now(&network_of_plant(plant)->journal);
}

static bool network_is_called(struct vco_plant *plant, struct vco_plant *asker, const char *name)
{
	struct vco_host *host = network_of_plant(plant)->bus.host;

	return !strcmp(vco_ops->name(host), name) &&
	       vco_ops->share_scope(host, network_of_plant(asker)->bus.host);
}

static void network_wake(struct vco_plant *plant)
{
	vco_ops->clock->wake(network_of_plant(plant)->bus.host);
}

static const struct vco_plant_ops network_plant_ops = {
	.find = network_find_signal,
	.real_time = network_real_time,
	.is_called = network_is_called,
	.wake = network_wake,
};

int vco_network_list_missing(struct vco_network *network, bool ever, char *buf, size_t size)
{
	const char *name = vco_network_is_live(network) ? vco_ops->name(network->bus.host) : "";

	return vco_misses_list(&network->plant, ever, name, buf, size);
}

/* For a network that has no nodes any more, and will soon be gone with its records. */
void vco_network_log_missing(struct vco_network *network)
{
	struct vco_miss *miss;

	list_for_each_entry(miss, &network->plant.misses, in_plant)
		if (!miss->was_found)
			vco_ops->warn(network->bus.host, miss->text);
}

/* @node is NULL for an item of the bus. */
void vco_network_trace_input(struct vco_network *network, const struct vco_node *node,
			     const char *item)
{
	struct vco_bus *bus = &network->bus;

	if (bus->trace && !network->timeline.is_stepping)
		bus->trace->input(bus->host, bus->timer_queue.now, vco_owner_name(network, node),
				  item);
}

/* A stage has no time to stop. */
void vco_network_pause(struct vco_network *network, enum vco_pause reason, bool paused)
{
	bool was_paused = network->pauses;

	network->pauses = paused ? network->pauses | reason : network->pauses & ~reason;
	if (vco_network_is_live(network) && was_paused != !!network->pauses)
		vco_ops->clock->pause(network->bus.host, !was_paused);
}

bool vco_network_hinders_boot(struct vco_network *network)
{
	const u64 of_wire = BIT_ULL(VCO_FAULT_OPEN) | BIT_ULL(VCO_FAULT_SHORT) |
			    BIT_ULL(VCO_FAULT_CORRUPT) | BIT_ULL(VCO_FAULT_TRAFFIC);
	const struct vco_controller *interface = &network->bus.interface.controller;
	struct vco_node *node;

	list_for_each_entry(node, &network->nodes, in_network)
		if (vco_fault_in_force(&node->dev.faults, VCO_FAULT_BABBLE) ||
		    vco_fault_in_force(&node->dev.faults, VCO_FAULT_RESTART) ||
		    (vco_controller_is_on(&node->controller) &&
		     vco_controller_bitrate(&node->controller) != network->bus.wire.bitrate))
			return true;
	/* A master that only listens receives a lone node's boot-up, which nobody acknowledges. */
	return (network->bus.faults.in_force & of_wire) ||
	       interface->state >= CAN_STATE_BUS_OFF ||
	       (interface->modes & CAN_CTRLMODE_LISTENONLY);
}

struct vco_network *vco_network_alloc(void)
{
	static const struct vco_bus_ops ops = {
		.link_up = network_link_up,
		.receive = network_receive,
		.interface_state_changed = network_interface_state_changed,
	};
	struct vco_network *network = kvzalloc(sizeof(*network), GFP_KERNEL_ACCOUNT);
	struct vco_bus *bus;

	if (!network)
		return NULL;

	bus = &network->bus;
	vco_bus_init(bus, &ops);
	vco_router_init(&network->router, &bus->timer_queue);
	mutex_init(&network->nodes_lock);
	mutex_init(&network->request_lock);
	INIT_LIST_HEAD(&network->nodes);
	INIT_LIST_HEAD(&network->replacement.nodes);
	INIT_LIST_HEAD(&network->replacement.steps);
	network->owner = VCO_ROOT;
	network->fault_context = (struct vco_fault_context){
		&bus->timer_queue, &bus->seed, network_fault_hit,
	};
	vco_plant_init(&network->plant, &network_plant_ops, &bus->timer_queue, &bus->seed);
	vco_timeline_init(&network->timeline);
	return network;
}

/* Gives it a host, which has yet to publish it. */
int vco_network_go_live(struct vco_network *network, u32 bitrate)
{
	struct vco_host *host;
	int err;

	err = vco_journal_open(&network->journal, &network->bus, vco_ops->clock);
	if (err)
		return err;
	host = vco_ops->alloc(network, bitrate);
	if (!host)
		return -ENOMEM;

	vco_bus_connect(&network->bus, host, vco_ops);
	vco_faults_connect(&network->bus.faults, &network->fault_context);
	return 0;
}

void vco_network_free(struct vco_network *network)
{
	vco_timeline_drop(network, NULL);
	vco_network_lock(network);
	vco_faults_disconnect(&network->bus.faults);
	vco_network_unlock(network);
	/* First, since a timer that is still set may record an event. */
	if (vco_network_is_live(network))
		vco_ops->free(network->bus.host);

	vco_journal_close(&network->journal);
	vco_misses_free(&network->plant);
	vco_faults_free(&network->bus.faults);
	mutex_destroy(&network->request_lock);
	mutex_destroy(&network->nodes_lock);
	kvfree(network);
}

ktime_t vco_network_run(struct vco_network *network, ktime_t until, unsigned int budget)
{
	/* With no budget the host only asks for the next deadline, and @until means nothing. */
	if (unlikely(READ_ONCE(network->plant.has_news)) && budget)
		vco_plant_take_news(&network->plant, until);
	return vco_timer_queue_run(&network->bus.timer_queue, until, budget);
}

bool vco_network_is_busy(const struct vco_network *network)
{
	return vco_jobs_are_waiting(&network->bus.timer_queue);
}

ktime_t vco_network_now(const struct vco_network *network)
{
	return network->bus.timer_queue.now;
}

struct vco_interface *vco_network_interface(struct vco_network *network)
{
	return &network->bus.interface;
}

/* The network lock will do in place of nodes_lock. */
struct vco_node *vco_network_find(struct vco_network *network, const char *name)
{
	struct vco_node *node;

	list_for_each_entry(node, &network->nodes, in_network)
		if (!strcmp(node->name, name))
			return node;
	return NULL;
}

void vco_network_signal_added(struct vco_network *network, struct vco_node *node,
			      struct vco_signal *signal)
{
	if (!vco_network_is_live(network) || list_empty(&node->in_network))
		return;
	signal->log = &node->signal_log;
	vco_plant_node_came(&network->plant, node->name);
}

/* Returns whether it has visited all of the node's signals. */
static bool network_visit_signals(struct node_job *job, u64 limit,
				  void (*visit)(struct node_job *job, struct vco_signal *signal))
{
	struct vco_timer_queue *timer_queue = &job->network->bus.timer_queue;

	while (!vco_step_is_over(timer_queue, limit)) {
		struct vco_signal *signal;

		if (job->next_signal == &job->node->signals)
			return true;
		signal = list_entry(job->next_signal, struct vco_signal, in_node);
		job->next_signal = job->next_signal->next;
		visit(job, signal);
		vco_spend(timer_queue, vco_source_weight(signal->source) * SOURCE_EFFORT ?:
				       SIGNAL_EFFORT);
	}
	return false;
}

static void network_start_signal(struct node_job *job, struct vco_signal *signal)
{
	job->network->source_count += vco_source_weight(signal->source);
	if (!vco_network_is_live(job->network))
		return;
	signal->log = &job->node->signal_log;
	if (signal->source)
		vco_source_start(signal->source, &job->network->plant, job->node->name);
}

/* Power comes last, so that its first sample and its boot-up are already as asked. */
static bool network_attach_step(struct vco_job *base, u64 limit)
{
	struct node_job *job = container_of(base, struct node_job, job);
	struct vco_network *network = job->network;

	if (!network_visit_signals(job, limit, network_start_signal))
		return false;
	if (vco_network_is_live(network)) {
		if (!job->announced)
			vco_plant_node_came(&network->plant, job->node->name);
		job->announced = true;
		if (vco_step_is_over(&network->bus.timer_queue, limit))
			return false;
		vco_faults_connect(&job->node->dev.faults, &network->fault_context);
		vco_scripts_start(network, job->node);
	}
	vco_node_supply(job->node, network->supplied);
	return true;
}

void vco_network_attach(struct vco_network *network, struct vco_node *node)
{
	struct node_job job = { { .step = network_attach_step }, network, node };

	lockdep_assert_held(&network->nodes_lock);
	vco_network_lock(network);
	list_add_tail(&node->in_network, &network->nodes);
	network->node_count++;
	job.next_signal = node->signals.next;
	vco_job_start(&network->bus.timer_queue, &job.job);
	vco_network_unlock(network);
}

static void network_stop_signal(struct node_job *job, struct vco_signal *signal)
{
	job->network->source_count -= vco_source_weight(signal->source);
	vco_source_stop(signal->source);
}

static bool network_detach_step(struct vco_job *base, u64 limit)
{
	struct node_job *job = container_of(base, struct node_job, job);

	if (!network_visit_signals(job, limit, network_stop_signal))
		return false;
	vco_node_supply(job->node, false);
	vco_scripts_stop(job->node);
	vco_faults_disconnect(&job->node->dev.faults);
	list_del_init(&job->node->in_network);
	job->network->node_count--;
	return true;
}

/* Afterwards no timer or frame reaches the node, whatever is written to its files. */
void vco_network_detach(struct vco_network *network, struct vco_node *node)
{
	struct node_job job = { { .step = network_detach_step }, network, node };

	lockdep_assert_held(&network->nodes_lock);
	vco_network_lock(network);
	/* First, so that its followers hold what it had with power. */
	vco_plant_node_goes(&network->plant, node->name);
	job.next_signal = node->signals.next;
	vco_job_start(&network->bus.timer_queue, &job.job);
	vco_network_unlock(network);
}
