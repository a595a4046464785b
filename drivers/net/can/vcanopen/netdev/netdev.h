/* SPDX-License-Identifier: GPL-2.0 */
/* A network as a CAN network device, with the timer that keeps it in step with the clock. */
#ifndef VCO_NETDEV_NETDEV_H
#define VCO_NETDEV_NETDEV_H

#include <linux/can/dev.h>
#include <linux/hrtimer.h>
#include <linux/netdevice.h>
#include <linux/ptr_ring.h>
#include <linux/skbuff.h>
#include <linux/spinlock.h>
#include <linux/workqueue.h>

#include "../core/simulator.h"

/* With this many frames waiting for the master, the network waits too. */
#define VCO_RX_BACKLOG	1024

struct vco_dir;

struct vco_host {
	struct can_priv can;		/* must be first */
	struct net_device *netdev;
	struct vco_network *network;
	struct vco_interface *interface;

	/* Guards what follows, and all that is simulated on the network. */
	spinlock_t lock;
	ktime_t locked_at;
	ktime_t epoch;			/* CLOCK_MONOTONIC at model time 0 */
	ktime_t paused_at;		/* in model time; KTIME_MAX while time runs */
	ktime_t next_deadline;		/* in model time */
	struct hrtimer timer;
	ktime_t timer_due;		/* KTIME_MAX while not armed */
	bool overloaded;		/* its timers wait for the workqueue */
	ktime_t resume_at;		/* when to ask for that; KTIME_MAX once it has */
	struct work_struct catch_up;
	struct work_struct wake;	/* for what another network has left */
	unsigned int waiters;		/* requests that run their own steps */
	bool stopped;			/* for good */

	/* The frames in the controller, for their echoes. NULL where there was no memory. */
	struct sk_buff *tx_skb[VCO_TX_BUFFERS];
	u8 tx_bytes[VCO_TX_BUFFERS];
	unsigned int tx_head, tx_tail;
	bool discarding;		/* see vco_interface_ops.begin_reset() */
	struct work_struct wake_queue;

	/* Echoes and received frames in wire order. The lock guards one end, NAPI the other. */
	struct ptr_ring rx_ring;
	unsigned int rx_head, rx_tail;	/* how many have come, and gone */
	bool rx_news;			/* NAPI has yet to be told of some */
	struct napi_struct napi;

	/* For sysfs. */
	struct vco_dir *dir;
	kuid_t owner;
};

extern const struct vco_clock_ops vco_netdev_clock_ops;
extern const struct vco_interface_ops vco_netdev_interface_ops;
extern const struct vco_trace_ops vco_netdev_trace_ops;

/**
 * vco_netdev_alloc() - make a network's CAN device, and start its clock
 * @network: The network.
 * @bitrate: The device gets the nearest bit rate that it has.
 *
 * Return: The device, or NULL if there is no memory.
 */
struct vco_host *vco_netdev_alloc(struct vco_network *network, u32 bitrate);

/**
 * vco_netdev_register() - let users see the device
 * @host: The network's device.
 * @net: Its namespace.
 * @name: Its name, whose characters have been checked.
 *
 * Return: 0 or a negative errno.
 */
int vco_netdev_register(struct vco_host *host, struct net *net, const char *name);

/**
 * vco_netdev_free() - stop the clock, and undo vco_netdev_alloc()
 * @host: The device. It is not registered, and its network has no nodes.
 */
void vco_netdev_free(struct vco_host *host);

/**
 * vco_netdev_is_ours() - check whether this driver has made a device
 * @netdev: Any network device.
 *
 * Return: True if it has.
 */
bool vco_netdev_is_ours(const struct net_device *netdev);

/**
 * vco_clocks_init() - make the workqueue on which overloaded networks catch up
 *
 * Return: 0 or -ENOMEM.
 */
int vco_clocks_init(void);

/**
 * vco_clocks_exit() - undo vco_clocks_init(), once all networks are gone
 */
void vco_clocks_exit(void);

/* The rest is private to this layer. */

/* bittiming.c */
void vco_bittiming_init(struct can_priv *can, u32 bitrate);

/* clock.c */
void vco_clock_start(struct vco_host *host);
void vco_clock_stop(struct vco_host *host);
void vco_host_lock(struct vco_host *host) __acquires(&host->lock);
void vco_host_unlock(struct vco_host *host) __releases(&host->lock);

/* rx.c */
int vco_rx_init(struct vco_host *host);
void vco_rx_drop(struct vco_host *host);
void vco_rx_free(struct vco_host *host);
void vco_rx_queue(struct vco_host *host, struct sk_buff *skb, ktime_t time);
void vco_rx_frame(struct vco_host *host, const struct can_frame *frame, ktime_t time);

/* state.c */
void vco_state_init(struct vco_host *host);
void vco_state_change(struct vco_host *host, enum can_state tx_state, enum can_state rx_state,
		      struct can_frame *error);
void vco_state_count(struct vco_host *host, enum vco_statistic statistic);
void vco_state_bus_off(struct vco_host *host);
void vco_state_restarted(struct vco_host *host);
void vco_state_begin_reset(struct vco_host *host);
void vco_state_end_reset(struct vco_host *host);

/* Needs the lock. */
static inline bool vco_is_paused(const struct vco_host *host)
{
	return host->paused_at != KTIME_MAX;
}

/* A model time on the wall clock. Needs the lock. */
static inline ktime_t vco_real_time(const struct vco_host *host, ktime_t time)
{
	return ktime_mono_to_real(host->epoch + time);
}

/* Once before each unlock: a NAPI that is told twice polls twice. */
static inline void vco_rx_announce(struct vco_host *host)
{
	if (host->rx_news)
		napi_schedule(&host->napi);
	host->rx_news = false;
}

static inline bool vco_rx_is_behind(const struct vco_host *host)
{
	return host->rx_head - READ_ONCE(host->rx_tail) >= VCO_RX_BACKLOG;
}

static inline unsigned int vco_payload_bytes(const struct can_frame *frame)
{
	return frame->can_id & CAN_RTR_FLAG ? 0 : frame->len;
}

#endif
