// SPDX-License-Identifier: GPL-2.0
/* Binds an axis to its objects and to the device's life, and makes its steps. */

#include "axis.h"

#define STEP_EFFORT	128

#define STEP_NS		NSEC_PER_MSEC
#define STEP_MIN_NS	(100 * NSEC_PER_USEC)

static struct vco_axis *axis_of(struct vco_part *part)
{
	return container_of(part, struct vco_axis, part);
}

/* Asks for a step by then. Each step asks anew. */
void vco_axis_wake(struct vco_axis *axis, ktime_t due)
{
	axis->wake_at = min(axis->wake_at, due);
}

/* Whether a condition has held for the milliseconds that an object gives. */
bool vco_axis_dwells(struct vco_axis *axis, struct vco_dwell *dwell, bool holds, u16 time_index)
{
	ktime_t now = vco_now(axis->part.dev), due;

	if (!dwell->holds)
		dwell->since = now;
	dwell->holds = holds;
	if (!holds)
		return false;

	due = ktime_add_ms(dwell->since, vco_axis_amount(axis, time_index, 0));
	if (due > now)
		vco_axis_wake(axis, due);
	return due <= now;
}

static void axis_catch_up(struct vco_axis *axis)
{
	ktime_t now = vco_now(axis->part.dev);

	vco_shaft_advance(axis, now - axis->stepped_at);
	axis->stepped_at = now;
}

static void axis_read_units_and_range(struct vco_axis *axis)
{
	vco_axis_read_units(axis);
	vco_range_read(axis);
	axis->rereads = false;
}

void vco_axis_step(struct vco_axis *axis)
{
	u16 control = vco_axis_amount(axis, OBJ_CONTROL, 0), status;

	vco_spend(axis->part.dev->timer_queue, STEP_EFFORT);
	if (axis->state == DRIVE_NOT_READY || axis->gathers)
		return;

	axis_catch_up(axis);
	axis->wake_at = KTIME_MAX;
	axis->limited = false;
	axis->rose = control & ~axis->control;
	axis->control = control;
	if (axis->rereads)
		axis_read_units_and_range(axis);
	vco_mode_select(axis);

	vco_shaft_watch(axis);
	vco_power_run(axis);
	status = vco_mode_run(axis);
	/* The demand may have turned to a side with another torque limit. */
	if (vco_shaft_watch_load(axis))
		vco_axis_wake(axis, axis->stepped_at + STEP_MIN_NS);
	axis->status = vco_power_status(axis, status);
	vco_axis_report(axis);

	if (vco_shaft_moves(axis))
		vco_axis_wake(axis, axis->stepped_at + clamp_t(s64, vco_shaft_next_corner(axis),
							       STEP_MIN_NS, STEP_NS));
	if (axis->wake_at == KTIME_MAX)
		vco_dev_timer_stop(&axis->timer);
	else
		vco_dev_timer_at(&axis->timer, axis->wake_at);
}

static void axis_timer_expired(struct vco_timer *timer)
{
	vco_axis_step(container_of(timer, struct vco_axis, timer.base));
}

/* So that TPDOs show the shaft as it is at this very SYNC. */
static void axis_before_sync(struct vco_part *part)
{
	struct vco_axis *axis = axis_of(part);

	if (axis->stepped_at != vco_now(part->dev) && vco_shaft_moves(axis))
		vco_axis_step(axis);
	axis->gathers = true;
}

static void axis_sync(struct vco_part *part)
{
	struct vco_axis *axis = axis_of(part);
	ktime_t now = vco_now(part->dev);

	axis->sync_interval = axis->synced_at ? now - axis->synced_at : 0;
	axis->synced_at = now;
	axis->gathers = false;
	axis->at_sync = true;
	vco_axis_step(axis);
	axis->at_sync = false;
}

static void axis_lose_master(struct vco_part *part)
{
	vco_power_abort(axis_of(part));
	vco_axis_step(axis_of(part));
}

static void axis_switch_off(struct vco_axis *axis)
{
	axis_catch_up(axis);
	vco_trajectory_place(&axis->demand, axis->shaft.position);
	axis->torque = (struct vco_torque){};
	axis->state = DRIVE_NOT_READY;
	axis->running = NULL;
	vco_axis_report_signals(axis);
}

/* No timer runs while the node boots, so the stop must be planned before. */
static void axis_stop_for_boot(struct vco_axis *axis)
{
	if (!vco_power_needs_master(axis))
		return;
	axis_catch_up(axis);
	vco_axis_stop(axis, STOP_QUICK_RAMP);
}

static void axis_state_changed(struct vco_part *part)
{
	if (part->dev->state == VCO_STOPPED)
		axis_lose_master(part);
	else if (part->dev->state == VCO_INITIALISING)
		axis_stop_for_boot(axis_of(part));
	else if (part->dev->state == VCO_OFF)
		axis_switch_off(axis_of(part));
}

