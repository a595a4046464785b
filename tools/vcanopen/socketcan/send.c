// SPDX-License-Identifier: GPL-2.0
/* write(), writev(), sendto(), sendmsg() and sendmmsg(). */

#include <errno.h>
#include <sys/param.h>
#include <sys/syscall.h>

#include "socket.h"

static long send_message(struct socket *socket, struct call *call, const struct message *message,
			 int flags)
{
	static char data[MESSAGE_MAX] __aligned(sizeof(long));
	const struct msghdr *header = &message->header;
	struct outgoing outgoing = { .call = call, .size = message->size };
	long result;

	result = address_read(call, (uintptr_t)header->msg_name, header->msg_namelen, &outgoing.to);
	if (result)
		return result;
	outgoing.is_addressed = header->msg_name;
	if (message->size <= sizeof(data) &&
	    !call_gather(call, data, message->size, message->parts, header->msg_iovlen))
		outgoing.data = data;

	result = socket->protocol->send(socket, &outgoing);
	return result != -EAGAIN ? result :
	       blocked_or_again(socket, call, flags, socket->options.send_timeout);
}

long send_one(struct socket *socket, struct call *call)
{
	struct message message;
	int flags = 0, err = message_of_call(call, &message);

	if (err)
		return err;
	switch (call->notice.data.nr) {
	case SYS_sendto:
		flags = call_int(call, 3);
		message.header.msg_name = (void *)(uintptr_t)call_arg(call, 4);
		message.header.msg_namelen = message.header.msg_name ? call_int(call, 5) : 0;
		break;
	case SYS_sendmsg:
		flags = call_int(call, 2);
		if (!message.header.msg_namelen)
			message.header.msg_name = NULL;
		break;
	case SYS_writev:
		if (!message.size)
			return 0;
	}
	return send_message(socket, call, &message, flags);
}

long send_many(struct socket *socket, struct call *call)
{
	unsigned int count = MIN((unsigned int)call_int(call, 2), IOV_MAX), size;
	struct message message;
	uint64_t address;
	long result = 0;

	while (call->messages_done < count) {
		address = call_arg(call, 1) + call->messages_done * sizeof(struct mmsghdr);
		result = message_at(call, address, &message) ?:
			 send_message(socket, call, &message, call_int(call, 3));
		if (result < 0)
			break;
		size = result;
		result = call_write(call, address + offsetof(struct mmsghdr, msg_len), &size,
				    sizeof(size));
		if (result)
			break;
		call->messages_done++;
		call->deadline = 0;
	}
	return result == CALL_BLOCKS || !call->messages_done ? result : call->messages_done;
}
