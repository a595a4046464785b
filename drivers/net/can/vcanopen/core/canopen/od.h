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
#define VCO_STORED		BIT(10)	/* stored as soon as it is written */
#define VCO_VOLATILE		BIT(11)	/* process data, which 1010h does not store */
#define VCO_COMMAND		BIT(12)	/* a write acts, and leaves the value alone */
#define VCO_AFTER_RESET		BIT(13)	/* its hook sees no write; it is read at reset */
/* And its state. */
#define VCO_SCANNED		BIT(14)	/* in the scanner list of multiplexed PDOs */
#define VCO_HELD		BIT(15)	/* a signal has set it; see vco_entry_set() */
#define VCO_MPDO_WAITING	BIT(16)
#define VCO_HAS_STORED		BIT(17)
#define VCO_STORED_PLUS_ID	BIT(18)
#define VCO_RESTORED		BIT(19)	/* the next load passes the stored value over */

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
	/* Its owner copes with what check() would reject, so a user's signal may write it. */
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
	u32 read_abort, write_abort;	/* as in struct vcanopen_entry */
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

/**
 * vco_type_size() - give the size of a number
 * @type: The data type.
 *
 * Return: Bytes, or 0 for a type that is no number.
 */
unsigned int vco_type_size(u8 type);

/**
 * vco_type_exists() - tell whether a data type is known
 * @type: The data type.
 *
 * Return: True if so.
 */
bool vco_type_exists(u8 type);

/**
 * vco_type_is_signed() - tell whether a type is a signed integer
 * @type: The data type.
 *
 * Return: True if so.
 */
bool vco_type_is_signed(u8 type);

/**
 * vco_number_of() - turn bytes into a number
 * @data: The bytes, as on the wire.
 * @length: Their number, 8 at most.
 *
 * Return: The bits, not sign-extended.
 */
u64 vco_number_of(const u8 *data, u32 length);

/**
 * vco_type_order() - make numbers of one type comparable
 * @type: The data type.
 * @value: The bits on the wire.
 *
 * Return: A key that orders them as their meaning does.
 */
s64 vco_type_order(u8 type, u64 value);

/**
 * vco_type_highest() - give the upper end of an integer type
 * @type: The data type.
 *
 * Return: The number. That of UNSIGNED64 comes out as -1.
 */
s64 vco_type_highest(u8 type);

/**
 * vco_type_lowest() - give the lower end of an integer type
 * @type: The data type.
 *
 * Return: The number.
 */
s64 vco_type_lowest(u8 type);

/**
 * vco_type_to_fixed() - give what a number means
 * @type: The data type.
 * @value: The bits on the wire.
 *
 * Return: Fixed point, as far as that reaches.
 */
s64 vco_type_to_fixed(u8 type, u64 value);

/**
 * vco_type_from_whole() - fit a whole number to an integer type
 * @type: The data type.
 * @whole: The number.
 *
 * Return: The nearest that the type has.
 */
u64 vco_type_from_whole(u8 type, s64 whole);

/**
 * vco_type_from_fixed() - fit a fixed-point value to a type
 * @type: The data type.
 * @value: In fixed point.
 *
 * Return: The nearest number that the type has.
 */
u64 vco_type_from_fixed(u8 type, s64 value);

/**
 * vco_type_is_real() - tell whether a type is REAL32 or REAL64
 * @type: The data type.
 *
 * Return: True if so.
 */
static inline bool vco_type_is_real(u8 type)
{
	return type == VCO_REAL32 || type == VCO_REAL64;
}

/**
 * vco_entry_is_number() - tell a number from a string or domain
 * @entry: The entry.
 *
 * Return: True for a number.
 */
static inline bool vco_entry_is_number(const struct vco_entry *entry)
{
	return !(BIT(entry->type) &
		 (BIT(VCO_STRING) | BIT(VCO_OCTETS) | BIT(VCO_UNICODE) | BIT(VCO_DOMAIN)));
}

/**
 * vco_entry_is_parameter() - tell whether 1010h stores an entry
 * @entry: The entry.
 *
 * Return: True if so.
 */
static inline bool vco_entry_is_parameter(const struct vco_entry *entry)
{
	return (entry->flags & (VCO_RW | VCO_VOLATILE | VCO_COMMAND)) == VCO_RW;
}

/**
 * vco_od_add() - add a copy of an entry
 * @od: The dictionary.
 * @entry: The entry.
 * @data: The power-on value of a string or domain.
 * @length: Their number.
 *
 * Entries move until the dictionary is sealed.
 *
 * Return: 0 or a negative errno.
 */
