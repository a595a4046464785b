/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One axis of a drive.
 *
 * At each step the shaft is brought up to the present, and the state machine or
 * the mode states its goal anew. Steps come with each write, each SYNC and, while
 * something moves, each millisecond.
 *
 * Positions, velocities and accelerations are in fixed point, in position units and
 * seconds, and before the polarity. Torques are in thousandths of the rated one.
 * The machine, which the signals show, keeps the position unit of the power-on values.
 */
#ifndef VCO_PROFILES_CIA402_AXIS_H
#define VCO_PROFILES_CIA402_AXIS_H

#include <linux/math.h>
#include <linux/minmax.h>

#include "../../base/ratio.h"
#include "../../base/trajectory.h"
#include "../cia402.h"
#include "objects.h"

#define SECONDS_PER_MINUTE	60
#define AXIS_OBJECTS		0x100		/* from OBJ_AXIS_FIRST */
#define USUAL_TOP_SPEED		VCO_FIXED(50)	/* turns a second */

enum vco_drive_command {
	DRIVE_DISABLE_VOLTAGE,
	DRIVE_STOP_QUICKLY,
	DRIVE_SHUT_DOWN,
	DRIVE_SWITCH_ON,
	DRIVE_ENABLE,
};

/* As the option codes count them. The last two stop at once. */
enum vco_stop {
	STOP_AT_ONCE,
	STOP_SLOW_RAMP,
	STOP_QUICK_RAMP,
	STOP_CURRENT_LIMIT,
	STOP_VOLTAGE_LIMIT,
};

/* In the order of their bits in 60FDh. */
enum vco_switch { SWITCH_LOW, SWITCH_HIGH, SWITCH_HOME, SWITCHES };

enum vco_hard_stop { HARD_STOP_LOW, HARD_STOP_HIGH, HARD_STOPS };

/* A state or a mode as the master sees it. A fault can make that lag. */
#define DISPLAY_BACKLOG		8

struct vco_display {
	s8 shown;
	u8 count;
	struct {
		s8 value;
		ktime_t due;
	} coming[DISPLAY_BACKLOG];
};

/* A condition that must hold for some time. */
struct vco_dwell {
	bool holds;
	ktime_t since;
};

struct vco_axis;

struct vco_mode {
	u8 number;
	u16 target;		/* the object without which a dictionary does not imply it */
	u8 target_sub;
	bool cyclic;		/* it also implies 60C2h, and knows no halt */
	bool positions;		/* the shaft can fall behind */
	/* Returns its bits of the statusword. */
	u16 (*run)(struct vco_axis *axis);
	/* Optional: its own deceleration for a stop, or 0. */
	s64 (*ramp)(const struct vco_axis *axis, enum vco_stop stop);
};

struct vco_set_point {
	struct vco_goal goal;
	bool valid, blends;
	bool neared;		/* the axis has moved toward it */
	bool limited, barred;	/* by a software limit, and by a switch */
};

/* What a mode remembers. It starts as zeros. */
union vco_mode_state {
	struct {
		struct vco_set_point now, next;
		bool acknowledged;
		struct vco_dwell settled;
	} position;
	struct {
		s64 target;
		bool obeys_ramp_bits;
		struct vco_dwell settled, still;
	} velocity;
	struct {
		s64 target, pace;
		bool started, limited;
		struct vco_dwell settled;
	} interpolation;
	struct {
		const struct vco_homing_method *method;
		u8 phase;
		bool uses_index, was_active, turned;
		s64 home;
	} homing;
	s64 cyclic_torque;
};

/* A torque on its way to another. */
struct vco_torque {
	s64 now, target, slope;
	bool rules;		/* a mode commands it */
};

struct vco_units {
	s64 turn, machine_turn;			/* of the motor */
	struct vco_ratio speed, acceleration;	/* one of the master's units */
	/* From position units, and those a second. */
	struct vco_ratio to_speed, to_increments, to_sensor;
};

/* As the master counts. */
struct vco_range {
	s64 low, span;		/* the span is 0 if there is no range */
};

struct vco_shaft {
	s64 position;
	s64 origin;		/* where position 0 is on the machine */
	struct vco_ratio to_machine;
	s64 rescaled, travel;	/* the position after the last new unit, and in the machine's */
	s64 top_speed;		/* 0 if the drive states none */
	bool stalled;
	struct vco_dwell behind;
};

