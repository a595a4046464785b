// SPDX-License-Identifier: GPL-2.0
/* The bus faults that act by themselves. Those that wait for a frame are hooks on its way. */

#include "../lib/fixed.h"
#include "bus.h"

/* Foreign frames that can wait for the wire, so that losing arbitration costs no share. */
#define OWED_MAX	16

static struct vco_bus *bus_of(const struct vco_rule *rule)
{
	return container_of(rule->faults, struct vco_bus, faults);
}

static void pull_cable(struct vco_rule *rule, bool on)
{
	vco_host_pull_cable(bus_of(rule), on);
}

static void short_wire(struct vco_rule *rule, bool on)
{
	vco_wire_set_shorted(&bus_of(rule)->wire, on);
}

static void offer_traffic(struct vco_station *station)
{
	struct vco_traffic *traffic = container_of(station, struct vco_traffic, station);

	if (traffic->owed && vco_station_can_send(station)) {
		traffic->owed--;
		vco_wire_send(station, &traffic->frame);
	}
}

static void traffic_done(struct vco_station *station, bool sent)
{
	struct vco_bus *bus = container_of(station, struct vco_bus, traffic.station);

	offer_traffic(station);
	/* Its count has run out, so it acknowledges no more either. */
	if (!vco_station_is_busy(station) && !vco_fault_in_force(&bus->faults, VCO_FAULT_TRAFFIC))
		vco_station_stop(station);
}

static void switch_traffic(struct vco_rule *rule, bool on)
{
	struct vco_traffic *traffic = &bus_of(rule)->traffic;

	traffic->owed = 0;
	traffic->frame.can_id = rule->keys.value[VCO_KEY_CAN_ID];
	traffic->frame.len = CAN_MAX_DLEN;
	if (on)
		vco_station_start(&traffic->station, VCO_BITRATE_FOLLOW);
	else
		vco_station_stop(&traffic->station);
}

static ktime_t make_traffic(struct vco_rule *rule)
{
	struct vco_bus *bus = bus_of(rule);
	struct vco_traffic *traffic = &bus->traffic;
	ktime_t frame_time = vco_time_of_bits(vco_frame_bits(&traffic->frame) +
					      VCO_INTERMISSION_BITS, bus->wire.bitrate);

	if (traffic->owed < OWED_MAX && vco_fault_hits(rule->faults, rule->id))
		traffic->owed++;
	offer_traffic(&traffic->station);
	return mul_u64_u64_div_u64(frame_time, VCO_PERCENT_ALL, rule->keys.value[VCO_KEY_LOAD]);
}

void vco_bus_faults_init(struct vco_bus *bus)
{
	static const struct vco_fault_action actions[VCO_FAULTS] = {
		[VCO_FAULT_OPEN]	= { .turn = pull_cable },
		[VCO_FAULT_SHORT]	= { .turn = short_wire },
		[VCO_FAULT_TRAFFIC]	= { .turn = switch_traffic, .tick = make_traffic },
	};
	static const struct vco_station_ops traffic_ops = {
		.done = traffic_done, .state_changed = offer_traffic,
	};

	vco_faults_init(&bus->faults, actions, "bus");
	vco_station_init(&bus->traffic.station, &traffic_ops, VCO_MODE_RECOVERS);
	vco_station_plug(&bus->traffic.station, &bus->wire);
}
