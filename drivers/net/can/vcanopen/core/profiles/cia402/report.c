// SPDX-License-Identifier: GPL-2.0
/* What an axis shows in its dictionary, and its signals. */

#include "axis.h"

#define EVENT_GAP_MS	100
#define LOAD_MAX	VCO_FIXED(10000)
#define PLACE_MAX	(-VCO_FIXED(S32_MIN))

/* Most are missing or stay as they are. */
static inline void report_show_shared(struct vco_axis *axis, u16 index, s64 number)
{
	struct vco_entry *entry = vco_axis_entry(axis, index, 0);

	if (entry && entry->present.number != number)
		vco_firmware_show(axis->part.dev, entry, number);
}

/* What two motors have only once shows the first. */
static inline void report_show(struct vco_axis *axis, u16 index, s64 number)
{
	if (axis->motor != SECOND_MOTOR ||
	    vco_axis_entry(axis, index, 0) != vco_axis_entry(axis->twin, index, 0))
		report_show_shared(axis, index, number);
}

static s64 report_count_of(s64 value, s64 unit)
{
	return vco_fixed_nearest(vco_fixed_div(value, unit));
}

static s64 report_converted(s64 value, struct vco_ratio ratio)
{
	return vco_fixed_nearest(vco_ratio_scale(value, ratio));
}

/* Rounded first, since that may reach the end of the range. */
static s64 report_counted(const struct vco_axis *axis, s64 position)
{
	return vco_fixed_nearest(vco_range_wrap(axis, VCO_FIXED(vco_fixed_nearest(position))));
}

static s64 report_in_increments(const struct vco_axis *axis, s64 position)
{
	return report_converted(vco_range_wrap(axis, position), axis->units.to_increments);
}

static void report_show_positions(struct vco_axis *axis)
{
	s64 demand = axis->demand.position, actual = axis->shaft.position;
	int polarity = vco_axis_polarity(axis, POLARITY_POSITION);

	report_show(axis, OBJ_DEMAND_INTERNAL, report_in_increments(axis, demand));
	report_show(axis, OBJ_POSITION_INTERNAL, report_in_increments(axis, actual));
	report_show(axis, OBJ_POSITION_DEMAND, polarity * report_counted(axis, demand));
	report_show(axis, OBJ_POSITION, polarity * report_counted(axis, actual));
	report_show(axis, OBJ_FOLLOWING_ERROR,
		    polarity * (vco_fixed_nearest(demand) - vco_fixed_nearest(actual)));
}

static void report_show_inverter(struct vco_axis *axis, s64 demand, s64 actual)
{
	int polarity = vco_velocity_mode_polarity(axis);
	s64 unit = vco_velocity_mode_unit(axis);

	demand = polarity * report_count_of(demand, unit);
	actual = polarity * report_count_of(actual, unit);
	report_show(axis, OBJ_VL_DEMAND, clamp_t(s64, demand, S16_MIN, S16_MAX));
	report_show(axis, OBJ_VL_ACTUAL, clamp_t(s64, actual, S16_MIN, S16_MAX));
}

static void report_show_velocities(struct vco_axis *axis)
{
	s64 demand = axis->demand.velocity, actual = vco_shaft_velocity(axis);
	int polarity = vco_axis_polarity(axis, POLARITY_VELOCITY);

	report_show(axis, OBJ_VELOCITY_SENSOR, report_converted(actual, axis->units.to_sensor));
	report_show(axis, OBJ_VELOCITY_DEMAND,
		    polarity * report_converted(demand, axis->units.to_speed));
	report_show(axis, OBJ_VELOCITY, polarity * report_converted(actual, axis->units.to_speed));
	report_show_inverter(axis, demand, actual);
}

static void report_show_torques(struct vco_axis *axis)
{
	s64 torque = vco_fixed_nearest(vco_shaft_torque(axis));

	report_show(axis, OBJ_TORQUE_DEMAND, torque);
	report_show(axis, OBJ_TORQUE, torque);
	report_show(axis, OBJ_CURRENT, torque);
}

static void report_show_switches(struct vco_axis *axis)
{
	u32 inputs = vco_axis_amount(axis, OBJ_INPUTS, 0) & ~GENMASK(SWITCHES - 1, 0);
	unsigned int i;

	for (i = 0; i < SWITCHES; i++)
		inputs |= axis->switches[i].value << i;
	report_show(axis, OBJ_INPUTS, inputs);
}

