// SPDX-License-Identifier: GPL-2.0
/* PDOs both ways, and SYNC. */

#include "rig.h"

static void start_with_type(struct kunit *test, u8 type)
{
	WRITE_OK(0x1800, 2, type);
	EXCHANGE("000#0105", "");
}

static void a_change_sends_and_restarts_the_timer(struct kunit *test)
{
	WRITE_OK(0x1800, 5, 100);
	EXCHANGE("000#0105", "185#00");
	EXPECT_AFTER_MS(100, "185#00");
	EXPECT_AFTER_MS(60, "");
	WRITE_OK(0x6000, 2, 7);
	WRITE_OK(0x6000, 1, 7);
	EXPECT_SENT("185#07");
	EXPECT_AFTER_MS(100, "185#07");
	EXCHANGE("000#8005", "");
	EXPECT_AFTER_MS(1000, "");
}

static void the_inhibit_time_keeps_the_newest(struct kunit *test)
{
	WRITE_OK(0x1800, 1, 0x80000185);
	WRITE_OK(0x1800, 3, 200);
	WRITE_OK(0x1800, 1, 0x185);
	EXCHANGE("000#0105", "185#00");
	WRITE_OK(0x6000, 1, 1);
	WRITE_OK(0x6000, 1, 2);
	EXPECT_AFTER_MS(20, "185#02");
	EXPECT_AFTER_MS(100, "");
}

static void remote_requests(struct kunit *test)
{
	EXCHANGE("185#R", "");
	start_with_type(test, 253);
	WRITE_OK(0x6000, 1, 1);
	EXCHANGE("080#", "");
	EXCHANGE("185#R", "185#01");

	WRITE_OK(0x1800, 2, 252);
	EXCHANGE("080#", "");
	WRITE_OK(0x6000, 1, 2);
	EXCHANGE("185#R", "185#01");

	WRITE_OK(0x1800, 1, 0x40000185);
	EXCHANGE("185#R", "");
}

static void bad_parameters_are_refused(struct kunit *test)
{
	EXPECT_WRITE(0x1800, 1, 0x186, 0x06090030);
	EXPECT_WRITE(0x1800, 2, 241, 0x06090030);
	EXPECT_WRITE(0x1400, 2, 253, 0x06090030);
	WRITE_OK(0x1800, 1, 0x80000185);
	EXPECT_WRITE(0x1800, 1, 0x605, 0x06090030);
	EXPECT_WRITE(0x1800, 1, 0x1185, 0x06090030);
}

static void mapping_is_checked(struct kunit *test)
{
	WRITE_OK(0x1800, 1, 0x80000185);
	WRITE_OK(0x1a00, 0, 0);
	EXPECT_WRITE(0x1a00, 1, 0x30000008, 0x06020000);
	EXPECT_WRITE(0x1a00, 1, 0x20010010, 0x06040041);
	EXPECT_WRITE(0x1a00, 1, 0x20030040, 0x06040041);
	EXPECT_WRITE(0x1a00, 0, 4, 0x06040042);
	WRITE_OK(0x1a00, 2, 0x20030020);
	WRITE_OK(0x1a00, 3, 0x20030020);
	EXPECT_WRITE(0x1a00, 0, 3, 0x06040042);
	WRITE_OK(0x1a00, 0, 2);
	WRITE_OK(0x1800, 1, 0x285);
	WRITE_OK(0x2003, 0, 0x11223344);
	EXCHANGE("000#0105", "285#0044332211");
}

static struct kunit_case tpdo_cases[] = {
	KUNIT_CASE(a_change_sends_and_restarts_the_timer),
	KUNIT_CASE(the_inhibit_time_keeps_the_newest),
	KUNIT_CASE(remote_requests),
	KUNIT_CASE(bad_parameters_are_refused),
	KUNIT_CASE(mapping_is_checked),
	{}
};

RIG_SUITE(tpdo);

static void only_an_operational_node_takes_one(struct kunit *test)
{
	EXCHANGE("205#0100", "");
	EXPECT_VALUE(0x2001, 0, 0);
	start_with_type(test, 253);
	EXCHANGE("205#FEFF", "");
	EXCHANGE("205#6500", "");
	EXPECT_VALUE(0x2001, 0, 0xfffe);
}

static void a_short_one_is_an_error_until_a_good_one(struct kunit *test)
{
	start_with_type(test, 253);
	EXCHANGE("205#01", "085#1082110000000000");
	EXCHANGE("205#", "");
	EXPECT_VALUE(0x2001, 0, 0);
	EXCHANGE("205#0200", "085#0000000000000000");
}

static void dummies_skip_bytes(struct kunit *test)
{
	WRITE_OK(0x1400, 1, 0x80000205);
	WRITE_OK(0x1600, 0, 0);
	WRITE_OK(0x1600, 1, 0x00050008);
	WRITE_OK(0x1600, 0, 2);
	WRITE_OK(0x1400, 1, 0x205);
	start_with_type(test, 253);
	EXCHANGE("205#AA0700", "");
	EXPECT_VALUE(0x2001, 0, 7);
}

static struct kunit_case rpdo_cases[] = {
	KUNIT_CASE(only_an_operational_node_takes_one),
	KUNIT_CASE(a_short_one_is_an_error_until_a_good_one),
	KUNIT_CASE(dummies_skip_bytes),
	{}
};

RIG_SUITE(rpdo);

static void cyclic_pdos_count_syncs(struct kunit *test)
{
	start_with_type(test, 2);
	WRITE_OK(0x6000, 1, 1);
	EXCHANGE("080#", "");
	EXCHANGE("080#", "185#01");
	EXCHANGE("080#", "");
	EXCHANGE("080#0102", "");
	EXCHANGE("080#", "185#01");
}

static void acyclic_pdos_need_an_event(struct kunit *test)
{
	start_with_type(test, 0);
	EXCHANGE("080#", "185#00");
	EXCHANGE("080#", "");
	WRITE_OK(0x6000, 1, 1);
	EXPECT_SENT("");
	EXCHANGE("080#", "185#01");
}

static void sync_can_move(struct kunit *test)
{
	start_with_type(test, 1);
	WRITE_OK(0x1005, 0, 0x90);
	EXCHANGE("080#", "");
	EXCHANGE("090#", "185#00");
}

static void leaving_operational_drops_a_waiting_rpdo(struct kunit *test)
{
	WRITE_OK(0x1400, 2, 0);
	start_with_type(test, 253);
	EXCHANGE("205#0100", "");
	EXCHANGE("000#8005", "");
	EXCHANGE("000#0105", "");
	EXCHANGE("080#", "");
	EXPECT_VALUE(0x2001, 0, 0);
}

static struct kunit_case sync_cases[] = {
	KUNIT_CASE(cyclic_pdos_count_syncs),
	KUNIT_CASE(acyclic_pdos_need_an_event),
	KUNIT_CASE(sync_can_move),
	KUNIT_CASE(leaving_operational_drops_a_waiting_rpdo),
	{}
};

RIG_SUITE(sync);
