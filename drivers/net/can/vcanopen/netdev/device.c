// SPDX-License-Identifier: GPL-2.0
/* The network device: its life, its settings, and what the master sends. */

#include <linux/can/skb.h>
#include <linux/ethtool.h>
#include <net/sock.h>

#include "../compat.h"
#include "netdev.h"
#include "trace.h"

/*
 * As vcan does, the driver makes its echoes itself. can_get_echo_skb() would let
 * one pass the frames that came before it.
 */
static void device_keep_for_echo(struct vco_host *host, struct sk_buff *skb)
{
	skb = can_create_echo_skb(skb);
	host->tx_skb[host->tx_head++ % VCO_TX_BUFFERS] = skb;
	if (!skb)
		return;

	if (skb_shinfo(skb)->tx_flags & SKBTX_HW_TSTAMP)
		skb_shinfo(skb)->tx_flags |= SKBTX_IN_PROGRESS;
	skb_tx_timestamp(skb);
}

/*
 * CAN_BCM's timers run on during a pause. Their frames would pile up, and then come in a burst.
 * A frame that a program sends itself does not come from a softirq, and is kept.
 */
static bool device_pause_drops(const struct vco_host *host, const struct sk_buff *skb)
{
	return vco_is_paused(host) && in_serving_softirq() && skb->sk &&
	       skb->sk->sk_family == PF_CAN && !strcmp(skb->sk->sk_prot->name, "CAN_BCM");
}

static netdev_tx_t device_start_xmit(struct sk_buff *skb, struct net_device *netdev)
{
	struct vco_host *host = netdev_priv(netdev);
	const struct can_frame *frame = (struct can_frame *)skb->data;

	if (can_dev_dropped_skb(netdev, skb))
		return NETDEV_TX_OK;

	vco_host_lock(host);
	/* A packet socket can get past the MTU, and "noqueue" past a stopped queue. */
	if (!can_is_can_skb(skb) || host->tx_head - host->tx_tail == VCO_TX_BUFFERS ||
	    host->can.state >= CAN_STATE_BUS_OFF || !netif_carrier_ok(netdev) || host->discarding ||
	    device_pause_drops(host, skb)) {
		netdev->stats.tx_dropped++;
		kfree_skb(skb);
	} else {
		if (trace_vcanopen_input_enabled())
			trace_vcanopen_input(netdev, vco_network_now(host->network), "bus",
					     "frame");
		host->tx_bytes[host->tx_head % VCO_TX_BUFFERS] = vco_payload_bytes(frame);
		vco_interface_send(host->interface, frame);
		device_keep_for_echo(host, skb);
		if (host->tx_head - host->tx_tail == VCO_TX_BUFFERS)
			netif_stop_queue(netdev);
	}
	vco_host_unlock(host);
	return NETDEV_TX_OK;
}

static inline void device_echo(struct vco_host *host, struct sk_buff *skb, ktime_t time)
{
	if (skb_shinfo(skb)->tx_flags & SKBTX_IN_PROGRESS) {
		skb_hwtstamps(skb)->hwtstamp = vco_real_time(host, time);
		skb_tstamp_tx(skb, skb_hwtstamps(skb));
	}
	if (skb->pkt_type != PACKET_LOOPBACK) {
		consume_skb(skb);
		return;
	}
	skb->pkt_type = PACKET_BROADCAST;
	skb->ip_summed = CHECKSUM_UNNECESSARY;
	vco_rx_queue(host, skb, time);
}

static void device_tx_done(struct vco_host *host, bool sent, ktime_t time)
{
	unsigned int buffer = host->tx_tail++ % VCO_TX_BUFFERS;
	struct sk_buff *skb = host->tx_skb[buffer];
	struct net_device *netdev = host->netdev;

	if (sent) {
		netdev->stats.tx_packets++;
		netdev->stats.tx_bytes += host->tx_bytes[buffer];
		if (skb)
			device_echo(host, skb, time);
	} else {
		netdev->stats.tx_dropped++;
		netdev->stats.tx_aborted_errors++;
		kfree_skb(skb);
	}

	if (netif_queue_stopped(netdev) &&
	    vco_interface_state(host->interface, NULL) < CAN_STATE_BUS_OFF)
		netif_wake_queue(netdev);
}

static int device_open(struct net_device *netdev)
{
	struct vco_host *host = netdev_priv(netdev);
	int err;

	err = open_candev(netdev);
	if (err)
		return err;

	napi_enable(&host->napi);
	vco_host_lock(host);
	host->can.state = CAN_STATE_ERROR_ACTIVE;
	vco_interface_open(host->interface, host->can.ctrlmode, host->can.restart_ms);
	vco_host_unlock(host);
	netif_start_queue(netdev);
	return 0;
}

