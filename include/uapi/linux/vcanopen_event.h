/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* A bus's record of what happened. Like the requests, it is private to the command. */
#ifndef _UAPI_LINUX_VCANOPEN_EVENT_H
#define _UAPI_LINUX_VCANOPEN_EVENT_H

#include <linux/types.h>

#include "vcanopen.h"

#define VCANOPEN_EVENTS_KEPT		16384
#define VCANOPEN_EVENT_VALUE_SIZE	23
/* The causes of the last script events are kept beside them. */
#define VCANOPEN_CAUSES_KEPT		64
#define VCANOPEN_CAUSE_SIZE		256

/* With the members that each uses. */
enum vcanopen_event_kind {
	/* index, sub, type, data, known; code: the whole length */
	VCANOPEN_EVENT_SDO_WRITE,
	VCANOPEN_EVENT_SDO_READ,
	VCANOPEN_EVENT_SDO_ABORT,	/* index, sub, code; value: who sent it */
	VCANOPEN_EVENT_NMT,		/* value */
	VCANOPEN_EVENT_CAN_STATE,	/* value */
	VCANOPEN_EVENT_LSS,		/* name, value */
	VCANOPEN_EVENT_SIGNAL,		/* name, value */
	VCANOPEN_EVENT_EMCY,		/* data: the frame's */
	VCANOPEN_EVENT_FAULT,		/* name; value: its hits so far */
	/* name, value; type: enum vcanopen_action; code: the errno if it has failed */
	VCANOPEN_EVENT_STEP,
	/* name: the handler; value: the start of the cause; code: for VCANOPEN_GET_CAUSE */
	VCANOPEN_EVENT_SCRIPT,
	VCANOPEN_EVENT_KINDS
};

enum vcanopen_action {
	VCANOPEN_ACTION_SET,
	VCANOPEN_ACTION_FAULT,
};

struct vcanopen_event {
	__s64 time;			/* CLOCK_REALTIME in nanoseconds, as frames have it */
	__u32 code;
	__u16 index;
	__u8 sub;
	__u8 type;
	char node[VCANOPEN_NAME_MAX + 1];	/* or "bus" */
	union {
		char name[VCANOPEN_NAME_MAX + 1];
		__u8 data[VCANOPEN_NAME_MAX + 1];
	};
	union {
		char value[VCANOPEN_EVENT_VALUE_SIZE];
		__u8 known;		/* how many bytes of data */
	};
	__u8 kind;
};

/* Some of the events after a given one. They are numbered from 1. */
struct vcanopen_events {
	__u64 first;			/* the number of events[0] */
	__u64 newest;			/* of all that the bus has had */
	struct vcanopen_event events[];
};

#endif
