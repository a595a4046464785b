// SPDX-License-Identifier: GPL-2.0
/* Settings that a profile does not simulate. */

#include "unsupported.h"

static u32 unsupported_check(void *owner, const struct vco_entry *entry, u64 value)
{
	return vco_check_supported(entry, value, false);
}

/* What a master cannot write stays free for a user's signal. @entry may be NULL. */
void vco_reject_changes(struct vco_entry *entry)
{
	static const struct vco_hook hook = { .check = unsupported_check };

	if (entry && vco_entry_is_number(entry) && (entry->flags & VCO_WRITABLE))
		vco_entry_replace_hook(entry, &hook, NULL);
}
