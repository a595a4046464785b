// SPDX-License-Identifier: GPL-2.0
/*
 * Interpolation, decay and sine with integers. fixp_sin32() has five good
 * digits, and a sensor shows six.
 */

#include <linux/bitops.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/minmax.h>

#include "fixed.h"
#include "fraction.h"

#define HALF_PI		0x6487ed5110b4611aULL
#define INVERSE_E	0x178b56362cef37c7ULL

/* After this many time constants, nothing is left of any fixed-point number. */
#define DECAY_ENDS	44

static u64 fraction_multiply(u64 a, u64 b)
{
	return mul_u64_u64_shr(a, b, VCO_FRACTION_BITS);
}

/* Long division, by as many bits at a time as the remainder leaves room for. */
u64 vco_fraction(u64 part, u64 whole)
{
	unsigned int zeros, left, room, bits;
	u64 fraction;

	if (part >= whole)
		return VCO_FRACTION_ONE - 1;
	zeros = min_t(unsigned int, fls64(whole & -whole) - 1, VCO_FRACTION_BITS);
	whole >>= zeros;
	room = BITS_PER_TYPE(whole) - fls64(whole);
	fraction = div64_u64_rem(part, whole, &part);
	for (left = VCO_FRACTION_BITS - zeros; left; left -= bits) {
		bits = min(left, room);
		fraction = fraction << bits | div64_u64_rem(part << bits, whole, &part);
	}
	return fraction;
}

u64 vco_decay(u64 elapsed, u64 time_constant)
{
	u64 rest, whole = div64_u64_rem(elapsed, time_constant, &rest);
	u64 x, term = VCO_FRACTION_ONE, sum = 0;
	unsigned int n;

	if (whole >= DECAY_ENDS)
		return 0;

	x = vco_fraction(rest, time_constant);
	for (n = 1; term; n++) {
		sum += n % 2 ? term : -term;
		term = div_u64(fraction_multiply(term, x), n);
	}
	while (whole--)
		sum = fraction_multiply(sum, INVERSE_E);
	return sum;
}

/* Rounds to nearest. */
static s64 fraction_scale(s64 value, u64 fraction)
{
	u64 halves = mul_u64_u64_shr(abs(value), fraction, VCO_FRACTION_BITS - 1);

	return vco_fixed_from_magnitude(halves / 2 + halves % 2, value < 0);
}

s64 vco_fixed_div(s64 value, s64 divisor)
{
	u64 rest, whole = div64_u64_rem(abs(value), divisor, &rest);
	s64 quotient = VCO_FIXED_MAX;

	if (divisor == VCO_FIXED_ONE)
		return value;
	if (whole < VCO_FIXED_MAX / VCO_FIXED_ONE)
		quotient = VCO_FIXED(whole) +
			   (rest ? fraction_scale(VCO_FIXED_ONE, vco_fraction(rest, divisor)) : 0);
	return value < 0 ? -quotient : quotient;
}

s64 vco_fixed_between(s64 from, s64 to, u64 fraction)
{
	/* Across zero, the difference may not fit. */
	if ((from ^ to) < 0)
		return fraction_scale(from, VCO_FRACTION_ONE - fraction) +
		       fraction_scale(to, fraction);
	return from + fraction_scale(to - from, fraction);
}

s64 vco_fixed_sine(s64 amplitude, u64 turn)
{
	unsigned int quadrant = turn >> (VCO_FRACTION_BITS - 2), n;
	u64 within = turn << 2 & (VCO_FRACTION_ONE - 1);
	u64 x = fraction_multiply(quadrant % 2 ? VCO_FRACTION_ONE - within : within, HALF_PI);
	u64 square = fraction_multiply(x, x), term = x, sum = 0;

	for (n = 1; term; n++) {
		sum += n % 2 ? term : -term;
		term = fraction_multiply(div_u64(term, 2 * n * (2 * n + 1)), square);
	}
	return fraction_scale(quadrant < 2 ? amplitude : -amplitude, min(sum, VCO_FRACTION_ONE));
}
