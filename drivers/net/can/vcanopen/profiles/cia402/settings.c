// SPDX-License-Identifier: GPL-2.0
/*
 * An axis's settings, in its own units. Where a file has none, or a zero that
 * would forbid all motion, this gives what a commissioned drive would have.
 */

#include <linux/bitfield.h>
#include <linux/bitops.h>

#include "axis.h"

#define USUAL_TURN		VCO_FIXED(4096)
#define USUAL_ACCELERATION	VCO_FIXED(100)	/* turns a second squared */
#define USUAL_MAX_TORQUE	3000
#define USUAL_PERIOD_EXPONENT	(-3)

#define DEGREES_PER_TURN	360

/* Units, as CiA 303-2 writes them. */
#define UNIT_PREFIX		GENMASK(31, 24)
#define UNIT_NUMERATOR		GENMASK(23, 16)
#define UNIT_DEGREE		0x41
#define UNIT_TURN		0xb4
#define UNIT_RPM		0x00b44700
#define DIMENSION_RPM		0xa4

enum { SUB_PERIOD_VALUE = 1, SUB_PERIOD_EXPONENT };
#define PERIOD_MAX_NS		NSEC_PER_SEC

/* NULL if it is missing, or if a file has an array in place of a plain object. */
struct vco_entry *vco_axis_entry(const struct vco_axis *axis, u16 index, u8 sub)
{
	const struct vco_od *od = &axis->part.dev->od;
	struct vco_entry *entry = vco_od_number(od, index + axis->number * VCO_AXIS_STRIDE, sub);

	if (entry && !sub && entry + 1 < od->entries + od->count && entry[1].index == entry->index)
		return NULL;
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

/* 0 if it is missing. */
u32 vco_axis_amount(const struct vco_axis *axis, u16 index, u8 sub)
{
	return vco_entry_get(vco_axis_entry(axis, index, sub), 0);
}

/* @value times a power of ten. */
static s64 with_exponent(s64 value, int exponent)
{
	s64 factor = int_pow(10, min(abs(exponent), VCO_FIXED_DIGITS));

	return exponent < 0 ? div_s64(value, factor) : vco_fixed_mul(value, VCO_FIXED(factor));
}

static s64 units_per_turn(const struct vco_axis *axis)
{
	u32 unit = vco_axis_amount(axis, OBJ_POSITION_UNIT, 0);
	s8 prefix = FIELD_GET(UNIT_PREFIX, unit);

	switch (FIELD_GET(UNIT_NUMERATOR, unit)) {
	case UNIT_DEGREE:
		return with_exponent(VCO_FIXED(DEGREES_PER_TURN), -prefix);
	case UNIT_TURN:
		return with_exponent(VCO_FIXED_ONE, -prefix);
	default:
		return VCO_FIXED(vco_axis_amount(axis, OBJ_RESOLUTION, SUB_NUMERATOR) /
				 (vco_axis_amount(axis, OBJ_RESOLUTION, SUB_DENOMINATOR) ?: 1));
	}
}

void vco_axis_read_units(struct vco_axis *axis)
{
	bool in_rpm = vco_axis_amount(axis, OBJ_VELOCITY_UNIT, 0) == UNIT_RPM ||
		      vco_axis_amount(axis, OBJ_VELOCITY_DIMENSION, 0) == DIMENSION_RPM;
	s64 turn = units_per_turn(axis);

	/* Many files have 1 for a resolution that is yet to be set. */
	axis->turn = turn > VCO_FIXED_ONE ? min(turn, VCO_FIXED(S32_MAX)) : USUAL_TURN;
	axis->speed_unit = in_rpm ? div_s64(axis->turn, SECONDS_PER_MINUTE) : VCO_FIXED_ONE;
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

/* A speed or an acceleration; 0 if it is missing. */
s64 vco_axis_rate(const struct vco_axis *axis, u16 index, u8 sub)
{
	return vco_fixed_mul(VCO_FIXED(vco_axis_amount(axis, index, sub)), axis->speed_unit);
}

s64 vco_axis_turns(const struct vco_axis *axis, s64 turns)
{
	return vco_fixed_mul(turns, axis->turn);
}

s64 vco_axis_max_velocity(const struct vco_axis *axis)
{
	return min_not_zero(vco_axis_rate(axis, OBJ_MAX_VELOCITY, 0), VCO_FIXED(S32_MAX));
}

s64 vco_axis_max_torque(const struct vco_axis *axis)
{
	return VCO_FIXED(min_t(u32, vco_axis_amount(axis, OBJ_MAX_TORQUE, 0), S16_MAX) ?:
			 USUAL_MAX_TORQUE);
}

/* A goal of standing still, with the profile's acceleration and deceleration. */
struct vco_goal vco_axis_ramps(const struct vco_axis *axis)
{
	s64 acceleration = vco_axis_rate(axis, OBJ_ACCELERATION, 0) ?:
			   vco_axis_turns(axis, USUAL_ACCELERATION);

	return (struct vco_goal){
		.acceleration = acceleration,
		.deceleration = vco_axis_rate(axis, OBJ_DECELERATION, 0) ?: acceleration,
	};
}

/* The time from one cyclic set-point to the next. */
ktime_t vco_axis_period(const struct vco_axis *axis)
{
	s64 value = VCO_FIXED(vco_axis_amount(axis, OBJ_INTERPOLATION_PERIOD, SUB_PERIOD_VALUE));
	s8 exponent = vco_axis_signed(axis, OBJ_INTERPOLATION_PERIOD, SUB_PERIOD_EXPONENT, 0) ?:
		      USUAL_PERIOD_EXPONENT;

	return min_t(s64, with_exponent(value, exponent) ?: axis->sync_interval ?: NSEC_PER_MSEC,
		     PERIOD_MAX_NS);
}
