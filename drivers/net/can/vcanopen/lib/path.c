// SPDX-License-Identifier: GPL-2.0
/* Plans ramps and trapezoids, and follows them in time. */

#include <linux/math.h>
#include <linux/minmax.h>

#include "fraction.h"
#include "path.h"

static s64 distance_of(s64 from_velocity, s64 to_velocity, ktime_t time)
{
	return vco_fixed_mul(from_velocity / 2 + to_velocity / 2, time);
}

/* The distance in which the speed changes so. */
static s64 ramp_length(s64 from, s64 to, s64 rate)
{
	return distance_of(from, to, vco_fixed_div(abs(to - from), rate));
}

static void add_leg(struct vco_path *path, ktime_t time, s64 acceleration, s64 end_velocity)
{
	path->plan[path->legs++] = (struct vco_leg){ time, acceleration, end_velocity };
}

/* The two velocities do not have opposite signs. */
static void add_ramp(struct vco_path *path, s64 from, s64 to)
{
	s64 rate = abs(to) > abs(from) ? path->goal.acceleration : path->goal.deceleration;

	add_leg(path, vco_fixed_div(abs(to - from), rate), vco_sign(to - from) * rate, to);
}

static void plan_velocity(struct vco_path *path)
{
	s64 velocity = path->velocity;

	if (vco_sign(velocity) == -vco_sign(path->goal.velocity)) {
		add_ramp(path, velocity, 0);
		velocity = 0;
	}
	add_ramp(path, velocity, path->goal.velocity);
}

/* The top of the triangle that covers @distance: the root of 2 s a d / (a + d). */
static s64 peak_speed(const struct vco_goal *goal, s64 speed, s64 distance)
{
	s64 low = min(goal->acceleration, goal->deceleration);
	s64 high = max(goal->acceleration, goal->deceleration);
	s64 from_rest = vco_fixed_add(distance, ramp_length(0, speed, goal->acceleration));
	s64 mean_rate = vco_fixed_mul(2 * low, vco_fixed_div(high, low + high));

	return vco_fixed_mul(vco_fixed_sqrt(from_rest), vco_fixed_sqrt(mean_rate));
}

static void plan_position(struct vco_path *path)
{
	const struct vco_goal *goal = &path->goal;
	s64 way = vco_fixed_add(goal->position, -path->position);
	s64 braking = ramp_length(path->velocity, 0, goal->deceleration);
	s64 speed = abs(path->velocity), top, ramps;
	int direction;

	if (vco_sign(path->velocity) != vco_sign(way) || abs(braking) > abs(way)) {
		add_ramp(path, path->velocity, 0);
		way = vco_fixed_add(way, -braking);
		speed = 0;
	}
	direction = vco_sign(way);
	top = min(goal->velocity, max(speed, peak_speed(goal, speed, abs(way))));
	if (!top)
		return;

	ramps = ramp_length(speed, top, top > speed ? goal->acceleration : goal->deceleration);
	ramps = vco_fixed_add(ramps, ramp_length(top, 0, goal->deceleration));
	add_ramp(path, direction * speed, direction * top);
	add_leg(path, vco_fixed_div(max(abs(way) - ramps, 0LL), top), 0, direction * top);
	add_ramp(path, direction * top, 0);
}

static void begin_plan(struct vco_path *path, const struct vco_goal *goal)
{
	path->goal = *goal;
	path->leg = 0;
	path->legs = 0;
}

/* At rest, from now. */
void vco_path_place(struct vco_path *path, s64 position)
{
	*path = (struct vco_path){ .position = position };
}

/* Counts from elsewhere, and moves on as it did. */
void vco_path_shift(struct vco_path *path, s64 distance)
{
	path->position = vco_fixed_add(path->position, distance);
	if (path->goal.kind != VCO_GOAL_VELOCITY)
		path->goal.position = vco_fixed_add(path->goal.position, distance);
}

/* Stating the same goal again changes nothing. */
void vco_path_aim(struct vco_path *path, const struct vco_goal *goal)
{
	const struct vco_goal *old = &path->goal;

	if (goal->kind == old->kind && goal->position == old->position &&
	    goal->velocity == old->velocity && goal->acceleration == old->acceleration &&
	    goal->deceleration == old->deceleration)
		return;

	begin_plan(path, goal);
	if (goal->kind == VCO_GOAL_POSITION)
		plan_position(path);
	else
		plan_velocity(path);
	vco_path_advance(path, 0);
}

/*
 * Gets there in @period, at an even pace. The velocity then stands for another
 * period, so that a next point which is a little late makes no gap in it.
 */
void vco_path_pass(struct vco_path *path, s64 position, ktime_t period)
{
	begin_plan(path, &(struct vco_goal){ VCO_GOAL_WAYPOINT, position });
	path->velocity = vco_fixed_div(vco_fixed_add(position, -path->position), period);
	if (!path->velocity)
		return;
	add_leg(path, period, 0, path->velocity);
	path->plan[path->legs++] = (struct vco_leg){ .left = period, .waits = true };
}

static void travel(struct vco_path *path, ktime_t time, s64 end_velocity)
{
	path->position = vco_fixed_add(path->position,
				       distance_of(path->velocity, end_velocity, time));
	path->velocity = end_velocity;
}

void vco_path_advance(struct vco_path *path, ktime_t elapsed)
{
	for (; path->leg < path->legs; path->leg++) {
		struct vco_leg *leg = &path->plan[path->leg];
		ktime_t time = min(elapsed, leg->left);

		elapsed -= time;
		leg->left -= time;
		travel(path, leg->waits ? 0 : time, !leg->left ? leg->end_velocity :
		       vco_fixed_add(path->velocity, vco_fixed_mul(leg->acceleration, time)));
		if (leg->left)
			return;
	}

	/* This takes up what rounding has left. */
	if (path->goal.kind != VCO_GOAL_VELOCITY)
		path->position = path->goal.position;
	travel(path, elapsed, path->velocity);
}

/* The time until the acceleration changes, or KTIME_MAX. */
ktime_t vco_path_next_corner(const struct vco_path *path)
{
	return path->leg < path->legs ? path->plan[path->leg].left : KTIME_MAX;
}

/* The way that @goal lies: 1, -1 or 0. */
int vco_path_heading(const struct vco_path *path, const struct vco_goal *goal)
{
	return vco_sign(goal->kind == VCO_GOAL_VELOCITY ? goal->velocity :
			vco_fixed_add(goal->position, -path->position));
}
