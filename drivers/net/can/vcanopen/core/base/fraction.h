/* SPDX-License-Identifier: GPL-2.0 */
/* Fractions from 0 to 1 with 62 binary places, and the curves that are made of them. */
#ifndef VCO_BASE_FRACTION_H
#define VCO_BASE_FRACTION_H

#include <linux/bits.h>
#include <linux/types.h>

#define VCO_FRACTION_BITS	62
#define VCO_FRACTION_ONE	BIT_ULL(VCO_FRACTION_BITS)

u64 vco_fraction(u64 part, u64 whole);
u64 vco_decay(u64 elapsed, u64 time_constant);
s64 vco_fixed_div(s64 value, s64 divisor);
s64 vco_fixed_between(s64 from, s64 to, u64 fraction);
s64 vco_fixed_sine(s64 amplitude, u64 turn);

#endif
