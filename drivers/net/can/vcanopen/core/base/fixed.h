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
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/overflow.h>
#include <linux/types.h>

#define VCO_FIXED_DIGITS	9
#define VCO_FIXED_ONE		1000000000
#define VCO_FIXED_MAX		S64_MAX
#define VCO_FIXED(whole)	((s64)(whole) * VCO_FIXED_ONE)
#define VCO_FIXED_MILLI(milli)	((s64)(milli) * (VCO_FIXED_ONE / 1000))

/**
 * vco_fixed_from_magnitude() - give a magnitude its sign
 * @magnitude: In billionths.
 * @negative: The sign.
 *
 * Return: The number, saturated.
 */
static inline s64 vco_fixed_from_magnitude(u64 magnitude, bool negative)
{
	s64 value = min_t(u64, magnitude, VCO_FIXED_MAX);

	return negative ? -value : value;
}

/**
 * vco_fixed_add() - add two numbers
 * @a: One term.
 * @b: The other.
 *
 * Return: The sum, saturated.
 */
static inline s64 vco_fixed_add(s64 a, s64 b)
{
	s64 sum;

	if (check_add_overflow(a, b, &sum) || sum < -VCO_FIXED_MAX)
		return vco_fixed_from_magnitude(VCO_FIXED_MAX, a < 0);
	return sum;
}

/**
 * vco_fixed_mul() - multiply two numbers
 * @a: One factor.
 * @b: The other.
 *
 * Return: The product, rounded to nearest and saturated.
 */
s64 vco_fixed_mul(s64 a, s64 b);

/**
 * vco_fixed_nearest() - round to an integer, with halves away from zero
 * @value: A fixed-point number.
 *
 * Return: The integer, no longer in fixed point.
 */
static inline s64 vco_fixed_nearest(s64 value)
{
	return div_s64(vco_fixed_add(value, value < 0 ? -VCO_FIXED_ONE / 2 : VCO_FIXED_ONE / 2),
		       VCO_FIXED_ONE);
}

/**
 * vco_fixed_round() - round to significant digits, with halves away from zero
 * @value: A fixed-point number.
 * @significant: How many digits to keep.
 *
 * Return: The rounded number, in fixed point.
 */
s64 vco_fixed_round(s64 value, unsigned int significant);

/**
 * vco_fixed_cut() - make the integer that shows a number with so many decimals
 * @value: A fixed-point number.
 * @decimals: More than VCO_FIXED_DIGITS count as that many.
 *
 * Return: The integer, cut toward zero: 1.239 with two decimals is 123.
 */
s64 vco_fixed_cut(s64 value, unsigned int decimals);

/**
 * vco_div_down() - divide, rounding toward minus infinity
 * @value: A whole or a fixed-point number.
 * @divisor: Above 0.
 *
 * Return: The quotient, whose steps are alike on both sides of 0.
 */
s64 vco_div_down(s64 value, s64 divisor);

/**
 * vco_modulo() - find the remainder of vco_div_down()
 * @value: A whole or a fixed-point number.
 * @divisor: Above 0.
 *
 * Return: From 0 to @divisor - 1.
 */
u64 vco_modulo(s64 value, s64 divisor);

/* The rest is private to this layer. */

s64 vco_fixed_sqrt(s64 value);

#endif
