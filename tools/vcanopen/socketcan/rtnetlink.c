// SPDX-License-Identifier: GPL-2.0
/*
 * A NETLINK_ROUTE socket, which stands between a program and a real one.
 *
 * We answer what concerns our buses, hide the machine's CAN interfaces, and pass on the rest.
 */

#include <errno.h>
#include <fcntl.h>
#include <net/if_arp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "../../lib/compat.h"
#include "../client/client.h"
#include "link.h"

/* The types of rtnetlink come in fours: new, delete, get and set. */
#define OPERATION_MASK	3
#define OPERATION_GET	2
/* From answer(), for a request that is the kernel's. */
#define NOT_OURS	1

struct route {
	struct socket socket;
	int real;
	struct event *event;
	uint16_t dump_flags;		/* if the answer that is coming needs our buses added */
};

static struct route *route_of(struct socket *socket)
{
	return container_of(socket, struct route, socket);
}

static struct sockaddr_nl own_address(const struct route *route)
{
	struct sockaddr_nl address = {};
	socklen_t size = sizeof(address);

	getsockname(route->real, (void *)&address, &size);
	return address;
}

static void deliver(struct route *route, const void *data, size_t size, uint32_t groups)
{
	uint32_t drops = route->socket.drops;

	if (size)
		queue_add(&route->socket, &(struct datagram){ .source = groups, .size = size },
			  data);
	if (drops != route->socket.drops)
		queue_set_error(&route->socket, ENOBUFS);
}

static void reply(struct route *route, struct nlmsghdr *message, uint32_t sequence)
{
	message->nlmsg_seq = sequence;
	message->nlmsg_pid = own_address(route).nl_pid;
	deliver(route, message, message->nlmsg_len, 0);
}

static void reply_with_link(struct route *route, const struct interface *interface,
			    uint32_t sequence, uint16_t flags)
{
	char buffer[LINK_MESSAGE_SIZE] __aligned(NLMSG_ALIGNTO);
	struct nlmsghdr *message = link_describe(interface, buffer);

	message->nlmsg_flags = flags;
	reply(route, message, sequence);
}

/* An error quotes the whole request. */
static void acknowledge(struct route *route, const struct nlmsghdr *request, int err)
{
	size_t quoted = err ? request->nlmsg_len : sizeof(*request);
	size_t size = NLMSG_SPACE(sizeof(err) + quoted);
	struct nlmsghdr *message = must_have(calloc(1, size));
	struct nlmsgerr *error = mnl_nlmsg_get_payload(message);

	*message = (struct nlmsghdr){ size, NLMSG_ERROR, err ? 0 : NLM_F_CAPPED };
	error->error = err;
	memcpy(&error->msg, request, quoted);
	reply(route, message, request->nlmsg_seq);
	free(message);
}

static bool is_can_link(const struct nlmsghdr *message)
{
	const struct ifinfomsg *head = mnl_nlmsg_get_payload(message);

	return (message->nlmsg_type == RTM_NEWLINK || message->nlmsg_type == RTM_DELLINK) &&
	       mnl_nlmsg_get_payload_len(message) >= sizeof(*head) && head->ifi_type == ARPHRD_CAN;
}

/* Passes on one datagram of the kernel's, in pieces where it has to change. */
static void edit(struct route *route, const char *data, int size, uint32_t groups)
{
	const struct nlmsghdr *message = (const void *)data;
	const struct interface *interface;
	const char *end = data + size;

	for (; mnl_nlmsg_ok(message, size); message = mnl_nlmsg_next(message, &size)) {
		if (is_can_link(message)) {
			deliver(route, data, (const char *)message - data, groups);
			data = MIN((const char *)message + NLMSG_ALIGN(message->nlmsg_len), end);
		} else if (message->nlmsg_type == NLMSG_DONE && route->dump_flags) {
			deliver(route, data, (const char *)message - data, groups);
			data = (const char *)message;
			TAILQ_FOREACH(interface, &interfaces, in_server)
				reply_with_link(route, interface, message->nlmsg_seq,
						route->dump_flags);
		}
	}
	deliver(route, data, end - data, groups);
}

/* The kernel fills as much as its reader has room for, and the program's room may be small. */
static void take_from_kernel(int real, short what, void *data)
{
	struct route *route = data;
	struct sockaddr_nl from;
	socklen_t from_size;
	ssize_t size;
	char *buffer;

	while ((size = recv(real, NULL, 0, MSG_PEEK | MSG_TRUNC)) > 0) {
		buffer = must_have(malloc(size));
		from_size = sizeof(from);
		size = recvfrom(real, buffer, size, 0, (void *)&from, &from_size);
		if (size > 0 && !from.nl_pid)
			edit(route, buffer, size, from.nl_groups);
		free(buffer);
	}
	if (size < 0 && errno != EAGAIN)
		queue_set_error(&route->socket, errno);
}

