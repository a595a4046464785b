// SPDX-License-Identifier: GPL-2.0
/* Profile torque and cyclic synchronous torque, on a rotor with inertia and friction. */

#include "axis.h"

#define FRICTION		VCO_FIXED(10)
/* In turns a second squared, for each thousandth of the rated torque. */
#define ACCELERATION		VCO_FIXED_MILLI(100)

static s64 torque_acceleration_by(const struct vco_axis *axis, s64 torque)
{
	return vco_axis_turns(axis, vco_fixed_mul(torque, ACCELERATION));
}

static void torque_turn_rotor(struct vco_axis *axis)
{
	s64 resistance = max(vco_shaft_load(axis), FRICTION), torque = axis->torque.now;
	s64 forward = torque * vco_sign(axis->demand.velocity);
	struct vco_goal goal = {
		.acceleration = torque_acceleration_by(axis, abs(torque) - resistance),
		.deceleration = torque_acceleration_by(axis, resistance - forward),
	};

	if (abs(torque) > resistance) {
		goal.velocity = vco_sign(torque) * min(vco_axis_turns(axis, USUAL_TOP_SPEED),
						       vco_axis_max_velocity(axis));
		/* Only a limit slows a rotor that its torque drives on. */
		if (forward >= 0)
			goal.deceleration = vco_axis_ramps(axis).deceleration;
	}
	vco_axis_steer(axis, goal);
}

/* A slope of 0 is a step. */
static void torque_command(struct vco_axis *axis, s64 target, s64 slope)
{
	s64 most = vco_axis_max_torque(axis, vco_sign(target));

	axis->limited |= abs(target) > most;
	axis->torque.target = clamp(target, -most, most);
	axis->torque.slope = slope;
	axis->torque.rules = true;
	if (!slope)
		axis->torque.now = axis->torque.target;
	torque_turn_rotor(axis);
}

static s64 torque_of(const struct vco_axis *axis, u16 index)
{
	return VCO_FIXED(vco_axis_signed(axis, index, 0, 0));
}

static u16 torque_run_profile(struct vco_axis *axis)
{
	s64 target = vco_axis_is_halted(axis) ? 0 : torque_of(axis, OBJ_TARGET_TORQUE);

	torque_command(axis, target, VCO_FIXED(vco_axis_amount(axis, OBJ_TORQUE_SLOPE, 0)));
	return axis->torque.now == target ? STATUS_TARGET_REACHED : 0;
}

static u16 torque_run_cyclic(struct vco_axis *axis)
{
	if (axis->at_sync)
		axis->mode.cyclic_torque = torque_of(axis, OBJ_TARGET_TORQUE) +
					   torque_of(axis, OBJ_TORQUE_OFFSET);
	torque_command(axis, axis->mode.cyclic_torque, 0);
	return STATUS_FOLLOWS;
}

const struct vco_mode vco_profile_torque = {
	.number = 4, .target = OBJ_TARGET_TORQUE, .run = torque_run_profile,
};

const struct vco_mode vco_cyclic_torque = {
	.number = 10, .target = OBJ_TARGET_TORQUE, .cyclic = true, .run = torque_run_cyclic,
};
