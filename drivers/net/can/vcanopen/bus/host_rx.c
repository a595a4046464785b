// SPDX-License-Identifier: GPL-2.0
/* The one queue to the host: echoes, frames and error frames, in wire order. */

#include <linux/can/skb.h>

#include "bus.h"

/* Room for the backlog, and for what the agenda can make before the bus is next unlocked. */
#define RX_QUEUE_MAX	(4 * VCO_HOST_RX_BACKLOG)

void vco_host_queue(struct vco_bus *bus, struct sk_buff *skb)
{
	lockdep_assert_held(&bus->lock);
	skb_hwtstamps(skb)->hwtstamp = vco_bus_real_time(bus);
	bus->host.rx_news = true;
	if (__ptr_ring_produce(&bus->host.rx_ring, skb)) {
		bus->netdev->stats.rx_over_errors++;
		bus->netdev->stats.rx_errors++;
		kfree_skb(skb);
		return;
	}
	bus->host.rx_head++;
}

static inline void deliver(struct vco_bus *bus, const struct can_frame *frame)
{
	struct net_device_stats *stats = &bus->netdev->stats;
	struct can_frame *copy;
	struct sk_buff *skb = alloc_can_skb(bus->netdev, &copy);

	if (!skb) {
		stats->rx_dropped++;
		return;
	}
	*copy = *frame;
	stats->rx_packets++;
	stats->rx_bytes += vco_payload_bytes(frame);
	vco_host_queue(bus, skb);
}

void vco_host_receive(struct vco_bus *bus, const struct can_frame *frame)
{
	const struct vco_subject subject = { .can_id = frame->can_id };

	if (vco_fault_hits_on(&bus->faults, VCO_FAULT_OVERRUN, subject)) {
		vco_host_report_overrun(bus);
		return;
	}
	deliver(bus, frame);
	if (vco_fault_hits_on(&bus->faults, VCO_FAULT_DUPLICATE, subject))
		deliver(bus, frame);
}

static struct sk_buff *next_frame(struct vco_host *host)
{
	struct sk_buff *skb = __ptr_ring_consume(&host->rx_ring);

	if (skb)
		WRITE_ONCE(host->rx_tail, host->rx_tail + 1);
	return skb;
}

static int host_poll(struct napi_struct *napi, int budget)
{
	struct vco_host *host = container_of(napi, struct vco_host, napi);
	struct sk_buff *skb;
	int done = 0;

	while (done < budget && (skb = next_frame(host))) {
		netif_receive_skb(skb);
		done++;
	}
	if (done < budget)
		napi_complete_done(napi, done);
	return done;
}

int vco_host_rx_init(struct vco_bus *bus)
{
	int err = ptr_ring_init(&bus->host.rx_ring, RX_QUEUE_MAX, GFP_KERNEL_ACCOUNT);

	if (!err)
		netif_napi_add(bus->netdev, &bus->host.napi, host_poll);
	return err;
}

/* NAPI must be disabled. */
void vco_host_rx_drop(struct vco_bus *bus)
{
	struct sk_buff *skb;

	while ((skb = next_frame(&bus->host)))
		kfree_skb(skb);
}

void vco_host_rx_free(struct vco_bus *bus)
{
	netif_napi_del(&bus->host.napi);
	vco_host_rx_drop(bus);
	ptr_ring_cleanup(&bus->host.rx_ring, NULL);
}
