// SPDX-License-Identifier: GPL-2.0
/* Querying and setting a link through rtnetlink, and the notifications that this brings. */

#include <libmnl/libmnl.h>

#include "oracle.h"

#include <linux/can/netlink.h>
#include <linux/if.h>
#include <linux/rtnetlink.h>

#define BUFFER_SIZE	32768
#define MOST_TYPES	128
#define MOST_READS	1000
#define RETRY_US	10000
#define RESTART_MS	20

const struct name interface_flags[] = {
	NAME(IFF_UP), NAME(IFF_RUNNING), NAME(IFF_NOARP), NAME(IFF_LOWER_UP), NAME(IFF_ECHO), {}
};

static const struct name message_types[] = {
	NAME(RTM_NEWLINK), NAME(RTM_DELLINK), NAME(NLMSG_ERROR), NAME(NLMSG_DONE), {}
};

/* Attributes by their type. */
struct table {
	const struct nlattr *of[MOST_TYPES];
};

struct link {
	const struct ifinfomsg *header;
	struct table top, info, can;
};

static char question[ROOM] __aligned(8), answer[BUFFER_SIZE] __aligned(8);
static struct nlmsghdr *const reply = (struct nlmsghdr *)answer;
static unsigned int sequence;
static int route = -1;

static int open_route(unsigned int groups)
{
	struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = groups };
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);

	if (fd < 0 || bind(fd, (struct sockaddr *)&address, sizeof(address)))
		die("cannot open rtnetlink: %m");
	return fd;
}

static struct nlmsghdr *begin(int type, int flags, int index)
{
	struct nlmsghdr *request;
	struct ifinfomsg *header;

	if (route < 0)
		route = open_route(0);
	memset(question, 0, sizeof(question));
	request = mnl_nlmsg_put_header(question);
	request->nlmsg_type = type;
	request->nlmsg_flags = NLM_F_REQUEST | flags;
	request->nlmsg_seq = ++sequence;
	header = mnl_nlmsg_put_extra_header(request, sizeof(*header));
	header->ifi_index = index;
	return request;
}

/* Returns 0, or -1 with errno from the call or from the reply. */
static int ask(const struct nlmsghdr *request)
{
	const struct nlmsgerr *error = mnl_nlmsg_get_payload(reply);

	memset(reply, 0, sizeof(*reply));
	if (send(route, request, request->nlmsg_len, 0) < 0 ||
	    recv(route, answer, sizeof(answer), 0) < 0)
		return -1;
	if (reply->nlmsg_type != NLMSG_ERROR || !error->error)
		return 0;
	errno = -error->error;
	return -1;
}

static int keep_attribute(const struct nlattr *attribute, void *data)
{
	struct table *table = data;

	if (mnl_attr_get_type(attribute) < MOST_TYPES)
		table->of[mnl_attr_get_type(attribute)] = attribute;
	return MNL_CB_OK;
}

static void parse(const struct nlmsghdr *message, struct link *link)
{
	*link = (struct link){ .header = mnl_nlmsg_get_payload(message) };
	if (message->nlmsg_type != RTM_NEWLINK && message->nlmsg_type != RTM_DELLINK)
		return;
	mnl_attr_parse(message, sizeof(*link->header), keep_attribute, &link->top);
	if (link->top.of[IFLA_LINKINFO])
		mnl_attr_parse_nested(link->top.of[IFLA_LINKINFO], keep_attribute, &link->info);
	if (link->info.of[IFLA_INFO_DATA])
		mnl_attr_parse_nested(link->info.of[IFLA_INFO_DATA], keep_attribute, &link->can);
}

/* The link points into the answer, and so lasts until the next request. */
static int get_link(int index, struct link *link)
{
	int result = ask(begin(RTM_GETLINK, 0, index));

	parse(reply, link);
	return result;
}

static void add_text(const struct nlattr *attribute)
{
	add("%s", attribute ? mnl_attr_get_str(attribute) : "absent");
}

/* Prints an attribute that is a byte, or any number of 32-bit words. */
static void add_numbers(const struct nlattr *attribute)
{
	const uint32_t *words;
	size_t i;

	if (!attribute) {
		add("absent");
		return;
	}
	words = mnl_attr_get_payload(attribute);
	if (mnl_attr_get_payload_len(attribute) == sizeof(uint8_t))
		add("%u", mnl_attr_get_u8(attribute));
	for (i = 0; i < mnl_attr_get_payload_len(attribute) / sizeof(*words); i++)
		add("%u", words[i]);
}

