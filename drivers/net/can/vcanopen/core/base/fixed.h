/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Fixed-point numbers: an s64 that counts billionths.
 *
 * The scale is decimal so that what a user writes reads back as written.
 * Results saturate at +-VCO_FIXED_MAX, about 9.2e9.
 */
#ifndef VCO_BASE_FIXED_H
#define VCO_BASE_FIXED_H

#include <linux/limits.h>
#include <linux/types.h>

#define VCO_FIXED_DIGITS	9
#define VCO_FIXED_ONE		1000000000
#define VCO_FIXED_MAX		S64_MAX
#define VCO_FIXED(whole)	((s64)(whole) * VCO_FIXED_ONE)
#define VCO_FIXED_MILLI(milli)	((s64)(milli) * (VCO_FIXED_ONE / 1000))

s64 vco_fixed_from_magnitude(u64 magnitude, bool negative);
s64 vco_fixed_add(s64 a, s64 b);
s64 vco_fixed_mul(s64 a, s64 b);
s64 vco_fixed_sqrt(s64 value);
s64 vco_fixed_nearest(s64 value);
s64 vco_fixed_round(s64 value, unsigned int significant);
s64 vco_fixed_cut(s64 value, unsigned int decimals);

/* For whole numbers too. @divisor is above 0. */
s64 vco_div_down(s64 value, s64 divisor);
u64 vco_modulo(s64 value, s64 divisor);

#endif
