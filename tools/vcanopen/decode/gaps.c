// SPDX-License-Identifier: GPL-2.0
/* A sample of times. Its quartiles count, since a log has lost frames and late ones. */

#include <stdlib.h>

#include "gaps.h"

#define GAPS_MAX	1000
#define PERIODIC_MIN	2
/* The middle half of the gaps of a period differ by less than this part of it. */
#define SPREAD_DIVISOR	4

void gaps_add(struct gaps *gaps, int64_t gap)
{
	if (gaps->count < GAPS_MAX)
		*APPEND(gaps->items, gaps->count) = gap;
}

static int gaps_compare(const void *left, const void *right)
{
	const int64_t *a = left, *b = right;

	return (*a > *b) - (*a < *b);
}

/* 0 if there is none. */
int64_t gaps_median(struct gaps *gaps)
{
	if (!gaps->count)
		return 0;
	qsort(gaps->items, gaps->count, sizeof(*gaps->items), gaps_compare);
	return gaps->items[(gaps->count - 1) / 2];
}

int64_t gaps_mean(const struct gaps *gaps)
{
	int64_t sum = 0;
	size_t i;

	for (i = 0; i < gaps->count; i++)
		sum += gaps->items[i] / (int64_t)gaps->count;
	return sum;
}

/* 0 unless they are regular. */
int64_t gaps_period(struct gaps *gaps)
{
	int64_t median = gaps_median(gaps);
	size_t quarter = gaps->count / 4;

	if (gaps->count < PERIODIC_MIN)
		return 0;
	return gaps->items[gaps->count - 1 - quarter] - gaps->items[quarter] <=
	       median / SPREAD_DIVISOR ? median : 0;
}
