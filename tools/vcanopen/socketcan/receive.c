// SPDX-License-Identifier: GPL-2.0
/* read(), readv(), recvfrom(), recvmsg() and recvmmsg(). */

#include <errno.h>
#include <linux/net_tstamp.h>
#include <string.h>
#include <sys/param.h>
#include <sys/syscall.h>

#include "socket.h"

/* The places in an SO_TIMESTAMPING message. */
enum { STAMP_SOFTWARE, STAMP_HARDWARE = 2, STAMPS };

/* The control messages of one datagram. */
struct ancillary {
	char bytes[CMSG_SPACE(sizeof(struct timespec)) + CMSG_SPACE(sizeof(uint32_t)) +
		   CMSG_SPACE(STAMPS * sizeof(struct timespec))];
	size_t used, room;
	bool is_cut;
};

/* As put_cmsg(), it gives a part of one that does not fit. */
static void add_control(struct ancillary *control, int type, const void *data, size_t size)
{
	size_t left = control->room - control->used;
	const struct cmsghdr header = { MIN(CMSG_LEN(size), left), SOL_SOCKET, type };

	control->is_cut |= left < CMSG_LEN(size);
	if (left < sizeof(header))
		return;
	memcpy(control->bytes + control->used, &header, sizeof(header));
	memcpy(control->bytes + control->used + CMSG_LEN(0), data, header.cmsg_len - CMSG_LEN(0));
	control->used += MIN(CMSG_SPACE(size), left);
}

static void describe(const struct socket_options *options, const struct datagram *datagram,
		     struct ancillary *control)
{
	const struct timespec time = timespec_of(datagram->time);
	const struct timeval coarse = { time.tv_sec, time.tv_nsec / NSEC_PER_USEC };
	struct timespec stamps[STAMPS] = {};

	if (options->stamp_type == SO_TIMESTAMP_OLD || options->stamp_type == SO_TIMESTAMP_NEW)
		add_control(control, options->stamp_type, &coarse, sizeof(coarse));
	else if (options->stamp_type)
		add_control(control, options->stamp_type, &time, sizeof(time));

	if (options->stamping & SOF_TIMESTAMPING_SOFTWARE)
		stamps[STAMP_SOFTWARE] = time;
	if (options->stamping & SOF_TIMESTAMPING_RAW_HARDWARE && datagram->is_from_wire)
		stamps[STAMP_HARDWARE] = time;
	if (stamps[STAMP_SOFTWARE].tv_sec || stamps[STAMP_HARDWARE].tv_sec)
		add_control(control, options->stamping_type, stamps, sizeof(stamps));

	if (options->reports_drops && datagram->drops)
		add_control(control, SO_RXQ_OVFL, &datagram->drops, sizeof(datagram->drops));
}

static struct address sender_of(const struct socket *socket, const struct datagram *datagram)
{
	struct address from = { .room = { socket->protocol->domain } };

	if (from.any.sa_family == AF_CAN) {
		from.can.can_ifindex = datagram->source;
		from.size = CAN_ADDRESS_MIN;
	} else {
		from.netlink.nl_groups = datagram->source;
		from.size = sizeof(from.netlink);
	}
	return from;
}

/* Gives the data, and fills in the rest of the struct msghdr at @address. */
static int copy_with_header(const struct socket *socket, const struct call *call,
			    const struct message *message, uint64_t address, int flags)
{
	const struct datagram *datagram = STAILQ_FIRST(&socket->queue);
	const struct address from = sender_of(socket, datagram);
	struct msghdr header = message->header;
	struct ancillary control = {
		.room = header.msg_control ? MIN(header.msg_controllen, sizeof(control.bytes)) : 0,
	};
	size_t name_room = header.msg_name ? MIN(header.msg_namelen, from.size) : 0;
	size_t size = MIN(message->size, datagram->size);

	describe(&socket->options, datagram, &control);
	header.msg_namelen = header.msg_name ? from.size : header.msg_namelen;
	header.msg_controllen = control.used;
	header.msg_flags = datagram->flags | (flags & MSG_CMSG_CLOEXEC) |
			   (control.is_cut ? MSG_CTRUNC : 0);
	if (size < datagram->size && socket->protocol->reports_truncation)
		header.msg_flags |= MSG_TRUNC;

	if (header.msg_iovlen == 1) {
		const struct piece pieces[] = {
			{ (uintptr_t)message->parts->iov_base, datagram->data, size },
			{ (uintptr_t)header.msg_control, control.bytes, control.used },
			{ (uintptr_t)header.msg_name, &from.room, name_room },
			{ address, &header, sizeof(header) },
		};

		if (!call_write_pieces(call, pieces, ARRAY_SIZE(pieces)))
			return 0;
	}
	/* One by one, since the kernel forgives a bad buffer for the control messages alone. */
	if (call_write(call, (uintptr_t)header.msg_control, control.bytes, control.used))
		header.msg_controllen = 0;
	return call_scatter(call, message->parts, header.msg_iovlen, datagram->data, size) ?:
	       call_write(call, (uintptr_t)header.msg_name, &from.room, name_room) ?:
	       call_write(call, address, &header, sizeof(header));
}

