/* SPDX-License-Identifier: GPL-2.0 */
/* Connections over the channel: those of --forward and --reach, and one for each "attach". */
#ifndef VCO_LIB_FORWARD_H
#define VCO_LIB_FORWARD_H

#include <poll.h>

#include "channel.h"

/* Each of these two limits holds for --forward, and again for --reach. */
#define LISTENERS_MAX		16
#define SERVICE_CONNECTIONS_MAX	32
#define ATTACHMENTS_MAX		16
#define CONNECTIONS_MAX		(2 * SERVICE_CONNECTIONS_MAX + ATTACHMENTS_MAX)

/* The host opens those of the first and the last kind, and the guest the others. */
enum connection_kind { CONNECTION_FORWARD, CONNECTION_REACH, CONNECTION_ATTACH };

/* The sockets that one end listens on. A service is a TCP port of the loopback, or a path. */
struct listeners {
	int fds[LISTENERS_MAX];
	size_t count;
};

/* Each of these takes CONNECTIONS_MAX watches. */
void forward_watch(struct pollfd *watch);
void forward_serve(const struct channel *channel, const struct pollfd *watch);

void forward_take(const struct record *record);

int forward_listen(const char *service);
void forward_take_connect(const struct record *record, enum connection_kind kind,
			  const struct strings *services);

/* Each of these takes LISTENERS_MAX watches. */
void forward_watch_listeners(struct pollfd *watch, const struct listeners *listeners,
			     enum connection_kind kind);
void forward_accept(const struct channel *channel, const struct pollfd *watch,
		    enum connection_kind kind);

/* The host's. */
bool forward_has_room(enum connection_kind kind);
int forward_attach(const struct channel *channel);
bool forward_retry(void);
bool forward_flush(const struct channel *channel, enum connection_kind kind);

/* The guest's. */
int forward_take_attach(const struct record *record);
bool forward_is_sending(enum connection_kind kind);
void forward_forget(void);

#endif
