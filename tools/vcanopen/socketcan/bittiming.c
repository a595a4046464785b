// SPDX-License-Identifier: GPL-2.0
/* The bit timing that a bus shows, for a controller like the module's. */

#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>

#include "link.h"

#define SYNC_SEGMENT	1
#define PER_MILLE	1000
/* The CAN core refuses a rate that the clock misses by more, in tenths of a percent. */
#define RATE_ERROR_MAX	50

const struct can_bittiming_const bittiming_limits = {
	.name = LINK_DRIVER,
	.tseg1_min = 2, .tseg1_max = 256,
	.tseg2_min = 1, .tseg2_max = 128,
	.sjw_max = 128,
	.brp_min = 1, .brp_max = 1024, .brp_inc = 1,
};

/* From the prescaler and the segments. Returns whether the controller has those. */
static bool derive(struct can_bittiming *timing)
{
	const struct can_bittiming_const *limits = &bittiming_limits;
	uint64_t before = (uint64_t)timing->prop_seg + timing->phase_seg1;
	uint32_t quanta = SYNC_SEGMENT + before + timing->phase_seg2;

	if (before < limits->tseg1_min || before > limits->tseg1_max ||
	    timing->phase_seg2 < limits->tseg2_min || timing->phase_seg2 > limits->tseg2_max ||
	    timing->brp < limits->brp_min || timing->brp > limits->brp_max)
		return false;
	timing->bitrate = BITTIMING_CLOCK_HZ / (timing->brp * quanta);
	timing->sample_point = PER_MILLE * (SYNC_SEGMENT + before) / quanta;
	timing->tq = timing->brp * NSEC_PER_SEC / BITTIMING_CLOCK_HZ;
	return true;
}

static struct can_bittiming divide_bit(const struct can_bittiming *wanted, uint32_t prescaler)
{
	uint64_t divisor = (uint64_t)wanted->bitrate * prescaler;
	uint32_t quanta = (BITTIMING_CLOCK_HZ + divisor / 2) / divisor;
	uint32_t before = (uint64_t)quanta * wanted->sample_point / PER_MILLE - SYNC_SEGMENT;

	return (struct can_bittiming){
		.prop_seg = before / 2, .phase_seg1 = before - before / 2,
		.phase_seg2 = quanta - SYNC_SEGMENT - before, .sjw = wanted->sjw, .brp = prescaler,
	};
}

/* The nearest rate counts most, then the nearest sample point, then the finest quanta. */
static bool search(struct can_bittiming *timing)
{
	const struct can_bittiming wanted = *timing;
	int64_t least = INT64_MAX, error;
	struct can_bittiming each;
	uint32_t prescaler;

	for (prescaler = 1; prescaler <= bittiming_limits.brp_max && least; prescaler++) {
		each = divide_bit(&wanted, prescaler);
		if (!derive(&each))
			continue;
		error = llabs((int64_t)each.bitrate - wanted.bitrate) * PER_MILLE +
			wanted.sample_point - each.sample_point;
		if (error < least) {
			least = error;
			*timing = each;
		}
	}
	return least / wanted.bitrate <= RATE_ERROR_MAX;
}

/* It has a rate and a sample point, or else a quantum and segments. Returns 0 or -EINVAL. */
int bittiming_complete(struct can_bittiming *timing)
{
	if (timing->sample_point >= PER_MILLE || !timing->tq == !timing->bitrate)
		return -EINVAL;
	timing->brp = ((uint64_t)timing->tq * BITTIMING_CLOCK_HZ + NSEC_PER_SEC / 2) / NSEC_PER_SEC;
	if (!(timing->tq ? derive(timing) : search(timing)))
		return -EINVAL;

	timing->sjw = timing->sjw ?: MAX(1, MIN(timing->phase_seg1, timing->phase_seg2 / 2));
	return timing->sjw > MIN(timing->phase_seg1, timing->phase_seg2) ||
	       timing->bitrate > BITTIMING_RATE_MAX ? -EINVAL : 0;
}
