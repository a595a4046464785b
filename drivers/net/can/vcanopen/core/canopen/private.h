/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of this folder offer only each other. */
#ifndef VCO_CANOPEN_PRIVATE_H
#define VCO_CANOPEN_PRIVATE_H

#include "services.h"

#define VCO_PART_EFFORT		4

typedef void vco_part_fn(struct vco_part *part);

static inline vco_part_fn *vco_part_op(const struct vco_part_ops *ops, size_t offset)
{
	return *(vco_part_fn *const *)((const void *)ops + offset);
}

static inline u32 vco_part_op_bit(size_t offset)
{
	return BIT(offset / sizeof(vco_part_fn *));
}

/*
 * As vco_notify(), until the step is over. Returns whether all parts have been called.
 * *@last is NULL before the first step and after the last.
 */
#define vco_notify_in_steps(dev, op, last, limit) \
	vco_call_parts_in_steps(dev, offsetof(struct vco_part_ops, op), last, limit)

static __always_inline bool vco_call_parts_in_steps(struct vco_device *dev, size_t op_offset,
						    struct list_head **last, u64 limit)
{
	struct vco_timer_queue *timer_queue = dev->timer_queue;
	struct list_head *link = *last ?: &dev->parts;

	if (!(dev->part_ops & vco_part_op_bit(op_offset)))
		return true;
	while ((link = link->next) != &dev->parts) {
		struct vco_part *part = list_entry(link, struct vco_part, in_device);

		if (!vco_part_op(part->ops, op_offset))
			continue;
		vco_part_op(part->ops, op_offset)(part);
		if (vco_step_is_over(timer_queue, limit)) {
			*last = link;
			return false;
		}
	}
	vco_spend(timer_queue, dev->part_count * VCO_PART_EFFORT);
	*last = NULL;
	return true;
}

/* access.c */
void vco_access_put_long(struct vco_device *dev, struct vco_entry *entry, const u8 *data,
			 u32 length, void (*done)(struct vco_device *dev, void *context),
			 void *context);

/* device.c */
bool vco_visit_entries(struct vco_device *dev, struct vco_span *span, u64 limit,
		       void (*visit)(struct vco_device *dev, struct vco_entry *entry));

/* od.c */
void vco_entry_load(struct vco_entry *entry, u8 node_id);

/* store.c */
void vco_store_forget(struct vco_device *dev, struct vco_entry *entry);

/* hook.c. u32 is 0 or an abort code. */
u32 vco_hooks_ask(struct vco_added_hook **hook, struct vco_access *access, bool is_write);
u32 vco_hooks_check_write(struct vco_entry *entry, enum vco_origin origin, const u8 *data,
			  u32 length);

static inline u32 vco_hooks_veto(struct vco_entry *entry, enum vco_origin origin, const u8 *data,
				 u32 length)
{
	return unlikely(entry->added_hooks) ? vco_hooks_check_write(entry, origin, data, length) : 0;
}

#endif
