// SPDX-License-Identifier: GPL-2.0
/* The requests that concern a bus. */

#include <linux/cred.h>
#include <linux/slab.h>

#include "../registry.h"
#include "../sim/image.h"
#include "../sysfs/sysfs.h"
#include "control.h"

/* Events for one request, which copies them with the bus locked. */
#define EVENT_BATCH	512

int vco_call_stage(struct vco_call *call, struct vco_bench *bench)
{
	struct vco_options options;
	int err;

	if (call->size) {
		vco_options_init(&options, &vco_imported_model);
		options.variant = call->data;
		err = vco_image_check(call->data, call->size, &call->why) ?:
		      vco_options_parse(&options, call->text, &call->why);
	} else {
		err = vco_options_parse_model(&options, call->text, &call->why);
	}
	return err ?: vco_add_node(bench, call->request.node, &options, &call->why);
}

static int change_owner(struct vco_call *call, struct vco_bench *bench)
{
	kuid_t owner = INVALID_UID;

	if (call->size == sizeof(u32))
		owner = make_kuid(current_user_ns(), *(u32 *)call->data);
	if (!uid_valid(owner))
		return vco_refuse(&call->why, -EINVAL, "the owner is not a user");
	if (!uid_eq(owner, bench->owner) && !vco_caller_is_root())
		return vco_refuse(&call->why, -EPERM, "only root may give a bus away");
	return vco_bus_dir_give(bench, owner);
}

int vco_call_commit(struct vco_call *call, struct vco_bench *bench)
{
	bool replace = call->request.argument & VCANOPEN_COMMIT_REPLACE;
	bool claim = call->request.argument & VCANOPEN_COMMIT_CLAIM;
	int err;

	/* Old nodes' files would stay with the old owner. */
	if ((call->request.argument & ~(VCANOPEN_COMMIT_REPLACE | VCANOPEN_COMMIT_CLAIM)) ||
	    (call->size && !replace))
		return vco_refuse(&call->why, -EINVAL, "bad flags");
	if (claim && !vco_caller_is_root())
		return vco_refuse(&call->why, -EPERM, "only root makes buses");

	err = call->size ? change_owner(call, bench) : 0;
	if (err)
		return err;

	bench->claimed |= claim;
	if (replace)
		vco_bench_replace_faults(bench, call->stage);
	if (call->stage)
		return vco_move_nodes(bench, call->stage, replace, &call->why);
	if (replace)
		vco_remove_nodes(bench);
	return 0;
}

int vco_call_get_bus(struct vco_call *call, struct vco_bench *bench)
{
	struct vcanopen_bus *info = kzalloc(sizeof(*info), GFP_KERNEL);
	struct vco_node *node;

	if (!info)
		return -ENOMEM;

	info->restart_ms = READ_ONCE(bench->bus.can.restart_ms);
	info->owner = from_kuid_munged(current_user_ns(), bench->owner);
	info->claimed = bench->claimed;
	vco_bus_lock(&bench->bus);
	info->bitrate = bench->bus.wire.bitrate;
	info->state = bench->bus.can.state;
	list_for_each_entry(node, &bench->nodes, in_bench)
		info->booting += vco_node_is_booting(node);
	vco_bus_unlock(&bench->bus);

	call->data = info;
	call->size = sizeof(*info);
	return 0;
}

/* Only says whether it may go. */
int vco_call_del_bus(struct vco_call *call, struct vco_bench *bench)
{
	if (!bench->claimed && !vco_caller_is_root())
		return vco_refuse(&call->why, -EPERM,
				  "only root may remove a bus that \"up\" did not make");
	return 0;
}

int vco_call_del_node(struct vco_call *call, struct vco_bench *bench)
{
	return vco_remove_node(bench, call->request.node, &call->why);
}

int vco_call_get_events(struct vco_call *call, struct vco_bench *bench)
{
	struct vcanopen_events *batch;
	unsigned int count;

	batch = kvmalloc(struct_size(batch, events, EVENT_BATCH), GFP_KERNEL_ACCOUNT);
	if (!batch)
		return -ENOMEM;

	vco_bus_lock(&bench->bus);
	count = vco_journal_read(&bench->journal, call->request.since, batch, EVENT_BATCH);
	vco_bus_unlock(&bench->bus);
	call->data = batch;
	call->size = struct_size(batch, events, count);
	return 0;
}