static int device_stop(struct net_device *netdev)
{
	struct vco_host *host = netdev_priv(netdev);

	vco_host_lock(host);
	host->can.state = CAN_STATE_STOPPED;
	vco_interface_close(host->interface);
	vco_host_unlock(host);

	netif_stop_queue(netdev);
	napi_disable(&host->napi);
	vco_rx_drop(host);
	close_candev(netdev);
	return 0;
}

static int device_set_bittiming(struct net_device *netdev)
{
	struct vco_host *host = netdev_priv(netdev);

	vco_host_lock(host);
	vco_interface_set_bitrate(host->interface, host->can.bittiming.bitrate);
	vco_host_unlock(host);
	return 0;
}

static int device_get_berr_counter(const struct net_device *netdev,
				   struct can_berr_counter *counter)
{
	struct vco_host *host = netdev_priv(netdev);

	vco_host_lock(host);
	vco_interface_state(host->interface, counter);
	vco_host_unlock(host);
	return 0;
}

static void device_get_link(struct vco_host *host, struct vcanopen_link *link)
{
	link->sample_point = READ_ONCE(host->can.bittiming.sample_point);
	link->restart_ms = READ_ONCE(host->can.restart_ms);
	link->modes = READ_ONCE(host->can.ctrlmode);
	link->txqueuelen = READ_ONCE(host->netdev->tx_queue_len);
	link->up = !!(READ_ONCE(host->netdev->flags) & IFF_UP);
}

const struct vco_interface_ops vco_netdev_interface_ops = {
	.receive = vco_rx_frame,
	.tx_done = device_tx_done,
	.change_state = vco_state_change,
	.bus_off = vco_state_bus_off,
	.restarted = vco_state_restarted,
	.count = vco_state_count,
	.get_link = device_get_link,
	.begin_reset = vco_state_begin_reset,
	.end_reset = vco_state_end_reset,
};

static const struct net_device_ops device_netdev_ops = {
	.ndo_open = device_open,
	.ndo_stop = device_stop,
	.ndo_start_xmit = device_start_xmit,
	VCO_CAN_CORE_OPS,
};

bool vco_netdev_is_ours(const struct net_device *netdev)
{
	return netdev->netdev_ops == &device_netdev_ops;
}

static void device_get_drvinfo(struct net_device *netdev, struct ethtool_drvinfo *info)
{
	strscpy(info->driver, KBUILD_MODNAME, sizeof(info->driver));
}

static const struct ethtool_ops device_ethtool_ops = {
	.get_drvinfo = device_get_drvinfo,
	.get_ts_info = can_ethtool_op_get_ts_info_hwts,
};

struct vco_host *vco_netdev_alloc(struct vco_network *network, u32 bitrate)
{
	struct net_device *netdev = alloc_candev(sizeof(struct vco_host), 0);
	struct vco_host *host;

	if (!netdev)
		return NULL;

	host = netdev_priv(netdev);
	host->netdev = netdev;
	if (vco_rx_init(host)) {
		free_candev(netdev);
		return NULL;
	}

	netdev->netdev_ops = &device_netdev_ops;
	netdev->ethtool_ops = &device_ethtool_ops;
	netdev->flags |= IFF_ECHO;
	host->can.do_set_bittiming = device_set_bittiming;
	host->can.do_get_berr_counter = device_get_berr_counter;
	host->can.ctrlmode_supported = CAN_CTRLMODE_LISTENONLY | CAN_CTRLMODE_LOOPBACK |
				       CAN_CTRLMODE_ONE_SHOT | CAN_CTRLMODE_BERR_REPORTING |
				       CAN_CTRLMODE_PRESUME_ACK | CAN_CTRLMODE_3_SAMPLES;

	host->network = network;
	host->interface = vco_network_interface(network);
	host->owner = GLOBAL_ROOT_UID;
	vco_clock_start(host);
	vco_state_init(host);
	vco_bittiming_init(&host->can, bitrate);
	device_set_bittiming(netdev);
	return host;
}

int vco_netdev_register(struct vco_host *host, struct net *net, const char *name)
{
	int err;

	strscpy(host->netdev->name, name, sizeof(host->netdev->name));
	dev_net_set(host->netdev, net);
	err = register_candev(host->netdev);
	/* With no memory for a copy of the name, the kernel reports a bad name. */
	return err == -EINVAL && !dev_name(&host->netdev->dev) ? -ENOMEM : err;
}

void vco_netdev_free(struct vco_host *host)
{
	cancel_work_sync(&host->wake_queue);
	vco_clock_stop(host);
	vco_rx_free(host);
	free_candev(host->netdev);
}
