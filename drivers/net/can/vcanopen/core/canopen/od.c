// SPDX-License-Identifier: GPL-2.0
/* The object dictionary: building, finding, storing and loading entries. */

#include <linux/can.h>
#include <linux/errno.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/overflow.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/sort.h>
#include <linux/string.h>
#include <uapi/linux/vcanopen.h>

#include "../base/fixed.h"
#include "private.h"

/* The allocator rounds up to a power of two, so the room is kept just below one. */
#define FIRST_SIZE	8192
#define FIRST_ROOM	(FIRST_SIZE / sizeof(struct vco_entry))
#define BUFFERS		3

static int od_make_room(struct vco_od *od)
{
	unsigned int room = clamp_t(unsigned int, 2 * od->room, FIRST_ROOM, VCANOPEN_ENTRIES_MAX);
	struct vco_entry *entries;

	if (od->count < od->room)
		return 0;
	if (od->count == VCANOPEN_ENTRIES_MAX)
		return -E2BIG;

	entries = kvmalloc_array(room, sizeof(*entries), GFP_KERNEL_ACCOUNT);
	if (!entries)
		return -ENOMEM;
	if (od->count)
		memcpy(entries, od->entries, od->count * sizeof(*entries));
	kvfree(od->entries);
	od->entries = entries;
	od->room = room;
	return 0;
}

static void od_free_values(struct vco_entry *entry)
{
	struct vco_bytes *bytes = entry->present.bytes, *next;
	unsigned int i;

	for (i = 0; i < BUFFERS && !vco_entry_is_number(entry); i++, bytes = next) {
		next = bytes->next;
		kvfree(bytes);
	}
}

static int od_alloc_values(struct vco_entry *entry, const void *data, u32 length)
{
	struct vco_bytes *buffers[BUFFERS];
	unsigned int i;

	if (length > entry->size)
		return -EINVAL;

	for (i = 0; i < BUFFERS; i++) {
		buffers[i] = kvzalloc(struct_size(buffers[i], data, entry->size),
				      GFP_KERNEL_ACCOUNT);
		if (!buffers[i]) {
			while (i--)
				kvfree(buffers[i]);
			return -ENOMEM;
		}
	}
	for (i = 0; i < BUFFERS; i++)
		buffers[i]->next = buffers[(i + 1) % BUFFERS];

	buffers[0]->length = length;
	memcpy(buffers[0]->data, data, length);
	entry->power_on.bytes = buffers[0];
	entry->stored.bytes = buffers[0];
	return 0;
}

static unsigned int od_count_users(const struct vco_entry *entry, const struct vco_bytes *bytes)
{
	return (entry->present.bytes == bytes) + (entry->stored.bytes == bytes) +
	       (entry->power_on.bytes == bytes);
}

/* If two of the three values share a buffer, another is free. */
struct vco_bytes *vco_entry_unshare(struct vco_entry *entry, union vco_value *value)
{
	while (od_count_users(entry, value->bytes) > 1)
		value->bytes = value->bytes->next;
	return value->bytes;
}

int vco_od_add(struct vco_od *od, const struct vco_entry *entry, const void *data, u32 length)
{
	struct vco_entry *added;
	int err;

	cond_resched();
	err = od_make_room(od);
	if (err)
		return err;

	added = &od->entries[od->count];
	*added = *entry;
	if (vco_entry_is_number(added))
		added->size = vco_type_size(added->type);
	else
		err = od_alloc_values(added, data, length);
	if (err)
		return err;

	added->present = added->power_on;
	od->count++;
	return 0;
}

static int od_key(u32 index, u8 sub)
{
	return index << BITS_PER_BYTE | sub;
}

static int od_compare_entries(const void *left, const void *right)
{
	const struct vco_entry *a = left, *b = right;

	return od_key(a->index, a->sub) - od_key(b->index, b->sub);
}

int vco_od_seal(struct vco_od *od)
{
	unsigned int i;

	sort(od->entries, od->count, sizeof(*od->entries), od_compare_entries, NULL);
	for (i = 1; i < od->count; i++)
		if (!od_compare_entries(&od->entries[i - 1], &od->entries[i]))
			return -EEXIST;
	return 0;
}

void vco_od_free(struct vco_od *od)
{
	while (od->count) {
		od_free_values(&od->entries[--od->count]);
		cond_resched();
	}
	kvfree(od->entries);
	*od = (struct vco_od){};
}

struct vco_entry *vco_od_seek(const struct vco_od *od, u32 index, u8 sub)
{
	unsigned int low = 0, high = od->count;

	while (low < high) {
		unsigned int middle = (low + high) / 2;

		if (od_key(od->entries[middle].index, od->entries[middle].sub) < od_key(index, sub))
			low = middle + 1;
		else
			high = middle;
	}
	return od->entries + low;
}

static bool od_is_in_object(const struct vco_od *od, const struct vco_entry *entry, u16 index)
{
	return entry < od->entries + od->count && entry->index == index;
}

struct vco_entry *vco_od_find(const struct vco_od *od, u16 index, u8 sub)
{
	struct vco_entry *entry = vco_od_seek(od, index, sub);

	return od_is_in_object(od, entry, index) && entry->sub == sub ? entry : NULL;
}

struct vco_entry *vco_od_number(const struct vco_od *od, u16 index, u8 sub)
{
	struct vco_entry *entry = vco_od_find(od, index, sub);

	return entry && vco_entry_is_number(entry) ? entry : NULL;
}

