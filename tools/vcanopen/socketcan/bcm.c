// SPDX-License-Identifier: GPL-2.0
/* The broadcast manager's socket: its requests, its lists of operations, and its reports. */

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "bcm.h"

#define INTERVAL_MAX_S	(400 * 24 * 60 * 60)
#define HEAD_SIZE	sizeof(struct bcm_msg_head)

struct bcm {
	struct socket socket;
	bool is_connected;
	int index;			/* or 0 for all interfaces */
	struct bcm_ops tx_ops, rx_ops;
};

static struct bcm *bcm_of(struct socket *socket)
{
	return container_of(socket, struct bcm, socket);
}

/* Tells the program of an operation. @flags are for its recvmsg(). */
void bcm_report(const struct bcm_op *op, uint32_t opcode, const void *frames, uint32_t count,
		int flags)
{
	const struct datagram datagram = {
		.source = op->seen_index,
		.flags = flags,
		.time = opcode == RX_CHANGED ? op->seen_time : host_now(),
		.size = HEAD_SIZE + count * bcm_frame_size(op->flags),
	};
	struct bcm_msg_head *head = must_have(calloc(1, datagram.size));

	head->opcode = opcode;
	head->flags = op->flags;
	head->count = op->count;
	head->ival1 = op->ival1;
	head->ival2 = op->ival2;
	head->can_id = op->can_id;
	head->nframes = count;
	if (count)
		memcpy(head->frames, frames, datagram.size - HEAD_SIZE);
	queue_add(op->socket, &datagram, head);
	free(head);
}

static struct bcm_op *find_op(const struct bcm_ops *ops, const struct bcm_request *request)
{
	struct bcm_op *op;

	LIST_FOREACH(op, ops, in_socket)
		if (op->can_id == request->head.can_id && op->index == request->index &&
		    !((op->flags ^ request->head.flags) & CAN_FD_FRAME))
			break;
	return op;
}

static void free_op(struct bcm_op *op)
{
	LIST_REMOVE(op, in_socket);
	event_free(op->timer);
	if (op->throttle)
		event_free(op->throttle);
	free(op->frames);
	free(op->last);
	free(op);
}

static bool is_interval(struct bcm_timeval time)
{
	return time.tv_sec >= 0 && time.tv_sec <= INTERVAL_MAX_S && time.tv_usec >= 0 &&
	       time.tv_usec < NSEC_PER_SEC / NSEC_PER_USEC;
}

/* For frames that are to be sent. */
int bcm_check_frames(const struct bcm_request *request)
{
	size_t size = bcm_frame_size(request->head.flags), at;

	for (at = 0; at < MIN(request->size, request->head.nframes * size); at += size)
		if ((uint8_t)request->frames[at + offsetof(struct can_frame, len)] >
		    size - offsetof(struct can_frame, data))
			return -EINVAL;
	return 0;
}

/* Finds or makes the request's operation, and gives it the frames, flags and intervals. */
int bcm_update_op(struct bcm_ops *ops, const struct bcm_request *request,
		  event_callback_fn expired, struct bcm_op **result)
{
	const struct bcm_msg_head *head = &request->head;
	size_t size = head->nframes * bcm_frame_size(head->flags);
	struct bcm_op *op = find_op(ops, request);

	if (head->flags & SETTIMER && !(is_interval(head->ival1) && is_interval(head->ival2)))
		return -EINVAL;
	if (op && head->nframes > op->frame_count)
		return -E2BIG;
	if (size > request->size)
		return -EFAULT;

	if (!op) {
		op = must_have(calloc(1, sizeof(*op)));
		op->socket = request->socket;
		op->index = request->index;
		op->can_id = head->can_id;
		op->frames = must_have(calloc(1, size + 1));
		op->timer = must_have(evtimer_new(server_events, expired, op));
		LIST_INSERT_HEAD(ops, op, in_socket);
	}
	if (op->frame_count != head->nframes)
		op->next_frame = 0;
	op->frame_count = head->nframes;
	op->flags = head->flags;
	memcpy(op->frames, request->frames, size);
	if (head->flags & SETTIMER) {
		op->ival1 = head->ival1;
		op->ival2 = head->ival2;
	}
	*result = op;
	return 0;
}

static int delete_op(struct bcm_op *op)
{
	if (!op)
		return -EINVAL;
	free_op(op);
	return 0;
}

static int read_op(const struct bcm_op *op, uint32_t opcode)
{
	if (!op)
		return -EINVAL;
	bcm_report(op, opcode, op->frames, op->frame_count, 0);
	return 0;
}

