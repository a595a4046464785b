// SPDX-License-Identifier: GPL-2.0
/* Reads and writes that come from the bus, by SDO or PDO. */

#include <linux/string.h>

#include "../compat.h"
#include "services.h"

/* @data has room for the entry's size, and for a u64. */
u32 vco_access_read(struct vco_entry *entry, u8 *data, u32 *length)
{
	u32 abort = 0;

	if (!(entry->flags & VCO_RO))
		return VCO_ABORT_WRITE_ONLY;

	if (!vco_entry_is_number(entry)) {
		*length = entry->present.bytes->length;
		memcpy(data, entry->present.bytes->data, *length);
		return 0;
	}

	if (entry->hook && entry->hook->read)
		abort = entry->hook->read(entry->owner, entry);
	*length = entry->size;
	put_unaligned_le64(entry->present.number, data);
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

static const struct vco_hook *write_hook(const struct vco_entry *entry)
{
	return entry->flags & VCO_AFTER_RESET ? NULL : entry->hook;
}

/* Whether a number may take this value now. */
u32 vco_access_check(const struct vco_entry *entry, u64 value)
{
	const struct vco_hook *hook = write_hook(entry);
	s64 order = vco_type_order(entry->type, value);

	if (entry->flags & VCO_LIMITED) {
		if (order > vco_type_order(entry->type, entry->max))
			return VCO_ABORT_TOO_HIGH;
		if (order < vco_type_order(entry->type, entry->min))
			return VCO_ABORT_TOO_LOW;
	}
	if ((entry->type == VCO_BOOL && value > 1) || (entry->allows && !entry->allows(value)))
		return VCO_ABORT_VALUE;
	return hook && hook->check ? hook->check(entry->owner, entry, value) : 0;
}

/* Lets a new value have its effects. */
void vco_access_written(struct vco_device *dev, struct vco_entry *entry, bool changed)
{
	const struct vco_hook *hook = write_hook(entry);

	if (entry->flags & VCO_STORED)
		vco_entry_store(entry, vco_node_id(dev));
	if (hook && hook->written)
		hook->written(entry->owner, entry);
	if (changed)
		vco_tpdo_trigger(dev, entry);
}

/* The caller has checked that the entry is writable. */
u32 vco_access_write(struct vco_device *dev, struct vco_entry *entry, const u8 *data, u32 length)
{
	u32 abort = vco_access_check_length(entry, length);
	__le64 value = 0;
	bool changed;

	if (abort)
		return abort;

	if (vco_entry_is_number(entry)) {
		memcpy(&value, data, length);
		abort = vco_access_check(entry, le64_to_cpu(value));
		if (abort)
			return abort;
		changed = !(entry->flags & VCO_COMMAND) && vco_entry_set(entry, le64_to_cpu(value));
	} else {
		entry->present.bytes->length = length;
		memcpy(entry->present.bytes->data, data, length);
		changed = true;
	}
	vco_access_written(dev, entry, changed);
	return 0;
}