/* Where a request moves an interface, the descriptor of the namespace is the program's. */
static int open_namespace(const struct call *call, const struct nlattr *attribute)
{
	char *file;
	int fd;

	if (!attribute || mnl_attr_validate(attribute, MNL_TYPE_U32))
		return -1;
	file = text_of("fd/%u", mnl_attr_get_u32(attribute));
	fd = process_open(call->notice.pid, file, O_RDONLY | O_NONBLOCK);
	memcpy(mnl_attr_get_payload(attribute), &fd, sizeof(fd));
	free(file);
	return fd;
}

static bool is_get(const struct nlmsghdr *request)
{
	return request->nlmsg_type < RTM_BASE ||
	       (request->nlmsg_type & OPERATION_MASK) == OPERATION_GET;
}

static int pass_on(struct route *route, const struct call *call, const struct nlmsghdr *request,
		   const struct nlattr *namespace)
{
	int fd = -1, err;

	if (!is_get(request)) {
		if (!call || !process_has_our_rights(call->notice.pid))
			return -EPERM;
		fd = open_namespace(call, namespace);
	}
	err = send(route->real, request, request->nlmsg_len, 0) < 0 ? -errno : NOT_OURS;
	if (fd >= 0)
		close(fd);
	take_from_kernel(route->real, 0, route);
	return err;
}

static int answer_for_bus(struct route *route, struct interface *interface,
			  const struct nlmsghdr *request, const struct nlattr *const *attributes)
{
	if (request->nlmsg_type == RTM_DELLINK)
		return -EOPNOTSUPP;
	if (request->nlmsg_type != RTM_GETLINK)
		return link_change(interface, request, attributes);
	reply_with_link(route, interface, request->nlmsg_seq, 0);
	return 0;
}

static int dump_links(struct route *route, const struct nlmsghdr *request,
		      const struct nlattr *const *attributes)
{
	const struct rtgenmsg *head = mnl_nlmsg_get_payload(request);
	const struct nlattr *kind = attributes[IFLA_LINKINFO];
	int err;

	/* These two families have dumps of their own. */
	if (head->rtgen_family != AF_BRIDGE && head->rtgen_family != AF_INET6 &&
	    !attributes[IFLA_MASTER] && !(kind && link_is_other_kind(kind)))
		route->dump_flags = NLM_F_MULTI | (kind ? NLM_F_DUMP_FILTERED : 0);
	err = pass_on(route, NULL, request, NULL);
	route->dump_flags = 0;
	return err;
}

static int answer_for_link(struct route *route, const struct call *call,
			   const struct nlmsghdr *request)
{
	const struct ifinfomsg *head = mnl_nlmsg_get_payload(request);
	const struct nlattr *attributes[IFLA_MAX + 1] = {}, *named;
	size_t size = mnl_nlmsg_get_payload_len(request);
	struct interface *interface;
	char name[IF_NAMESIZE] = "";

	if (size >= sizeof(*head))
		link_parse(attributes, ARRAY_SIZE(attributes), head + 1, size - sizeof(*head));
	if (is_get(request) && request->nlmsg_flags & NLM_F_DUMP)
		return dump_links(route, request, attributes);
	if (size < sizeof(*head))
		return -EINVAL;

	named = attributes[IFLA_IFNAME] ?: attributes[IFLA_ALT_IFNAME];
	if (named)
		memcpy(name, mnl_attr_get_payload(named),
		       MIN(mnl_attr_get_payload_len(named), sizeof(name) - 1));
	interface = head->ifi_index > 0 ? interface_at(head->ifi_index) : interface_named(name);
	if (interface)
		return answer_for_bus(route, interface, request, attributes);

	if ((head->ifi_index <= 0 || if_indextoname(head->ifi_index, name)) &&
	    machine_interface_is_can(name))
		return -ENODEV;
	return pass_on(route, call, request, attributes[IFLA_NET_NS_FD]);
}

/* The interface whose addresses or routes a dump asks for, or 0. */
static int index_of_dump(const struct nlmsghdr *request)
{
	const struct ifaddrmsg *address = mnl_nlmsg_get_payload(request);
	const struct rtmsg *route = mnl_nlmsg_get_payload(request);
	size_t size = mnl_nlmsg_get_payload_len(request);
	const struct nlattr *keys[RTA_OIF + 1];

	if (request->nlmsg_type == RTM_GETADDR && size >= sizeof(*address))
		return address->ifa_index;
	if (request->nlmsg_type != RTM_GETROUTE || size < sizeof(*route))
		return 0;
	link_parse(keys, ARRAY_SIZE(keys), route + 1, size - sizeof(*route));
	return keys[RTA_OIF] && !mnl_attr_validate(keys[RTA_OIF], MNL_TYPE_U32) ?
	       mnl_attr_get_u32(keys[RTA_OIF]) : 0;
}

