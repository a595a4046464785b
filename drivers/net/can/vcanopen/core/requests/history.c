// SPDX-License-Identifier: GPL-2.0
/* The history that a client keeps of an item. These need nodes_lock. */

#include <linux/slab.h>

#include "../scenario/history.h"
#include "request.h"

/* Needs signals_lock. */
static struct vco_history *history_request_find(struct vco_call *call, struct vco_network *network,
						struct vco_node *node)
{
	struct vco_history *history = vco_history_find(node, call->client);
	struct vco_history_item item = {
		.name = call->request->item, .stored = call->request->argument == VCANOPEN_STORED,
		.for_owner = vco_caller_may_change(network),
	};

	if (history)
		return history;
	/* Or else a node that has been replaced would seem to have held still. */
	if (call->client->bus_id)
		return ERR_PTR(vco_errtext_set(&call->errtext, -ESTALE, "the node %s has gone",
					       node->name));
	if (!*item.name) {
		item.entry = vco_call_find_entry(call, node);
		if (!item.entry)
			return ERR_PTR(-ENOENT);
	}
	call->client->bus_id = network->id;
	return vco_history_start(network, node, &item, call->client, &call->errtext);
}

int vco_call_get_history(struct vco_call *call, struct vco_network *network, struct vco_node *node)
{
	struct vco_history *history;

	/* What is taken out must not be lost for want of room. */
	if (call->request->data_size < VCANOPEN_HISTORY_SIZE || !vco_network_is_live(network))
		return vco_errtext_set(&call->errtext, -EINVAL,
				       "a history needs a bus, and all its room");
	call->data = kvmalloc(VCANOPEN_HISTORY_SIZE, GFP_KERNEL_ACCOUNT);
	if (!call->data)
		return -ENOMEM;

	mutex_lock(&node->signals_lock);
	history = history_request_find(call, network, node);
	if (!IS_ERR(history)) {
		vco_network_lock(network);
		call->size = vco_history_take(history, call->data);
		vco_network_unlock(network);
	}
	mutex_unlock(&node->signals_lock);
	return PTR_ERR_OR_ZERO(history);
}

void vco_end_histories_of(struct vco_network *network, const struct vco_client *client)
{
	struct vco_history *history;
	struct vco_node *node;

	list_for_each_entry(node, &network->nodes, in_network) {
		mutex_lock(&node->signals_lock);
		history = vco_history_find(node, client);
		if (history)
			vco_history_end(network, history);
		mutex_unlock(&node->signals_lock);
	}
}
