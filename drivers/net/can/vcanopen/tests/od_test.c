// SPDX-License-Identifier: GPL-2.0
/* The dictionary, and storing and restoring it. */

#include "rig.h"

#define SAVE	0x65766173
#define LOAD	0x64616f6c

static void lookup_says_what_is_missing(struct kunit *test)
{
	struct vco_od *od = &rig_device(test)->od;
	struct vco_entry *entry;

	KUNIT_ASSERT_EQ(test, vco_od_lookup(od, 0x1018, 4, &entry), 0);
	KUNIT_EXPECT_EQ(test, entry->present.number, 0x80000044);
	KUNIT_EXPECT_EQ(test, vco_od_lookup(od, 0x1800, 4, &entry), 0x06090011);
	KUNIT_EXPECT_EQ(test, vco_od_lookup(od, 0x6000, 255, &entry), 0x06090011);
	KUNIT_EXPECT_EQ(test, vco_od_lookup(od, 0x0000, 0, &entry), 0x06020000);
	KUNIT_EXPECT_EQ(test, vco_od_lookup(od, 0xffff, 255, &entry), 0x06020000);
	KUNIT_EXPECT_NULL(test, vco_od_number(od, 0x1008, 0));
	KUNIT_EXPECT_EQ(test, vco_od_array(od, 0x1800, &entry), 3);
}

static void sealing_sorts_and_finds_duplicates(struct kunit *test)
{
	struct vco_entry entry = { .type = VCO_U8 };
	struct vco_od od = {};

	for (entry.index = 0x2200; entry.index > 0x2000; entry.index--)
		KUNIT_EXPECT_EQ(test, vco_od_add(&od, &entry, NULL, 0), 0);
	KUNIT_EXPECT_EQ(test, vco_od_seal(&od), 0);
	KUNIT_EXPECT_PTR_EQ(test, vco_od_find(&od, 0x2100, 0), od.entries + 0xff);

	entry.index = 0x2100;
	KUNIT_EXPECT_EQ(test, vco_od_add(&od, &entry, NULL, 0), 0);
	KUNIT_EXPECT_EQ(test, vco_od_seal(&od), -EEXIST);
	vco_od_free(&od);
}

static void limits_follow_the_type(struct kunit *test)
{
	WRITE_OK(0x2001, 0, (u16)-100);
	EXPECT_WRITE(0x2001, 0, (u16)-101, 0x06090032);
	EXPECT_WRITE(0x2001, 0, 101, 0x06090031);
	EXPECT_VALUE(0x2001, 0, (u16)-100);
	/* -2.0 < -1.0 < 0.5 */
	KUNIT_EXPECT_LT(test, vco_type_order(VCO_REAL32, 0xc0000000),
			vco_type_order(VCO_REAL32, 0xbf800000));
	KUNIT_EXPECT_LT(test, vco_type_order(VCO_REAL32, 0xbf800000),
			vco_type_order(VCO_REAL32, 0x3f000000));
}

static struct kunit_case dictionary_cases[] = {
	KUNIT_CASE(lookup_says_what_is_missing),
	KUNIT_CASE(sealing_sorts_and_finds_duplicates),
	KUNIT_CASE(limits_follow_the_type),
	{}
};

RIG_SUITE(dictionary);

static void write_one_of_each_area(struct kunit *test)
{
	WRITE_OK(0x100c, 0, 1);
	WRITE_OK(0x2003, 0, 1);
	WRITE_OK(0x6000, 1, 1);
}

#define EXPECT_AREAS(communication, manufacturer, profile)	\
	do {							\
		EXPECT_VALUE(0x100c, 0, communication);		\
		EXPECT_VALUE(0x2003, 0, manufacturer);		\
		EXPECT_VALUE(0x6000, 1, profile);		\
	} while (0)

static void resets_load_their_areas(struct kunit *test)
{
	write_one_of_each_area(test);
	EXCHANGE("000#8205", "705#00");
	EXPECT_AREAS(0, 1, 1);
	EXCHANGE("000#8105", "705#00");
	EXPECT_AREAS(0, 0, 0);
}

static void each_group_stores_and_restores_its_own(struct kunit *test)
{
	u8 group;

	for (group = 1; group <= 4; group++) {
		bool communication = group <= 2, profile = group % 2;
		bool manufacturer = group == 1 || group == 4;

		write_one_of_each_area(test);
		WRITE_OK(0x1010, group, SAVE);
		EXPECT_VALUE(0x1010, group, 1);
		EXCHANGE("000#8105", "705#00");
		EXPECT_AREAS(communication, manufacturer, profile);

		WRITE_OK(0x1011, group, LOAD);
		EXPECT_AREAS(communication, manufacturer, profile);
		EXCHANGE("000#8105", "705#00");
		EXPECT_AREAS(0, 0, 0);
	}
}

static void a_wrong_signature_does_nothing(struct kunit *test)
{
	write_one_of_each_area(test);
	EXPECT_WRITE(0x1010, 1, LOAD, 0x08000020);
	EXPECT_WRITE(0x1011, 1, SAVE, 0x08000020);
	EXCHANGE("000#8105", "705#00");
	EXPECT_AREAS(0, 0, 0);
}

static void stored_default_cob_ids_follow_the_node_id(struct kunit *test)
{
	WRITE_OK(0x1800, 1, 0x80000185);
	WRITE_OK(0x1400, 1, 0x80000300);
	WRITE_OK(0x1010, 1, SAVE);
	rig_device(test)->address.pending.node_id = 9;
	EXCHANGE("000#8205", "709#00");
	EXPECT_VALUE(0x1014, 0, 0x89);
	EXPECT_VALUE(0x1800, 1, 0x80000189);
	EXPECT_VALUE(0x1400, 1, 0x80000300);
}

static struct kunit_case store_cases[] = {
	KUNIT_CASE(resets_load_their_areas),
	KUNIT_CASE(each_group_stores_and_restores_its_own),
	KUNIT_CASE(a_wrong_signature_does_nothing),
	KUNIT_CASE(stored_default_cob_ids_follow_the_node_id),
	{}
};

RIG_SUITE(store);
