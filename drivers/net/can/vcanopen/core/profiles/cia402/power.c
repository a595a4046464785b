// SPDX-License-Identifier: GPL-2.0
/* The power state machine of CiA 402, and its faults. */

#include "axis.h"

#define CONTROL_SWITCH_ON	BIT(0)
#define CONTROL_VOLTAGE		BIT(1)
#define CONTROL_NO_QUICK_STOP	BIT(2)
#define CONTROL_OPERATION	BIT(3)

#define STATUS_READY		BIT(0)
#define STATUS_SWITCHED_ON	BIT(1)
#define STATUS_ENABLED		BIT(2)
#define STATUS_FAULT		BIT(3)
#define STATUS_VOLTAGE		BIT(4)
#define STATUS_NO_QUICK_STOP	BIT(5)
#define STATUS_DISABLED		BIT(6)
#define STATUS_REMOTE		BIT(9)
#define STATUS_FOLLOWING_ERROR	BIT(13)
#define STATUS_DRIVES		(STATUS_READY | STATUS_SWITCHED_ON | STATUS_ENABLED)

/* The quick stop codes 5 to 8 are 1 to 4, and stay in the state. */
#define QUICK_STOP_STAYS	4

enum { ON_ABORT_NOTHING, ON_ABORT_FAULT, ON_ABORT_DISABLE, ON_ABORT_QUICK_STOP };

/* Whether the standard has this option code, which is above 0. */
bool vco_power_knows(u16 index, s64 code)
{
	switch (index) {
	case OBJ_ON_ABORT:
		return code <= ON_ABORT_QUICK_STOP;
	case OBJ_ON_QUICK_STOP:
		return code <= STOP_VOLTAGE_LIMIT + QUICK_STOP_STAYS;
	case OBJ_ON_SHUTDOWN:
	case OBJ_ON_DISABLE:
		return code <= STOP_SLOW_RAMP;
	default:
		return code <= STOP_VOLTAGE_LIMIT;
	}
}

void vco_power_take_command(struct vco_axis *axis)
{
	u16 control = vco_axis_amount(axis, OBJ_CONTROL, 0);

	axis->refuses = false;
	if (!(control & CONTROL_VOLTAGE))
		axis->command = DRIVE_DISABLE_VOLTAGE;
	else if (!(control & CONTROL_NO_QUICK_STOP))
		axis->command = DRIVE_STOP_QUICKLY;
	else if (!(control & CONTROL_SWITCH_ON))
		axis->command = DRIVE_SHUT_DOWN;
	else
		axis->command = control & CONTROL_OPERATION ? DRIVE_ENABLE : DRIVE_SWITCH_ON;
}

static void power_enter_alone(struct vco_axis *axis, enum vco_drive_state state)
{
	axis->state = state;
	vco_signal_drive(&axis->state_name, state);
	vco_display_change(axis, &axis->state_display, state);
}

static void power_wake(struct vco_axis *axis)
{
	vco_dev_timer_at(&axis->timer, vco_now(axis->part.dev));
}

/* Two motors under one controlword are always in the same state. */
static void power_enter(struct vco_axis *axis, enum vco_drive_state state)
{
	power_enter_alone(axis, state);
	if (!axis->twin)
		return;
	power_enter_alone(axis->twin, state);
	power_wake(axis->twin);
}

void vco_power_reset(struct vco_axis *axis)
{
	axis->state = DRIVE_DISABLED;
	axis->command = DRIVE_DISABLE_VOLTAGE;
	axis->fell_behind = false;
	axis->refuses = false;
	axis->error.code = 0;
	axis->status = 0;
	vco_display_reset(&axis->state_display, DRIVE_NOT_READY);
	vco_display_change(axis, &axis->state_display, DRIVE_DISABLED);
}

static bool power_has_failed(const struct vco_axis *axis)
{
	return axis->state == DRIVE_FAULT_REACTION || axis->state == DRIVE_FAULT;
}

/* A new code takes the place of the last. */
void vco_power_fail(struct vco_axis *axis, u16 code)
{
	struct vco_error *error = &axis->error;

	if (error->active && error->code == code)
		return;
	vco_error_drop(axis->part.dev, error);
	error->code = code;
	error->register_bits = vco_error_bits_of(code) ?: VCO_ERROR_PROFILE;
	error->data[0] = vco_axis_label(axis);
	vco_error_set(axis->part.dev, error, true);
	if (!power_has_failed(axis))
		power_enter(axis, DRIVE_FAULT_REACTION);
}