static void copy_payload(void *to, size_t size, const struct nlattr *attribute)
{
	memset(to, 0, size);
	if (attribute && mnl_attr_get_payload_len(attribute) >= size)
		memcpy(to, mnl_attr_get_payload(attribute), size);
}

static void add_link(const struct nlmsghdr *message)
{
	struct link link;

	parse(message, &link);
	add_name(message->nlmsg_type, message_types);
	add("flags %#x family %u type %u", message->nlmsg_flags, link.header->ifi_family,
	    link.header->ifi_type);
	add_text(link.top.of[IFLA_IFNAME]);
	add_text(link.info.of[IFLA_INFO_KIND]);
}

static void show_setting(const char *label, int type)
{
	struct link link;

	if (get_link(can1, &link))
		add_result(-1);
	else
		add_numbers(link.can.of[type]);
	line(label);
}

static void show_state(const char *label)
{
	struct link link;

	if (add_result(get_link(can1, &link))) {
		add_flags(link.header->ifi_flags, interface_flags);
		add("operstate");
		add_numbers(link.top.of[IFLA_OPERSTATE]);
		add("carrier");
		add_numbers(link.top.of[IFLA_CARRIER]);
		add("state");
		add_numbers(link.can.of[IFLA_CAN_STATE]);
	}
	line(label);
}

/* The kernel follows a change of the carrier in its own time. */
void await_running(int index, bool running)
{
	time_t deadline = time(NULL) + PATIENCE_S;
	struct link link;

	while (!get_link(index, &link) && time(NULL) < deadline) {
		if (!!(link.header->ifi_flags & IFF_RUNNING) == running)
			return;
		usleep(RETRY_US);
	}
	has_timed_out = true;
	add("timed out (link)");
}

static struct nlmsghdr *with_up(struct nlmsghdr *request, bool up)
{
	struct ifinfomsg *header = mnl_nlmsg_get_payload(request);

	header->ifi_change = IFF_UP;
	header->ifi_flags = up ? IFF_UP : 0;
	return request;
}

static struct nlmsghdr *begin_change(void)
{
	return begin(RTM_NEWLINK, NLM_F_ACK, can1);
}

void set_up(int index, bool up)
{
	if (ask(with_up(begin(RTM_NEWLINK, NLM_F_ACK, index), up))) {
		add_result(-1);
		add("(setting the link)");
	}
	await_running(index, up);
}

static struct nlmsghdr *with_setting(struct nlmsghdr *request, const char *kind, int type,
				     const void *value, size_t size)
{
	struct nlattr *info = mnl_attr_nest_start(request, IFLA_LINKINFO), *data;

	mnl_attr_put_strz(request, IFLA_INFO_KIND, kind);
	data = mnl_attr_nest_start(request, IFLA_INFO_DATA);
	mnl_attr_put(request, type, size, value);
	mnl_attr_nest_end(request, data);
	mnl_attr_nest_end(request, info);
	return request;
}

static int set_can(int type, const void *value, size_t size)
{
	return ask(with_setting(begin_change(), "can", type, value, size));
}

static int set_word(int type, uint32_t value)
{
	return set_can(type, &value, sizeof(value));
}

static int set_modes(uint32_t mask, uint32_t flags)
{
	const struct can_ctrlmode modes = { .mask = mask, .flags = flags };

	return set_can(IFLA_CAN_CTRLMODE, &modes, sizeof(modes));
}

static int set_link_word(int type, uint32_t value)
{
	struct nlmsghdr *request = begin_change();

	mnl_attr_put_u32(request, type, value);
	return ask(request);
}

static void show_answer(const char *label, const struct nlmsghdr *request)
{
	if (add_result(ask(request)))
		add_link(reply);
	line(label);
}

static struct nlmsghdr *with_name(struct nlmsghdr *request, const char *name)
{
	mnl_attr_put_strz(request, IFLA_IFNAME, name);
	return request;
}

