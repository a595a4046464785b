// SPDX-License-Identifier: GPL-2.0
/* Takes a call from the filter's listener, reaches its caller's memory, and answers it. */

#include <errno.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "../../lib/compat.h"
#include "call.h"

/* The listener must be readable. It fails if a signal has taken the call back meanwhile. */
bool call_receive(int listener, struct seccomp_notif *notice)
{
	*notice = (struct seccomp_notif){};
	return !ioctl(listener, SECCOMP_IOCTL_NOTIF_RECV, notice);
}

/* Once it has been received, only its caller's death ends a call. */
bool call_is_waiting(const struct call *call)
{
	return !ioctl(call->listener, SECCOMP_IOCTL_NOTIF_ID_VALID, &call->notice.id);
}

void call_answer(const struct call *call, long result)
{
	struct seccomp_notif_resp answer = { .id = call->notice.id };

	if (result == CALL_ANSWERED)
		return;
	if (result == CALL_CONTINUE)
		answer.flags = SECCOMP_USER_NOTIF_FLAG_CONTINUE;
	else if (result < 0)
		answer.error = result;
	else
		answer.val = result;
	TEMP_FAILURE_RETRY(ioctl(call->listener, SECCOMP_IOCTL_NOTIF_SEND, &answer));
}

/* The caller gets our @fd as its @number. Returns CALL_ANSWERED or a negative errno. */
long call_answer_with_fd(const struct call *call, int fd, int number, bool close_on_exec)
{
	const struct seccomp_notif_addfd gift = {
		.id = call->notice.id,
		.flags = SECCOMP_ADDFD_FLAG_SETFD | SECCOMP_ADDFD_FLAG_SEND,
		.srcfd = fd,
		.newfd = number,
		.newfd_flags = close_on_exec ? O_CLOEXEC : 0,
	};

	return ioctl(call->listener, SECCOMP_IOCTL_NOTIF_ADDFD, &gift) < 0 ? -errno : CALL_ANSWERED;
}

static int copy_through_file(int memory, char *data, size_t size, const struct iovec *part,
			     bool writes)
{
	for (; size; part++) {
		ssize_t length = MIN(size, part->iov_len);
		off_t address = (uintptr_t)part->iov_base;

		if (length != (writes ? pwrite(memory, data, length, address) :
					pread(memory, data, length, address)))
			return -EFAULT;
		data += length;
		size -= length;
	}
	return 0;
}

/* The parts must have @size bytes at least. */
static int copy(const struct call *call, void *data, size_t size, const struct iovec *parts,
		size_t count, bool writes)
{
	const struct iovec ours = { data, size };
	ssize_t done;

	if (!size)
		return 0;
	if (call->memory >= 0)
		return copy_through_file(call->memory, data, size, parts, writes);
	done = writes ? process_vm_writev(call->notice.pid, &ours, 1, parts, count, 0) :
			process_vm_readv(call->notice.pid, &ours, 1, parts, count, 0);
	return done == (ssize_t)size ? 0 : -EFAULT;
}

int call_gather(const struct call *call, void *data, size_t size, const struct iovec *parts,
		size_t count)
{
	return copy(call, data, size, parts, count, false);
}

int call_scatter(const struct call *call, const struct iovec *parts, size_t count,
		 const void *data, size_t size)
{
	return copy(call, (void *)data, size, parts, count, true);
}

int call_read(const struct call *call, void *data, uint64_t address, size_t size)
{
	const struct iovec part = { (void *)(uintptr_t)address, size };

	return call_gather(call, data, size, &part, 1);
}

int call_write(const struct call *call, uint64_t address, const void *data, size_t size)
{
	const struct iovec part = { (void *)(uintptr_t)address, size };

	return call_scatter(call, &part, 1, data, size);
}

/* With one system call, where it can. */
int call_write_pieces(const struct call *call, const struct piece *pieces, size_t count)
{
	struct iovec ours[PIECES_MAX], theirs[PIECES_MAX];
	ssize_t size = 0;
	size_t i;

	for (i = 0; i < count; i++) {
		const struct piece *piece = &pieces[i];

		if (call->memory >= 0 && call_write(call, piece->address, piece->data, piece->size))
			return -EFAULT;
		ours[i] = (struct iovec){ (void *)piece->data, piece->size };
		theirs[i] = (struct iovec){ (void *)(uintptr_t)piece->address, piece->size };
		size += piece->size;
	}
	if (call->memory < 0 &&
	    process_vm_writev(call->notice.pid, ours, count, theirs, count, 0) != size)
		return -EFAULT;
	return 0;
}
