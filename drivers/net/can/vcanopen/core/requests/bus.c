// SPDX-License-Identifier: GPL-2.0
/* The requests that concern a bus. */

#include <linux/overflow.h>
#include <linux/slab.h>

#include "../models/image.h"
#include "request.h"

/* Events for one request, which copies them with the network locked. */
#define EVENT_BATCH	512

int vco_call_stage(struct vco_call *call, struct vco_network *network)
{
	struct vco_options options;
	int err;

	err = call->size ? vco_image_check(call->data, call->size, &call->errtext) : 0;
	if (err)
		return err;

	if (call->size && call->request->argument != VCANOPEN_ADD_OBJECTS) {
		vco_options_init(&options, &vco_imported_model);
		options.variant = call->data;
		err = vco_options_parse(&options, call->text, &call->errtext);
	} else {
		err = vco_options_parse_model(&options, call->text, &call->errtext);
		options.more = call->size ? call->data : NULL;
	}
	return err ?: vco_add_node(network, call->request->node, &options, &call->errtext);
}

int vco_call_commit(struct vco_call *call, struct vco_network *network)
{
	struct vco_network *stage = call->client->stage;

	return stage ? vco_move_nodes(network, stage, &call->errtext) : 0;
}

static bool bus_request_caller_makes_buses(void)
{
	return vco_ops->caller_is_root() && vco_ops->caller_is_net_admin();
}

static int bus_request_check_replacement(struct vco_call *call, struct vco_network *network,
					 u32 *owner)
{
	const struct vcanopen_replacement *settings = call->data;

	if (call->size != sizeof(*settings) || (settings->flags & ~VCANOPEN_REPLACE_FLAGS))
		return vco_errtext_set(&call->errtext, -EINVAL, "bad flags");
	if (call->client->bus_id)
		return vco_errtext_set(&call->errtext, -EALREADY,
				       "this file has been used for a bus");
	/* An owner who has stopped half way must not keep root out. */
	if (network->replacement.prepared && !network->replacement.by_root &&
	    vco_ops->caller_is_root())
		vco_replace_cancel(network);
	if (network->replacement.prepared)
		return vco_errtext_set(&call->errtext, -EBUSY,
				       "another \"up\" of this bus is under way");
	if ((settings->flags & VCANOPEN_REPLACE_CLAIM) && !bus_request_caller_makes_buses())
		return vco_errtext_set(&call->errtext, -EPERM, "only root makes buses");

	*owner = network->owner;
	if (settings->flags & VCANOPEN_REPLACE_OWNER)
		*owner = vco_ops->user_from_caller(settings->owner);
	if (*owner == VCO_NO_USER)
		return vco_errtext_set(&call->errtext, -EINVAL, "the owner is not a user");
	if (*owner != network->owner && !vco_ops->caller_is_root())
		return vco_errtext_set(&call->errtext, -EPERM, "only root may give a bus away");
	return 0;
}

int vco_call_prepare(struct vco_call *call, struct vco_network *network)
{
	struct vco_client *client = call->client;
	u32 owner = VCO_NO_USER;
	int err;

	err = bus_request_check_replacement(call, network, &owner);
	if (err)
		return err;
	/* Nothing was staged for a bus that is to be empty. */
	client->stage = client->stage ?: vco_network_alloc();
	if (!client->stage)
		return -ENOMEM;

	client->bus_id = network->id;
	network->replacement.client = client;
	network->replacement.by_root = vco_ops->caller_is_root();
	network->replacement.settings = *(const struct vcanopen_replacement *)call->data;
	return vco_replace_prepare(network, client->stage, owner);
}

static bool bus_request_is_prepared_by(const struct vco_network *network,
				       const struct vco_client *client)
{
	return network->replacement.prepared && network->replacement.client == client;
}

int vco_call_replace(struct vco_call *call, struct vco_network *network)
{
	if (!bus_request_is_prepared_by(network, call->client))
		return vco_errtext_set(&call->errtext, -ESTALE,
				       "this is not the bus that was prepared");
	vco_replace_finish(network, call->client->stage);
	return 0;
}

