// SPDX-License-Identifier: GPL-2.0
/* Finding, querying and setting an interface with libc's functions and with ioctl(). */

#include <ifaddrs.h>

#include "oracle.h"

#include <linux/ethtool.h>

#define FILLER		0xee

static bool is_ours(const char *name)
{
	return !strcmp(name, "can0") || !strcmp(name, "can1");
}

static void by_libc(void)
{
	struct if_nameindex *list = if_nameindex(), *each;
	struct ifaddrs *addresses = NULL, *entry;
	char name[IF_NAMESIZE];

	section("libc");
	show_truth("the buses have different indexes", can0 != can1);
	show("if_nametoindex of an unknown name", if_nametoindex(UNKNOWN_NAME) ? 0 : -1);
	add_index(can0);
	add_index(can1);
	add_index(if_nametoindex("lo"));
	line("if_indextoname");
	show("if_indextoname of an unknown index", if_indextoname(UNKNOWN_INDEX, name) ? 0 : -1);
	for (each = list; each && each->if_name; each++) {
		if (is_ours(each->if_name)) {
			add("%s is", each->if_name);
			add_index(each->if_index);
		}
	}
	line("if_nameindex");
	if (list)
		if_freenameindex(list);
	add_result(getifaddrs(&addresses));
	for (entry = addresses; entry; entry = entry->ifa_next) {
		if (is_ours(entry->ifa_name)) {
			add("/ %s address %d statistics %d", entry->ifa_name, !!entry->ifa_addr,
			    !!entry->ifa_data);
			add_flags(entry->ifa_flags, interface_flags);
		}
	}
	line("getifaddrs");
	freeifaddrs(addresses);
}

static struct ifreq request_for(const char *name)
{
	struct ifreq request;

	memset(&request, FILLER, sizeof(request));
	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", name);
	return request;
}

static void query(const char *label, int fd, unsigned long command, const char *name)
{
	struct ifreq request = request_for(name);

	if (add_result(ioctl(fd, command, &request))) {
		if (command == SIOCGIFINDEX)
			add_index(request.ifr_ifindex);
		else if (command == SIOCGIFFLAGS)
			add_flags((unsigned short)request.ifr_flags, interface_flags);
		else if (command == SIOCGIFHWADDR)
			add_bytes(&request.ifr_hwaddr, sizeof(request.ifr_hwaddr));
		else
			add("value %d", request.ifr_ifru.ifru_ivalue);
	}
	line(label);
}

static void queries(const char *name, int fd)
{
	static const struct name commands[] = {
		NAME(SIOCGIFINDEX), NAME(SIOCGIFFLAGS), NAME(SIOCGIFMTU), NAME(SIOCGIFTXQLEN),
		NAME(SIOCGIFHWADDR), NAME(SIOCGIFMETRIC), NAME(SIOCGIFADDR), {}
	};
	struct ifreq request = { .ifr_ifindex = can1 };
	const struct name *command;

	section(name);
	for (command = commands; command->text; command++)
		query(command->text, fd, command->value, "can1");
	if (add_result(ioctl(fd, SIOCGIFNAME, &request)))
		add("%.*s", IF_NAMESIZE, request.ifr_name);
	line("SIOCGIFNAME");
	request.ifr_ifindex = UNKNOWN_INDEX;
	show("unknown index", ioctl(fd, SIOCGIFNAME, &request));
	query("unknown name", fd, SIOCGIFINDEX, UNKNOWN_NAME);
	query("flags of an unknown name", fd, SIOCGIFFLAGS, UNKNOWN_NAME);
	query("empty name", fd, SIOCGIFINDEX, "");
	query("name with an alias", fd, SIOCGIFINDEX, "can0:1");
	query("lo", fd, SIOCGIFINDEX, "lo");
	show("bad pointer", ioctl(fd, SIOCGIFINDEX, bad_pointer));
	close(fd);
}

