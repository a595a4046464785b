/* SPDX-License-Identifier: GPL-2.0 */
/* A CAN bus: the wire, the master's interface on it, its faults and its model time. */
#ifndef VCO_CAN_BUS_H
#define VCO_CAN_BUS_H

#include "faults.h"
#include "load.h"
#include "wire.h"

struct vco_bus;

/* What lives on the wire besides the interface. Called with the network locked. */
struct vco_bus_ops {
	void (*link_up)(struct vco_bus *bus);
	void (*receive)(struct vco_bus *bus, const struct can_frame *frame);
	void (*interface_state_changed)(struct vco_bus *bus);
};

/* The master's CAN controller. */
struct vco_interface {
	const struct vco_interface_ops *ops;
	struct vco_controller controller;
	struct can_frame tx[VCO_TX_BUFFERS];
	unsigned int tx_head, tx_tail;
	/* Where it is in loopback mode, or with its cable pulled. */
	struct vco_wire isolated_wire;
	bool cable_pulled;
	bool held;			/* see vco_interface_hold() */
	bool opened_while_held;
	u32 restart_ms;
	struct vco_timer restart;
};

/* A foreign device that only loads the wire. */
struct vco_traffic {
	struct vco_controller controller;
	struct can_frame frame;
	unsigned int owed;
};

struct vco_bus {
	const struct vco_bus_ops *ops;
	struct vco_host *host;		/* NULL while nothing runs the bus */
	const struct vco_trace_ops *trace;
	struct vco_timer_queue timer_queue;
	struct vco_wire wire;
	struct vco_load load;
	struct vco_interface interface;
	struct vco_traffic traffic;
	struct vco_faults faults;
	u64 seed;
};

/**
 * vco_bus_init() - make a bus with the default bit rate and seed, and no faults
 * @bus: The bus, zeroed.
 * @ops: For the nodes on it.
 */
void vco_bus_init(struct vco_bus *bus, const struct vco_bus_ops *ops);

/**
 * vco_bus_connect() - give a bus its host
 * @bus: The bus.
 * @host: What the host keeps for this network.
 * @ops: The host's operations.
 */
void vco_bus_connect(struct vco_bus *bus, struct vco_host *host, const struct vco_host_ops *ops);

/**
 * vco_bus_load() - measure how much of the last second the wire was busy
 * @bus: The bus.
 *
 * Context: The network is locked.
 *
 * Return: The load, in tenths of a percent.
 */
unsigned int vco_bus_load(struct vco_bus *bus);

/**
 * vco_bus_set_instant() - choose whether frames take time
 * @bus: The bus.
 * @instant: If true, a frame that gets through takes no model time.
 *
 * Context: The network is locked.
 */
void vco_bus_set_instant(struct vco_bus *bus, bool instant);

/**
 * vco_interface_hold() - keep a link that comes up off the wire, or let it go
 * @interface: The interface.
 * @held: Whether to hold it.
 *
 * If the link comes up while the interface is held, no node gets power until it is let go.
 * So nodes that are about to be replaced are not heard.
 *
 * Context: The network is locked.
 */
void vco_interface_hold(struct vco_interface *interface, bool held);

/**
 * vco_interface_abort_frames() - empty the transmit buffers, and tell the host of each frame
 * @interface: The interface.
 *
 * Context: The network is locked.
 */
void vco_interface_abort_frames(struct vco_interface *interface);

/* The rest is private to this layer. */

/* faults.c */
void vco_bus_faults_init(struct vco_bus *bus);

/* interface.c */
void vco_interface_init(struct vco_interface *interface);
void vco_interface_pull_cable(struct vco_interface *interface, bool pulled);
void vco_interface_receive(struct vco_interface *interface, const struct can_frame *frame);

/* error_frames.c */
void vco_interface_report_state(struct vco_interface *interface);
void vco_interface_report_restart(struct vco_interface *interface);
void vco_interface_report_overrun(struct vco_interface *interface);
void vco_interface_saw_error(struct vco_controller *controller, enum vco_outcome error,
			     bool sending);
void vco_interface_lost_arbitration(struct vco_controller *controller);

static inline struct vco_bus *vco_bus_of(struct vco_interface *interface)
{
	return container_of(interface, struct vco_bus, interface);
}

static inline struct vco_interface *vco_interface_of(struct vco_controller *controller)
{
	return container_of(controller, struct vco_interface, controller);
}

/* Hands a frame to the host, past any fault. */
static inline void vco_interface_deliver(struct vco_interface *interface,
					 const struct can_frame *frame)
{
	struct vco_bus *bus = vco_bus_of(interface);

	interface->ops->receive(bus->host, frame, bus->timer_queue.now);
}

#endif