/* The shaft stays where it is, and counts from the power-on value of 6064h. */
static void axis_reset(struct vco_part *part)
{
	struct vco_axis *axis = axis_of(part);

	axis_switch_off(axis);
	axis_read_units_and_range(axis);
	vco_shaft_set_position(axis,
			       vco_axis_position(axis, vco_axis_signed(axis, OBJ_POSITION, 0, 0)));
	vco_modes_offer(axis);
	vco_power_reset(axis);
	axis->homed = false;
	axis->synced_at = 0;
}

/* A reset of communication alone ends the error, but not the fault. */
static void axis_restart(struct vco_part *part)
{
	struct vco_axis *axis = axis_of(part);

	if ((axis->state == DRIVE_FAULT_REACTION || axis->state == DRIVE_FAULT) && axis->error.code)
		vco_power_fail(axis, axis->error.code);
	axis_lose_master(part);
}

static void axis_take_write(struct vco_axis *axis, const struct vco_entry *entry)
{
	enum vco_drive_command command = axis->command;
	u16 index = vco_axis_index(axis, entry);

	if (index == OBJ_CONTROL)
		vco_power_take_command(axis);
	if (index == OBJ_MODE)
		axis->mode_is_refused = false;
	/* No hook sees the firmware change a read-only factor, so a new command counts too. */
	axis->rereads |= command != axis->command || index == OBJ_POSITION_RANGE ||
			 (index >= OBJ_POSITION_NOTATION && index <= OBJ_ACCELERATION_UNIT);
	vco_axis_step(axis);
}

/* The first of two motors has the hooks. */
void vco_axis_written(void *owner, struct vco_entry *entry)
{
	struct vco_axis *axis = owner;

	axis_take_write(axis, entry);
	if (axis->twin)
		axis_take_write(axis->twin, entry);
}

static void axis_bind_objects(struct vco_axis *axis)
{
	static const struct vco_hook hook = { .written = vco_axis_written };
	static const u16 process_data[] = {
		OBJ_CONTROL, OBJ_VL_TARGET, OBJ_TARGET_TORQUE, OBJ_TARGET_POSITION,
		OBJ_TARGET_VELOCITY, OBJ_POSITION,
	};
	u16 first = OBJ_AXIS_FIRST + axis->number * VCO_AXIS_STRIDE;
	unsigned int i;

	if (axis->motor != SECOND_MOTOR) {
		vco_od_hook(&axis->part.dev->od, first, first + AXIS_OBJECTS, &hook, axis);
		vco_axis_check_settings(axis);
	}
	for (i = 0; i < ARRAY_SIZE(process_data); i++) {
		struct vco_entry *entry = vco_axis_entry(axis, process_data[i], 0);

		if (entry)
			entry->flags |= VCO_VOLATILE;
	}
}

/* A device may have another profile in an axis's place, and says so in 67FFh. */
static bool axis_exists(const struct vco_od *od, u16 shift)
{
	u16 profile = vco_od_get(od, OBJ_AXIS_TYPE + shift, 0, 0);

	return vco_od_number(od, OBJ_CONTROL + shift, 0) &&
	       vco_od_number(od, OBJ_STATUS + shift, 0) &&
	       (!shift || !profile || profile == VCO_PROFILE_DRIVE);
}

static struct vco_axis *axis_add(struct vco_build *build, u8 number, u8 motor)
{
	static const struct vco_part_ops ops = {
		.reset_application = axis_reset,
		.restart = axis_restart,
		.state_changed = axis_state_changed,
		.before_sync = axis_before_sync,
		.sync = axis_sync,
		.master_lost = axis_lose_master,
	};
	struct vco_device *dev = build->dev;
	struct vco_axis *axis = vco_part_new(dev, struct vco_axis, &ops);
	unsigned int i;

	if (!axis)
		return NULL;
	dev->has_axes = true;
	axis->number = number;
	axis->motor = motor;
	for (i = 0; i < AXIS_OBJECTS; i++)
		axis->objects[i] = vco_axis_find(axis, OBJ_AXIS_FIRST + i, 0);
	axis->shaft.to_machine = VCO_RATIO_ONE;
	axis_read_units_and_range(axis);
	vco_dev_timer_init(dev, &axis->timer, axis_timer_expired);
	vco_error_init(dev, &axis->error, 0, 0);
	axis_bind_objects(axis);
	vco_axis_add_signals(axis, build->signals);
	return axis;
}

static int axis_add_twins(struct vco_build *build)
{
	struct vco_axis *first = axis_add(build, 0, 1);

	if (first)
		first->twin = axis_add(build, 0, SECOND_MOTOR);
	if (!first || !first->twin)
		return -ENOMEM;
	first->twin->twin = first;
	return 0;
}

int vco_cia402_add_axes(struct vco_build *build)
{
	const struct vco_od *od = &build->dev->od;
	int err = 0;
	u8 number;

	for (number = 0; number < VCO_AXES_MAX && !err; number++) {
		if (!axis_exists(od, number * VCO_AXIS_STRIDE))
			continue;
		/* The second motor takes the second axis's number. */
		if (!number && vco_axis_has_two_motors(od) && !axis_exists(od, VCO_AXIS_STRIDE))
			err = axis_add_twins(build);
		else if (!axis_add(build, number, 0))
			err = -ENOMEM;
	}
	return err;
}
