// SPDX-License-Identifier: GPL-2.0
/* CAN_RAW, as Documentation/networking/can.rst of the kernel describes it. */

#include <linux/can/raw.h>
#include <stdlib.h>
#include <string.h>

#include "../client/client.h"
#include "can.h"

/* Those of CAN XL, which older headers lack. No bus of ours takes such a frame. */
#define OPTION_XL_FRAMES	7
#define FRAME_SIZE_MIN		13
#define FRAME_SIZE_MAX		2060

struct raw {
	struct socket socket;
	bool is_bound;
	int index;			/* or 0 for all interfaces */
	struct can_filter filters[CAN_RAW_FILTER_MAX];
	unsigned int filter_count;
	/* By their names, those that are an int. */
	int options[OPTION_XL_FRAMES + 1];
};

static struct raw *raw_of(struct socket *socket)
{
	return container_of(socket, struct raw, socket);
}

static bool filter_matches(struct can_filter filter, canid_t id)
{
	bool is_inverse = filter.can_id & CAN_INV_FILTER;

	if (id & CAN_ERR_FLAG || filter.can_mask & CAN_ERR_FLAG)
		return id & filter.can_mask & CAN_ERR_FLAG && id & filter.can_mask & CAN_ERR_MASK;
	/* A filter for base frames alone has 11 bits. */
	if (filter.can_mask & CAN_EFF_FLAG && !(filter.can_id & CAN_EFF_FLAG))
		filter.can_mask &= CAN_SFF_MASK | CAN_EFF_FLAG | CAN_RTR_FLAG;
	return !((id ^ filter.can_id) & filter.can_mask) != is_inverse;
}

static bool passes_filters(const struct raw *raw, canid_t id)
{
	const struct can_filter errors = { 0, raw->options[CAN_RAW_ERR_FILTER] | CAN_ERR_FLAG };
	unsigned int matches = filter_matches(errors, id), i;

	for (i = 0; i < raw->filter_count; i++)
		matches += filter_matches(raw->filters[i], id);
	return matches && (!raw->options[CAN_RAW_JOIN_FILTERS] || matches >= raw->filter_count);
}

static void raw_receive(struct port *port, const struct bus_frame *frame)
{
	struct raw *raw = raw_of(socket_of_port(port));
	const struct datagram head = {
		.source = frame->interface->index, .flags = origin_flags(&raw->socket, frame),
		.time = frame->time, .is_from_wire = true, .size = CAN_MTU,
	};

	if (raw->is_bound && (!raw->index || raw->index == frame->interface->index) &&
	    frame->loopback && (frame->sender != port->id || raw->options[CAN_RAW_RECV_OWN_MSGS]) &&
	    passes_filters(raw, frame->frame.can_id))
		queue_add(&raw->socket, &head, &frame->frame);
}

static void raw_link(struct port *port, const struct interface *interface, enum link_event event)
{
	struct raw *raw = raw_of(socket_of_port(port));

	if (raw->index != interface->index || !error_of_link(event))
		return;
	if (event == LINK_REMOVED) {
		raw->is_bound = false;
		raw->index = 0;
		raw->filter_count = 0;
	}
	queue_set_error(&raw->socket, error_of_link(event));
}

static int raw_open(struct socket *socket)
{
	raw_of(socket)->filter_count = 1;
	raw_of(socket)->options[CAN_RAW_LOOPBACK] = true;
	return 0;
}

static int raw_bind(struct socket *socket, const struct address *address)
{
	int index = address->can.can_ifindex;
	const struct interface *interface = interface_at(index);
	struct raw *raw = raw_of(socket);

	if (address_check_can(address))
		return -EINVAL;
	if (raw->is_bound && index == raw->index)
		return 0;
	if (index && !interface)
		return -ENODEV;

	raw->is_bound = true;
	raw->index = index;
	if (interface && !interface->up)
		queue_set_error(socket, ENETDOWN);
	return 0;
}

static int raw_get_name(struct socket *socket, struct address *address, bool of_peer)
{
	address->can = (struct sockaddr_can){ AF_CAN, raw_of(socket)->index };
	address->size = CAN_ADDRESS_MIN;
	return of_peer ? -EOPNOTSUPP : 0;
}

