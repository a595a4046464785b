/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Motion along a line, with constant accelerations. All is in fixed point, where
 * a time in nanoseconds is one in seconds.
 */
#ifndef VCO_LIB_PATH_H
#define VCO_LIB_PATH_H

#include <linux/ktime.h>
#include <linux/minmax.h>

#include "fixed.h"

/* The highest acceleration, of which two can be added. */
#define VCO_SUDDEN	(VCO_FIXED_MAX / 2)

enum vco_goal_kind {
	VCO_GOAL_VELOCITY,
	VCO_GOAL_POSITION,	/* to stop there; the velocity is the highest, and above 0 */
	VCO_GOAL_WAYPOINT,	/* see vco_path_pass() */
};

struct vco_goal {
	enum vco_goal_kind kind;
	s64 position, velocity;
	s64 acceleration, deceleration;		/* from above 0 to VCO_SUDDEN */
};

struct vco_leg {
	ktime_t left;
	s64 acceleration, end_velocity;
	bool waits;		/* it keeps its velocity, but gets nowhere */
};

/* To turn round, to gain speed, to cruise and to stop. */
#define VCO_LEGS	4

struct vco_path {
	s64 position, velocity;
	struct vco_goal goal;
	unsigned int leg, legs;
	struct vco_leg plan[VCO_LEGS];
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

static inline bool vco_path_rests(const struct vco_path *path)
{
	return path->leg == path->legs && !path->velocity;
}

void vco_path_place(struct vco_path *path, s64 position);
void vco_path_shift(struct vco_path *path, s64 distance);
void vco_path_aim(struct vco_path *path, const struct vco_goal *goal);
void vco_path_pass(struct vco_path *path, s64 position, ktime_t period);
void vco_path_advance(struct vco_path *path, ktime_t elapsed);
ktime_t vco_path_next_corner(const struct vco_path *path);
int vco_path_heading(const struct vco_path *path, const struct vco_goal *goal);

#endif
