/* SPDX-License-Identifier: GPL-2.0 */
/* What Linux has, and the headers of glibc 2.31 and Linux 5.10 do not know. */
#ifndef VCO_LIB_COMPAT_H
#define VCO_LIB_COMPAT_H

#include <linux/seccomp.h>
#include <linux/sockios.h>
#include <linux/types.h>
#include <linux/version.h>
#include <net/if_arp.h>
#include <sys/mount.h>
#include <sys/socket.h>
#include <sys/syscall.h>

#ifndef ARPHRD_CAN
#define ARPHRD_CAN	280
#endif

#ifndef SIOCGSTAMP_OLD
#define SIOCGSTAMP_OLD		0x8906
#define SIOCGSTAMPNS_OLD	0x8907
#endif

#ifndef SECCOMP_ADDFD_FLAG_SEND
#define SECCOMP_ADDFD_FLAG_SEND			(1UL << 1)
#endif

#ifndef SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV
#define SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV	(1UL << 5)
#endif

/* Linux 6.6 can hand the CPU from a caller straight to the supervisor, and back. */
#ifndef SECCOMP_IOCTL_NOTIF_SET_FLAGS
#define SECCOMP_IOCTL_NOTIF_SET_FLAGS		SECCOMP_IOW(4, __u64)
#define SECCOMP_USER_NOTIF_FD_SYNC_WAKE_UP	1UL
#endif

/* Members of enumerations, so the header must come first. */
#if KERNEL_VERSION(5, 17, 0) > LINUX_VERSION_CODE
#include <linux/can/netlink.h>
#define IFLA_CAN_CTRLMODE_EXT		17
#define IFLA_CAN_CTRLMODE_SUPPORTED	1
#endif

#ifndef SYS_mount_setattr
#define SYS_mount_setattr	442
#endif

#ifndef MOUNT_ATTR_SIZE_VER0
#define MOUNT_ATTR_RDONLY	0x1
#define MOUNT_ATTR_NODEV	0x4

struct mount_attr {
	__u64 attr_set, attr_clr, propagation, userns_fd;
};
#endif

#endif
