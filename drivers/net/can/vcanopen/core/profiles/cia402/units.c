// SPDX-License-Identifier: GPL-2.0
/* The factor group: what the master's positions, velocities and accelerations mean. */

#include <linux/bitfield.h>

#include "axis.h"

#define USUAL_RESOLUTION	4096
#define MM_PER_METRE		1000
/* So that the usual speeds, which are in turns, stay above 0 and within 32 bits. */
#define TURN_MIN		(VCO_FIXED_ONE / 1000000)
#define TURN_MAX		VCO_FIXED(S32_MAX)

/* Units, as CiA 303-2 writes them. */
#define UNIT_PREFIX		GENMASK(31, 24)
#define UNIT_NUMERATOR		GENMASK(23, 16)
#define UNIT_DENOMINATOR	GENMASK(15, 8)
#define UNIT(above, below)	((above) << 16 | (below) << 8)

enum {
	METRE = 0x01, SECOND = 0x03, RADIAN = 0x10, GRADE = 0x40, DEGREE, ARC_MINUTE, ARC_SECOND,
	MINUTE = 0x47, HOUR, SQUARE_SECOND = 0x57, STEP = 0xac, REVOLUTION = 0xb4, INCREMENT,
	RPM = 0xc0, INCH, FOOT,
};

enum quantity { POSITION, VELOCITY, ACCELERATION };
enum kind { UNNAMED, INCREMENTS, ANGLE, LENGTH };

/* How many make an increment, a turn or a metre. */
static const struct numerator {
	u8 code;
	enum kind kind;
	u32 above, below;
} numerators[] = {
	{ 0, UNNAMED, 1, 1 },
	{ INCREMENT, INCREMENTS, 1, 1 },
	{ STEP, INCREMENTS, 1, 1 },
	{ REVOLUTION, ANGLE, 1, 1 },
	{ RADIAN, ANGLE, 2 * 1068966896, 340262731 },
	{ GRADE, ANGLE, 400, 1 },
	{ DEGREE, ANGLE, 360, 1 },
	{ ARC_MINUTE, ANGLE, 360 * 60, 1 },
	{ ARC_SECOND, ANGLE, 360 * 60 * 60, 1 },
	{ RPM, ANGLE, SECONDS_PER_MINUTE, 1 },
	{ METRE, LENGTH, 1, 1 },
	{ INCH, LENGTH, 10000, 254 },
	{ FOOT, LENGTH, 10000, 3048 },
};

/* The first edition's dimensions of velocities, and of accelerations, which are those a second. */
#define FIRST_DIMENSION	0xa3
static const u32 dimensions[] = {
	UNIT(REVOLUTION, SECOND), UNIT(REVOLUTION, MINUTE), UNIT(REVOLUTION, HOUR),
	UNIT(METRE, SECOND), UNIT(METRE, MINUTE), UNIT(METRE, HOUR),
};

struct unit {
	enum kind kind;
	struct vco_ratio count;		/* as in the table, with the prefix */
	u32 seconds;
	bool is_stated;
};

/* The settings as they are, or as the machine was built: with their power-on values. */
struct view {
	const struct vco_axis *axis;
	bool as_built;
};

/* 0 if the quantity cannot have this denominator. */
static u32 units_seconds_of(enum quantity quantity, u8 denominator)
{
	switch (denominator) {
	case 0:
		return 1;
	case SECOND:
		return quantity != POSITION;
	case MINUTE:
		return quantity != POSITION ? SECONDS_PER_MINUTE : 0;
	case HOUR:
		return quantity != POSITION ? SECONDS_PER_MINUTE * 60 : 0;
	case SQUARE_SECOND:
		return quantity == ACCELERATION;
	default:
		return 0;
	}
}

