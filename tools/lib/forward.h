/* SPDX-License-Identifier: GPL-2.0 */
/* TCP connections from the host's loopback to the guest's, over the channel. */
#ifndef VCO_LIB_FORWARD_H
#define VCO_LIB_FORWARD_H

#include <poll.h>

#include "channel.h"

#define FORWARDED_PORTS_MAX	16
#define CONNECTIONS_MAX		32

/* Each of these takes CONNECTIONS_MAX watches. */
void forward_watch(struct pollfd *watch);
void forward_serve(const struct channel *channel, const struct pollfd *watch);

void forward_take(const struct record *record);
int forward_listen(uint16_t port);
bool forward_has_room(void);
bool forward_is_sending(void);
void forward_accept(const struct channel *channel, int listener, uint16_t port);

#endif
