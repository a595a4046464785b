// SPDX-License-Identifier: GPL-2.0
/* The order of timers, against a plain list that is searched for the earliest. */

#include <kunit/test.h>
#include <linux/prandom.h>

#include "../core/base/timer.h"

#define SEED	301
#define TIMERS	6
#define STEPS	5000
/* Small, so that many deadlines are alike, or are now. */
#define SPREAD	3

struct probe {
	struct vco_timer timer;
	bool rang;
	ktime_t due;
	unsigned int set_in;	/* which step; 0 while it is not set */
};

static void expire(struct vco_timer *timer)
{
	container_of(timer, struct probe, timer)->rang = true;
}

static struct probe *earliest(struct probe *probes)
{
	struct probe *probe, *first = NULL;

	for (probe = probes; probe < probes + TIMERS; probe++)
		if (probe->set_in && (!first || probe->due < first->due ||
				      (probe->due == first->due && probe->set_in < first->set_in)))
			first = probe;
	return first;
}

static void timers_expire_by_deadline_and_then_as_set(struct kunit *test)
{
	struct probe probes[TIMERS] = {}, *probe;
	struct vco_timer_queue timer_queue;
	struct rnd_state random;
	unsigned int step;

	prandom_seed_state(&random, SEED);
	vco_timer_queue_init(&timer_queue);
	for (probe = probes; probe < probes + TIMERS; probe++)
		vco_timer_init(&probe->timer, expire);

	for (step = 1; step <= STEPS; step++) {
		ktime_t due = timer_queue.now - 1 + prandom_u32_state(&random) % SPREAD;

		probe = &probes[prandom_u32_state(&random) % TIMERS];
		if (step % 2) {
			vco_timer_set(&timer_queue, &probe->timer, due);
			probe->due = max(due, timer_queue.now);
			probe->set_in = step;
		} else if (due > timer_queue.now || !earliest(probes)) {
			vco_timer_cancel(&timer_queue, &probe->timer);
			probe->set_in = 0;
		} else {
			probe = earliest(probes);
			KUNIT_ASSERT_EQ(test, vco_timer_queue_next(&timer_queue), probe->due);
			vco_timer_queue_run(&timer_queue, probe->due, 1);
			KUNIT_ASSERT_TRUE_MSG(test, probe->rang, "step %u", step);
			probe->rang = false;
			probe->set_in = 0;
		}
		KUNIT_ASSERT_EQ(test, vco_timer_is_set(&probe->timer), !!probe->set_in);
	}
}

static struct kunit_case timer_cases[] = {
	KUNIT_CASE(timers_expire_by_deadline_and_then_as_set),
	{}
};

static struct kunit_suite timer_suite = { .name = "vcanopen-timer", .test_cases = timer_cases };

kunit_test_suite(timer_suite);
