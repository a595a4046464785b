/* SPDX-License-Identifier: GPL-2.0 */
/* A bench: a bus and the nodes on it. */
#ifndef VCO_SIM_BENCH_H
#define VCO_SIM_BENCH_H

#include <linux/mutex.h>
#include <linux/uidgid.h>

#include "../bus/bus.h"
#include "node.h"

struct vco_bench {
	struct vco_bus bus;		/* must be first */
	struct vco_router router;
	bool supplied;			/* from the first time that the link is up */

	/* Adding or removing a node takes this, and the bus lock inside it. */
	struct mutex nodes_lock;
	struct list_head nodes;
	unsigned int node_count;

	struct list_head in_registry;
	struct vco_dir *dir;		/* NULL while it only stages nodes */
	kuid_t owner;			/* who may change it, besides root */
	bool claimed;			/* "vcanopen up" made it */
};

struct vco_bench *vco_bench_alloc(u32 bitrate);
void vco_bench_free(struct vco_bench *bench);
int vco_bench_write_signal(struct vco_bench *bench, struct vco_signal *signal, char *text,
			   struct vco_why *why);

/* These need nodes_lock. */
struct vco_node *vco_bench_find(struct vco_bench *bench, const char *name);
void vco_bench_attach(struct vco_bench *bench, struct vco_node *node);
void vco_bench_detach(struct vco_bench *bench, struct vco_node *node);

#endif
