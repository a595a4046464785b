// SPDX-License-Identifier: GPL-2.0
/* EMCY, the error register and the history. */

#include "rig.h"

enum { VOLTAGE, TEMPERATURE };

static void set_error(struct kunit *test, unsigned int which, bool active)
{
	struct rig *rig = test->priv;

	vco_error_set(&rig->dev, &rig->errors[which], active);
}

static void the_register_holds_what_is_active(struct kunit *test)
{
	set_error(test, VOLTAGE, true);
	set_error(test, VOLTAGE, true);
	set_error(test, TEMPERATURE, true);
	EXPECT_SENT("085#0031050000000000 085#00420D0000000000");
	set_error(test, VOLTAGE, false);
	EXPECT_SENT("085#0000090000000000");
	EXPECT_VALUE(0x1001, 0, 0x09);
}

static void the_history_has_the_newest_first(struct kunit *test)
{
	set_error(test, VOLTAGE, true);
	set_error(test, VOLTAGE, false);
	EXPECT_VALUE(0x1003, 0, 1);
	set_error(test, VOLTAGE, true);
	set_error(test, TEMPERATURE, true);
	EXPECT_VALUE(0x1003, 0, 2);
	EXPECT_VALUE(0x1003, 1, 0x4200);
	EXPECT_VALUE(0x1003, 2, 0x3100);
}

static void the_inhibit_time_spaces_messages(struct kunit *test)
{
	WRITE_OK(0x1015, 0, 500);
	set_error(test, VOLTAGE, true);
	set_error(test, VOLTAGE, false);
	EXPECT_SENT("085#0031050000000000");
	EXPECT_AFTER_MS(50, "085#0000000000000000");
}

static void a_stopped_node_reports_later(struct kunit *test)
{
	EXCHANGE("000#0205", "");
	set_error(test, VOLTAGE, true);
	EXPECT_AFTER_MS(10, "");
	EXCHANGE("000#8005", "085#0031050000000000");
}

static void the_cob_id_changes_only_while_invalid(struct kunit *test)
{
	EXPECT_WRITE(0x1014, 0, 0x86, 0x06090030);
	WRITE_OK(0x1014, 0, 0x80000085);
	set_error(test, VOLTAGE, true);
	EXPECT_WRITE(0x1014, 0, 0x701, 0x06090030);
	EXPECT_WRITE(0x1014, 0, 0x40000086, 0x06090030);
	WRITE_OK(0x1014, 0, 0x86);
	set_error(test, VOLTAGE, false);
	EXPECT_SENT("086#0000000000000000");
}

static struct kunit_case emcy_cases[] = {
	KUNIT_CASE(the_register_holds_what_is_active),
	KUNIT_CASE(the_history_has_the_newest_first),
	KUNIT_CASE(the_inhibit_time_spaces_messages),
	KUNIT_CASE(a_stopped_node_reports_later),
	KUNIT_CASE(the_cob_id_changes_only_while_invalid),
	{}
};

RIG_SUITE(emcy);
