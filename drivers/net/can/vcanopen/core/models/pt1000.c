// SPDX-License-Identifier: GPL-2.0
/* The Pt1000 characteristic of IEC 60751. */

#include <linux/math64.h>

#include "pt1000.h"

/*
 * R = R0 + T * (A + T * (B + C * T * (T - 100))), with C only below 0 degrees.
 * The coefficients include R0, and are FINER times finer than fixed point.
 */
#define R0	VCO_FIXED(1000)
#define A	3908300000000000LL
#define B	(-577500000000LL)
#define C	(-4183000LL)
#define FINER	1000000

/* @celsius is within the standard's range. */
s64 vco_pt1000_ohms(s64 celsius)
{
	s64 sum = B;

	if (celsius < 0)
		sum += vco_fixed_mul(vco_fixed_mul(celsius, celsius - VCO_FIXED(100)), C);
	sum = A + vco_fixed_mul(celsius, sum);
	return R0 + div_s64(vco_fixed_mul(celsius, sum), FINER);
}

/* By bisection, which gives back exactly the temperature that made @ohms. */
s64 vco_pt1000_celsius(s64 ohms)
{
	s64 low = VCO_PT1000_MIN, high = VCO_PT1000_MAX;

	while (low < high) {
		s64 middle = low + ((high - low) >> 1);

		if (vco_pt1000_ohms(middle) < ohms)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}