static int set_value(int fd, unsigned long command, int value)
{
	struct ifreq request = request_for("can1");

	if (command == SIOCSIFFLAGS)
		request.ifr_flags = value;
	else
		request.ifr_ifru.ifru_ivalue = value;
	return ioctl(fd, command, &request);
}

static void settings(const char *name, int fd)
{
	int bound = open_raw(can1);

	section(name);
	show("queue length", set_value(fd, SIOCSIFTXQLEN, 20));
	show("negative queue length", set_value(fd, SIOCSIFTXQLEN, -1));
	query("queue length afterwards", fd, SIOCGIFTXQLEN, "can1");
	show("queue length back", set_value(fd, SIOCSIFTXQLEN, 10));
	show("same MTU while up", set_value(fd, SIOCSIFMTU, CAN_MTU));
	show("FD MTU while up", set_value(fd, SIOCSIFMTU, CANFD_MTU));
	show("up while up", set_value(fd, SIOCSIFFLAGS, IFF_UP | IFF_NOARP));
	show_int("no error from that", bound, SOL_SOCKET, SO_ERROR);
	show("down", set_value(fd, SIOCSIFFLAGS, IFF_NOARP));
	query("flags while down", fd, SIOCGIFFLAGS, "can1");
	show_int("error at a socket", bound, SOL_SOCKET, SO_ERROR);
	show("FD MTU while down", set_value(fd, SIOCSIFMTU, CANFD_MTU));
	show("odd MTU while down", set_value(fd, SIOCSIFMTU, CAN_MTU + 1));
	show("negative MTU", set_value(fd, SIOCSIFMTU, -1));
	query("MTU afterwards", fd, SIOCGIFMTU, "can1");
	show("up", set_value(fd, SIOCSIFFLAGS, IFF_UP | IFF_NOARP));
	await_running(can1, true);
	query("flags while up", fd, SIOCGIFFLAGS, "can1");
	transmit(can1, "123#");
	show_waiting("frames pass again", bound);
	close(bound);
	close(fd);
}

static int ethtool(int fd, const char *name, void *data)
{
	struct ifreq request = request_for(name);

	request.ifr_data = data;
	return ioctl(fd, SIOCETHTOOL, &request);
}

static void ask_ethtool(const char *name, int fd)
{
	struct ethtool_ts_info stamps = { .cmd = ETHTOOL_GET_TS_INFO };
	struct ethtool_drvinfo info = { .cmd = ETHTOOL_GDRVINFO };
	struct ethtool_value link = { .cmd = ETHTOOL_GLINK };

	section(name);
	if (add_result(ethtool(fd, "can0", &info)))
		add("driver \"%s\" bus \"%s\" firmware \"%s\"", info.driver, info.bus_info,
		    info.fw_version);
	line("driver");
	if (add_result(ethtool(fd, "can0", &stamps)))
		add("flags %#x clock %d transmit %#x receive %#x", stamps.so_timestamping,
		    stamps.phc_index, stamps.tx_types, stamps.rx_filters);
	line("time stamps");
	show("link", ethtool(fd, "can0", &link));
	show("unknown name", ethtool(fd, UNKNOWN_NAME, &info));
	show("bad pointer", ethtool(fd, "can0", bad_pointer));
	close(fd);
}

void test_ioctls(void)
{
	await_running(can0, true);
	await_running(can1, true);
	by_libc();
	queries("query on a raw socket", open_unbound());
	queries("query on a BCM socket", socket(AF_CAN, SOCK_DGRAM, CAN_BCM));
	queries("query on an IP socket", socket(AF_INET, SOCK_DGRAM, 0));
	queries("query on a Unix socket", socket(AF_UNIX, SOCK_DGRAM, 0));
	settings("set on a raw socket", open_unbound());
	settings("set on an IP socket", socket(AF_INET, SOCK_DGRAM, 0));
	ask_ethtool("ethtool on a raw socket", open_unbound());
	ask_ethtool("ethtool on an IP socket", socket(AF_INET, SOCK_DGRAM, 0));
}
