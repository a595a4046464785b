// SPDX-License-Identifier: GPL-2.0
/* Verify configuration (1020h): a master's stamp, which any other change of a parameter voids. */

#include "private.h"

/* A dictionary cannot say whether its device does this, so a model asks for it. */
void vco_verify_bind(struct vco_device *dev)
{
	dev->stamp_parts = vco_od_array(&dev->od, VCO_OBJ_VERIFY, &dev->stamp);
}

void vco_verify_note_change(struct vco_device *dev, const struct vco_entry *entry)
{
	unsigned int i;

	if (entry->index == VCO_OBJ_VERIFY || !vco_entry_is_parameter(entry))
		return;
	for (i = 0; i < dev->stamp_parts; i++) {
		vco_entry_set(&dev->stamp[i], 0);
		/* A change that outlasts a reset must not meet the old stamp after it. */
		if (entry->flags & VCO_STORED)
			vco_entry_store(&dev->stamp[i], vco_node_id(dev));
	}
}
