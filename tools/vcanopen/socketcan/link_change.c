// SPDX-License-Identifier: GPL-2.0
/* What "ip link set" does to a bus. Any user may, since the bus is theirs alone. */

#include <errno.h>
#include <string.h>

#include "link.h"

/* Copies an attribute's value. Returns 0, or -ERANGE if it is too short. */
static int take(const struct nlattr *attribute, void *value, size_t size)
{
	if (mnl_attr_get_payload_len(attribute) < size)
		return -ERANGE;
	memcpy(value, mnl_attr_get_payload(attribute), size);
	return 0;
}

static void parse_nest(const struct nlattr **table, size_t count, const struct nlattr *nest)
{
	link_parse(table, count, mnl_attr_get_payload(nest), mnl_attr_get_payload_len(nest));
}

int link_set_flags(const struct interface *interface, unsigned int flags, unsigned int mask)
{
	struct vcanopen_link link;

	host_get_link(interface->host, &link);
	if (mask & IFF_UP)
		link.up = !!(flags & IFF_UP);
	return host_set_link(interface->host, &link);
}

int link_set_queue_length(const struct interface *interface, uint32_t length)
{
	struct vcanopen_link link;

	host_get_link(interface->host, &link);
	link.txqueuelen = length;
	return host_set_link(interface->host, &link);
}

int link_set_mtu(const struct interface *interface, uint32_t mtu)
{
	return mtu == CAN_MTU ? 0 : interface->up && (int)mtu >= 0 ? -EBUSY : -EINVAL;
}

static int take_modes(struct vcanopen_link *link, const struct nlattr *attribute)
{
	struct can_ctrlmode modes;
	int err = take(attribute, &modes, sizeof(modes));

	if (err)
		return err;
	if (modes.flags & modes.mask & CAN_CTRLMODE_FD)
		return -EOPNOTSUPP;
	if (link->up)
		return -EBUSY;
	link->modes = (link->modes & ~modes.mask) | (modes.flags & modes.mask);
	return link->modes & ~HOST_MODES ? -EOPNOTSUPP : 0;
}

static int take_timing(struct vcanopen_link *link, struct can_bittiming *timing,
		       const struct nlattr *attribute)
{
	int err = take(attribute, timing, sizeof(*timing));

	if (err)
		return err;
	if (link->up)
		return -EBUSY;
	timing->sample_point = timing->sample_point ?: host_usual_sample_point(timing->bitrate);
	err = bittiming_complete(timing);
	link->bitrate = timing->bitrate;
	link->sample_point = timing->sample_point;
	return err;
}

static int change_controller(struct interface *interface, const struct nlattr *nest)
{
	const struct nlattr *data[IFLA_CAN_MAX + 1];
	struct can_bittiming timing = interface->timing;
	struct vcanopen_link link;
	int err = 0;

	parse_nest(data, ARRAY_SIZE(data), nest);
	host_get_link(interface->host, &link);
	if (data[IFLA_CAN_DATA_BITTIMING] || data[IFLA_CAN_TERMINATION])
		return -EOPNOTSUPP;
	if (data[IFLA_CAN_CTRLMODE])
		err = take_modes(&link, data[IFLA_CAN_CTRLMODE]);
	if (!err && data[IFLA_CAN_BITTIMING])
		err = take_timing(&link, &timing, data[IFLA_CAN_BITTIMING]);
	if (!err && data[IFLA_CAN_RESTART_MS])
		err = take(data[IFLA_CAN_RESTART_MS], &link.restart_ms, sizeof(link.restart_ms)) ?:
		      link.up ? -EBUSY : 0;
	err = err ?: host_set_link(interface->host, &link);
	if (err)
		return err;
	interface->timing = timing;
	return data[IFLA_CAN_RESTART] ? host_restart(interface->host) : 0;
}

static bool has_text(const struct nlattr *attribute, const char *text)
{
	const char *value = mnl_attr_get_payload(attribute);
	size_t length = strnlen(value, mnl_attr_get_payload_len(attribute));

	return length == strlen(text) && !memcmp(value, text, length);
}

/* Whether the IFLA_LINKINFO of a request names a kind of link that is not ours. */
bool link_is_other_kind(const struct nlattr *nest)
{
	const struct nlattr *info[IFLA_INFO_MAX + 1];

	parse_nest(info, ARRAY_SIZE(info), nest);
	return info[IFLA_INFO_KIND] && !has_text(info[IFLA_INFO_KIND], LINK_KIND);
}

static int change_kind(struct interface *interface, const struct nlattr *nest)
{
	const struct nlattr *info[IFLA_INFO_MAX + 1];

	parse_nest(info, ARRAY_SIZE(info), nest);
	if (!info[IFLA_INFO_DATA])
		return 0;
	if (!info[IFLA_INFO_KIND] || link_is_other_kind(nest))
		return -EOPNOTSUPP;
	return change_controller(interface, info[IFLA_INFO_DATA]);
}

/* A bus keeps its name and its place. */
static bool is_supported(const struct interface *interface, const struct nlattr *const *attributes)
{
	unsigned int type;

	for (type = 0; type <= IFLA_MAX; type++)
		if (attributes[type] && type != IFLA_IFNAME && type != IFLA_MTU &&
		    type != IFLA_TXQLEN && type != IFLA_LINKINFO && type != IFLA_EXT_MASK)
			return false;
	return !attributes[IFLA_IFNAME] || has_text(attributes[IFLA_IFNAME], interface->name);
}

/* For RTM_NEWLINK and RTM_SETLINK. The controller comes first, so that one request can do all. */
int link_change(struct interface *interface, const struct nlmsghdr *request,
		const struct nlattr *const *attributes)
{
	const struct ifinfomsg *head = mnl_nlmsg_get_payload(request);
	bool is_new = request->nlmsg_type == RTM_NEWLINK;
	uint32_t number;
	int err = 0;

	if (is_new && request->nlmsg_flags & NLM_F_EXCL)
		return -EEXIST;
	if ((is_new && request->nlmsg_flags & NLM_F_REPLACE) ||
	    !is_supported(interface, attributes))
		return -EOPNOTSUPP;

	if (is_new && attributes[IFLA_LINKINFO])
		err = change_kind(interface, attributes[IFLA_LINKINFO]);
	if (!err && attributes[IFLA_MTU])
		err = take(attributes[IFLA_MTU], &number, sizeof(number)) ?:
		      link_set_mtu(interface, number);
	if (!err && (head->ifi_flags || head->ifi_change))
		err = link_set_flags(interface, head->ifi_flags, head->ifi_change ?: ~0U);
	if (!err && attributes[IFLA_TXQLEN])
		err = take(attributes[IFLA_TXQLEN], &number, sizeof(number)) ?:
		      link_set_queue_length(interface, number);
	return err;
}
