// SPDX-License-Identifier: GPL-2.0
/* The shaft, which does as the demand says unless something holds it. */

#include "axis.h"

#define ERROR_FOLLOWING		0x8611
#define NO_FOLLOWING_WINDOW	U32_MAX
#define TORQUE_PER_PERCENT	10
/* On the machine. Rounding may leave so much between the shaft and a hard stop. */
#define TOUCHING		VCO_FIXED_MILLI(1)

/* The span of a 32-bit count. */
#define WHOLE_RANGE		VCO_FIXED(BIT_ULL(32))

static s64 shaft_wrapped(s64 position)
{
	if (abs(position) <= WHOLE_RANGE / 2)
		return position;
	return vco_modulo(vco_modulo(position, WHOLE_RANGE) + WHOLE_RANGE / 2, WHOLE_RANGE) -
	       WHOLE_RANGE / 2;
}

static s64 shaft_toward(s64 value, s64 target, s64 step)
{
	return clamp(target, vco_fixed_add(value, -step), vco_fixed_add(value, step));
}

s64 vco_shaft_lag(const struct vco_axis *axis)
{
	return vco_fixed_add(axis->demand.position, -axis->shaft.position);
}

static s64 shaft_on_machine(const struct vco_shaft *shaft, s64 distance)
{
	return shaft_wrapped(vco_ratio_scale(distance, shaft->to_machine));
}

static s64 shaft_exact_place(const struct vco_shaft *shaft)
{
	return shaft_wrapped(shaft->origin + shaft_on_machine(shaft, shaft->position));
}

/* Where it is on the machine, in whole units. Homing and resets do not change that. */
s64 vco_shaft_place(const struct vco_axis *axis)
{
	const struct vco_shaft *shaft = &axis->shaft;
	s64 part = vco_modulo(shaft->origin, VCO_FIXED_ONE);
	s64 rest = VCO_FIXED(vco_fixed_nearest(shaft_on_machine(shaft, shaft->position) + part));

	return shaft_wrapped(shaft->origin - part + rest);
}

/* Gives the place where it stands another number. */
void vco_shaft_set_position(struct vco_axis *axis, s64 position)
{
	axis->shaft.origin = shaft_wrapped(vco_shaft_place(axis) -
					   shaft_on_machine(&axis->shaft, position));
	axis->shaft.position = position;
	vco_trajectory_place(&axis->demand, position);
}

/* A new position unit moves nothing, but the count changes and the mode starts anew. */
void vco_shaft_rescale(struct vco_axis *axis, struct vco_ratio to_machine)
{
	struct vco_shaft *shaft = &axis->shaft;
	s64 place = shaft_exact_place(shaft);
	s64 velocity;

	if (vco_ratio_equal(to_machine, shaft->to_machine))
		return;
	velocity = vco_ratio_scale(vco_shaft_velocity(axis),
				   vco_ratio_div(shaft->to_machine, to_machine));
	/* Between the two writes of a factor, the count may not fit. */
	if (shaft->position != shaft->rescaled)
		shaft->travel = vco_ratio_scale(shaft->position, shaft->to_machine);

	shaft->to_machine = to_machine;
	shaft->position = shaft_wrapped(vco_ratio_scale(shaft->travel,
							vco_ratio_div(VCO_RATIO_ONE, to_machine)));
	shaft->rescaled = shaft->position;
	shaft->origin = shaft_wrapped(place - shaft_on_machine(shaft, shaft->position));
	vco_trajectory_place(&axis->demand, shaft->position);
	axis->demand.velocity = clamp(velocity, -VCO_FIXED(S32_MAX), VCO_FIXED(S32_MAX));
	axis->running = NULL;
}

static bool shaft_holds_position(const struct vco_axis *axis)
{
	return axis->running && axis->running->positions;
}

/* Brings the count back into its range, or into 32 bits. Returns by how much it changed. */
s64 vco_shaft_start_over(struct vco_axis *axis)
{
	s64 position = axis->demand.position;
	s64 shift = vco_fixed_add(shaft_wrapped(vco_range_wrap(axis, position)), -position);
	struct vco_shaft *shaft = &axis->shaft;

	if (!shift)
		return 0;
	vco_trajectory_shift(&axis->demand, shift);
	shaft->position = vco_fixed_add(shaft->position, shift);
	shaft->origin = shaft_wrapped(shaft->origin - shaft_on_machine(shaft, shift));
	return shift;
}

/*
 * A move that overshoots the end of the range comes back the way it went. An axis
 * at rest keeps its count while a master writes one end of a range after the other.
 */
static bool shaft_may_start_over(const struct vco_axis *axis)
{
	return axis->demand.goal.kind != VCO_GOAL_POSITION &&
	       !(axis->range.span && vco_trajectory_rests(&axis->demand));
}

/* With no top speed it follows any points, and catches up no faster than a motor would. */
static s64 shaft_top_speed(const struct vco_axis *axis)
{
	s64 speed = abs(axis->demand.velocity);

	return axis->shaft.top_speed ?:
	       max(vco_axis_turns(axis, USUAL_TOP_SPEED), vco_fixed_add(speed, speed));
}