static void getting(void)
{
	struct sockaddr_nl own = {}, from = { .nl_pid = 1 };
	socklen_t size = sizeof(own);
	struct nlmsghdr *request;
	long length;

	section("get link");
	show_answer("by index", begin(RTM_GETLINK, 0, can0));
	show_truth("has the sequence number", reply->nlmsg_seq == sequence);
	getsockname(route, (struct sockaddr *)&own, &size);
	show_truth("has the socket's port", own.nl_pid && reply->nlmsg_pid == own.nl_pid);
	show_answer("by name", with_name(begin(RTM_GETLINK, 0, 0), "can1"));
	add_index(((struct ifinfomsg *)mnl_nlmsg_get_payload(reply))->ifi_index);
	line("its index");
	show_answer("index and another name", with_name(begin(RTM_GETLINK, 0, can0), "can1"));
	show_answer("unknown index", begin(RTM_GETLINK, 0, UNKNOWN_INDEX));
	show_answer("unknown name", with_name(begin(RTM_GETLINK, 0, 0), UNKNOWN_NAME));
	show_answer("neither", begin(RTM_GETLINK, 0, 0));
	show_answer("with NLM_F_ACK", begin(RTM_GETLINK, NLM_F_ACK, can0));
	add_result(recv(route, answer, sizeof(answer), 0));
	add_name(reply->nlmsg_type, message_types);
	add("flags %#x", reply->nlmsg_flags);
	line("the acknowledgment");

	request = begin(RTM_GETLINK, 0, can0);
	show("by write", write(route, request, request->nlmsg_len));
	show_poll("poll", route, POLLIN, PATIENCE_MS);
	length = recv(route, NULL, 0, MSG_PEEK | MSG_TRUNC);
	size = sizeof(from);
	show_truth("MSG_PEEK gives the size", length > 0 &&
		   recvfrom(route, answer, sizeof(answer), 0, (struct sockaddr *)&from, &size) ==
		   length);
	add("size %u family %u port %u groups %u", size, from.nl_family, from.nl_pid,
	    from.nl_groups);
	line("sender");
	show("nothing more", recv(route, answer, sizeof(answer), MSG_DONTWAIT));
	show_int("domain", route, SOL_SOCKET, SO_DOMAIN);
	show_int("protocol", route, SOL_SOCKET, SO_PROTOCOL);
}

static void attributes(void)
{
	static const struct name of_links[] = {
		NAME(IFLA_MTU), NAME(IFLA_MIN_MTU), NAME(IFLA_MAX_MTU), NAME(IFLA_TXQLEN),
		NAME(IFLA_LINKMODE), NAME(IFLA_GROUP), NAME(IFLA_PROMISCUITY),
		NAME(IFLA_NUM_TX_QUEUES), NAME(IFLA_NUM_RX_QUEUES), NAME(IFLA_ADDRESS), {}
	};
	static const struct name of_can[] = {
		NAME(IFLA_CAN_BITTIMING), NAME(IFLA_CAN_CLOCK), NAME(IFLA_CAN_STATE),
		NAME(IFLA_CAN_CTRLMODE), NAME(IFLA_CAN_RESTART_MS), NAME(IFLA_CAN_BERR_COUNTER),
		NAME(IFLA_CAN_DATA_BITTIMING), NAME(IFLA_CAN_TERMINATION),
		NAME(IFLA_CAN_BITRATE_MAX), NAME(IFLA_CAN_CTRLMODE_EXT), {}
	};
	struct can_bittiming_const limits;
	const struct name *name;
	struct link link;

	section("attribute");
	show_state("state");
	get_link(can0, &link);
	for (name = of_links; name->text; name++) {
		add_numbers(link.top.of[name->value]);
		line(name->text);
	}
	add_text(link.top.of[IFLA_QDISC]);
	line("IFLA_QDISC");
	for (name = of_can; name->text; name++) {
		add_numbers(link.can.of[name->value]);
		line(name->text);
	}
	copy_payload(&limits, sizeof(limits), link.can.of[IFLA_CAN_BITTIMING_CONST]);
	add("%.16s tseg1 %u %u tseg2 %u %u sjw %u brp %u %u %u", limits.name, limits.tseg1_min,
	    limits.tseg1_max, limits.tseg2_min, limits.tseg2_max, limits.sjw_max, limits.brp_min,
	    limits.brp_max, limits.brp_inc);
	line("IFLA_CAN_BITTIMING_CONST");
}

static void statistics(void)
{
	struct rtnl_link_stats64 before, after;
	int fd = open_raw(can0);
	struct link link;

	section("statistics");
	get_link(can0, &link);
	copy_payload(&before, sizeof(before), link.top.of[IFLA_STATS64]);
	write_frame(fd, "123#0102");
	write_frame(fd, UPLOAD_REQUEST);
	show_read("answer", fd);
	get_link(can0, &link);
	copy_payload(&after, sizeof(after), link.top.of[IFLA_STATS64]);
	add("sent %llu in %llu bytes, received %llu in %llu bytes",
	    after.tx_packets - before.tx_packets, after.tx_bytes - before.tx_bytes,
	    after.rx_packets - before.rx_packets, after.rx_bytes - before.rx_bytes);
	line("growth");
	show_truth("also in 32 bits", link.top.of[IFLA_STATS]);
	close(fd);
}

