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

/**
 * vco_router_init() - make a router with no receivers
 * @router: The router.
 * @timer_queue: That of the bus.
 */
void vco_router_init(struct vco_router *router, struct vco_timer_queue *timer_queue);

/**
 * vco_router_deliver() - hand a frame to each open receive filter for its identifier
 * @router: The router.
 * @frame: The frame.
 *
 * If the receivers have much to do, this leaves a job. No other may be waiting.
 */
void vco_router_deliver(struct vco_router *router, const struct can_frame *frame);

/**
 * vco_rx_filter_init() - make a receive filter that each reset closes
 * @dev: The device.
 * @rx_filter: The receive filter.
 * @receive: Takes its frames.
 */
void vco_rx_filter_init(struct vco_device *dev, struct vco_rx_filter *rx_filter,
			vco_receive_fn *receive);

/**
 * vco_rx_filter_open() - listen to an identifier, in place of any other
 * @rx_filter: The receive filter.
 * @can_id: The identifier, with the EFF and RTR flags.
 */
void vco_rx_filter_open(struct vco_rx_filter *rx_filter, canid_t can_id);

/**
 * vco_rx_filter_close() - stop listening, even to a frame that is being delivered
 * @rx_filter: The receive filter.
 */
void vco_rx_filter_close(struct vco_rx_filter *rx_filter);

#endif
