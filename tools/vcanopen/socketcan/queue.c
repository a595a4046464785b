// SPDX-License-Identifier: GPL-2.0
/* What waits for a program to read it, and the copy in the pair that makes the socket readable. */

#include <linux/sockios.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "socket.h"

static size_t truesize(size_t size)
{
	return FRAME_TRUESIZE + (size > CAN_MTU ? size - CAN_MTU : 0);
}

void queue_drop_first(struct socket *socket)
{
	struct datagram *first = STAILQ_FIRST(&socket->queue);

	STAILQ_REMOVE_HEAD(&socket->queue, in_queue);
	socket->queued_bytes -= truesize(first->size);
	free(first);
}

static void forget_shown(struct socket *socket)
{
	if (socket->shown == SHOWN_MESSAGE)
		queue_drop_first(socket);
	else
		socket->error = 0;
	socket->shown = SHOWN_NOTHING;
}

/* Takes the copy back, before a change to the head of the queue. */
void queue_hide(struct socket *socket)
{
	if (!socket->shown || socket->their_end < 0)
		return;
	if (recv(socket->their_end, NULL, 0, MSG_DONTWAIT) < 0)
		forget_shown(socket);
	socket->shown = SHOWN_NOTHING;
}

/* An error shows as an empty message. */
void queue_show(struct socket *socket)
{
	const struct datagram *first = STAILQ_FIRST(&socket->queue);

	if (socket->shown || (!first && !socket->error))
		return;
	if (send(socket->our_end, first ? first->data : "", first ? first->size : 0,
		 MSG_NOSIGNAL) >= 0)
		socket->shown = first ? SHOWN_MESSAGE : SHOWN_ERROR;
}

/* A read past the filter may have taken the copy. */
void queue_note_plain_read(struct socket *socket)
{
	int unread;

	if (!socket->shown || ioctl(socket->our_end, SIOCOUTQ, &unread) || unread)
		return;
	forget_shown(socket);
	queue_show(socket);
}

static void announce(struct socket *socket)
{
	blocked_retry(socket);
	queue_show(socket);
}

bool queue_is_full(const struct socket *socket)
{
	return socket->queued_bytes >= (size_t)socket->options.receive_buffer;
}

/*
 * @head has all but the data. A dump of netlink waits for its reader in the kernel, and here
 * in the queue, so only CAN drops what does not fit.
 */
void queue_add(struct socket *socket, const struct datagram *head, const void *data)
{
	bool is_full = queue_is_full(socket) &&
		       (socket->protocol->domain == AF_CAN || head->source);
	struct datagram *datagram = is_full ? NULL : malloc(sizeof(*datagram) + head->size);

	if (!datagram) {
		socket->drops++;
		return;
	}
	*datagram = *head;
	datagram->drops = socket->drops;
	memcpy(datagram->data, data, head->size);
	STAILQ_INSERT_TAIL(&socket->queue, datagram, in_queue);
	socket->queued_bytes += truesize(head->size);
	announce(socket);
}

/* Returns the error that waits, or 0, and clears it. */
int queue_take_error(struct socket *socket)
{
	int error;

	if (!socket->error)
		return 0;
	queue_hide(socket);
	error = socket->error;
	socket->error = 0;
	queue_show(socket);
	return error;
}

void queue_set_error(struct socket *socket, int error)
{
	socket->error = error;
	announce(socket);
}
