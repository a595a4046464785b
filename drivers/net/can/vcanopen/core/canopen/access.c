// SPDX-License-Identifier: GPL-2.0
/* Reads and writes: from the bus, by SDO or PDO, and from the firmware. */

#include <linux/string.h>

#include "../base/compat.h"
#include "private.h"

u32 vco_access_read(struct vco_entry *entry, u8 *data)
{
	u32 abort = vco_entry_refresh(entry);

	put_unaligned_le64(entry->present.number, data);
	if (entry->hook && entry->hook->uploaded)
		entry->hook->uploaded(entry->owner, entry);
	return abort;
}

u32 vco_access_check_length(const struct vco_entry *entry, u32 length)
{
	if (length > entry->size)
		return VCO_ABORT_TOO_LONG;
	if (length < entry->size && vco_entry_is_number(entry))
		return VCO_ABORT_TOO_SHORT;
	return 0;
}

static const struct vco_hook *access_write_hook(const struct vco_entry *entry)
{
	return entry->flags & VCO_AFTER_RESET ? NULL : entry->hook;
}

/* A node that has yet to get its ID has the widest limits that any ID would give it. */
static s64 access_limit_order(const struct vco_device *dev, const struct vco_entry *entry,
			      bool high)
{
	u64 limit = high ? entry->max : entry->min;
	u8 node_id = vco_node_id(dev);

	if (node_id == VCO_NODE_ID_UNSET)
		node_id = high ? VCO_NODE_ID_MAX : 1;
	if (entry->flags & (high ? VCO_MAX_PLUS_ID : VCO_MIN_PLUS_ID))
		limit = (limit + node_id) & GENMASK_ULL(entry->size * BITS_PER_BYTE - 1, 0);
	return vco_type_order(entry->type, limit);
}

/* Whether a number may have this value in any state of the device. */
static u32 access_check_range(const struct vco_device *dev, const struct vco_entry *entry,
			      u64 value)
{
	s64 order = vco_type_order(entry->type, value);

	if (entry->flags & VCO_LIMITED) {
		if (order > access_limit_order(dev, entry, true))
			return entry->write_abort ?: VCO_ABORT_TOO_HIGH;
		if (order < access_limit_order(dev, entry, false))
			return entry->write_abort ?: VCO_ABORT_TOO_LOW;
	}
	if ((entry->type == VCO_BOOL && value > 1) || (entry->allows && !entry->allows(value)))
		return VCO_ABORT_VALUE;
	return 0;
}

/* Whether it may take this value now. */
u32 vco_access_check(const struct vco_device *dev, const struct vco_entry *entry, u64 value)
{
	const struct vco_hook *hook = access_write_hook(entry);

	return access_check_range(dev, entry, value) ?:
	       hook && hook->check ? hook->check(entry->owner, entry, value) : 0;
}

void vco_access_written(struct vco_device *dev, struct vco_entry *entry, bool changed)
{
	const struct vco_hook *hook = access_write_hook(entry);
	struct vco_added_hook *added;

	if ((entry->flags & VCO_STORED) && !vco_fault_hits(&dev->faults, VCO_FAULT_STORE_FAIL))
		vco_entry_store(entry, vco_node_id(dev));
	if (hook && hook->written)
		hook->written(entry->owner, entry);
	for (added = entry->added_hooks; added; added = added->next)
		if (added->written)
			added->written(added, entry);
	if (changed) {
		vco_verify_note_change(dev, entry);
		vco_tpdo_trigger(dev, entry);
	}
}

bool vco_access_put(struct vco_entry *entry, const u8 *data, u32 length)
{
	entry->flags &= ~VCO_HELD;
	if (vco_entry_is_number(entry))
		return !(entry->flags & VCO_COMMAND) &&
		       vco_entry_set(entry, vco_number_of(data, length));

	vco_entry_unshare(entry, &entry->present)->length = length;
	/* vco_access_put_long() has done the copy. */
	if (data != entry->present.bytes->data)
		memcpy(entry->present.bytes->data, data, length);
	vco_entry_notify(entry);
	return true;
}