static void show_dump(const char *label, const struct nlmsghdr *request)
{
	const struct nlmsghdr *message;
	const struct ifinfomsg *header;
	int i, length;

	send(route, request, request->nlmsg_len, 0);
	for (i = 0; i < MOST_READS; i++) {
		length = recv(route, answer, sizeof(answer), 0);
		if (length < 0) {
			add_result(length);
			break;
		}
		for (message = reply; mnl_nlmsg_ok(message, length);
		     message = mnl_nlmsg_next(message, &length)) {
			header = mnl_nlmsg_get_payload(message);
			if (message->nlmsg_type != RTM_NEWLINK) {
				add_name(message->nlmsg_type, message_types);
				line(label);
				return;
			}
			if (header->ifi_index == can0 || header->ifi_index == can1) {
				add_link(message);
				add("/");
			}
		}
	}
	line(label);
}

static struct nlmsghdr *dump_of_kind(const char *kind)
{
	struct nlmsghdr *request = begin(RTM_GETLINK, NLM_F_DUMP, 0);
	struct nlattr *info = mnl_attr_nest_start(request, IFLA_LINKINFO);

	mnl_attr_put_strz(request, IFLA_INFO_KIND, kind);
	mnl_attr_nest_end(request, info);
	return request;
}

static void dumps(void)
{
	struct nlmsghdr *request;

	section("dump");
	show_dump("all", begin(RTM_GETLINK, NLM_F_DUMP, 0));
	request = begin(RTM_GETLINK, NLM_F_DUMP, 0);
	request->nlmsg_len = NLMSG_SPACE(sizeof(struct rtgenmsg));
	show_dump("with the short header", request);
	show_dump("of the kind can", dump_of_kind("can"));
	show_dump("of the kind vcan", dump_of_kind("vcan"));
}

static void while_up(void)
{
	const struct can_bittiming timing = { .bitrate = 125000 };
	const uint32_t word = 1;
	struct link link;

	section("set while up");
	show("nothing", ask(begin_change()));
	show("up", ask(with_up(begin_change(), true)));
	show("bit rate", set_can(IFLA_CAN_BITTIMING, &timing, sizeof(timing)));
	add("length %u flags %#x", reply->nlmsg_len, reply->nlmsg_flags);
	line("the refusal holds the request");
	show("mode", set_modes(CAN_CTRLMODE_ONE_SHOT, CAN_CTRLMODE_ONE_SHOT));
	show("restart-ms", set_word(IFLA_CAN_RESTART_MS, RESTART_MS));
	show("restart", set_word(IFLA_CAN_RESTART, 1));
	show("termination", set_can(IFLA_CAN_TERMINATION, &word, sizeof(uint16_t)));
	show("another kind",
	     ask(with_setting(begin_change(), "vcan", IFLA_CAN_RESTART, &word, sizeof(word))));
	show("NLM_F_EXCL", ask(begin(RTM_NEWLINK, NLM_F_ACK | NLM_F_CREATE | NLM_F_EXCL, can1)));
	show("NLM_F_REPLACE", ask(begin(RTM_NEWLINK, NLM_F_ACK | NLM_F_REPLACE, can1)));
	show("MTU", set_link_word(IFLA_MTU, CANFD_MTU));
	show("queue length", set_link_word(IFLA_TXQLEN, 20));
	get_link(can1, &link);
	add_numbers(link.top.of[IFLA_TXQLEN]);
	line("queue length afterwards");
	show("queue length back", set_link_word(IFLA_TXQLEN, 10));
	show("down by name", ask(with_up(with_name(begin(RTM_NEWLINK, NLM_F_ACK, 0), "can1"), 0)));
	show_state("state when down");
	show("up with RTM_SETLINK", ask(with_up(begin(RTM_SETLINK, NLM_F_ACK, can1), true)));
	await_running(can1, true);
	show_state("state when up");
}

