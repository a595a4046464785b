// SPDX-License-Identifier: GPL-2.0
/*
 * Both ends of the connections that the channel carries. Each direction of one has one
 * piece on its way at most, so a slow peer holds up neither the channel nor the others.
 */

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "forward.h"

/* Small enough for the pieces of all connections to fit the channel's buffers. */
#define PIECE_SIZE	2048

struct piece {
	uint16_t connection;
	union {
		uint16_t service;	/* for RECORD_CONNECT, its place in the list */
		uint16_t broken;	/* for the last RECORD_PIECE */
	};
	char data[PIECE_SIZE];		/* for RECORD_PIECE; none at the end */
};

#define PIECE_HEADER	offsetof(struct piece, data)

static struct connection {
	int fd;
	const char *awaited;		/* a Unix socket whose backlog has had no room yet */
	bool used;
	bool may_send, sent_all, got_all, refused;
	char data[PIECE_SIZE];
	size_t length, written;
} connections[CONNECTIONS_MAX];

/* Each kind has its own part of the table, so that neither can crowd the other out. */
static enum connection_kind kind_of(const struct connection *connection)
{
	return MIN((connection - connections) / SERVICE_CONNECTIONS_MAX, CONNECTION_ATTACH);
}

static void tell(const struct channel *channel, enum record_kind kind,
		 const struct connection *connection, uint16_t service)
{
	const uint16_t header[] = { connection - connections, service };

	channel_send(channel, kind, header, sizeof(header));
}

static void begin(struct connection *connection, int fd)
{
	const int on = true;

	/* A Unix socket refuses it, and needs none. */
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

union address {
	struct sockaddr any;
	struct sockaddr_in tcp;
	struct sockaddr_un path;
};

static void make_address(const char *service, union address *address)
{
	*address = (union address){ .path = { AF_UNIX } };
	if (*service == '/')
		snprintf(address->path.sun_path, sizeof(address->path.sun_path), "%s", service);
	else
		address->tcp = (struct sockaddr_in){
			AF_INET, htons(atoi(service)), { htonl(INADDR_LOOPBACK) },
		};
}

static int open_socket(const char *service, union address *address)
{
	make_address(service, address);
	return socket(address->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
}

/* Returns -1 if it cannot. */
int forward_listen(const char *service)
{
	union address address;
	int fd = open_socket(service, &address), on = true;

	if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) ||
	    bind(fd, &address.any, sizeof(address.path)) || listen(fd, SOMAXCONN))
		return -1;
	return fd;
}

static struct connection *find_unused(enum connection_kind kind)
{
	struct connection *each;

	for (each = connections; each < connections + CONNECTIONS_MAX; each++)
		if (kind_of(each) == kind && !each->used)
			return each;
	return NULL;
}

bool forward_has_room(enum connection_kind kind)
{
	return find_unused(kind);
}

bool forward_is_sending(enum connection_kind kind)
{
	const struct connection *each;

	for (each = connections; each < connections + CONNECTIONS_MAX; each++)
		if (kind_of(each) == kind && each->used && !each->sent_all)
			return true;
	return false;
}

/* For a child that has closed their descriptors. */
void forward_forget(void)
{
	memset(connections, 0, sizeof(connections));
}

/* With no room, connections wait in the backlog. */
void forward_watch_listeners(struct pollfd *watch, const struct listeners *listeners,
			     enum connection_kind kind)
{
	size_t count = find_unused(kind) ? listeners->count : 0, i;

	for (i = 0; i < LISTENERS_MAX; i++)
		watch[i] = (struct pollfd){ i < count ? listeners->fds[i] : -1, POLLIN };
}

void forward_accept(const struct channel *channel, const struct pollfd *watch,
		    enum connection_kind kind)
{
	struct connection *connection;
	unsigned int i;
	int fd;

