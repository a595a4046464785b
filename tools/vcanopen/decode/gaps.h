/* SPDX-License-Identifier: GPL-2.0 */
/* A sample of the gaps between frames, or of other times, and whether they make a period. */
#ifndef VCO_VCANOPEN_DECODE_GAPS_H
#define VCO_VCANOPEN_DECODE_GAPS_H

#include "../tool.h"

/* It keeps the first thousand. */
struct gaps {
	int64_t *items;
	size_t count;
};

void gaps_add(struct gaps *gaps, int64_t gap);
int64_t gaps_median(struct gaps *gaps);
int64_t gaps_mean(const struct gaps *gaps);
int64_t gaps_period(struct gaps *gaps);

#endif
