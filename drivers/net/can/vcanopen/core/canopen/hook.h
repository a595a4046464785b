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
 *
 * A hook may answer an SDO access later: it returns VCO_PENDING, and then calls
 * vco_hook_complete(). Meanwhile the server is silent and nothing is stored. Other servers, PDOs
 * and the firmware go on using the entry, and the last value to be stored stays.
 *
 *   The wait ends by                              The master gets
 *   vco_hook_complete()                           the answer, or the hook's abort code
 *   a new request to that server                  the answer to that request
 *   a segment, which cannot be due                abort 05040001h
 *   the time-out                                  abort 08000000h
 *   vco_hook_remove()                             abort 08000000h
 *   its own abort, NMT stop, a reset, power-off   nothing
 *   the server being switched off                 nothing
 */
#ifndef VCO_CANOPEN_HOOK_H
#define VCO_CANOPEN_HOOK_H

#include "od.h"

/* From a hook, in place of an abort code. A PDO or the firmware cannot wait, and takes it as 0. */
#define VCO_PENDING	U32_MAX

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
 * @ticket: For vco_hook_complete(). A hook never sees the same one twice.
 */
struct vco_access {
	struct vco_entry *entry;
	enum vco_origin origin;
	const u8 *data;
	u32 length;
	u64 ticket;
};

/**
 * struct vco_added_hook - a hook beside the entry's own, for a number, a string or a domain
 * @write: Returns 0, VCO_PENDING, or an abort code to reject the value.
 * @written: The value is in the entry.
 * @read: Returns 0, VCO_PENDING or an abort code.
 * @cancelled: A pending access has ended by the time-out, or in another way than by
 *	vco_hook_complete().
 * @timeout_ms: How long an access may be pending. 0 stands for the server's own second.
 * @last_ticket: Private.
 * @pending: Private.
 * @entry: Private.
 * @next: Private.
 *
 * Each function is optional, and none may call a function of this header.
 */
struct vco_added_hook {
	u32 (*write)(struct vco_added_hook *hook, const struct vco_access *access);
	void (*written)(struct vco_added_hook *hook, struct vco_entry *entry);
	u32 (*read)(struct vco_added_hook *hook, struct vco_access *access);
	void (*cancelled)(struct vco_added_hook *hook, u64 ticket, bool timed_out);
	u32 timeout_ms;

	u64 last_ticket;
	struct list_head pending;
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
 * vco_hook_remove() - take an added hook off its entry, and abort what waits for it
 * @hook: The hook, whose network is locked.
 */
void vco_hook_remove(struct vco_added_hook *hook);

/**
 * vco_hook_complete() - answer an access that a hook has left pending
 * @hook: The hook, whose network is locked.
 * @ticket: That of the access.
 * @abort: 0 or an abort code.
 * @data: For a read, the value, or NULL to leave that to later hooks and the entry. It must
 *	last until the network is unlocked.
 * @length: The bytes in @data.
 *
 * The later hooks are asked next. Since the device may have changed meanwhile, a write must
 * then pass the entry's own checks again.
 *
 * Return: False if the access is no longer pending, and then nothing happens.
 */
bool vco_hook_complete(struct vco_added_hook *hook, u64 ticket, u32 abort, const u8 *data,
		       u32 length);

#endif
