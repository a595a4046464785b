/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the receivers of a frame by its identifier. One serves a whole bus. */
#ifndef VCO_CANOPEN_ROUTER_H
#define VCO_CANOPEN_ROUTER_H

#include <linux/can.h>
#include <linux/list.h>

#include "../base/job.h"

#define VCO_ROUTER_BITS	8

struct vco_device;
struct vco_rx_filter;

typedef void vco_receive_fn(struct vco_rx_filter *rx_filter, const struct can_frame *frame);

/* One identifier that a device listens to. */
struct vco_rx_filter {
	struct vco_device *dev;
	canid_t can_id;			/* with the EFF and RTR flags */
	struct list_head in_device, in_bucket, in_delivery;
	vco_receive_fn *receive;
};

struct vco_router {
	struct list_head buckets[1 << VCO_ROUTER_BITS];
	struct vco_timer_queue *timer_queue;

	/* The delivery under way. */
	struct list_head receivers;
	struct vco_job job;
	struct can_frame frame;
	struct list_head *unchecked;	/* the rest of its bucket */
};

void vco_router_init(struct vco_router *router, struct vco_timer_queue *timer_queue);
void vco_router_deliver(struct vco_router *router, const struct can_frame *frame);

void vco_rx_filter_init(struct vco_device *dev, struct vco_rx_filter *rx_filter,
			vco_receive_fn *receive);
void vco_rx_filter_open(struct vco_rx_filter *rx_filter, canid_t can_id);
void vco_rx_filter_close(struct vco_rx_filter *rx_filter);

#endif
