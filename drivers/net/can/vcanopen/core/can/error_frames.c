// SPDX-License-Identifier: GPL-2.0
/* What the interface tells the master of errors: SocketCAN's error frames and statistics. */

#include <linux/can/error.h>

#include "bus.h"

/* The bytes of an error frame; see <linux/can/error.h>. */
enum { ERR_CONTROLLER = 1, ERR_TYPE, ERR_LOCATION, ERR_TX_COUNTER = 6, ERR_RX_COUNTER };

static void error_frames_send(struct vco_interface *interface, struct can_frame frame)
{
	const struct vco_controller *controller = &interface->controller;

	frame.can_id |= CAN_ERR_FLAG;
	frame.len = CAN_ERR_DLC;
	/* At bus-off TEC no longer fits a byte. */
	if (controller->state != CAN_STATE_BUS_OFF) {
		frame.can_id |= CAN_ERR_CNT;
		frame.data[ERR_TX_COUNTER] = controller->tx_errors;
		frame.data[ERR_RX_COUNTER] = controller->rx_errors;
	}
	vco_interface_deliver(interface, &frame);
}

static void error_frames_count(struct vco_interface *interface, enum vco_statistic statistic)
{
	interface->ops->count(vco_bus_of(interface)->host, statistic);
}

void vco_interface_report_state(struct vco_interface *interface)
{
	const struct vco_controller *controller = &interface->controller;
	struct can_frame frame = {};

	interface->ops->change_state(vco_bus_of(interface)->host,
				     vco_state_of_counter(controller->tx_errors),
				     vco_state_of_counter(controller->rx_errors), &frame);
	error_frames_send(interface, frame);
}

/* With no counters, like the one that the CAN core sends for a restart by hand. */
void vco_interface_report_restart(struct vco_interface *interface)
{
	static const struct can_frame frame = {
		.can_id = CAN_ERR_FLAG | CAN_ERR_RESTARTED, .len = CAN_ERR_DLC,
	};

	vco_interface_deliver(interface, &frame);
}

void vco_interface_report_overrun(struct vco_interface *interface)
{
	error_frames_count(interface, VCO_STAT_OVERRUN);
	error_frames_send(interface, (struct can_frame){
		.can_id = CAN_ERR_CRTL, .data[ERR_CONTROLLER] = CAN_ERR_CRTL_RX_OVERFLOW,
	});
}

/* A sender reads back a bit that it did not send. A receiver sees a flag as too long a run. */
static void error_frames_describe(struct can_frame *frame, enum vco_outcome error, bool sending)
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

void vco_interface_saw_error(struct vco_controller *controller, enum vco_outcome error,
			     bool sending)
{
	struct can_frame frame = { .can_id = CAN_ERR_PROT | CAN_ERR_BUSERROR };
	struct vco_interface *interface = vco_interface_of(controller);

	error_frames_count(interface, sending ? VCO_STAT_TX_ERROR : VCO_STAT_RX_ERROR);
	if (controller->modes & CAN_CTRLMODE_BERR_REPORTING) {
		error_frames_describe(&frame, error, sending);
		error_frames_send(interface, frame);
	}
}

void vco_interface_lost_arbitration(struct vco_controller *controller)
{
	struct vco_interface *interface = vco_interface_of(controller);

	error_frames_count(interface, VCO_STAT_ARBITRATION_LOST);
	error_frames_send(interface, (struct can_frame){ .can_id = CAN_ERR_LOSTARB });
}
