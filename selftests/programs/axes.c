// SPDX-License-Identifier: GPL-2.0
/*
 * axes INTERFACE CYCLES: a master that moves the drives 1 to 6 in cyclic synchronous position
 * mode. Each millisecond it sends six targets and a SYNC, and reads the six answers of the last.
 */

#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "bus.h"

#define AXES		6
#define CYCLE_NS	1000000
#define NSEC_PER_SEC	1000000000

enum { NMT, SYNC = 0x80, TPDO2 = 0x280, RPDO2 = 0x300 };
enum { NMT_START = 1, SHUT_DOWN = 0x06, ENABLE = 0x0f };

/* What both PDOs hold: the controlword or statusword, and a position. */
struct motion {
	uint16_t word;
	int32_t position;
} __attribute__((__packed__));

static int bus;

static void send_frame(canid_t id, const void *data, uint8_t length)
{
	struct can_frame frame = { .can_id = id, .len = length };

	memcpy(frame.data, data, length);
	if (write(bus, &frame, sizeof(frame)) < 0)
		die("cannot send: %m");
}

/* Returns the position of the last drive. */
static int32_t read_answers(void)
{
	struct can_frame frame;
	struct motion actual;

	do {
		if (read(bus, &frame, sizeof(frame)) < 0)
			die("no answer: %m");
	} while (frame.can_id != TPDO2 + AXES);
	memcpy(&actual, frame.data, sizeof(actual));
	return actual.position;
}

int main(int argc, char **argv)
{
	int32_t cycle, cycles, position = 0;
	struct timespec due;
	int axis;

	if (argc != 3)
		die("usage: axes INTERFACE CYCLES");
	bus = bus_open_plain(argv[1]);
	cycles = atoi(argv[2]);
	send_frame(NMT, (uint8_t[]){ NMT_START, 0 }, 2);
	sleep(1);

	clock_gettime(CLOCK_MONOTONIC, &due);
	for (cycle = 0; cycle < cycles; cycle++) {
		const struct motion target = { cycle ? ENABLE : SHUT_DOWN, cycle };

		for (axis = 1; axis <= AXES; axis++)
			send_frame(RPDO2 + axis, &target, sizeof(target));
		send_frame(SYNC, "", 0);

		due.tv_sec += (due.tv_nsec + CYCLE_NS) / NSEC_PER_SEC;
		due.tv_nsec = (due.tv_nsec + CYCLE_NS) % NSEC_PER_SEC;
		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
		position = read_answers();
	}
	if (position < cycles - AXES)
		die("the drives have not followed: %d of %d", position, cycles);
	return 0;
}
