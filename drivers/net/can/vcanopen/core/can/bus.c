// SPDX-License-Identifier: GPL-2.0
/* Joins a bus's wire to its interface and its nodes. */

#include "bus.h"

unsigned int vco_bus_load(struct vco_bus *bus)
{
	vco_wire_count_blocked_time(&bus->wire);
	return vco_load_per_mille(&bus->load, bus->timer_queue.now);
}

void vco_bus_set_instant(struct vco_bus *bus, bool instant)
{
	bus->wire.instant = instant;
	bus->interface.isolated_wire.instant = instant;
}

static struct vco_bus *bus_of_wire(struct vco_wire *wire)
{
	return container_of(wire, struct vco_bus, wire);
}

static bool bus_corrupts(struct vco_wire *wire, const struct can_frame *frame)
{
	return vco_fault_hits_frame(&bus_of_wire(wire)->faults, VCO_FAULT_CORRUPT, frame);
}

static void bus_trace(struct vco_wire *wire, const struct can_frame *frame,
		      enum vco_outcome outcome)
{
	struct vco_bus *bus = bus_of_wire(wire);

	if (bus->trace)
		bus->trace->frame(bus->host, bus->timer_queue.now, frame, outcome);
}

static void bus_carried(struct vco_wire *wire, const struct can_frame *frame,
			enum vco_outcome outcome)
{
	struct vco_bus *bus = bus_of_wire(wire);

	if (outcome == VCO_CARRIED)
		bus_trace(wire, frame, outcome);
	if (vco_wire_reaches(wire, &bus->interface.controller))
		vco_interface_receive(&bus->interface, frame);
	bus->ops->receive(bus, frame);
}

static void bus_was_busy(struct vco_wire *wire, ktime_t from, ktime_t to)
{
	vco_load_add(&bus_of_wire(wire)->load, from, to);
}

void vco_bus_init(struct vco_bus *bus, const struct vco_bus_ops *ops)
{
	static const struct vco_wire_ops wire_ops = {
		.corrupts = bus_corrupts,
		.failed = bus_trace,
		.carried = bus_carried,
		.was_busy = bus_was_busy,
	};

	bus->ops = ops;
	bus->seed = VCANOPEN_DEFAULT_SEED;
	vco_timer_queue_init(&bus->timer_queue);
	vco_wire_init(&bus->wire, &bus->timer_queue, VCANOPEN_DEFAULT_BITRATE, &wire_ops);
	vco_interface_init(&bus->interface);
	vco_bus_faults_init(bus);
}

void vco_bus_connect(struct vco_bus *bus, struct vco_host *host, const struct vco_host_ops *ops)
{
	bus->host = host;
	bus->trace = ops->trace;
	bus->interface.ops = ops->interface;
}
