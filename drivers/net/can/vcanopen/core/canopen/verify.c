// SPDX-License-Identifier: GPL-2.0
/* Verify configuration (1020h): a master's stamp, which any other change of a parameter voids. */

#include "private.h"

void vco_verify_bind(struct vco_device *dev)
{
	unsigned int count = vco_od_array(&dev->od, VCO_OBJ_VERIFY, &dev->stamp.next);

	dev->stamp.end = dev->stamp.next + count;
}

void vco_verify_note_change(struct vco_device *dev, const struct vco_entry *entry)
{
	struct vco_entry *stamp;

	if (entry->index == VCO_OBJ_VERIFY || !vco_entry_is_parameter(entry))
		return;
	for (stamp = dev->stamp.next; stamp != dev->stamp.end; stamp++) {
		vco_entry_set(stamp, 0);
		/* A change that outlasts a reset must not meet the old stamp after it. */
		if (entry->flags & VCO_STORED)
			vco_entry_store(stamp, vco_node_id(dev));
	}
}
