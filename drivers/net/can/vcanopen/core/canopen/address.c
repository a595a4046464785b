// SPDX-License-Identifier: GPL-2.0
/*
 * A device's node ID and bit rate.
 *
 * LSS and a vendor's own objects both change the pending address. LSS keeps
 * its stored copy here, out of the reach of 1011h. A vendor's object is stored
 * like any other parameter, and while it has a stored value, that one wins.
 */

#include "private.h"

const struct vco_bitrate_code vco_standard_bitrates[] = {
	{ 0, 1000000 }, { 1, 800000 }, { 2, 500000 }, { 3, 250000 }, { 4, 125000 },
	{ 6, 50000 }, { 7, 20000 }, { 8, 10000 }, {}
};

/* Returns 0 for a code that is not listed. */
u32 vco_bitrate_of_code(const struct vco_bitrate_code *list, u8 code)
{
	while (list->bitrate && list->code != code)
		list++;
	return list->bitrate;
}

const struct vco_bitrate_code *vco_bitrate_find(const struct vco_bitrate_code *list, u32 bitrate)
{
	for (; list->bitrate; list++)
		if (list->bitrate == bitrate)
			return list;
	return NULL;
}

static void address_id_written(void *owner, struct vco_entry *entry)
{
	struct vco_device *dev = owner;

	dev->address.pending.node_id = entry->present.number;
	dev->address.id_object.in_force = true;
}

static u32 address_id_read(void *owner, struct vco_entry *entry)
{
	struct vco_device *dev = owner;

	vco_entry_set(entry, dev->address.pending.node_id);
	return 0;
}

static u32 address_bitrate_check(void *owner, const struct vco_entry *entry, u64 value)
{
	struct vco_device *dev = owner;

	return vco_bitrate_of_code(dev->address.bitrates, value) ? 0 : VCO_ABORT_VALUE;
}

static void address_bitrate_written(void *owner, struct vco_entry *entry)
{
	struct vco_addressing *address = &((struct vco_device *)owner)->address;

	address->pending.bitrate = vco_bitrate_of_code(address->bitrates, entry->present.number);
	address->bitrate_object.in_force = true;
}

static u32 address_bitrate_read(void *owner, struct vco_entry *entry)
{
	struct vco_device *dev = owner;
	u32 bitrate = dev->address.pending.bitrate ?: dev->ops->bus_bitrate(dev);
	const struct vco_bitrate_code *found = vco_bitrate_find(dev->address.bitrates, bitrate);

	vco_entry_set(entry, found ? found->code : entry->power_on.number);
	return 0;
}

/* Its value is up to date only once it is read or written, so 1010h must leave it out. */
static struct vco_entry *address_bind(struct vco_device *dev, u16 index, u8 sub,
				      const struct vco_hook *hook)
{
	struct vco_entry *entry = vco_od_number(&dev->od, index, sub);

	entry->flags |= VCO_VOLATILE;
	vco_entry_hook(entry, hook, dev);
	return entry;
}

void vco_address_bind_id(struct vco_device *dev, u16 index, u8 sub)
{
	static const struct vco_hook hook = {
		.written = address_id_written, .read = address_id_read, .identifies = true,
	};

	dev->address.id_object.entry = address_bind(dev, index, sub, &hook);
}

void vco_address_bind_bitrate(struct vco_device *dev, u16 index, u8 sub)
{
	static const struct vco_hook hook = {
		.check = address_bitrate_check,
		.written = address_bitrate_written,
		.read = address_bitrate_read,
		.identifies = true,
	};

	dev->address.bitrate_object.entry = address_bind(dev, index, sub, &hook);
}

void vco_address_create(struct vco_device *dev, struct vco_address address)
{
	dev->address.created = address;
	dev->address.stored = address;
	dev->address.pending = address;
	dev->address.active = address;
}

static bool address_has_stored(const struct vco_address_object *object)
{
	return object->entry && (object->entry->flags & VCO_HAS_STORED);
}

static void address_apply_stored(struct vco_device *dev, struct vco_address_object *object)
{
	object->in_force = false;
	if (address_has_stored(object)) {
		vco_entry_set(object->entry, object->entry->stored.number);
		object->entry->hook->written(dev, object->entry);
	}
}

void vco_address_power_on(struct vco_device *dev)
{
	struct vco_addressing *address = &dev->address;

	address->pending = address->stored;
	address_apply_stored(dev, &address->id_object);
	address_apply_stored(dev, &address->bitrate_object);
	address->active = address->pending;
}

/* Undoes what a vendor's object had set, if 1011h has dropped its value since. */
void vco_address_reset_node(struct vco_device *dev)
{
	struct vco_addressing *address = &dev->address;

	if (address->id_object.in_force && !address_has_stored(&address->id_object))
		address->pending.node_id = address->stored.node_id;
	if (address->bitrate_object.in_force && !address_has_stored(&address->bitrate_object))
		address->pending.bitrate = address->stored.bitrate;
}

/* A rate from LSS waits for its activation; one from an object applies here. */
void vco_address_reset_communication(struct vco_device *dev)
{
	struct vco_addressing *address = &dev->address;

	address->active.node_id = address->pending.node_id;
	if (address->bitrate_object.in_force)
		address->active.bitrate = address->pending.bitrate;
}

static void address_forget(struct vco_address_object *object)
{
	if (object->entry)
		object->entry->flags &= ~VCO_HAS_STORED;
}

/* LSS "store configuration". */
void vco_address_store(struct vco_device *dev)
{
	dev->address.stored = dev->address.pending;
	address_forget(&dev->address.id_object);
	address_forget(&dev->address.bitrate_object);
}
