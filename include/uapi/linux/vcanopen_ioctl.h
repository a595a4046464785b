/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The requests that the vcanopen command makes of /dev/vcanopen. They are
 * private to it, and may change with VCANOPEN_VERSION.
 *
 * Nodes are first staged: built and set up in the open file, apart from any
 * bus. A commit then puts all of them on a bus. Closing the file drops them.
 */
#ifndef _UAPI_LINUX_VCANOPEN_IOCTL_H
#define _UAPI_LINUX_VCANOPEN_IOCTL_H

#include <linux/ioctl.h>

#include "vcanopen.h"
#include "vcanopen_event.h"
#include "vcanopen_image.h"

#define VCANOPEN_VERSION	3
#define VCANOPEN_BUS_NAME_SIZE	16
#define VCANOPEN_ERROR_SIZE	512
/* Room for the longest table. */
#define VCANOPEN_REQUEST_TEXT_MAX	(8 << 20)

enum vcanopen_operation {
	/* text: MODEL [key=value...], or only the options if data holds an image. */
	VCANOPEN_STAGE,
	/* argument: VCANOPEN_COMMIT_*; data: the owner's user ID, as a __u32, or nothing. */
	VCANOPEN_COMMIT,
	VCANOPEN_GET_BUS,	/* data: struct vcanopen_bus */
	VCANOPEN_DEL_BUS,
	VCANOPEN_DEL_NODE,
	VCANOPEN_START_CLOCKS,	/* the after= of committed rules counts from now */
	VCANOPEN_GET_EVENTS,	/* data: struct vcanopen_events, after the number "since" */
	/* With no bus named, the rest are for a staged node. argument: enum vcanopen_which. */
	VCANOPEN_GET_IMAGE,
	VCANOPEN_GET_ENTRY,	/* data: an image with that one entry */
	VCANOPEN_SET_ENTRY,	/* data: the value, as on the wire */
	VCANOPEN_GET_SIGNALS,	/* data: a line "NAME VALUE rw|ro [WORD...]" for each */
	VCANOPEN_SET_SIGNAL,	/* text: NAME VALUE */
	VCANOPEN_NEW_SIGNAL,	/* text: NAME INDEX.SUB */
	VCANOPEN_GET_ERRORS,	/* data: the code of each active error, as a __u16 */
	/* With no node named, these are for the bus, or the staged bus. */
	VCANOPEN_GET_FAULTS,	/* data: a line "NAME RULE hits=N" for each */
	VCANOPEN_SET_FAULT,	/* text: NAME RULE */
	VCANOPEN_OPERATIONS
};

enum vcanopen_which {
	VCANOPEN_PRESENT,
	VCANOPEN_STORED,	/* reads as the power-on value while none is stored */
	VCANOPEN_POWER_ON,
};

#define VCANOPEN_COMMIT_REPLACE	_BITUL(0)	/* the bus's other nodes and its faults go */
#define VCANOPEN_COMMIT_CLAIM	_BITUL(1)	/* "up" made this bus */

struct vcanopen_bus {
	__u32 bitrate;
	__u32 restart_ms;
	__u32 owner;
	__u32 claimed;
	__u32 booting;		/* nodes whose boot-up frame has yet to cross the wire */
	__u32 state;		/* the host's enum can_state */
};

struct vcanopen_request {
	__u32 version;
	__u32 operation;
	char bus[VCANOPEN_BUS_NAME_SIZE];
	char node[VCANOPEN_NAME_MAX + 1];
	__u32 argument;
	__u16 index;
	__u16 sub;
	__aligned_u64 since;
	__aligned_u64 text;
	__aligned_u64 data;
	__u32 text_size;
	/* To a GET, the room; from it, the size, with EMSGSIZE if that is more. */
	__u32 data_size;
	char error[VCANOPEN_ERROR_SIZE];
};

#define VCANOPEN_REQUEST	_IOWR(0xCA, 0xe0, struct vcanopen_request)

#endif
