// SPDX-License-Identifier: GPL-2.0
/* A CAN controller's place on the wire, its bit rate and its error state. */

#include <linux/can/error.h>
#include <linux/minmax.h>

#include "wire.h"

#define RECOVERY_BITS		(128 * 11)

enum can_state vco_state_of_counter(u16 errors)
{
	if (errors < CAN_ERROR_WARNING_THRESHOLD)
		return CAN_STATE_ERROR_ACTIVE;
	if (errors < CAN_ERROR_PASSIVE_THRESHOLD)
		return CAN_STATE_ERROR_WARNING;
	return errors < CAN_BUS_OFF_THRESHOLD ? CAN_STATE_ERROR_PASSIVE : CAN_STATE_BUS_OFF;
}

const char *vco_can_state_name(enum can_state state)
{
	static const char *const names[] = {
		[CAN_STATE_ERROR_ACTIVE] = "error-active",
		[CAN_STATE_ERROR_WARNING] = "error-warning",
		[CAN_STATE_ERROR_PASSIVE] = "error-passive",
		[CAN_STATE_BUS_OFF] = "bus-off",
		[CAN_STATE_STOPPED] = "stopped",
	};

	return names[state];
}

static bool is_calm(const struct vco_station *station)
{
	return !station->rx_errors && station->state != CAN_STATE_BUS_OFF &&
	       !(station->modes & CAN_CTRLMODE_LISTENONLY) &&
	       vco_station_bitrate(station) == station->wire->bitrate;
}

/* Brings its list and its recovery in line with the rest. */
static void review(struct vco_station *station)
{
	struct vco_wire *wire = station->wire;
	struct vco_agenda *agenda = wire->agenda;

	list_move_tail(&station->on_wire, is_calm(station) ? &wire->calm : &wire->troubled);
	if (station->state != CAN_STATE_BUS_OFF || wire->shorted)
		vco_alarm_cancel(agenda, &station->recovery);
	else if ((station->modes & VCO_MODE_RECOVERS) && !vco_alarm_is_set(&station->recovery))
		vco_alarm_set(agenda, &station->recovery, agenda->now +
			      vco_time_of_bits(RECOVERY_BITS, vco_station_bitrate(station)));
}

/* For a station that is on. The caller tells it of a new state. */
void vco_station_count(struct vco_station *station, u16 tx_errors, u16 rx_errors)
{
	station->tx_errors = tx_errors;
	station->rx_errors = rx_errors;
	station->state = vco_state_of_counter(max(tx_errors, rx_errors));
	review(station);
	if (station->ops->counted)
		station->ops->counted(station);
}

void vco_station_reset_counters(struct vco_station *station)
{
	enum can_state before = station->state;

	vco_station_count(station, 0, 0);
	vco_wire_unpark(station->wire);
	vco_station_tell_state(station, before);
}

static void recover(struct vco_alarm *alarm)
{
	vco_station_reset_counters(container_of(alarm, struct vco_station, recovery));
}

void vco_station_init(struct vco_station *station, const struct vco_station_ops *ops, u32 modes)
{
	*station = (struct vco_station){ .ops = ops, .modes = modes, .state = CAN_STATE_STOPPED };
	INIT_LIST_HEAD(&station->on_wire);
	RB_CLEAR_NODE(&station->waiting);
	INIT_LIST_HEAD(&station->sending);
	INIT_LIST_HEAD(&station->parked);
	vco_alarm_init(&station->recovery, recover);
}

/* A station that is on takes its counters and its frame along. */
void vco_station_plug(struct vco_station *station, struct vco_wire *wire)
{
	struct can_frame frame = station->frame;
	bool busy = vco_station_is_busy(station);

	if (wire == station->wire)
		return;

	vco_wire_withdraw(station);
	station->wire = wire;
	if (!vco_station_is_on(station))
		return;

	review(station);
	vco_wire_unpark(wire);
	if (busy)
		vco_wire_send(station, &frame);
}

/* As after a reset of the controller. */
void vco_station_start(struct vco_station *station, u32 bitrate)
{
	station->bitrate = bitrate;
	station->suspended_until = 0;
	vco_station_count(station, 0, 0);
	vco_wire_unpark(station->wire);
}

void vco_station_stop(struct vco_station *station)
{
	if (!vco_station_is_on(station))
		return;

	vco_wire_withdraw(station);
	vco_alarm_cancel(station->wire->agenda, &station->recovery);
	list_del_init(&station->on_wire);
	station->state = CAN_STATE_STOPPED;
	station->tx_errors = 0;
	station->rx_errors = 0;
}

/* For a station that is on. */
void vco_station_set_bitrate(struct vco_station *station, u32 bitrate)
{
	station->bitrate = bitrate;
	review(station);
	vco_wire_unpark(station->wire);
}

static void review_all(struct vco_wire *wire)
{
	LIST_HEAD(stations);

	list_splice_init(&wire->troubled, &stations);
	list_splice_init(&wire->calm, &stations);
	while (!list_empty(&stations))
		review(list_first_entry(&stations, struct vco_station, on_wire));
	vco_wire_unpark(wire);
}

void vco_wire_set_bitrate(struct vco_wire *wire, u32 bitrate)
{
	wire->bitrate = bitrate;
	review_all(wire);
}

/* While it is shorted, no station sees the idle time that ends bus-off. */
void vco_wire_set_shorted(struct vco_wire *wire, bool shorted)
{
	wire->shorted = shorted;
	wire->stuck |= shorted;
	review_all(wire);
}
