/* SPDX-License-Identifier: GPL-2.0 */
/* What the guest's frame log hands to init, and init to the host. */
#ifndef VCO_LOG_PROTOCOL_H
#define VCO_LOG_PROTOCOL_H

#include <linux/can.h>
#include <linux/ioctl.h>
#include <linux/types.h>

/* It takes frames from its opening on. A read gives whole entries, and never waits. */
#define LOG_DEVICE	"vcanopen-log"
/* Takes no more, and returns how many had no room. */
#define LOG_STOP	_IO('L', 0)

#define LOG_NAME_SIZE	16

struct log_entry {
	__s64 time;			/* in nanoseconds, by the guest's date */
	struct can_frame frame;
	char interface[LOG_NAME_SIZE];
};

#endif
