// SPDX-License-Identifier: GPL-2.0
/* Two motors under one controlword, which have their targets in sub-indices 1 and 2. */

#include "axis.h"

/* The bits of a mode that say that it has done something. */
#define STATUS_OF_BOTH		(STATUS_TARGET_REACHED | BIT(12))
#define STATUS_OF_EITHER	(STATUS_LIMITED | BIT(13))

bool vco_axis_has_two_motors(const struct vco_od *od)
{
	static const u16 targets[] = {
		OBJ_TARGET_VELOCITY, OBJ_TARGET_POSITION, OBJ_TARGET_TORQUE, OBJ_VL_TARGET,
	};
	struct vco_entry *first;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(targets); i++)
		if (vco_od_array(od, targets[i], &first) >= SECOND_MOTOR)
			return true;
	return false;
}

/* A statusword of 32 bits has a half for each. One of 16 has the state of the first. */
u32 vco_twins_status(const struct vco_axis *axis)
{
	const struct vco_entry *entry = vco_axis_entry(axis, OBJ_STATUS, 0);
	u32 first = axis->status, second = axis->twin->status;

	if (axis->motor == SECOND_MOTOR)
		swap(first, second);
	if (!entry || entry->sub)
		return axis->status;
	if (entry->size == sizeof(u32))
		return first | second << BITS_PER_TYPE(u16);
	return (first & (second | ~STATUS_OF_BOTH)) | (second & STATUS_OF_EITHER);
}
