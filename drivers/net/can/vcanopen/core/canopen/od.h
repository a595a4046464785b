/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The object dictionary: entries sorted by index and sub-index, each with a
 * present, a stored and a power-on value.
 */
#ifndef VCO_CANOPEN_OD_H
#define VCO_CANOPEN_OD_H

#include <linux/bits.h>
#include <linux/types.h>
#include <uapi/linux/vcanopen_image.h>

#include "cia301.h"

/* An entry's flags, beyond those that an image can give it. */
#define VCO_STORED		BIT(9)	/* stored as soon as it is written */
#define VCO_VOLATILE		BIT(10)	/* process data, which 1010h does not store */
#define VCO_COMMAND		BIT(11)	/* a write acts, and leaves the value alone */
#define VCO_AFTER_RESET		BIT(12)	/* its hook sees no write; it is read at reset */
/* And its state. */
#define VCO_SCANNED		BIT(13)	/* in the scanner list of multiplexed PDOs */
#define VCO_HELD		BIT(14)	/* a signal has set it; see vco_entry_set() */
#define VCO_MPDO_WAITING	BIT(15)
#define VCO_HAS_STORED		BIT(16)
#define VCO_STORED_PLUS_ID	BIT(17)
#define VCO_RESTORED		BIT(18)	/* the next load passes the stored value over */

/*
 * A string or domain has three of these. Its present, stored and power-on value each point to
 * one, and equal values share it, so that a reset or a store copies nothing.
 */
struct vco_bytes {
	struct vco_bytes *next;		/* the third leads to the first */
	u32 length;
	u8 data[];
};

/* A number holds the bits that go on the wire, not sign-extended. */
union vco_value {
	u64 number;
	struct vco_bytes *bytes;
};

struct vco_added_hook;
struct vco_entry;

/*
 * The behaviour that a service, profile or model gives a number: the entry's own hook. check()
 * and read() return 0 or an abort code. hook.h has the hooks that can stand beside it.
 */
struct vco_hook {
	u32 (*check)(void *owner, const struct vco_entry *entry, u64 value);
	void (*written)(void *owner, struct vco_entry *entry);
	u32 (*read)(void *owner, struct vco_entry *entry);
	void (*uploaded)(void *owner, struct vco_entry *entry);		/* by SDO */
	void (*transmitted)(void *owner, struct vco_entry *entry);	/* in a TPDO */
	void (*stored)(void *owner, struct vco_entry *entry);
	/* Whether entering operational is no reason to send it. */
	bool (*is_quiet)(void *owner);
	/* Its owner copes with what check() would refuse, so a user's signal may write it. */
	bool takes_any;
	/* read() gives the node's address or identity, and so the power-on value too. */
	bool identifies;
};

/* Told of each change of a number, and each write of a string, whoever made it. */
struct vco_observer {
	struct vco_observer *next;
	void (*changed)(struct vco_observer *observer);
	bool temporary;		/* it is no signal, and does not count as one */
};

struct vco_entry {
	u16 index;
	u8 sub;
	u8 type;
	u32 flags;
	u32 size;			/* in bytes; for a string, the most it holds */
	u8 object_code;			/* 0 if not known */
	const char *name, *object_name;
	union vco_value present, stored, power_on;
	u64 min, max;
	bool (*allows)(u64 value);	/* a manual's own list of values */
	const struct vco_hook *hook;
	void *owner;
	struct vco_added_hook *added_hooks;
	struct vco_observer *observers;
	struct hlist_head tpdo_fields;	/* the places where TPDOs hold it */
	u64 triggered_in;		/* see vco_tpdo_trigger() */
};

struct vco_od {
	struct vco_entry *entries;
	unsigned int count, room;
};

unsigned int vco_type_size(u8 type);
bool vco_type_exists(u8 type);
bool vco_type_is_signed(u8 type);
u64 vco_number_of(const u8 *data, u32 length);
s64 vco_type_order(u8 type, u64 value);
s64 vco_type_highest(u8 type);
s64 vco_type_lowest(u8 type);
s64 vco_type_to_fixed(u8 type, u64 value);
u64 vco_type_from_whole(u8 type, s64 whole);
u64 vco_type_from_fixed(u8 type, s64 value);

