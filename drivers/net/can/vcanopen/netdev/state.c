// SPDX-License-Identifier: GPL-2.0
/*
 * The interface's error state, bus-off and restart, as the CAN core sees them.
 *
 * Like a controller with automatic recovery, the simulator carries out restart-ms itself.
 * So it takes model time, and the CAN core's restart work is never started.
 */

#include <linux/delay.h>
#include <linux/iopoll.h>
#include <linux/ratelimit.h>
#include <linux/rtnetlink.h>
#include <net/sch_generic.h>

#include "netdev.h"

#define BUS_OFF_LINES_A_MINUTE	10

/* The kernel can take a second to act on a change of carrier. */
#define SETTLE_POLL_US		200
#define SETTLE_US		(2 * USEC_PER_SEC)
#define STAMP_GAP_US		10

void vco_state_change(struct vco_host *host, enum can_state tx_state, enum can_state rx_state,
		      struct can_frame *error)
{
	can_change_state(host->netdev, error, tx_state, rx_state);
}

void vco_state_count(struct vco_host *host, enum vco_statistic statistic)
{
	struct net_device_stats *stats = &host->netdev->stats;

	switch (statistic) {
	case VCO_STAT_TX_ERROR:
		host->can.can_stats.bus_error++;
		stats->tx_errors++;
		break;
	case VCO_STAT_RX_ERROR:
		host->can.can_stats.bus_error++;
		stats->rx_errors++;
		break;
	case VCO_STAT_OVERRUN:
		stats->rx_over_errors++;
		stats->rx_errors++;
		break;
	case VCO_STAT_ARBITRATION_LOST:
		host->can.can_stats.arbitration_lost++;
		break;
	}
}

void vco_state_bus_off(struct vco_host *host)
{
	static DEFINE_RATELIMIT_STATE(lines, 60 * HZ, BUS_OFF_LINES_A_MINUTE);

	netif_stop_queue(host->netdev);
	netif_carrier_off(host->netdev);
	/* Anyone who can send frames can bring this about. */
	if (__ratelimit(&lines))
		netdev_info(host->netdev, "bus-off\n");
}

void vco_state_restarted(struct vco_host *host)
{
	host->can.state = CAN_STATE_ERROR_ACTIVE;
	host->can.can_stats.restarts++;
	netif_carrier_on(host->netdev);
	netif_wake_queue(host->netdev);
}

/* Whoever restarts by hand holds RTNL until the carrier is on. */
static void state_wake_queue(struct work_struct *work)
{
	struct vco_host *host = container_of(work, struct vco_host, wake_queue);

	rtnl_lock();
	vco_host_lock(host);
	if (host->can.state < CAN_STATE_BUS_OFF && host->tx_head - host->tx_tail < VCO_TX_BUFFERS)
		netif_wake_queue(host->netdev);
	vco_host_unlock(host);
	rtnl_unlock();
}

/*
 * Before Linux 6.7, can_restart() turns the carrier on after this call, and has a
 * BUG_ON() for a carrier that is on already. A bus-off between the two would lead
 * there, so nothing is sent until the carrier is on.
 */
static int state_set_mode(struct net_device *netdev, enum can_mode mode)
{
	struct vco_host *host = netdev_priv(netdev);

	if (mode != CAN_MODE_START)
		return -EOPNOTSUPP;

	vco_host_lock(host);
	host->can.state = CAN_STATE_ERROR_ACTIVE;
	vco_interface_restart(host->interface);
	if (netif_carrier_ok(netdev))
		netif_wake_queue(netdev);
	else
		schedule_work(&host->wake_queue);
	vco_host_unlock(host);
	return 0;
}

void vco_state_init(struct vco_host *host)
{
	host->can.do_set_mode = state_set_mode;
	INIT_WORK(&host->wake_queue, state_wake_queue);
}

void vco_state_begin_reset(struct vco_host *host)
{
	vco_host_lock(host);
	host->discarding = true;
	vco_host_unlock(host);
}

/* After a restart, the kernel puts the queue back in its own time. */
static bool state_queue_is_ready(struct net_device *netdev)
{
	return !netif_running(netdev) || (!qdisc_tx_changing(netdev) && qdisc_all_tx_empty(netdev));
}

void vco_state_end_reset(struct vco_host *host)
{
	/* No frame is sent, so it cannot become bus-off now. RTNL keeps a restart by hand out. */
	bool is_bus_off = READ_ONCE(host->can.state) == CAN_STATE_BUS_OFF;
	bool ready;

	if (is_bus_off)
		rtnl_lock();
	vco_host_lock(host);
	vco_interface_reset(host->interface);
	vco_host_unlock(host);
	if (is_bus_off)
		rtnl_unlock();

	/* A queueing discipline that holds frames back on purpose can outlast this. */
	read_poll_timeout(state_queue_is_ready, ready, ready, SETTLE_POLL_US, SETTLE_US, false,
			  host->netdev);
	vco_host_lock(host);
	host->discarding = false;
	vco_host_unlock(host);
	/* So that its error frames are told from what follows by their time stamps. */
	usleep_range(STAMP_GAP_US, STAMP_GAP_US + 1);
}