static bool machine_has_other_interface(int index)
{
	char name[IF_NAMESIZE];

	return if_indextoname(index, name) && !machine_interface_is_can(name);
}

static long raw_send(struct socket *socket, const struct outgoing *message)
{
	const struct raw *raw = raw_of(socket);
	int index = message->is_addressed ? message->to.can.can_ifindex : raw->index;
	const struct interface *interface = interface_at(index);
	struct can_frame frame;
	int err;

	if (message->size < FRAME_SIZE_MIN || message->size > FRAME_SIZE_MAX ||
	    (message->is_addressed && address_check_can(&message->to)))
		return -EINVAL;
	if (!interface && !machine_has_other_interface(index))
		return -ENXIO;
	/* A write past the filter has no caller to tell. */
	err = message->call ? queue_take_error(socket) : 0;
	if (err)
		return -err;
	if (socket_send_buffer_is_full(socket))
		return -EAGAIN;
	if (!message->data)
		return -EFAULT;
	if (message->size != CAN_MTU)
		return -EINVAL;

	memcpy(&frame, message->data, CAN_MTU);
	if (frame.len > CAN_MAX_DLEN)
		return -EINVAL;
	err = interface ? socket_send_frame(socket, interface, &frame,
					    raw->options[CAN_RAW_LOOPBACK]) : -EPERM;
	return err ?: (long)CAN_MTU;
}

static int set_filters(struct raw *raw, const struct call *call)
{
	struct can_filter filters[CAN_RAW_FILTER_MAX];
	size_t size = call_int(call, 4);

	if (size % sizeof(*filters) || size > sizeof(filters))
		return -EINVAL;
	if (call_read(call, filters, call_arg(call, 3), size))
		return -EFAULT;
	memcpy(raw->filters, filters, size);
	raw->filter_count = size / sizeof(*filters);
	return 0;
}

static int raw_set_option(struct socket *socket, const struct call *call)
{
	struct raw *raw = raw_of(socket);
	int name = call_int(call, 2), value;

	if (call_int(call, 1) != SOL_CAN_RAW)
		return -EINVAL;
	if (name == CAN_RAW_FILTER)
		return set_filters(raw, call);
	if (name < CAN_RAW_FILTER || name > OPTION_XL_FRAMES)
		return -ENOPROTOOPT;
	if (call_int(call, 4) != sizeof(value))
		return -EINVAL;
	if (call_read(call, &value, call_arg(call, 3), sizeof(value)))
		return -EFAULT;

	/* CAN XL includes CAN FD. */
	if (name == CAN_RAW_FD_FRAMES && !value && raw->options[OPTION_XL_FRAMES])
		return -EINVAL;
	if (name == OPTION_XL_FRAMES && value)
		raw->options[CAN_RAW_FD_FRAMES] = value;
	raw->options[name] = name == CAN_RAW_ERR_FILTER ? (int)(value & CAN_ERR_MASK) : value;
	return 0;
}

static int raw_get_option(struct socket *socket, const struct call *call)
{
	const struct raw *raw = raw_of(socket);
	int name = call_int(call, 2), room = option_room(call);
	int filters_size = raw->filter_count * sizeof(*raw->filters);

	if (call_int(call, 1) != SOL_CAN_RAW)
		return -EINVAL;
	if (room < 0)
		return room;
	if (name < CAN_RAW_FILTER || name > OPTION_XL_FRAMES)
		return -ENOPROTOOPT;
	if (name != CAN_RAW_FILTER)
		return option_give(call, &raw->options[name], sizeof(int));
	if (room < filters_size)
		return call_write(call, call_arg(call, 4), &filters_size, sizeof(int)) ?: -ERANGE;
	return option_give(call, raw->filters, filters_size);
}

const struct protocol raw_protocol = {
	.domain = AF_CAN, .type = SOCK_RAW, .number = CAN_RAW,
	.size = sizeof(struct raw),
	.port_ops = { raw_receive, socket_tx_done, raw_link },
	.reports_truncation = true,
	.open = raw_open,
	.send = raw_send,
	.bind = raw_bind,
	.get_name = raw_get_name,
	.set_option = raw_set_option,
	.get_option = raw_get_option,
};
