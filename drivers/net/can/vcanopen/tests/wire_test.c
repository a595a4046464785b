// SPDX-License-Identifier: GPL-2.0
/* Frame lengths, arbitration, error counting and model time. */

#include "../core/can/load.h"
#include "../core/can/wire.h"
#include "rig.h"

#define CONTROLLERS	4

struct wire_rig {
	struct vco_timer_queue timer_queue;
	struct vco_wire wire;
	struct vco_controller controllers[CONTROLLERS];
	struct vco_controller receiver;
	unsigned int attempts, carried, to_corrupt;
	canid_t ids[CONTROLLERS];
	ktime_t times[CONTROLLERS];
};

static void note_frame(struct vco_wire *wire, const struct can_frame *frame,
		       enum vco_outcome outcome)
{
	struct wire_rig *rig = container_of(wire, struct wire_rig, wire);

	rig->attempts += outcome == VCO_CARRIED;
	rig->ids[rig->carried] = frame->can_id;
	rig->times[rig->carried++] = rig->timer_queue.now;
}

static bool corrupt_frame(struct vco_wire *wire, const struct can_frame *frame)
{
	struct wire_rig *rig = container_of(wire, struct wire_rig, wire);

	return rig->attempts < rig->to_corrupt;
}

static void note_failure(struct vco_wire *wire, const struct can_frame *frame,
			 enum vco_outcome outcome)
{
	container_of(wire, struct wire_rig, wire)->attempts++;
}

static void ignore_time(struct vco_wire *wire, ktime_t from, ktime_t to)
{
}

static void ignore_done(struct vco_controller *controller, bool sent)
{
}

static void add_controller(struct wire_rig *rig, struct vco_controller *controller)
{
	static const struct vco_controller_ops ops = { .done = ignore_done };

	vco_controller_init(controller, &ops, VCO_MODE_RECOVERS);
	vco_controller_plug(controller, &rig->wire);
	vco_controller_start(controller, VCO_BITRATE_FOLLOW);
}

/* Offers each frame from a controller of its own, at one instant and 1 Mbit/s. */
static struct wire_rig *offer(struct kunit *test, const char *frames)
{
	static const struct vco_wire_ops ops = {
		corrupt_frame, note_failure, note_frame, ignore_time,
	};
	struct wire_rig *rig = kunit_kzalloc(test, sizeof(*rig), GFP_KERNEL);
	char list[CONTROLLERS * RIG_FRAME_TEXT_SIZE], *rest = list;
	unsigned int i;

	KUNIT_ASSERT_NOT_NULL(test, rig);
	strscpy(list, frames, sizeof(list));
	vco_timer_queue_init(&rig->timer_queue);
	vco_wire_init(&rig->wire, &rig->timer_queue, 1000000, &ops);
	add_controller(rig, &rig->receiver);
	for (i = 0; i < CONTROLLERS && rest; i++) {
		struct can_frame frame = rig_parse(test, strsep(&rest, " "));

		add_controller(rig, &rig->controllers[i]);
		vco_wire_send(&rig->controllers[i], &frame);
	}
	return rig;
}

static void run_for_us(struct wire_rig *rig, u32 microseconds)
{
	vco_timer_queue_run(&rig->timer_queue, ktime_add_us(rig->timer_queue.now, microseconds),
			    UINT_MAX);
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
	struct wire_rig *rig = offer(test, "7E4#4F 7E4#4F");

	run_for_us(rig, 1000);
	KUNIT_EXPECT_EQ(test, rig->attempts, 1);
	KUNIT_EXPECT_FALSE(test, vco_controller_is_busy(&rig->controllers[1]));
}

static void a_withdrawn_frame_is_lost(struct kunit *test)
{
	struct wire_rig *rig = offer(test, "001# 002# 003#");

	run_for_us(rig, 10);
	vco_wire_withdraw(&rig->controllers[0]);
	vco_wire_withdraw(&rig->controllers[1]);
	run_for_us(rig, 1000);
	KUNIT_EXPECT_EQ(test, rig->carried, 1);
	KUNIT_EXPECT_EQ(test, rig->ids[0], 0x003);
}

static void the_budget_only_delays(struct kunit *test)
{
	struct wire_rig *rig = offer(test, "000#");

	KUNIT_EXPECT_LE(test, vco_timer_queue_run(&rig->timer_queue, NSEC_PER_SEC, 1),
			(ktime_t)NSEC_PER_SEC);
	KUNIT_EXPECT_EQ(test, rig->carried, 0);
	KUNIT_EXPECT_GT(test, vco_timer_queue_run(&rig->timer_queue, NSEC_PER_SEC, 1),
			(ktime_t)NSEC_PER_SEC);
	KUNIT_EXPECT_EQ(test, rig->times[0], 50 * NSEC_PER_USEC);
}

/* The numbers from here on follow from the counting rules of ISO 11898-1. */
static void a_lone_controller_settles_at_128(struct kunit *test)
{
	struct wire_rig *rig = offer(test, "000#");

	vco_controller_stop(&rig->receiver);
	run_for_us(rig, 100000);
	KUNIT_EXPECT_EQ(test, rig->controllers->tx_errors, 128);
	KUNIT_EXPECT_EQ(test, rig->attempts, 128 / 8 + 1);
	KUNIT_EXPECT_EQ(test, vco_timer_queue_next(&rig->timer_queue), KTIME_MAX);

	vco_controller_start(&rig->receiver, VCO_BITRATE_FOLLOW);
	run_for_us(rig, 100);
	KUNIT_EXPECT_EQ(test, rig->carried, 1);
	KUNIT_EXPECT_EQ(test, rig->controllers->state, CAN_STATE_ERROR_WARNING);
}