	for (i = 0; i < LISTENERS_MAX; i++) {
		connection = watch[i].revents ? find_unused(kind) : NULL;
		if (!connection)
			continue;
		fd = accept4(watch[i].fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
		if (fd >= 0) {
			begin(connection, fd);
			tell(channel, RECORD_CONNECT, connection, i);
		}
	}
}

/* Returns the other end of the pair, or -1. */
static int begin_pair(struct connection *connection)
{
	int ends[2];

	if (!connection || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends))
		return -1;
	fcntl(ends[0], F_SETFL, O_NONBLOCK);
	begin(connection, ends[0]);
	return ends[1];
}

/* Returns a socket that leads to the one from forward_take_attach(), or -1. */
int forward_attach(const struct channel *channel)
{
	struct connection *connection = find_unused(CONNECTION_ATTACH);
	int fd = begin_pair(connection);

	if (fd >= 0)
		tell(channel, RECORD_ATTACH, connection, 0);
	return fd;
}

/* Or NULL, if the record is malformed. */
static struct connection *connection_of(const struct record *record)
{
	const struct piece *piece = (const struct piece *)record->data;

	if (record->length < PIECE_HEADER || record->length > sizeof(*piece) ||
	    piece->connection >= CONNECTIONS_MAX)
		return NULL;
	return &connections[piece->connection];
}

int forward_take_attach(const struct record *record)
{
	int fd = begin_pair(connection_of(record));

	if (fd < 0)
		die("cannot make a socket in the guest: %m");
	return fd;
}

/* Unlike TCP, a Unix socket does not go on trying by itself, and poll() has no word for it. */
static void try_to_connect(struct connection *connection, const char *service)
{
	union address address;
	bool is_full;

	make_address(service, &address);
	is_full = connect(connection->fd, &address.any, sizeof(address.path)) && errno == EAGAIN;
	connection->awaited = is_full ? service : NULL;
	if (!is_full && connection->got_all)
		shutdown(connection->fd, SHUT_WR);
}

/* Returns whether it must be called again. */
bool forward_retry(void)
{
	struct connection *each;
	bool any = false;

	for (each = connections; each < connections + CONNECTIONS_MAX; each++) {
		if (each->used && each->awaited)
			try_to_connect(each, each->awaited);
		any |= each->used && each->awaited;
	}
	return any;
}

/*
 * The other end can reach the listed @services and no others. If nothing listens, the first read
 * fails, and that ends the connection.
 */
void forward_take_connect(const struct record *record, enum connection_kind kind,
			  const struct strings *services)
{
	const struct piece *piece = (const struct piece *)record->data;
	struct connection *connection = connection_of(record);
	union address address;
	int fd;

	if (!connection || connection->used || kind_of(connection) != kind ||
	    piece->service >= services->count)
		return;
	fd = open_socket(services->items[piece->service], &address);
	if (fd < 0)
		die("cannot connect to %s: %m", services->items[piece->service]);
	begin(connection, fd);
	try_to_connect(connection, services->items[piece->service]);
}

/* Ignores the records that are not about an open connection. */
void forward_take(const struct record *record)
{
	const struct sockaddr nothing = { .sa_family = AF_UNSPEC };
	const struct piece *piece = (const struct piece *)record->data;
	struct connection *connection = connection_of(record);

	if (record->kind < RECORD_PIECE || !connection || !connection->used)
		return;

	if (record->kind == RECORD_PIECE_TAKEN) {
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
	} else {
		/* Connecting to nothing resets it, if it is TCP. */
		if (!piece->broken || connect(connection->fd, &nothing, sizeof(nothing)))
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
		watch->fd = each->used && !each->awaited && watch->events ? each->fd : -1;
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

/* Refuses what has no room now, so that the guest need not wait. Returns whether there was any. */
bool forward_flush(const struct channel *channel, enum connection_kind kind)
{
	struct connection *each;
	bool any = false;

	for (each = connections; each < connections + CONNECTIONS_MAX; each++) {
		if (kind_of(each) != kind || !each->used || each->written == each->length)
			continue;
		/* A service has had its time, and may still take a little though it reads none. */
		if (kind == CONNECTION_ATTACH)
			write_piece(channel, each);
		if (each->written < each->length) {
			each->written = each->length;
			tell(channel, RECORD_PIECE_REFUSED, each, 0);
			any = true;
		}
	}
	return any;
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
