// SPDX-License-Identifier: GPL-2.0
/* Which socket gets which frame, and with which flags. */

#include "oracle.h"

#define SAMPLES		"123#01 124#02 223#03 123#R 00000123#04 12345123#05 12345123#R"
#define FORMAT		(CAN_EFF_FLAG | CAN_RTR_FLAG)
#define EXACT_SFF	(CAN_SFF_MASK | FORMAT)
#define EXACT_EFF	(CAN_EFF_MASK | FORMAT)

/* Lost arbitration depends on how fast the program runs, and its report has both these classes. */
#define ANY_ERROR	(CAN_ERR_MASK & ~(CAN_ERR_LOSTARB | CAN_ERR_CNT))

static const struct filter_case {
	const char *label;
	int count;
	struct can_filter filters[2];
	bool joined;
} cases[] = {
	{ "none", 0, {}, false },
	{ "all", 1, { { 0, 0 } }, false },
	{ "identifier with no mask", 1, { { 0x555, 0 } }, false },
	{ "11 bits", 1, { { 0x123, CAN_SFF_MASK } }, false },
	{ "29 bits", 1, { { 0x123, CAN_EFF_MASK } }, false },
	{ "one base data frame", 1, { { 0x123, EXACT_SFF } }, false },
	{ "one base remote frame", 1, { { 0x123 | CAN_RTR_FLAG, EXACT_SFF } }, false },
	{ "one extended data frame", 1, { { 0x12345123 | CAN_EFF_FLAG, EXACT_EFF } }, false },
	{ "extended, 11 bits", 1, { { 0x123 | CAN_EFF_FLAG, EXACT_SFF } }, false },
	{ "long identifier without its flag", 1, { { 0x12345123, EXACT_EFF } }, false },
	{ "range", 1, { { 0x120, 0x7f0 } }, false },
	{ "extended only", 1, { { CAN_EFF_FLAG, CAN_EFF_FLAG } }, false },
	{ "base only", 1, { { 0, CAN_EFF_FLAG } }, false },
	{ "remote only", 1, { { CAN_RTR_FLAG, CAN_RTR_FLAG } }, false },
	{ "data only", 1, { { 0, CAN_RTR_FLAG } }, false },
	{ "inverse", 1, { { 0x123 | CAN_INV_FILTER, CAN_SFF_MASK } }, false },
	{ "inverse of one frame", 1, { { 0x123 | CAN_INV_FILTER, EXACT_SFF } }, false },
	{ "inverse of all", 1, { { CAN_INV_FILTER, 0 } }, false },
	{ "error flag in the mask", 1, { { 0x123, CAN_SFF_MASK | CAN_ERR_FLAG } }, false },
	{ "mask of all ones", 1, { { 0x123, ~0U } }, false },
	{ "two apart", 2, { { 0x124, EXACT_SFF }, { 0x223, EXACT_SFF } }, false },
	{ "two that overlap", 2, { { 0x120, 0x7f0 }, { 0x023, 0x0ff } }, false },
	{ "two the same", 2, { { 0x124, EXACT_SFF }, { 0x124, EXACT_SFF } }, false },
	{ "joined, none", 0, {}, true },
	{ "joined, one", 1, { { 0x124, EXACT_SFF } }, true },
	{ "joined, apart", 2, { { 0x124, EXACT_SFF }, { 0x223, EXACT_SFF } }, true },
	{ "joined, overlapping", 2, { { 0x120, 0x7f0 }, { 0x023, 0x0ff } }, true },
	{ "joined, the same", 2, { { 0x124, EXACT_SFF }, { 0x124, EXACT_SFF } }, true },
	{ "joined, inverse", 2,
	  { { 0x124 | CAN_INV_FILTER, EXACT_SFF }, { 0x223 | CAN_INV_FILTER, EXACT_SFF } }, true },
};

