/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How "vcanopen run" and the guest's init talk: a file in the initramfs, then
 * records over one byte stream. "vcanopen attach" uses the same records for its
 * own command, over a connection of forward.c.
 */
#ifndef VCO_LIB_CHANNEL_H
#define VCO_LIB_CHANNEL_H

#include <stdint.h>

#include "environment.h"
#include "util.h"

/* Init does nothing unless the kernel's command line has this. */
#define GUEST_MARKER		"vcanopen.guest"

/*
 * In the initramfs, which a snapshot keeps, and so nothing of a single run. The
 * setup, like the job, is a row of "key=value", each ending with NUL.
 */
#define GUEST_SETUP		"/setup"
#define GUEST_MODULES		"/modules"
#define GUEST_CLOCK_MODULE	"vcanopen-clock.ko"
#define GUEST_LOG_MODULE	"vcanopen-log.ko"

/* The 9p tag of the host's root. */
#define SHARE_ROOT		"root"

#define RECORD_DATA_MAX		16384
#define GUEST_ENTROPY_SIZE	64

enum record_kind {
	/* To the guest. */
	RECORD_WAKE,		/* asks a restored guest for another RECORD_READY */
	RECORD_JOB,		/* a piece of it */
	RECORD_GO,		/* struct fresh_start; the job is whole */
	RECORD_STDIN,		/* one for each RECORD_WANTS_STDIN; empty at the end */
	RECORD_SIGNAL,		/* int */
	RECORD_WINDOW,		/* struct winsize */
	RECORD_CLOSED,		/* int: the output, 1 or 2, that nobody reads any more */
	RECORD_STOP,		/* kills the command; all that it has written is still delivered */
	RECORD_GOODBYE,
	/* To the host. */
	RECORD_READY,		/* for the job */
	RECORD_STARTED,
	RECORD_WANTS_STDIN,
	RECORD_STDOUT,
	RECORD_STDERR,
	RECORD_ENDING,		/* the command has ended, and only connections are left */
	RECORD_EXIT,		/* int; the last, like RECORD_FAILED */
	RECORD_FAILED,		/* text */
	/* Those of forward.c. RECORD_ATTACH goes only to the guest. */
	RECORD_CONNECT,
	RECORD_ATTACH,
	RECORD_PIECE,
	RECORD_PIECE_TAKEN,
	RECORD_PIECE_REFUSED,
};

/* What would be stale in a snapshot. */
struct fresh_start {
	int64_t seconds, nanoseconds;	/* the date */
	char entropy[GUEST_ENTROPY_SIZE];
};

struct record {
	uint16_t kind;
	uint16_t length;
	union {
		int number;
		char data[RECORD_DATA_MAX];
	};
};

/* A record that is arriving. */
struct channel {
	int fd;
	struct record record;
	size_t received;
	bool ended;
	void (*before_sending)(void);	/* optional */
};

bool channel_send(const struct channel *channel, enum record_kind kind, const void *data,
		  size_t length);
bool channel_send_number(const struct channel *channel, enum record_kind kind, int number);
const struct record *channel_receive(struct channel *channel);

#endif