/* Each attempt has 42 bits up to the ACK slot, an error frame of 14, and the intermission. */
static void an_error_costs_eight_and_one(struct kunit *test)
{
	struct wire_rig *rig = offer(test, "000#");

	rig->to_corrupt = 3;
	run_for_us(rig, 1000);
	KUNIT_EXPECT_EQ(test, rig->controllers->tx_errors, 3 * 8 - 1);
	KUNIT_EXPECT_EQ(test, rig->receiver.rx_errors, 3 - 1);
	KUNIT_EXPECT_EQ(test, rig->times[0], (3 * (42 + 14 + 3) + 50) * NSEC_PER_USEC);
}

/* The last sixteen attempts are passive, and wait eight bits more. */
static void bus_off_ends_after_128_times_11_bits(struct kunit *test)
{
	struct wire_rig *rig = offer(test, "000#");

	rig->to_corrupt = UINT_MAX;
	run_for_us(rig, 31 * 59 + 16 * 8 + 50 - 1);
	KUNIT_EXPECT_EQ(test, rig->controllers->state, CAN_STATE_ERROR_PASSIVE);
	run_for_us(rig, 128 * 11);
	KUNIT_EXPECT_EQ(test, rig->controllers->state, CAN_STATE_BUS_OFF);
	run_for_us(rig, 1);
	KUNIT_EXPECT_EQ(test, rig->controllers->state, CAN_STATE_ERROR_ACTIVE);
	KUNIT_EXPECT_EQ(test, rig->attempts, 256 / 8);
}

static void a_collision_lasts_until_both_are_passive(struct kunit *test)
{
	struct wire_rig *rig = offer(test, "581#02 581#01");

	run_for_us(rig, 10000);
	KUNIT_EXPECT_EQ(test, rig->attempts, 16 + 2);
	KUNIT_EXPECT_EQ(test, rig->controllers[0].tx_errors, 17 * 8 - 1);
	KUNIT_EXPECT_EQ(test, rig->controllers[1].tx_errors, 16 * 8 - 1);
}

static void another_rate_destroys_frames_until_it_is_passive(struct kunit *test)
{
	struct wire_rig *rig = offer(test, "000#");
	struct vco_controller *stranger = &rig->controllers[1];

	add_controller(rig, stranger);
	vco_controller_set_bitrate(stranger, 125000);
	run_for_us(rig, 10000);
	KUNIT_EXPECT_EQ(test, rig->carried, 1);
	KUNIT_EXPECT_EQ(test, stranger->rx_errors, 15 * (1 + 8));
	KUNIT_EXPECT_EQ(test, rig->controllers->tx_errors, 15 * 8 - 1);
}

static void load_is_that_of_the_last_second(struct kunit *test)
{
	struct vco_load *load = kunit_kzalloc(test, sizeof(*load), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, load);
	vco_load_add(load, ms_to_ktime(5), ms_to_ktime(255));
	vco_load_add(load, ms_to_ktime(100), ms_to_ktime(305));
	KUNIT_EXPECT_EQ(test, vco_load_per_mille(load, ms_to_ktime(1000)), 300);
	KUNIT_EXPECT_EQ(test, vco_load_per_mille(load, ms_to_ktime(1200)), 105);
	KUNIT_EXPECT_EQ(test, vco_load_per_mille(load, ms_to_ktime(9000)), 0);
	vco_load_add(load, ms_to_ktime(9000), ms_to_ktime(9001));
	KUNIT_EXPECT_EQ(test, vco_load_per_mille(load, ms_to_ktime(9500)), 1);
	vco_load_add(load, ms_to_ktime(9001), ms_to_ktime(3600000));
	KUNIT_EXPECT_EQ(test, vco_load_per_mille(load, ms_to_ktime(3600000)), 1000);
}

static struct kunit_case wire_cases[] = {
	KUNIT_CASE(frame_lengths_are_exact),
	KUNIT_CASE(lowest_identifier_wins),
	KUNIT_CASE(frames_take_their_time),
	KUNIT_CASE(instant_frames_take_none),
	KUNIT_CASE(equal_frames_are_one),
	KUNIT_CASE(a_withdrawn_frame_is_lost),
	KUNIT_CASE(the_budget_only_delays),
	KUNIT_CASE(a_lone_controller_settles_at_128),
	KUNIT_CASE(an_error_costs_eight_and_one),
	KUNIT_CASE(bus_off_ends_after_128_times_11_bits),
	KUNIT_CASE(a_collision_lasts_until_both_are_passive),
	KUNIT_CASE(another_rate_destroys_frames_until_it_is_passive),
	KUNIT_CASE(load_is_that_of_the_last_second),
	{}
};

static struct kunit_suite wire_suite = { .name = "vcanopen-wire", .test_cases = wire_cases };

kunit_test_suite(wire_suite);
