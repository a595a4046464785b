// SPDX-License-Identifier: GPL-2.0
/* Interpolated position and cyclic synchronous position: a point with each SYNC. */

#include "axis.h"

#define CONTROL_INTERPOLATE	BIT(4)
#define STATUS_INTERPOLATES	BIT(12)

/* The count starts over in its range or at 32 bits, and an axis with no limits goes on. */
static s64 interpolation_shortest(const struct vco_axis *axis, s64 position)
{
	s64 from = vco_div_down(axis->demand.position, VCO_FIXED_ONE);

	if (axis->range.span)
		return vco_range_shortest(axis, axis->demand.position, position);
	return vco_fixed_add(VCO_FIXED(from),
			     VCO_FIXED((s32)(div_s64(position, VCO_FIXED_ONE) - from)));
}

static void interpolation_pass(struct vco_axis *axis, s64 position)
{
	ktime_t period = vco_axis_period(axis);
	s64 pace = vco_fixed_div(vco_fixed_add(position, -axis->demand.position),
				 max(period, axis->sync_interval));

	axis->kept_pace = vco_lesser(pace, axis->mode.interpolation.pace);
	axis->mode.interpolation.pace = pace;
	vco_trajectory_pass(&axis->demand, position, period);
}

/* Returns false if a limit switch forbids it. */
static bool interpolation_follow(struct vco_axis *axis, s32 number)
{
	struct vco_goal point = { VCO_GOAL_WAYPOINT };
	s64 wanted;

	if (axis->at_sync) {
		wanted = interpolation_shortest(axis, vco_axis_position(axis, number));
		axis->mode.interpolation.target = vco_axis_limit(axis, wanted);
		axis->mode.interpolation.limited = axis->mode.interpolation.target != wanted;
		axis->mode.interpolation.started = true;
	}
	if (!axis->mode.interpolation.started) {
		vco_axis_stop(axis, STOP_SLOW_RAMP);
		return true;
	}

	point.position = interpolation_shortest(axis, axis->mode.interpolation.target);
	axis->limited |= axis->mode.interpolation.limited;
	if (!vco_axis_may_go(axis, vco_trajectory_heading(&axis->demand, &point)))
		return false;
	if (axis->at_sync)
		interpolation_pass(axis, point.position);
	return true;
}

static u16 interpolation_run_interpolated(struct vco_axis *axis)
{
	bool interpolates = (axis->control & CONTROL_INTERPOLATE) && !vco_axis_is_halted(axis);

	if (interpolates) {
		interpolation_follow(axis, vco_axis_signed(axis, OBJ_INTERPOLATION_DATA, 1, 0));
	} else {
		axis->mode.interpolation.started = false;
		vco_axis_halt(axis);
	}
	return (interpolates ? STATUS_INTERPOLATES : 0) |
	       (vco_position_is_reached(axis, &axis->mode.interpolation.settled,
					axis->demand.position) ? STATUS_TARGET_REACHED : 0);
}

static u16 interpolation_run_cyclic(struct vco_axis *axis)
{
	s32 number = vco_axis_signed(axis, OBJ_TARGET_POSITION, 0, 0) +
		     vco_axis_signed(axis, OBJ_POSITION_OFFSET, 0, 0);

	return interpolation_follow(axis, number) ? STATUS_FOLLOWS : 0;
}

const struct vco_mode vco_interpolated_position = {
	.number = 7, .target = OBJ_INTERPOLATION_DATA, .target_sub = 1, .positions = true,
	.run = interpolation_run_interpolated,
};

const struct vco_mode vco_cyclic_position = {
	.number = 8, .target = OBJ_TARGET_POSITION, .cyclic = true, .positions = true,
	.run = interpolation_run_cyclic,
};
