// SPDX-License-Identifier: GPL-2.0
/* From a mode's goal to the demand, by way of the limits, the switches and halt. */

#include "axis.h"

/* Returns whether there is a software limit that way. */
static bool steering_find_limit(const struct vco_axis *axis, int direction, s64 *limit)
{
	s64 low = vco_axis_signed(axis, OBJ_POSITION_LIMITS, SUB_MIN, 0);
	s64 high = vco_axis_signed(axis, OBJ_POSITION_LIMITS, SUB_MAX, 0);
	s64 end = direction == vco_axis_polarity(axis, POLARITY_POSITION) ? high : low;

	*limit = vco_range_beside(axis, axis->demand.position, vco_axis_position(axis, end));
	return low < high && abs(end) < S32_MAX && vco_range_has(axis, end);
}

/* The nearest position within the software limits. */
s64 vco_axis_limit(struct vco_axis *axis, s64 position)
{
	s64 limit;

	if (!(steering_find_limit(axis, 1, &limit) && position > limit) &&
	    !(steering_find_limit(axis, -1, &limit) && position < limit))
		return position;
	axis->limited = true;
	return limit;
}

/* Whether a limit switch is in the way. */
bool vco_axis_is_barred(const struct vco_axis *axis, int direction)
{
	return direction && axis->switches[direction > 0 ? SWITCH_HIGH : SWITCH_LOW].value;
}

bool vco_axis_is_halted(const struct vco_axis *axis)
{
	return (axis->control & CONTROL_HALT) && !(axis->selected && axis->selected->cyclic);
}

static s64 steering_within(const struct vco_axis *axis, s64 rate, u16 max_index)
{
	s64 most = vco_axis_acceleration(axis, max_index);

	return clamp_t(s64, rate, 1, min_not_zero(most, VCO_SUDDEN));
}

/* Keeps the limits of velocity and acceleration, and no other. */
void vco_axis_aim(struct vco_axis *axis, struct vco_goal goal)
{
	s64 top = vco_axis_max_velocity(axis);

	axis->limited |= abs(goal.velocity) > top;
	goal.velocity = clamp(goal.velocity, -top, top);
	goal.acceleration = steering_within(axis, goal.acceleration, OBJ_MAX_ACCELERATION);
	goal.deceleration = steering_within(axis, goal.deceleration, OBJ_MAX_DECELERATION);
	if (!goal.velocity)
		goal.kind = VCO_GOAL_VELOCITY;
	/* One long step of a master's is no speed that a rotor would have picked up. */
	if (axis->demand.goal.kind == VCO_GOAL_WAYPOINT)
		axis->demand.velocity = vco_lesser(axis->demand.velocity, axis->kept_pace);
	vco_trajectory_aim(&axis->demand, &goal);
}

static s64 steering_deceleration_for(const struct vco_axis *axis, enum vco_stop stop)
{
	const struct vco_mode *mode = axis->selected;
	s64 rate = mode && mode->ramp ? mode->ramp(axis, stop) : 0;

	if (!rate && stop == STOP_QUICK_RAMP)
		rate = vco_axis_acceleration(axis, OBJ_QUICK_DECELERATION) ?:
		       steering_deceleration_for(axis, STOP_SLOW_RAMP);
	return rate ?: vco_axis_ramps(axis).deceleration;
}

/* The deceleration that a limit ahead asks for: v^2 / 2 s, and the quick ramp at most. */
static s64 steering_deceleration_needed(const struct vco_axis *axis, int direction)
{
	s64 quick = steering_deceleration_for(axis, STOP_QUICK_RAMP);
	s64 speed = abs(axis->demand.velocity);
	s64 limit, room;

	if (vco_axis_is_barred(axis, direction))
		return quick;
	if (axis->selected == &vco_homing || !steering_find_limit(axis, direction, &limit))
		return 0;
	room = direction * vco_fixed_add(limit, -axis->demand.position);
	return room > 0 ? min(quick, vco_fixed_mul(speed / 2, vco_fixed_div(speed, room))) : quick;
}

/* An axis that is to stop or to turn round still runs on, maybe toward a limit. */
static void steering_aim_within_limits(struct vco_axis *axis, struct vco_goal goal)
{
	int direction = vco_sign(axis->demand.velocity);
	s64 needed = 0;

	if (direction && direction != vco_trajectory_heading(&axis->demand, &goal))
		needed = steering_deceleration_needed(axis, direction);
	axis->limited |= needed > goal.deceleration;
	goal.deceleration = max(goal.deceleration, needed);
	vco_axis_aim(axis, goal);
}

/* Returns whether it stands. A negative option code is the vendor's, and gets the quick ramp. */
bool vco_axis_stop(struct vco_axis *axis, s64 option)
{
	struct vco_goal goal = {};

	if (option < 0)
		option = STOP_QUICK_RAMP;
	if (option == STOP_AT_ONCE || option > STOP_QUICK_RAMP) {
		vco_trajectory_place(&axis->demand, axis->shaft.position);
	} else {
		goal.deceleration = steering_deceleration_for(axis, option);
		steering_aim_within_limits(axis, goal);
	}
	return vco_trajectory_rests(&axis->demand);
}

void vco_axis_halt(struct vco_axis *axis)
{
	vco_axis_stop(axis, vco_axis_signed(axis, OBJ_ON_HALT, 0, 0) ?: STOP_SLOW_RAMP);
}

/* Stops the axis if a limit switch is in the way. */
bool vco_axis_may_go(struct vco_axis *axis, int direction)
{
	if (!vco_axis_is_barred(axis, direction))
		return true;
	axis->limited = true;
	vco_axis_stop(axis, STOP_QUICK_RAMP);
	return false;
}

/* To run toward a software limit is to move to it. */
static void steering_end_at_limit(struct vco_axis *axis, struct vco_goal *goal, int direction)
{
	s64 limit;

	if (!direction || !steering_find_limit(axis, direction, &limit))
		return;
	if (vco_sign(vco_fixed_add(limit, -axis->demand.position)) == direction) {
		goal->kind = VCO_GOAL_POSITION;
		goal->position = limit;
		goal->velocity = abs(goal->velocity);
	} else {
		goal->velocity = 0;
		axis->limited = true;
	}
}

/* Returns false if a limit switch forbids it. A goal's position is within the limits. */
bool vco_axis_steer(struct vco_axis *axis, struct vco_goal goal)
{
	int direction = vco_trajectory_heading(&axis->demand, &goal);

	if (vco_axis_is_halted(axis)) {
		vco_axis_halt(axis);
		return true;
	}
	if (!vco_axis_may_go(axis, direction))
		return false;
	if (goal.kind == VCO_GOAL_VELOCITY)
		steering_end_at_limit(axis, &goal, direction);
	steering_aim_within_limits(axis, goal);
	return true;
}