static inline bool vco_type_is_real(u8 type)
{
	return type == VCO_REAL32 || type == VCO_REAL64;
}

static inline bool vco_entry_is_number(const struct vco_entry *entry)
{
	return !(BIT(entry->type) &
		 (BIT(VCO_STRING) | BIT(VCO_OCTETS) | BIT(VCO_UNICODE) | BIT(VCO_DOMAIN)));
}

/* Whether 1010h stores it. */
static inline bool vco_entry_is_parameter(const struct vco_entry *entry)
{
	return (entry->flags & (VCO_RW | VCO_VOLATILE | VCO_COMMAND)) == VCO_RW;
}

/* Building. Entries move until the dictionary is sealed. */
int vco_od_add(struct vco_od *od, const struct vco_entry *entry, const void *data, u32 length);
int vco_od_seal(struct vco_od *od);
void vco_od_free(struct vco_od *od);

struct vco_entry *vco_od_seek(const struct vco_od *od, u32 index, u8 sub);
struct vco_entry *vco_od_find(const struct vco_od *od, u16 index, u8 sub);
struct vco_entry *vco_od_number(const struct vco_od *od, u16 index, u8 sub);
u32 vco_od_lookup(const struct vco_od *od, u16 index, u8 sub, struct vco_entry **entry);
unsigned int vco_od_array(const struct vco_od *od, u16 index, struct vco_entry **first);

struct vco_span {
	struct vco_entry *next, *end;
};

static inline struct vco_span vco_od_span(const struct vco_od *od, u32 from, u32 to)
{
	return (struct vco_span){ vco_od_seek(od, from, 0), vco_od_seek(od, to, 0) };
}

static inline struct vco_entry *vco_span_next(struct vco_span *span)
{
	return span->next < span->end ? span->next++ : NULL;
}

/* The entries with @from <= index < @to. */
#define vco_od_for_each(entry, od, from, to) \
	for (struct vco_span span = vco_od_span(od, from, to); ((entry) = vco_span_next(&span));)

/* An optional entry: these take NULL. */
static inline u64 vco_entry_get(const struct vco_entry *entry, u64 otherwise)
{
	return entry ? entry->present.number : otherwise;
}

static inline s64 vco_entry_get_fixed(const struct vco_entry *entry, s64 otherwise)
{
	return entry ? vco_type_to_fixed(entry->type, entry->present.number) : otherwise;
}

s64 vco_entry_get_whole(const struct vco_entry *entry, s64 otherwise);
bool vco_entry_set_fixed(struct vco_entry *entry, s64 value);
bool vco_entry_set(struct vco_entry *entry, u64 value);
bool vco_entry_overwrite(struct vco_entry *entry, u64 value);
void vco_entry_observe(struct vco_entry *entry, struct vco_observer *observer);
void vco_entry_unobserve(struct vco_entry *entry, struct vco_observer *observer);
void vco_entry_notify(struct vco_entry *entry);
void vco_entry_hook(struct vco_entry *entry, const struct vco_hook *hook, void *owner);
void vco_entry_replace_hook(struct vco_entry *entry, const struct vco_hook *hook, void *owner);
void vco_od_hook(struct vco_od *od, u32 from, u32 to, const struct vco_hook *hook, void *owner);

/* Some entries are worked out only when they are read. Returns 0 or an abort code. */
static inline u32 vco_entry_refresh(struct vco_entry *entry)
{
	return entry->hook && entry->hook->read ? entry->hook->read(entry->owner, entry) : 0;
}

void vco_entry_repeat(struct vco_entry *entry, struct vco_entry *identity);

static inline u64 vco_od_get(const struct vco_od *od, u16 index, u8 sub, u64 otherwise)
{
	return vco_entry_get(vco_od_number(od, index, sub), otherwise);
}

struct vco_bytes *vco_entry_unshare(struct vco_entry *entry, union vco_value *value);
void vco_entry_preset(struct vco_entry *entry, bool stored, const u8 *data, u32 length);
union vco_value vco_entry_stored_value(const struct vco_entry *entry, u8 node_id);
void vco_entry_store(struct vco_entry *entry, u8 node_id);
void vco_od_forget(struct vco_od *od, u32 from, u32 to);

#endif
