/* SPDX-License-Identifier: GPL-2.0 */
/* How much of the last second the wire was busy. */
#ifndef VCO_CAN_LOAD_H
#define VCO_CAN_LOAD_H

#include <linux/ktime.h>

#define VCO_LOAD_SLOTS	100	/* in a second */
/* The present slot, and those that an attempt at the lowest rate reaches ahead into. */
#define VCO_LOAD_SPARE	4

struct vco_load {
	u32 busy_ns[VCO_LOAD_SLOTS + VCO_LOAD_SPARE];
	ktime_t counted_until;
};

/* The rest is private to this layer. */

void vco_load_add(struct vco_load *load, ktime_t from, ktime_t to);
unsigned int vco_load_per_mille(const struct vco_load *load, ktime_t now);

#endif