static void report_move_gauge(struct vco_axis *axis, struct vco_gauge *gauge, s64 value)
{
	ktime_t now = vco_now(axis->part.dev);

	vco_signal_move(&gauge->signal, value);
	if (value == gauge->recorded)
		return;
	if (now < gauge->quiet_until && axis->state != DRIVE_NOT_READY) {
		vco_axis_wake(axis, gauge->quiet_until);
		return;
	}
	vco_signal_record(&gauge->signal);
	gauge->recorded = value;
	gauge->quiet_until = ktime_add_ms(now, EVENT_GAP_MS);
}

void vco_axis_report_signals(struct vco_axis *axis)
{
	report_move_gauge(axis, &axis->position, vco_shaft_place(axis));
	report_move_gauge(axis, &axis->velocity,
			  VCO_FIXED(report_converted(vco_shaft_velocity(axis),
						     axis->shaft.to_machine)));
	vco_signal_drive(&axis->state_name, axis->state);
}

static u16 report_error_code(const struct vco_axis *axis)
{
	return axis && axis->error.active ? axis->error.code : 0;
}

void vco_axis_report(struct vco_axis *axis)
{
	report_show_shared(axis, OBJ_STATUS, axis->twin ? vco_twins_status(axis) : axis->status);
	report_show(axis, OBJ_MODE_DISPLAY, axis->mode_display.shown);
	report_show_shared(axis, OBJ_ERROR_CODE,
			   report_error_code(axis) ?: report_error_code(axis->twin));
	report_show_positions(axis);
	report_show_velocities(axis);
	report_show_torques(axis);
	report_show_switches(axis);
	vco_axis_report_signals(axis);
}

static void report_signal_written(struct vco_signal *signal)
{
	vco_axis_step(signal->owner);
}

void vco_axis_add_signals(struct vco_axis *axis, struct list_head *signals)
{
	static const struct vco_signal_type state = {
		.kind = VCO_SIGNAL_WORD, .words = vco_drive_state_names,
	};
	static const struct vco_signal_type percent = { VCO_SIGNAL_NUMBER, 0, LOAD_MAX };
	static const struct vco_signal_type code = { VCO_SIGNAL_MASK, 0, U16_MAX };
	static const struct vco_signal_type units = {
		VCO_SIGNAL_NUMBER, -PLACE_MAX, PLACE_MAX,
	};
	static const struct vco_signal_type stops[HARD_STOPS] = {
		{ VCO_SIGNAL_NUMBER, -PLACE_MAX, PLACE_MAX, .none = -PLACE_MAX },
		{ VCO_SIGNAL_NUMBER, -PLACE_MAX, PLACE_MAX, .none = PLACE_MAX },
	};
	const struct {
		const char *name;
		struct vco_signal *signal;
		const struct vco_signal_type *type;
		bool is_input;
	} list[] = {
		{ "position", &axis->position.signal, &units },
		{ "velocity", &axis->velocity.signal, &units },
		{ "state", &axis->state_name, &state },
		{ "load", &axis->load, &percent, true },
		{ "blocked", &axis->blocked, &vco_bit_type, true },
		{ "home_switch", &axis->switches[SWITCH_HOME], &vco_bit_type, true },
		{ "limit_low", &axis->switches[SWITCH_LOW], &vco_bit_type, true },
		{ "limit_high", &axis->switches[SWITCH_HIGH], &vco_bit_type, true },
		{ "drive_fault", &axis->fault, &code, true },
		{ "hard_stop_low", &axis->hard_stops[HARD_STOP_LOW], &stops[HARD_STOP_LOW], true },
		{ "hard_stop_high", &axis->hard_stops[HARD_STOP_HIGH], &stops[HARD_STOP_HIGH],
		  true },
	};
	unsigned int i;

	axis->position.signal.unit = VCO_UNIT_POSITION;
	axis->velocity.signal.unit = VCO_UNIT_VELOCITY;
	axis->load.unit = VCO_UNIT_PERCENT;
	for (i = 0; i < HARD_STOPS; i++) {
		axis->hard_stops[i].unit = VCO_UNIT_POSITION;
		axis->hard_stops[i].value = stops[i].none;
	}
	for (i = 0; i < ARRAY_SIZE(list); i++) {
		vco_signal_add(signals, list[i].signal, list[i].type,
			       list[i].is_input ? report_signal_written : NULL, axis, "%s%u",
			       list[i].name, vco_axis_label(axis));
		list[i].signal->yields = true;
	}
}
