/* SPDX-License-Identifier: GPL-2.0 */
/* IEEE 754 single and double precision, converted with integers alone. */
#ifndef VCO_BASE_REAL_H
#define VCO_BASE_REAL_H

#include <linux/types.h>

#define VCO_REAL32_ONE	0x3f800000

/**
 * vco_real32_is_finite() - check that a REAL32 is a number
 * @real: Its bits.
 *
 * Return: False for an infinity or a NaN.
 */
bool vco_real32_is_finite(u32 real);

/**
 * vco_real32_from_fixed() - convert to REAL32
 * @value: A fixed-point number.
 *
 * Return: The bits of the nearest real, with ties to even.
 */
u32 vco_real32_from_fixed(s64 value);

/**
 * vco_real32_to_decimal() - convert a REAL32 to the number that its writer meant
 * @real: Its bits. Infinities and NaNs saturate.
 *
 * Return: The number in fixed point: 0.1, and not 0.100000001.
 */
s64 vco_real32_to_decimal(u32 real);

/**
 * vco_real64_from_fixed() - convert to REAL64
 * @value: A fixed-point number.
 *
 * Return: The bits of the nearest real, with ties to even.
 */
u64 vco_real64_from_fixed(s64 value);

/**
 * vco_real64_to_fixed() - convert from REAL64
 * @real: Its bits. Infinities and NaNs saturate.
 *
 * Return: The nearest fixed-point number.
 */
s64 vco_real64_to_fixed(u64 real);

/* The rest is private to this layer. */

s64 vco_real32_to_fixed(u32 real);

#endif
