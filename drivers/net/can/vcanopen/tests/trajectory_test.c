// SPDX-License-Identifier: GPL-2.0
/* Ramps and trapezoids, against s = v t + a t^2 / 2. */

#include <kunit/test.h>
#include <linux/prandom.h>

#include "../core/base/trajectory.h"

#define SEED		402
#define RANDOM_MOVES	500
#define STEPS_PER_SEGMENT	7
/* Times are rounded to a nanosecond, and roots to nine digits. */
#define SLACK		VCO_FIXED_MILLI(10)

static struct vco_goal move_to(s64 position, s64 velocity, s64 acceleration, s64 deceleration)
{
	return (struct vco_goal){
		VCO_GOAL_POSITION, VCO_FIXED(position), VCO_FIXED(velocity),
		VCO_FIXED(acceleration), VCO_FIXED(deceleration),
	};
}

static ktime_t time_to_rest(struct vco_trajectory *trajectory)
{
	ktime_t total = 0, segment;

	while ((segment = vco_trajectory_next_corner(trajectory)) != KTIME_MAX) {
		vco_trajectory_advance(trajectory, segment);
		total += segment;
	}
	return total;
}

static void moves_take_their_time(struct kunit *test)
{
	/* Each has a limit of 100, and gains 50 or loses 200 of it in a second. */
	static const struct {
		s64 velocity, target, milliseconds;
	} moves[] = {
		{ 0, 325, 4500 },	/* 100 in 2 s, 200 in 2 s, 25 in 0.5 s */
		{ 0, -20, 1000 },	/* up to 40: 16 in 0.8 s, 4 in 0.2 s */
		{ 100, 25, 500 },	/* only just room to brake */
		{ 100, 5, 1500 },	/* 25 in 0.5 s, then 20 back */
		{ -100, 300, 5000 },	/* 25 away in 0.5 s, then 325 */
		{ 200, 200, 2000 },	/* 75 in 0.5 s, 100 in 1 s, 25 in 0.5 s */
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(moves); i++) {
		struct vco_goal goal = move_to(moves[i].target, 100, 50, 200);
		struct vco_trajectory trajectory = { .velocity = VCO_FIXED(moves[i].velocity) };
		ktime_t error;

		vco_trajectory_aim(&trajectory, &goal);
		error = time_to_rest(&trajectory) - ms_to_ktime(moves[i].milliseconds);
		KUNIT_EXPECT_LE_MSG(test, abs(error), NSEC_PER_USEC, "move %u", i);
		KUNIT_EXPECT_EQ(test, trajectory.position, goal.position);
	}
}

/* Returns whether the step kept the goal's limits, and made no jump. */
static bool steps_smoothly(struct vco_trajectory *trajectory, ktime_t time)
{
	const struct vco_trajectory before = *trajectory;
	s64 rate, mean;

	vco_trajectory_advance(trajectory, time);
	rate = abs(trajectory->velocity) > abs(before.velocity) ? trajectory->goal.acceleration :
								  trajectory->goal.deceleration;
	mean = (trajectory->velocity + before.velocity) / 2;
	return abs(trajectory->velocity) <= max(abs(before.velocity),
						trajectory->goal.velocity) + SLACK &&
	       abs(trajectory->velocity - before.velocity) - SLACK <= vco_fixed_mul(rate, time) &&
	       abs(trajectory->position - before.position - vco_fixed_mul(mean, time)) <= SLACK;
}

static s64 draw(struct rnd_state *random, unsigned int bits)
{
	unsigned int shift = 32 - bits + prandom_u32_state(random) % bits;

	return (prandom_u32_state(random) >> shift) + 1;
}

static void random_moves_keep_their_limits(struct kunit *test)
{
	struct rnd_state random;
	unsigned int i;

	prandom_seed_state(&random, SEED);
	for (i = 0; i < RANDOM_MOVES; i++) {
		struct vco_goal goal = move_to(draw(&random, 20), draw(&random, 16),
					       draw(&random, 20) + 100, draw(&random, 20) + 100);
		struct vco_trajectory trajectory = {
			.position = VCO_FIXED(draw(&random, 20)),
			.velocity = VCO_FIXED(draw(&random, 12) - draw(&random, 12)),
		};
		unsigned int steps = 0;
		ktime_t left;

		vco_trajectory_aim(&trajectory, &goal);
		while ((left = vco_trajectory_next_corner(&trajectory)) != KTIME_MAX) {
			ktime_t time = ++steps % STEPS_PER_SEGMENT ? left >> 1 : left;

			KUNIT_ASSERT_TRUE_MSG(test, steps_smoothly(&trajectory, time), "move %u",
					      i);
		}
		KUNIT_ASSERT_TRUE(test, vco_trajectory_rests(&trajectory));
		KUNIT_ASSERT_EQ(test, trajectory.position, goal.position);
	}
}

static struct kunit_case trajectory_cases[] = {
	KUNIT_CASE(moves_take_their_time),
	KUNIT_CASE(random_moves_keep_their_limits),
	{}
};

static struct kunit_suite trajectory_suite = { .name = "vcanopen-trajectory",
					       .test_cases = trajectory_cases };

kunit_test_suite(trajectory_suite);
