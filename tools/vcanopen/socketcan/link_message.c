// SPDX-License-Identifier: GPL-2.0
/* A bus as rtnetlink describes an interface. */

#include <net/if_arp.h>
#include <string.h>

#include "../../lib/compat.h"
#include "link.h"

unsigned int link_flags(const struct interface *interface)
{
	return IFF_NOARP | IFF_ECHO | (interface->up ? IFF_UP : 0) |
	       (interface->up && interface->carrier ? IFF_RUNNING | IFF_LOWER_UP : 0);
}

/* Fills @table, by type, with the attributes that it has a place for. */
void link_parse(const struct nlattr **table, size_t count, const void *payload, size_t size)
{
	const struct nlattr *attr;

	memset(table, 0, count * sizeof(*table));
	mnl_attr_for_each_payload(payload, size)
		if (mnl_attr_get_type(attr) < count)
			table[mnl_attr_get_type(attr)] = attr;
}

/* The segments that a master has set count until "up" changes the rate. */
static struct can_bittiming timing_of(const struct interface *interface,
				      const struct vcanopen_link *link)
{
	struct can_bittiming timing = { link->bitrate, link->sample_point };

	if (interface->timing.bitrate == link->bitrate &&
	    interface->timing.sample_point == link->sample_point)
		return interface->timing;
	/* The wire runs at the very rate that a bench file asks for. */
	bittiming_complete(&timing);
	timing.bitrate = link->bitrate;
	return timing;
}

static void put_controller(struct nlmsghdr *message, const struct interface *interface,
			   const struct vcanopen_link *link,
			   const struct host_statistics *statistics)
{
	const struct can_bittiming timing = timing_of(interface, link);
	const struct can_ctrlmode modes = { .flags = link->modes };
	struct nlattr *data = mnl_attr_nest_start(message, IFLA_INFO_DATA), *supported;

	mnl_attr_put(message, IFLA_CAN_BITTIMING, sizeof(timing), &timing);
	mnl_attr_put(message, IFLA_CAN_BITTIMING_CONST, sizeof(bittiming_limits),
		     &bittiming_limits);
	mnl_attr_put_u32(message, IFLA_CAN_CLOCK, BITTIMING_CLOCK_HZ);
	mnl_attr_put_u32(message, IFLA_CAN_STATE, statistics->state);
	mnl_attr_put(message, IFLA_CAN_CTRLMODE, sizeof(modes), &modes);
	mnl_attr_put_u32(message, IFLA_CAN_RESTART_MS, link->restart_ms);
	mnl_attr_put(message, IFLA_CAN_BERR_COUNTER, sizeof(statistics->errors),
		     &statistics->errors);
	mnl_attr_put_u32(message, IFLA_CAN_BITRATE_MAX, BITTIMING_RATE_MAX);
	supported = mnl_attr_nest_start(message, IFLA_CAN_CTRLMODE_EXT);
	mnl_attr_put_u32(message, IFLA_CAN_CTRLMODE_SUPPORTED, HOST_MODES);
	mnl_attr_nest_end(message, supported);
	mnl_attr_nest_end(message, data);
	/* The kernel does not mark its older nests, and some readers compare the whole type. */
	data->nla_type &= NLA_TYPE_MASK;
}

/* The older form has the same counters, in 32 bits. */
static void put_counters(struct nlmsghdr *message, const struct rtnl_link_stats64 *counters)
{
	uint32_t narrow[sizeof(struct rtnl_link_stats) / sizeof(uint32_t)];
	uint64_t wide[ARRAY_SIZE(narrow)];
	size_t i;

	memcpy(wide, counters, sizeof(wide));
	for (i = 0; i < ARRAY_SIZE(narrow); i++)
		narrow[i] = wide[i];
	mnl_attr_put(message, IFLA_STATS64, sizeof(*counters), counters);
	mnl_attr_put(message, IFLA_STATS, sizeof(narrow), narrow);
}

static void put_settings(struct nlmsghdr *message, const struct interface *interface,
			 const struct vcanopen_link *link, const struct host_statistics *statistics)
{
	bool is_running = link_flags(interface) & IFF_RUNNING;

	mnl_attr_put_u32(message, IFLA_TXQLEN, link->txqueuelen);
	mnl_attr_put_u8(message, IFLA_OPERSTATE, is_running ? IF_OPER_UP : IF_OPER_DOWN);
	mnl_attr_put_u8(message, IFLA_LINKMODE, IF_LINK_MODE_DEFAULT);
	mnl_attr_put_u32(message, IFLA_GROUP, 0);
	mnl_attr_put_u32(message, IFLA_MIN_MTU, 0);
	mnl_attr_put_u32(message, IFLA_MAX_MTU, 0);
	mnl_attr_put_u32(message, IFLA_PROMISCUITY, 0);
	mnl_attr_put_u32(message, IFLA_NUM_TX_QUEUES, 1);
	mnl_attr_put_u32(message, IFLA_NUM_RX_QUEUES, 1);
	mnl_attr_put_u8(message, IFLA_CARRIER, statistics->state != CAN_STATE_BUS_OFF);
	mnl_attr_put_strz(message, IFLA_QDISC, "pfifo_fast");
	put_counters(message, &statistics->link);
}

/* A bus that has gone has only its kind. */
static void put_kind(struct nlmsghdr *message, const struct interface *interface,
		     const struct vcanopen_link *link, const struct host_statistics *statistics)
{
	struct nlattr *info = mnl_attr_nest_start(message, IFLA_LINKINFO);

	mnl_attr_put_strz(message, IFLA_INFO_KIND, LINK_KIND);
	if (interface->host) {
		mnl_attr_put(message, IFLA_INFO_XSTATS, sizeof(statistics->can), &statistics->can);
		put_controller(message, interface, link, statistics);
	}
	mnl_attr_nest_end(message, info);
	info->nla_type &= NLA_TYPE_MASK;
}

/* The result is in @buffer, and is RTM_DELLINK if the bus has gone. */
struct nlmsghdr *link_describe(const struct interface *interface, char buffer[LINK_MESSAGE_SIZE])
{
	struct nlmsghdr *message = mnl_nlmsg_put_header(memset(buffer, 0, LINK_MESSAGE_SIZE));
	struct ifinfomsg *head = mnl_nlmsg_put_extra_header(message, sizeof(*head));
	struct host_statistics statistics;
	struct vcanopen_link link;

	message->nlmsg_type = interface->host ? RTM_NEWLINK : RTM_DELLINK;
	head->ifi_type = ARPHRD_CAN;
	head->ifi_index = interface->index;
	head->ifi_flags = link_flags(interface);
	mnl_attr_put_strz(message, IFLA_IFNAME, interface->name);
	mnl_attr_put_u32(message, IFLA_MTU, CAN_MTU);
	if (interface->host) {
		host_get_link(interface->host, &link);
		host_get_statistics(interface->host, &statistics);
		put_settings(message, interface, &link, &statistics);
	}
	put_kind(message, interface, &link, &statistics);
	return message;
}
