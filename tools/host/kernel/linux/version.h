/* SPDX-License-Identifier: GPL-2.0 */
/* These headers follow the newest kernel, whichever one the system's are from. */
#ifndef VCO_HOST_LINUX_VERSION_H
#define VCO_HOST_LINUX_VERSION_H

#define KERNEL_VERSION(major, minor, patch)	(((major) << 16) + ((minor) << 8) + (patch))
#define LINUX_VERSION_CODE			KERNEL_VERSION(255, 255, 255)

#endif
