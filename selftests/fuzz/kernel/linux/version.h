/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel that the shims follow, whichever the system's headers are from. */
#ifndef VCO_FUZZ_VERSION_H
#define VCO_FUZZ_VERSION_H

#define KERNEL_VERSION(major, minor, patch)	((major) << 16 | (minor) << 8 | (patch))
#define LINUX_VERSION_CODE			KERNEL_VERSION(6, 13, 0)

#endif