static void timings(void)
{
	static const struct {
		const char *label;
		struct can_bittiming timing;
	} tried[] = {
		{ "10000", { .bitrate = 10000 } },
		{ "20000", { .bitrate = 20000 } },
		{ "50000", { .bitrate = 50000 } },
		{ "83333", { .bitrate = 83333 } },
		{ "125000", { .bitrate = 125000 } },
		{ "500000", { .bitrate = 500000 } },
		{ "800000", { .bitrate = 800000 } },
		{ "999999", { .bitrate = 999999 } },
		{ "1000000", { .bitrate = 1000000 } },
		{ "2000000", { .bitrate = 2000000 } },
		{ "1", { .bitrate = 1 } },
		{ "0", {} },
		{ "sample point 750", { .bitrate = 500000, .sample_point = 750 } },
		{ "sample point 1000", { .bitrate = 500000, .sample_point = 1000 } },
		{ "jump width 2", { .bitrate = 500000, .sjw = 2 } },
		{ "jump width 200", { .bitrate = 500000, .sjw = 200 } },
		{ "segments", { .tq = 250, .prop_seg = 6, .phase_seg1 = 7, .phase_seg2 = 2 } },
		{ "long segment", { .tq = 250, .prop_seg = 300, .phase_seg2 = 2 } },
		{ "rate and quantum", { .bitrate = 500000, .tq = 125 } },
		{ "250000", { .bitrate = 250000 } },
	};
	struct link link;
	size_t i;

	section("bit timing");
	for (i = 0; i < ARRAY_SIZE(tried); i++) {
		add_result(set_can(IFLA_CAN_BITTIMING, &tried[i].timing, sizeof(tried[i].timing)));
		get_link(can1, &link);
		add("then");
		add_numbers(link.can.of[IFLA_CAN_BITTIMING]);
		line(tried[i].label);
	}
	show("short attribute", set_word(IFLA_CAN_BITTIMING, 500000));
	show("of the data phase",
	     set_can(IFLA_CAN_DATA_BITTIMING, &tried[0].timing, sizeof(tried[0].timing)));
}

static void while_down(void)
{
	static const struct name modes[] = {
		NAME(CAN_CTRLMODE_LOOPBACK), NAME(CAN_CTRLMODE_LISTENONLY),
		NAME(CAN_CTRLMODE_3_SAMPLES), NAME(CAN_CTRLMODE_ONE_SHOT),
		NAME(CAN_CTRLMODE_BERR_REPORTING), NAME(CAN_CTRLMODE_FD),
		NAME(CAN_CTRLMODE_PRESUME_ACK), NAME(CAN_CTRLMODE_FD_NON_ISO),
		NAME(CAN_CTRLMODE_CC_LEN8_DLC), {}
	};
	const struct can_bittiming timing = { .bitrate = 250000 };
	const struct name *mode;
	int fd;

	set_up(can1, false);
	timings();
	section("set while down");
	for (mode = modes; mode->text; mode++) {
		add_result(set_modes(mode->value, mode->value));
		add("then");
		show_setting(mode->text, IFLA_CAN_CTRLMODE);
	}
	show("flags outside the mask", set_modes(0, CAN_CTRLMODE_CC_LEN8_DLC));
	show("an unsupported mode off", set_modes(CAN_CTRLMODE_CC_LEN8_DLC, 0));
	show("all modes off", set_modes(~0U, 0));
	show_setting("modes afterwards", IFLA_CAN_CTRLMODE);
	show("short modes", set_word(IFLA_CAN_CTRLMODE, 0));
	show("restart", set_word(IFLA_CAN_RESTART, 1));
	show("short restart-ms", set_can(IFLA_CAN_RESTART_MS, "", 1));
	show("MTU", set_link_word(IFLA_MTU, CANFD_MTU));

	set_modes(CAN_CTRLMODE_LOOPBACK, CAN_CTRLMODE_LOOPBACK);
	show("bit rate and up at once",
	     ask(with_setting(with_up(begin_change(), true), "can", IFLA_CAN_BITTIMING, &timing,
			      sizeof(timing))));
	await_running(can1, true);
	fd = open_raw(can1);
	write_frame(fd, "123#01");
	show_next("a frame in loopback mode", fd);
	close(fd);
	set_up(can1, false);
	set_modes(CAN_CTRLMODE_LOOPBACK, 0);
	set_up(can1, true);
}

/* Skips the notifications before the wanted one, since their number depends on timing. */
static void show_notice(const char *label, int fd, int type, const char *name, unsigned int mask,
			unsigned int flags)
{
	struct link link;
	int i;

	for (i = 0; i < MOST_READS; i++) {
		if (recv(fd, answer, sizeof(answer), 0) < 0) {
			add_result(-1);
			break;
		}
		parse(reply, &link);
		if (reply->nlmsg_type == type && link.top.of[IFLA_IFNAME] &&
		    !strcmp(mnl_attr_get_str(link.top.of[IFLA_IFNAME]), name) &&
		    (link.header->ifi_flags & mask) == flags) {
			add_link(reply);
			break;
		}
	}
	line(label);
}