int vco_od_add(struct vco_od *od, const struct vco_entry *entry, const void *data, u32 length);

/**
 * vco_od_seal() - end the building of a dictionary
 * @od: The dictionary.
 *
 * Return: 0, or -EEXIST if an entry is there twice.
 */
int vco_od_seal(struct vco_od *od);

/**
 * vco_od_free() - free a dictionary's entries
 * @od: The dictionary.
 */
void vco_od_free(struct vco_od *od);

/**
 * vco_od_seek() - find the first entry at or after an address
 * @od: The dictionary.
 * @index: The index.
 * @sub: The sub-index.
 *
 * Return: The entry, or the end of the array.
 */
struct vco_entry *vco_od_seek(const struct vco_od *od, u32 index, u8 sub);

/**
 * vco_od_find() - find an entry
 * @od: The dictionary.
 * @index: The index.
 * @sub: The sub-index.
 *
 * Return: The entry, or NULL.
 */
struct vco_entry *vco_od_find(const struct vco_od *od, u16 index, u8 sub);

/**
 * vco_od_number() - find an entry that is a number
 * @od: The dictionary.
 * @index: The index.
 * @sub: The sub-index.
 *
 * Return: The entry, or NULL if it is missing or no number.
 */
struct vco_entry *vco_od_number(const struct vco_od *od, u16 index, u8 sub);

/**
 * vco_od_lookup() - find an entry for a master
 * @od: The dictionary.
 * @index: The index.
 * @sub: The sub-index.
 * @entry: Gets the entry, or NULL.
 *
 * Return: 0, or the abort code that says what is missing.
 */
u32 vco_od_lookup(const struct vco_od *od, u16 index, u8 sub, struct vco_entry **entry);

/**
 * vco_od_array() - find the numbers that follow each other from sub-index 1
 * @od: The dictionary.
 * @index: The index.
 * @first: Gets the first.
 *
 * Return: How many there are.
 */
unsigned int vco_od_array(const struct vco_od *od, u16 index, struct vco_entry **first);

struct vco_span {
	struct vco_entry *next, *end;
};

/**
 * vco_od_span() - find the entries in a range of indices
 * @od: The dictionary.
 * @from: The first index.
 * @to: The index after the last.
 *
 * Return: Their span.
 */
static inline struct vco_span vco_od_span(const struct vco_od *od, u32 from, u32 to)
{
	return (struct vco_span){ vco_od_seek(od, from, 0), vco_od_seek(od, to, 0) };
}

/**
 * vco_span_next() - take the first entry off a span
 * @span: The span.
 *
 * Return: The entry, or NULL past the last.
 */
static inline struct vco_entry *vco_span_next(struct vco_span *span)
{
	return span->next < span->end ? span->next++ : NULL;
}

/* The entries with @from <= index < @to. */
#define vco_od_for_each(entry, od, from, to) \
	for (struct vco_span span = vco_od_span(od, from, to); ((entry) = vco_span_next(&span));)

/**
 * vco_entry_get() - read an optional number
 * @entry: The entry, or NULL.
 * @otherwise: The result if there is no such entry.
 *
 * Return: Its bits.
 */
static inline u64 vco_entry_get(const struct vco_entry *entry, u64 otherwise)
{
	return entry ? entry->present.number : otherwise;
}

/**
 * vco_entry_get_fixed() - read an optional number as fixed point
 * @entry: The entry, or NULL.
 * @otherwise: The result if there is no such entry.
 *
 * Return: Its value.
 */
static inline s64 vco_entry_get_fixed(const struct vco_entry *entry, s64 otherwise)
{
	return entry ? vco_type_to_fixed(entry->type, entry->present.number) : otherwise;
}

/**
 * vco_entry_get_whole() - read an optional number with its sign
 * @entry: The entry, or NULL.
 * @otherwise: The result if there is no such entry.
 *
 * Return: Its value as far as fixed point reaches, so that sums of these cannot overflow.
 */
s64 vco_entry_get_whole(const struct vco_entry *entry, s64 otherwise);

/**
 * vco_entry_set_fixed() - set a number from fixed point, as vco_entry_set() does
 * @entry: The entry, or NULL.
 * @value: In fixed point.
 *
 * Return: Whether it changed.
 */
bool vco_entry_set_fixed(struct vco_entry *entry, s64 value);

