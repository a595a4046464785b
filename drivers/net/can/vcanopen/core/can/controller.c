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

const char *const vco_can_state_names[] = {
	[CAN_STATE_ERROR_ACTIVE] = "error-active",
	[CAN_STATE_ERROR_WARNING] = "error-warning",
	[CAN_STATE_ERROR_PASSIVE] = "error-passive",
	[CAN_STATE_BUS_OFF] = "bus-off",
	[CAN_STATE_STOPPED] = "stopped",
	NULL
};

static bool controller_is_error_free(const struct vco_controller *controller)
{
	return !controller->rx_errors && controller->state != CAN_STATE_BUS_OFF &&
	       !(controller->modes & CAN_CTRLMODE_LISTENONLY) &&
	       vco_controller_bitrate(controller) == controller->wire->bitrate;
}

/* Brings its list and its recovery in line with the rest. */
static void controller_review(struct vco_controller *controller)
{
	struct vco_wire *wire = controller->wire;
	struct vco_timer_queue *timer_queue = wire->timer_queue;

	list_move_tail(&controller->on_wire,
		       controller_is_error_free(controller) ? &wire->error_free :
							      &wire->with_errors);
	if (controller->state != CAN_STATE_BUS_OFF || wire->shorted)
		vco_timer_cancel(timer_queue, &controller->recovery);
	else if ((controller->modes & VCO_MODE_RECOVERS) &&
		 !vco_timer_is_set(&controller->recovery))
		vco_timer_set(timer_queue, &controller->recovery, timer_queue->now +
			      vco_time_of_bits(RECOVERY_BITS, vco_controller_bitrate(controller)));
}

/* For a controller that is on. The caller tells it of a new state. */
void vco_controller_count(struct vco_controller *controller, u16 tx_errors, u16 rx_errors)
{
	controller->tx_errors = tx_errors;
	controller->rx_errors = rx_errors;
	controller->state = vco_state_of_counter(max(tx_errors, rx_errors));
	controller_review(controller);
	if (controller->ops->counted)
		controller->ops->counted(controller);
}

void vco_controller_reset_counters(struct vco_controller *controller)
{
	enum can_state before = controller->state;

	vco_controller_count(controller, 0, 0);
	vco_wire_unblock(controller->wire);
	vco_controller_tell_state(controller, before);
}

static void controller_recover(struct vco_timer *timer)
{
	vco_controller_reset_counters(container_of(timer, struct vco_controller, recovery));
}

void vco_controller_init(struct vco_controller *controller, const struct vco_controller_ops *ops,
			 u32 modes)
{
	*controller = (struct vco_controller){ .ops = ops, .modes = modes,
					       .state = CAN_STATE_STOPPED };
	INIT_LIST_HEAD(&controller->on_wire);
	RB_CLEAR_NODE(&controller->waiting);
	INIT_LIST_HEAD(&controller->sending);
	INIT_LIST_HEAD(&controller->blocked);
	vco_timer_init(&controller->recovery, controller_recover);
}

void vco_controller_plug(struct vco_controller *controller, struct vco_wire *wire)
{
	struct can_frame frame = controller->frame;
	bool busy = vco_controller_is_busy(controller);

	if (wire == controller->wire)
		return;

	vco_wire_withdraw(controller);
	controller->wire = wire;
	if (!vco_controller_is_on(controller))
		return;

	controller_review(controller);
	vco_wire_unblock(wire);
	if (busy)
		vco_wire_send(controller, &frame);
}

void vco_controller_start(struct vco_controller *controller, u32 bitrate)
{
	controller->bitrate = bitrate;
	controller->suspended_until = 0;
	vco_controller_count(controller, 0, 0);
	vco_wire_unblock(controller->wire);
}

void vco_controller_stop(struct vco_controller *controller)
{
	if (!vco_controller_is_on(controller))
		return;

	vco_wire_withdraw(controller);
	vco_timer_cancel(controller->wire->timer_queue, &controller->recovery);
	list_del_init(&controller->on_wire);
	controller->state = CAN_STATE_STOPPED;
	controller->tx_errors = 0;
	controller->rx_errors = 0;
}

void vco_controller_set_bitrate(struct vco_controller *controller, u32 bitrate)
{
	controller->bitrate = bitrate;
	controller_review(controller);
	vco_wire_unblock(controller->wire);
}

static void controller_review_all(struct vco_wire *wire)
{
	LIST_HEAD(controllers);

	list_splice_init(&wire->with_errors, &controllers);
	list_splice_init(&wire->error_free, &controllers);
	while (!list_empty(&controllers))
		controller_review(list_first_entry(&controllers, struct vco_controller, on_wire));
	vco_wire_unblock(wire);
}

void vco_wire_set_bitrate(struct vco_wire *wire, u32 bitrate)
{
	wire->bitrate = bitrate;
	controller_review_all(wire);
}

/* While it is shorted, no controller sees the idle time that ends bus-off. */
void vco_wire_set_shorted(struct vco_wire *wire, bool shorted)
{
	wire->shorted = shorted;
	wire->stuck |= shorted;
	controller_review_all(wire);
}