/* Leaves @unit alone, and returns false, if the code is not known. */
static bool units_decode(enum quantity quantity, u32 code, struct unit *unit)
{
	u32 seconds = units_seconds_of(quantity, FIELD_GET(UNIT_DENOMINATOR, code));
	s8 prefix = FIELD_GET(UNIT_PREFIX, code);
	const struct numerator *row;

	if (!seconds || abs(prefix) > VCO_RATIO_DECADES)
		return false;
	for (row = numerators; row < numerators + ARRAY_SIZE(numerators); row++) {
		if (row->code != FIELD_GET(UNIT_NUMERATOR, code) ||
		    (row->code == RPM && quantity != ACCELERATION))
			continue;
		unit->kind = row->kind;
		unit->count = vco_ratio_div(vco_ratio(row->above, row->below),
					    vco_ratio_decade(prefix));
		unit->seconds = seconds;
		unit->is_stated = code;
		return true;
	}
	return false;
}

static u32 units_code_of_dimension(enum quantity quantity, u8 dimension)
{
	unsigned int row = dimension - FIRST_DIMENSION;

	return quantity != POSITION && row < ARRAY_SIZE(dimensions) ? dimensions[row] :
								      UNIT(dimension, 0);
}

/* For 6089h to 608Eh, which are a notation and a dimension for each, and 60A8h to 60AAh. */
bool vco_units_know(u16 index, u32 value)
{
	unsigned int offset = index - OBJ_POSITION_NOTATION;
	struct unit unit;

	if (index >= OBJ_POSITION_UNIT)
		return units_decode(index - OBJ_POSITION_UNIT, value, &unit);
	return units_decode(offset / 2, offset % 2 ? units_code_of_dimension(offset / 2, value) :
						     FIELD_PREP(UNIT_PREFIX, (u8)value), &unit);
}

static u32 units_setting(struct view view, u16 index, u8 sub)
{
	const struct vco_entry *entry = vco_axis_entry(view.axis, index, sub);

	if (!entry)
		return 0;
	return view.as_built ? entry->power_on.number : entry->present.number;
}

static struct unit units_of(struct view view, enum quantity quantity)
{
	u16 notation = OBJ_POSITION_NOTATION + 2 * quantity;
	struct unit unit = { UNNAMED, VCO_RATIO_ONE, 1 };

	units_decode(quantity, units_setting(view, OBJ_POSITION_UNIT + quantity, 0) ?:
		     FIELD_PREP(UNIT_PREFIX, (u8)units_setting(view, notation, 0)) |
		     units_code_of_dimension(quantity, units_setting(view, notation + 1, 0)),
		     &unit);
	return unit;
}

static struct vco_ratio units_factor(struct view view, u16 index)
{
	return vco_ratio(units_setting(view, index, SUB_NUMERATOR) ?: 1,
			 units_setting(view, index, SUB_DENOMINATOR) ?: 1);
}

static bool units_has_factor(struct view view, u16 index)
{
	return vco_axis_entry(view.axis, index, SUB_NUMERATOR);
}

/* Files have 1 for a factor that is yet to be set, so that counts only in place of another. */
static bool units_is_set(struct view view, u16 index)
{
	return !vco_ratio_equal(units_factor(view, index), VCO_RATIO_ONE) ||
	       !vco_ratio_equal(units_factor((struct view){ view.axis, true }, index),
				VCO_RATIO_ONE);
}

/* Increments a turn. A master that writes this tells which encoder the machine has. */
static struct vco_ratio units_resolution(const struct vco_axis *axis, u16 index)
{
	struct vco_ratio increments = units_factor((struct view){ axis }, index);

	if (vco_ratio_scale(VCO_FIXED_ONE, increments) > VCO_FIXED_ONE)
		return increments;
	return index == OBJ_RESOLUTION ? vco_ratio(USUAL_RESOLUTION, 1) :
					 units_resolution(axis, OBJ_RESOLUTION);
}

/* How many of a unit the motor makes in a turn. */
static struct vco_ratio units_per_turn(struct view view, struct unit unit)
{
	struct vco_ratio increments = units_resolution(view.axis, OBJ_RESOLUTION);
	struct vco_ratio count = unit.count;

	if (unit.kind == INCREMENTS)
		return vco_ratio_mul(increments, count);
	if (unit.kind == LENGTH)
		count = units_has_factor(view, OBJ_FEED) ? units_factor(view, OBJ_FEED) :
			increments;
	else if (unit.kind == UNNAMED)
		count = units_is_set(view, OBJ_FEED) ? units_factor(view, OBJ_FEED) :
						       vco_ratio_mul(increments, count);
	return vco_ratio_div(count, units_factor(view, OBJ_GEAR));
}