/**
 * vco_entry_set() - set a number as firmware does, with no checks
 * @entry: The entry, or NULL.
 * @value: The bits on the wire.
 *
 * What a signal holds stays, so that no model can undo a user's write by mistake.
 *
 * Return: Whether it changed.
 */
bool vco_entry_set(struct vco_entry *entry, u64 value);

/**
 * vco_entry_overwrite() - set a number for a write from outside
 * @entry: The entry, or NULL.
 * @value: The bits on the wire.
 *
 * The write may have come by way of another entry. A new value ends a signal's hold.
 *
 * Return: Whether it changed.
 */
bool vco_entry_overwrite(struct vco_entry *entry, u64 value);

/**
 * vco_entry_observe() - be told of an entry's changes
 * @entry: The entry.
 * @observer: The observer.
 */
void vco_entry_observe(struct vco_entry *entry, struct vco_observer *observer);

/**
 * vco_entry_unobserve() - undo vco_entry_observe()
 * @entry: The entry.
 * @observer: The observer.
 */
void vco_entry_unobserve(struct vco_entry *entry, struct vco_observer *observer);

/**
 * vco_entry_hook() - give a number its own hook
 * @entry: The entry, which has no other hook of its own yet, or NULL.
 * @hook: The hook.
 * @owner: What the hook is called with.
 */
void vco_entry_hook(struct vco_entry *entry, const struct vco_hook *hook, void *owner);

/**
 * vco_entry_replace_hook() - put a hook in the place of an entry's own
 * @entry: The entry, or NULL.
 * @hook: The hook.
 * @owner: What the hook is called with.
 *
 * Added hooks stay.
 */
void vco_entry_replace_hook(struct vco_entry *entry, const struct vco_hook *hook, void *owner);

/**
 * vco_od_hook() - call vco_entry_hook() for each number in a range of indices
 * @od: The dictionary.
 * @from: The first index.
 * @to: The index after the last.
 * @hook: The hook.
 * @owner: What the hook is called with.
 */
void vco_od_hook(struct vco_od *od, u32 from, u32 to, const struct vco_hook *hook, void *owner);

/**
 * vco_entry_refresh() - update an entry that is worked out only when it is read
 * @entry: The entry.
 *
 * Return: 0 or an abort code.
 */
static inline u32 vco_entry_refresh(struct vco_entry *entry)
{
	return entry->hook && entry->hook->read ? entry->hook->read(entry->owner, entry) : 0;
}

/**
 * vco_entry_repeat() - make an entry show the same as a part of 1018h
 * @entry: The entry.
 * @identity: That part.
 */
void vco_entry_repeat(struct vco_entry *entry, struct vco_entry *identity);

/**
 * vco_od_get() - read a number by its address
 * @od: The dictionary.
 * @index: The index.
 * @sub: The sub-index.
 * @otherwise: The result if there is no such entry.
 *
 * Return: Its bits.
 */
static inline u64 vco_od_get(const struct vco_od *od, u16 index, u8 sub, u64 otherwise)
{
	return vco_entry_get(vco_od_number(od, index, sub), otherwise);
}

/**
 * vco_entry_unshare() - give a value of a string or domain a buffer of its own
 * @entry: The entry.
 * @value: The entry's present, stored or power-on value.
 *
 * Return: The buffer. The caller must fill it anew.
 */
struct vco_bytes *vco_entry_unshare(struct vco_entry *entry, union vco_value *value);

/**
 * vco_entry_preset() - set the stored or the power-on value
 * @entry: The entry.
 * @stored: Which of the two.
 * @data: The bytes, as on the wire.
 * @length: Their number, which must fit the entry.
 */
void vco_entry_preset(struct vco_entry *entry, bool stored, const u8 *data, u32 length);

/**
 * vco_entry_stored_value() - give the value that a reset would load
 * @entry: The entry.
 * @node_id: The node's ID.
 *
 * Return: The stored value, or else the power-on value.
 */
union vco_value vco_entry_stored_value(const struct vco_entry *entry, u8 node_id);

/**
 * vco_entry_store() - make the present value the stored one
 * @entry: The entry.
 * @node_id: The node's ID.
 */
void vco_entry_store(struct vco_entry *entry, u8 node_id);

/**
 * vco_od_forget() - drop stored values
 * @od: The dictionary.
 * @from: The first index.
 * @to: The index after the last.
 *
 * Present values stay until the next reset.
 */
void vco_od_forget(struct vco_od *od, u32 from, u32 to);

#endif
