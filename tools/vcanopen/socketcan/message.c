// SPDX-License-Identifier: GPL-2.0
/* The buffers and addresses that a call names. These return 0 or a negative errno. */

#include <errno.h>
#include <sys/param.h>
#include <sys/syscall.h>

#include "socket.h"

static int read_parts(const struct call *call, struct message *message)
{
	const struct msghdr *header = &message->header;
	size_t i;

	if (call_read(call, message->parts, (uintptr_t)header->msg_iov,
		      header->msg_iovlen * sizeof(*message->parts)))
		return -EFAULT;
	for (i = 0, message->size = 0; i < header->msg_iovlen; i++) {
		if ((ssize_t)message->parts[i].iov_len < 0)
			return -EINVAL;
		message->size += MIN(message->parts[i].iov_len, INT_MAX);
	}
	return 0;
}

/* From a struct msghdr. */
int message_at(const struct call *call, uint64_t address, struct message *message)
{
	struct msghdr *header = &message->header;

	if (call_read(call, header, address, sizeof(*header)))
		return -EFAULT;
	if (header->msg_name && (int)header->msg_namelen < 0)
		return -EINVAL;
	if (header->msg_name)
		header->msg_namelen = MIN(header->msg_namelen, sizeof(struct sockaddr_storage));
	return header->msg_iovlen > IOV_MAX ? -EMSGSIZE : read_parts(call, message);
}

/* For any call that sends or receives one message. Only a struct msghdr gives it a name. */
int message_of_call(const struct call *call, struct message *message)
{
	void *pointer = (void *)(uintptr_t)call_arg(call, 1);
	size_t count = call_arg(call, 2);

	switch (call->notice.data.nr) {
	case SYS_recvmsg:
	case SYS_sendmsg:
		return message_at(call, call_arg(call, 1), message);
	case SYS_readv:
	case SYS_writev:
		message->header = (struct msghdr){ .msg_iov = pointer, .msg_iovlen = count };
		return count > IOV_MAX ? -EINVAL : read_parts(call, message);
	default:
		message->header = (struct msghdr){ .msg_iovlen = 1 };
		message->size = MIN(count, INT_MAX);
		message->parts[0] = (struct iovec){ pointer, message->size };
		return 0;
	}
}

int address_read(const struct call *call, uint64_t from, int size, struct address *address)
{
	*address = (struct address){ .size = size };
	if (size < 0 || size > (int)sizeof(address->room))
		return -EINVAL;
	return call_read(call, &address->room, from, size);
}

/* The int at @size_at has the room, and gets the address's whole size. */
int address_write(const struct call *call, const struct address *address, uint64_t to,
		  uint64_t size_at)
{
	int room;

	if (call_read(call, &room, size_at, sizeof(room)))
		return -EFAULT;
	if (room < 0)
		return -EINVAL;
	return call_write(call, to, &address->room, MIN((socklen_t)room, address->size)) ?:
	       call_write(call, size_at, &address->size, sizeof(address->size));
}

int address_check_can(const struct address *address)
{
	return address->size >= CAN_ADDRESS_MIN && address->can.can_family == AF_CAN ? 0 : -EINVAL;
}
