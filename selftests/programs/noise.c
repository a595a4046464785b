// SPDX-License-Identifier: GPL-2.0
/*
 * noise INTERFACE SEED COUNT: sends COUNT random frames, or with 0 goes on
 * until the interface goes. Most are aimed at the models' default node IDs.
 */

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "bus.h"

#define ECHO_WAIT_US	2000

static uint32_t pick(const uint32_t *choices, size_t count)
{
	return choices[random() % count];
}

static bool one_in(int n)
{
	return !(random() % n);
}

static void make_sdo(struct can_frame *frame)
{
	static const uint32_t objects[] = {
		0x1003, 0x1005, 0x1008, 0x100a, 0x100c, 0x100d, 0x1010, 0x1011, 0x1014, 0x1015,
		0x1016, 0x1017, 0x1400, 0x1600, 0x1800, 0x1a00, 0x1f80, 0x2002, 0x3102, 0x3400,
		0x6003, 0x601f, 0x6124, 0x6126, 0x6127, 0x6132, 0x6133, 0x6148, 0x61a1, 0x6200,
		0x2001, 0x2004, 0x2010, 0x210a, 0x3020, 0x3024, 0x3064, 0x3081, 0x5420, 0x5600,
		0x5801, 0x5808, 0x5908, 0x6040, 0x6060, 0x607a, 0x60ff, 0x6411, 0x6423, 0x6810,
	};
	static const uint32_t values[] = {
		0, 1, 2, 8, 255, 0x181, 0x201, 0x80000181, 0x80000201, 0x62000108, 0x60000108,
		0x00050008, 0x007d0005, 0x65766173, 0x64616f6c, 0x7f7fffff, 0xff7fffff,
	};
	static const uint32_t servers[] = { 0x601, 0x601, 0x67d, 0x67d, 0x602, 0x603, 0x60a };
	static const uint32_t commands[] = {
		0x22, 0x22, 0x22, 0x40, 0x21, 0x20, 0x60, 0x70, 0x00, 0x11,
	};
	uint32_t value = one_in(4) ? (uint32_t)mrand48() : pick(values, ARRAY_SIZE(values));
	uint16_t index = pick(objects, ARRAY_SIZE(objects));
	int i;

	frame->can_id = pick(servers, ARRAY_SIZE(servers));
	if (!one_in(8))
		frame->data[0] = pick(commands, ARRAY_SIZE(commands));
	frame->data[1] = index;
	frame->data[2] = index >> 8;
	frame->data[3] = random() % (one_in(2) ? 2 : 6);
	for (i = 0; i < 4; i++)
		frame->data[4 + i] = value >> 8 * i;
}

static void make_frame(struct can_frame *frame)
{
	static const uint32_t ids[] = { 0x080, 0x181, 0x1fd, 0x201, 0x701, 0x77d, 0x7e5 };
	static const uint32_t nmt[] = { 0x01, 0x01, 0x01, 0x01, 0x02, 0x80, 0x81, 0x82 };
	int i;

	*frame = (struct can_frame){ .can_id = pick(ids, ARRAY_SIZE(ids)), .len = CAN_MAX_DLEN };
	for (i = 0; i < CAN_MAX_DLEN; i++)
		frame->data[i] = one_in(2) ? random() : random() % 3;

	if (one_in(40))
		*frame = (struct can_frame){ .len = 2, .data = { pick(nmt, ARRAY_SIZE(nmt)) } };
	else if (one_in(2))
		make_sdo(frame);
	else if (one_in(10))
		frame->can_id = mrand48();
	else if (one_in(3))
		frame->can_id |= CAN_RTR_FLAG;
	else if (one_in(2))
		frame->len = random() % (CAN_MAX_DLEN + 1);
}

int main(int argc, char **argv)
{
	long count, sent = 0;
	int bus;

	if (argc != 4)
		die("usage: noise INTERFACE SEED COUNT");
	bus = bus_open(argv[1]);
	srandom(atoi(argv[2]));
	srand48(atoi(argv[2]));
	count = atol(argv[3]);

	while (!count || sent < count) {
		int64_t deadline_us = now_us() + ECHO_WAIT_US;
		struct seen_frame seen;
		struct can_frame frame;

		make_frame(&frame);
		if (write(bus, &frame, sizeof(frame)) > 0)
			sent++;
		else if (errno != ENOBUFS && errno != ENETDOWN)
			return count != 0;
		while (bus_receive(bus, &seen, deadline_us) && !seen.own && now_us() < deadline_us)
			;
	}
	return 0;
}
