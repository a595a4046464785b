/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The requests that the vcanopen command makes of the simulator, through
 * /dev/vcanopen or of a user host. They are private to the command, and may
 * change with VCANOPEN_VERSION.
 *
 * Nodes are first staged: built and set up in the open file, apart from any
 * bus. A commit then adds all of them to a bus. Closing the file drops them.
 *
 * To replace a bus's nodes takes two requests, so that several buses can change
 * together or not at all. The first does all that can fail while the old nodes
 * run on, and closing the file takes it back. The second makes the change.
 */
#ifndef _UAPI_LINUX_VCANOPEN_IOCTL_H
#define _UAPI_LINUX_VCANOPEN_IOCTL_H

#include <linux/ioctl.h>

#include "vcanopen.h"
#include "vcanopen_event.h"
#include "vcanopen_image.h"
#include "vcanopen_script.h"

#define VCANOPEN_VERSION	7
#define VCANOPEN_BUS_NAME_SIZE	16
#define VCANOPEN_ERROR_SIZE	512
/* Room for a long table that is written out. */
#define VCANOPEN_REQUEST_TEXT_MAX	(8 << 20)
/* Room for the value of any item. */
#define VCANOPEN_ITEM_SIZE		4096
/* Room for any history. */
#define VCANOPEN_HISTORY_SIZE		(32 << 10)
/* A history's line for a change whose value it does not have. */
#define VCANOPEN_UNKNOWN_VALUE		"?"
/* In place of a unit, for a signal that counts. One that has neither has "-". */
#define VCANOPEN_UNIT_WHOLE		"whole"

enum vcanopen_operation {
	/* These three need no bus. */
	VCANOPEN_GET_MODEL,	/* data: struct vcanopen_model; argument: its place, from 0 */
	VCANOPEN_GET_BUSES,	/* data: a line with the name of each */
	VCANOPEN_NEW_BUS,	/* text: NAME */
	/*
	 * text: MODEL [key=value...], or only the options if data holds an image. With the
	 * argument VCANOPEN_ADD_OBJECTS, the image has objects to add to the MODEL.
	 */
	VCANOPEN_STAGE,
	/* These two give EBUSY while another file has prepared a replacement. */
	VCANOPEN_COMMIT,
	VCANOPEN_PREPARE,	/* data: struct vcanopen_replacement */
	VCANOPEN_REPLACE,
	VCANOPEN_GET_BUS,	/* data: struct vcanopen_bus; a node's name narrows it to that */
	VCANOPEN_SET_LINK,	/* data: struct vcanopen_link; the kernel has netlink instead */
	VCANOPEN_DEL_BUS,
	VCANOPEN_GET_NODES,	/* data: a line with the name of each */
	VCANOPEN_DEL_NODE,
	/* after= of committed rules counts from now. The timeline too, or from "since". */
	VCANOPEN_START_CLOCKS,
	VCANOPEN_GET_EVENTS,	/* data: struct vcanopen_events, after the number "since" */
	/*
	 * The first starts a history of the item, or of the entry if that is empty, which lasts
	 * until the file is closed. data: a line for each value since the last of these requests;
	 * an entry's is the decimal number of its bits. argument: enum vcanopen_which.
	 */
	VCANOPEN_GET_HISTORY,
	/* With no bus named, the rest are for a staged node. argument: enum vcanopen_which. */
	VCANOPEN_GET_IMAGE,
	VCANOPEN_GET_ENTRY,	/* data: an image with that one entry */
	VCANOPEN_SET_ENTRY,	/* data: the value, as on the wire; text: the same, for an event */
	/* data: a line "NAME VALUE rw|ro UNIT KIND MIN MAX [WORD...]" for each */
	VCANOPEN_GET_SIGNALS,
	VCANOPEN_SET_SIGNAL,	/* text: NAME VALUE; data: the points for an empty points= */
	VCANOPEN_NEW_SIGNAL,	/* text: NAME INDEX.SUB */
	VCANOPEN_GET_ERRORS,	/* data: the code of each active error, as a __u16 */
	/* With no node named, these are for the bus, or the staged bus. */
	VCANOPEN_GET_FAULTS,	/* data: a line "NAME RULE hits=N" for each */
	VCANOPEN_SET_FAULT,	/* text: NAME RULE */
	/* The item is an attribute or a signal, with the text of its file in sysfs. */
	VCANOPEN_GET_ITEM,	/* data: its value */
	VCANOPEN_SET_ITEM,	/* text: its value */
	/*
	 * A file can hold one script, until it is closed. It is readable when the script has a
	 * message, is overdue or has lost its node. A staged node's script is known by the number
	 * "since", and stays with its node. A file claims it once that is on a bus.
	 */
	VCANOPEN_NEW_SCRIPT,
	VCANOPEN_CLAIM_SCRIPT,
	VCANOPEN_ADD_HANDLER,	/* argument: enum vcanopen_message_kind; the entry, or the item */
	VCANOPEN_SET_TIMER,	/* data: struct vcanopen_timer */
	VCANOPEN_SEND_EMCY,	/* data: struct vcanopen_emcy */
	VCANOPEN_GET_MESSAGE,	/* data: struct vcanopen_message */
	VCANOPEN_ANSWER,	/* data: struct vcanopen_answer, which each message needs */
	VCANOPEN_FAIL,		/* data: the cause; argument: whether the script has ended */
	VCANOPEN_GET_CAUSE,	/* for a bus. data: that of the event with the code "since" */
	VCANOPEN_OPERATIONS
};

