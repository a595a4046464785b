/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Hooks that are added to an entry beside its own, also while the device runs.
 *
 * A write passes the entry's length and limits, its own hook's check(), and then each added
 * hook's write(), oldest first. The first abort code ends that, and nothing is stored. Otherwise
 * the value is stored, and each written() is called in the same order.
 *
 * An SDO upload asks each added hook's read(), oldest first, until one gives a value or an abort
 * code. If none does, the entry answers, by way of its own hook. TPDOs, signals and images always
 * show the entry's value.
 */
#ifndef VCO_CANOPEN_HOOK_H
#define VCO_CANOPEN_HOOK_H

#include "od.h"

enum vco_origin {
	VCO_BY_SDO,
	VCO_BY_PDO,
	VCO_BY_FIRMWARE,
};

/**
 * struct vco_access - a read or a write that added hooks are asked about
 * @entry: The entry.
 * @origin: Who reads or writes.
 * @data: The bytes to write, as on the wire. For a read it is NULL, and a hook may point it to
 *	the answer, which must last until the network is unlocked.
 * @length: Their number. An answer that does not fit the entry gives abort 08000000h.
 */
struct vco_access {
	struct vco_entry *entry;
	enum vco_origin origin;
	const u8 *data;
	u32 length;
};

/**
 * struct vco_added_hook - a hook beside the entry's own, for a number, a string or a domain
 * @write: Returns 0, or an abort code to reject the value.
 * @written: The value is in the entry.
 * @read: Returns 0 or an abort code.
 * @entry: Private.
 * @next: Private.
 *
 * Each function is optional, and none may add or remove a hook.
 */
struct vco_added_hook {
	u32 (*write)(struct vco_added_hook *hook, const struct vco_access *access);
	void (*written)(struct vco_added_hook *hook, struct vco_entry *entry);
	u32 (*read)(struct vco_added_hook *hook, struct vco_access *access);

	struct vco_entry *entry;
	struct vco_added_hook *next;
};

/**
 * vco_hook_add() - put a hook behind all that an entry has
 * @entry: The entry, whose network is locked.
 * @hook: The hook, which is on no entry. It stays the caller's, and outlasts resets.
 */
void vco_hook_add(struct vco_entry *entry, struct vco_added_hook *hook);

/**
 * vco_hook_remove() - take an added hook off its entry
 * @hook: The hook, whose network is locked.
 */
void vco_hook_remove(struct vco_added_hook *hook);

#endif
