// SPDX-License-Identifier: GPL-2.0
/* An SDO server's read or write of its entry, whose answer may have to wait. */

#include <linux/minmax.h>
#include <linux/string.h>

#include "sdo.h"

static void sdo_access_stored(struct vco_device *dev, void *context)
{
	struct vco_sdo *sdo = context;
	const struct vco_bytes *bytes = sdo->entry->present.bytes;

	vco_access_written(dev, sdo->entry, vco_access_put(sdo->entry, bytes->data, bytes->length));
	sdo->confirm(sdo);
}

/* The event has the first @known bytes of the value, as far as they fit. */
static void sdo_access_record(struct vco_sdo *sdo, enum vcanopen_event_kind kind, const u8 *data,
			      u32 known, u32 length)
{
	struct vcanopen_event event = {
		.kind = kind, .index = sdo->index, .sub = sdo->sub, .type = sdo->entry->type,
		.code = length, .known = min_t(u32, known, sizeof(event.data)),
	};

	memcpy(event.data, data, event.known);
	sdo->part.dev->ops->record(sdo->part.dev, &event);
}

u32 vco_sdo_write_flash(struct vco_sdo *sdo)
{
	sdo_access_record(sdo, VCANOPEN_EVENT_SDO_WRITE, sdo->buffer, 0, sdo->done);
	return sdo->flash->end(sdo->flash, sdo->done, ~sdo->flash_crc);
}

/* The record comes first, so that it is ahead of the write's effects. */
static u32 sdo_access_store(struct vco_sdo *sdo, const u8 *data, u32 length)
{
	struct vco_device *dev = sdo->part.dev;

	sdo_access_record(sdo, VCANOPEN_EVENT_SDO_WRITE, data, length, length);
	if (unlikely(length > VCO_COPY_STEP)) {
		vco_access_put_long(dev, sdo->entry, data, length, sdo_access_stored, sdo);
		return VCO_PENDING;
	}
	vco_access_written(dev, sdo->entry, vco_access_put(sdo->entry, data, length));
	return 0;
}

/* Asks the added hooks from @hook on, and waits for one that is not ready. */
static u32 sdo_access_ask(struct vco_sdo *sdo, struct vco_added_hook *hook,
			  struct vco_access *access)
{
	u32 abort = vco_hooks_ask(&hook, access, sdo->is_write);

	if (abort != VCO_PENDING)
		return abort;
	sdo->transfer = VCO_SDO_PENDING;
	sdo->hook = hook;
	sdo->ticket = access->ticket;
	list_add_tail(&sdo->in_hook, &hook->pending);
	vco_dev_timer_after_ms(&sdo->timeout, hook->timeout_ms ?: VCO_SDO_TIMEOUT_MS);
	return VCO_PENDING;
}

/* For the value in the buffer. */
static u32 sdo_access_write_from(struct vco_sdo *sdo, struct vco_added_hook *hook)
{
	struct vco_access access = { sdo->entry, VCO_BY_SDO, sdo->buffer, sdo->length };

	return sdo_access_ask(sdo, hook, &access) ?:
	       sdo_access_store(sdo, sdo->buffer, sdo->length);
}

/* @data is the buffer, or the value of an expedited request. */
u32 vco_sdo_write(struct vco_sdo *sdo, const u8 *data, u32 length)
{
	u32 abort = vco_access_check_bytes(sdo->part.dev, sdo->entry, data, length);

	if (abort)
		return abort;
	if (likely(!sdo->entry->added_hooks))
		return sdo_access_store(sdo, data, length);

	if (data != sdo->buffer)
		memcpy(sdo->buffer, data, length);
	sdo->length = length;
	return sdo_access_write_from(sdo, sdo->entry->added_hooks);
}

static void sdo_access_filled(struct vco_device *dev, void *context)
{
	struct vco_sdo *sdo = context;

	sdo->confirm(sdo);
}

static inline void sdo_access_record_read(struct vco_sdo *sdo, const u8 *data, u32 length)
{
	if (unlikely(sdo->part.dev->records_reads))
		sdo_access_record(sdo, VCANOPEN_EVENT_SDO_READ, data, length, length);
}

