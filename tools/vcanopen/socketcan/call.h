/* SPDX-License-Identifier: GPL-2.0 */
/* A system call that the filter has stopped, and the process that made it. */
#ifndef VCO_VCANOPEN_SOCKETCAN_CALL_H
#define VCO_VCANOPEN_SOCKETCAN_CALL_H

#include <limits.h>
#include <linux/seccomp.h>
#include <stdint.h>
#include <sys/types.h>
#include <sys/uio.h>

#include "../tool.h"

/*
 * The filter sees only a descriptor's number. So our sockets get numbers from this range,
 * which ends where select() does, and calls on all others run at full speed.
 */
#define RESERVED_FD_FIRST	768
#define RESERVED_FD_COUNT	256
#define RESERVED_FD_END		(RESERVED_FD_FIRST + RESERVED_FD_COUNT)

/* What a handler can return, other than a result or a negative errno. */
#define CALL_CONTINUE		LONG_MIN	/* the kernel is to carry it out */
#define CALL_BLOCKS		(LONG_MIN + 1)	/* until its socket changes */
#define CALL_ANSWERED		(LONG_MIN + 2)

struct call {
	struct seccomp_notif notice;
	int listener;
	int memory;		/* the caller's, as a file, or -1 if we may reach it directly */

	/* What a call that blocks has to remember. */
	unsigned int messages_done;
	int64_t deadline;	/* from SO_RCVTIMEO or SO_SNDTIMEO, or 0 */
	int64_t began;
};

static inline uint64_t call_arg(const struct call *call, unsigned int place)
{
	return call->notice.data.args[place];
}

static inline int call_int(const struct call *call, unsigned int place)
{
	return call_arg(call, place);
}

/* Some of our bytes, and their place in the caller's memory. */
struct piece {
	uint64_t address;
	const void *data;
	size_t size;
};

#define PIECES_MAX	4

/* call.c. Those that copy return 0 or -EFAULT. */
bool call_receive(int listener, struct seccomp_notif *notice);
bool call_is_waiting(const struct call *call);
void call_answer(const struct call *call, long result);
long call_answer_with_fd(const struct call *call, int fd, int number, bool close_on_exec);
int call_gather(const struct call *call, void *data, size_t size, const struct iovec *parts,
		size_t count);
int call_scatter(const struct call *call, const struct iovec *parts, size_t count,
		 const void *data, size_t size);
int call_read(const struct call *call, void *data, uint64_t address, size_t size);
int call_write(const struct call *call, uint64_t address, const void *data, size_t size);
int call_write_pieces(const struct call *call, const struct piece *pieces, size_t count);

/* process.c */
struct processes {
	pid_t *ids;
	size_t count;
};

void processes_add_children(struct processes *list, pid_t parent);
void processes_add_descendants(struct processes *list);
ino_t process_socket_at(pid_t process, int fd);
bool process_socket_is_inet(pid_t process, int fd);
pid_t process_live_thread(pid_t process);
int process_free_fd(pid_t process, int lowest);
pid_t process_of_thread(pid_t thread);
bool process_shares_network(pid_t process);
bool process_has_our_rights(pid_t process);
int process_open(pid_t process, const char *file, int flags);

#endif
