// SPDX-License-Identifier: GPL-2.0
/* The system's clocks. A program with a clock of its own links that in place of this file. */

#include <linux/ktime.h>
#include <time.h>

static ktime_t ktime_read(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return (ktime_t)now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

ktime_t ktime_get(void)
{
	return ktime_read(CLOCK_MONOTONIC);
}

/* Within one tick the coarse clocks differ by exactly the offset, so the result has no jitter. */
ktime_t ktime_mono_to_real(ktime_t monotonic)
{
	ktime_t tick, real;

	do {
		tick = ktime_read(CLOCK_MONOTONIC_COARSE);
		real = ktime_read(CLOCK_REALTIME_COARSE);
	} while (tick != ktime_read(CLOCK_MONOTONIC_COARSE));
	return monotonic + (real - tick);
}
