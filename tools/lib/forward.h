/* SPDX-License-Identifier: GPL-2.0 */
/* Connections over the channel: TCP between the two loopbacks, and one for each "attach". */
#ifndef VCO_LIB_FORWARD_H
#define VCO_LIB_FORWARD_H

#include <poll.h>

#include "channel.h"

#define FORWARDED_PORTS_MAX	16
#define TCP_CONNECTIONS_MAX	32
#define ATTACHMENTS_MAX		16
#define CONNECTIONS_MAX		(TCP_CONNECTIONS_MAX + ATTACHMENTS_MAX)

enum connection_kind { CONNECTION_TCP, CONNECTION_ATTACH };

/* Each of these takes CONNECTIONS_MAX watches. */
void forward_watch(struct pollfd *watch);
void forward_serve(const struct channel *channel, const struct pollfd *watch);

void forward_take(const struct record *record);

/* The host's. */
int forward_listen(uint16_t port);
bool forward_has_room(enum connection_kind kind);
void forward_accept(const struct channel *channel, int listener, uint16_t port);
int forward_attach(const struct channel *channel);
void forward_flush_attachments(const struct channel *channel);

/* The guest's. */
void forward_take_connect(const struct record *record);
int forward_take_attach(const struct record *record);
bool forward_is_sending(enum connection_kind kind);
void forward_forget(void);

#endif