u32 vco_od_lookup(const struct vco_od *od, u16 index, u8 sub, struct vco_entry **entry)
{
	*entry = vco_od_find(od, index, sub);
	if (*entry)
		return 0;
	return od_is_in_object(od, vco_od_seek(od, index, 0), index) ? VCO_ABORT_NO_SUB :
								       VCO_ABORT_NO_OBJECT;
}

unsigned int vco_od_array(const struct vco_od *od, u16 index, struct vco_entry **first)
{
	struct vco_entry *entry = vco_od_seek(od, index, 1);
	unsigned int count = 0;

	*first = entry;
	while (od_is_in_object(od, entry, index) && entry->sub == count + 1 &&
	       vco_entry_is_number(entry)) {
		entry++;
		count++;
	}
	return count;
}

/* Tells the observers of a change. */
void vco_entry_notify(struct vco_entry *entry)
{
	struct vco_observer *observer;

	for (observer = entry->observers; observer; observer = observer->next)
		observer->changed(observer);
}

bool vco_entry_set(struct vco_entry *entry, u64 value)
{
	if (!entry || (entry->flags & VCO_HELD))
		return false;
	value &= GENMASK_ULL(entry->size * BITS_PER_BYTE - 1, 0);
	if (value == entry->present.number)
		return false;
	entry->present.number = value;
	vco_entry_notify(entry);
	return true;
}

bool vco_entry_overwrite(struct vco_entry *entry, u64 value)
{
	u32 held;

	if (!entry)
		return false;
	held = entry->flags & VCO_HELD;
	entry->flags &= ~VCO_HELD;
	if (vco_entry_set(entry, value))
		return true;
	entry->flags |= held;
	return false;
}

s64 vco_entry_get_whole(const struct vco_entry *entry, s64 otherwise)
{
	return entry ? div_s64(vco_entry_get_fixed(entry, 0), VCO_FIXED_ONE) : otherwise;
}

bool vco_entry_set_fixed(struct vco_entry *entry, s64 value)
{
	return entry && vco_entry_set(entry, vco_type_from_fixed(entry->type, value));
}

void vco_entry_observe(struct vco_entry *entry, struct vco_observer *observer)
{
	observer->next = entry->observers;
	entry->observers = observer;
}

void vco_entry_unobserve(struct vco_entry *entry, struct vco_observer *observer)
{
	struct vco_observer **link = &entry->observers;

	while (*link != observer)
		link = &(*link)->next;
	*link = observer->next;
}

/* The power-on value, since the EDS of a node that never had power must have it too. */
static u32 od_identity_read(void *owner, struct vco_entry *entry)
{
	const struct vco_entry *identity = owner;

	vco_entry_set(entry, identity->power_on.number);
	return 0;
}

void vco_entry_repeat(struct vco_entry *entry, struct vco_entry *identity)
{
	static const struct vco_hook hook = { .read = od_identity_read, .identifies = true };

	vco_entry_hook(entry, &hook, identity);
}

void vco_entry_preset(struct vco_entry *entry, bool stored, const u8 *data, u32 length)
{
	union vco_value *value = stored ? &entry->stored : &entry->power_on;

	if (vco_entry_is_number(entry)) {
		value->number = vco_number_of(data, length);
	} else {
		vco_entry_unshare(entry, value)->length = length;
		memcpy(value->bytes->data, data, length);
	}
	entry->flags &= stored ? ~(VCO_STORED_PLUS_ID | VCO_RESTORED) : ~VCO_PLUS_ID;
	entry->flags |= stored ? VCO_HAS_STORED : 0;
}

void vco_entry_store(struct vco_entry *entry, u8 node_id)
{
	entry->stored = entry->present;
	entry->flags = (entry->flags | VCO_HAS_STORED) & ~(VCO_STORED_PLUS_ID | VCO_RESTORED);

	/* A COB-ID that still has its default identifier goes on following the node ID. */
	if ((entry->flags & VCO_PLUS_ID) &&
	    !((entry->present.number ^ (entry->power_on.number + node_id)) & CAN_EFF_MASK)) {
		entry->stored.number -= node_id;
		entry->flags |= VCO_STORED_PLUS_ID;
	}
	if (entry->hook && entry->hook->stored)
		entry->hook->stored(entry->owner, entry);
}

void vco_od_forget(struct vco_od *od, u32 from, u32 to)
{
	struct vco_entry *entry;

	vco_od_for_each(entry, od, from, to)
		entry->flags &= ~VCO_HAS_STORED;
}

union vco_value vco_entry_stored_value(const struct vco_entry *entry, u8 node_id)
{
	bool stored = entry->flags & VCO_HAS_STORED;
	union vco_value value = stored ? entry->stored : entry->power_on;

	if (vco_entry_is_number(entry) &&
	    (entry->flags & (stored ? VCO_STORED_PLUS_ID : VCO_PLUS_ID)))
		value.number = (value.number + node_id) &
			       GENMASK_ULL(entry->size * BITS_PER_BYTE - 1, 0);
	return value;
}

/* Gives it its stored value, or else its power-on value. */
void vco_entry_load(struct vco_entry *entry, u8 node_id)
{
	bool stored = (entry->flags & (VCO_HAS_STORED | VCO_RESTORED)) == VCO_HAS_STORED;
	bool plus_id = entry->flags & (stored ? VCO_STORED_PLUS_ID : VCO_PLUS_ID);
	union vco_value value = stored ? entry->stored : entry->power_on;

	entry->flags &= ~VCO_RESTORED;
	if (vco_entry_is_number(entry))
		vco_entry_set(entry, value.number + (plus_id ? node_id : 0));
	else
		entry->present = value;
}
