// SPDX-License-Identifier: GPL-2.0
/* Finds the receivers of a frame by its identifier. */

#include <linux/hash.h>

#include "device.h"

static struct list_head *router_bucket(struct vco_router *router, canid_t can_id)
{
	return &router->buckets[hash_32(can_id, VCO_ROUTER_BITS)];
}

void vco_router_init(struct vco_router *router)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(router->buckets); i++)
		INIT_LIST_HEAD(&router->buckets[i]);
}

void vco_router_deliver(struct vco_router *router, const struct can_frame *frame)
{
	struct vco_rx_filter *rx_filter;
	LIST_HEAD(delivery);

	/* A receiver may open and close receive filters: a reset does so with all of its own. */
	list_for_each_entry(rx_filter, router_bucket(router, frame->can_id), in_bucket)
		if (rx_filter->can_id == frame->can_id)
			list_add_tail(&rx_filter->in_delivery, &delivery);

	while (!list_empty(&delivery)) {
		rx_filter = list_first_entry(&delivery, struct vco_rx_filter, in_delivery);
		list_del_init(&rx_filter->in_delivery);
		if (rx_filter->dev->ops->hears(rx_filter->dev))
			rx_filter->receive(rx_filter, frame);
	}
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