#define VCANOPEN_ADD_OBJECTS	1

/* Any but the first makes a step of the timeline of a SET_ENTRY, _SIGNAL, _FAULT or _ITEM. */
enum vcanopen_origin {
	VCANOPEN_AT_ONCE,
	VCANOPEN_FROM_START,
	VCANOPEN_FROM_NOW,
};

struct vcanopen_when {
	__aligned_u64 time;	/* in nanoseconds */
	__u32 origin;
	__u32 padding;
};

/* Both in billionths: of a second, and of the signal's unit. */
struct vcanopen_point {
	__s64 time;
	__s64 value;
};

enum vcanopen_which {
	VCANOPEN_PRESENT,
	VCANOPEN_STORED,	/* reads as the power-on value while none is stored */
	VCANOPEN_POWER_ON,
};

#define VCANOPEN_REPLACE_OWNER		_BITUL(0)	/* the bus gets the owner below */
#define VCANOPEN_REPLACE_CLAIM		_BITUL(1)	/* "up" has made this bus */
#define VCANOPEN_REPLACE_UNNAMED	_BITUL(2)	/* its bench file gives it no name */
#define VCANOPEN_REPLACE_INSTANT	_BITUL(3)	/* its timing */
#define VCANOPEN_REPLACE_FLAGS		(_BITUL(4) - 1)

struct vcanopen_replacement {
	__aligned_u64 seed;
	__u32 flags;
	__u32 owner;
};

#define VCANOPEN_OPTIONS_MAX	24

struct vcanopen_model {
	char name[VCANOPEN_NAME_MAX + 1];
	char summary[64];
	__u32 default_id;
	/* First those that every model has. */
	__u16 common_count, option_count;
	struct {
		char name[VCANOPEN_NAME_MAX + 1];
		char initial[64];
	} options[VCANOPEN_OPTIONS_MAX];
	/* If an option is a list: its name, and what it may hold, with a space before each. */
	char list[VCANOPEN_NAME_MAX + 1];
	char words[1024];
};

/* What "ip link" shows of an interface. */
struct vcanopen_link {
	__u32 bitrate;
	__u32 sample_point;	/* in tenths of a percent */
	__u32 restart_ms;
	__u32 modes;		/* CAN_CTRLMODE_* */
	__u32 txqueuelen;
	__u32 up;
};

struct vcanopen_bus {
	__aligned_u64 last_event;
	/* Where the last replacement began its nodes: the event before, and the time as in one. */
	__aligned_u64 up_event, up_time;
	__aligned_u64 start_time;	/* from which the timeline counts, likewise */
	__aligned_u64 time;		/* the present, likewise */
	struct vcanopen_link link;
	__u32 owner;
	__u32 claimed;
	__u32 unnamed;
	__u32 booting;		/* nodes whose boot-up frame is on its way to the wire */
	__u32 state;		/* the interface's enum can_state */
	/* A node whose boot-up has yet to cross the wire, with no fault to account for that. */
	char late[VCANOPEN_NAME_MAX + 1];
	__u32 padding;
};

struct vcanopen_request {
	__u32 version;
	__u32 operation;
	char bus[VCANOPEN_BUS_NAME_SIZE];
	char node[VCANOPEN_NAME_MAX + 1];
	char item[VCANOPEN_NAME_MAX + 1];	/* a signal or an attribute */
	__u32 argument;
	__u16 index;
	__u16 sub;
	__aligned_u64 since;
	struct vcanopen_when when;
	__aligned_u64 text;
	__aligned_u64 data;
	__u32 text_size;
	/* To a GET, the room; from it, the size, with EMSGSIZE if that is more. */
	__u32 data_size;
	char error[VCANOPEN_ERROR_SIZE];
};

#define VCANOPEN_REQUEST	_IOWR(0xCA, 0xe0, struct vcanopen_request)

#endif
