// SPDX-License-Identifier: GPL-2.0
/*
 * setsockopt() and getsockopt().
 *
 * The options of SOL_SOCKET are set on the program's end of the pair, so the kernel checks
 * and rounds them as for any socket.
 */

#include <errno.h>
#include <linux/sock_diag.h>
#include <sys/param.h>

#include "socket.h"

#define VALUE_MAX	256

static int get_number(const struct socket *socket, int name)
{
	socklen_t size = sizeof(int);
	int value = 0;

	getsockopt(socket->their_end, SOL_SOCKET, name, &value, &size);
	return value;
}

static int64_t get_time(const struct socket *socket, int name)
{
	struct timeval time = {};
	socklen_t size = sizeof(time);

	getsockopt(socket->their_end, SOL_SOCKET, name, &time, &size);
	return MIN(time.tv_sec, INT_MAX) * NSEC_PER_SEC + time.tv_usec * NSEC_PER_USEC;
}

void options_refresh(struct socket *socket)
{
	/* The kernel has one of them on at most, but shows a new one as its old form too. */
	static const int stamp_types[] = {
		SO_TIMESTAMP_OLD, SO_TIMESTAMP_NEW, SO_TIMESTAMPNS_OLD, SO_TIMESTAMPNS_NEW,
	};
	struct socket_options *options = &socket->options;
	size_t i;

	*options = (struct socket_options){
		.receive_buffer = get_number(socket, SO_RCVBUF),
		.send_buffer = get_number(socket, SO_SNDBUF),
		.receive_timeout = get_time(socket, SO_RCVTIMEO),
		.send_timeout = get_time(socket, SO_SNDTIMEO),
		.stamping_type = options->stamping_type,
		.stamping = get_number(socket, SO_TIMESTAMPING_OLD),
		.reports_drops = get_number(socket, SO_RXQ_OVFL),
	};
	for (i = 0; i < ARRAY_SIZE(stamp_types); i++)
		if (get_number(socket, stamp_types[i]))
			options->stamp_type = stamp_types[i];
}

long options_set(struct socket *socket, struct call *call)
{
	int name = call_int(call, 2), size = MIN(call_int(call, 4), VALUE_MAX);
	char value[VALUE_MAX];

	if (size < 0)
		return -EINVAL;
	if (call_int(call, 1) != SOL_SOCKET)
		return socket->protocol->set_option ? socket->protocol->set_option(socket, call) :
						      -EOPNOTSUPP;
	/* These name the caller's memory or descriptors, and would filter the wrong messages. */
	if (name == SO_ATTACH_FILTER || name == SO_ATTACH_BPF || name == SO_ATTACH_REUSEPORT_CBPF ||
	    name == SO_ATTACH_REUSEPORT_EBPF)
		return -ENOPROTOOPT;
	if (socket->their_end < 0)
		return CALL_CONTINUE;

	if (call_read(call, value, call_arg(call, 3), size))
		return -EFAULT;
	if (setsockopt(socket->their_end, SOL_SOCKET, name, value, size))
		return -errno;
	if (name == SO_TIMESTAMPING_OLD || name == SO_TIMESTAMPING_NEW)
		socket->options.stamping_type = name;
	options_refresh(socket);
	return 0;
}

/* The room that getsockopt() has for the value, or a negative errno. */
int option_room(const struct call *call)
{
	int room;

	return call_read(call, &room, call_arg(call, 4), sizeof(room)) ?: room < 0 ? -EINVAL : room;
}

/* Answers getsockopt() with as much of the value as it has room for. */
int option_give(const struct call *call, const void *value, size_t size)
{
	int room = option_room(call), given = MIN(room, (int)size);

	if (room < 0)
		return room;
	return call_write(call, call_arg(call, 3), value, given) ?:
	       call_write(call, call_arg(call, 4), &given, sizeof(given));
}

static int give_memory(const struct socket *socket, const struct call *call)
{
	const uint32_t counters[SK_MEMINFO_VARS] = {
		[SK_MEMINFO_RMEM_ALLOC] = socket->queued_bytes,
		[SK_MEMINFO_RCVBUF] = socket->options.receive_buffer,
		[SK_MEMINFO_WMEM_ALLOC] = socket_unsent_bytes(socket),
		[SK_MEMINFO_SNDBUF] = socket->options.send_buffer,
		[SK_MEMINFO_DROPS] = socket->drops,
	};

	return option_give(call, counters, sizeof(counters));
}

static int give_error(struct socket *socket, const struct call *call)
{
	int error = queue_take_error(socket);

	return option_give(call, &error, sizeof(error));
}

long options_get(struct socket *socket, struct call *call)
{
	const struct protocol *protocol = socket->protocol;
	/* The CAN core does not note a socket's protocol. */
	int number = protocol->domain == AF_CAN ? 0 : protocol->number;

	if (call_int(call, 1) != SOL_SOCKET)
		return protocol->get_option ? protocol->get_option(socket, call) : -EOPNOTSUPP;

	switch (call_int(call, 2)) {
	case SO_DOMAIN:
		return option_give(call, &protocol->domain, sizeof(int));
	case SO_TYPE:
		return option_give(call, &protocol->type, sizeof(int));
	case SO_PROTOCOL:
		return option_give(call, &number, sizeof(int));
	case SO_ERROR:
		return give_error(socket, call);
	case SO_MEMINFO:
		return give_memory(socket, call);
	default:
		return CALL_CONTINUE;
	}
}
