// SPDX-License-Identifier: GPL-2.0
/* Which values an axis takes for its settings, and which it rejects. */

#include "../unsupported.h"
#include "axis.h"

#define TOUCH_PROBES_ENABLED	(BIT(0) | BIT(8))
#define SUB_BUFFER_SIZE		2

/* A factor is a ratio of two amounts, though some files give those a signed type. */
static bool checks_is_factor(const struct vco_entry *entry, u64 value)
{
	return vco_type_to_fixed(entry->type, value) > 0;
}

/* Of a code, 0 is for none, and those below it are the vendor's. */
static bool checks_is_supported(const struct vco_axis *axis, const struct vco_entry *entry,
				u64 value)
{
	s64 number = vco_axis_number(entry, value);
	u16 index = vco_axis_index(axis, entry);

	switch (index) {
	case OBJ_MODE:
		return number <= 0 || vco_mode_find(axis, number);
	case OBJ_HOMING_METHOD:
		return number <= 0 || vco_homing_knows(number);
	case OBJ_ON_ABORT:
	case OBJ_ON_QUICK_STOP ... OBJ_ON_FAULT:
		return number <= 0 || vco_power_knows(index, number);
	case OBJ_POSITION_NOTATION ... OBJ_ACCELERATION_DIMENSION:
	case OBJ_POSITION_UNIT ... OBJ_ACCELERATION_UNIT:
		return vco_units_know(index, value);
	case OBJ_POSITIONING_OPTION:
		return !(value & ~(OPTION_RELATIVE | OPTION_ROTARY | entry->power_on.number)) &&
		       (value & OPTION_RELATIVE) != OPTION_RELATIVE;
	case OBJ_TOUCH_PROBE:
		return !(value & TOUCH_PROBES_ENABLED);
	case OBJ_INTERPOLATION_BUFFER:
		return entry->sub != SUB_BUFFER_SIZE || value <= 1;
	case OBJ_END_VELOCITY:
	case OBJ_PROFILE_TYPE:
	case OBJ_TORQUE_PROFILE_TYPE:
	case OBJ_INTERPOLATION_TYPE:
		return !value;
	default:
		return checks_is_factor(entry, value);
	}
}

static u32 checks_setting(void *owner, const struct vco_entry *entry, u64 value)
{
	return vco_check_supported(entry, value, checks_is_supported(owner, entry, value));
}

void vco_axis_check_settings(struct vco_axis *axis)
{
	/* The axis acts on these, and copes with any value that a signal gives them. */
	static const struct vco_hook simulated = {
		.check = checks_setting, .written = vco_axis_written, .takes_any = true,
	};
	/* These pass only with a value that turns their function off. */
	static const struct vco_hook off = { .check = checks_setting };
	static const struct {
		u16 first, last;
		const struct vco_hook *hook;	/* NULL if only the file's value passes */
	} objects[] = {
		{ OBJ_ON_ABORT, OBJ_ON_ABORT, &simulated },
		{ OBJ_VL_LIMITS, OBJ_VL_LIMITS },
		{ OBJ_VL_SET_POINT_FACTOR, OBJ_VL_SET_POINT_FACTOR },
		{ OBJ_VL_RAMP_TIME, OBJ_VL_QUICK_STOP_TIME },
		{ OBJ_ON_QUICK_STOP, OBJ_ON_FAULT, &simulated },
		{ OBJ_MODE, OBJ_MODE, &simulated },
		{ OBJ_END_VELOCITY, OBJ_END_VELOCITY, &off },
		{ OBJ_PROFILE_TYPE, OBJ_PROFILE_TYPE, &off },
		{ OBJ_TORQUE_PROFILE_TYPE, OBJ_TORQUE_PROFILE_TYPE, &off },
		{ OBJ_POSITION_NOTATION, OBJ_VELOCITY_ENCODER_FACTOR, &simulated },
		{ OBJ_MOTOR_DATA_FACTOR, OBJ_MOTOR_DATA_FACTOR },
		{ OBJ_VELOCITY_FACTOR, OBJ_HOMING_METHOD, &simulated },
		{ OBJ_POSITION_UNIT, OBJ_ACCELERATION_UNIT, &simulated },
		{ OBJ_TOUCH_PROBE, OBJ_TOUCH_PROBE, &off },
		{ OBJ_INTERPOLATION_TYPE, OBJ_INTERPOLATION_TYPE, &off },
		{ OBJ_INTERPOLATION_SYNC, OBJ_INTERPOLATION_SYNC },
		{ OBJ_INTERPOLATION_BUFFER, OBJ_INTERPOLATION_BUFFER, &off },
		{ OBJ_FURTHER_SENSORS_FIRST, OBJ_FURTHER_SENSORS_LAST },
		{ OBJ_POSITIONING_OPTION, OBJ_POSITIONING_OPTION, &simulated },
	};
	u16 shift = axis->number * VCO_AXIS_STRIDE;
	struct vco_entry *entry;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(objects); i++) {
		vco_od_for_each(entry, &axis->part.dev->od, objects[i].first + shift,
				objects[i].last + shift + 1) {
			if (!objects[i].hook)
				vco_reject_changes(entry);
			else if (entry == vco_axis_entry(axis, entry->index - shift, entry->sub))
				vco_entry_hook(entry, objects[i].hook, axis);
		}
	}
}
