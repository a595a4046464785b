// SPDX-License-Identifier: GPL-2.0
/*
 * The objects that point a device's application at other nodes: SDO clients
 * and EMCY consumers. There is no application, but writes to them are checked.
 */

#include "sdo.h"

static u32 partners_consumer_check(void *owner, const struct vco_entry *entry, u64 value)
{
	return vco_cob_check_valid(owner, entry, value);
}

static u32 partners_client_check(void *owner, const struct vco_entry *entry, u64 value)
{
	/* A client talks to default servers, whose identifiers are restricted for others. */
	u32 base = entry->sub == VCO_SDO_REQUESTS ? VCO_ID_SDO_REQUEST : VCO_ID_SDO_RESPONSE;
	canid_t can_id = vco_cob_can_id(value);

	if (entry->sub != VCO_SDO_PARTNER && (entry->present.number & VCO_COB_INVALID) &&
	    can_id > base && can_id <= base + VCO_NODE_ID_MAX)
		value |= VCO_COB_INVALID;
	return vco_sdo_check_parameter(owner, entry, value);
}

int vco_partners_add(struct vco_device *dev)
{
	static const struct vco_hook consumer_hook = { .check = partners_consumer_check };
	static const struct vco_hook client_hook = { .check = partners_client_check };
	struct vco_entry *entry;

	vco_od_for_each(entry, &dev->od, VCO_OBJ_EMCY_CONSUMER, VCO_OBJ_EMCY_CONSUMER + 1)
		if (entry->sub && vco_entry_is_number(entry))
			vco_entry_hook(entry, &consumer_hook, dev);
	vco_od_hook(&dev->od, VCO_OBJ_SDO_CLIENT, VCO_OBJ_SDO_END, &client_hook, dev);
	return 0;
}
