// SPDX-License-Identifier: GPL-2.0
/* A device so large that its resets, stores, SYNCs and copies take several steps. */

#include "../core/canopen/od_table.h"
#include "rig.h"

#define SAVE		0x65766173
#define LOAD		0x64616f6c

#define ARRAYS		64
#define FIRST_ARRAY	0x3000
#define LAST_ARRAY	(FIRST_ARRAY + ARRAYS - 1)
#define ELEMENTS	254
#define RPDOS		256
#define OBJ_DOMAIN	0x4000
#define DOMAIN_SIZE	(3 * VCO_COPY_STEP + 1)

/* Each RPDO takes 305h at the next SYNC, and puts its first byte into an entry of its own. */
static int describe(struct vco_od *od)
{
	static const struct vco_row others[] = {
		VCO_VAR(OBJ_DOMAIN, "Domain", DOMAIN, VCO_RW, 0,
			.text = "old", .room = DOMAIN_SIZE),
		VCO_SUB(0x1801, 1, "COB-ID", U32, VCO_RW, 0x285),
		VCO_SUB(0x1801, 2, "Transmission type", U8, VCO_RW, 1),
		VCO_ARRAY(0x1a01, 1, "Mapped object", U32, VCO_RW, 0x50ff0008),
		{}
	};
	static const struct vco_row array = VCO_ARRAY(FIRST_ARRAY, ELEMENTS, "", U8, VCO_RW, 1);
	int err = vco_od_add_rows(od, others, 0);
	unsigned int i;

	for (i = 0; i < ARRAYS && !err; i++)
		err = vco_od_add_row(od, &array, i, 0);
	for (i = 0; i < RPDOS && !err; i++) {
		const struct vco_row rows[] = {
			VCO_SUB(0x1401, 1, "COB-ID", U32, VCO_RW, 0x305),
			VCO_SUB(0x1401, 2, "Transmission type", U8, VCO_RW, 1),
			VCO_ARRAY(0x1601, 1, "Mapped object", U32, VCO_RW, 0x50000008 + (i << 16)),
			VCO_VAR(0x5000, "Output", U8, VCO_RW | VCO_RPDO | VCO_TPDO, 0),
			{}
		};

		err = vco_od_add_rows_at(od, rows, i, 0);
	}
	return err;
}

static int job_init(struct kunit *test)
{
	return rig_init_with(test, describe);
}

/* Gives the queue the least budget each time. No time may pass, and it must take a few steps. */
static void expect_steps(struct kunit *test)
{
	struct vco_timer_queue *queue = rig_device(test)->timer_queue;
	unsigned int steps = 0;
	ktime_t now = queue->now;

	for (; vco_jobs_are_waiting(queue); steps++) {
		KUNIT_EXPECT_EQ(test, vco_timer_queue_run(queue, now + NSEC_PER_SEC, 0), now);
		vco_timer_queue_run(queue, now, 1);
	}
	KUNIT_EXPECT_GE(test, steps, 2);
}

static void send_in_steps(struct kunit *test, const char *text)
{
	struct can_frame frame = rig_parse(test, text);

	vco_router_deliver(rig_device(test)->router, &frame);
	expect_steps(test);
}

static void resets_and_stores_reach_the_last_entry(struct kunit *test)
{
	WRITE_OK(LAST_ARRAY, ELEMENTS, 2);
	send_in_steps(test, "605#2310100173617665");
	EXPECT_SENT("585#6010100100000000");
	WRITE_OK(LAST_ARRAY, ELEMENTS, 3);
	send_in_steps(test, "000#8105");
	EXPECT_SENT("705#00");
	EXPECT_VALUE(LAST_ARRAY, ELEMENTS, 2);

	vco_factory_reset(rig_device(test));
	expect_steps(test);
	EXPECT_SENT("705#00");
	EXPECT_VALUE(LAST_ARRAY, ELEMENTS, 1);
}

static void a_sync_reaches_all_rpdos_before_a_tpdo(struct kunit *test)
{
	unsigned int i;

	EXCHANGE("000#0105", "185#00");
	EXCHANGE("305#2A", "");
	send_in_steps(test, "080#");
	EXPECT_SENT("285#2A");
	for (i = 0; i < RPDOS; i++)
		EXPECT_VALUE(0x5000 + i, 0, 0x2a);
}

