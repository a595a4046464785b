// SPDX-License-Identifier: GPL-2.0
/* Finds the receivers of a frame by its identifier. */

#include <linux/hash.h>

#include "device.h"

static struct list_head *bucket(struct vco_router *router, canid_t can_id)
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
	struct vco_inbox *inbox;
	LIST_HEAD(delivery);

	/* A receiver may open and close inboxes: a reset does so with all of its own. */
	list_for_each_entry(inbox, bucket(router, frame->can_id), in_bucket)
		if (inbox->can_id == frame->can_id)
			list_add_tail(&inbox->in_delivery, &delivery);

	while (!list_empty(&delivery)) {
		inbox = list_first_entry(&delivery, struct vco_inbox, in_delivery);
		list_del_init(&inbox->in_delivery);
		if (inbox->dev->ops->hears(inbox->dev))
			inbox->receive(inbox, frame);
	}
}

void vco_inbox_init(struct vco_device *dev, struct vco_inbox *inbox, vco_receive_fn *receive)
{
	inbox->dev = dev;
	inbox->receive = receive;
	INIT_LIST_HEAD(&inbox->in_bucket);
	INIT_LIST_HEAD(&inbox->in_delivery);
	list_add_tail(&inbox->in_device, &dev->inboxes);
}

void vco_inbox_open(struct vco_inbox *inbox, canid_t can_id)
{
	vco_inbox_close(inbox);
	inbox->can_id = can_id;
	list_add_tail(&inbox->in_bucket, bucket(inbox->dev->router, can_id));
}

void vco_inbox_close(struct vco_inbox *inbox)
{
	list_del_init(&inbox->in_bucket);
	list_del_init(&inbox->in_delivery);
}
