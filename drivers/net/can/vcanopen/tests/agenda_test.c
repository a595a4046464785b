// SPDX-License-Identifier: GPL-2.0
/* The order of alarms, against a plain list that is searched for the earliest. */

#include <kunit/test.h>
#include <linux/prandom.h>

#include "../lib/agenda.h"

#define SEED	301
#define ALARMS	6
#define STEPS	5000
/* Small, so that many deadlines are alike, or are now. */
#define SPREAD	3

struct probe {
	struct vco_alarm alarm;
	bool rang;
	ktime_t due;
	unsigned int set_in;	/* which step; 0 while it is not set */
};

static void ring(struct vco_alarm *alarm)
{
	container_of(alarm, struct probe, alarm)->rang = true;
}

static struct probe *earliest(struct probe *probes)
{
	struct probe *probe, *first = NULL;

	for (probe = probes; probe < probes + ALARMS; probe++)
		if (probe->set_in && (!first || probe->due < first->due ||
				      (probe->due == first->due && probe->set_in < first->set_in)))
			first = probe;
	return first;
}

static void alarms_ring_by_deadline_and_then_as_set(struct kunit *test)
{
	struct probe probes[ALARMS] = {}, *probe;
	struct vco_agenda agenda;
	struct rnd_state random;
	unsigned int step;

	prandom_seed_state(&random, SEED);
	vco_agenda_init(&agenda);
	for (probe = probes; probe < probes + ALARMS; probe++)
		vco_alarm_init(&probe->alarm, ring);

	for (step = 1; step <= STEPS; step++) {
		ktime_t due = agenda.now - 1 + prandom_u32_state(&random) % SPREAD;

		probe = &probes[prandom_u32_state(&random) % ALARMS];
		if (step % 2) {
			vco_alarm_set(&agenda, &probe->alarm, due);
			probe->due = max(due, agenda.now);
			probe->set_in = step;
		} else if (due > agenda.now || !earliest(probes)) {
			vco_alarm_cancel(&agenda, &probe->alarm);
			probe->set_in = 0;
		} else {
			probe = earliest(probes);
			KUNIT_ASSERT_EQ(test, vco_agenda_next(&agenda), probe->due);
			vco_agenda_run(&agenda, probe->due, 1);
			KUNIT_ASSERT_TRUE_MSG(test, probe->rang, "step %u", step);
			probe->rang = false;
			probe->set_in = 0;
		}
		KUNIT_ASSERT_EQ(test, vco_alarm_is_set(&probe->alarm), !!probe->set_in);
	}
}

static struct kunit_case agenda_cases[] = {
	KUNIT_CASE(alarms_ring_by_deadline_and_then_as_set),
	{}
};

static struct kunit_suite agenda_suite = { .name = "vcanopen-agenda", .test_cases = agenda_cases };

kunit_test_suite(agenda_suite);
