// SPDX-License-Identifier: GPL-2.0
/* Sets a bus of the kernel host, as "ip link" would. */

#include <errno.h>
#include <libmnl/libmnl.h>
#include <linux/can/netlink.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <stdlib.h>
#include <string.h>

#include "client.h"

#define KIND		"can"
/* For any of our requests, and for an error, which quotes the request. */
#define MESSAGE_SIZE	512

union message {
	struct nlmsghdr header;
	char bytes[MESSAGE_SIZE];
};

static struct ifinfomsg *link_begin_request(union message *request, const char *bus)
{
	struct ifinfomsg *link;

	mnl_nlmsg_put_header(request);
	request->header.nlmsg_type = RTM_NEWLINK;
	request->header.nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK;
	link = mnl_nlmsg_put_extra_header(&request->header, sizeof(*link));
	link->ifi_index = if_nametoindex(bus);
	return link;
}

/* Returns 0 or an errno. */
static int link_send_request(const union message *request)
{
	struct mnl_socket *route = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC);
	union message answer;
	ssize_t length;
	int error = 0;

	if (!route)
		return errno;
	length = mnl_socket_sendto(route, request, request->header.nlmsg_len);
	if (length >= 0)
		length = mnl_socket_recvfrom(route, &answer, sizeof(answer));
	if (length < 0 || mnl_cb_run(&answer, length, 0, 0, NULL, NULL) == MNL_CB_ERROR)
		error = errno;
	mnl_socket_close(route);
	return error;
}

static int set_up(const char *bus, bool up)
{
	union message request;
	struct ifinfomsg *link = link_begin_request(&request, bus);

	link->ifi_change = IFF_UP;
	link->ifi_flags = up ? IFF_UP : 0;
	return link_send_request(&request);
}

static int set_txqueuelen(const char *bus, uint32_t length)
{
	union message request;

	link_begin_request(&request, bus);
	mnl_attr_put_u32(&request.header, IFLA_TXQLEN, length);
	return link_send_request(&request);
}

static int set_can_attribute(const char *bus, unsigned short type, const void *value, size_t size)
{
	struct nlattr *info, *data;
	union message request;

	link_begin_request(&request, bus);
	info = mnl_attr_nest_start(&request.header, IFLA_LINKINFO);
	mnl_attr_put_strz(&request.header, IFLA_INFO_KIND, KIND);
	data = mnl_attr_nest_start(&request.header, IFLA_INFO_DATA);
	mnl_attr_put(&request.header, type, size, value);
	mnl_attr_nest_end(&request.header, data);
	mnl_attr_nest_end(&request.header, info);
	return link_send_request(&request);
}

static int set_controller(const char *bus, const struct vcanopen_link *wanted)
{
	const struct can_bittiming timing = { .bitrate = wanted->bitrate };
	uint32_t restart_ms = wanted->restart_ms;

	return set_can_attribute(bus, IFLA_CAN_BITTIMING, &timing, sizeof(timing)) ?:
	       set_can_attribute(bus, IFLA_CAN_RESTART_MS, &restart_ms, sizeof(restart_ms));
}

/* Changes only what differs, so that sockets see no more of it than they must. */
int netlink_set_link(const char *bus, struct vcanopen_link now, const struct vcanopen_link *wanted)
{
	int error = 0;

	if (now.bitrate != wanted->bitrate || now.restart_ms != wanted->restart_ms) {
		error = set_up(bus, false) ?: set_controller(bus, wanted);
		now.up = false;
	}
	if (!error && now.txqueuelen != wanted->txqueuelen)
		error = set_txqueuelen(bus, wanted->txqueuelen);
	if (!error && now.up != wanted->up)
		error = set_up(bus, wanted->up);
	return error;
}