static u32 sdo_access_fill_buffer(struct vco_sdo *sdo, const u8 *data, u32 length)
{
	sdo_access_record_read(sdo, data, length);
	sdo->length = length;
	return vco_device_copy(sdo->part.dev, sdo->buffer, data, length, sdo_access_filled, sdo) ?
	       0 : VCO_PENDING;
}

static inline u32 sdo_access_read_entry(struct vco_sdo *sdo)
{
	struct vco_entry *entry = sdo->entry;
	u32 abort;

	if (!vco_entry_is_number(entry))
		return sdo_access_fill_buffer(sdo, entry->present.bytes->data,
					      entry->present.bytes->length);
	sdo->length = entry->size;
	abort = vco_access_read(entry, sdo->buffer);
	if (!abort)
		sdo_access_record_read(sdo, sdo->buffer, sdo->length);
	return abort;
}

/* @data is a hook's answer, or NULL if the hooks from @hook on have yet to be asked. */
static u32 sdo_access_read_from(struct vco_sdo *sdo, struct vco_added_hook *hook, const u8 *data,
				u32 length)
{
	struct vco_access access = { sdo->entry, VCO_BY_SDO, data, length };
	u32 abort = sdo_access_ask(sdo, hook, &access);

	if (abort)
		return abort;
	if (!access.data)
		return sdo_access_read_entry(sdo);
	if (vco_access_check_length(sdo->entry, access.length))
		return VCO_ABORT_GENERAL;
	return sdo_access_fill_buffer(sdo, access.data, access.length);
}

/* Puts the value to upload into the buffer. */
u32 vco_sdo_read(struct vco_sdo *sdo)
{
	if (unlikely(sdo->entry->read_abort))
		return sdo->entry->read_abort;
	if (!(sdo->entry->flags & VCO_READABLE))
		return VCO_ABORT_WRITE_ONLY;
	if (unlikely(sdo->entry->added_hooks))
		return sdo_access_read_from(sdo, sdo->entry->added_hooks, NULL, 0);
	return sdo_access_read_entry(sdo);
}

static void sdo_access_stop_waiting(struct vco_sdo *sdo)
{
	list_del(&sdo->in_hook);
	sdo->transfer = VCO_SDO_IDLE;
	vco_dev_timer_stop(&sdo->timeout);
}

/* For a transfer that ends while it is pending. */
void vco_sdo_cancel_access(struct vco_sdo *sdo, bool timed_out)
{
	sdo_access_stop_waiting(sdo);
	if (sdo->hook->cancelled)
		sdo->hook->cancelled(sdo->hook, sdo->ticket, timed_out);
}

static void sdo_access_resume(struct vco_sdo *sdo, const u8 *data, u32 length)
{
	struct vco_added_hook *next = sdo->hook->next;
	u32 abort;

	if (sdo->is_write)
		abort = vco_access_check_bytes(sdo->part.dev, sdo->entry, sdo->buffer,
					       sdo->length) ?: sdo_access_write_from(sdo, next);
	else
		abort = sdo_access_read_from(sdo, next, data, length);

	if (!abort)
		sdo->confirm(sdo);
	else if (abort != VCO_PENDING)
		vco_sdo_abort(sdo, abort);
}

bool vco_hook_complete(struct vco_added_hook *hook, u64 ticket, u32 abort, const u8 *data,
		       u32 length)
{
	struct vco_sdo *sdo;

	list_for_each_entry(sdo, &hook->pending, in_hook) {
		if (sdo->ticket != ticket)
			continue;
		/* The caller may have completed another access in this hold of the lock. */
		vco_jobs_finish(sdo->part.dev->timer_queue);
		if (sdo->transfer != VCO_SDO_PENDING)
			return false;
		sdo_access_stop_waiting(sdo);
		if (abort)
			vco_sdo_abort(sdo, abort);
		else
			sdo_access_resume(sdo, data, length);
		return true;
	}
	return false;
}