static bool shaft_is_frozen(const struct vco_axis *axis)
{
	return axis->shaft.stalled && !shaft_holds_position(axis);
}

/* How far it can go that way before a hard stop, or VCO_FIXED_MAX. */
static s64 shaft_room(const struct vco_axis *axis, int direction)
{
	const struct vco_signal *stop =
		&axis->hard_stops[direction > 0 ? HARD_STOP_HIGH : HARD_STOP_LOW];
	const struct vco_shaft *shaft = &axis->shaft;
	s64 room;

	if (!direction || stop->value == stop->type->none)
		return VCO_FIXED_MAX;
	room = direction * (stop->value - shaft_exact_place(shaft));
	return room <= TOUCHING ? 0 :
	       vco_ratio_scale(room, vco_ratio_div(VCO_RATIO_ONE, shaft->to_machine));
}

static void shaft_move(struct vco_axis *axis, s64 position)
{
	s64 from = axis->shaft.position;
	int direction = (position > from) - (position < from);

	axis->shaft.position = shaft_toward(from, position, shaft_room(axis, direction));
}

/* By what held at the last step, since the settings may be new already. */
void vco_shaft_advance(struct vco_axis *axis, ktime_t elapsed)
{
	struct vco_shaft *shaft = &axis->shaft;
	struct vco_torque *torque = &axis->torque;
	/* Only a master's own points can ask for more than the shaft can do. */
	bool keeps_up = !vco_shaft_lag(axis) && axis->demand.goal.kind != VCO_GOAL_WAYPOINT;
	s64 reach = vco_fixed_mul(shaft_top_speed(axis), elapsed);

	torque->now = shaft_toward(torque->now, torque->target,
				   vco_fixed_mul(torque->slope, elapsed));
	vco_trajectory_advance(&axis->demand, shaft_is_frozen(axis) ? 0 : elapsed);
	if (!shaft->stalled)
		shaft_move(axis, keeps_up ? axis->demand.position :
				 shaft_toward(shaft->position, axis->demand.position, reach));
	if (shaft_may_start_over(axis))
		vco_shaft_start_over(axis);
}

s64 vco_shaft_load(const struct vco_axis *axis)
{
	return axis->load.value * TORQUE_PER_PERCENT;
}

static bool shaft_is_behind(const struct vco_axis *axis)
{
	u32 window = vco_axis_amount(axis, OBJ_FOLLOWING_WINDOW, 0);

	return window != NO_FOLLOWING_WINDOW &&
	       abs(vco_shaft_lag(axis)) > (VCO_FIXED(window) ?: axis->units.turn);
}

/* The way that the motor pushes a shaft that does not follow. */
static int shaft_effort(const struct vco_axis *axis)
{
	return vco_sign(vco_shaft_lag(axis)) ?:
	       vco_trajectory_heading(&axis->demand, &axis->demand.goal);
}

/* Returns whether the shaft has stalled or come free. */
bool vco_shaft_watch_load(struct vco_axis *axis)
{
	int effort = shaft_effort(axis);
	s64 most = vco_axis_max_torque(axis, effort);
	bool was_stalled = axis->shaft.stalled;

	axis->shaft.stalled = axis->blocked.value || !most || vco_shaft_load(axis) > most ||
			      !shaft_room(axis, effort);
	return axis->shaft.stalled != was_stalled;
}

void vco_shaft_watch(struct vco_axis *axis)
{
	struct vco_shaft *shaft = &axis->shaft;

	vco_shaft_watch_load(axis);
	shaft->top_speed = vco_axis_top_speed(axis);
	if (vco_axis_dwells(axis, &shaft->behind, shaft_holds_position(axis) &&
			    shaft_is_behind(axis) && !vco_homing_seeks_hard_stop(axis),
			    OBJ_FOLLOWING_TIME)) {
		axis->fell_behind = true;
		axis->running = NULL;
		vco_power_fail(axis, ERROR_FOLLOWING);
	}

	/* With no position to hold, the demand starts from what the shaft does. */
	if (!shaft_holds_position(axis) && (shaft->stalled || vco_shaft_lag(axis))) {
		s64 velocity = vco_shaft_velocity(axis);

		vco_trajectory_place(&axis->demand, shaft->position);
		axis->demand.velocity = velocity;
	}
}

s64 vco_shaft_velocity(const struct vco_axis *axis)
{
	s64 lag = vco_shaft_lag(axis), top = shaft_top_speed(axis);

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
	return vco_axis_max_torque(axis, shaft_effort(axis)) * shaft_effort(axis);
}

/* Whether time alone changes anything. */
bool vco_shaft_moves(const struct vco_axis *axis)
{
	if (axis->torque.now != axis->torque.target)
		return true;
	if (axis->shaft.stalled)
		return shaft_holds_position(axis) && !vco_trajectory_rests(&axis->demand);
	return !vco_trajectory_rests(&axis->demand) || vco_shaft_lag(axis);
}

ktime_t vco_shaft_next_corner(const struct vco_axis *axis)
{
	return shaft_is_frozen(axis) ? KTIME_MAX : vco_trajectory_next_corner(&axis->demand);
}
