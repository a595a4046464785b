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

static inline int vco_sign(s64 value)
{
	return (value > 0) - (value < 0);
}

/* The one nearer to 0, or 0 if they lie on both sides of it. */
static inline s64 vco_lesser(s64 a, s64 b)
{
	return clamp(a, min(b, 0LL), max(b, 0LL));
}

static inline bool vco_trajectory_rests(const struct vco_trajectory *trajectory)
{
	return trajectory->segment == trajectory->segments && !trajectory->velocity;
}

void vco_trajectory_place(struct vco_trajectory *trajectory, s64 position);
void vco_trajectory_shift(struct vco_trajectory *trajectory, s64 distance);
void vco_trajectory_aim(struct vco_trajectory *trajectory, const struct vco_goal *goal);
void vco_trajectory_pass(struct vco_trajectory *trajectory, s64 position, ktime_t period);
void vco_trajectory_advance(struct vco_trajectory *trajectory, ktime_t elapsed);
ktime_t vco_trajectory_next_corner(const struct vco_trajectory *trajectory);
int vco_trajectory_heading(const struct vco_trajectory *trajectory, const struct vco_goal *goal);

#endif