void vco_cancel_replacement_of(struct vco_network *network, const struct vco_client *client)
{
	if (bus_request_is_prepared_by(network, client))
		vco_replace_cancel(network);
}

/* Needs the network locked. @only is a node's name, or empty for all. */
static void bus_request_describe_boot(struct vco_network *network, const char *only,
				      struct vcanopen_bus *info)
{
	bool hindered = vco_network_hinders_boot(network);
	struct vco_node *node;

	/* There is nothing to wait for until time goes on. */
	if (network->pauses & VCO_PAUSE_USER)
		return;
	list_for_each_entry(node, &network->nodes, in_network) {
		if (*only && strcmp(only, node->name))
			continue;
		info->booting += vco_node_is_booting(node);
		if (!hindered && !info->late[0] && vco_node_owes_boot_up(node))
			strscpy(info->late, node->name, sizeof(info->late));
	}
}

int vco_call_get_bus(struct vco_call *call, struct vco_network *network)
{
	struct vcanopen_bus *info = kzalloc(sizeof(*info), GFP_KERNEL);

	if (!info)
		return -ENOMEM;

	vco_ops->interface->get_link(network->bus.host, &info->link);
	info->owner = vco_ops->user_for_caller(network->owner);
	info->claimed = network->claimed;
	info->unnamed = network->unnamed;
	vco_network_lock(network);
	info->last_event = network->journal.newest;
	info->up_event = network->up_event;
	info->up_time = network->up_time;
	info->time = vco_journal_now(&network->journal);
	info->start_time = network->timeline.start_time;
	info->link.bitrate = network->bus.wire.bitrate;
	info->state = network->bus.interface.controller.state;
	bus_request_describe_boot(network, call->request->node, info);
	vco_network_unlock(network);

	call->data = info;
	call->size = sizeof(*info);
	return 0;
}

int vco_call_set_link(struct vco_call *call, struct vco_network *network)
{
	const struct vcanopen_link *link = call->data;

	if (!vco_ops->interface->set_link)
		return vco_errtext_set(&call->errtext, -EOPNOTSUPP,
				       "this host has netlink for that");
	if (call->size != sizeof(*link))
		return vco_errtext_set(&call->errtext, -EINVAL, "bad settings");
	return vco_ops->interface->set_link(network->bus.host, link);
}

int vco_call_get_nodes(struct vco_call *call, struct vco_network *network)
{
	const size_t room = VCANOPEN_NODES_MAX * (VCANOPEN_NAME_MAX + 1) + 1;
	char *text = kvmalloc(room, GFP_KERNEL_ACCOUNT);
	struct vco_node *node;

	if (!text)
		return -ENOMEM;
	call->data = text;

	mutex_lock(&network->nodes_lock);
	list_for_each_entry(node, &network->nodes, in_network)
		call->size += scnprintf(text + call->size, room - call->size, "%s\n", node->name);
	mutex_unlock(&network->nodes_lock);
	return 0;
}

/* Only says whether it may go. */
int vco_call_del_bus(struct vco_call *call, struct vco_network *network)
{
	if ((network->claimed && vco_ops->caller_user() == network->owner) ||
	    bus_request_caller_makes_buses())
		return 0;
	return vco_errtext_set(&call->errtext, -EPERM,
			       "only root, with CAP_NET_ADMIN, may remove a bus that \"up\" did not make for the caller");
}

int vco_call_del_node(struct vco_call *call, struct vco_network *network)
{
	return vco_remove_node(network, call->request->node, &call->errtext);
}

int vco_call_get_events(struct vco_call *call, struct vco_network *network)
{
	struct vcanopen_events *batch;
	unsigned int count;

	batch = kvmalloc(struct_size(batch, events, EVENT_BATCH), GFP_KERNEL_ACCOUNT);
	if (!batch)
		return -ENOMEM;

	vco_network_lock(network);
	count = vco_journal_read(&network->journal, call->request->since, batch, EVENT_BATCH);
	vco_network_unlock(network);
	call->data = batch;
	call->size = struct_size(batch, events, count);
	return 0;
}