static s64 power_abort_option(const struct vco_axis *axis)
{
	return vco_axis_signed(axis, OBJ_ON_ABORT, 0, ON_ABORT_FAULT);
}

bool vco_power_needs_master(const struct vco_axis *axis)
{
	return axis->state == DRIVE_ENABLED && power_abort_option(axis) != ON_ABORT_NOTHING;
}

/* The master is gone. Its next controlword overrules the command made up here. */
void vco_power_abort(struct vco_axis *axis)
{
	if (!vco_power_needs_master(axis))
		return;

	axis->refuses = false;
	switch (power_abort_option(axis)) {
	case ON_ABORT_DISABLE:
		axis->command = DRIVE_DISABLE_VOLTAGE;
		break;
	case ON_ABORT_QUICK_STOP:
		axis->command = DRIVE_STOP_QUICKLY;
		break;
	default:
		vco_power_fail(axis, VCO_EMCY_COMMUNICATION);
	}
	if (axis->twin)
		axis->twin->command = axis->command;
}

/* A shaft that is held stands already, whatever its demand does. */
static bool power_stops(struct vco_axis *axis, s64 option)
{
	return vco_axis_stop(axis, axis->shaft.stalled ? STOP_AT_ONCE : option) &&
	       (!axis->twin || vco_trajectory_rests(&axis->twin->demand));
}

static bool power_stops_by(struct vco_axis *axis, u16 option_index, enum vco_stop otherwise)
{
	return power_stops(axis, vco_axis_signed(axis, option_index, 0, otherwise));
}

static enum vco_drive_state power_after_enabled(struct vco_axis *axis)
{
	switch (axis->command) {
	case DRIVE_DISABLE_VOLTAGE:
		return DRIVE_DISABLED;
	case DRIVE_STOP_QUICKLY:
		return DRIVE_QUICK_STOP;
	case DRIVE_SHUT_DOWN:
		return power_stops_by(axis, OBJ_ON_SHUTDOWN, STOP_AT_ONCE) ?
		       DRIVE_READY : DRIVE_ENABLED;
	case DRIVE_SWITCH_ON:
		return power_stops_by(axis, OBJ_ON_DISABLE, STOP_SLOW_RAMP) ?
		       DRIVE_SWITCHED_ON : DRIVE_ENABLED;
	default:
		return DRIVE_ENABLED;
	}
}

static enum vco_drive_state power_after_quick_stop(struct vco_axis *axis)
{
	s64 option = vco_axis_signed(axis, OBJ_ON_QUICK_STOP, 0, STOP_QUICK_RAMP);

	if (axis->command == DRIVE_DISABLE_VOLTAGE)
		return DRIVE_DISABLED;
	if (option <= QUICK_STOP_STAYS)
		return power_stops(axis, option) ? DRIVE_DISABLED : DRIVE_QUICK_STOP;
	if (axis->command == DRIVE_ENABLE)
		return DRIVE_ENABLED;
	power_stops(axis, option - QUICK_STOP_STAYS);
	return DRIVE_QUICK_STOP;
}

static enum vco_drive_state power_after_fault(const struct vco_axis *axis)
{
	bool persists = axis->fault.value || (axis->twin && axis->twin->fault.value);

	return (axis->rose & CONTROL_FAULT_RESET) && !persists ? DRIVE_DISABLED : DRIVE_FAULT;
}

/* It also runs the stop that a transition waits for. */
static enum vco_drive_state power_next_state(struct vco_axis *axis)
{
	enum vco_drive_command command = axis->command;

	switch (axis->state) {
	case DRIVE_DISABLED:
		return command == DRIVE_SHUT_DOWN ? DRIVE_READY : DRIVE_DISABLED;
	case DRIVE_READY:
	case DRIVE_SWITCHED_ON:
		if (command == DRIVE_DISABLE_VOLTAGE || command == DRIVE_STOP_QUICKLY)
			return DRIVE_DISABLED;
		if (command == DRIVE_SHUT_DOWN)
			return DRIVE_READY;
		return command == DRIVE_ENABLE && axis->state == DRIVE_SWITCHED_ON ?
		       DRIVE_ENABLED : DRIVE_SWITCHED_ON;
	case DRIVE_ENABLED:
		return power_after_enabled(axis);
	case DRIVE_QUICK_STOP:
		return power_after_quick_stop(axis);
	case DRIVE_FAULT_REACTION:
		return power_stops_by(axis, OBJ_ON_FAULT, STOP_QUICK_RAMP) ?
		       DRIVE_FAULT : DRIVE_FAULT_REACTION;
	case DRIVE_FAULT:
		return power_after_fault(axis);
	default:
		return axis->state;
	}
}

