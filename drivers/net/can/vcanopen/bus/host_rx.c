// SPDX-License-Identifier: GPL-2.0
/* The one queue to the host: echoes, frames and error frames, in wire order. */

#include <linux/can/skb.h>

#include "bus.h"

/* Far more than one run of the agenda makes; only a starved NAPI gets here. */
#define RX_QUEUE_MAX	4096

/* Its lock is only taken with bottom halves off, so interrupts can stay on. */
void vco_host_queue(struct vco_bus *bus, struct sk_buff *skb)
{
	struct sk_buff_head *queue = &bus->host.rx_queue;
	bool was_empty;

	if (skb_queue_len_lockless(queue) >= RX_QUEUE_MAX) {
		bus->netdev->stats.rx_over_errors++;
		bus->netdev->stats.rx_errors++;
		kfree_skb(skb);
		return;
	}
	skb_hwtstamps(skb)->hwtstamp = vco_bus_real_time(bus);

	spin_lock(&queue->lock);
	was_empty = skb_queue_empty(queue);
	__skb_queue_tail(queue, skb);
	spin_unlock(&queue->lock);
	if (was_empty)
		napi_schedule(&bus->host.napi);
}

static void deliver(struct vco_bus *bus, const struct can_frame *frame)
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

/* Takes all that waits with one turn of the lock. */
static struct sk_buff *next_frame(struct vco_host *host)
{
	if (skb_queue_empty(&host->rx_taken) && !skb_queue_empty_lockless(&host->rx_queue)) {
		spin_lock(&host->rx_queue.lock);
		skb_queue_splice_init(&host->rx_queue, &host->rx_taken);
		spin_unlock(&host->rx_queue.lock);
	}
	return __skb_dequeue(&host->rx_taken);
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

void vco_host_rx_init(struct vco_bus *bus)
{
	skb_queue_head_init(&bus->host.rx_queue);
	__skb_queue_head_init(&bus->host.rx_taken);
	netif_napi_add(bus->netdev, &bus->host.napi, host_poll);
}
