// SPDX-License-Identifier: GPL-2.0
/* What the kernel's CAN core does for an interface: its queue, its link and its statistics. */

#include <linux/can/error.h>
#include <linux/minmax.h>
#include <linux/slab.h>

#include "bus.h"

#define DEFAULT_TXQUEUELEN	10
#define ERR_CONTROLLER		1	/* the byte of an error frame */

/* The sample points that the CAN core chooses, in tenths of a percent, and the rates for them. */
#define SAMPLE_POINT		875
#define FAST_BITRATE		500000
#define FAST_SAMPLE_POINT	800
#define FASTEST_BITRATE		800000
#define FASTEST_SAMPLE_POINT	750

static_assert(HOST_TX_BUFFERS == VCO_TX_BUFFERS);

struct tx_frame {
	struct list_head in_host;
	struct can_frame frame;
	u64 tag;
};

static unsigned int interface_payload_bytes(const struct can_frame *frame)
{
	return frame->can_id & CAN_RTR_FLAG ? 0 : frame->len;
}

static void interface_deliver(struct vco_host *host, const struct can_frame *frame, ktime_t time,
			      u64 tag)
{
	if (host->listener)
		host->listener->receive(host->listener, frame, host->epoch + time, tag);
}

static void interface_report_drop(struct vco_host *host, u64 tag)
{
	if (host->listener && host->listener->dropped)
		host->listener->dropped(host->listener, tag);
}

static void interface_report_link(struct vco_host *host)
{
	if (host->listener && host->listener->link_changed)
		host->listener->link_changed(host->listener, host->link.up,
					     host->statistics.state < CAN_STATE_BUS_OFF);
}

static void interface_receive(struct vco_host *host, const struct can_frame *frame, ktime_t time)
{
	if (!(frame->can_id & CAN_ERR_FLAG)) {
		host->statistics.link.rx_packets++;
		host->statistics.link.rx_bytes += interface_payload_bytes(frame);
	}
	interface_deliver(host, frame, time, 0);
}

static void interface_tx_done(struct vco_host *host, bool sent, ktime_t time)
{
	struct tx_frame *oldest = list_first_entry(&host->tx_buffers, struct tx_frame, in_host);
	struct rtnl_link_stats64 *stats = &host->statistics.link;

	if (sent) {
		stats->tx_packets++;
		stats->tx_bytes += interface_payload_bytes(&oldest->frame);
		interface_deliver(host, &oldest->frame, time, oldest->tag);
	} else {
		stats->tx_dropped++;
		stats->tx_aborted_errors++;
		interface_report_drop(host, oldest->tag);
	}
	list_del(&oldest->in_host);
	host->buffered--;
	kfree(oldest);
}

/* Needs the lock. */
void host_interface_fill_buffers(struct vco_host *host)
{
	while (host->queued && host->buffered < VCO_TX_BUFFERS) {
		struct tx_frame *next = list_first_entry(&host->tx_queue, struct tx_frame, in_host);

		list_move_tail(&next->in_host, &host->tx_buffers);
		host->queued--;
		host->buffered++;
		vco_interface_send(host->interface, &next->frame);
	}
}

static void interface_drop_queue(struct vco_host *host)
{
	struct tx_frame *frame, *next;

	list_for_each_entry_safe(frame, next, &host->tx_queue, in_host) {
		interface_report_drop(host, frame->tag);
		kfree(frame);
	}
	INIT_LIST_HEAD(&host->tx_queue);
	host->queued = 0;
}

static void interface_bus_off(struct vco_host *host)
{
	interface_drop_queue(host);
	interface_report_link(host);
}

/* The error frame names the counter that is in the worse state, or both. */
static void interface_change_state(struct vco_host *host, enum can_state tx_state,
				   enum can_state rx_state, struct can_frame *error)
{
	static const struct { u8 tx, rx; } bits[] = {
		[CAN_STATE_ERROR_ACTIVE] = { CAN_ERR_CRTL_ACTIVE, CAN_ERR_CRTL_ACTIVE },
		[CAN_STATE_ERROR_WARNING] = { CAN_ERR_CRTL_TX_WARNING, CAN_ERR_CRTL_RX_WARNING },
		[CAN_STATE_ERROR_PASSIVE] = { CAN_ERR_CRTL_TX_PASSIVE, CAN_ERR_CRTL_RX_PASSIVE },
	};
	struct host_statistics *statistics = &host->statistics;
	enum can_state state = max(tx_state, rx_state);

	if (state > statistics->state) {
		statistics->can.error_warning += state == CAN_STATE_ERROR_WARNING;
		statistics->can.error_passive += state == CAN_STATE_ERROR_PASSIVE;
		statistics->can.bus_off += state == CAN_STATE_BUS_OFF;
	}
	statistics->state = state;

	if (state == CAN_STATE_BUS_OFF) {
		error->can_id |= CAN_ERR_BUSOFF;
		return;
	}
	error->can_id |= CAN_ERR_CRTL;
	error->data[ERR_CONTROLLER] = (tx_state == state ? bits[state].tx : 0) |
				      (rx_state == state ? bits[state].rx : 0);
}

static void interface_restarted(struct vco_host *host)
{
	host->statistics.state = CAN_STATE_ERROR_ACTIVE;
	host->statistics.can.restarts++;
	interface_report_link(host);
}

