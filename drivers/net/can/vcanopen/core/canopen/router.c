// SPDX-License-Identifier: GPL-2.0
/* Finds the receivers of a frame by its identifier. */

#include <linux/hash.h>

#include "private.h"

#define FILTERS_PER_STEP	1024
#define RECEIVER_EFFORT		32

static struct list_head *router_bucket(struct vco_router *router, canid_t can_id)
{
	return &router->buckets[hash_32(can_id, VCO_ROUTER_BITS)];
}

/* Lists the receivers first, since each may open and close receive filters, as a reset does. */
static __always_inline bool router_deliver(struct vco_router *router, const struct can_frame *frame,
					   struct list_head *bucket, struct list_head *link,
					   u64 limit)
{
	struct vco_timer_queue *timer_queue = router->timer_queue;
	unsigned int left = FILTERS_PER_STEP;
	struct vco_rx_filter *rx_filter;

	for (; link != bucket; link = link->next) {
		if (!left--) {
			router->unchecked = link;
			return false;
		}
		rx_filter = list_entry(link, struct vco_rx_filter, in_bucket);
		if (rx_filter->can_id == frame->can_id)
			list_add_tail(&rx_filter->in_delivery, &router->receivers);
	}

	while (!list_empty(&router->receivers)) {
		if (vco_step_is_over(timer_queue, limit)) {
			router->unchecked = bucket;
			return false;
		}
		rx_filter = list_first_entry(&router->receivers, struct vco_rx_filter, in_delivery);
		list_del_init(&rx_filter->in_delivery);
		vco_spend(timer_queue, RECEIVER_EFFORT);
		if (rx_filter->dev->ops->hears(rx_filter->dev))
			rx_filter->receive(rx_filter, frame);
	}
	return true;
}

static bool router_step(struct vco_job *job, u64 limit)
{
	struct vco_router *router = container_of(job, struct vco_router, job);

	return router_deliver(router, &router->frame, router_bucket(router, router->frame.can_id),
			      router->unchecked, limit);
}

void vco_router_deliver(struct vco_router *router, const struct can_frame *frame)
{
	struct list_head *bucket = router_bucket(router, frame->can_id);
	u64 limit = vco_step_limit(router->timer_queue);

	if (list_empty(bucket) || router_deliver(router, frame, bucket, bucket->next, limit))
		return;
	router->frame = *frame;
	vco_job_defer(router->timer_queue, &router->job);
}

void vco_router_init(struct vco_router *router, struct vco_timer_queue *timer_queue)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(router->buckets); i++)
		INIT_LIST_HEAD(&router->buckets[i]);
	INIT_LIST_HEAD(&router->receivers);
	router->timer_queue = timer_queue;
	router->job.step = router_step;
}

void vco_rx_filter_init(struct vco_device *dev, struct vco_rx_filter *rx_filter,
			vco_receive_fn *receive)
{
	rx_filter->dev = dev;
	rx_filter->receive = receive;
	INIT_LIST_HEAD(&rx_filter->in_bucket);
	INIT_LIST_HEAD(&rx_filter->in_delivery);
	list_add_tail(&rx_filter->in_device, &dev->rx_filters);
}

void vco_rx_filter_open(struct vco_rx_filter *rx_filter, canid_t can_id)
{
	vco_rx_filter_close(rx_filter);
	rx_filter->can_id = can_id;
	list_add_tail(&rx_filter->in_bucket, router_bucket(rx_filter->dev->router, can_id));
}

void vco_rx_filter_close(struct vco_rx_filter *rx_filter)
{
	list_del_init(&rx_filter->in_bucket);
	list_del_init(&rx_filter->in_delivery);
}