static long copy_first(struct socket *socket, const struct call *call,
		       const struct message *message, uint64_t header, int flags)
{
	const struct datagram *first = STAILQ_FIRST(&socket->queue);
	const struct address from = sender_of(socket, first);
	size_t size = MIN(message->size, first->size);
	int err;

	socket->last_time = first->time;
	err = header ? copy_with_header(socket, call, message, header, flags) :
	      call_scatter(call, message->parts, message->header.msg_iovlen, first->data, size);
	if (!err && call->notice.data.nr == SYS_recvfrom && call_arg(call, 4))
		err = address_write(call, &from, call_arg(call, 4), call_arg(call, 5));
	if (err)
		return err;
	return flags & MSG_TRUNC && socket->protocol->domain == AF_NETLINK ? first->size : size;
}

/* The copy in the pair must be hidden. @header is the address of a struct msghdr, or 0. */
static long receive_message(struct socket *socket, struct call *call,
			    const struct message *message, uint64_t header, int flags)
{
	long result = -socket->error;

	/* Nothing makes time stamps of what was sent. */
	if (flags & MSG_ERRQUEUE)
		return -EAGAIN;
	socket->error = 0;
	if (result)
		return result;
	if (STAILQ_EMPTY(&socket->queue))
		return blocked_or_again(socket, call, flags, socket->options.receive_timeout);

	result = copy_first(socket, call, message, header, flags);
	if (!(flags & MSG_PEEK))
		queue_drop_first(socket);
	return result;
}

long receive_one(struct socket *socket, struct call *call)
{
	int number = call->notice.data.nr;
	struct message message;
	long result;

	if (socket->their_end < 0)
		return CALL_CONTINUE;
	result = message_of_call(call, &message);
	if (result || (!message.size && (number == SYS_read || number == SYS_readv)))
		return result;

	queue_hide(socket);
	if (number == SYS_recvmsg)
		result = receive_message(socket, call, &message, call_arg(call, 1),
					 call_int(call, 2));
	else
		result = receive_message(socket, call, &message, 0,
					 number == SYS_recvfrom ? call_int(call, 3) : 0);
	queue_show(socket);
	return result;
}

/* What is left of the time-out of recvmmsg(), or a negative errno. */
static int64_t time_left(const struct call *call)
{
	struct timespec time;

	if (!call_arg(call, 4))
		return INT64_MAX;
	if (call_read(call, &time, call_arg(call, 4), sizeof(time)))
		return -EFAULT;
	if (time.tv_sec < 0 || time.tv_nsec < 0 || time.tv_nsec >= NSEC_PER_SEC)
		return -EINVAL;
	return MAX(call->began + MIN(time.tv_sec, INT_MAX) * NSEC_PER_SEC + time.tv_nsec -
		   clock_monotonic(), 0);
}

static long receive_next(struct socket *socket, struct call *call)
{
	uint64_t address = call_arg(call, 1) + call->messages_done * sizeof(struct mmsghdr);
	int flags = call_int(call, 3);
	struct message message;
	unsigned int size;
	long result;

	if (flags & MSG_WAITFORONE && call->messages_done)
		flags |= MSG_DONTWAIT;
	result = message_at(call, address, &message) ?:
		 receive_message(socket, call, &message, address, flags);
	size = result;
	return result < 0 ? result :
	       call_write(call, address + offsetof(struct mmsghdr, msg_len), &size, sizeof(size));
}

/* As in the kernel, the time-out is looked at only after a message. */
long receive_many(struct socket *socket, struct call *call)
{
	unsigned int count = call_int(call, 2);
	int64_t left = time_left(call);
	const struct timespec rest = timespec_of(left);
	long result = 0;

	if (socket->their_end < 0)
		return CALL_CONTINUE;
	if (left < 0)
		return left;

	queue_hide(socket);
	while (call->messages_done < count && !(result = receive_next(socket, call))) {
		call->messages_done++;
		call->deadline = 0;
		if (!left)
			break;
	}
	if (call->messages_done && result != CALL_BLOCKS) {
		/* The next read gets the error. */
		if (result != -EAGAIN)
			socket->error = -result;
		result = call->messages_done;
		if (call_arg(call, 4))
			call_write(call, call_arg(call, 4), &rest, sizeof(rest));
	}
	queue_show(socket);
	return result;
}
