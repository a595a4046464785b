/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of this folder offer only each other. */
#ifndef VCO_CANOPEN_PRIVATE_H
#define VCO_CANOPEN_PRIVATE_H

#include "services.h"

/* hook.c. u32 is 0 or an abort code. */
u32 vco_hooks_ask(struct vco_added_hook **hook, struct vco_access *access, bool is_write);
u32 vco_hooks_check_write(struct vco_entry *entry, enum vco_origin origin, const u8 *data,
			  u32 length);

static inline u32 vco_hooks_veto(struct vco_entry *entry, enum vco_origin origin, const u8 *data,
				 u32 length)
{
	return unlikely(entry->added_hooks) ? vco_hooks_check_write(entry, origin, data, length) : 0;
}

#endif
