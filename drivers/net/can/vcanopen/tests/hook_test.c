// SPDX-License-Identifier: GPL-2.0
/* Several hooks on one entry. */

#include "rig.h"

#define ABORT_LOCAL	0x08000021

struct probe {
	struct vco_added_hook hook;
	char name;
	char *log;		/* its name for a question, and in upper case for a written value */
	u32 verdict;
	const char *answer;
	struct vco_access seen;
};

static struct probe *probe_note(struct vco_added_hook *hook, bool written)
{
	struct probe *probe = container_of(hook, struct probe, hook);

	probe->log[strlen(probe->log)] = written ? probe->name - 'a' + 'A' : probe->name;
	return probe;
}

static u32 probe_write(struct vco_added_hook *hook, const struct vco_access *access)
{
	struct probe *probe = probe_note(hook, false);

	probe->seen = *access;
	return probe->verdict;
}

static void probe_written(struct vco_added_hook *hook, struct vco_entry *entry)
{
	probe_note(hook, true);
}

static u32 probe_read(struct vco_added_hook *hook, struct vco_access *access)
{
	struct probe *probe = probe_note(hook, false);

	probe->seen = *access;
	access->data = probe->answer;
	access->length = strlen(probe->answer ?: "");
	return probe->verdict;
}

/* Adds the hooks a and b. */
static struct probe *probes_add(struct kunit *test, u16 index)
{
	struct probe *probes = kunit_kzalloc(test, 2 * sizeof(*probes), GFP_KERNEL);
	char *log = kunit_kzalloc(test, RIG_FRAMES, GFP_KERNEL);
	unsigned int i;

	KUNIT_ASSERT_NOT_NULL(test, probes);
	KUNIT_ASSERT_NOT_NULL(test, log);
	for (i = 0; i < 2; i++) {
		probes[i] = (struct probe){ { probe_write, probe_written, probe_read }, 'a' + i, log };
		vco_hook_add(vco_od_find(&rig_device(test)->od, index, 0), &probes[i].hook);
	}
	return probes;
}

#define EXPECT_LOG(calls)					\
	do {							\
		KUNIT_EXPECT_STREQ(test, probes->log, calls);	\
		memset(probes->log, 0, RIG_FRAMES);		\
	} while (0)

static void hooks_run_in_order_beside_the_own(struct kunit *test)
{
	struct probe *probes = probes_add(test, 0x1017);

	WRITE_OK(0x1017, 0, 10);
	EXPECT_LOG("abAB");
	EXPECT_AFTER_MS(10, "705#7F");
	vco_hook_remove(&probes[0].hook);
	EXCHANGE("000#8105", "705#00");
	WRITE_OK(0x1017, 0, 20);
	EXPECT_LOG("bB");
}

static void the_first_veto_ends_a_write(struct kunit *test)
{
	struct probe *probes = probes_add(test, 0x1005);

	EXPECT_WRITE(0x1005, 0, 0x701, 0x06090030);
	EXPECT_LOG("");
	probes[1].verdict = ABORT_LOCAL;
	EXPECT_WRITE(0x1005, 0, 0x81, ABORT_LOCAL);
	EXPECT_LOG("ab");
	probes[0].verdict = 0x08000022;
	EXPECT_WRITE(0x1005, 0, 0x81, 0x08000022);
	EXPECT_LOG("a");
	EXPECT_VALUE(0x1005, 0, 0x80);
}

static void pdos_and_the_firmware_meet_the_veto(struct kunit *test)
{
	struct probe *probes = probes_add(test, 0x2001);

	EXCHANGE("000#0105", "185#00");
	EXCHANGE("205#0700", "");
	EXPECT_LOG("abAB");
	KUNIT_EXPECT_EQ(test, probes->seen.origin, VCO_BY_PDO);
	probes->verdict = ABORT_LOCAL;
	EXCHANGE("205#0800", "");
	KUNIT_EXPECT_EQ(test, vco_firmware_write(rig_device(test), probes->hook.entry, "\t", 2),
			ABORT_LOCAL);
	KUNIT_EXPECT_EQ(test, probes->seen.origin, VCO_BY_FIRMWARE);
	EXPECT_VALUE(0x2001, 0, 7);
}

static void a_string_can_be_guarded_and_computed(struct kunit *test)
{
	struct probe *probes = probes_add(test, 0x2000);

	EXCHANGE("605#2700200061626300", "585#6000200000000000");
	KUNIT_EXPECT_EQ(test, probes->seen.length, 3);
	probes[0].verdict = ABORT_LOCAL;
	EXCHANGE("605#2F00200078000000", "585#8000200021000008");
	EXCHANGE("605#4000200000000000", "585#8000200021000008");
	EXPECT_LOG("abABaa");

	probes[0].verdict = 0;
	probes[0].answer = "hi";
	EXCHANGE("605#4000200000000000", "585#4B00200068690000");
	EXPECT_LOG("a");
	probes[0].answer = NULL;
	EXCHANGE("605#4000200000000000", "585#4700200061626300");
	EXPECT_LOG("ab");
}

static void a_computed_number_must_fit(struct kunit *test)
{
	struct probe *probes = probes_add(test, 0x2003);

	probes[1].answer = "1234";
	EXCHANGE("605#4003200000000000", "585#4303200031323334");
	EXPECT_VALUE(0x2003, 0, 0);
	probes[1].answer = "12345";
	EXCHANGE("605#4003200000000000", "585#8003200000000008");
}

static void the_own_hook_can_be_replaced(struct kunit *test)
{
	static const struct vco_hook plain;
	struct probe *probes = probes_add(test, 0x1005);

	vco_entry_replace_hook(probes->hook.entry, &plain, NULL);
	WRITE_OK(0x1005, 0, 0x701);
	EXPECT_LOG("abAB");
}

static struct kunit_case hook_cases[] = {
	KUNIT_CASE(hooks_run_in_order_beside_the_own),
	KUNIT_CASE(the_first_veto_ends_a_write),
	KUNIT_CASE(pdos_and_the_firmware_meet_the_veto),
	KUNIT_CASE(a_string_can_be_guarded_and_computed),
	KUNIT_CASE(a_computed_number_must_fit),
	KUNIT_CASE(the_own_hook_can_be_replaced),
	{}
};

RIG_SUITE(hook);
