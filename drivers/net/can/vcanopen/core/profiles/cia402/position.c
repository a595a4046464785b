// SPDX-License-Identifier: GPL-2.0
/* Profile position mode: set-points, their handshake and their buffer. */

#include "axis.h"

#define CONTROL_NEW_SET_POINT	BIT(4)
#define CONTROL_AT_ONCE		BIT(5)
#define CONTROL_RELATIVE	BIT(6)
#define CONTROL_BLEND		BIT(9)
#define STATUS_ACKNOWLEDGE	BIT(12)

/* What 60F2h makes a relative move count from. */
enum { FROM_TARGET, FROM_DEMAND, FROM_ACTUAL };

#define USUAL_VELOCITY		VCO_FIXED(10)	/* turns a second */

/* Whether the shaft has been within the position window for long enough. */
bool vco_position_is_reached(struct vco_axis *axis, struct vco_dwell *dwell, s64 target)
{
	s64 window = VCO_FIXED(vco_axis_amount(axis, OBJ_POSITION_WINDOW, 0));

	return vco_axis_dwells(axis, dwell, vco_trajectory_rests(&axis->demand) &&
			       abs(vco_fixed_add(target, -axis->shaft.position)) <= window,
			       OBJ_POSITION_TIME);
}

static s64 position_last_target(const struct vco_axis *axis)
{
	const struct vco_set_point *last = axis->mode.position.next.valid ?
					   &axis->mode.position.next : &axis->mode.position.now;

	return last->valid && !last->barred ? last->goal.position : axis->demand.position;
}

static s64 position_relative_base(const struct vco_axis *axis)
{
	switch (vco_axis_amount(axis, OBJ_POSITIONING_OPTION, 0) & OPTION_RELATIVE) {
	case FROM_DEMAND:
		return axis->demand.position;
	case FROM_ACTUAL:
		return axis->shaft.position;
	default:
		return position_last_target(axis);
	}
}

/* In a range, a move may end beyond 32 bits, since the count starts over. */
static s64 position_within_reach(const struct vco_axis *axis, s64 target)
{
	if (axis->range.span)
		return clamp(target, -VCO_FIXED(U32_MAX), VCO_FIXED(U32_MAX));
	return clamp(target, VCO_FIXED(S32_MIN), VCO_FIXED(S32_MAX));
}

/* A master that writes 0 over a file's own velocity means it. */
static s64 position_profile_velocity(const struct vco_axis *axis)
{
	const struct vco_entry *entry = vco_axis_entry(axis, OBJ_PROFILE_VELOCITY, 0);

	if (entry && (entry->present.number || entry->power_on.number))
		return vco_axis_speed(axis, OBJ_PROFILE_VELOCITY, 0);
	return min(vco_axis_turns(axis, USUAL_VELOCITY), vco_axis_max_velocity(axis));
}

static struct vco_set_point position_read_set_point(struct vco_axis *axis)
{
	s64 target = vco_axis_position(axis, vco_axis_signed(axis, OBJ_TARGET_POSITION, 0, 0));
	struct vco_set_point point = {
		.goal = vco_axis_ramps(axis), .valid = true,
		.blends = axis->control & CONTROL_BLEND,
	};

	if (axis->control & CONTROL_RELATIVE)
		target = vco_fixed_add(target, position_relative_base(axis));
	else if (axis->range.span)
		target = vco_range_by_option(axis, axis->control & CONTROL_AT_ONCE ?
					     axis->demand.position : position_last_target(axis),
					     target);
	point.goal.kind = VCO_GOAL_POSITION;
	point.goal.position = vco_axis_limit(axis, position_within_reach(axis, target));
	point.goal.velocity = position_profile_velocity(axis);
	point.limited = point.goal.position != target;
	return point;
}

/* Whether the axis is to run through the present target, since the next lies beyond it. */
static bool position_runs_through(const struct vco_axis *axis)
{
	const struct vco_set_point *now = &axis->mode.position.now;
	const struct vco_set_point *next = &axis->mode.position.next;

	return next->valid && next->blends && now->neared && axis->demand.velocity &&
	       vco_sign(vco_fixed_add(next->goal.position, -now->goal.position)) ==
	       vco_sign(axis->demand.velocity);
}

static bool position_is_done(const struct vco_axis *axis)
{
	const struct vco_set_point *now = &axis->mode.position.now;
	int heading = vco_trajectory_heading(&axis->demand, &now->goal);

	if (position_runs_through(axis))
		return heading != vco_sign(axis->demand.velocity);
	return !now->valid || (!heading && vco_trajectory_rests(&axis->demand));
}

static void position_take_set_point(struct vco_axis *axis)
{
	struct vco_set_point *now = &axis->mode.position.now, *next = &axis->mode.position.next;
	/* So that an axis can go round for ever. */
	s64 shift = axis->range.span ? vco_shaft_start_over(axis) : 0;

	now->goal.position = vco_fixed_add(now->goal.position, shift);
	next->goal.position = vco_fixed_add(next->goal.position, shift);
	if ((axis->control & CONTROL_AT_ONCE) || now->barred) {
		*now = position_read_set_point(axis);
		next->valid = false;
	} else if (!next->valid) {
		*next = position_read_set_point(axis);
	}
	axis->mode.position.acknowledged = true;
	axis->mode.position.settled.holds = false;
}

/* The software limits may change during a move. */
static void position_watch_move(struct vco_axis *axis, struct vco_set_point *point)
{
	s64 allowed = vco_axis_limit(axis, point->goal.position);

	point->limited |= allowed != point->goal.position;
	point->goal.position = allowed;
	point->neared |= vco_trajectory_heading(&axis->demand, &point->goal) ==
			 vco_sign(axis->demand.velocity);
}

static u16 position_run(struct vco_axis *axis)
{
	struct vco_set_point *now = &axis->mode.position.now, *next = &axis->mode.position.next;
	struct vco_goal goal;
	u16 status = 0;

	if (axis->rose & CONTROL_NEW_SET_POINT)
		position_take_set_point(axis);
	if (next->valid && position_is_done(axis)) {
		*now = *next;
		next->valid = false;
	}

	if (now->valid && axis->demand.velocity)
		position_watch_move(axis, now);
	goal = now->valid ? now->goal : vco_axis_ramps(axis);
	if (position_runs_through(axis))
		goal.position = vco_axis_limit(axis, next->goal.position);
	/* A limit switch ends the move, which then never reaches its target. */
	if (now->barred || !vco_axis_steer(axis, goal)) {
		vco_axis_stop(axis, STOP_QUICK_RAMP);
		now->barred = true;
		next->valid = false;
	}
	axis->limited |= now->limited || now->barred;

	if (!(axis->control & CONTROL_NEW_SET_POINT) && !next->valid)
		axis->mode.position.acknowledged = false;
	if (axis->mode.position.acknowledged)
		status |= STATUS_ACKNOWLEDGE;
	if (now->valid ? vco_position_is_reached(axis, &axis->mode.position.settled,
						 now->goal.position) && position_is_done(axis) :
			 vco_trajectory_rests(&axis->demand))
		status |= STATUS_TARGET_REACHED;
	return status;
}

const struct vco_mode vco_profile_position = {
	.number = 1, .target = OBJ_TARGET_POSITION, .positions = true, .run = position_run,
};
