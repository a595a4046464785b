// SPDX-License-Identifier: GPL-2.0
/* NMT, and its error control: heartbeats and guarding. */

#include "rig.h"

#define EXPECT_STATE(expected)	KUNIT_EXPECT_EQ(test, rig_device(test)->state, expected)

#define MASTER_LOST	"085#3081110000000000"
#define NO_ERROR	"085#0000000000000000"

static void commands_change_the_state(struct kunit *test)
{
	EXCHANGE("000#0100", "185#00");
	EXPECT_STATE(VCO_OPERATIONAL);
	EXCHANGE("000#0105", "");
	EXCHANGE("000#0205", "");
	EXPECT_STATE(VCO_STOPPED);
	EXCHANGE("000#8005", "");
	EXPECT_STATE(VCO_PRE_OPERATIONAL);
	EXCHANGE("000#0205", "");
	EXCHANGE("000#8100", "705#00");
	EXPECT_STATE(VCO_PRE_OPERATIONAL);
}

static void other_frames_do_not(struct kunit *test)
{
	EXCHANGE("000#0106", "");
	EXCHANGE("000#01", "");
	EXCHANGE("000#010500", "");
	EXCHANGE("000#0305", "");
	EXCHANGE("00000000#0105", "");
	EXPECT_STATE(VCO_PRE_OPERATIONAL);
	vco_power_off(rig_device(test));
	EXCHANGE("000#8105", "");
}

static struct kunit_case nmt_cases[] = {
	KUNIT_CASE(commands_change_the_state),
	KUNIT_CASE(other_frames_do_not),
	{}
};

RIG_SUITE(nmt);

static void the_producer_shows_the_state(struct kunit *test)
{
	WRITE_OK(0x1017, 0, 100);
	EXPECT_AFTER_MS(100, "705#7F");
	EXCHANGE("000#0105", "185#00");
	EXPECT_AFTER_MS(100, "705#05");
	EXCHANGE("000#0205", "");
	EXPECT_AFTER_MS(100, "705#04");
	EXCHANGE("000#8005", "");
	WRITE_OK(0x1017, 0, 0);
	EXPECT_AFTER_MS(1000, "");
}

static void the_consumer_waits_for_a_first_heartbeat(struct kunit *test)
{
	WRITE_OK(0x1016, 1, 0x000a0064);
	EXCHANGE("000#0105", "185#00");
	EXCHANGE("70A#00", "");
	EXPECT_AFTER_MS(1000, "");
	EXCHANGE("70A#05", "");
	EXPECT_AFTER_MS(99, "");
	EXCHANGE("70A#05", "");
	EXPECT_AFTER_MS(100, MASTER_LOST);
	EXPECT_STATE(VCO_PRE_OPERATIONAL);
	EXCHANGE("70A#7F", NO_ERROR);
}

static void a_new_setting_ends_the_error(struct kunit *test)
{
	EXPECT_WRITE(0x1016, 1, 0x010a0064, 0x06090030);
	WRITE_OK(0x1016, 1, 0x000a0064);
	WRITE_OK(0x1016, 2, 0x000a0000);
	EXCHANGE("70A#05", "");
	EXPECT_AFTER_MS(100, MASTER_LOST);
	WRITE_OK(0x1016, 1, 0);
	EXPECT_SENT(NO_ERROR);
}

static struct kunit_case heartbeat_cases[] = {
	KUNIT_CASE(the_producer_shows_the_state),
	KUNIT_CASE(the_consumer_waits_for_a_first_heartbeat),
	KUNIT_CASE(a_new_setting_ends_the_error),
	{}
};

RIG_SUITE(heartbeat);

static void replies_toggle_from_each_reset(struct kunit *test)
{
	EXCHANGE("705#R", "705#7F");
	EXCHANGE("000#0205", "");
	EXCHANGE("705#R", "705#84");
	EXCHANGE("705#R", "705#04");
	EXCHANGE("000#8205", "705#00");
	EXCHANGE("705#R", "705#7F");
}

static void life_time_counts_from_a_request(struct kunit *test)
{
	WRITE_OK(0x100c, 0, 50);
	WRITE_OK(0x100d, 0, 3);
	EXCHANGE("000#0105", "185#00");
	EXPECT_AFTER_MS(1000, "");
	EXCHANGE("705#R", "705#05");
	EXPECT_AFTER_MS(150, MASTER_LOST);
	EXCHANGE("705#R", "705#FF " NO_ERROR);
}

static void the_heartbeat_wins(struct kunit *test)
{
	WRITE_OK(0x100c, 0, 10);
	WRITE_OK(0x100d, 0, 1);
	EXCHANGE("705#R", "705#7F");
	WRITE_OK(0x1017, 0, 100);
	EXCHANGE("705#R", "");
	EXPECT_AFTER_MS(100, "705#7F");
}

static struct kunit_case guard_cases[] = {
	KUNIT_CASE(replies_toggle_from_each_reset),
	KUNIT_CASE(life_time_counts_from_a_request),
	KUNIT_CASE(the_heartbeat_wins),
	{}
};

RIG_SUITE(guard);