/* In position units. The position factor sums the others up, so it outranks them. */
static struct vco_ratio units_turn_of(struct view view)
{
	if (units_is_set(view, OBJ_POSITION_FACTOR))
		return vco_ratio_div(units_resolution(view.axis, OBJ_RESOLUTION),
				     units_factor(view, OBJ_POSITION_FACTOR));
	return units_per_turn(view, units_of(view, POSITION));
}

/* One unit of a velocity or an acceleration, in position units and seconds. */
static struct vco_ratio units_size_of(struct view view, struct unit unit, struct vco_ratio turn)
{
	struct unit position = units_of(view, POSITION);
	struct vco_ratio size;

	if (unit.kind == UNNAMED)
		size = vco_ratio_div(VCO_RATIO_ONE, unit.count);
	else if (unit.kind == position.kind && unit.kind != INCREMENTS)
		size = vco_ratio_div(position.count, unit.count);
	else
		size = vco_ratio_div(turn, units_per_turn(view, unit));
	/* With no length as the position unit to say otherwise, the feed is in millimetres. */
	if (unit.kind == LENGTH && position.kind != LENGTH)
		size = vco_ratio_div(vco_ratio_mul(size, vco_ratio(MM_PER_METRE, 1)), unit.count);
	return vco_ratio_div(size, vco_ratio(unit.seconds, 1));
}

/*
 * The first edition, which 6094h gives away, converts each rate to increments by a
 * factor of its own. Later ones derive each rate from the one before.
 */
static bool units_converts_to_increments(struct view view, u16 index, struct unit unit)
{
	return units_has_factor(view, OBJ_VELOCITY_ENCODER_FACTOR) &&
	       units_has_factor(view, index) &&
	       (units_is_set(view, index) ||
		(!unit.is_stated && (units_is_set(view, OBJ_POSITION_FACTOR) ||
				     units_is_set(view, OBJ_VELOCITY_ENCODER_FACTOR))));
}

static void units_read_rates(struct view view, struct vco_ratio turn, struct vco_units *units)
{
	struct unit velocity = units_of(view, VELOCITY);
	struct unit acceleration = units_of(view, ACCELERATION);
	struct vco_ratio increment = vco_ratio_div(VCO_RATIO_ONE, units->to_sensor);

	if (units_converts_to_increments(view, OBJ_VELOCITY_ENCODER_FACTOR, velocity))
		units->speed = vco_ratio_mul(increment,
					     units_factor(view, OBJ_VELOCITY_ENCODER_FACTOR));
	else
		units->speed = vco_ratio_div(units_size_of(view, velocity, turn),
					     units_factor(view, OBJ_VELOCITY_FACTOR));
	units->to_speed = vco_ratio_div(VCO_RATIO_ONE, units->speed);

	if (units_converts_to_increments(view, OBJ_ACCELERATION_FACTOR, acceleration))
		units->acceleration = vco_ratio_mul(increment,
						    units_factor(view, OBJ_ACCELERATION_FACTOR));
	else
		units->acceleration = vco_ratio_div(acceleration.is_stated ?
						    units_size_of(view, acceleration, turn) :
						    units->speed,
						    units_factor(view, OBJ_ACCELERATION_FACTOR));
}

static s64 units_as_turn(struct vco_ratio turn)
{
	return clamp_t(s64, vco_ratio_scale(VCO_FIXED_ONE, turn), TURN_MIN, TURN_MAX);
}

void vco_axis_read_units(struct vco_axis *axis)
{
	struct view view = { axis };
	struct vco_ratio turn = units_turn_of(view);
	struct vco_ratio own_turn = units_turn_of((struct view){ axis, true });
	struct vco_units *units = &axis->units;

	units->turn = units_as_turn(turn);
	units->machine_turn = units_as_turn(own_turn);
	units->to_increments = vco_ratio_div(units_resolution(axis, OBJ_RESOLUTION), turn);
	units->to_sensor = vco_ratio_div(units_resolution(axis, OBJ_VELOCITY_RESOLUTION), turn);
	units_read_rates(view, turn, units);
	vco_shaft_rescale(axis, vco_ratio_div(own_turn, turn));
}
