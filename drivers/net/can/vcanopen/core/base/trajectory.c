// SPDX-License-Identifier: GPL-2.0
/* Plans ramps and trapezoids, and follows them in time. */

#include <linux/math.h>
#include <linux/minmax.h>

#include "fraction.h"
#include "trajectory.h"

static s64 trajectory_distance_of(s64 from_velocity, s64 to_velocity, ktime_t time)
{
	return vco_fixed_mul(from_velocity / 2 + to_velocity / 2, time);
}

/* The distance in which the speed changes so. */
static s64 trajectory_ramp_length(s64 from, s64 to, s64 rate)
{
	return trajectory_distance_of(from, to, vco_fixed_div(abs(to - from), rate));
}

static void trajectory_add_segment(struct vco_trajectory *trajectory, ktime_t time,
				   s64 acceleration, s64 end_velocity)
{
	trajectory->plan[trajectory->segments++] =
		(struct vco_segment){ time, acceleration, end_velocity };
}

/* The two velocities do not have opposite signs. */
static void trajectory_add_ramp(struct vco_trajectory *trajectory, s64 from, s64 to)
{
	s64 rate = abs(to) > abs(from) ? trajectory->goal.acceleration :
					 trajectory->goal.deceleration;

	trajectory_add_segment(trajectory, vco_fixed_div(abs(to - from), rate),
			       vco_sign(to - from) * rate, to);
}

static void trajectory_plan_velocity(struct vco_trajectory *trajectory)
{
	s64 velocity = trajectory->velocity;

	if (vco_sign(velocity) == -vco_sign(trajectory->goal.velocity)) {
		trajectory_add_ramp(trajectory, velocity, 0);
		velocity = 0;
	}
	trajectory_add_ramp(trajectory, velocity, trajectory->goal.velocity);
}

/* The top of the triangle that covers @distance: the root of 2 s a d / (a + d). */
static s64 trajectory_peak_speed(const struct vco_goal *goal, s64 speed, s64 distance)
{
	s64 low = min(goal->acceleration, goal->deceleration);
	s64 high = max(goal->acceleration, goal->deceleration);
	s64 from_rest = vco_fixed_add(distance,
				      trajectory_ramp_length(0, speed, goal->acceleration));
	s64 mean_rate = vco_fixed_mul(2 * low, vco_fixed_div(high, low + high));

	return vco_fixed_mul(vco_fixed_sqrt(from_rest), vco_fixed_sqrt(mean_rate));
}

static void trajectory_plan_position(struct vco_trajectory *trajectory)
{
	const struct vco_goal *goal = &trajectory->goal;
	s64 way = vco_fixed_add(goal->position, -trajectory->position);
	s64 braking = trajectory_ramp_length(trajectory->velocity, 0, goal->deceleration);
	s64 speed = abs(trajectory->velocity), top, ramps;
	int direction;

	if (vco_sign(trajectory->velocity) != vco_sign(way) || abs(braking) > abs(way)) {
		trajectory_add_ramp(trajectory, trajectory->velocity, 0);
		way = vco_fixed_add(way, -braking);
		speed = 0;
	}
	direction = vco_sign(way);
	top = min(goal->velocity, max(speed, trajectory_peak_speed(goal, speed, abs(way))));
	if (!top)
		return;

	ramps = trajectory_ramp_length(speed, top,
				       top > speed ? goal->acceleration : goal->deceleration);
	ramps = vco_fixed_add(ramps, trajectory_ramp_length(top, 0, goal->deceleration));
	trajectory_add_ramp(trajectory, direction * speed, direction * top);
	trajectory_add_segment(trajectory, vco_fixed_div(max(abs(way) - ramps, 0LL), top), 0,
			       direction * top);
	trajectory_add_ramp(trajectory, direction * top, 0);
}

static void trajectory_begin_plan(struct vco_trajectory *trajectory, const struct vco_goal *goal)
{
	trajectory->goal = *goal;
	trajectory->segment = 0;
	trajectory->segments = 0;
}

void vco_trajectory_place(struct vco_trajectory *trajectory, s64 position)
{
	*trajectory = (struct vco_trajectory){ .position = position };
}

void vco_trajectory_shift(struct vco_trajectory *trajectory, s64 distance)
{
	trajectory->position = vco_fixed_add(trajectory->position, distance);
	if (trajectory->goal.kind != VCO_GOAL_VELOCITY)
		trajectory->goal.position = vco_fixed_add(trajectory->goal.position, distance);
}

void vco_trajectory_aim(struct vco_trajectory *trajectory, const struct vco_goal *goal)
{
	const struct vco_goal *old = &trajectory->goal;

	if (goal->kind == old->kind && goal->position == old->position &&
	    goal->velocity == old->velocity && goal->acceleration == old->acceleration &&
	    goal->deceleration == old->deceleration)
		return;

	trajectory_begin_plan(trajectory, goal);
	if (goal->kind == VCO_GOAL_POSITION)
		trajectory_plan_position(trajectory);
	else
		trajectory_plan_velocity(trajectory);
	vco_trajectory_advance(trajectory, 0);
}

void vco_trajectory_pass(struct vco_trajectory *trajectory, s64 position, ktime_t period)
{
	trajectory_begin_plan(trajectory, &(struct vco_goal){ VCO_GOAL_WAYPOINT, position });
	trajectory->velocity = vco_fixed_div(vco_fixed_add(position, -trajectory->position),
					     period);
	if (!trajectory->velocity)
		return;
	trajectory_add_segment(trajectory, period, 0, trajectory->velocity);
	trajectory->plan[trajectory->segments++] =
		(struct vco_segment){ .left = period, .waits = true };
}

static void trajectory_travel(struct vco_trajectory *trajectory, ktime_t time, s64 end_velocity)
{
	s64 distance = trajectory_distance_of(trajectory->velocity, end_velocity, time);

	trajectory->position = vco_fixed_add(trajectory->position, distance);
	trajectory->velocity = end_velocity;
}

void vco_trajectory_advance(struct vco_trajectory *trajectory, ktime_t elapsed)
{
	for (; trajectory->segment < trajectory->segments; trajectory->segment++) {
		struct vco_segment *segment = &trajectory->plan[trajectory->segment];
		ktime_t time = min(elapsed, segment->left);

		elapsed -= time;
		segment->left -= time;
		trajectory_travel(trajectory, segment->waits ? 0 : time,
				  !segment->left ? segment->end_velocity :
				  vco_fixed_add(trajectory->velocity,
						vco_fixed_mul(segment->acceleration, time)));
		if (segment->left)
			return;
	}

	/* This takes up what rounding has left. */
	if (trajectory->goal.kind != VCO_GOAL_VELOCITY)
		trajectory->position = trajectory->goal.position;
	trajectory_travel(trajectory, elapsed, trajectory->velocity);
}

ktime_t vco_trajectory_next_corner(const struct vco_trajectory *trajectory)
{
	return trajectory->segment < trajectory->segments ?
	       trajectory->plan[trajectory->segment].left : KTIME_MAX;
}

int vco_trajectory_heading(const struct vco_trajectory *trajectory, const struct vco_goal *goal)
{
	return vco_sign(goal->kind == VCO_GOAL_VELOCITY ? goal->velocity :
			vco_fixed_add(goal->position, -trajectory->position));
}
