// SPDX-License-Identifier: GPL-2.0
/* Frame lengths, arbitration and model time. */

#include "../bus/wire.h"
#include "rig.h"

#define STATIONS	4

struct wire_rig {
	struct vco_agenda agenda;
	struct vco_wire wire;
	struct vco_station stations[STATIONS];
	unsigned int carried;
	canid_t ids[STATIONS];
	ktime_t times[STATIONS];
};

static void note_frame(struct vco_wire *wire, const struct can_frame *frame)
{
	struct wire_rig *rig = container_of(wire, struct wire_rig, wire);

	rig->ids[rig->carried] = frame->can_id;
	rig->times[rig->carried++] = rig->agenda.now;
}

static void ignore_sent(struct vco_station *station)
{
}

/* Offers each frame from a station of its own, at one instant and 1 Mbit/s. */
static struct wire_rig *offer(struct kunit *test, const char *frames)
{
	struct wire_rig *rig = kunit_kzalloc(test, sizeof(*rig), GFP_KERNEL);
	char list[STATIONS * RIG_FRAME_TEXT_SIZE], *rest = list;
	unsigned int i;

	KUNIT_ASSERT_NOT_NULL(test, rig);
	strscpy(list, frames, sizeof(list));
	vco_agenda_init(&rig->agenda);
	vco_wire_init(&rig->wire, &rig->agenda, 1000000, note_frame);
	for (i = 0; i < STATIONS && rest; i++) {
		struct can_frame frame = rig_parse(test, strsep(&rest, " "));

		vco_station_init(&rig->stations[i], ignore_sent);
		vco_wire_send(&rig->wire, &rig->stations[i], &frame, VCO_BITRATE_FOLLOW);
	}
	return rig;
}

static void run_for_us(struct wire_rig *rig, u32 microseconds)
{
	vco_agenda_run(&rig->agenda, ktime_add_us(rig->agenda.now, microseconds), UINT_MAX);
}

/* As counted by "canbusload -e", which includes the intermission. */
static void frame_lengths_are_exact(struct kunit *test)
{
	static const struct {
		const char *frame;
		unsigned int bits;
	} lengths[] = {
		{ "000#", 53 }, { "701#R", 49 }, { "7FF#FFFFFFFFFFFFFFFF", 126 },
		{ "555#5555555555555555", 112 }, { "67D#4018100100000000", 122 },
		{ "12345678#DEADBEEF", 101 }, { "00000000#0000000000000000", 150 },
		{ "1FFFFFFF#R", 74 },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(lengths); i++) {
		struct can_frame frame = rig_parse(test, lengths[i].frame);

		KUNIT_EXPECT_EQ(test, vco_frame_bits(&frame) + VCO_INTERMISSION_BITS,
				lengths[i].bits);
	}
}

static void lowest_identifier_wins(struct kunit *test)
{
	/* 04000000 begins with the eleven bits of 100. */
	struct wire_rig *rig = offer(test, "101# 04000000# 100#R 100#");

	run_for_us(rig, 1000);
	KUNIT_ASSERT_EQ(test, rig->carried, 4);
	KUNIT_EXPECT_EQ(test, rig->ids[0], 0x100);
	KUNIT_EXPECT_EQ(test, rig->ids[1], 0x100 | CAN_RTR_FLAG);
	KUNIT_EXPECT_EQ(test, rig->ids[2], 0x04000000 | CAN_EFF_FLAG);
	KUNIT_EXPECT_EQ(test, rig->ids[3], 0x101);
}

static void frames_take_their_time(struct kunit *test)
{
	struct wire_rig *rig = offer(test, "000# 701#R");

	run_for_us(rig, 1000);
	KUNIT_EXPECT_EQ(test, rig->times[0], (53 - 3) * NSEC_PER_USEC);
	KUNIT_EXPECT_EQ(test, rig->times[1], (53 + 49 - 3) * NSEC_PER_USEC);
}

static void instant_frames_take_none(struct kunit *test)
{
	struct wire_rig *rig = offer(test, "000# 701#R");

	rig->wire.instant = true;
	run_for_us(rig, 0);
	KUNIT_EXPECT_EQ(test, rig->carried, 2);
}

static void equal_frames_are_one(struct kunit *test)
{
	struct wire_rig *rig = offer(test, "7E4#4F 7E4#50 7E4#4F");

	run_for_us(rig, 1000);
	KUNIT_EXPECT_EQ(test, rig->carried, 2);
	KUNIT_EXPECT_FALSE(test, vco_station_is_busy(&rig->stations[2]));
}

static void a_withdrawn_frame_is_lost(struct kunit *test)
{
	struct wire_rig *rig = offer(test, "001# 002# 003#");

	run_for_us(rig, 10);
	vco_wire_withdraw(&rig->wire, &rig->stations[0]);
	vco_wire_withdraw(&rig->wire, &rig->stations[1]);
	run_for_us(rig, 1000);
	KUNIT_EXPECT_EQ(test, rig->carried, 1);
	KUNIT_EXPECT_EQ(test, rig->ids[0], 0x003);
}

static void the_budget_only_delays(struct kunit *test)
{
	struct wire_rig *rig = offer(test, "000#");

	KUNIT_EXPECT_FALSE(test, vco_agenda_run(&rig->agenda, NSEC_PER_SEC, 1));
	KUNIT_EXPECT_EQ(test, rig->carried, 0);
	KUNIT_EXPECT_TRUE(test, vco_agenda_run(&rig->agenda, NSEC_PER_SEC, 1));
	KUNIT_EXPECT_EQ(test, rig->times[0], 50 * NSEC_PER_USEC);
}

static struct kunit_case wire_cases[] = {
	KUNIT_CASE(frame_lengths_are_exact),
	KUNIT_CASE(lowest_identifier_wins),
	KUNIT_CASE(frames_take_their_time),
	KUNIT_CASE(instant_frames_take_none),
	KUNIT_CASE(equal_frames_are_one),
	KUNIT_CASE(a_withdrawn_frame_is_lost),
	KUNIT_CASE(the_budget_only_delays),
	{}
};

static struct kunit_suite wire_suite = { .name = "vcanopen-wire", .test_cases = wire_cases };

kunit_test_suite(wire_suite);
