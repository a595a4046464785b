/* SPDX-License-Identifier: GPL-2.0 */
/* Helpers that have moved to other headers between kernel versions. */
#ifndef VCO_BASE_COMPAT_H
#define VCO_BASE_COMPAT_H

#include <linux/kernel.h>
#include <linux/version.h>

#define VCO_KERNEL_BEFORE(major, minor)	(KERNEL_VERSION(major, minor, 0) > LINUX_VERSION_CODE)

#if VCO_KERNEL_BEFORE(6, 12)
#include <asm/unaligned.h>
#else
#include <linux/unaligned.h>
#endif

/* Earlier kernels have these in <linux/kernel.h>. */
#if !VCO_KERNEL_BEFORE(6, 4)
#include <linux/hex.h>
#endif

#endif
