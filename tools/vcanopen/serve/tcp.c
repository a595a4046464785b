// SPDX-License-Identifier: GPL-2.0
/* --slcan and --socketcand: a TCP port, whose connections become peers. */

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <unistd.h>

#include "serve.h"

/* The kernel would let megabytes of old frames wait for a slow client. */
#define SEND_BUFFER		(32 << 10)
/* A client whose machine has gone gives up its place after about a minute. */
#define KEEPALIVE_IDLE_SECONDS	30
#define KEEPALIVE_STEP_SECONDS	4

union address {
	struct sockaddr any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
};

static void set_option(int fd, int level, int name, int value)
{
	setsockopt(fd, level, name, &value, sizeof(value));
}

/* For free(). */
static char *address_text(const union address *address)
{
	char host[NI_MAXHOST] = "", port[NI_MAXSERV] = "";

	getnameinfo(&address->any, sizeof(*address), host, sizeof(host), port, sizeof(port),
		    NI_NUMERICHOST | NI_NUMERICSERV);
	return text_of(address->any.sa_family == AF_INET6 ? "[%s]:%s" : "%s:%s", host, port);
}

static bool is_loopback(const union address *address)
{
	if (address->any.sa_family == AF_INET6)
		return IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr);
	return ntohl(address->v4.sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

/* Of a name's addresses it takes one of IPv4, since python-can's socketcand client has no other. */
static int listen_at(const char *option, const struct tcp_address *address)
{
	const struct addrinfo hints = { .ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV };
	struct addrinfo *all, *found;
	int fd, error;

	error = getaddrinfo(address->host, text_of("%u", address->port), &hints, &all);
	if (error)
		die("cannot find the host \"%s\" of --%s: %s", address->host, option,
		    gai_strerror(error));
	for (found = all; found && found->ai_family != AF_INET; found = found->ai_next)
		;
	found = found ?: all;

	fd = socket(found->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (fd >= 0)
		set_option(fd, SOL_SOCKET, SO_REUSEADDR, true);
	if (fd < 0 || bind(fd, found->ai_addr, found->ai_addrlen) || listen(fd, SOMAXCONN))
		die("cannot listen for %s on port %u of %s: %m", option, address->port,
		    address->host);
	freeaddrinfo(all);
	return fd;
}

struct tcp_listener *tcp_prepare(const struct protocol *protocol, const struct tcp_address *address)
{
	struct tcp_listener *listener = must_have(calloc(1, sizeof(*listener)));
	socklen_t size = sizeof(union address);
	union address own = {};

	listener->protocol = protocol;
	listener->fd = listen_at(protocol->name, address);
	if (getsockname(listener->fd, &own.any, &size))
		die("cannot find the port of --%s: %m", protocol->name);
	listener->address = address_text(&own);
	if (!is_loopback(&own))
		say("warning: %s has no password, so whoever reaches %s can send frames",
		    protocol->name, listener->address);
	return listener;
}

static void admit(int listening_fd, short what, void *data)
{
	const struct tcp_listener *listener = data;
	socklen_t size = sizeof(union address);
	union address remote = {};
	char *name;
	int fd;

	fd = accept4(listening_fd, &remote.any, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);
	if (fd < 0)
		return;
	name = address_text(&remote);
	if (peers_have_room()) {
		set_option(fd, IPPROTO_TCP, TCP_NODELAY, true);
		set_option(fd, SOL_SOCKET, SO_SNDBUF, SEND_BUFFER);
		set_option(fd, SOL_SOCKET, SO_KEEPALIVE, true);
		set_option(fd, IPPROTO_TCP, TCP_KEEPIDLE, KEEPALIVE_IDLE_SECONDS);
		set_option(fd, IPPROTO_TCP, TCP_KEEPINTVL, KEEPALIVE_STEP_SECONDS);
		peer_start(fd, listener->protocol, name, NULL);
	} else {
		serve_say("%s %s is refused: there are %u clients already",
			  listener->protocol->name, name, TCP_CLIENTS_MAX);
		close(fd);
	}
	free(name);
}

void tcp_start(struct tcp_listener *listener)
{
	server_watch(listener->fd, EV_READ, admit, listener);
}
