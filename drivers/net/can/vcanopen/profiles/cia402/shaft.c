// SPDX-License-Identifier: GPL-2.0
/* The shaft, which does as the demand says unless something holds it. */

#include "axis.h"

#define ERROR_FOLLOWING		0x8611
#define NO_FOLLOWING_WINDOW	U32_MAX
#define TORQUE_PER_PERCENT	10

/* The span of a 32-bit count. */
#define WHOLE_RANGE		VCO_FIXED(BIT_ULL(32))

static s64 wrapped(s64 position)
{
	if (abs(position) <= WHOLE_RANGE / 2)
		return position;
	return vco_modulo(vco_modulo(position, WHOLE_RANGE) + WHOLE_RANGE / 2, WHOLE_RANGE) -
	       WHOLE_RANGE / 2;
}

static s64 toward(s64 value, s64 target, s64 step)
{
	return clamp(target, vco_fixed_add(value, -step), vco_fixed_add(value, step));
}

s64 vco_shaft_lag(const struct vco_axis *axis)
{
	return vco_fixed_add(axis->demand.position, -axis->shaft.position);
}

/* Where it is on the machine, in whole units. Homing and resets do not change that. */
s64 vco_shaft_place(const struct vco_axis *axis)
{
	return wrapped(axis->shaft.origin +
		       wrapped(VCO_FIXED(vco_fixed_nearest(axis->shaft.position))));
}

/* Gives the place where it stands another number. */
void vco_shaft_set_position(struct vco_axis *axis, s64 position)
{
	axis->shaft.origin = wrapped(vco_shaft_place(axis) - position);
	axis->shaft.position = position;
	vco_path_place(&axis->demand, position);
}

static bool holds_position(const struct vco_axis *axis)
{
	return axis->running && axis->running->positions;
}

static void start_count_over(struct vco_axis *axis)
{
	s64 shift = wrapped(axis->demand.position) - axis->demand.position;

	/* A move that overshoots the end of the range comes back the way it went. */
	if (!shift || axis->demand.goal.kind == VCO_GOAL_POSITION)
		return;
	vco_path_shift(&axis->demand, shift);
	axis->shaft.position = vco_fixed_add(axis->shaft.position, shift);
}

/* With no top speed it follows any points, and catches up no faster than a motor would. */
static s64 top_speed(const struct vco_axis *axis)
{
	s64 speed = abs(axis->demand.velocity);

	return axis->shaft.top_speed ?:
	       max(vco_axis_turns(axis, USUAL_TOP_SPEED), vco_fixed_add(speed, speed));
}

static bool is_frozen(const struct vco_axis *axis)
{
	return axis->shaft.stalled && !holds_position(axis);
}

/* By what held at the last step, since the settings may be new already. */
void vco_shaft_advance(struct vco_axis *axis, ktime_t elapsed)
{
	struct vco_shaft *shaft = &axis->shaft;
	struct vco_torque *torque = &axis->torque;
	/* Only a master's own points can ask for more than the shaft can do. */
	bool keeps_up = !vco_shaft_lag(axis) && axis->demand.goal.kind != VCO_GOAL_WAYPOINT;
	s64 reach = vco_fixed_mul(top_speed(axis), elapsed);

	torque->now = toward(torque->now, torque->target, vco_fixed_mul(torque->slope, elapsed));
	vco_path_advance(&axis->demand, is_frozen(axis) ? 0 : elapsed);
	if (!shaft->stalled)
		shaft->position = keeps_up ? axis->demand.position :
				  toward(shaft->position, axis->demand.position, reach);
	start_count_over(axis);
}

s64 vco_shaft_load(const struct vco_axis *axis)
{
	return axis->load.value * TORQUE_PER_PERCENT;
}

static bool is_behind(const struct vco_axis *axis)
{
	u32 window = vco_axis_amount(axis, OBJ_FOLLOWING_WINDOW, 0);

	return window != NO_FOLLOWING_WINDOW &&
	       abs(vco_shaft_lag(axis)) > (VCO_FIXED(window) ?: axis->turn);
}

void vco_shaft_watch(struct vco_axis *axis)
{
	struct vco_shaft *shaft = &axis->shaft;

	shaft->stalled = axis->blocked.value || vco_shaft_load(axis) > vco_axis_max_torque(axis);
	shaft->top_speed = min(vco_axis_rate(axis, OBJ_MAX_VELOCITY, 0), VCO_FIXED(S32_MAX));
	if (vco_axis_dwells(axis, &shaft->behind, holds_position(axis) && is_behind(axis),
			    OBJ_FOLLOWING_TIME)) {
		axis->fell_behind = true;
		axis->running = NULL;
		vco_power_fail(axis, ERROR_FOLLOWING);
	}

	/* With no position to hold, the demand starts from what the shaft does. */
	if (!holds_position(axis) && (shaft->stalled || vco_shaft_lag(axis))) {
		s64 velocity = vco_shaft_velocity(axis);

		vco_path_place(&axis->demand, shaft->position);
		axis->demand.velocity = velocity;
	}
}

s64 vco_shaft_velocity(const struct vco_axis *axis)
{
	s64 lag = vco_shaft_lag(axis), top = top_speed(axis);

	if (axis->shaft.stalled)
		return 0;
	if (lag)
		return vco_sign(lag) * top;
	return axis->demand.goal.kind == VCO_GOAL_WAYPOINT ?
	       clamp(axis->demand.velocity, -top, top) : axis->demand.velocity;
}

s64 vco_shaft_torque(const struct vco_axis *axis)
{
	if (axis->torque.rules)
		return axis->torque.now;
	if (!axis->shaft.stalled)
		return vco_sign(vco_shaft_velocity(axis)) * vco_shaft_load(axis);
	return vco_axis_max_torque(axis) * (vco_sign(vco_shaft_lag(axis)) ?:
					    vco_path_heading(&axis->demand, &axis->demand.goal));
}

/* Whether time alone changes anything. */
bool vco_shaft_moves(const struct vco_axis *axis)
{
	if (axis->torque.now != axis->torque.target)
		return true;
	if (axis->shaft.stalled)
		return holds_position(axis) && !vco_path_rests(&axis->demand);
	return !vco_path_rests(&axis->demand) || vco_shaft_lag(axis);
}

ktime_t vco_shaft_next_corner(const struct vco_axis *axis)
{
	return is_frozen(axis) ? KTIME_MAX : vco_path_next_corner(&axis->demand);
}
