// SPDX-License-Identifier: GPL-2.0
/* The host's error frames and error statistics. */

#include <linux/can/skb.h>

#include "bus.h"

/* The bytes of an error frame; see <linux/can/error.h>. */
enum { ERR_CONTROLLER = 1, ERR_TYPE, ERR_LOCATION, ERR_TX_COUNTER = 6, ERR_RX_COUNTER };

static void send_error_frame(struct vco_bus *bus, struct can_frame error)
{
	const struct vco_station *station = &bus->host.station;
	struct can_frame *frame;
	struct sk_buff *skb = alloc_can_err_skb(bus->netdev, &frame);

	if (!skb) {
		bus->netdev->stats.rx_dropped++;
		return;
	}

	frame->can_id |= error.can_id;
	memcpy(frame->data, error.data, CAN_ERR_DLC);
	/* At bus-off the transmit counter no longer fits a byte. */
	if (station->state != CAN_STATE_BUS_OFF) {
		frame->can_id |= CAN_ERR_CNT;
		frame->data[ERR_TX_COUNTER] = station->tx_errors;
		frame->data[ERR_RX_COUNTER] = station->rx_errors;
	}
	vco_host_queue(bus, skb);
}

void vco_host_report_state(struct vco_bus *bus)
{
	const struct vco_station *station = &bus->host.station;
	struct can_frame error = {};

	can_change_state(bus->netdev, &error, vco_state_of_counter(station->tx_errors),
			 vco_state_of_counter(station->rx_errors));
	send_error_frame(bus, error);
}

void vco_host_report_overrun(struct vco_bus *bus)
{
	bus->netdev->stats.rx_over_errors++;
	bus->netdev->stats.rx_errors++;
	send_error_frame(bus, (struct can_frame){
		.can_id = CAN_ERR_CRTL, .data[ERR_CONTROLLER] = CAN_ERR_CRTL_RX_OVERFLOW,
	});
}

/* A sender reads back a bit that it did not send. A receiver sees a flag as too long a run. */
static void describe(struct can_frame *frame, enum vco_outcome error, bool sending)
{
	u8 *type = &frame->data[ERR_TYPE], *location = &frame->data[ERR_LOCATION];

	*type = sending ? CAN_ERR_PROT_TX | CAN_ERR_PROT_BIT : CAN_ERR_PROT_STUFF;
	switch (error) {
	case VCO_NO_ACK:
		frame->can_id |= sending ? CAN_ERR_ACK : 0;
		*type = sending ? CAN_ERR_PROT_TX : CAN_ERR_PROT_FORM;
		*location = sending ? CAN_ERR_PROT_LOC_ACK : CAN_ERR_PROT_LOC_ACK_DEL;
		break;
	case VCO_STUCK:
		*location = CAN_ERR_PROT_LOC_SOF;
		break;
	case VCO_WRONG_RATE:
		*location = CAN_ERR_PROT_LOC_UNSPEC;
		break;
	default:
		*location = CAN_ERR_PROT_LOC_DATA;
	}
}

void vco_host_saw_error(struct vco_station *station, enum vco_outcome error, bool sending)
{
	struct can_frame frame = { .can_id = CAN_ERR_PROT | CAN_ERR_BUSERROR };
	struct vco_bus *bus = vco_bus_of_host(station);

	bus->can.can_stats.bus_error++;
	if (sending)
		bus->netdev->stats.tx_errors++;
	else
		bus->netdev->stats.rx_errors++;

	if (station->modes & CAN_CTRLMODE_BERR_REPORTING) {
		describe(&frame, error, sending);
		send_error_frame(bus, frame);
	}
}

void vco_host_lost_arbitration(struct vco_station *station)
{
	struct vco_bus *bus = vco_bus_of_host(station);

	bus->can.can_stats.arbitration_lost++;
	if (station->modes & CAN_CTRLMODE_BERR_REPORTING)
		send_error_frame(bus, (struct can_frame){ .can_id = CAN_ERR_LOSTARB });
}
