// SPDX-License-Identifier: GPL-2.0
/* An entry's hooks: its own, and those that are added beside it. */

#include <linux/bug.h>

#include "sdo.h"

void vco_entry_replace_hook(struct vco_entry *entry, const struct vco_hook *hook, void *owner)
{
	if (!entry)
		return;
	entry->hook = hook;
	entry->owner = owner;
}

void vco_entry_hook(struct vco_entry *entry, const struct vco_hook *hook, void *owner)
{
	if (entry && !WARN_ON_ONCE(entry->hook && (entry->hook != hook || entry->owner != owner)))
		vco_entry_replace_hook(entry, hook, owner);
}

void vco_od_hook(struct vco_od *od, u32 from, u32 to, const struct vco_hook *hook, void *owner)
{
	struct vco_entry *entry;

	vco_od_for_each(entry, od, from, to)
		if (vco_entry_is_number(entry))
			vco_entry_hook(entry, hook, owner);
}

static struct vco_added_hook **hook_link_to(struct vco_entry *entry, struct vco_added_hook *hook)
{
	struct vco_added_hook **link = &entry->added_hooks;

	while (*link != hook)
		link = &(*link)->next;
	return link;
}

void vco_hook_add(struct vco_entry *entry, struct vco_added_hook *hook)
{
	hook->entry = entry;
	hook->next = NULL;
	INIT_LIST_HEAD(&hook->pending);
	*hook_link_to(entry, NULL) = hook;
}

void vco_hook_remove(struct vco_added_hook *hook)
{
	*hook_link_to(hook->entry, hook) = hook->next;
	while (!list_empty(&hook->pending))
		vco_sdo_abort(list_first_entry(&hook->pending, struct vco_sdo, in_hook),
			      VCO_ABORT_GENERAL);
}

/* Asks the hooks from *@hook on, and leaves there the one that has ended the round. */
u32 vco_hooks_ask(struct vco_added_hook **hook, struct vco_access *access, bool is_write)
{
	u32 abort = 0;

	for (; *hook && (is_write || !access->data); *hook = (*hook)->next) {
		access->ticket = ++(*hook)->last_ticket;
		if (is_write && (*hook)->write)
			abort = (*hook)->write(*hook, access);
		else if (!is_write && (*hook)->read)
			abort = (*hook)->read(*hook, access);
		if (abort == VCO_PENDING && access->origin != VCO_BY_SDO)
			abort = 0;
		if (abort)
			break;
	}
	return abort;
}

u32 vco_hooks_check_write(struct vco_entry *entry, enum vco_origin origin, const u8 *data,
			  u32 length)
{
	struct vco_access access = { entry, origin, data, length };
	struct vco_added_hook *hook = entry->added_hooks;

	return vco_hooks_ask(&hook, &access, true);
}
