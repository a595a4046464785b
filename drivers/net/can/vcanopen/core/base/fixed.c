// SPDX-License-Identifier: GPL-2.0
/* Saturating fixed-point arithmetic. */

#include <linux/bitops.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/overflow.h>

#include "fixed.h"

/* The root of VCO_FIXED_ONE. */
#define ROOT_OF_ONE	31622776601684LL

s64 vco_fixed_mul(s64 a, s64 b)
{
	bool negative = (a < 0) != (b < 0);
	u64 a_whole, b_whole, high, low;
	u64 b_magnitude = abs(b);
	u32 a_part, b_part;

	a_whole = div_u64_rem(abs(a), VCO_FIXED_ONE, &a_part);
	b_whole = div_u64_rem(b_magnitude, VCO_FIXED_ONE, &b_part);

	low = b_whole * a_part + DIV_ROUND_CLOSEST_ULL((u64)a_part * b_part, VCO_FIXED_ONE);
	if (check_mul_overflow(a_whole, b_magnitude, &high) || check_add_overflow(high, low, &high))
		high = VCO_FIXED_MAX;
	return vco_fixed_from_magnitude(high, negative);
}

/* To nine significant digits. @value is not negative. */
s64 vco_fixed_sqrt(s64 value)
{
	unsigned int shift = value ? (BITS_PER_TYPE(value) - fls64(value)) / 2 : 0;

	return vco_fixed_mul(int_sqrt64((u64)value << 2 * shift), ROOT_OF_ONE) >> shift;
}

s64 vco_fixed_round(s64 value, unsigned int significant)
{
	u64 limit = int_pow(10, significant);
	u64 magnitude = abs(value);
	u64 step = 1;

	while (div64_u64(magnitude, step) >= limit)
		step *= 10;
	return vco_fixed_from_magnitude(div64_u64(magnitude + step / 2, step) * step, value < 0);
}

s64 vco_fixed_cut(s64 value, unsigned int decimals)
{
	decimals = min_t(unsigned int, decimals, VCO_FIXED_DIGITS);
	return div_s64(value, int_pow(10, VCO_FIXED_DIGITS - decimals));
}

s64 vco_div_down(s64 value, s64 divisor)
{
	return value < 0 ? ~div64_s64(~value, divisor) : div64_s64(value, divisor);
}

u64 vco_modulo(s64 value, s64 divisor)
{
	return value - (u64)vco_div_down(value, divisor) * divisor;
}
