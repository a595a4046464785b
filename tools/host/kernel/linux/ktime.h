/* SPDX-License-Identifier: GPL-2.0 */
/* Times in nanoseconds, and the system's clocks. */
#ifndef VCO_HOST_LINUX_KTIME_H
#define VCO_HOST_LINUX_KTIME_H

#include <linux/kernel.h>

#define KTIME_MAX	S64_MAX
#define MSEC_PER_SEC	1000L
#define USEC_PER_MSEC	1000L
#define USEC_PER_SEC	1000000L
#define NSEC_PER_USEC	1000L
#define NSEC_PER_MSEC	1000000L
#define NSEC_PER_SEC	1000000000L

#define ns_to_ktime(ns)			((ktime_t)(ns))
#define us_to_ktime(us)			ktime_add_us(0, us)
#define ms_to_ktime(ms)			ktime_add_ms(0, ms)
#define ktime_to_ns(time)		((s64)(time))
#define ktime_to_us(time)		(ktime_to_ns(time) / NSEC_PER_USEC)
#define ktime_to_ms(time)		(ktime_to_ns(time) / NSEC_PER_MSEC)
#define ktime_add_ns(time, ns)		((time) + (ns))
#define ktime_add_us(time, us)		((ktime_t)((time) + (u64)(us) * NSEC_PER_USEC))
#define ktime_add_ms(time, ms)		((ktime_t)((time) + (u64)(ms) * NSEC_PER_MSEC))
#define ktime_us_delta(later, earlier)	ktime_to_us((ktime_t)(later) - (ktime_t)(earlier))
#define ktime_ms_delta(later, earlier)	ktime_to_ms((ktime_t)(later) - (ktime_t)(earlier))

#endif
