// SPDX-License-Identifier: GPL-2.0
/* Bus load, in a ring of time slots that needs no tick. */

#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/units.h>

#include "load.h"

#define SLOT_NS		(NSEC_PER_SEC / VCO_LOAD_SLOTS)
#define RING_SLOTS	(VCO_LOAD_SLOTS + VCO_LOAD_SPARE)

static s64 load_slot_of(ktime_t time)
{
	return div_u64(time, SLOT_NS);
}

static u32 load_place_of(s64 slot)
{
	u32 place;

	div_u64_rem(slot, RING_SLOTS, &place);
	return place;
}

/* Time that has been counted is not counted again. */
void vco_load_add(struct vco_load *load, ktime_t from, ktime_t to)
{
	s64 newest = load_slot_of(load->counted_until), last = load_slot_of(to), slot;

	from = max(from, load->counted_until);
	if (from >= to)
		return;

	for (slot = max(newest, last - RING_SLOTS + 1); slot <= last; slot++) {
		ktime_t begin = max(from, slot * SLOT_NS), end = min(to, (slot + 1) * SLOT_NS);
		u32 *busy = &load->busy_ns[load_place_of(slot)];

		*busy = (slot == newest ? *busy : 0) + (end > begin ? end - begin : 0);
	}
	load->counted_until = to;
}

/* Over the whole slots before @now. */
unsigned int vco_load_per_mille(const struct vco_load *load, ktime_t now)
{
	s64 end = min(load_slot_of(now), load_slot_of(load->counted_until) + 1), slot;
	u32 busy = 0;

	for (slot = max(load_slot_of(now) - VCO_LOAD_SLOTS, 0LL); slot < end; slot++)
		busy += load->busy_ns[load_place_of(slot)];
	return DIV_ROUND_CLOSEST(busy, (u32)(NSEC_PER_SEC / MILLI));
}
