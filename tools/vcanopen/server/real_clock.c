// SPDX-License-Identifier: GPL-2.0
/* Keeps the user host's clock at the date, so that its times serve as time stamps. */

#include <stdlib.h>
#include <sys/param.h>
#include <time.h>

#include "server.h"

/* As in the module, lateness beyond this is cut out, so that missed periods do not burst. */
#define STALL_NS	(500 * NSEC_PER_MSEC)
/* An overloaded bus runs for this long, and then the masters' calls have their turn. */
#define RUN_NS		(500 * NSEC_PER_USEC)
/* A smaller change of the date could be the time between reading two clocks. */
#define DATE_STEP_NS	NSEC_PER_MSEC

/* CLOCK_REALTIME less CLOCK_MONOTONIC. */
static int64_t date_offset;

static int64_t read_clock(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

int64_t clock_monotonic(void)
{
	return read_clock(CLOCK_MONOTONIC);
}

/* When the machine's date is set, no time passes on a bus. */
static int64_t read_present(void)
{
	int64_t now, step;

	do {
		now = clock_monotonic();
		step = read_clock(CLOCK_REALTIME) - now - date_offset;
		if (llabs(step) < DATE_STEP_NS)
			return now + date_offset;
	} while (clock_monotonic() - now > DATE_STEP_NS / 2);

	host_skip(step);
	date_offset += step;
	return now + date_offset;
}

/* Brings the buses up to the present, or as near as they get in RUN_NS. */
void clock_catch_up(void)
{
	int64_t present = read_present(), due = host_next_deadline();

	if (due < present - STALL_NS)
		host_skip(present - due);
	while ((due = host_next_deadline()) <= present) {
		host_advance(due);
		ports_deliver();
		if (clock_monotonic() + date_offset > present + RUN_NS)
			return;
	}
	host_advance(present);
	ports_deliver();
}

/* Until a bus next has something to do, or INT64_MAX. */
int64_t clock_delay(void)
{
	int64_t due = host_next_deadline();

	/* After a step back of the date, the last frame lies in the future. */
	if (ports_rest_until() < host_now() + STALL_NS)
		due = MAX(due, ports_rest_until());
	return due == INT64_MAX ? due : MAX(due - date_offset - clock_monotonic(), 0);
}
