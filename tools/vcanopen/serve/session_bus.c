// SPDX-License-Identifier: GPL-2.0
/* What a protocol may know of its bus, which can go and come back under its name. */

#include "serve.h"

uint32_t session_bus_bitrate(struct session *session)
{
	const struct interface *interface = interface_named(session->bus);
	struct vcanopen_link link = {};

	if (interface)
		host_get_link(interface->host, &link);
	return link.bitrate;
}

enum can_state session_bus_state(struct session *session)
{
	const struct interface *interface = interface_named(session->bus);
	struct host_statistics statistics = { .state = CAN_STATE_STOPPED };

	if (interface)
		host_get_statistics(interface->host, &statistics);
	return statistics.state;
}

void session_restart_bus(struct session *session)
{
	if (session_bus_state(session) == CAN_STATE_BUS_OFF)
		host_restart(interface_named(session->bus)->host);
}
