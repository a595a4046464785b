// SPDX-License-Identifier: GPL-2.0
/* The rules that all COB-ID entries share. */

#include "private.h"

#define COB_IDENTIFIER	(VCO_COB_EXTENDED | CAN_EFF_MASK)

/* Identifiers that CiA 301 keeps from configurable objects. */
static const struct {
	u16 first, last;
} restricted[] = {
	{ 0x000, 0x07f }, { 0x101, 0x180 }, { 0x581, 0x5ff },
	{ 0x601, 0x67f }, { 0x6e0, 0x6ff }, { 0x701, 0x7ff },
};

canid_t vco_cob_can_id(u32 cob_id)
{
	if (cob_id & VCO_COB_EXTENDED)
		return CAN_EFF_FLAG | (cob_id & CAN_EFF_MASK);
	return cob_id & CAN_SFF_MASK;
}

bool vco_cob_is_restricted(u32 cob_id)
{
	canid_t can_id = vco_cob_can_id(cob_id);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(restricted); i++)
		if (can_id >= restricted[i].first && can_id <= restricted[i].last)
			return true;
	return false;
}

/* An object must be switched off before its identifier changes. */
u32 vco_cob_check(const struct vco_device *dev, u32 old, bool was_active, u32 new, bool active)
{
	bool extended = (new & VCO_COB_EXTENDED) && (dev->features & VCO_HAS_EXTENDED_IDS);

	if (!extended && (new & COB_IDENTIFIER & ~CAN_SFF_MASK))
		return VCO_ABORT_VALUE;
	if (active && vco_cob_is_restricted(new))
		return VCO_ABORT_VALUE;
	if (active && was_active && ((old ^ new) & COB_IDENTIFIER))
		return VCO_ABORT_VALUE;
	return 0;
}

/* For a COB-ID whose top bit switches its object off. */
u32 vco_cob_check_valid(const struct vco_device *dev, const struct vco_entry *entry, u32 new)
{
	u32 old = entry->present.number;

	return vco_cob_check(dev, old, !(old & VCO_COB_INVALID), new, !(new & VCO_COB_INVALID));
}
