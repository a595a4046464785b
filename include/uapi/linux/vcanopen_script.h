/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* What the simulator and the runner of a script tell each other. It is private to the command. */
#ifndef _UAPI_LINUX_VCANOPEN_SCRIPT_H
#define _UAPI_LINUX_VCANOPEN_SCRIPT_H

#include <linux/types.h>

#include "vcanopen.h"

#define VCANOPEN_SCRIPTS_MAX		8	/* of one node */
#define VCANOPEN_HANDLERS_MAX		1024	/* for entries and signals, in one script */
#define VCANOPEN_TIMERS_MAX		256	/* that run in one script */
#define VCANOPEN_MESSAGES_MAX		1024	/* that wait for one script */
#define VCANOPEN_TIMER_PERIOD_MIN	1000000	/* nanoseconds */

/* With the members that each uses. Those up to SYNC are also the kinds of handler. */
enum vcanopen_message_kind {
	VCANOPEN_MESSAGE_WRITE,		/* index, sub, type, data */
	VCANOPEN_MESSAGE_READ,		/* index, sub, type, size */
	VCANOPEN_MESSAGE_SIGNAL,	/* name; data: its value as text */
	VCANOPEN_MESSAGE_NMT,		/* data: the state; number: 1 if the application is reset */
	VCANOPEN_MESSAGE_SYNC,		/* number: the counter, or 0 */
	VCANOPEN_MESSAGE_RPDO,		/* as a write, which has been stored */
	VCANOPEN_MESSAGE_TIMER,		/* number: its ID */
	VCANOPEN_MESSAGE_NONE,		/* none waits, or the last has yet to be answered */
	VCANOPEN_MESSAGE_OVERDUE,	/* likewise, and the last has run out of time */
};

struct vcanopen_message {
	__s64 time;			/* as in an event */
	__u32 kind;
	__u32 number;
	__u32 size;			/* that the entry holds */
	__u16 index;
	__u8 sub;
	__u8 type;
	char name[VCANOPEN_NAME_MAX + 1];
	__u8 data[];
};

struct vcanopen_answer {
	__u32 abort;
	__u32 has_value;		/* for a read */
	__u8 data[];
};

struct vcanopen_timer {
	__aligned_u64 time;		/* in nanoseconds */
	__u32 id;
	__u16 repeats;
	__u16 cancels;
};

struct vcanopen_emcy {
	__u16 code;			/* 0 ends the error */
	__u8 error_register;		/* 0 for the bits that the code implies */
	__u8 data[5];
};

#endif
