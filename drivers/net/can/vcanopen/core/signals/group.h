/* SPDX-License-Identifier: GPL-2.0 */
/* Signal groups: a signal for each bit, such as "input1", and one for their mask, "inputs". */
#ifndef VCO_SIGNALS_GROUP_H
#define VCO_SIGNALS_GROUP_H

#include "build.h"

struct vco_signal_group {
	struct vco_signal_type mask_type;
	struct vco_signal mask;
	struct vco_signal *bits;
	unsigned int count;
	void (*written)(struct vco_signal_group *group);
};

/**
 * vco_signal_group_add() - add a signal for each bit, and one for their mask
 * @build: The node that is being built.
 * @group: The group, zeroed.
 * @name: Such as "input", which gives "input1", "input2" and "inputs".
 * @count: The number of bits. The mask holds the first 64.
 * @written: Called after a user's write. NULL if the device drives the group.
 *
 * Return: 0 or -ENOMEM.
 */
int vco_signal_group_add(struct vco_build *build, struct vco_signal_group *group, const char *name,
			 unsigned int count, void (*written)(struct vco_signal_group *group));

/**
 * vco_signal_group_drive() - set the first 64 bits, from the device's side
 * @group: The group.
 * @mask: Their levels. Bits beyond the group are ignored, and so are those that a source
 *	moves.
 */
void vco_signal_group_drive(struct vco_signal_group *group, u64 mask);

/**
 * vco_signal_group_drive_byte() - set eight bits of a group of any size
 * @group: The group.
 * @byte: Which eight, counted from 0.
 * @levels: Their levels. Bits beyond the group are ignored.
 */
void vco_signal_group_drive_byte(struct vco_signal_group *group, unsigned int byte, u8 levels);

/**
 * vco_signal_group_get_byte() - read eight bits of a group of any size
 * @group: The group.
 * @byte: Which eight, counted from 0.
 *
 * Return: Their levels, with 0 for bits beyond the group.
 */
u8 vco_signal_group_get_byte(const struct vco_signal_group *group, unsigned int byte);

/**
 * vco_signal_group_get() - read the first 64 bits
 * @group: The group.
 *
 * Return: Their levels, with the first signal in bit 0.
 */
static inline u64 vco_signal_group_get(const struct vco_signal_group *group)
{
	return group->mask.value;
}

#endif
