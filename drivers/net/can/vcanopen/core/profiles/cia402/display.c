// SPDX-License-Identifier: GPL-2.0
/* What 6041h and 6061h show, which the fault "drive_delay" holds back. */

#include <linux/string.h>

#include "axis.h"

void vco_display_reset(struct vco_display *display, s8 value)
{
	display->shown = value;
	display->count = 0;
}

static void display_show_next(struct vco_display *display)
{
	display->shown = display->coming[0].value;
	memmove(display->coming, display->coming + 1, --display->count * sizeof(*display->coming));
}

/* A drive leaves these by itself, often at once. They show for as long as a change takes. */
static bool display_is_passing(enum vco_drive_state state)
{
	return state == DRIVE_QUICK_STOP || state == DRIVE_FAULT_REACTION;
}

void vco_display_change(struct vco_axis *axis, struct vco_display *display, s8 value)
{
	struct vco_device *dev = axis->part.dev;
	const struct vco_rule *rule = vco_fault_hits(&dev->faults, VCO_FAULT_DRIVE_DELAY);
	ktime_t delay = rule ? rule->keys.value[VCO_KEY_TIME] : 0, start = vco_now(dev);

	if (display == &axis->state_display && display->count &&
	    display_is_passing(display->coming[display->count - 1].value))
		start = clamp(display->coming[display->count - 1].due, start, start + delay);
	if (display->count == DISPLAY_BACKLOG)
		display_show_next(display);
	display->coming[display->count].value = value;
	display->coming[display->count++].due = start + delay;
}

/* Shows what is due, in order, and returns whether more is to come. */
bool vco_display_lags(struct vco_axis *axis, struct vco_display *display)
{
	while (display->count && display->coming[0].due <= vco_now(axis->part.dev))
		display_show_next(display);
	if (display->count)
		vco_axis_wake(axis, display->coming[0].due);
	return display->count;
}
