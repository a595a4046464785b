// SPDX-License-Identifier: GPL-2.0
/*
 * The bit timing of the interface. The CAN core works it out for a
 * rate that comes by netlink, but has no such call for a driver's preset.
 */

#include <linux/math.h>

#include "netdev.h"

#define CLOCK_HZ		80000000

/* With 16 quanta or more, an eighth of the bit puts the sample near 87.5 %. */
#define QUANTA_MIN		16
#define QUANTA_MAX		200
#define PHASE_SEG2_SHARE	8
#define PER_MILLE		1000

static const struct can_bittiming_const bittiming_const = {
	.name = KBUILD_MODNAME,
	.tseg1_min = 2,
	.tseg1_max = 256,
	.tseg2_min = 1,
	.tseg2_max = 128,
	.sjw_max = 128,
	.brp_min = 1,
	.brp_max = 1024,
	.brp_inc = 1,
};

static u32 bittiming_error(u32 clocks, u32 quanta)
{
	return abs((s32)(DIV_ROUND_CLOSEST(clocks, quanta) * quanta - clocks));
}

void vco_bittiming_init(struct can_priv *can, u32 bitrate)
{
	u32 clocks = DIV_ROUND_CLOSEST(CLOCK_HZ, bitrate);
	struct can_bittiming *timing = &can->bittiming;
	u32 quanta = QUANTA_MIN, candidate, tseg1;

	for (candidate = QUANTA_MIN; candidate <= QUANTA_MAX; candidate++)
		if (bittiming_error(clocks, candidate) < bittiming_error(clocks, quanta))
			quanta = candidate;

	can->clock.freq = CLOCK_HZ;
	can->bittiming_const = &bittiming_const;
	can->bitrate_max = VCO_BITRATE_MAX;

	timing->brp = DIV_ROUND_CLOSEST(clocks, quanta);
	timing->bitrate = CLOCK_HZ / (timing->brp * quanta);
	timing->tq = DIV_ROUND_CLOSEST_ULL((u64)timing->brp * NSEC_PER_SEC, CLOCK_HZ);
	timing->phase_seg2 = quanta / PHASE_SEG2_SHARE;
	tseg1 = quanta - CAN_SYNC_SEG - timing->phase_seg2;
	timing->prop_seg = tseg1 / 2;
	timing->phase_seg1 = tseg1 - timing->prop_seg;
	timing->sjw = 1;
	timing->sample_point = PER_MILLE * (CAN_SYNC_SEG + tseg1) / quanta;
}