/* For more than VCO_COPY_STEP bytes. @done is to call vco_access_put() with the entry's own. */
void vco_access_put_long(struct vco_device *dev, struct vco_entry *entry, const u8 *data,
			 u32 length, void (*done)(struct vco_device *dev, void *context),
			 void *context)
{
	vco_jobs_finish(dev->timer_queue);
	vco_entry_unshare(entry, &entry->present)->length = length;
	vco_device_copy(dev, entry->present.bytes->data, data, length, done, context);
}

u32 vco_access_check_bytes(const struct vco_device *dev, const struct vco_entry *entry,
			   const u8 *data, u32 length)
{
	u32 abort = vco_access_check_length(entry, length);

	if (abort || !vco_entry_is_number(entry))
		return abort;
	return vco_access_check(dev, entry, vco_number_of(data, length));
}

static u32 access_check_write(struct vco_device *dev, struct vco_entry *entry,
			      enum vco_origin origin, const u8 *data, u32 length)
{
	return vco_access_check_bytes(dev, entry, data, length) ?:
	       vco_hooks_veto(entry, origin, data, length);
}

u32 vco_access_write(struct vco_device *dev, struct vco_entry *entry, enum vco_origin origin,
		     const u8 *data, u32 length)
{
	u32 abort = access_check_write(dev, entry, origin, data, length);

	if (!abort)
		vco_access_written(dev, entry, vco_access_put(entry, data, length));
	return abort;
}

static void access_firmware_put(struct vco_device *dev, struct vco_entry *entry, const u8 *data,
				u32 length)
{
	bool changed = vco_access_put(entry, data, length);

	if (!vco_is_connected(dev))
		return;
	if (entry->flags & VCO_WRITABLE)
		vco_access_written(dev, entry, changed);
	else if (changed)
		vco_tpdo_trigger(dev, entry);
}

static void access_firmware_copied(struct vco_device *dev, void *context)
{
	struct vco_entry *entry = context;

	access_firmware_put(dev, entry, entry->present.bytes->data, entry->present.bytes->length);
}

u32 vco_firmware_write(struct vco_device *dev, struct vco_entry *entry, const u8 *data, u32 length)
{
	u32 abort = entry->flags & VCO_WRITABLE ?
		    access_check_write(dev, entry, VCO_BY_FIRMWARE, data, length) :
		    vco_access_check_length(entry, length);

	if (abort)
		return abort;
	if (length > VCO_COPY_STEP)
		vco_access_put_long(dev, entry, data, length, access_firmware_copied, entry);
	else
		access_firmware_put(dev, entry, data, length);
	return 0;
}

bool vco_firmware_can_preset(const struct vco_entry *entry)
{
	return !(entry->flags & VCO_COMMAND) && entry->index != VCO_OBJ_ERROR_HISTORY &&
	       !(entry->hook && entry->hook->read);
}

u32 vco_firmware_check(const struct vco_device *dev, const struct vco_entry *entry, const u8 *data,
		       u32 length)
{
	u32 abort = vco_access_check_length(entry, length);

	if (abort || !vco_entry_is_number(entry) || !(entry->flags & VCO_WRITABLE))
		return abort;
	return access_check_range(dev, entry, vco_number_of(data, length));
}

u32 vco_firmware_preset(struct vco_device *dev, struct vco_entry *entry, bool stored,
			const u8 *data, u32 length)
{
	union vco_value *value = stored ? &entry->stored : &entry->power_on;
	u32 abort = vco_firmware_check(dev, entry, data, length);

	if (abort)
		return abort;

	if (length > VCO_COPY_STEP) {
		vco_entry_preset(entry, stored, data, 0);
		value->bytes->length = length;
		vco_device_copy(dev, value->bytes->data, data, length, NULL, NULL);
	} else {
		vco_entry_preset(entry, stored, data, length);
	}
	return 0;
}

void vco_firmware_show(struct vco_device *dev, struct vco_entry *entry, u64 value)
{
	if (vco_entry_set(entry, value))
		vco_tpdo_trigger(dev, entry);
}
