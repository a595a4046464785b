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

/* Calls the member @op of each part's operations. */
#define vco_notify(dev, op)	vco_call_parts(dev, offsetof(struct vco_part_ops, op))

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

/* access.c. u32 is 0 or an abort code. */
u32 vco_access_check_length(const struct vco_entry *entry, u32 length);
u32 vco_access_check(const struct vco_device *dev, const struct vco_entry *entry, u64 value);
u32 vco_access_check_bytes(const struct vco_device *dev, const struct vco_entry *entry,
			   const u8 *data, u32 length);
void vco_access_put_long(struct vco_device *dev, struct vco_entry *entry, const u8 *data,
			 u32 length, void (*done)(struct vco_device *dev, void *context),
			 void *context);

/* device.c */
void vco_device_quiesce(struct vco_device *dev);
void vco_call_parts(struct vco_device *dev, size_t op_offset);
bool vco_visit_entries(struct vco_device *dev, struct vco_span *span, u64 limit,
		       void (*visit)(struct vco_device *dev, struct vco_entry *entry));

/* od.c */
void vco_entry_notify(struct vco_entry *entry);
void vco_entry_load(struct vco_entry *entry, u8 node_id);

/* store.c */
void vco_store_forget(struct vco_device *dev, struct vco_entry *entry);

/* Each adds its service if the device has it. */
int vco_consumer_add(struct vco_device *dev);
int vco_emcy_add(struct vco_device *dev);
int vco_guard_add(struct vco_device *dev);
int vco_heartbeat_add(struct vco_device *dev);
int vco_lss_add(struct vco_device *dev);
int vco_nmt_add(struct vco_device *dev);
int vco_partners_add(struct vco_device *dev);
int vco_rpdo_add(struct vco_device *dev);
int vco_scanner_add(struct vco_device *dev);
int vco_sdo_add(struct vco_device *dev);
int vco_store_add(struct vco_device *dev);
int vco_sync_add(struct vco_device *dev);
int vco_time_add(struct vco_device *dev);
int vco_tpdo_add(struct vco_device *dev);

/* address.c */
u32 vco_bitrate_of_code(const struct vco_bitrate_code *list, u8 code);
void vco_address_power_on(struct vco_device *dev);
void vco_address_reset_node(struct vco_device *dev);
void vco_address_reset_communication(struct vco_device *dev);
void vco_address_store(struct vco_device *dev);

/* cob_id.c */
canid_t vco_cob_can_id(u32 cob_id);
bool vco_cob_is_restricted(u32 cob_id);
u32 vco_cob_check(const struct vco_device *dev, u32 old, bool was_active, u32 new, bool active);
u32 vco_cob_check_valid(const struct vco_device *dev, const struct vco_entry *entry, u32 new);

/* delay.c */
void vco_delay_quiesce(struct vco_device *dev);
void vco_delay_drop(struct vco_device *dev, enum vco_fault_id fault);
void vco_delay_post(struct vco_device *dev, const struct vco_rule *rule, canid_t can_id,
		    const u8 *data, u8 length);
void vco_rx_filter_receive_late(struct vco_rx_filter *rx_filter, const struct vco_rule *rule,
				const struct can_frame *frame, vco_receive_fn *receive);

/* emcy.c */
void vco_emcy_flush(struct vco_device *dev);

/* nmt.c */
void vco_set_master_lost(struct vco_device *dev, struct vco_error *error, bool lost);

/* verify.c */
void vco_verify_note_change(struct vco_device *dev, const struct vco_entry *entry);

/* Posts the frame after the time of @rule, or at once if that is NULL. */
static inline void vco_tx_slot_post_late(struct vco_tx_slot *tx_slot, const struct vco_rule *rule,
					 canid_t can_id, const u8 *data, u8 length)
{
	if (rule)
		vco_delay_post(tx_slot->dev, rule, can_id, data, length);
	else
		vco_tx_slot_post(tx_slot, can_id, data, length);
}

/* hook.c. u32 is 0 or an abort code. */
u32 vco_hooks_ask(struct vco_added_hook **hook, struct vco_access *access, bool is_write);
u32 vco_hooks_check_write(struct vco_entry *entry, enum vco_origin origin, const u8 *data,
			  u32 length);

static inline u32 vco_hooks_veto(struct vco_entry *entry, enum vco_origin origin, const u8 *data,
				 u32 length)
{
	return entry->added_hooks ? vco_hooks_check_write(entry, origin, data, length) : 0;
}

#endif
