/* SPDX-License-Identifier: GPL-2.0 */
/* Differences between kernel versions that concern the kernel host alone. */
#ifndef VCO_COMPAT_H
#define VCO_COMPAT_H

#include <linux/device.h>
#include <linux/hrtimer.h>

#include "core/base/compat.h"

#if VCO_KERNEL_BEFORE(6, 1)
#include <backports/can_dev.h>
#endif

#if VCO_KERNEL_BEFORE(6, 2)
#define vco_kobject_const
#else
#define vco_kobject_const const
#endif

#if VCO_KERNEL_BEFORE(6, 4)
#define vco_class_const
#else
#define vco_class_const const
#endif

#if VCO_KERNEL_BEFORE(6, 13)
static inline void vco_hrtimer_setup(struct hrtimer *timer,
				     enum hrtimer_restart (*function)(struct hrtimer *),
				     clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}
#else
#define vco_hrtimer_setup hrtimer_setup
#endif

/* The net_device_ops that the CAN core provides. */
#if VCO_KERNEL_BEFORE(6, 19)
#define VCO_CAN_CORE_OPS .ndo_eth_ioctl = can_eth_ioctl_hwts, .ndo_change_mtu = can_change_mtu
#else
#define VCO_CAN_CORE_OPS .ndo_hwtstamp_get = can_hwtstamp_get, .ndo_hwtstamp_set = can_hwtstamp_set
#endif

#endif
