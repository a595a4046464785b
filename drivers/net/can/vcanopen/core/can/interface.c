// SPDX-License-Identifier: GPL-2.0
/* The master's CAN controller: its transmit buffers, its place on the wire, and its restart. */

#include "bus.h"

static inline void interface_offer_next_frame(struct vco_interface *interface)
{
	if (interface->tx_head != interface->tx_tail &&
	    vco_controller_can_send(&interface->controller))
		vco_wire_send(&interface->controller,
			      &interface->tx[interface->tx_tail % VCO_TX_BUFFERS]);
}

static inline void interface_release_buffer(struct vco_interface *interface, bool sent)
{
	struct vco_bus *bus = vco_bus_of(interface);

	interface->tx_tail++;
	interface->ops->tx_done(bus->host, sent, bus->timer_queue.now);
}

void vco_interface_abort_frames(struct vco_interface *interface)
{
	vco_wire_withdraw(&interface->controller);
	while (interface->tx_tail != interface->tx_head)
		interface_release_buffer(interface, false);
}

/* Keeps only what a wire carries. Sockets let any other bits through. */
static inline void interface_copy_wire_bits(struct can_frame *to, const struct can_frame *from)
{
	canid_t id_mask = from->can_id & CAN_EFF_FLAG ? CAN_EFF_MASK : CAN_SFF_MASK;

	*to = (struct can_frame){
		.can_id = from->can_id & (CAN_EFF_FLAG | CAN_RTR_FLAG | id_mask),
		.len = from->len,
	};
	/* A mask is quicker than a copy of unknown size. */
	if (from->len && !(from->can_id & CAN_RTR_FLAG))
		put_unaligned_le64(get_unaligned_le64(from->data) &
				   GENMASK_ULL(from->len * BITS_PER_BYTE - 1, 0), to->data);
}

void vco_interface_send(struct vco_interface *interface, const struct can_frame *frame)
{
	interface_copy_wire_bits(&interface->tx[interface->tx_head++ % VCO_TX_BUFFERS], frame);
	interface_offer_next_frame(interface);
}

void vco_interface_receive(struct vco_interface *interface, const struct can_frame *frame)
{
	struct vco_faults *faults = &vco_bus_of(interface)->faults;

	if (vco_fault_hits_frame(faults, VCO_FAULT_OVERRUN, frame)) {
		vco_interface_report_overrun(interface);
		return;
	}
	vco_interface_deliver(interface, frame);
	if (vco_fault_hits_frame(faults, VCO_FAULT_DUPLICATE, frame))
		vco_interface_deliver(interface, frame);
}

static void interface_done(struct vco_controller *controller, bool sent)
{
	struct vco_interface *interface = vco_interface_of(controller);

	interface_release_buffer(interface, sent);
	if (sent && (controller->modes & CAN_CTRLMODE_LOOPBACK))
		vco_interface_receive(interface, &controller->frame);
	interface_offer_next_frame(interface);
}

static void interface_state_changed(struct vco_controller *controller)
{
	struct vco_interface *interface = vco_interface_of(controller);
	struct vco_bus *bus = vco_bus_of(interface);

	vco_interface_report_state(interface);
	bus->ops->interface_state_changed(bus);
	if (controller->state != CAN_STATE_BUS_OFF)
		return;

	vco_interface_abort_frames(interface);
	interface->ops->bus_off(bus->host);
	if (interface->restart_ms)
		vco_timer_set(&bus->timer_queue, &interface->restart,
			      ktime_add_ms(bus->timer_queue.now, interface->restart_ms));
}

static void interface_plug_in(struct vco_interface *interface)
{
	bool apart = interface->cable_pulled || interface->opened_while_held ||
		     (interface->controller.modes & CAN_CTRLMODE_LOOPBACK);

	vco_controller_plug(&interface->controller,
			    apart ? &interface->isolated_wire : &vco_bus_of(interface)->wire);
}

void vco_interface_pull_cable(struct vco_interface *interface, bool pulled)
{
	interface->cable_pulled = pulled;
	interface_plug_in(interface);
}

void vco_interface_hold(struct vco_interface *interface, bool held)
{
	struct vco_bus *bus = vco_bus_of(interface);

	interface->held = held;
	if (held || !interface->opened_while_held)
		return;

	interface->opened_while_held = false;
	interface_plug_in(interface);
	if (vco_controller_is_on(&interface->controller))
		bus->ops->link_up(bus);
}

void vco_interface_restart(struct vco_interface *interface)
{
	struct vco_bus *bus = vco_bus_of(interface);

	vco_timer_cancel(&bus->timer_queue, &interface->restart);
	vco_controller_start(&interface->controller, VCO_BITRATE_FOLLOW);
	bus->ops->interface_state_changed(bus);
}

static void interface_recover(struct vco_timer *timer)
{
	struct vco_interface *interface = container_of(timer, struct vco_interface, restart);

	vco_interface_restart(interface);
	interface->ops->restarted(vco_bus_of(interface)->host);
	vco_interface_report_restart(interface);
}

void vco_interface_reset(struct vco_interface *interface)
{
	if (interface->controller.state == CAN_STATE_BUS_OFF)
		interface_recover(&interface->restart);
	else if (vco_controller_is_on(&interface->controller))
		vco_controller_reset_counters(&interface->controller);
}

void vco_interface_open(struct vco_interface *interface, u32 modes, u32 restart_ms)
{
	struct vco_bus *bus = vco_bus_of(interface);

	if (modes & CAN_CTRLMODE_LOOPBACK)
		modes |= CAN_CTRLMODE_PRESUME_ACK;
	interface->controller.modes = modes;
	interface->restart_ms = restart_ms;
	interface->opened_while_held = interface->held;
	interface_plug_in(interface);
	vco_interface_restart(interface);
	if (!interface->held)
		bus->ops->link_up(bus);
}

void vco_interface_close(struct vco_interface *interface)
{
	vco_timer_cancel(&vco_bus_of(interface)->timer_queue, &interface->restart);
	vco_controller_stop(&interface->controller);
	vco_interface_abort_frames(interface);
}

void vco_interface_set_bitrate(struct vco_interface *interface, u32 bitrate)
{
	vco_wire_set_bitrate(&vco_bus_of(interface)->wire, bitrate);
	vco_wire_set_bitrate(&interface->isolated_wire, bitrate);
}

enum can_state vco_interface_state(const struct vco_interface *interface,
				   struct can_berr_counter *counters)
{
	if (counters) {
		counters->txerr = interface->controller.tx_errors;
		counters->rxerr = interface->controller.rx_errors;
	}
	return interface->controller.state;
}

void vco_interface_init(struct vco_interface *interface)
{
	static const struct vco_controller_ops ops = {
		.done = interface_done,
		.state_changed = interface_state_changed,
		.saw_error = vco_interface_saw_error,
		.lost_arbitration = vco_interface_lost_arbitration,
	};
	struct vco_bus *bus = vco_bus_of(interface);

	vco_timer_init(&interface->restart, interface_recover);
	vco_wire_init(&interface->isolated_wire, &bus->timer_queue, bus->wire.bitrate, NULL);
	vco_controller_init(&interface->controller, &ops, 0);
	interface_plug_in(interface);
	bus->wire.interface = &interface->controller;
}
