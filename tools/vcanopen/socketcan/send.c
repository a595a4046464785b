// SPDX-License-Identifier: GPL-2.0
/* write(), writev(), sendto(), sendmsg() and sendmmsg(). */

#include <errno.h>
#include <sys/param.h>
#include <sys/syscall.h>

#include "socket.h"

/* More than the options of a frame can take. */
#define CONTROL_MAX	1024

/* A frame takes these control messages, though none has an effect here. */
static bool is_frame_option(const struct cmsghdr *control)
{
	static const int types[] = {
		SO_MARK, SO_TIMESTAMPING_OLD, SO_TIMESTAMPING_NEW, SCM_TXTIME, SCM_RIGHTS,
		SCM_CREDENTIALS,
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(types); i++)
		if (control->cmsg_type == types[i])
			return true;
	return control->cmsg_level != SOL_SOCKET;
}

static int check_control(const struct socket *socket, const struct call *call,
			 struct msghdr header)
{
	char bytes[CONTROL_MAX] __aligned(sizeof(long));
	struct cmsghdr *control;

	if (header.msg_controllen > sizeof(bytes))
		return -ENOBUFS;
	if (call_read(call, bytes, (uintptr_t)header.msg_control, header.msg_controllen))
		return -EFAULT;
	if (socket->protocol != &raw_protocol)
		return 0;

	header.msg_control = bytes;
	for (control = CMSG_FIRSTHDR(&header); control; control = CMSG_NXTHDR(&header, control))
		if (control->cmsg_len < sizeof(*control) || !is_frame_option(control))
			return -EINVAL;
	return 0;
}

static long send_message(struct socket *socket, struct call *call, const struct message *message,
			 int flags)
{
	static char data[MESSAGE_MAX] __aligned(sizeof(long));
	const struct msghdr *header = &message->header;
	struct outgoing outgoing = { .call = call, .size = message->size };
	long result;

	outgoing.is_addressed = header->msg_name;
	result = address_read(call, (uintptr_t)header->msg_name,
			      outgoing.is_addressed ? header->msg_namelen : 0, &outgoing.to) ?:
		 check_control(socket, call, *header);
	if (result)
		return result;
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
		message.header.msg_namelen = call_int(call, 5);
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
	if (result == CALL_BLOCKS || !call->messages_done)
		return result;
	return call->messages_done;
}
