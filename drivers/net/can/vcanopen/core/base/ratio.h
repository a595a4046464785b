/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Ratios above 0, in binary floating point with 18 good digits. A chain of unit
 * factors soon leaves the range or the precision of fixed point.
 */
#ifndef VCO_BASE_RATIO_H
#define VCO_BASE_RATIO_H

#include "fraction.h"

struct vco_ratio {
	u64 fraction;		/* from a half to just below 1 */
	int exponent;		/* of 2 */
};

#define VCO_RATIO_ONE		((struct vco_ratio){ VCO_FRACTION_ONE / 2, 1 })
#define VCO_RATIO_DECADES	18

struct vco_ratio vco_ratio(u64 numerator, u64 denominator);
struct vco_ratio vco_ratio_decade(int exponent);
struct vco_ratio vco_ratio_mul(struct vco_ratio a, struct vco_ratio b);
struct vco_ratio vco_ratio_div(struct vco_ratio a, struct vco_ratio b);
s64 vco_ratio_scale(s64 value, struct vco_ratio ratio);

static inline bool vco_ratio_equal(struct vco_ratio a, struct vco_ratio b)
{
	return a.fraction == b.fraction && a.exponent == b.exponent;
}

#endif
