/* SPDX-License-Identifier: GPL-2.0 */
/* What CAN_RAW and CAN_BCM share. */
#ifndef VCO_VCANOPEN_SOCKETCAN_CAN_H
#define VCO_VCANOPEN_SOCKETCAN_CAN_H

#include <errno.h>

#include "socket.h"

/* The flags that tell a reader whether a frame is this machine's, and its own. */
static inline int origin_flags(const struct socket *socket, const struct bus_frame *frame)
{
	return (frame->sender ? MSG_DONTROUTE : 0) |
	       (frame->sender == socket->port.id ? MSG_CONFIRM : 0);
}

/* What a socket that is bound to the interface reads next, or 0. */
static inline int error_of_link(enum link_event event)
{
	return event == LINK_DOWN ? ENETDOWN : event == LINK_REMOVED ? ENODEV : 0;
}

#endif
