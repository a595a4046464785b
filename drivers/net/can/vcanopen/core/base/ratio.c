// SPDX-License-Identifier: GPL-2.0
/* Products and quotients of ratios, and numbers scaled by them. */

#include <linux/bitops.h>
#include <linux/math.h>
#include <linux/math64.h>

#include "fixed.h"
#include "ratio.h"

static struct vco_ratio ratio_normalised(u64 fraction, int exponent)
{
	int shift = VCO_FRACTION_BITS - fls64(fraction);

	return (struct vco_ratio){
		shift < 0 ? fraction >> -shift : fraction << shift, exponent - shift,
	};
}

struct vco_ratio vco_ratio(u64 numerator, u64 denominator)
{
	return vco_ratio_div(ratio_normalised(numerator, 0), ratio_normalised(denominator, 0));
}

struct vco_ratio vco_ratio_decade(int exponent)
{
	u64 power = int_pow(10, abs(exponent));

	return exponent < 0 ? vco_ratio(1, power) : vco_ratio(power, 1);
}

struct vco_ratio vco_ratio_mul(struct vco_ratio a, struct vco_ratio b)
{
	return ratio_normalised(mul_u64_u64_shr(a.fraction, b.fraction, VCO_FRACTION_BITS),
				a.exponent + b.exponent);
}

struct vco_ratio vco_ratio_div(struct vco_ratio a, struct vco_ratio b)
{
	return ratio_normalised(vco_fraction(a.fraction, 2 * b.fraction),
				a.exponent - b.exponent + 1);
}

s64 vco_ratio_scale(s64 value, struct vco_ratio ratio)
{
	int bits = fls64(abs(value)) + ratio.exponent;
	u64 halves;

	if (!value || bits < 0)
		return 0;
	if (bits >= BITS_PER_TYPE(value) || ratio.exponent >= VCO_FRACTION_BITS)
		return vco_fixed_from_magnitude(VCO_FIXED_MAX, value < 0);
	halves = mul_u64_u64_shr(abs(value), ratio.fraction,
				 VCO_FRACTION_BITS - 1 - ratio.exponent);
	return vco_fixed_from_magnitude(halves / 2 + halves % 2, value < 0);
}
