// SPDX-License-Identifier: GPL-2.0
/* Which modes an axis offers, and which of them runs. */

#include <linux/string.h>

#include "axis.h"

static const struct vco_mode *const modes[] = {
	&vco_profile_position, &vco_velocity_mode, &vco_profile_velocity, &vco_profile_torque,
	&vco_homing, &vco_interpolated_position, &vco_cyclic_position, &vco_cyclic_velocity,
	&vco_cyclic_torque,
};

static u32 modes_bit_of(const struct vco_mode *mode)
{
	return BIT(mode->number - 1);
}

static bool modes_is_implied(const struct vco_axis *axis, const struct vco_mode *mode)
{
	return vco_axis_entry(axis, mode->target, mode->target_sub) &&
	       (!mode->cyclic || vco_axis_entry(axis, OBJ_INTERPOLATION_PERIOD, 1));
}

/* A drive with no 6060h has the first of its modes. */
static s8 modes_wanted(const struct vco_axis *axis)
{
	return clamp_t(s64, vco_axis_signed(axis, OBJ_MODE, 0, ffs(axis->offered)), S8_MIN, S8_MAX);
}

/* After a reset, since a user may give 6502h another power-on value. */
void vco_modes_offer(struct vco_axis *axis)
{
	u32 listed = vco_axis_amount(axis, OBJ_SUPPORTED_MODES, 0);
	unsigned int i;

	axis->offered = listed;
	for (i = 0; i < ARRAY_SIZE(modes) && !listed; i++)
		if (modes_is_implied(axis, modes[i]))
			axis->offered |= modes_bit_of(modes[i]);
	if (!listed)
		vco_entry_set(vco_axis_entry(axis, OBJ_SUPPORTED_MODES, 0), axis->offered);

	axis->mode_number = modes_wanted(axis);
	axis->mode_is_refused = false;
	vco_display_reset(&axis->mode_display, axis->mode_number);
}

const struct vco_mode *vco_mode_find(const struct vco_axis *axis, s64 number)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(modes); i++)
		if (modes[i]->number == number && (axis->offered & modes_bit_of(modes[i])))
			return modes[i];
	return NULL;
}

/* Once struck, a mode stays refused until 6060h is written again. */
static bool modes_refuse(struct vco_axis *axis, s8 number)
{
	struct vco_faults *faults = &axis->part.dev->faults;
	const struct vco_values *keys;

	axis->mode_is_refused |= axis->motor == SECOND_MOTOR && axis->twin->mode_is_refused;
	if (axis->mode_is_refused || !vco_axis_may_refuse(axis))
		return axis->mode_is_refused;
	keys = &faults->rules[VCO_FAULT_DRIVE_REFUSE]->keys;
	if (vco_is_given(keys, VCO_KEY_MODE) &&
	    (keys->value[VCO_KEY_MODE] == number || keys->value[VCO_KEY_MODE] == VCO_ANY_MODE))
		axis->mode_is_refused = vco_fault_hits(faults, VCO_FAULT_DRIVE_REFUSE);
	return axis->mode_is_refused;
}

void vco_mode_select(struct vco_axis *axis)
{
	s8 number = modes_wanted(axis);

	if (number != axis->mode_number && !modes_refuse(axis, number)) {
		axis->mode_number = number;
		vco_display_change(axis, &axis->mode_display, number);
	}
	vco_display_lags(axis, &axis->mode_display);
	axis->selected = vco_mode_find(axis, axis->mode_number);
}

/* Returns the mode's bits of the statusword. */
u16 vco_mode_run(struct vco_axis *axis)
{
	bool operates = axis->state == DRIVE_ENABLED && axis->command == DRIVE_ENABLE;
	const struct vco_mode *mode = operates ? axis->selected : NULL;
	u16 status = 0;

	if (mode != axis->running) {
		memset(&axis->mode, 0, sizeof(axis->mode));
		axis->torque = (struct vco_torque){};
		axis->running = mode;
	}
	if (!operates)
		return 0;

	if (mode)
		status = mode->run(axis);
	else
		vco_axis_stop(axis, STOP_SLOW_RAMP);

	if (!vco_axis_is_halted(axis))
		return status;
	return vco_trajectory_rests(&axis->demand) ? status | STATUS_TARGET_REACHED :
						     status & ~STATUS_TARGET_REACHED;
}
