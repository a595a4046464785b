// SPDX-License-Identifier: GPL-2.0
/* The host's CAN controller: the network device and its queues. */

#include <linux/can/skb.h>
#include <linux/ethtool.h>

#include "bus.h"

/* Far more than one run of the agenda makes; only a starved NAPI gets here. */
#define RX_QUEUE_MAX	4096

static void queue_for_host(struct vco_bus *bus, struct sk_buff *skb)
{
	skb_hwtstamps(skb)->hwtstamp = ktime_mono_to_real(bus->epoch + bus->agenda.now);
	skb_queue_tail(&bus->host.rx_queue, skb);
	napi_schedule(&bus->host.napi);
}

static bool rx_overruns(struct vco_bus *bus)
{
	if (skb_queue_len_lockless(&bus->host.rx_queue) < RX_QUEUE_MAX)
		return false;
	bus->netdev->stats.rx_over_errors++;
	bus->netdev->stats.rx_errors++;
	return true;
}

static unsigned int payload_bytes(const struct can_frame *frame)
{
	return frame->can_id & CAN_RTR_FLAG ? 0 : frame->len;
}

void vco_host_receive(struct vco_bus *bus, const struct can_frame *frame)
{
	struct net_device_stats *stats = &bus->netdev->stats;
	struct can_frame *copy;
	struct sk_buff *skb;

	if (!bus->host.up || !vco_wire_reaches(&bus->wire, &bus->host.station, VCO_BITRATE_FOLLOW))
		return;
	if (rx_overruns(bus))
		return;

	skb = alloc_can_skb(bus->netdev, &copy);
	if (!skb) {
		stats->rx_dropped++;
		return;
	}
	*copy = *frame;
	stats->rx_packets++;
	stats->rx_bytes += payload_bytes(frame);
	queue_for_host(bus, skb);
}

static int host_poll(struct napi_struct *napi, int budget)
{
	struct vco_host *host = container_of(napi, struct vco_host, napi);
	struct sk_buff *skb;
	int done = 0;

	while (done < budget && (skb = skb_dequeue(&host->rx_queue))) {
		netif_receive_skb(skb);
		done++;
	}
	if (done < budget)
		napi_complete_done(napi, done);
	return done;
}

static void offer_next_frame(struct vco_bus *bus)
{
	struct vco_host *host = &bus->host;

	if (host->tx_head != host->tx_tail && !vco_station_is_busy(&host->station))
		vco_wire_send(&bus->wire, &host->station,
			      &host->tx[host->tx_tail % VCO_HOST_TX_BUFFERS], VCO_BITRATE_FOLLOW);
}

static void host_sent(struct vco_station *station)
{
	struct vco_bus *bus = container_of(station, struct vco_bus, host.station);
	unsigned int slot = bus->host.tx_tail++ % VCO_HOST_TX_BUFFERS;
	struct sk_buff *echo = bus->can.echo_skb[slot];

	bus->netdev->stats.tx_packets++;
	bus->netdev->stats.tx_bytes += payload_bytes(&station->frame);

	/* can_get_echo_skb() would let the echo pass frames that came before it. */
	bus->can.echo_skb[slot] = NULL;
	if (echo && (skb_shinfo(echo)->tx_flags & SKBTX_IN_PROGRESS)) {
		skb_hwtstamps(echo)->hwtstamp = ktime_mono_to_real(bus->epoch + bus->agenda.now);
		skb_tstamp_tx(echo, skb_hwtstamps(echo));
	}
	if (echo && echo->pkt_type == PACKET_LOOPBACK && !rx_overruns(bus)) {
		echo->pkt_type = PACKET_BROADCAST;
		queue_for_host(bus, echo);
	} else {
		consume_skb(echo);
	}

	offer_next_frame(bus);
	netif_wake_queue(bus->netdev);
}

/* Keeps only what a wire carries. Sockets let any other bits through. */
static void copy_wire_bits(struct can_frame *to, const struct can_frame *from)
{
	canid_t id_mask = from->can_id & CAN_EFF_FLAG ? CAN_EFF_MASK : CAN_SFF_MASK;

	*to = (struct can_frame){
		.can_id = from->can_id & (CAN_EFF_FLAG | CAN_RTR_FLAG | id_mask),
		.len = from->len,
	};
	memcpy(to->data, from->data, payload_bytes(from));
}

