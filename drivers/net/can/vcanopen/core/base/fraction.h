/* SPDX-License-Identifier: GPL-2.0 */
/* Fractions from 0 to 1 with 62 binary places, and the curves that are made of them. */
#ifndef VCO_BASE_FRACTION_H
#define VCO_BASE_FRACTION_H

#include <linux/bits.h>
#include <linux/types.h>

#define VCO_FRACTION_BITS	62
#define VCO_FRACTION_ONE	BIT_ULL(VCO_FRACTION_BITS)

/**
 * vco_fraction() - divide a part by its whole
 * @part: Below @whole.
 * @whole: Below 2^63.
 *
 * Return: The fraction, rounded down.
 */
u64 vco_fraction(u64 part, u64 whole);

/**
 * vco_decay() - find what is left after an exponential decay
 * @elapsed: The time since it began.
 * @time_constant: In the same unit, and above 0.
 *
 * Return: e to the power of -@elapsed / @time_constant, as a fraction.
 */
u64 vco_decay(u64 elapsed, u64 time_constant);

/**
 * vco_fixed_div() - divide two fixed-point numbers
 * @value: The dividend.
 * @divisor: Above 0.
 *
 * Return: The quotient, rounded to nearest and saturated.
 */
s64 vco_fixed_div(s64 value, s64 divisor);

/**
 * vco_fixed_between() - interpolate between two fixed-point numbers
 * @from: The result for a fraction of 0.
 * @to: The result for VCO_FRACTION_ONE.
 * @fraction: How much of the way has been covered.
 *
 * Return: The number, rounded to nearest.
 */
s64 vco_fixed_between(s64 from, s64 to, u64 fraction);

/**
 * vco_fixed_sine() - compute a sine
 * @amplitude: A fixed-point number.
 * @turn: The angle, as a fraction of a circle.
 *
 * Return: @amplitude times the sine of the angle.
 */
s64 vco_fixed_sine(s64 amplitude, u64 turn);

#endif