/* Whether the fault "drive_refuse" is in force, and the conditions of its rule hold. */
bool vco_axis_may_refuse(struct vco_axis *axis)
{
	struct vco_faults *faults = &axis->part.dev->faults;
	const struct vco_values *keys;

	if (!vco_fault_in_force(faults, VCO_FAULT_DRIVE_REFUSE))
		return false;
	keys = &faults->rules[VCO_FAULT_DRIVE_REFUSE]->keys;
	if (vco_is_given(keys, VCO_KEY_IN_MODE) &&
	    keys->value[VCO_KEY_IN_MODE] != axis->mode_number)
		return false;
	return !vco_is_given(keys, VCO_KEY_HALT) ||
	       keys->value[VCO_KEY_HALT] == !!(axis->control & CONTROL_HALT);
}

/* A rule that names neither a state nor a mode is about "operation enabled". */
static bool power_is_refusable(const struct vco_rule *rule, enum vco_drive_state state)
{
	if (vco_is_given(&rule->keys, VCO_KEY_STATE))
		return state == rule->keys.value[VCO_KEY_STATE];
	return state == DRIVE_ENABLED && !vco_is_given(&rule->keys, VCO_KEY_MODE);
}

/* Once struck, a command stays refused until the next. */
static bool power_refuses(struct vco_axis *axis, enum vco_drive_state next)
{
	struct vco_faults *faults = &axis->part.dev->faults;

	if (!axis->refuses && vco_axis_may_refuse(axis) &&
	    power_is_refusable(faults->rules[VCO_FAULT_DRIVE_REFUSE], next))
		axis->refuses = vco_fault_hits(faults, VCO_FAULT_DRIVE_REFUSE);
	return axis->refuses && next != DRIVE_FAULT;
}

static void power_end_fault(struct vco_axis *axis)
{
	axis->fell_behind = false;
	vco_error_set(axis->part.dev, &axis->error, false);
	axis->error.code = 0;
}

static void power_make_transitions(struct vco_axis *axis)
{
	enum vco_drive_state next;

	/* No command leads round in a circle. */
	while ((next = power_next_state(axis)) != axis->state && !power_refuses(axis, next)) {
		if (axis->state == DRIVE_FAULT)
			power_end_fault(axis);
		if (axis->state == DRIVE_FAULT && axis->twin)
			power_end_fault(axis->twin);
		power_enter(axis, next);
	}
}

/* The second of two motors only makes its stop, and leaves the transitions to the first. */
void vco_power_run(struct vco_axis *axis)
{
	if (axis->fault.value)
		vco_power_fail(axis, axis->fault.value);
	if (axis->motor != SECOND_MOTOR)
		power_make_transitions(axis);
	else if (power_next_state(axis) != axis->state)
		power_wake(axis->twin);
	if (!vco_power_drives(axis))
		vco_axis_stop(axis, STOP_AT_ONCE);
}

static const u16 state_bits[] = {
	[DRIVE_DISABLED] = STATUS_DISABLED,
	[DRIVE_READY] = STATUS_READY | STATUS_NO_QUICK_STOP,
	[DRIVE_SWITCHED_ON] = STATUS_READY | STATUS_SWITCHED_ON | STATUS_NO_QUICK_STOP,
	[DRIVE_ENABLED] = STATUS_DRIVES | STATUS_NO_QUICK_STOP,
	[DRIVE_QUICK_STOP] = STATUS_DRIVES,
	[DRIVE_FAULT_REACTION] = STATUS_DRIVES | STATUS_FAULT,
	[DRIVE_FAULT] = STATUS_FAULT,
};

/* Whether the motor has torque. */
bool vco_power_drives(const struct vco_axis *axis)
{
	return state_bits[axis->state] & STATUS_ENABLED;
}

u16 vco_power_status(struct vco_axis *axis, u16 of_mode)
{
	s8 shown_before = axis->state_display.shown;
	bool lags = vco_display_lags(axis, &axis->state_display);
	u16 status = state_bits[axis->state_display.shown] | STATUS_VOLTAGE | STATUS_REMOTE;

	/* The other bits would give the new state away. */
	if (lags)
		return axis->status && shown_before == axis->state_display.shown ? axis->status :
										   status;
	status |= of_mode;
	if (axis->state == DRIVE_QUICK_STOP && vco_trajectory_rests(&axis->demand))
		status |= STATUS_TARGET_REACHED;
	if (axis->limited)
		status |= STATUS_LIMITED;
	if (axis->fell_behind)
		status |= STATUS_FOLLOWING_ERROR;
	return status;
}
