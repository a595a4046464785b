// SPDX-License-Identifier: GPL-2.0
/*
 * gaps INTERFACE MS: listens for that long on the wire's clock. Prints the number
 * of frames, the least and the greatest time between two on the wire, and how
 * late the earliest, the median and the latest reached this program, in microseconds.
 */

#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

#include "bus.h"

#define PATIENCE_US	5000000
/* Only so many are timed, since reading the clock costs as much as a frame. */
#define TIMED_FRAMES	1000

static int compare_times(const void *a, const void *b)
{
	return (*(const int64_t *)a > *(const int64_t *)b) -
	       (*(const int64_t *)a < *(const int64_t *)b);
}

int main(int argc, char **argv)
{
	int64_t least = INT64_MAX, greatest = 0, late[TIMED_FRAMES], start, last, deadline;
	struct seen_frame seen;
	long count = 0, timed;
	int bus;

	if (argc != 3)
		die("usage: gaps INTERFACE MS");
	bus = bus_open(argv[1]);
	if (!bus_receive(bus, &seen, now_us() + PATIENCE_US))
		die("no frame came");

	start = seen.time_us;
	for (last = start; last - start < atol(argv[2]) * 1000; last = seen.time_us) {
		deadline = count < TIMED_FRAMES ? now_us() + PATIENCE_US : INT64_MAX;
		if (!bus_receive(bus, &seen, deadline))
			die("the frames stopped");
		if (count < TIMED_FRAMES)
			late[count] = now_us() - seen.time_us;
		least = MIN(least, seen.time_us - last);
		greatest = MAX(greatest, seen.time_us - last);
		count++;
	}

	timed = MIN(count, TIMED_FRAMES);
	qsort(late, timed, sizeof(*late), compare_times);
	printf("%ld %ld %ld %ld %ld %ld\n", count, (long)least, (long)greatest, (long)late[0],
	       (long)late[timed / 2], (long)late[timed - 1]);
	return 0;
}
