/* SPDX-License-Identifier: GPL-2.0 */
/* A group of bits as signals: "input1", "input2" and so on, and the mask "inputs". */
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

int vco_signal_group_add(struct vco_build *build, struct vco_signal_group *group, const char *name,
			 unsigned int count, void (*written)(struct vco_signal_group *group));
void vco_signal_group_drive(struct vco_signal_group *group, u64 mask);
void vco_signal_group_drive_byte(struct vco_signal_group *group, unsigned int byte, u8 levels);
u8 vco_signal_group_get_byte(const struct vco_signal_group *group, unsigned int byte);

static inline u64 vco_signal_group_get(const struct vco_signal_group *group)
{
	return group->mask.value;
}

#endif
