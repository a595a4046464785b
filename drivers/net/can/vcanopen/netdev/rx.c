// SPDX-License-Identifier: GPL-2.0
/* The one queue to the master: echoes, frames and error frames, in wire order. */

#include <linux/can/skb.h>

#include "../compat.h"
#include "netdev.h"

/* Room for the backlog, and for what the timers can make before the network is next unlocked. */
#define RX_QUEUE_MAX	(4 * VCO_RX_BACKLOG)

void vco_rx_queue(struct vco_host *host, struct sk_buff *skb, ktime_t time)
{
	lockdep_assert_held(&host->lock);
	skb_hwtstamps(skb)->hwtstamp = vco_real_time(host, time);
	host->rx_news = true;
	if (__ptr_ring_produce(&host->rx_ring, skb)) {
		vco_state_count(host, VCO_STAT_OVERRUN);
		kfree_skb(skb);
		return;
	}
	host->rx_head++;
}

void vco_rx_frame(struct vco_host *host, const struct can_frame *frame, ktime_t time)
{
	struct net_device_stats *stats = &host->netdev->stats;
	struct can_frame *copy;
	struct sk_buff *skb = alloc_can_skb(host->netdev, &copy);

	if (!skb) {
		stats->rx_dropped++;
		return;
	}

	*copy = *frame;
	if (!(frame->can_id & CAN_ERR_FLAG)) {
		stats->rx_packets++;
		stats->rx_bytes += vco_payload_bytes(frame);
	}
	vco_rx_queue(host, skb, time);
}

static struct sk_buff *rx_next_frame(struct vco_host *host)
{
	struct sk_buff *skb = __ptr_ring_consume(&host->rx_ring);

	if (skb)
		WRITE_ONCE(host->rx_tail, host->rx_tail + 1);
	return skb;
}

static int rx_poll(struct napi_struct *napi, int budget)
{
	struct vco_host *host = container_of(napi, struct vco_host, napi);
	struct sk_buff *skb;
	int done = 0;

	while (done < budget && (skb = rx_next_frame(host))) {
		netif_receive_skb(skb);
		done++;
	}

	if (done < budget)
		napi_complete_done(napi, done);
	return done;
}

int vco_rx_init(struct vco_host *host)
{
	int err = ptr_ring_init(&host->rx_ring, RX_QUEUE_MAX, GFP_KERNEL_ACCOUNT);

	if (!err)
		netif_napi_add(host->netdev, &host->napi, rx_poll);
	return err;
}

/* NAPI must be disabled. */
void vco_rx_drop(struct vco_host *host)
{
	struct sk_buff *skb;

	while ((skb = rx_next_frame(host)))
		kfree_skb(skb);
}

void vco_rx_free(struct vco_host *host)
{
	netif_napi_del(&host->napi);
	vco_rx_drop(host);
	ptr_ring_cleanup(&host->rx_ring, NULL);
}