static netdev_tx_t host_start_xmit(struct sk_buff *skb, struct net_device *netdev)
{
	struct vco_bus *bus = netdev_priv(netdev);
	struct vco_host *host = &bus->host;
	unsigned int slot;

	if (can_dev_dropped_skb(netdev, skb))
		return NETDEV_TX_OK;

	vco_bus_lock(bus);
	/* A packet socket can get past the MTU, and "noqueue" past a stopped queue. */
	if (!can_is_can_skb(skb) || host->tx_head - host->tx_tail == VCO_HOST_TX_BUFFERS) {
		netdev->stats.tx_dropped++;
		kfree_skb(skb);
	} else {
		slot = host->tx_head++ % VCO_HOST_TX_BUFFERS;
		copy_wire_bits(&host->tx[slot], (struct can_frame *)skb->data);
		can_put_echo_skb(skb, netdev, slot, 0);
		if (host->tx_head - host->tx_tail == VCO_HOST_TX_BUFFERS)
			netif_stop_queue(netdev);
		offer_next_frame(bus);
	}
	vco_bus_unlock(bus);
	return NETDEV_TX_OK;
}

static void drop_tx_frames(struct vco_bus *bus)
{
	vco_wire_withdraw(&bus->wire, &bus->host.station);
	bus->host.tx_tail = bus->host.tx_head;
}

static int host_open(struct net_device *netdev)
{
	struct vco_bus *bus = netdev_priv(netdev);
	int err;

	err = open_candev(netdev);
	if (err)
		return err;

	napi_enable(&bus->host.napi);
	vco_bus_lock(bus);
	bus->can.state = CAN_STATE_ERROR_ACTIVE;
	bus->host.up = true;
	bus->ops->link_up(bus);
	vco_bus_unlock(bus);
	netif_start_queue(netdev);
	return 0;
}

static int host_stop(struct net_device *netdev)
{
	struct vco_bus *bus = netdev_priv(netdev);

	vco_bus_lock(bus);
	bus->can.state = CAN_STATE_STOPPED;
	bus->host.up = false;
	drop_tx_frames(bus);
	vco_bus_unlock(bus);

	netif_stop_queue(netdev);
	napi_disable(&bus->host.napi);
	skb_queue_purge(&bus->host.rx_queue);
	close_candev(netdev);
	return 0;
}

static int host_set_bittiming(struct net_device *netdev)
{
	struct vco_bus *bus = netdev_priv(netdev);

	vco_bus_lock(bus);
	bus->wire.bitrate = bus->can.bittiming.bitrate;
	vco_bus_unlock(bus);
	return 0;
}

static int host_set_mode(struct net_device *netdev, enum can_mode mode)
{
	struct vco_bus *bus = netdev_priv(netdev);

	if (mode != CAN_MODE_START)
		return -EOPNOTSUPP;

	vco_bus_lock(bus);
	bus->can.state = CAN_STATE_ERROR_ACTIVE;
	drop_tx_frames(bus);
	vco_bus_unlock(bus);
	netif_wake_queue(netdev);
	return 0;
}

static const struct net_device_ops host_netdev_ops = {
	.ndo_open = host_open,
	.ndo_stop = host_stop,
	.ndo_start_xmit = host_start_xmit,
	.ndo_eth_ioctl = can_eth_ioctl_hwts,
	.ndo_change_mtu = can_change_mtu,
};

static void host_get_drvinfo(struct net_device *netdev, struct ethtool_drvinfo *info)
{
	strscpy(info->driver, KBUILD_MODNAME, sizeof(info->driver));
}

static const struct ethtool_ops host_ethtool_ops = {
	.get_drvinfo = host_get_drvinfo,
	.get_ts_info = can_ethtool_op_get_ts_info_hwts,
};

void vco_host_init(struct vco_bus *bus)
{
	struct net_device *netdev = bus->netdev;

	netdev->netdev_ops = &host_netdev_ops;
	netdev->ethtool_ops = &host_ethtool_ops;
	netdev->flags |= IFF_ECHO;
	bus->can.do_set_bittiming = host_set_bittiming;
	bus->can.do_set_mode = host_set_mode;

	vco_station_init(&bus->host.station, host_sent);
	skb_queue_head_init(&bus->host.rx_queue);
	netif_napi_add(netdev, &bus->host.napi, host_poll);
}
