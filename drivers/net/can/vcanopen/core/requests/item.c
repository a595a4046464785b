// SPDX-License-Identifier: GPL-2.0
/* The requests that read and write an attribute or a signal. @node is NULL for the bus's. */

#include <linux/slab.h>

#include "../scenario/attribute.h"
#include "request.h"

static int item_request_find(struct vco_call *call, struct vco_node *node, struct vco_item *item)
{
	*item = (struct vco_item){
		.kind = node ? VCO_ITEM_NODE_ATTRIBUTE : VCO_ITEM_BUS_ATTRIBUTE,
	};
	return vco_item_find(node, call->request->item, item, &call->errtext);
}

int vco_call_get_item(struct vco_call *call, struct vco_network *network, struct vco_node *node)
{
	struct vco_item item;
	int err = item_request_find(call, node, &item);

	if (err)
		return err;
	if (!item.readable)
		return vco_errtext_set(&call->errtext, -EACCES, "%s can only be set", item.name);
	if (item.is_private && !vco_ops->caller_is_root())
		return vco_errtext_set(&call->errtext, -EACCES, "only root may read %s", item.name);

	call->data = kmalloc(VCANOPEN_ITEM_SIZE, GFP_KERNEL_ACCOUNT);
	if (!call->data)
		return -ENOMEM;
	call->size = vco_item_show(network, node, &item, call->data, VCANOPEN_ITEM_SIZE);
	return 0;
}

int vco_call_set_item(struct vco_call *call, struct vco_network *network, struct vco_node *node)
{
	struct vco_item item;
	int err = item_request_find(call, node, &item);

	if (err)
		return err;
	if (!item.writable)
		return vco_errtext_set(&call->errtext, -EACCES, "%s can only be read", item.name);
	return vco_change_item(network, node, &item, call->text, &call->request->when,
			       &call->errtext);
}
