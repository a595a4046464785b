/* SPDX-License-Identifier: GPL-2.0 */
/* "vcanopen serve": the server, with ways in for masters that have no SocketCAN here. */
#ifndef VCO_VCANOPEN_SERVE_SERVE_H
#define VCO_VCANOPEN_SERVE_SERVE_H

#include "../server/server.h"
#include "protocol.h"

#define TCP_CLIENTS_MAX	64

struct tcp_address {
	const char *host;		/* NULL if the option was not given */
	uint16_t port;
};

struct serve_options {
	struct server_options server;
	struct tcp_address slcan, socketcand;
	const char *pty, *join;
};

struct tcp_listener {
	const struct protocol *protocol;
	const char *address;		/* with the port that it got */
	int fd;
};

/* options.c */
struct serve_options serve_parse_options(int argc, char **argv);

/* serve.c */
/* The name of the bench's first bus, which is the one for slcan and --join. */
extern char first_bus[IF_NAMESIZE];
__printf(1, 2) void serve_say(const char *format, ...);

/* peer.c */
void peer_start(int fd, const struct protocol *protocol, const char *name, void (*closed)(void));
bool peers_have_room(void);
void peers_finish(void);

/* Each way in is prepared before any node exists, so that a refusal leaves no trace on a bus. */

/* tcp.c */
struct tcp_listener *tcp_prepare(const struct protocol *protocol,
				 const struct tcp_address *address);
void tcp_start(struct tcp_listener *listener);

/* pty.c */
void pty_prepare(const char *path);
void pty_start(void);

/* join.c */
void join_prepare(const char *name);
void join_start(void);
void join_finish(void);

/* wire_faults.c */
void refuse_wire_faults(const char *joined_name);

#endif
