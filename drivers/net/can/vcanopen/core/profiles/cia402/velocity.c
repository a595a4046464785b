// SPDX-License-Identifier: GPL-2.0
/* Profile velocity, cyclic synchronous velocity, and the velocity mode of inverters. */

#include "axis.h"

#define STATUS_STANDS		BIT(12)
#define STATUS_SLIPS		BIT(13)

/* The velocity mode's ramp function generator. */
#define CONTROL_RAMP_ENABLED	BIT(4)
#define CONTROL_RAMP_UNLOCKED	BIT(5)
#define CONTROL_RAMP_FED	BIT(6)
#define CONTROL_RAMP		GENMASK(6, 4)

static s64 velocity_of(const struct vco_axis *axis, u16 index)
{
	return vco_ratio_scale(VCO_FIXED(vco_axis_signed(axis, index, 0, 0)), axis->units.speed) *
	       vco_axis_polarity(axis, POLARITY_VELOCITY);
}

static bool velocity_is_near(const struct vco_axis *axis, s64 velocity, u16 window_index)
{
	return abs(vco_fixed_add(velocity, -vco_shaft_velocity(axis))) <=
	       vco_axis_speed(axis, window_index, 0);
}

/* Only a shaft that is held slips, and then by all of its target. */
static bool velocity_slips(const struct vco_axis *axis, s64 target)
{
	s64 most = axis->shaft.stalled ? vco_axis_speed(axis, OBJ_MAX_SLIPPAGE, 0) : 0;

	return most && abs(target) > most && !vco_axis_is_halted(axis);
}

static u16 velocity_run_profile(struct vco_axis *axis)
{
	struct vco_goal goal = vco_axis_ramps(axis);
	u16 status = 0;

	goal.velocity = velocity_of(axis, OBJ_TARGET_VELOCITY);
	vco_axis_steer(axis, goal);
	if (vco_axis_dwells(axis, &axis->mode.velocity.settled,
			    velocity_is_near(axis, goal.velocity, OBJ_VELOCITY_WINDOW),
			    OBJ_VELOCITY_TIME))
		status |= STATUS_TARGET_REACHED;
	if (vco_axis_dwells(axis, &axis->mode.velocity.still,
			    velocity_is_near(axis, 0, OBJ_STANDSTILL_WINDOW), OBJ_STANDSTILL_TIME))
		status |= STATUS_STANDS;
	return status | (velocity_slips(axis, goal.velocity) ? STATUS_SLIPS : 0);
}

/* The master makes the ramps. */
static u16 velocity_run_cyclic(struct vco_axis *axis)
{
	struct vco_goal goal = { .acceleration = VCO_SUDDEN, .deceleration = VCO_SUDDEN };

	if (axis->at_sync)
		axis->mode.velocity.target = vco_fixed_add(velocity_of(axis, OBJ_TARGET_VELOCITY),
							   velocity_of(axis, OBJ_VELOCITY_OFFSET));
	goal.velocity = axis->mode.velocity.target;
	return vco_axis_steer(axis, goal) ? STATUS_FOLLOWS : 0;
}

/* 0 unless both sub-indices are there, and above 0. */
static s64 velocity_quotient_of(const struct vco_axis *axis, u16 index)
{
	u32 denominator = vco_axis_amount(axis, index, SUB_DENOMINATOR);

	return denominator ? div_u64(VCO_FIXED(vco_axis_amount(axis, index, SUB_NUMERATOR)),
				     denominator) : 0;
}

static s64 velocity_dimension(const struct vco_axis *axis, u8 sub)
{
	return vco_axis_signed(axis, OBJ_VL_DIMENSION, sub, 0);
}

int vco_velocity_mode_polarity(const struct vco_axis *axis)
{
	return velocity_dimension(axis, SUB_NUMERATOR) *
	       velocity_dimension(axis, SUB_DENOMINATOR) < 0 ? -1 : 1;
}

/* A turn a minute, times the amount of the dimension factor. */
s64 vco_velocity_mode_unit(const struct vco_axis *axis)
{
	s64 above = abs(velocity_dimension(axis, SUB_NUMERATOR));
	s64 below = abs(velocity_dimension(axis, SUB_DENOMINATOR));
	s64 factor = above && below ? div_u64(VCO_FIXED(above), below) : VCO_FIXED_ONE;

	return div_s64(vco_axis_turns(axis, factor), SECONDS_PER_MINUTE) ?: 1;
}

static s64 velocity_ramp_of(const struct vco_axis *axis, u16 index)
{
	return vco_fixed_mul(velocity_quotient_of(axis, index), vco_velocity_mode_unit(axis));
}

static s64 velocity_inverter_ramp(const struct vco_axis *axis, enum vco_stop stop)
{
	if (stop == STOP_QUICK_RAMP)
		return velocity_ramp_of(axis, OBJ_VL_QUICK_STOP);
	return velocity_ramp_of(axis, OBJ_VL_DECELERATION) ?:
	       velocity_ramp_of(axis, OBJ_VL_ACCELERATION);
}

static s64 velocity_inverter_target(struct vco_axis *axis)
{
	s64 target = vco_axis_signed(axis, OBJ_VL_TARGET, 0, 0);
	s64 amount = max_t(s64, abs(target), vco_axis_amount(axis, OBJ_VL_AMOUNTS, SUB_MIN));

	amount = min_not_zero(amount, (s64)vco_axis_amount(axis, OBJ_VL_AMOUNTS, SUB_MAX));
	amount *= vco_sign(target);
	axis->limited |= amount != target;
	return vco_fixed_mul(VCO_FIXED(amount), vco_velocity_mode_unit(axis)) *
	       vco_velocity_mode_polarity(axis);
}

static u16 velocity_run_inverter(struct vco_axis *axis)
{
	struct vco_goal goal = vco_axis_ramps(axis);
	s64 target = velocity_inverter_target(axis);
	u16 ramp = axis->control & CONTROL_RAMP;

	/* The bits are optional, so a master that never sets one gets a running ramp. */
	axis->mode.velocity.obeys_ramp_bits |= ramp;
	if (!axis->mode.velocity.obeys_ramp_bits)
		ramp = CONTROL_RAMP;

	goal.acceleration = velocity_ramp_of(axis, OBJ_VL_ACCELERATION) ?: goal.acceleration;
	goal.deceleration = velocity_inverter_ramp(axis, STOP_SLOW_RAMP) ?: goal.deceleration;
	if (!(ramp & CONTROL_RAMP_UNLOCKED))
		goal.velocity = axis->demand.velocity;
	else if (ramp & CONTROL_RAMP_FED)
		goal.velocity = target;

	if (ramp & CONTROL_RAMP_ENABLED)
		vco_axis_steer(axis, goal);
	else
		vco_axis_stop(axis, STOP_QUICK_RAMP);
	return vco_shaft_velocity(axis) == target ? STATUS_TARGET_REACHED : 0;
}

const struct vco_mode vco_velocity_mode = {
	.number = 2,
	.target = OBJ_VL_TARGET,
	.run = velocity_run_inverter,
	.ramp = velocity_inverter_ramp,
};

const struct vco_mode vco_profile_velocity = {
	.number = 3, .target = OBJ_TARGET_VELOCITY, .run = velocity_run_profile,
};

const struct vco_mode vco_cyclic_velocity = {
	.number = 9, .target = OBJ_TARGET_VELOCITY, .cyclic = true, .run = velocity_run_cyclic,
};
