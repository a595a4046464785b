// SPDX-License-Identifier: GPL-2.0
/* IEEE 754 single and double precision, converted with integers alone. */

#include <linux/bitfield.h>
#include <linux/bitops.h>
#include <linux/math.h>
#include <linux/math64.h>

#include "fixed.h"
#include "real.h"

#define SIGN		BIT(31)
#define EXPONENT	GENMASK(30, 23)
#define FRACTION	GENMASK(22, 0)
#define FRACTION_BITS	23
#define BIAS		127

#define SIGN64		BIT_ULL(63)
#define EXPONENT64	GENMASK_ULL(62, 52)
#define FRACTION64	GENMASK_ULL(51, 0)
#define FRACTION64_BITS	52
#define BIAS64		1023

/* Between these powers of two lies all that fixed point can tell from 0 and from its end. */
#define POWER_MIN	(-32)
#define POWER_MAX	33

/* What a second division adds to a quotient of 35 bits at most. */
#define EXTRA_BITS	28

/* Any decimal of six digits survives REAL32, and nine tell all values apart. */
#define DIGITS_KEPT	6
#define DIGITS_NEEDED	9

bool vco_real32_is_finite(u32 real)
{
	return (real & EXPONENT) != EXPONENT;
}

/* The exponent and fraction of the nearest real, ties to even. */
static u64 real_from_magnitude(u64 magnitude, int fraction_bits, int bias)
{
	u64 quotient, lost, half, real;
	int scale, excess;
	u32 remainder;

	if (!magnitude)
		return 0;

	scale = 64 - fls64(magnitude);
	quotient = div_u64_rem(magnitude << scale, VCO_FIXED_ONE, &remainder) << EXTRA_BITS;
	quotient |= div_u64_rem((u64)remainder << EXTRA_BITS, VCO_FIXED_ONE, &remainder);
	excess = fls64(quotient) - (fraction_bits + 1);
	half = BIT_ULL(excess - 1);
	lost = quotient & (2 * half - 1);

	real = (u64)(bias + fraction_bits + excess - scale - EXTRA_BITS) << fraction_bits;
	real |= (quotient >> excess) - BIT_ULL(fraction_bits);
	/* A carry out of the fraction raises the exponent, as it should. */
	return real + (lost > half || (lost == half && (remainder || (real & 1))));
}

u32 vco_real32_from_fixed(s64 value)
{
	return real_from_magnitude(abs(value), FRACTION_BITS, BIAS) | (value < 0 ? SIGN : 0);
}

u64 vco_real64_from_fixed(s64 value)
{
	return real_from_magnitude(abs(value), FRACTION64_BITS, BIAS64) | (value < 0 ? SIGN64 : 0);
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

s64 vco_real64_to_fixed(u64 real)
{
	int power = (int)FIELD_GET(EXPONENT64, real) - BIAS64;
	u64 halves = 0;

	if (power >= POWER_MAX)
		return vco_fixed_from_magnitude(VCO_FIXED_MAX, real & SIGN64);
	if (power >= POWER_MIN)
		halves = mul_u64_u64_shr((real & FRACTION64) | BIT_ULL(FRACTION64_BITS),
					 VCO_FIXED_ONE, FRACTION64_BITS - power - 1);
	return vco_fixed_from_magnitude((halves + 1) / 2, real & SIGN64);
}