/* A signal that changes too often for each change to be an event. */
struct vco_gauge {
	struct vco_signal signal;
	s64 recorded;
	ktime_t quiet_until;
};

struct vco_axis {
	struct vco_part part;
	u8 number;		/* from 0 */
	/* Of two motors under one controlword: its sub-index, and the other. Else 0 and NULL. */
	u8 motor;
	struct vco_axis *twin;
	struct vco_dev_timer timer;
	ktime_t stepped_at, wake_at;
	bool gathers;		/* the writes of a SYNC, for one step after them */
	bool at_sync;		/* this step is that one */
	ktime_t synced_at, sync_interval;

	enum vco_drive_state state;
	enum vco_drive_command command;
	u16 control, rose;	/* the controlword, and the bits that this step found new */
	struct vco_error error;
	bool fell_behind, homed, limited;
	bool refuses;		/* a fault has struck the present command */
	u16 status;		/* its own statusword */
	struct vco_display state_display, mode_display;

	u32 offered;		/* as in 6502h */
	s8 mode_number;		/* that it has accepted */
	bool mode_is_refused;	/* a fault has struck the present value of 6060h */
	const struct vco_mode *selected, *running;
	union vco_mode_state mode;

	struct vco_units units;
	struct vco_range range;
	bool rereads;		/* those two may have changed */
	struct vco_trajectory demand;
	s64 kept_pace;		/* the velocity that the master's last two points agree on */
	struct vco_torque torque;
	struct vco_shaft shaft;

	struct vco_gauge position, velocity;
	struct vco_signal state_name, load, blocked, fault, switches[SWITCHES];
	struct vco_signal hard_stops[HARD_STOPS];

	/* Each step reads and writes some fifty of these, so they are looked up once. */
	struct vco_entry *objects[AXIS_OBJECTS];
};

extern const struct vco_mode vco_profile_position, vco_profile_velocity, vco_profile_torque,
	vco_velocity_mode, vco_homing, vco_interpolated_position, vco_cyclic_position,
	vco_cyclic_velocity, vco_cyclic_torque;

#define SECOND_MOTOR		2

/* From 1, as in the names of its signals. */
static inline unsigned int vco_axis_label(const struct vco_axis *axis)
{
	return axis->motor ?: axis->number + 1;
}

/* As the first axis has it. */
static inline u16 vco_axis_index(const struct vco_axis *axis, const struct vco_entry *entry)
{
	return entry->index - axis->number * VCO_AXIS_STRIDE;
}

/* axis.c */
void vco_axis_written(void *owner, struct vco_entry *entry);
void vco_axis_step(struct vco_axis *axis);
void vco_axis_wake(struct vco_axis *axis, ktime_t due);
bool vco_axis_dwells(struct vco_axis *axis, struct vco_dwell *dwell, bool holds, u16 time_index);

/* checks.c */
void vco_axis_check_settings(struct vco_axis *axis);

/* display.c */
void vco_display_reset(struct vco_display *display, s8 value);
void vco_display_change(struct vco_axis *axis, struct vco_display *display, s8 value);
bool vco_display_lags(struct vco_axis *axis, struct vco_display *display);

/* homing.c */
bool vco_homing_knows(s64 method);
bool vco_homing_seeks_hard_stop(const struct vco_axis *axis);

/* modes.c */
void vco_modes_offer(struct vco_axis *axis);
const struct vco_mode *vco_mode_find(const struct vco_axis *axis, s64 number);
void vco_mode_select(struct vco_axis *axis);
u16 vco_mode_run(struct vco_axis *axis);

/* position.c */
bool vco_position_is_reached(struct vco_axis *axis, struct vco_dwell *dwell, s64 target);

/* power.c */
bool vco_power_knows(u16 index, s64 code);
void vco_power_reset(struct vco_axis *axis);
void vco_power_take_command(struct vco_axis *axis);
void vco_power_fail(struct vco_axis *axis, u16 code);
bool vco_power_needs_master(const struct vco_axis *axis);
void vco_power_abort(struct vco_axis *axis);
bool vco_axis_may_refuse(struct vco_axis *axis);
void vco_power_run(struct vco_axis *axis);
bool vco_power_drives(const struct vco_axis *axis);
u16 vco_power_status(struct vco_axis *axis, u16 of_mode);

