// SPDX-License-Identifier: GPL-2.0
/* The ioctls of netdevice(7), which work on any socket. */

#include <errno.h>
#include <linux/ethtool.h>
#include <linux/net_tstamp.h>
#include <linux/sockios.h>
#include <net/if_arp.h>
#include <string.h>

#include "../../lib/compat.h"
#include "../client/client.h"
#include "link.h"

static int ethtool(const struct call *call, uint64_t address)
{
	const struct ethtool_drvinfo driver = { ETHTOOL_GDRVINFO, LINK_DRIVER };
	const struct ethtool_ts_info stamps = {
		.cmd = ETHTOOL_GET_TS_INFO,
		.so_timestamping = SOF_TIMESTAMPING_RX_SOFTWARE | SOF_TIMESTAMPING_SOFTWARE |
				   SOF_TIMESTAMPING_RX_HARDWARE | SOF_TIMESTAMPING_RAW_HARDWARE,
		.phc_index = -1,
		.rx_filters = 1 << HWTSTAMP_FILTER_ALL,
	};
	uint32_t command;

	if (call_read(call, &command, address, sizeof(command)))
		return -EFAULT;
	if (command == ETHTOOL_GDRVINFO)
		return call_write(call, address, &driver, sizeof(driver));
	if (command == ETHTOOL_GET_TS_INFO)
		return call_write(call, address, &stamps, sizeof(stamps));
	return -EOPNOTSUPP;
}

/* Hardware time stamps are always on, as in the kernel's CAN drivers. */
static int hardware_stamps(const struct call *call, uint64_t address, bool sets)
{
	const struct hwtstamp_config ours = { 0, HWTSTAMP_TX_ON, HWTSTAMP_FILTER_ALL };
	struct hwtstamp_config wanted;

	if (!sets)
		return call_write(call, address, &ours, sizeof(ours));
	if (call_read(call, &wanted, address, sizeof(wanted)))
		return -EFAULT;
	return wanted.tx_type == ours.tx_type && wanted.rx_filter == ours.rx_filter ? 0 : -ERANGE;
}

static int query(const struct interface *interface, unsigned int command, struct ifreq *request)
{
	struct vcanopen_link link;

	host_get_link(interface->host, &link);
	switch (command) {
	case SIOCGIFNAME:
		memcpy(request->ifr_name, interface->name, IF_NAMESIZE);
		return 0;
	case SIOCGIFINDEX:
		request->ifr_ifindex = interface->index;
		return 0;
	case SIOCGIFFLAGS:
		request->ifr_flags = link_flags(interface);
		return 0;
	case SIOCGIFMTU:
		request->ifr_mtu = CAN_MTU;
		return 0;
	case SIOCGIFTXQLEN:
		request->ifr_qlen = link.txqueuelen;
		return 0;
	case SIOCGIFHWADDR:
		request->ifr_hwaddr = (struct sockaddr){ ARPHRD_CAN };
		return 0;
	case SIOCGIFMETRIC:
		request->ifr_metric = 0;
		return 0;
	case SIOCGIFMAP:
		request->ifr_map = (struct ifmap){};
		return 0;
	default:
		return -EOPNOTSUPP;
	}
}

static int carry_out(const struct call *call, const struct interface *interface,
		     struct ifreq *request)
{
	unsigned int command = call_int(call, 1);

	switch (command) {
	case SIOCSIFFLAGS:
		return link_set_flags(interface, request->ifr_flags, IFF_UP);
	case SIOCSIFTXQLEN:
		return request->ifr_qlen < 0 ? -EINVAL :
					       link_set_queue_length(interface, request->ifr_qlen);
	case SIOCSIFMTU:
		return link_set_mtu(interface, request->ifr_mtu);
	case SIOCGIFADDR:
	case SIOCGIFDSTADDR:
	case SIOCGIFBRDADDR:
	case SIOCGIFNETMASK:
		return process_socket_is_inet(call->notice.pid, call_int(call, 0)) ?
		       -EADDRNOTAVAIL : -ENOTTY;
	case SIOCETHTOOL:
		return ethtool(call, (uintptr_t)request->ifr_data);
	case SIOCGHWTSTAMP:
	case SIOCSHWTSTAMP:
		return hardware_stamps(call, (uintptr_t)request->ifr_data,
				       command == SIOCSHWTSTAMP);
	default:
		return query(interface, command, request) ?:
		       call_write(call, call_arg(call, 2), request, sizeof(*request));
	}
}

long link_ioctl(const struct call *call)
{
	bool by_index = call_int(call, 1) == SIOCGIFNAME;
	const struct interface *interface;
	struct ifreq request;

	if (call_int(call, 1) == SIOCGIFCONF || !process_shares_network(call->notice.pid))
		return CALL_CONTINUE;
	if (call_read(call, &request, call_arg(call, 2), sizeof(request)))
		return supervisor_pass_unseen(-EFAULT);
	if (!process_socket_at(call->notice.pid, call_int(call, 0)))
		return CALL_CONTINUE;

	/* The kernel takes "can0:1" for can0. */
	request.ifr_name[IF_NAMESIZE - 1] = '\0';
	*strchrnul(request.ifr_name, ':') = '\0';
	interface = by_index ? interface_at(request.ifr_ifindex) :
			       interface_named(request.ifr_name);
	if (interface)
		return carry_out(call, interface, &request);
	if (by_index && !if_indextoname(request.ifr_ifindex, request.ifr_name))
		return CALL_CONTINUE;
	return machine_interface_is_can(request.ifr_name) ? -ENODEV : CALL_CONTINUE;
}
