// SPDX-License-Identifier: GPL-2.0
/* How an attempt to send ends, and what each station counts for it (ISO 11898-1). */

#include <linux/can/error.h>

#include "wire.h"

#define SENDER_PENALTY		8
#define RECEIVER_PENALTY	1
/* For the receiver whose error flag comes first, and so is followed by others. */
#define PRIMARY_PENALTY		8
/* Where a good frame puts a passive receiver. The standard allows up to 127. */
#define RECEIVER_PARDON		119

static bool only_listens(const struct vco_station *station)
{
	return station->modes & CAN_CTRLMODE_LISTENONLY;
}

/* Whether its error flag is dominant, and so destroys the frame for all. */
static bool flags_actively(const struct vco_station *station)
{
	return station->state < CAN_STATE_ERROR_PASSIVE && !only_listens(station);
}

static bool is_receiver(const struct vco_station *station)
{
	return list_empty(&station->sending) && station->state != CAN_STATE_BUS_OFF;
}

static bool understands(const struct vco_station *station)
{
	return vco_station_bitrate(station) == station->wire->frame_bitrate;
}

static bool has_calm_receiver(const struct vco_wire *wire)
{
	struct vco_station *station;

	list_for_each_entry(station, &wire->calm, on_wire)
		if (is_receiver(station))
			return true;
	return false;
}

/* Counting puts each station back where it belongs. */
static void trouble_all(struct vco_wire *wire)
{
	list_splice_tail_init(&wire->calm, &wire->troubled);
}

enum vco_outcome vco_wire_judge(struct vco_wire *wire)
{
	struct vco_station *station;
	bool acknowledged;

	if (wire->stuck)
		return VCO_STUCK;
	if (wire->frame_bitrate != wire->bitrate)
		trouble_all(wire);

	acknowledged = has_calm_receiver(wire);
	list_for_each_entry(station, &wire->troubled, on_wire) {
		if (!is_receiver(station))
			continue;
		if (understands(station))
			acknowledged |= !only_listens(station);
		else if (flags_actively(station))
			return VCO_WRONG_RATE;
	}
	list_for_each_entry(station, &wire->senders, sending) {
		if (flags_actively(station) && vco_frame_compare(&station->frame, &wire->frame))
			return VCO_COLLIDED;
		acknowledged |= !!(station->modes & CAN_CTRLMODE_PRESUME_ACK);
	}

	if (!acknowledged)
		return VCO_NO_ACK;
	return wire->ops && wire->ops->corrupts(wire, &wire->frame) ? VCO_CORRUPTED : VCO_CARRIED;
}

/* Once nobody flags the missing acknowledgment, a listener takes each repeat as a good frame. */
bool vco_wire_is_overheard(struct vco_wire *wire)
{
	struct vco_station *station;

	list_for_each_entry(station, &wire->senders, sending)
		if (flags_actively(station))
			return false;
	return wire->host && vco_wire_reaches(wire, wire->host);
}

/* Returns whether a program gets to see it. */
static bool report(struct vco_station *station, enum vco_outcome error, bool sending)
{
	if (station->ops->saw_error)
		station->ops->saw_error(station, error, sending);
	return station->modes & CAN_CTRLMODE_BERR_REPORTING;
}

static u16 receive_errors_after(const struct vco_station *station, enum vco_outcome outcome)
{
	u16 errors = station->rx_errors;

	if (only_listens(station))
		return errors;
	/* As in most controllers, it stops counting once it is passive. */
	if (errors >= CAN_ERROR_PASSIVE_THRESHOLD)
		return outcome == VCO_CARRIED ? RECEIVER_PARDON : errors;
	if (outcome == VCO_CARRIED)
		return errors ? errors - 1 : 0;
	return errors + RECEIVER_PENALTY +
	       (flags_actively(station) && !understands(station) ? PRIMARY_PENALTY : 0);
}

static bool count_receiver(struct vco_station *station, enum vco_outcome outcome)
{
	u16 errors = station->rx_errors;
	enum can_state before = station->state;
	bool receives = is_receiver(station) && outcome != VCO_STUCK, seen = false;

	if (!understands(station))
		outcome = VCO_WRONG_RATE;
	vco_station_count(station, station->tx_errors,
			  receives ? receive_errors_after(station, outcome) : errors);
	if (receives && outcome != VCO_CARRIED)
		seen = report(station, outcome, false);
	vco_station_tell_state(station, before);
	return seen || station->rx_errors != errors;
}

/* These two return whether the attempt has left any mark. */
bool vco_count_receivers(struct vco_wire *wire, enum vco_outcome outcome)
{
	bool changed = false;
	LIST_HEAD(stations);

	if (outcome != VCO_CARRIED)
		trouble_all(wire);
	list_splice_init(&wire->troubled, &stations);
	while (!list_empty(&stations))
		changed |= count_receiver(list_first_entry(&stations, struct vco_station, on_wire),
					  outcome);
	return changed;
}

/* A lone station must not end up bus-off, so a passive one counts no missing acknowledgment. */
bool vco_count_sender(struct vco_station *station, enum vco_outcome outcome)
{
	bool counts = outcome != VCO_NO_ACK || flags_actively(station);

	if (outcome == VCO_CARRIED) {
		if (station->tx_errors)
			vco_station_count(station, station->tx_errors - 1, station->rx_errors);
		return true;
	}

	if (counts)
		vco_station_count(station, station->tx_errors + SENDER_PENALTY, station->rx_errors);
	return report(station, outcome, true) || counts;
}
