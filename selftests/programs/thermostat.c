// SPDX-License-Identifier: GPL-2.0
/* A thermostat with time-outs, for the test that runs repeat. */

#include <stdio.h>
#include <unistd.h>

#include "bus.h"

#define RUN_US		20000000
#define ANSWER_US	50000
#define PAUSE_US	70000
#define ANSWER_ID	0x5fd
#define WANTED_TENTHS	500

/* The bench takes the bus away for a while, so a write may fail. */
static void send_frame(int bus, const char *text)
{
	struct can_frame frame;

	frame_parse(text, &frame);
	if (write(bus, &frame, sizeof(frame)) < 0)
		puts("not sent");
}

int main(void)
{
	int64_t end_us = now_us() + RUN_US, deadline_us;
	int bus = bus_open("can0"), tenths;
	struct seen_frame seen;

	for (; now_us() < end_us; usleep(PAUSE_US)) {
		send_frame(bus, "000#0100");
		send_frame(bus, "67D#4030910100000000");
		deadline_us = now_us() + ANSWER_US;
		while (bus_receive(bus, &seen, deadline_us)) {
			if (seen.frame.can_id != ANSWER_ID)
				continue;
			tenths = seen.frame.data[4] | seen.frame.data[5] << 8;
			send_frame(bus, tenths < WANTED_TENTHS ? "201#010000" : "201#000000");
			printf("%d\n", tenths);
			break;
		}
	}
	return 0;
}
