/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Motion along a line, with constant accelerations. All is in fixed point, where
 * a time in nanoseconds is one in seconds.
 */
#ifndef VCO_BASE_TRAJECTORY_H
#define VCO_BASE_TRAJECTORY_H

#include <linux/ktime.h>
#include <linux/minmax.h>

#include "fixed.h"

/* The highest acceleration, of which two can be added. */
#define VCO_SUDDEN	(VCO_FIXED_MAX / 2)

enum vco_goal_kind {
	VCO_GOAL_VELOCITY,
	VCO_GOAL_POSITION,	/* to stop there; the velocity is the highest, and above 0 */
	VCO_GOAL_WAYPOINT,	/* see vco_trajectory_pass() */
};

struct vco_goal {
	enum vco_goal_kind kind;
	s64 position, velocity;
	s64 acceleration, deceleration;		/* from above 0 to VCO_SUDDEN */
};

struct vco_segment {
	ktime_t left;
	s64 acceleration, end_velocity;
	bool waits;		/* it keeps its velocity, but gets nowhere */
};

/* To turn round, to gain speed, to cruise and to stop. */
#define VCO_SEGMENTS	4

struct vco_trajectory {
	s64 position, velocity;
	struct vco_goal goal;
	unsigned int segment, segments;
	struct vco_segment plan[VCO_SEGMENTS];
};

/**
 * vco_sign() - find the sign of a number
 * @value: The number.
 *
 * Return: 1, -1 or 0.
 */
static inline int vco_sign(s64 value)
{
	return (value > 0) - (value < 0);
}

/**
 * vco_lesser() - pick the number that is nearer to 0
 * @a: One number.
 * @b: The other.
 *
 * Return: That number, or 0 if they lie on both sides of 0.
 */
static inline s64 vco_lesser(s64 a, s64 b)
{
	return clamp(a, min(b, 0LL), max(b, 0LL));
}

/**
 * vco_trajectory_rests() - check whether all motion has ended
 * @trajectory: The trajectory.
 *
 * Return: True if the velocity is 0 and no segment is left.
 */
static inline bool vco_trajectory_rests(const struct vco_trajectory *trajectory)
{
	return trajectory->segment == trajectory->segments && !trajectory->velocity;
}

/**
 * vco_trajectory_place() - drop the goal, and stand still from now on
 * @trajectory: The trajectory.
 * @position: Where to stand.
 */
void vco_trajectory_place(struct vco_trajectory *trajectory, s64 position);

/**
 * vco_trajectory_shift() - count positions from elsewhere, and move on as before
 * @trajectory: The trajectory.
 * @distance: It is added to the position, and to that of the goal.
 */
void vco_trajectory_shift(struct vco_trajectory *trajectory, s64 distance);

/**
 * vco_trajectory_aim() - plan the ramps toward a goal
 * @trajectory: The trajectory.
 * @goal: A velocity or a position. Stating the same goal again changes nothing.
 */
void vco_trajectory_aim(struct vco_trajectory *trajectory, const struct vco_goal *goal);

/**
 * vco_trajectory_pass() - move to a waypoint at an even pace
 * @trajectory: The trajectory.
 * @position: The waypoint.
 * @period: The time to get there, above 0.
 *
 * The velocity then stands for another period, so that a next point which is a little late
 * makes no gap in it.
 */
void vco_trajectory_pass(struct vco_trajectory *trajectory, s64 position, ktime_t period);

/**
 * vco_trajectory_advance() - bring the position and the velocity up to date
 * @trajectory: The trajectory.
 * @elapsed: The time since they were last up to date.
 */
void vco_trajectory_advance(struct vco_trajectory *trajectory, ktime_t elapsed);

/**
 * vco_trajectory_next_corner() - find when the acceleration next changes
 * @trajectory: The trajectory.
 *
 * Return: The time until then, or KTIME_MAX.
 */
ktime_t vco_trajectory_next_corner(const struct vco_trajectory *trajectory);

/**
 * vco_trajectory_heading() - find which way a goal lies
 * @trajectory: The trajectory.
 * @goal: Any goal.
 *
 * Return: 1, -1 or 0.
 */
int vco_trajectory_heading(const struct vco_trajectory *trajectory, const struct vco_goal *goal);

#endif
