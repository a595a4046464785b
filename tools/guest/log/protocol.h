/* SPDX-License-Identifier: GPL-2.0 */
/* The frame log: memory that the guest writes, and the host reads without disturbing it. */
#ifndef VCO_LOG_PROTOCOL_H
#define VCO_LOG_PROTOCOL_H

#include <linux/can.h>
#include <linux/types.h>

#define LOG_MEMORY_SIZE	(4 << 20)
#define LOG_ENTRIES	100000
#define LOG_NAME_SIZE	16

struct log_entry {
	__s64 time;			/* in nanoseconds, by the guest's date */
	struct can_frame frame;
	char interface[LOG_NAME_SIZE];
};

struct log_ring {
	__u32 head, tail;		/* the guest's next place, and the host's */
	__u32 dropped;
	__u32 waits;			/* the guest stops for a full ring, and drops nothing */
	struct log_entry entries[LOG_ENTRIES];
};

#endif
