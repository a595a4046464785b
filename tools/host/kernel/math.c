// SPDX-License-Identifier: GPL-2.0
/* Powers, roots, and products of 128 bits. */

#include <linux/kernel.h>

#define WORD_BITS	64
#define HALF_BITS	32

struct product {
	u64 high, low;
};

#ifdef __SIZEOF_INT128__

static struct product product_of(u64 a, u64 b)
{
	__uint128_t whole = (__uint128_t)a * b;

	return (struct product){ .high = whole >> WORD_BITS, .low = whole };
}

static u64 product_divide(struct product product, u64 divisor)
{
	return ((__uint128_t)product.high << WORD_BITS | product.low) / divisor;
}

#else

static struct product product_of(u64 a, u64 b)
{
	u64 a_high = a >> HALF_BITS, a_low = (u32)a, b_high = b >> HALF_BITS, b_low = (u32)b;
	u64 first = a_high * b_low + (a_low * b_low >> HALF_BITS);
	u64 second = a_low * b_high + (u32)first;

	return (struct product){
		.high = a_high * b_high + (first >> HALF_BITS) + (second >> HALF_BITS),
		.low = a * b,
	};
}

/* Long division. The bits of the quotient move into the low word as it empties. */
static u64 product_divide(struct product product, u64 divisor)
{
	unsigned int i;

	for (i = 0; i < WORD_BITS; i++) {
		bool carry = product.high >> (WORD_BITS - 1);

		product.high = product.high << 1 | product.low >> (WORD_BITS - 1);
		product.low <<= 1;
		if (carry || product.high >= divisor) {
			product.high -= divisor;
			product.low |= 1;
		}
	}
	return product.low;
}

#endif

u64 mul_u64_u64_shr(u64 a, u64 b, unsigned int shift)
{
	struct product product = product_of(a, b);

	if (shift >= WORD_BITS)
		return product.high >> (shift - WORD_BITS);
	return shift ? product.high << (WORD_BITS - shift) | product.low >> shift : product.low;
}

u64 mul_u64_u64_div_u64(u64 a, u64 b, u64 divisor)
{
	struct product product = product_of(a, b);

	/* On x86 the kernel would take a divide error. */
	if (product.high >= divisor)
		kernel_bug("%llu * %llu / %llu does not fit in 64 bits", a, b, divisor);
	return product.high ? product_divide(product, divisor) : product.low / divisor;
}

u64 int_pow(u64 base, unsigned int exponent)
{
	u64 power = 1;

	for (; exponent; exponent >>= 1, base *= base)
		if (exponent & 1)
			power *= base;
	return power;
}

u32 int_sqrt64(u64 square)
{
	u64 root = 0, bit;

	if (!square)
		return 0;
	for (bit = BIT_ULL((fls64(square) - 1) / 2); bit; bit >>= 1)
		if ((root | bit) * (root | bit) <= square)
			root |= bit;
	return root;
}
