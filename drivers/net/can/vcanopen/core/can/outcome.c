// SPDX-License-Identifier: GPL-2.0
/* How an attempt to send ends, and what each controller counts for it (ISO 11898-1). */

#include <linux/can/error.h>

#include "wire.h"

#define SENDER_PENALTY		8
#define RECEIVER_PENALTY	1
/* For the receiver whose error flag comes first, and so is followed by others. */
#define PRIMARY_PENALTY		8
/* Where a good frame puts a passive receiver. The standard allows up to 127. */
#define REC_AFTER_PASSIVE	119

static bool outcome_only_listens(const struct vco_controller *controller)
{
	return controller->modes & CAN_CTRLMODE_LISTENONLY;
}

/* Whether its error flag is dominant, and so destroys the frame for all. */
static bool outcome_flags_actively(const struct vco_controller *controller)
{
	return controller->state < CAN_STATE_ERROR_PASSIVE && !outcome_only_listens(controller);
}

static bool outcome_is_receiver(const struct vco_controller *controller)
{
	return list_empty(&controller->sending) && controller->state != CAN_STATE_BUS_OFF;
}

static bool outcome_understands(const struct vco_controller *controller)
{
	return vco_controller_bitrate(controller) == controller->wire->frame_bitrate;
}

static bool outcome_has_error_free_receiver(const struct vco_wire *wire)
{
	struct vco_controller *controller;

	list_for_each_entry(controller, &wire->error_free, on_wire)
		if (outcome_is_receiver(controller))
			return true;
	return false;
}

/* Counting puts each controller back where it belongs. */
static void outcome_visit_all(struct vco_wire *wire)
{
	list_splice_tail_init(&wire->error_free, &wire->with_errors);
}

enum vco_outcome vco_wire_judge(struct vco_wire *wire)
{
	struct vco_controller *controller;
	bool acknowledged;

	if (wire->stuck)
		return VCO_STUCK;
	if (wire->frame_bitrate != wire->bitrate)
		outcome_visit_all(wire);

	acknowledged = outcome_has_error_free_receiver(wire);
	list_for_each_entry(controller, &wire->with_errors, on_wire) {
		if (!outcome_is_receiver(controller))
			continue;
		if (outcome_understands(controller))
			acknowledged |= !outcome_only_listens(controller);
		else if (outcome_flags_actively(controller))
			return VCO_WRONG_RATE;
	}
	list_for_each_entry(controller, &wire->senders, sending) {
		if (outcome_flags_actively(controller) &&
		    vco_frame_compare(&controller->frame, &wire->frame))
			return VCO_COLLIDED;
		acknowledged |= !!(controller->modes & CAN_CTRLMODE_PRESUME_ACK);
	}

	if (!acknowledged)
		return VCO_NO_ACK;
	return wire->ops && wire->ops->corrupts(wire, &wire->frame) ? VCO_CORRUPTED : VCO_CARRIED;
}

/* Once nobody flags the missing acknowledgment, a listener takes each repeat as a good frame. */
bool vco_wire_is_overheard(struct vco_wire *wire)
{
	struct vco_controller *controller;

	list_for_each_entry(controller, &wire->senders, sending)
		if (outcome_flags_actively(controller))
			return false;
	return wire->interface && vco_wire_reaches(wire, wire->interface);
}

/* Returns whether a program gets to see it. */
static bool outcome_report(struct vco_controller *controller, enum vco_outcome error, bool sending)
{
	if (controller->ops->saw_error)
		controller->ops->saw_error(controller, error, sending);
	return controller->modes & CAN_CTRLMODE_BERR_REPORTING;
}

static u16 outcome_receive_errors_after(const struct vco_controller *controller,
					enum vco_outcome outcome)
{
	u16 errors = controller->rx_errors;

	if (outcome_only_listens(controller))
		return errors;
	/* As in most controllers, it stops counting once it is passive. */
	if (errors >= CAN_ERROR_PASSIVE_THRESHOLD)
		return outcome == VCO_CARRIED ? REC_AFTER_PASSIVE : errors;
	if (outcome == VCO_CARRIED)
		return errors ? errors - 1 : 0;
	return errors + RECEIVER_PENALTY +
	       (outcome_flags_actively(controller) && !outcome_understands(controller) ?
		PRIMARY_PENALTY : 0);
}

static bool outcome_count_receiver(struct vco_controller *controller, enum vco_outcome outcome)
{
	u16 errors = controller->rx_errors;
	enum can_state before = controller->state;
	bool receives = outcome_is_receiver(controller) && outcome != VCO_STUCK, seen = false;

	if (!outcome_understands(controller))
		outcome = VCO_WRONG_RATE;
	vco_controller_count(controller, controller->tx_errors,
			     receives ? outcome_receive_errors_after(controller, outcome) : errors);
	if (receives && outcome != VCO_CARRIED)
		seen = outcome_report(controller, outcome, false);
	vco_controller_tell_state(controller, before);
	return seen || controller->rx_errors != errors;
}

/* These two return whether the attempt has left any mark. */
bool vco_count_receivers(struct vco_wire *wire, enum vco_outcome outcome)
{
	bool changed = false;
	LIST_HEAD(controllers);

	if (outcome != VCO_CARRIED)
		outcome_visit_all(wire);
	list_splice_init(&wire->with_errors, &controllers);
	while (!list_empty(&controllers)) {
		struct vco_controller *first =
			list_first_entry(&controllers, struct vco_controller, on_wire);

		changed |= outcome_count_receiver(first, outcome);
	}
	return changed;
}

/* A lone controller must not end up bus-off, so a passive one counts no missing acknowledgment. */
bool vco_count_sender(struct vco_controller *controller, enum vco_outcome outcome)
{
	bool counts = outcome != VCO_NO_ACK || outcome_flags_actively(controller);

	if (outcome == VCO_CARRIED) {
		if (controller->tx_errors)
			vco_controller_count(controller, controller->tx_errors - 1,
					     controller->rx_errors);
		return true;
	}

	if (counts)
		vco_controller_count(controller, controller->tx_errors + SENDER_PENALTY,
				     controller->rx_errors);
	return outcome_report(controller, outcome, true) || counts;
}