static void notifications(void)
{
	int fd = open_route(RTMGRP_LINK), joined = open_route(0), deaf = open_route(0);

	section("notification");
	show("join the group", set_int(joined, SOL_NETLINK, NETLINK_ADD_MEMBERSHIP, RTNLGRP_LINK));
	set_up(can1, false);
	show_poll("poll", fd, POLLIN, PATIENCE_MS);
	show_notice("down", fd, RTM_NEWLINK, "can1", IFF_UP, 0);
	show_notice("down, after joining", joined, RTM_NEWLINK, "can1", IFF_UP, 0);
	set_up(can1, true);
	show_notice("up", fd, RTM_NEWLINK, "can1", IFF_UP, IFF_UP);
	show("in no group", recv(deaf, answer, sizeof(answer), MSG_DONTWAIT));
	run_tool("up " EXTRA_BENCH);
	show_notice("new bus", fd, RTM_NEWLINK, EXTRA_BUS, 0, 0);
	run_tool("down " EXTRA_BENCH);
	show_notice("bus removed", fd, RTM_DELLINK, EXTRA_BUS, 0, 0);
	close(deaf);
	close(joined);
	close(fd);
}

static struct can_device_stats device_statistics(void)
{
	struct can_device_stats counts;
	struct link link;

	get_link(can1, &link);
	copy_payload(&counts, sizeof(counts), link.info.of[IFLA_INFO_XSTATS]);
	return counts;
}

static void bus_off(void)
{
	struct can_device_stats before = device_statistics(), after;
	int fd = open_raw(can1), notices = open_route(RTMGRP_LINK);

	section("bus-off");
	set_int(fd, SOL_CAN_RAW, CAN_RAW_ERR_FILTER, CAN_ERR_MASK);
	run_tool("-i can1 fault bus short on");
	show("write on a shorted wire", write_frame(fd, "123#"));
	show_next("error-warning", fd);
	show_next("error-passive", fd);
	show_next("error frame", fd);
	await_running(can1, false);
	show_state("state");
	show_notice("notification", notices, RTM_NEWLINK, "can1", IFF_UP | IFF_RUNNING, IFF_UP);
	show_int("socket's error", fd, SOL_SOCKET, SO_ERROR);
	show("write", write_frame(fd, "124#"));
	run_tool("-i can1 fault bus short off");
	show("restart", set_word(IFLA_CAN_RESTART, 1));
	show_next("error frame of the restart", fd);
	await_running(can1, true);
	show_state("state after the restart");
	show_setting("counters after the restart", IFLA_CAN_BERR_COUNTER);
	show_notice("notification of the restart", notices, RTM_NEWLINK, "can1", IFF_RUNNING,
		    IFF_RUNNING);
	transmit(can1, "125#");
	show_waiting("frames after the restart", fd);
	after = device_statistics();
	add("warning %u passive %u bus-off %u restarts %u",
	    after.error_warning - before.error_warning, after.error_passive - before.error_passive,
	    after.bus_off - before.bus_off, after.restarts - before.restarts);
	line("growth of the statistics");
	close(notices);
	close(fd);
}

static void automatic_restart(void)
{
	int fd;

	section("restart-ms");
	set_up(can1, false);
	show("set", set_word(IFLA_CAN_RESTART_MS, RESTART_MS));
	show_setting("get", IFLA_CAN_RESTART_MS);
	set_up(can1, true);
	fd = open_raw(can1);
	set_int(fd, SOL_CAN_RAW, CAN_RAW_ERR_FILTER, CAN_ERR_BUSOFF | CAN_ERR_RESTARTED);
	show("restart by hand", set_word(IFLA_CAN_RESTART, 1));
	run_tool("-i can1 fault bus short on");
	write_frame(fd, "123#");
	show_read("bus-off", fd);
	show_read("restart", fd);
	run_tool("-i can1 fault bus short off");
	await_running(can1, true);
	show_state("state");
	close(fd);
}

void test_rtnetlink(void)
{
	await_running(can0, true);
	await_running(can1, true);
	getting();
	attributes();
	statistics();
	dumps();
	while_up();
	while_down();
	notifications();
	bus_off();
	automatic_restart();
}
