// SPDX-License-Identifier: GPL-2.0
/*
 * An axis's settings, in its own units. Where a file has none, or a zero that
 * would forbid all motion, this gives what a commissioned drive would have.
 */

#include <linux/bitops.h>

#include "axis.h"

#define USUAL_ACCELERATION	VCO_FIXED(100)	/* turns a second squared */
#define USUAL_MAX_TORQUE	3000
#define USUAL_PERIOD_EXPONENT	(-3)

enum { SUB_PERIOD_VALUE = 1, SUB_PERIOD_EXPONENT };
#define PERIOD_MAX_NS		NSEC_PER_SEC

/* NULL if it is missing. An array in place of a plain object counts only for two motors. */
struct vco_entry *vco_axis_find(const struct vco_axis *axis, u16 index, u8 sub)
{
	const struct vco_od *od = &axis->part.dev->od;
	struct vco_entry *entry = vco_od_number(od, index + axis->number * VCO_AXIS_STRIDE, sub);

	if (entry && !sub && entry + 1 < od->entries + od->count && entry[1].index == entry->index)
		return axis->motor ? vco_od_number(od, entry->index, axis->motor) : NULL;
	return entry;
}

/* With a sign, even where a file gives the object an unsigned type. */
s64 vco_axis_number(const struct vco_entry *entry, u64 value)
{
	return sign_extend64(value, min_t(u32, entry->size, sizeof(s32)) * BITS_PER_BYTE - 1);
}

s64 vco_axis_signed(const struct vco_axis *axis, u16 index, u8 sub, s64 otherwise)
{
	const struct vco_entry *entry = vco_axis_entry(axis, index, sub);

	return entry ? vco_axis_number(entry, entry->present.number) : otherwise;
}

/* @value times a power of ten. */
static s64 settings_with_exponent(s64 value, int exponent)
{
	s64 factor = int_pow(10, min(abs(exponent), VCO_FIXED_DIGITS));

	return exponent < 0 ? div_s64(value, factor) : vco_fixed_mul(value, VCO_FIXED(factor));
}

int vco_axis_polarity(const struct vco_axis *axis, u8 bit)
{
	return vco_axis_amount(axis, OBJ_POLARITY, 0) & bit ? -1 : 1;
}

/* From a position as the master counts it. @number has 33 bits at most. */
s64 vco_axis_position(const struct vco_axis *axis, s64 number)
{
	return VCO_FIXED(number) * vco_axis_polarity(axis, POLARITY_POSITION);
}

/* These two give 0 if it is missing. */
s64 vco_axis_speed(const struct vco_axis *axis, u16 index, u8 sub)
{
	return vco_ratio_scale(VCO_FIXED(vco_axis_amount(axis, index, sub)), axis->units.speed);
}

s64 vco_axis_acceleration(const struct vco_axis *axis, u16 index)
{
	return vco_ratio_scale(VCO_FIXED(vco_axis_amount(axis, index, 0)),
			       axis->units.acceleration);
}

s64 vco_axis_turns(const struct vco_axis *axis, s64 turns)
{
	return vco_fixed_mul(turns, axis->units.turn);
}

/* In rpm, but for a drive that states a unit for all of its velocities. */
static s64 settings_max_motor_speed(const struct vco_axis *axis)
{
	u32 amount = vco_axis_amount(axis, OBJ_MAX_MOTOR_SPEED, 0);

	if (!amount)
		return 0;
	if (vco_axis_amount(axis, OBJ_VELOCITY_UNIT, 0))
		return vco_axis_speed(axis, OBJ_MAX_MOTOR_SPEED, 0);
	return vco_ratio_scale(axis->units.turn, vco_ratio(amount, SECONDS_PER_MINUTE));
}

/* 0 if the drive states none. */
s64 vco_axis_top_speed(const struct vco_axis *axis)
{
	s64 profile = vco_axis_speed(axis, OBJ_MAX_VELOCITY, 0);
	s64 motor = settings_max_motor_speed(axis);
	s64 top = min_not_zero(profile, motor);

	return min(top, VCO_FIXED(S32_MAX));
}

s64 vco_axis_max_velocity(const struct vco_axis *axis)
{
	return vco_axis_top_speed(axis) ?: VCO_FIXED(S32_MAX);
}

/* A master that writes 0 over a file's own limit means it. Some files give a sign. */
static s64 settings_torque_limit(const struct vco_axis *axis, u16 index, s64 otherwise)
{
	const struct vco_entry *entry = vco_axis_entry(axis, index, 0);

	if (!entry || (!entry->present.number && !entry->power_on.number))
		return otherwise;
	return min(abs(vco_entry_get_fixed(entry, 0)), VCO_FIXED(S16_MAX));
}

/* The current is taken to be in proportion to the torque. With no direction, either may be. */
s64 vco_axis_max_torque(const struct vco_axis *axis, int direction)
{
	s64 most = settings_torque_limit(axis, OBJ_MAX_TORQUE, VCO_FIXED(USUAL_MAX_TORQUE));
	s64 up = direction < 0 ? 0 : settings_torque_limit(axis, OBJ_MAX_TORQUE_UP, most);
	s64 down = direction > 0 ? 0 : settings_torque_limit(axis, OBJ_MAX_TORQUE_DOWN, most);
	s64 by_current = settings_torque_limit(axis, OBJ_MAX_CURRENT, most), side = max(up, down);

	most = min(most, by_current);
	return min(most, side);
}

/* A goal of standing still, with the profile's acceleration and deceleration. */
struct vco_goal vco_axis_ramps(const struct vco_axis *axis)
{
	s64 acceleration = vco_axis_acceleration(axis, OBJ_ACCELERATION) ?:
			   vco_axis_turns(axis, USUAL_ACCELERATION);

	return (struct vco_goal){
		.acceleration = acceleration,
		.deceleration = vco_axis_acceleration(axis, OBJ_DECELERATION) ?: acceleration,
	};
}

/* The time from one cyclic set-point to the next. */
ktime_t vco_axis_period(const struct vco_axis *axis)
{
	s64 value = VCO_FIXED(vco_axis_amount(axis, OBJ_INTERPOLATION_PERIOD, SUB_PERIOD_VALUE));
	s8 exponent = vco_axis_signed(axis, OBJ_INTERPOLATION_PERIOD, SUB_PERIOD_EXPONENT, 0) ?:
		      USUAL_PERIOD_EXPONENT;

	return min_t(s64, settings_with_exponent(value, exponent) ?: axis->sync_interval ?:
		     NSEC_PER_MSEC, PERIOD_MAX_NS);
}