static void interface_count(struct vco_host *host, enum vco_statistic statistic)
{
	struct rtnl_link_stats64 *link = &host->statistics.link;
	struct can_device_stats *can = &host->statistics.can;

	can->bus_error += statistic == VCO_STAT_TX_ERROR || statistic == VCO_STAT_RX_ERROR;
	can->arbitration_lost += statistic == VCO_STAT_ARBITRATION_LOST;
	link->tx_errors += statistic == VCO_STAT_TX_ERROR;
	link->rx_errors += statistic == VCO_STAT_RX_ERROR || statistic == VCO_STAT_OVERRUN;
	link->rx_over_errors += statistic == VCO_STAT_OVERRUN;
}

void host_get_link(struct vco_host *host, struct vcanopen_link *link)
{
	*link = host->link;
}

void host_interface_close(struct vco_host *host)
{
	host_lock(host);
	interface_drop_queue(host);
	vco_interface_close(host->interface);
	host->statistics.state = CAN_STATE_STOPPED;
	if (host->link.up) {
		host->link.up = false;
		interface_report_link(host);
	}
	host_unlock(host);
}

uint32_t host_usual_sample_point(uint32_t bitrate)
{
	if (bitrate > FASTEST_BITRATE)
		return FASTEST_SAMPLE_POINT;
	return bitrate > FAST_BITRATE ? FAST_SAMPLE_POINT : SAMPLE_POINT;
}

/* As in the kernel, the controller's settings change only while the link is down. */
int host_set_link(struct vco_host *host, const struct vcanopen_link *wanted)
{
	struct vcanopen_link *link = &host->link;

	if (!wanted->bitrate || wanted->bitrate > VCO_BITRATE_MAX || (wanted->modes & ~HOST_MODES))
		return -EINVAL;
	if (!wanted->up || wanted->bitrate != link->bitrate || wanted->modes != link->modes ||
	    wanted->restart_ms != link->restart_ms)
		host_interface_close(host);

	host_lock(host);
	if (wanted->bitrate != link->bitrate)
		vco_interface_set_bitrate(host->interface, wanted->bitrate);
	if (wanted->up && !link->up) {
		host->statistics.state = CAN_STATE_ERROR_ACTIVE;
		link->up = true;
		interface_report_link(host);
		vco_interface_open(host->interface, wanted->modes, wanted->restart_ms);
	}
	*link = *wanted;
	link->sample_point = wanted->sample_point ?: host_usual_sample_point(wanted->bitrate);
	host_unlock(host);
	return 0;
}

static void interface_end_reset(struct vco_host *host)
{
	host_lock(host);
	vco_interface_reset(host->interface);
	host_unlock(host);
	/* So that its error frames are told from what follows by their time stamps. */
	host_advance(host_now() + HOST_RESET_NS);
}

const struct vco_interface_ops host_interface_ops = {
	.receive = interface_receive,
	.tx_done = interface_tx_done,
	.change_state = interface_change_state,
	.bus_off = interface_bus_off,
	.restarted = interface_restarted,
	.count = interface_count,
	.get_link = host_get_link,
	.set_link = host_set_link,
	.begin_reset = interface_drop_queue,
	.end_reset = interface_end_reset,
};

void host_interface_init(struct vco_host *host, u32 bitrate)
{
	INIT_LIST_HEAD(&host->tx_buffers);
	INIT_LIST_HEAD(&host->tx_queue);
	host->statistics.state = CAN_STATE_STOPPED;
	host->link = (struct vcanopen_link){
		.bitrate = bitrate, .sample_point = SAMPLE_POINT, .txqueuelen = DEFAULT_TXQUEUELEN,
	};
	host_lock(host);
	vco_interface_set_bitrate(host->interface, bitrate);
	host_unlock(host);
}

void host_listen(struct vco_host *host, struct host_listener *listener)
{
	host->listener = listener;
}

int host_send(struct vco_host *host, const struct can_frame *frame, uint64_t tag)
{
	struct tx_frame *queued;

	if (frame->len > CAN_MAX_DLEN)
		return -EINVAL;
	if (!host->link.up)
		return -ENETDOWN;
	if (host->statistics.state == CAN_STATE_BUS_OFF ||
	    (host->link.modes & CAN_CTRLMODE_LISTENONLY)) {
		host->statistics.link.tx_dropped++;
		interface_report_drop(host, tag);
		return 0;
	}
	if (host->buffered == VCO_TX_BUFFERS && host->queued >= host->link.txqueuelen)
		return -ENOBUFS;
	queued = kmalloc(sizeof(*queued), GFP_KERNEL);
	if (!queued)
		return -ENOBUFS;

	queued->frame = *frame;
	queued->tag = tag;
	host_lock(host);
	list_add_tail(&queued->in_host, &host->tx_queue);
	host->queued++;
	host_unlock(host);
	return 0;
}

int host_restart(struct vco_host *host)
{
	static const struct can_frame restarted = {
		.can_id = CAN_ERR_FLAG | CAN_ERR_RESTARTED, .len = CAN_ERR_DLC,
	};

	if (!host->link.up || host->link.restart_ms)
		return -EINVAL;
	if (host->statistics.state != CAN_STATE_BUS_OFF)
		return -EBUSY;

	host_lock(host);
	interface_deliver(host, &restarted, vco_network_now(host->network), 0);
	interface_restarted(host);
	vco_interface_restart(host->interface);
	host_unlock(host);
	return 0;
}

void host_get_statistics(struct vco_host *host, struct host_statistics *statistics)
{
	host_lock(host);
	*statistics = host->statistics;
	vco_interface_state(host->interface, &statistics->errors);
	host_unlock(host);
}

unsigned int host_frame_bits(const struct can_frame *frame)
{
	return vco_frame_wire_bits(frame);
}