/* Returns 0, a negative errno, or NOT_OURS if nothing is to be acknowledged. */
static int answer(struct route *route, const struct call *call, const struct nlmsghdr *request)
{
	const struct rtgenmsg *head = mnl_nlmsg_get_payload(request);
	struct {
		struct nlmsghdr header;
		int err;
	} done = { { sizeof(done), NLMSG_DONE, NLM_F_MULTI } };

	if (!(request->nlmsg_flags & NLM_F_REQUEST) || !mnl_nlmsg_get_payload_len(request))
		return 0;
	if (request->nlmsg_type >= RTM_NEWLINK && request->nlmsg_type <= RTM_SETLINK)
		return answer_for_link(route, call, request);
	/* The CAN gateway would join real interfaces. */
	if (head->rtgen_family == AF_CAN)
		return -EOPNOTSUPP;
	/* The kernel would refuse a dump for an interface that it does not have. */
	if (!(request->nlmsg_flags & NLM_F_DUMP) || !interface_at(index_of_dump(request)))
		return pass_on(route, call, request, NULL);
	reply(route, &done.header, request->nlmsg_seq);
	return NOT_OURS;
}

static int route_bind(struct socket *socket, const struct address *address)
{
	return bind(route_of(socket)->real, &address->any, address->size) ? -errno : 0;
}

static long route_send(struct socket *socket, const struct outgoing *message)
{
	static const struct address any = { .netlink = { AF_NETLINK }, sizeof(any.netlink) };
	const struct nlmsghdr *request = (const void *)message->data;
	struct route *route = route_of(socket);
	int size = message->size, err;

	if (message->to.size && (message->to.size < sizeof(message->to.netlink) ||
				 message->to.any.sa_family != AF_NETLINK))
		return -EINVAL;
	if (message->to.netlink.nl_pid || message->to.netlink.nl_groups)
		return -EPERM;
	if (!size)
		return -ENODATA;
	if (!request)
		return message->size > MESSAGE_MAX ? -EMSGSIZE : -EFAULT;
	/* Our answers need its port ID, which the kernel gives at the first message. */
	if (!own_address(route).nl_pid)
		route_bind(socket, &any);

	for (; mnl_nlmsg_ok(request, size); request = mnl_nlmsg_next(request, &size)) {
		/* A program that never reads must not fill our memory with answers. */
		if (queue_is_full(socket))
			return -ENOBUFS;
		err = answer(route, message->call, request);
		if (err < 0 || (!err && request->nlmsg_flags & NLM_F_ACK))
			acknowledge(route, request, err);
	}
	return message->size;
}

static void route_link(struct port *port, const struct interface *interface, enum link_event event)
{
	char buffer[LINK_MESSAGE_SIZE] __aligned(NLMSG_ALIGNTO);
	struct route *route = route_of(socket_of_port(port));

	if (own_address(route).nl_groups & RTMGRP_LINK &&
	    (interface->host || event == LINK_REMOVED))
		deliver(route, buffer, link_describe(interface, buffer)->nlmsg_len, RTMGRP_LINK);
}

static int route_connect(struct socket *socket, const struct address *address)
{
	if (address->netlink.nl_pid || address->netlink.nl_groups)
		return -EPERM;
	return connect(route_of(socket)->real, &address->any, address->size) ? -errno : 0;
}

static int route_get_name(struct socket *socket, struct address *address, bool of_peer)
{
	address->netlink = of_peer ? (struct sockaddr_nl){ AF_NETLINK } :
				     own_address(route_of(socket));
	address->size = sizeof(address->netlink);
	return 0;
}

static int route_set_option(struct socket *socket, const struct call *call)
{
	socklen_t size = call_int(call, 4) < (int)sizeof(int) ? 0 : sizeof(int);
	int value = 0;

	if (call_read(call, &value, call_arg(call, 3), size))
		return -EFAULT;
	return setsockopt(route_of(socket)->real, call_int(call, 1), call_int(call, 2), &value,
			  size) ? -errno : 0;
}

static int route_get_option(struct socket *socket, const struct call *call)
{
	uint32_t value[RTNLGRP_MAX] = {};
	socklen_t size = sizeof(value);

	if (getsockopt(route_of(socket)->real, call_int(call, 1), call_int(call, 2), value, &size))
		return -errno;
	return option_give(call, value, MIN(size, sizeof(value)));
}

static int route_open(struct socket *ours)
{
	struct route *route = route_of(ours);

	route->real = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE);
	if (route->real < 0)
		return -errno;
	route->event = server_watch(route->real, EV_READ, take_from_kernel, route);
	return 0;
}

static void route_release(struct socket *socket)
{
	event_free(route_of(socket)->event);
	close(route_of(socket)->real);
}

const struct protocol rtnetlink_protocol = {
	.domain = AF_NETLINK, .type = SOCK_RAW, .number = NETLINK_ROUTE,
	.size = sizeof(struct route),
	.port_ops = { .link = route_link },
	.reports_truncation = true,
	.send = route_send,
	.open = route_open,
	.release = route_release,
	.bind = route_bind,
	.connect = route_connect,
	.get_name = route_get_name,
	.set_option = route_set_option,
	.get_option = route_get_option,
};
