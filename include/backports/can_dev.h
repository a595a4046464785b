/* SPDX-License-Identifier: GPL-2.0 */
/* What a CAN driver lacks on Linux 5.10 to 6.0, in the manner of kernel.h. */
#ifndef VCO_BACKPORTS_CAN_DEV_H
#define VCO_BACKPORTS_CAN_DEV_H

#include <linux/can/dev.h>
#include <linux/ethtool.h>
#include <linux/net_tstamp.h>
#include <linux/uaccess.h>

static inline void vco_napi_add(struct net_device *netdev, struct napi_struct *napi,
				int (*poll)(struct napi_struct *, int))
{
#ifdef VCO_HAS_NAPI_ADD_WEIGHT
	netif_napi_add_weight(netdev, napi, poll, NAPI_POLL_WEIGHT);
#else
	netif_napi_add(netdev, napi, poll, NAPI_POLL_WEIGHT);
#endif
}

#define netif_napi_add vco_napi_add

#ifdef VCO_LACKS_ETH_IOCTL
#define ndo_eth_ioctl ndo_do_ioctl
#endif

/* It is asked only of a frame that has been found valid. */
#define can_is_can_skb(skb)	((skb)->len == CAN_MTU)

static inline bool vco_can_dev_dropped_skb(struct net_device *netdev, struct sk_buff *skb)
{
	const struct can_priv *can = netdev_priv(netdev);

	if (!(can->ctrlmode & CAN_CTRLMODE_LISTENONLY))
		return can_dropped_invalid_skb(netdev, skb);
	netdev->stats.tx_dropped++;
	kfree_skb(skb);
	return true;
}

#define can_dev_dropped_skb vco_can_dev_dropped_skb

/* Every frame has a hardware time stamp, and nothing else can be set. */
static inline int vco_can_eth_ioctl_hwts(struct net_device *netdev, struct ifreq *request, int code)
{
	struct hwtstamp_config all = {
		.tx_type = HWTSTAMP_TX_ON, .rx_filter = HWTSTAMP_FILTER_ALL,
	}, given;

	if (code == SIOCGHWTSTAMP)
		return copy_to_user(request->ifr_data, &all, sizeof(all)) ? -EFAULT : 0;
	if (code != SIOCSHWTSTAMP)
		return -EOPNOTSUPP;
	if (copy_from_user(&given, request->ifr_data, sizeof(given)))
		return -EFAULT;
	return given.tx_type == all.tx_type && given.rx_filter == all.rx_filter ? 0 : -ERANGE;
}

#define can_eth_ioctl_hwts vco_can_eth_ioctl_hwts

static inline int vco_can_get_ts_info(struct net_device *netdev, struct ethtool_ts_info *info)
{
	int err = ethtool_op_get_ts_info(netdev, info);

	info->so_timestamping |= SOF_TIMESTAMPING_TX_HARDWARE | SOF_TIMESTAMPING_RX_HARDWARE |
				 SOF_TIMESTAMPING_RAW_HARDWARE;
	info->tx_types = BIT(HWTSTAMP_TX_ON);
	info->rx_filters = BIT(HWTSTAMP_FILTER_ALL);
	return err;
}

#define can_ethtool_op_get_ts_info_hwts vco_can_get_ts_info

#endif
