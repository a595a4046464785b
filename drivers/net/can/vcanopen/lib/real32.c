// SPDX-License-Identifier: GPL-2.0
/* IEEE 754 single precision, converted with integers alone. */

#include <linux/bitfield.h>
#include <linux/bitops.h>
#include <linux/math.h>
#include <linux/math64.h>

#include "fixed.h"
#include "real32.h"

#define SIGN		BIT(31)
#define EXPONENT	GENMASK(30, 23)
#define FRACTION	GENMASK(22, 0)
#define FRACTION_BITS	23
#define BIAS		127

/* Any decimal of six digits survives REAL32, and nine tell all values apart. */
#define DIGITS_KEPT	6
#define DIGITS_NEEDED	9

bool vco_real32_is_finite(u32 real)
{
	return (real & EXPONENT) != EXPONENT;
}

/* The nearest REAL32, ties to even. */
u32 vco_real32_from_fixed(s64 value)
{
	u64 magnitude = abs(value);
	u64 quotient, lost, half;
	int scale, excess;
	u32 remainder, real;

	if (!value)
		return 0;

	/* With the dividend at full width, the quotient has over 32 good bits. */
	scale = 64 - fls64(magnitude);
	quotient = div_u64_rem(magnitude << scale, VCO_FIXED_ONE, &remainder);
	excess = fls64(quotient) - (FRACTION_BITS + 1);
	half = BIT_ULL(excess - 1);
	lost = quotient & (2 * half - 1);
	quotient >>= excess;

	real = FIELD_PREP(EXPONENT, BIAS + FRACTION_BITS + excess - scale) | (quotient & FRACTION);
	/* A carry out of the fraction raises the exponent, as it should. */
	if (lost > half || (lost == half && (remainder || (real & 1))))
		real++;
	return value < 0 ? real | SIGN : real;
}

/* The nearest fixed-point number. Infinities and NaNs saturate. */
s64 vco_real32_to_fixed(u32 real)
{
	int shift = (int)FIELD_GET(EXPONENT, real) - BIAS - FRACTION_BITS;
	u64 magnitude = (u64)((real & FRACTION) | BIT(FRACTION_BITS)) * VCO_FIXED_ONE;

	if (shift <= -64)
		magnitude = 0;
	else if (shift < 0)
		magnitude = (magnitude + BIT_ULL(-shift - 1)) >> -shift;
	else if (shift + fls64(magnitude) < 64)
		magnitude <<= shift;
	else
		magnitude = VCO_FIXED_MAX;
	return vco_fixed_from_magnitude(magnitude, real & SIGN);
}

/* The number that whoever wrote @real meant: 0.1, not 0.100000001. */
s64 vco_real32_to_decimal(u32 real)
{
	s64 exact = vco_real32_to_fixed(real);
	unsigned int digits;

	for (digits = DIGITS_KEPT; digits <= DIGITS_NEEDED; digits++) {
		s64 rounded = vco_fixed_round(exact, digits);

		if (vco_real32_from_fixed(rounded) == real)
			return rounded;
	}
	return exact;
}
