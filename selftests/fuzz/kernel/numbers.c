// SPDX-License-Identifier: GPL-2.0
/* The kernel's arithmetic and hashes. */

#include "numbers.h"

#define HALF_BITS	32
#define CRC_POLYNOMIAL	0x1021
#define CRC_TOP_BIT	0x8000
/* Any large odd number spreads the bits. */
#define SPREADER	0xd1b54a32d192ed03ULL

int fls64(u64 bits)
{
	return bits ? BITS_PER_TYPE(bits) - __builtin_clzll(bits) : 0;
}

unsigned long find_next_bit(const unsigned long *map, unsigned long size, unsigned long bit)
{
	while (bit < size && !test_bit(bit, map))
		bit++;
	return min(bit, size);
}

s64 sign_extend64(u64 bits, int sign_bit)
{
	u64 sign = BIT_ULL(sign_bit);

	return ((bits & GENMASK_ULL(sign_bit, 0)) ^ sign) - sign;
}

size_t size_add(size_t a, size_t b)
{
	return check_add_overflow(a, b, &a) ? SIZE_MAX : a;
}

size_t size_mul(size_t a, size_t b)
{
	return check_mul_overflow(a, b, &a) ? SIZE_MAX : a;
}

u64 div_u64_rem(u64 value, u32 divisor, u32 *remainder)
{
	*remainder = value % divisor;
	return value / divisor;
}

u64 div64_u64_rem(u64 value, u64 divisor, u64 *remainder)
{
	*remainder = value % divisor;
	return value / divisor;
}

u64 mul_u64_u64_shr(u64 a, u64 b, unsigned int shift)
{
	return (__uint128_t)a * b >> shift;
}

u64 mul_u64_u64_div_u64(u64 a, u64 b, u64 divisor)
{
	__uint128_t quotient = (__uint128_t)a * b / divisor;

	if (quotient > U64_MAX)
		finding("%llu * %llu / %llu is a divide error on x86", a, b, divisor);
	return quotient;
}

u64 int_pow(u64 base, unsigned int exponent)
{
	u64 power = 1;

	while (exponent--)
		power *= base;
	return power;
}

u64 int_sqrt64(u64 square)
{
	u64 root = 0, bit;

	for (bit = BIT_ULL(HALF_BITS - 1); bit; bit >>= 1)
		if ((root | bit) * (root | bit) <= square)
			root |= bit;
	return root;
}

u16 crc_itu_t(u16 crc, const u8 *data, size_t length)
{
	unsigned int bit;

	while (length--) {
		crc ^= *data++ << BITS_PER_BYTE;
		for (bit = 0; bit < BITS_PER_BYTE; bit++)
			crc = crc << 1 ^ (crc & CRC_TOP_BIT ? CRC_POLYNOMIAL : 0);
	}
	return crc;
}

/* The driver needs only well spread numbers, so these three do not give the kernel's. */
u32 hash_32(u32 value, unsigned int bits)
{
	return value * SPREADER >> (2 * HALF_BITS - bits);
}

u64 siphash(const void *data, size_t length, const siphash_key_t *key)
{
	u64 hash = key->key[0] * SPREADER + key->key[1];
	const u8 *next = data;

	while (length--) {
		hash = (hash + *next++ + 1) * SPREADER;
		hash ^= hash >> HALF_BITS;
	}
	return hash;
}

u64 siphash_1u64(u64 value, const siphash_key_t *key)
{
	return siphash(&value, sizeof(value), key);
}