/* range.c */
void vco_range_read(struct vco_axis *axis);
s64 vco_range_wrap(const struct vco_axis *axis, s64 position);
s64 vco_range_beside(const struct vco_axis *axis, s64 from, s64 position);
bool vco_range_has(const struct vco_axis *axis, s64 number);
s64 vco_range_by_option(const struct vco_axis *axis, s64 from, s64 target);
s64 vco_range_shortest(const struct vco_axis *axis, s64 from, s64 target);

/* report.c */
void vco_axis_add_signals(struct vco_axis *axis, struct list_head *signals);
void vco_axis_report_signals(struct vco_axis *axis);
void vco_axis_report(struct vco_axis *axis);

/* settings.c */
struct vco_entry *vco_axis_find(const struct vco_axis *axis, u16 index, u8 sub);
s64 vco_axis_number(const struct vco_entry *entry, u64 value);
s64 vco_axis_signed(const struct vco_axis *axis, u16 index, u8 sub, s64 otherwise);
int vco_axis_polarity(const struct vco_axis *axis, u8 bit);
s64 vco_axis_position(const struct vco_axis *axis, s64 number);
s64 vco_axis_speed(const struct vco_axis *axis, u16 index, u8 sub);
s64 vco_axis_acceleration(const struct vco_axis *axis, u16 index);
s64 vco_axis_turns(const struct vco_axis *axis, s64 turns);
s64 vco_axis_top_speed(const struct vco_axis *axis);
s64 vco_axis_max_velocity(const struct vco_axis *axis);
s64 vco_axis_max_torque(const struct vco_axis *axis, int direction);
struct vco_goal vco_axis_ramps(const struct vco_axis *axis);
ktime_t vco_axis_period(const struct vco_axis *axis);

/* shaft.c */
void vco_shaft_advance(struct vco_axis *axis, ktime_t elapsed);
void vco_shaft_watch(struct vco_axis *axis);
bool vco_shaft_watch_load(struct vco_axis *axis);
void vco_shaft_rescale(struct vco_axis *axis, struct vco_ratio to_machine);
s64 vco_shaft_start_over(struct vco_axis *axis);
void vco_shaft_set_position(struct vco_axis *axis, s64 position);
s64 vco_shaft_lag(const struct vco_axis *axis);
s64 vco_shaft_place(const struct vco_axis *axis);
s64 vco_shaft_velocity(const struct vco_axis *axis);
s64 vco_shaft_load(const struct vco_axis *axis);
s64 vco_shaft_torque(const struct vco_axis *axis);
bool vco_shaft_moves(const struct vco_axis *axis);
ktime_t vco_shaft_next_corner(const struct vco_axis *axis);

/* steering.c */
s64 vco_axis_limit(struct vco_axis *axis, s64 position);
bool vco_axis_is_barred(const struct vco_axis *axis, int direction);
bool vco_axis_is_halted(const struct vco_axis *axis);
void vco_axis_aim(struct vco_axis *axis, struct vco_goal goal);
bool vco_axis_may_go(struct vco_axis *axis, int direction);
bool vco_axis_steer(struct vco_axis *axis, struct vco_goal goal);
bool vco_axis_stop(struct vco_axis *axis, s64 option);
void vco_axis_halt(struct vco_axis *axis);

/* twin.c */
bool vco_axis_has_two_motors(const struct vco_od *od);
u32 vco_twins_status(const struct vco_axis *axis);

/* units.c */
bool vco_units_know(u16 index, u32 value);
void vco_axis_read_units(struct vco_axis *axis);

/* velocity.c */
s64 vco_velocity_mode_unit(const struct vco_axis *axis);
int vco_velocity_mode_polarity(const struct vco_axis *axis);

/* As vco_axis_find(). */
static inline struct vco_entry *vco_axis_entry(const struct vco_axis *axis, u16 index, u8 sub)
{
	unsigned int place = index - OBJ_AXIS_FIRST;

	if (sub || place >= AXIS_OBJECTS)
		return vco_axis_find(axis, index, sub);
	return axis->objects[place];
}

/* 0 if it is missing. */
static inline u32 vco_axis_amount(const struct vco_axis *axis, u16 index, u8 sub)
{
	return vco_entry_get(vco_axis_entry(axis, index, sub), 0);
}

#endif
