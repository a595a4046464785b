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

/**
 * vco_ratio() - make a ratio of two whole numbers
 * @numerator: Above 0.
 * @denominator: Above 0.
 *
 * Return: Their quotient.
 */
struct vco_ratio vco_ratio(u64 numerator, u64 denominator);

/**
 * vco_ratio_decade() - make a power of ten
 * @exponent: Up to VCO_RATIO_DECADES either way.
 *
 * Return: Ten to the power of @exponent.
 */
struct vco_ratio vco_ratio_decade(int exponent);

/**
 * vco_ratio_mul() - multiply two ratios
 * @a: One factor.
 * @b: The other.
 *
 * Return: The product.
 */
struct vco_ratio vco_ratio_mul(struct vco_ratio a, struct vco_ratio b);

/**
 * vco_ratio_div() - divide two ratios
 * @a: The dividend.
 * @b: The divisor.
 *
 * Return: The quotient.
 */
struct vco_ratio vco_ratio_div(struct vco_ratio a, struct vco_ratio b);

/**
 * vco_ratio_scale() - multiply a number by a ratio
 * @value: A whole or a fixed-point number.
 * @ratio: The factor.
 *
 * Return: The product, rounded to nearest. One of 2^62 or more may come out as
 * VCO_FIXED_MAX.
 */
s64 vco_ratio_scale(s64 value, struct vco_ratio ratio);

/**
 * vco_ratio_equal() - compare two ratios
 * @a: One ratio.
 * @b: The other.
 *
 * Return: True if they are exactly equal.
 */
static inline bool vco_ratio_equal(struct vco_ratio a, struct vco_ratio b)
{
	return a.fraction == b.fraction && a.exponent == b.exponent;
}

#endif
