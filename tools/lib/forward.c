// SPDX-License-Identifier: GPL-2.0
/*
 * Both ends of "run --forward". Each direction of a connection has one piece on
 * its way at most, so a slow peer holds up neither the channel nor the others.
 */

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "forward.h"

/* Small enough for the pieces of all connections to fit the channel's buffers. */
#define PIECE_SIZE	2048

struct piece {
	uint16_t connection;
	union {
		uint16_t port;		/* for RECORD_CONNECT */
		uint16_t broken;	/* for the last RECORD_PIECE */
	};
	char data[PIECE_SIZE];		/* for RECORD_PIECE; none at the end */
};

#define PIECE_HEADER	offsetof(struct piece, data)

static struct connection {
	int fd;
	bool used;
	bool may_send, sent_all, got_all, refused;
	char data[PIECE_SIZE];
	size_t length, written;
} connections[CONNECTIONS_MAX];

static void tell(const struct channel *channel, enum record_kind kind,
		 const struct connection *connection, uint16_t port)
{
	const uint16_t header[] = { connection - connections, port };

	channel_send(channel, kind, header, sizeof(header));
}

static void begin(struct connection *connection, int fd)
{
	const int on = true;

	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
	*connection = (struct connection){ .fd = fd, .used = true, .may_send = true };
}

static void end_if_done(struct connection *connection)
{
	if (connection->sent_all && connection->got_all) {
		close(connection->fd);
		connection->used = false;
	}
}

static int open_socket(uint16_t port, struct sockaddr_in *address)
{
	*address = (struct sockaddr_in){
		.sin_family = AF_INET, .sin_port = htons(port),
		.sin_addr.s_addr = htonl(INADDR_LOOPBACK),
	};
	return socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
}

/* Returns -1 if it cannot. */
int forward_listen(uint16_t port)
{
	struct sockaddr_in address;
	int fd = open_socket(port, &address), on = true;

	if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) ||
	    bind(fd, (struct sockaddr *)&address, sizeof(address)) || listen(fd, SOMAXCONN))
		return -1;
	return fd;
}

static struct connection *find_unused(void)
{
	size_t i;

	for (i = 0; i < CONNECTIONS_MAX; i++)
		if (!connections[i].used)
			return &connections[i];
	return NULL;
}

bool forward_has_room(void)
{
	return find_unused();
}

bool forward_is_sending(void)
{
	size_t i;

	for (i = 0; i < CONNECTIONS_MAX; i++)
		if (connections[i].used && !connections[i].sent_all)
			return true;
	return false;
}

void forward_accept(const struct channel *channel, int listener, uint16_t port)
{
	struct connection *connection = find_unused();
	int fd = connection ? accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC) : -1;

	if (fd < 0)
		return;
	begin(connection, fd);
	tell(channel, RECORD_CONNECT, connection, port);
}

/* If nothing listens, the first read fails, and that ends the connection. */
static void connect_to(struct connection *connection, uint16_t port)
{
	struct sockaddr_in address;
	int fd = open_socket(port, &address);

	if (fd < 0)
		die("cannot forward port %u: %m", port);
	begin(connection, fd);
	connect(fd, (struct sockaddr *)&address, sizeof(address));
}

/* Ignores the records that are not about a connection. */
void forward_take(const struct record *record)
{
	const struct sockaddr nothing = { .sa_family = AF_UNSPEC };
	const struct piece *piece = (const struct piece *)record->data;
	struct connection *connection;

	if (record->kind < RECORD_CONNECT || record->length < PIECE_HEADER ||
	    record->length > sizeof(*piece) || piece->connection >= CONNECTIONS_MAX)
		return;

	connection = &connections[piece->connection];
	if (record->kind == RECORD_CONNECT) {
		connect_to(connection, piece->port);
	} else if (record->kind == RECORD_PIECE_TAKEN) {
		connection->may_send = true;
	} else if (record->kind == RECORD_PIECE_REFUSED) {
		/* The next read then ends this direction too. */
		shutdown(connection->fd, SHUT_RD);
		connection->may_send = true;
		connection->refused = true;
	} else if (record->length > PIECE_HEADER) {
		connection->length = record->length - PIECE_HEADER;
		connection->written = 0;
		memcpy(connection->data, piece->data, connection->length);
	} else if (connection->used) {
		/* Connecting to nothing resets it. */
		if (piece->broken)
			connect(connection->fd, &nothing, sizeof(nothing));
		else
			shutdown(connection->fd, SHUT_WR);
		connection->got_all = true;
		end_if_done(connection);
	}
}

void forward_watch(struct pollfd *watch)
{
	const struct connection *each;

	for (each = connections; each < connections + CONNECTIONS_MAX; each++, watch++) {
		watch->events = (each->may_send && !each->sent_all ? POLLIN : 0) |
				(each->written < each->length ? POLLOUT : 0);
		watch->fd = each->used && watch->events ? each->fd : -1;
	}
}

static void write_piece(const struct channel *channel, struct connection *connection)
{
	ssize_t done = send(connection->fd, connection->data + connection->written,
			    connection->length - connection->written, MSG_NOSIGNAL);

	if (done < 0 && errno == EAGAIN)
		return;
	connection->written = done < 0 ? connection->length : connection->written + done;
	if (connection->written == connection->length)
		tell(channel, done < 0 ? RECORD_PIECE_REFUSED : RECORD_PIECE_TAKEN, connection, 0);
}

static void read_piece(const struct channel *channel, struct connection *connection)
{
	struct piece piece = { .connection = connection - connections };
	ssize_t got = connection->refused ? 0 : read(connection->fd, piece.data, PIECE_SIZE);

	if (got < 0 && errno == EAGAIN)
		return;
	piece.broken = got < 0;
	channel_send(channel, RECORD_PIECE, &piece, PIECE_HEADER + (got > 0 ? got : 0));
	connection->may_send = false;
	connection->sent_all = got <= 0;
	end_if_done(connection);
}

/* Straight after poll(), before anything else changes a connection. */
void forward_serve(const struct channel *channel, const struct pollfd *watch)
{
	struct connection *each;

	for (each = connections; each < connections + CONNECTIONS_MAX; each++, watch++) {
		if (watch->revents && (watch->events & POLLOUT))
			write_piece(channel, each);
		if (watch->revents && (watch->events & POLLIN))
			read_piece(channel, each);
	}
}
