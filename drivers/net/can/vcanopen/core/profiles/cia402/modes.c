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

/* After a reset, since a user may give 6502h another power-on value. */
void vco_modes_offer(struct vco_axis *axis)
{
	unsigned int i;

	axis->offered = vco_axis_amount(axis, OBJ_SUPPORTED_MODES, 0);
	if (axis->offered)
		return;
	for (i = 0; i < ARRAY_SIZE(modes); i++)
		if (modes_is_implied(axis, modes[i]))
			axis->offered |= modes_bit_of(modes[i]);
	vco_entry_set(vco_axis_entry(axis, OBJ_SUPPORTED_MODES, 0), axis->offered);
}

const struct vco_mode *vco_mode_find(const struct vco_axis *axis, s64 number)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(modes); i++)
		if (modes[i]->number == number && (axis->offered & modes_bit_of(modes[i])))
			return modes[i];
	return NULL;
}

/* A drive with no 6060h has the first of its modes. */
void vco_mode_select(struct vco_axis *axis)
{
	s64 number = vco_axis_signed(axis, OBJ_MODE, 0, ffs(axis->offered));

	axis->selected = vco_mode_find(axis, number);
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