static void identifiers(void)
{
	int fds[ARRAY_SIZE(cases)], plain = open_unbound();
	size_t i;

	section("filter");
	bind_to(plain, can0);
	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		fds[i] = open_raw(can0);
		set_int(fds[i], SOL_CAN_RAW, CAN_RAW_JOIN_FILTERS, cases[i].joined);
		setsockopt(fds[i], SOL_CAN_RAW, CAN_RAW_FILTER, cases[i].filters,
			   cases[i].count * sizeof(struct can_filter));
	}
	transmit(can0, SAMPLES);
	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		show_waiting(cases[i].label, fds[i]);
		close(fds[i]);
	}
	setsockopt(plain, SOL_CAN_RAW, CAN_RAW_FILTER, NULL, 0);
	transmit(can0, "125#");
	show_waiting("default, and what it took before a change", plain);
	close(plain);
}

static void loopback(void)
{
	int sender = open_raw(can0), other = open_raw(can0), any = open_raw(ANY_INDEX);

	section("loopback");
	write_frame(sender, "123#01");
	show_next("another socket", other);
	show_next("a socket on any bus", any);
	settle(can0);
	show_waiting("the sender", sender);
	transmit(can1, "123#02");
	show_next("from the other bus", any);
	show_waiting("not across buses", other);
	close(any);

	set_int(sender, SOL_CAN_RAW, CAN_RAW_RECV_OWN_MSGS, 1);
	write_frame(sender, "123#03");
	show_next("own message", sender);
	show_next("own message at another socket", other);
	write_frame(other, "123#04");
	show_next("another's message with own messages on", sender);
	write_frame(sender, UPLOAD_REQUEST);
	show_next("request to a node", sender);
	show_next("answer of a node", sender);
	settle(can0);
	show_waiting("request and answer at another socket", other);

	set_int(sender, SOL_CAN_RAW, CAN_RAW_LOOPBACK, 0);
	write_frame(sender, UPLOAD_REQUEST);
	show_next("off, at the sender", sender);
	show_next("off, at another socket", other);

	set_int(sender, SOL_CAN_RAW, CAN_RAW_LOOPBACK, 1);
	set_int(other, SOL_CAN_RAW, CAN_RAW_LOOPBACK, 0);
	setsockopt(sender, SOL_CAN_RAW, CAN_RAW_FILTER, NULL, 0);
	write_frame(sender, "123#05");
	show_next("off at the receiver only", other);
	settle(can0);
	show_waiting("own message that no filter takes", sender);
	write_frame(sender, "123#06");
	close(sender);
	show_next("from a sender that has closed", other);
	close(other);
}

static int open_for_errors(can_err_mask_t mask)
{
	int fd = open_raw(can0);

	setsockopt(fd, SOL_CAN_RAW, CAN_RAW_FILTER, NULL, 0);
	set_int(fd, SOL_CAN_RAW, CAN_RAW_ERR_FILTER, mask);
	return fd;
}

static void error_frames(void)
{
	const struct can_filter by_mask = { 0, CAN_ERR_FLAG | CAN_ERR_CRTL };
	int all = open_for_errors(ANY_ERROR), matching = open_for_errors(CAN_ERR_CRTL);
	int other = open_for_errors(CAN_ERR_BUSOFF), masked = open_for_errors(0);
	int joined = open_for_errors(ANY_ERROR), plain = open_raw(can0);
	const struct can_filter two[2] = {};

	section("error frame");
	setsockopt(masked, SOL_CAN_RAW, CAN_RAW_FILTER, &by_mask, sizeof(by_mask));
	setsockopt(joined, SOL_CAN_RAW, CAN_RAW_FILTER, two, sizeof(two));
	set_int(joined, SOL_CAN_RAW, CAN_RAW_JOIN_FILTERS, 1);
	run_tool("-i can0 fault bus overrun count=1");
	transmit(can0, UPLOAD_REQUEST);
	show_next("all classes", all);
	settle(can0);
	show_waiting("its class", matching);
	show_waiting("another class", other);
	show_waiting("by the mask of a filter", masked);
	show_waiting("with joined filters", joined);
	show_waiting("not asked for", plain);
}

void test_filters(void)
{
	identifiers();
	loopback();
	error_frames();
}
