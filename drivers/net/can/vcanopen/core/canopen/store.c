// SPDX-License-Identifier: GPL-2.0
/* Storing parameters (1010h) and restoring their defaults (1011h). */

#include "private.h"

#define SUB_APPLICATION	3

struct group {
	u32 from, to;
};

struct store {
	struct vco_device *dev;
	struct vco_job job;
	struct vco_span entries;
	void (*visit)(struct vco_device *dev, struct vco_entry *entry);
};

static struct group store_group_of(const struct vco_device *dev, u8 sub)
{
	static const struct group standard[] = {
		{ VCO_AREA_COMMUNICATION, VCO_AREA_END },
		{ VCO_AREA_COMMUNICATION, VCO_AREA_MANUFACTURER },
		{ VCO_AREA_PROFILE, VCO_AREA_PROFILE_END },
	};

	if (sub == SUB_APPLICATION && (dev->quirks & VCO_QUIRK_WIDE_APPLICATION))
		return (struct group){ VCO_AREA_MANUFACTURER, VCO_AREA_END };
	if (sub <= ARRAY_SIZE(standard))
		return standard[sub - 1];
	/* The groups from 4 up are the manufacturer's to define. */
	return (struct group){ VCO_AREA_MANUFACTURER, VCO_AREA_PROFILE };
}

static u32 store_signature_check(void *owner, const struct vco_entry *entry, u64 value)
{
	u32 signature = entry->index == VCO_OBJ_STORE ? VCO_SIGNATURE_SAVE : VCO_SIGNATURE_LOAD;
	struct vco_device *dev = ((struct store *)owner)->dev;

	if (value != signature)
		return VCO_ABORT_NOT_STORED;
	if (entry->index == VCO_OBJ_STORE && vco_fault_hits(&dev->faults, VCO_FAULT_STORE_FAIL))
		return VCO_ABORT_HARDWARE;
	return 0;
}

static void store_save(struct vco_device *dev, struct vco_entry *entry)
{
	if (vco_entry_is_parameter(entry))
		vco_entry_store(entry, vco_node_id(dev));
}

static void store_restore_once(struct vco_device *dev, struct vco_entry *entry)
{
	if (vco_entry_is_parameter(entry))
		entry->flags |= VCO_RESTORED;
}

void vco_store_forget(struct vco_device *dev, struct vco_entry *entry)
{
	entry->flags &= ~VCO_HAS_STORED;
}

static bool store_step(struct vco_job *job, u64 limit)
{
	struct store *store = container_of(job, struct store, job);

	return vco_visit_entries(store->dev, &store->entries, limit, store->visit);
}

/* The response cannot reach the wire before the job is done. */
static void store_signature_written(void *owner, struct vco_entry *entry)
{
	struct store *store = owner;
	struct vco_device *dev = store->dev;
	struct group group = store_group_of(dev, entry->sub);

	vco_jobs_finish(dev->timer_queue);
	if (entry->index == VCO_OBJ_STORE)
		store->visit = store_save;
	else if (dev->quirks & VCO_QUIRK_RESTORE_ONCE)
		store->visit = store_restore_once;
	else
		store->visit = vco_store_forget;
	store->entries = vco_od_span(&dev->od, group.from, group.to);
	vco_job_start(dev->timer_queue, &store->job);
}

int vco_store_add(struct vco_device *dev)
{
	static const struct vco_hook hook = {
		.check = store_signature_check, .written = store_signature_written,
	};
	struct store *store = vco_device_zalloc(dev, sizeof(*store));
	struct vco_entry *entry;

	if (!store)
		return -ENOMEM;
	store->dev = dev;
	store->job.step = store_step;
	vco_od_for_each(entry, &dev->od, VCO_OBJ_STORE, VCO_OBJ_RESTORE + 1) {
		if (entry->sub && vco_entry_is_number(entry)) {
			entry->flags |= VCO_COMMAND;
			vco_entry_hook(entry, &hook, store);
		}
	}
	return 0;
}

void vco_store_follow_capabilities(struct vco_device *dev)
{
	struct vco_entry *entry, *parameter;

	vco_od_for_each(entry, &dev->od, VCO_OBJ_STORE, VCO_OBJ_RESTORE + 1) {
		if (!(entry->flags & VCO_COMMAND))
			continue;
		if (entry->index == VCO_OBJ_RESTORE ||
		    entry->power_on.number != VCO_STORES_BY_ITSELF) {
			entry->power_on.number = VCO_STORES_ON_COMMAND;
			continue;
		}
		vco_od_for_each(parameter, &dev->od, store_group_of(dev, entry->sub).from,
				store_group_of(dev, entry->sub).to)
			if (vco_entry_is_parameter(parameter))
				parameter->flags |= VCO_STORED;
	}
}
