// SPDX-License-Identifier: GPL-2.0
/* Homing mode. The index pulse comes at each whole turn of the machine's own position. */

#include "axis.h"

#define CONTROL_START		BIT(4)
#define STATUS_ATTAINED		BIT(12)
#define STATUS_HOMING_ERROR	BIT(13)

enum { SUB_FAST = 1, SUB_SLOW };

/* In turns a second. */
#define USUAL_FAST		VCO_FIXED(2)
#define USUAL_SLOW		VCO_FIXED_MILLI(250)

/* 17 to 30 are 1 to 14 without the index pulse. */
#define WITHOUT_INDEX		16
enum { INDEX_BELOW = 33, INDEX_ABOVE, HERE, HERE_TOO = 37 };

enum phase {
	IDLE,
	SEARCH,		/* fast, until the switch is on */
	BACK_OFF,	/* against the approach, until it is off */
	APPROACH,	/* slowly, up to the edge */
	ARRIVE,		/* home is known */
	FAILED,
};

enum { DOWN = -1, UP = 1 };
enum { TURNS_OFF, TURNS_ON };

struct vco_homing_method {
	enum vco_switch input;
	s8 search, approach;
	bool edge;		/* what the switch does at the end of the approach */
	bool turns_at_limit;
	bool is_hard_stop;	/* it runs past its limit switch, until the shaft stalls */
};

static const struct vco_homing_method methods[] = {
	[1] = { SWITCH_LOW, DOWN, UP, TURNS_OFF },
	[2] = { SWITCH_HIGH, UP, DOWN, TURNS_OFF },
	[3] = { SWITCH_HOME, UP, DOWN, TURNS_OFF },
	[4] = { SWITCH_HOME, UP, UP, TURNS_ON },
	[5] = { SWITCH_HOME, DOWN, UP, TURNS_OFF },
	[6] = { SWITCH_HOME, DOWN, DOWN, TURNS_ON },
	[7] = { SWITCH_HOME, UP, DOWN, TURNS_OFF, true },
	[8] = { SWITCH_HOME, UP, UP, TURNS_ON, true },
	[9] = { SWITCH_HOME, UP, DOWN, TURNS_ON, true },
	[10] = { SWITCH_HOME, UP, UP, TURNS_OFF, true },
	[11] = { SWITCH_HOME, DOWN, UP, TURNS_OFF, true },
	[12] = { SWITCH_HOME, DOWN, DOWN, TURNS_ON, true },
	[13] = { SWITCH_HOME, DOWN, UP, TURNS_ON, true },
	[14] = { SWITCH_HOME, DOWN, DOWN, TURNS_OFF, true },
};

/* From -1 down. The last two do without the index pulse. */
static const struct vco_homing_method hard_stop_methods[] = {
	{ SWITCH_LOW, DOWN, UP, .is_hard_stop = true },
	{ SWITCH_HIGH, UP, DOWN, .is_hard_stop = true },
};

#define HARD_STOP_WITH_INDEX	(-2)
#define HARD_STOP_LAST		(-4)

static const struct vco_homing_method *homing_find_method(s64 number)
{
	if (number < 0 && number >= HARD_STOP_LAST)
		return &hard_stop_methods[!(number & 1)];
	if (number > WITHOUT_INDEX)
		number -= WITHOUT_INDEX;
	return number > 0 && number < ARRAY_SIZE(methods) ? &methods[number] : NULL;
}

bool vco_homing_knows(s64 method)
{
	return homing_find_method(method) || (method >= INDEX_BELOW && method <= HERE) ||
	       method == HERE_TOO;
}

/* Home is here, or at the next index pulse if there is a @direction. */
static void homing_find_home(struct vco_axis *axis, int direction)
{
	s64 here = VCO_FIXED(vco_fixed_nearest(axis->shaft.position));
	s64 turn = axis->units.machine_turn;
	s64 to_index = vco_ratio_scale(turn - vco_modulo(direction * vco_shaft_place(axis), turn),
				       vco_ratio_div(VCO_RATIO_ONE, axis->shaft.to_machine));

	/* An axis that stands need not move, and may be unable to. */
	if (!direction && vco_trajectory_rests(&axis->demand))
		here = axis->shaft.position;
	axis->mode.homing.home = vco_fixed_add(here, direction * to_index);
	axis->mode.homing.phase = ARRIVE;
}

static void homing_start(struct vco_axis *axis)
{
	s64 number = vco_axis_signed(axis, OBJ_HOMING_METHOD, 0, 0);

	axis->homed = false;
	axis->mode.homing.method = homing_find_method(number);
	axis->mode.homing.uses_index = number >= HARD_STOP_WITH_INDEX && number < WITHOUT_INDEX;
	axis->mode.homing.turned = false;
	if (!vco_homing_knows(number))
		axis->mode.homing.phase = FAILED;
	else if (axis->mode.homing.method)
		axis->mode.homing.phase = SEARCH;
	else
		homing_find_home(axis,
				 number == INDEX_BELOW ? DOWN : number == INDEX_ABOVE ? UP : 0);
}

