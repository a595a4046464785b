// SPDX-License-Identifier: GPL-2.0
/* A bench: a bus and the nodes on it. */

#include "bench.h"

static_assert(offsetof(struct vco_bench, bus) == 0);

static struct vco_bench *to_bench(struct vco_bus *bus)
{
	return container_of(bus, struct vco_bench, bus);
}

/* Nodes wait for this, so that a master that is listening sees them boot. */
static void bench_link_up(struct vco_bus *bus)
{
	struct vco_bench *bench = to_bench(bus);
	struct vco_node *node;

	bench->supplied = true;
	list_for_each_entry(node, &bench->nodes, in_bench)
		vco_node_supply(node, true);
}

static void bench_receive(struct vco_bus *bus, const struct can_frame *frame)
{
	vco_router_deliver(&to_bench(bus)->router, frame);
}

struct vco_bench *vco_bench_alloc(u32 bitrate)
{
	static const struct vco_bus_ops ops = {
		.link_up = bench_link_up, .receive = bench_receive,
	};
	struct vco_bus *bus = vco_bus_alloc(sizeof(struct vco_bench), &ops, bitrate);
	struct vco_bench *bench;

	if (!bus)
		return NULL;

	bench = to_bench(bus);
	vco_router_init(&bench->router);
	mutex_init(&bench->nodes_lock);
	INIT_LIST_HEAD(&bench->nodes);
	bench->owner = GLOBAL_ROOT_UID;
	return bench;
}

void vco_bench_free(struct vco_bench *bench)
{
	mutex_destroy(&bench->nodes_lock);
	vco_bus_free(&bench->bus);
}

struct vco_node *vco_bench_find(struct vco_bench *bench, const char *name)
{
	struct vco_node *node;

	lockdep_assert_held(&bench->nodes_lock);
	list_for_each_entry(node, &bench->nodes, in_bench)
		if (!strcmp(node->name, name))
			return node;
	return NULL;
}

void vco_bench_attach(struct vco_bench *bench, struct vco_node *node)
{
	lockdep_assert_held(&bench->nodes_lock);
	vco_bus_lock(&bench->bus);
	list_add_tail(&node->in_bench, &bench->nodes);
	bench->node_count++;
	vco_node_supply(node, bench->supplied);
	vco_bus_unlock(&bench->bus);
}

/* Afterwards no timer or frame reaches the node, whatever is written to its files. */
void vco_bench_detach(struct vco_bench *bench, struct vco_node *node)
{
	lockdep_assert_held(&bench->nodes_lock);
	vco_bus_lock(&bench->bus);
	vco_node_supply(node, false);
	list_del(&node->in_bench);
	bench->node_count--;
	vco_bus_unlock(&bench->bus);
}

/* Sets a signal of one of its nodes from a user's text. */
int vco_bench_write_signal(struct vco_bench *bench, struct vco_signal *signal, char *text,
			   struct vco_why *why)
{
	s64 value;
	int err;

	if (!signal->written)
		return vco_refuse(why, -EACCES, "the device drives %s", signal->name);
	err = vco_signal_parse(signal->type, text, &value, why);
	if (err)
		return err;

	vco_bus_lock(&bench->bus);
	vco_signal_write(signal, value);
	vco_bus_unlock(&bench->bus);
	return 0;
}
