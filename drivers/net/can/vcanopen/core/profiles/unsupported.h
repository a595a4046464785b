/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Settings that a profile does not simulate. A write that changes one is aborted,
 * or the master would get other process data than from the real device.
 */
#ifndef VCO_PROFILES_UNSUPPORTED_H
#define VCO_PROFILES_UNSUPPORTED_H

#include "../canopen/od.h"

/* The file's own value always passes, so that a master can download the whole file. */
static inline u32 vco_check_supported(const struct vco_entry *entry, u64 value, bool supported)
{
	return supported || value == entry->power_on.number ? 0 : VCO_ABORT_VALUE;
}

void vco_reject_changes(struct vco_entry *entry);

#endif