/* An edge counts in one direction only, since braking may carry the axis over another. */
static void homing_watch_switch(struct vco_axis *axis)
{
	const struct vco_homing_method *method = axis->mode.homing.method;
	bool active = axis->switches[method->input].value;
	bool is_edge = active != axis->mode.homing.was_active;
	int direction = vco_sign(axis->demand.velocity);
	u8 *phase = &axis->mode.homing.phase;

	axis->mode.homing.was_active = active;
	if (*phase == SEARCH && active)
		*phase = method->edge == TURNS_ON ? BACK_OFF : APPROACH;
	else if (*phase == BACK_OFF && is_edge && !active && direction != method->approach)
		*phase = APPROACH;
	else if (*phase == APPROACH && is_edge && active == method->edge &&
		 direction != -method->approach)
		homing_find_home(axis, axis->mode.homing.uses_index ? method->approach : 0);
	else if (*phase == SEARCH && method->turns_at_limit &&
		 vco_axis_is_barred(axis, method->search))
		axis->mode.homing.turned = true;
}

bool vco_homing_seeks_hard_stop(const struct vco_axis *axis)
{
	return axis->running == &vco_homing && axis->mode.homing.phase == SEARCH &&
	       axis->mode.homing.method->is_hard_stop;
}

/* The demand has run on since the shaft stalled, and comes back to it. */
static void homing_watch_hard_stop(struct vco_axis *axis)
{
	const struct vco_homing_method *method = axis->mode.homing.method;

	if (axis->mode.homing.phase != SEARCH || !axis->shaft.stalled ||
	    vco_sign(vco_shaft_lag(axis)) != method->search)
		return;
	vco_trajectory_place(&axis->demand, axis->shaft.position);
	homing_find_home(axis, axis->mode.homing.uses_index ? method->approach : 0);
}

static s64 homing_ramp(const struct vco_axis *axis, enum vco_stop stop)
{
	return stop == STOP_SLOW_RAMP ? vco_axis_acceleration(axis, OBJ_HOMING_ACCELERATION) : 0;
}

static struct vco_goal homing_goal_of(const struct vco_axis *axis)
{
	const struct vco_homing_method *method = axis->mode.homing.method;
	s64 fast = vco_axis_speed(axis, OBJ_HOMING_SPEEDS, SUB_FAST) ?:
		   vco_axis_turns(axis, USUAL_FAST);
	s64 slow = vco_axis_speed(axis, OBJ_HOMING_SPEEDS, SUB_SLOW) ?:
		   vco_axis_turns(axis, USUAL_SLOW);
	struct vco_goal goal = vco_axis_ramps(axis);

	goal.acceleration = homing_ramp(axis, STOP_SLOW_RAMP) ?: goal.acceleration;
	goal.deceleration = homing_ramp(axis, STOP_SLOW_RAMP) ?: goal.deceleration;
	switch (axis->mode.homing.phase) {
	case SEARCH:
		goal.velocity = (axis->mode.homing.turned ? -fast : fast) * method->search;
		break;
	case BACK_OFF:
		goal.velocity = fast * -method->approach;
		break;
	case APPROACH:
		goal.velocity = slow * method->approach;
		break;
	case ARRIVE:
		goal.kind = VCO_GOAL_POSITION;
		goal.position = axis->mode.homing.home;
		goal.velocity = slow;
		break;
	}
	return goal;
}

static bool homing_is_under_way(const struct vco_axis *axis)
{
	return axis->mode.homing.phase != IDLE && axis->mode.homing.phase != FAILED;
}

/* The edge of a method's own limit switch is no obstacle. */
static bool homing_hits_limit(const struct vco_axis *axis, int direction)
{
	const struct vco_homing_method *method = axis->mode.homing.method;

	return vco_axis_is_barred(axis, direction) &&
	       !(method && method->input != SWITCH_HOME && direction == method->search);
}

static void homing_go_on(struct vco_axis *axis)
{
	const struct vco_homing_method *method = axis->mode.homing.method;
	struct vco_goal goal;

	if (method && method->is_hard_stop)
		homing_watch_hard_stop(axis);
	else if (method)
		homing_watch_switch(axis);
	goal = homing_goal_of(axis);
	if (homing_hits_limit(axis, vco_trajectory_heading(&axis->demand, &goal))) {
		axis->mode.homing.phase = FAILED;
		return;
	}

	vco_axis_aim(axis, goal);
	if (axis->mode.homing.phase != ARRIVE || !vco_trajectory_rests(&axis->demand) ||
	    vco_shaft_lag(axis))
		return;
	vco_shaft_set_position(axis,
			       vco_axis_position(axis,
						 vco_axis_signed(axis, OBJ_HOME_OFFSET, 0, 0)));
	axis->mode.homing.phase = IDLE;
	axis->homed = true;
}

static u16 homing_run(struct vco_axis *axis)
{
	bool goes = (axis->control & CONTROL_START) && !vco_axis_is_halted(axis);
	u16 status;

	if (goes && (axis->rose & CONTROL_START))
		homing_start(axis);
	if (homing_is_under_way(axis) && !goes)
		axis->mode.homing.phase = IDLE;
	if (homing_is_under_way(axis))
		homing_go_on(axis);
	if (homing_is_under_way(axis))
		return 0;

	if (axis->mode.homing.phase == FAILED) {
		vco_axis_stop(axis, STOP_QUICK_RAMP);
		status = STATUS_HOMING_ERROR;
	} else {
		vco_axis_halt(axis);
		status = axis->homed ? STATUS_ATTAINED : 0;
	}
	return status | (vco_trajectory_rests(&axis->demand) ? STATUS_TARGET_REACHED : 0);
}

const struct vco_mode vco_homing = {
	.number = 6, .target = OBJ_HOMING_METHOD, .positions = true,
	.run = homing_run, .ramp = homing_ramp,
};