static void a_frame_reaches_all_its_receivers(struct kunit *test)
{
	unsigned int i;

	for (i = 0; i < RPDOS; i++)
		WRITE_OK(0x1401 + i, 2, 255);
	EXCHANGE("000#0105", "185#00");
	send_in_steps(test, "305#2B");
	for (i = 0; i < RPDOS; i++)
		EXPECT_VALUE(0x5000 + i, 0, 0x2b);
}

static void expect_domain(struct kunit *test, const u8 *data, u32 length)
{
	const struct vco_entry *entry = vco_od_find(&rig_device(test)->od, OBJ_DOMAIN, 0);
	const struct vco_bytes *bytes = entry->present.bytes;

	KUNIT_ASSERT_EQ(test, bytes->length, length);
	KUNIT_EXPECT_EQ(test, memcmp(bytes->data, data, length), 0);
}

static void values_that_share_a_buffer_stay_apart(struct kunit *test)
{
	EXCHANGE("605#2F00400061000000", "585#6000400000000000");
	WRITE_OK(0x1010, 1, SAVE);
	EXCHANGE("605#2F00400062000000", "585#6000400000000000");
	expect_domain(test, "b", 1);
	EXCHANGE("000#8105", "705#00");
	EXCHANGE("605#2F00400063000000", "585#6000400000000000");
	EXCHANGE("000#8105", "705#00");
	expect_domain(test, "a", 1);
	WRITE_OK(0x1011, 1, LOAD);
	EXCHANGE("000#8105", "705#00");
	expect_domain(test, "old", 3);
}

static void long_values_are_copied_whole(struct kunit *test)
{
	struct vco_device *dev = rig_device(test);
	struct vco_entry *entry = vco_od_find(&dev->od, OBJ_DOMAIN, 0);
	struct can_frame frame = { .can_id = 0x605, .len = 8 };
	u8 *data = kunit_kzalloc(test, DOMAIN_SIZE + 8, GFP_KERNEL);
	struct rig *rig = test->priv;
	u32 i, wrong = 0;

	KUNIT_ASSERT_NOT_NULL(test, data);
	for (i = 0; i < DOMAIN_SIZE + 8; i++)
		data[i] = i % 251;
	KUNIT_EXPECT_EQ(test, vco_firmware_write(dev, entry, data, DOMAIN_SIZE), 0);
	expect_steps(test);
	KUNIT_EXPECT_EQ(test, vco_firmware_preset(dev, entry, true, data + 1, DOMAIN_SIZE), 0);
	expect_steps(test);
	expect_domain(test, data, DOMAIN_SIZE);
	EXCHANGE("000#8105", "705#00");
	expect_domain(test, data + 1, DOMAIN_SIZE);

	send_in_steps(test, "605#4000400000000000");
	EXPECT_SENT("585#4100400001000600");
	for (i = 0; i < DOMAIN_SIZE; i += 7) {
		frame.data[0] = 0x60 | (i % 2) << 4;
		vco_router_deliver(dev->router, &frame);
		wrong += !!memcmp(&rig->frames[rig->seen++ % RIG_FRAMES].data[1], data + 1 + i,
				  min(7U, DOMAIN_SIZE - i));
	}
	KUNIT_EXPECT_EQ(test, wrong, 0);

	EXCHANGE("605#2100400001000600", "585#6000400000000000");
	for (i = 0; i < DOMAIN_SIZE; i += 7) {
		frame.data[0] = (i % 2) << 4;
		if (DOMAIN_SIZE - i <= 7)
			frame.data[0] |= (i + 7 - DOMAIN_SIZE) << 1 | 1;
		memcpy(&frame.data[1], data + i, 7);
		rig->seen = rig->sent;
		vco_router_deliver(dev->router, &frame);
	}
	KUNIT_EXPECT_EQ(test, rig->sent, rig->seen);
	expect_steps(test);
	EXPECT_SENT("585#3000000000000000");
	expect_domain(test, data, DOMAIN_SIZE);
}

static struct kunit_case job_cases[] = {
	KUNIT_CASE(resets_and_stores_reach_the_last_entry),
	KUNIT_CASE(a_sync_reaches_all_rpdos_before_a_tpdo),
	KUNIT_CASE(a_frame_reaches_all_its_receivers),
	KUNIT_CASE(values_that_share_a_buffer_stay_apart),
	KUNIT_CASE(long_values_are_copied_whole),
	{}
};

static struct kunit_suite job_suite = {
	.name = "vcanopen-job", .init = job_init, .exit = rig_exit, .test_cases = job_cases,
};

kunit_test_suite(job_suite);
