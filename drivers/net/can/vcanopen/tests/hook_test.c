// SPDX-License-Identifier: GPL-2.0
/* Several hooks on one entry, and SDO answers that come later. */

#include "rig.h"

#define ABORT_LOCAL	0x08000021

struct probe {
	struct vco_added_hook hook;
	char name;
	char *log;		/* its name for a question, and in upper case for a written value */
	u32 verdict;
	const char *answer;
	struct vco_access seen;
	u64 cancelled;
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

static void probe_cancelled(struct vco_added_hook *hook, u64 ticket, bool timed_out)
{
	container_of(hook, struct probe, hook)->cancelled = ticket;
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
		probes[i] = (struct probe){
			{ probe_write, probe_written, probe_read, probe_cancelled }, 'a' + i, log,
		};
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

static struct probe *probes_add_slow(struct kunit *test, u16 index)
{
	struct probe *probes = probes_add(test, index);

	rig_device(test)->features |= VCO_HAS_BLOCK_TRANSFER;
	probes->verdict = VCO_PENDING;
	return probes;
}

static bool probe_complete(struct probe *probe, u32 abort, const char *value)
{
	return vco_hook_complete(&probe->hook, probe->seen.ticket, abort, value,
				 strlen(value ?: ""));
}

static void expect_answer(struct kunit *test, struct probe *probe, u32 abort, const char *value,
			  const char *frames)
{
	KUNIT_EXPECT_TRUE(test, probe_complete(probe, abort, value));
	EXPECT_SENT(frames);
}

static void a_write_waits_for_both_hooks(struct kunit *test)
{
	struct probe *probes = probes_add_slow(test, 0x2003);

	probes[1].verdict = VCO_PENDING;
	EXCHANGE("605#2303200007000000", "");
	expect_answer(test, &probes[0], 0, NULL, "");
	EXPECT_VALUE(0x2003, 0, 0);
	expect_answer(test, &probes[1], 0, NULL, "585#6003200000000000");
	EXPECT_LOG("abAB");
	KUNIT_EXPECT_FALSE(test, probe_complete(&probes[1], 0, NULL));

	EXCHANGE("605#2303200008000000", "");
	expect_answer(test, probes, ABORT_LOCAL, NULL, "585#8003200021000008");
	EXPECT_VALUE(0x2003, 0, 7);
	EXPECT_AFTER_MS(2000, "");
	KUNIT_EXPECT_EQ(test, probes->cancelled, 0);
}

static void segmented_transfers_wait(struct kunit *test)
{
	struct probe *probes = probes_add_slow(test, 0x2000);

	EXCHANGE("605#2100200008000000", "585#6000200000000000");
	EXCHANGE("605#0061626364656667", "585#2000000000000000");
	EXCHANGE("605#1D68000000000000", "");
	KUNIT_EXPECT_EQ(test, probes->hook.entry->present.bytes->length, 10);
	expect_answer(test, probes, 0, NULL, "585#3000000000000000");

	EXCHANGE("605#4000200000000000", "");
	expect_answer(test, probes, 0, NULL, "585#4100200008000000");
	EXCHANGE("605#6000000000000000", "585#0061626364656667");
	EXCHANGE("605#4000200000000000", "");
	expect_answer(test, probes, 0, "12345", "585#4100200005000000");
	EXCHANGE("605#6000000000000000", "585#0531323334350000");
}

static void block_transfers_wait(struct kunit *test)
{
	struct probe *probes = probes_add_slow(test, 0x2004);

	EXCHANGE("605#C204200003000000", "585#A40420007F000000");
	EXCHANGE("605#8161626300000000", "585#A2017F0000000000");
	EXCHANGE("605#D100000000000000", "");
	KUNIT_EXPECT_EQ(test, probes->hook.entry->present.bytes->length, 0);
	expect_answer(test, probes, 0, NULL, "585#A100000000000000");

	EXCHANGE("605#A00420007F040000", "");
	expect_answer(test, probes, 0, NULL, "585#4704200061626300");
	EXCHANGE("605#A00420007F040000", "");
	expect_answer(test, probes, 0, "12345", "585#C604200005000000");
	EXCHANGE("605#A300000000000000", "585#8131323334350000");
}

static void expect_cancelled(struct kunit *test, struct probe *probe)
{
	KUNIT_EXPECT_EQ(test, probe->cancelled, probe->seen.ticket);
	KUNIT_EXPECT_FALSE(test, probe_complete(probe, 0, NULL));
	EXPECT_AFTER_MS(5000, "");
	EXPECT_VALUE(0x2003, 0, 0);
}

static void frames_end_the_wait(struct kunit *test)
{
	static const char *const exchanges[][2] = {
		{ "605#4000100000000000", "585#4300100078563412" },
		{ "605#0061626364656667", "585#8003200001000405" },
		{ "605#8003200000000008", "" },
		{ "000#8205", "705#00" },
		{ "000#8105", "705#00" },
		{ "000#0205", "" },
	};
	struct probe *probes = probes_add_slow(test, 0x2003);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(exchanges); i++) {
		EXCHANGE("605#2303200007000000", "");
		EXCHANGE(exchanges[i][0], exchanges[i][1]);
		expect_cancelled(test, probes);
	}
}

static void time_power_and_removal_end_the_wait(struct kunit *test)
{
	struct probe *probes = probes_add_slow(test, 0x2003);

	EXCHANGE("605#2303200007000000", "");
	EXPECT_AFTER_MS(1000, "585#8003200000000008");
	expect_cancelled(test, probes);

	probes->hook.timeout_ms = 3000;
	EXCHANGE("605#4003200000000000", "");
	EXPECT_AFTER_MS(3000, "585#8003200000000008");
	expect_cancelled(test, probes);

	EXCHANGE("6A5#2303200007000000", "");
	WRITE_OK(0x1201, 1, 0x800006a5);
	expect_cancelled(test, probes);

	EXCHANGE("605#2303200007000000", "");
	vco_power_off(rig_device(test));
	expect_cancelled(test, probes);
	vco_power_on(rig_device(test));
	EXPECT_SENT("705#00");

	EXCHANGE("605#2303200007000000", "");
	vco_hook_remove(&probes->hook);
	EXPECT_SENT("585#8003200000000008");
	expect_cancelled(test, probes);
}

static void a_late_completion_misses_the_next_request(struct kunit *test)
{
	struct probe *probes = probes_add_slow(test, 0x2003);
	u64 first;

	EXCHANGE("605#2303200007000000", "");
	first = probes->seen.ticket;
	EXCHANGE("605#2303200008000000", "");
	KUNIT_EXPECT_FALSE(test, vco_hook_complete(&probes->hook, first, 0, NULL, 0));
	expect_answer(test, probes, 0, NULL, "585#6003200000000000");
	EXPECT_VALUE(0x2003, 0, 8);
}

static void others_use_the_entry_meanwhile(struct kunit *test)
{
	struct probe *probes = probes_add_slow(test, 0x2001);
	u64 first;

	EXCHANGE("000#0105", "185#00");
	EXCHANGE("605#2B01200001000000", "");
	first = probes->seen.ticket;
	EXCHANGE("205#0200", "");
	EXPECT_VALUE(0x2001, 0, 2);
	KUNIT_EXPECT_EQ(test, vco_firmware_write(rig_device(test), probes->hook.entry, "\3", 2), 0);
	EXPECT_VALUE(0x2001, 0, 3);
	EXCHANGE("6A5#2B01200004000000", "");
	expect_answer(test, probes, 0, NULL, "6B5#6001200000000000");
	EXPECT_VALUE(0x2001, 0, 4);
	KUNIT_EXPECT_TRUE(test, vco_hook_complete(&probes->hook, first, 0, NULL, 0));
	EXPECT_SENT("585#6001200000000000");
	EXPECT_VALUE(0x2001, 0, 1);
}

static void the_own_check_counts_at_the_end(struct kunit *test)
{
	struct probe *probes = probes_add_slow(test, 0x1a00);

	WRITE_OK(0x1800, 1, 0x80000185);
	EXCHANGE("6A5#2F001A0000000000", "");
	WRITE_OK(0x1800, 1, 0x185);
	expect_answer(test, probes, 0, NULL, "6B5#80001A0000000106");
	EXPECT_VALUE(0x1a00, 0, 1);
}

static struct kunit_case hook_cases[] = {
	KUNIT_CASE(hooks_run_in_order_beside_the_own),
	KUNIT_CASE(the_first_veto_ends_a_write),
	KUNIT_CASE(pdos_and_the_firmware_meet_the_veto),
	KUNIT_CASE(a_string_can_be_guarded_and_computed),
	KUNIT_CASE(a_computed_number_must_fit),
	KUNIT_CASE(the_own_hook_can_be_replaced),
	KUNIT_CASE(a_write_waits_for_both_hooks),
	KUNIT_CASE(segmented_transfers_wait),
	KUNIT_CASE(block_transfers_wait),
	KUNIT_CASE(frames_end_the_wait),
	KUNIT_CASE(time_power_and_removal_end_the_wait),
	KUNIT_CASE(a_late_completion_misses_the_next_request),
	KUNIT_CASE(others_use_the_entry_meanwhile),
	KUNIT_CASE(the_own_check_counts_at_the_end),
	{}
};

RIG_SUITE(hook);
