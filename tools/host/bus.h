/* SPDX-License-Identifier: GPL-2.0 */
/* What the user host keeps for one network. */
#ifndef VCO_HOST_BUS_H
#define VCO_HOST_BUS_H

#include <linux/list.h>
#include <linux/spinlock.h>

#include "../../drivers/net/can/vcanopen/core/simulator.h"
#include "host.h"

struct vco_host {
	struct list_head in_hosts;	/* empty unless it is published */
	char name[VCANOPEN_BUS_NAME_SIZE];
	struct vco_network *network;
	struct vco_interface *interface;

	/* With one thread it guards nothing, but it catches what would be a fault in the kernel. */
	spinlock_t lock;
	ktime_t epoch;			/* the clock at model time 0 */
	ktime_t paused_at;		/* a model time, or KTIME_MAX */

	struct vcanopen_link link;
	struct host_statistics statistics;
	struct host_listener *listener;
	/* The master's frames, oldest first: those in the controller, then those in the queue. */
	struct list_head tx_buffers, tx_queue;
	unsigned int buffered, queued;
};

extern struct list_head hosts;
extern const struct vco_clock_ops host_clock_ops;
extern const struct vco_interface_ops host_interface_ops;

/* clock.c */
void host_lock(struct vco_host *host);
void host_unlock(struct vco_host *host);
void host_run_woken(void);

/* interface.c */
void host_interface_init(struct vco_host *host, u32 bitrate);
void host_interface_close(struct vco_host *host);
void host_interface_fill_buffers(struct vco_host *host);

#endif
