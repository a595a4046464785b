// SPDX-License-Identifier: GPL-2.0
/* A socket's life, its send buffer, and what a program writes past the filter. */

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "socket.h"

/* No protocol has a message of this size, and the smallest send buffer takes it. */
#define FILLER_SIZE	2047
/* So many messages are taken from the pair, and then other work has its turn. */
#define PLAIN_WRITES	64

struct socket_list sockets;

static bool has_events(int fd, short events)
{
	struct pollfd watch = { .fd = fd, .events = events };

	return poll(&watch, 1, 0) > 0 && watch.revents & events;
}

bool socket_has_hung_up(const struct socket *socket)
{
	return has_events(socket->our_end, POLLHUP);
}

bool socket_is_nonblocking(const struct socket *socket)
{
	return socket->their_end >= 0 && fcntl(socket->their_end, F_GETFL) & O_NONBLOCK;
}

/* Their writer has been told of success, so a frame waits until the bus has room for it. */
static void take_plain_writes(struct socket *socket)
{
	static char data[MESSAGE_MAX] __aligned(sizeof(long));
	unsigned int count;
	ssize_t size;
	long result;

	for (count = 0; count < PLAIN_WRITES; count++) {
		if (socket->is_filled)
			return;
		size = recv(socket->our_end, data, sizeof(data), MSG_PEEK);
		if (size < 0 && errno == EAGAIN)
			return;
		if (size < 0)
			continue;
		if (!size && socket_has_hung_up(socket) && !socket->blocked_calls) {
			socket_free(socket);
			return;
		}
		/* After shutdown(), the pair reads as empty messages for ever. */
		if (!size && has_events(socket->our_end, POLLRDHUP))
			return;
		if (size != FILLER_SIZE) {
			clock_catch_up();
			result = socket->protocol->send(socket,
							&(struct outgoing){ NULL, data, size });
			socket->is_stalled = result == -ENOBUFS || result == -EAGAIN;
			if (socket->is_stalled)
				return;
		}
		recv(socket->our_end, NULL, 0, 0);
	}
	/* That makes a new edge. With event_active(), no other event would get its turn. */
	event_del(socket->event);
	event_add(socket->event, NULL);
}

static void pair_changed(int fd, short what, void *socket)
{
	if (what & EV_WRITE)
		queue_note_plain_read(socket);
	if (what & EV_READ)
		take_plain_writes(socket);
}

/* A frame in the controller no longer counts against its socket. */
size_t socket_unsent_bytes(const struct socket *socket)
{
	return (socket->unsent - MIN(socket->unsent, HOST_TX_BUFFERS)) * (size_t)FRAME_TRUESIZE;
}

bool socket_send_buffer_is_full(const struct socket *socket)
{
	return socket_unsent_bytes(socket) >= (size_t)socket->options.send_buffer;
}

/* As in the kernel, a socket is writable while less than half of its buffer is in use. */
static bool is_writable(const struct socket *socket)
{
	return socket_unsent_bytes(socket) < (size_t)socket->options.send_buffer / 2;
}

static void fill_pair(struct socket *socket)
{
	static const char filler[FILLER_SIZE];

	socket->is_filled = true;
	while (has_events(socket->their_end, POLLOUT) &&
	       send(socket->their_end, filler, sizeof(filler), MSG_DONTWAIT | MSG_NOSIGNAL) > 0)
		;
}

int socket_send_frame(struct socket *socket, const struct interface *interface,
		      const struct can_frame *frame, bool loopback)
{
	int err = port_send(&socket->port, interface, frame, loopback);

	if (err)
		return err;
	socket->unsent++;
	if (!socket->is_filled && !is_writable(socket))
		fill_pair(socket);
	return 0;
}

void socket_tx_done(struct port *port, const struct interface *interface, bool is_own)
{
	struct socket *socket = socket_of_port(port);

	socket->unsent -= is_own;
	if (socket->is_filled && is_writable(socket)) {
		socket->is_filled = false;
		event_active(socket->event, EV_READ, 0);
		blocked_retry(socket);
	}
	if (socket->is_stalled)
		event_active(socket->event, EV_READ, 0);
}

static int open_pair(struct socket *socket, int flags)
{
	struct stat status;
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | (flags & SOCK_NONBLOCK), 0, ends))
		return -errno;
	socket->our_end = ends[0];
	socket->their_end = ends[1];
	evutil_make_socket_nonblocking(socket->our_end);
	fstat(socket->their_end, &status);
	socket->inode = status.st_ino;
	return 0;
}

/* Returns NULL, and sets errno, if it fails. */
struct socket *socket_new(const struct protocol *protocol, int flags)
{
	struct socket *socket = calloc(1, protocol->size);
	int err = socket ? open_pair(socket, flags) : -ENOMEM;

	if (!err && protocol->open) {
		err = protocol->open(socket);
		if (err) {
			close(socket->our_end);
			close(socket->their_end);
		}
	}
	if (err) {
		free(socket);
		errno = -err;
		return NULL;
	}

	socket->protocol = protocol;
	STAILQ_INIT(&socket->queue);
	options_refresh(socket);
	socket->event = server_watch(socket->our_end, EV_READ | EV_WRITE | EV_ET, pair_changed,
				     socket);
	port_open(&socket->port, &protocol->port_ops);
	LIST_INSERT_HEAD(&sockets, socket, in_sockets);
	return socket;
}

void socket_free(struct socket *socket)
{
	LIST_REMOVE(socket, in_sockets);
	port_close(&socket->port);
	if (socket->protocol->release)
		socket->protocol->release(socket);
	while (!STAILQ_EMPTY(&socket->queue))
		queue_drop_first(socket);
	event_free(socket->event);
	close(socket->our_end);
	if (socket->their_end >= 0)
		close(socket->their_end);
	free(socket);
}