static int send_once(const struct bcm_request *request)
{
	const struct interface *interface = interface_at(request->index);
	struct can_frame frame;

	if (request->head.nframes != 1 || request->size != bcm_frame_size(request->head.flags))
		return -EINVAL;
	if (!interface)
		return -ENODEV;
	if (bcm_check_frames(request))
		return -EINVAL;
	if (request->size != CAN_MTU)
		return -EMSGSIZE;
	memcpy(&frame, request->frames, sizeof(frame));
	return socket_send_frame(request->socket, interface, &frame, true);
}

/* A request to delete or read takes none of the frames that follow it. */
static int carry_out(struct bcm *bcm, struct bcm_request *request)
{
	uint32_t opcode = request->head.opcode;

	if (opcode == TX_SETUP)
		return bcm_set_up_tx(&bcm->tx_ops, request);
	if (opcode == RX_SETUP)
		return bcm_set_up_rx(&bcm->rx_ops, request);
	if (opcode == TX_SEND)
		return send_once(request);

	request->head.nframes = 0;
	switch (opcode) {
	case TX_DELETE:
		return delete_op(find_op(&bcm->tx_ops, request));
	case RX_DELETE:
		return delete_op(find_op(&bcm->rx_ops, request));
	case TX_READ:
		return read_op(find_op(&bcm->tx_ops, request), TX_STATUS);
	case RX_READ:
		return read_op(find_op(&bcm->rx_ops, request), RX_STATUS);
	default:
		return -EINVAL;
	}
}

static long bcm_send(struct socket *socket, const struct outgoing *message)
{
	struct bcm *bcm = bcm_of(socket);
	struct bcm_request request = { .socket = socket, .index = bcm->index };
	int err;

	if (!bcm->is_connected)
		return -ENOTCONN;
	if (message->size < HEAD_SIZE || message->size > MESSAGE_MAX)
		return -EINVAL;
	if (!message->data)
		return -EFAULT;
	memcpy(&request.head, message->data, HEAD_SIZE);
	request.frames = message->data + HEAD_SIZE;
	request.size = message->size - HEAD_SIZE;
	if (request.size % bcm_frame_size(request.head.flags))
		return -EINVAL;

	if (!request.index && message->is_addressed) {
		request.index = message->to.can.can_ifindex;
		if (address_check_can(&message->to))
			return -EINVAL;
		if (request.index && !interface_at(request.index))
			return -ENODEV;
	}
	err = carry_out(bcm, &request);
	return err ?: (long)(HEAD_SIZE + request.head.nframes * bcm_frame_size(request.head.flags));
}

static int bcm_connect(struct socket *socket, const struct address *address)
{
	int index = address->can.can_ifindex;
	struct bcm *bcm = bcm_of(socket);

	if (address->size < CAN_ADDRESS_MIN)
		return -EINVAL;
	if (bcm->is_connected)
		return -EISCONN;
	if (index && !interface_at(index))
		return -ENODEV;
	bcm->is_connected = true;
	bcm->index = index;
	return 0;
}

static void bcm_receive(struct port *port, const struct bus_frame *frame)
{
	struct bcm_op *op;

	LIST_FOREACH(op, &bcm_of(socket_of_port(port))->rx_ops, in_socket)
		if (op->can_id == frame->frame.can_id && !(op->can_id & CAN_ERR_FLAG) &&
		    !(op->flags & CAN_FD_FRAME) && frame->loopback &&
		    (!op->index || op->index == frame->interface->index))
			bcm_take_frame(op, frame);
}

static void bcm_link(struct port *port, const struct interface *interface, enum link_event event)
{
	struct bcm *bcm = bcm_of(socket_of_port(port));

	if (bcm->index != interface->index || !error_of_link(event))
		return;
	if (event == LINK_REMOVED) {
		bcm->is_connected = false;
		bcm->index = 0;
	}
	queue_set_error(&bcm->socket, error_of_link(event));
}

static void free_ops(struct bcm_ops *ops)
{
	while (!LIST_EMPTY(ops))
		free_op(LIST_FIRST(ops));
}

static void bcm_release(struct socket *socket)
{
	free_ops(&bcm_of(socket)->tx_ops);
	free_ops(&bcm_of(socket)->rx_ops);
}

const struct protocol bcm_protocol = {
	.domain = AF_CAN, .type = SOCK_DGRAM, .number = CAN_BCM,
	.size = sizeof(struct bcm),
	.port_ops = { bcm_receive, socket_tx_done, bcm_link },
	.send = bcm_send,
	.release = bcm_release,
	.connect = bcm_connect,
};
