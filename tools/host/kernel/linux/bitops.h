/* SPDX-License-Identifier: GPL-2.0 */
/* Bits, fields of bits and bitmaps. */
#ifndef VCO_HOST_LINUX_BITOPS_H
#define VCO_HOST_LINUX_BITOPS_H

#include <linux/types.h>
#include <strings.h>	/* ffs() */

#define BITS_PER_BYTE		8
#define BITS_PER_LONG_LONG	64
#define BITS_PER_TYPE(type)	(sizeof(type) * BITS_PER_BYTE)
#define BITS_TO_BYTES(bits)	(((bits) + (size_t)BITS_PER_BYTE - 1) / BITS_PER_BYTE)

#define BIT(bit)		(1UL << (bit))
#define BIT_ULL(bit)		(1ULL << (bit))
#define BIT_WORD(bit)		((bit) / BITS_PER_LONG)
#define BIT_MASK(bit)		BIT((bit) % BITS_PER_LONG)
#define GENMASK(high, low)	((~0UL << (low)) & (~0UL >> (BITS_PER_LONG - 1 - (high))))
#define GENMASK_ULL(high, low)	((~0ULL << (low)) & (~0ULL >> (BITS_PER_LONG_LONG - 1 - (high))))

#define FIELD_MAX(mask)		((typeof(mask))((mask) >> __builtin_ctzll(mask)))
#define FIELD_GET(mask, bits)	((typeof(mask))(((bits) & (mask)) >> __builtin_ctzll(mask)))
#define FIELD_PREP(mask, value)	(((typeof(mask))(value) << __builtin_ctzll(mask)) & (mask))

#define hweight8(bits)		hweight32((u8)(bits))
#define hweight16(bits)		hweight32((u16)(bits))
#define hweight32(bits)		((unsigned int)__builtin_popcount(bits))
#define hweight64(bits)		((unsigned long)__builtin_popcountll(bits))

/* Counts from 0, and @bits must not be 0. */
static inline unsigned long __ffs(unsigned long bits)
{
	return __builtin_ctzl(bits);
}

static inline int fls64(u64 bits)
{
	return bits ? BITS_PER_LONG_LONG - __builtin_clzll(bits) : 0;
}

static inline int fls(unsigned int bits)
{
	return fls64(bits);
}

static inline u64 rol64(u64 bits, unsigned int shift)
{
	return bits << (shift % BITS_PER_LONG_LONG) | bits >> (-shift % BITS_PER_LONG_LONG);
}

static inline s64 sign_extend64(u64 bits, int sign_bit)
{
	u64 sign = BIT_ULL(sign_bit);

	return ((bits & GENMASK_ULL(sign_bit, 0)) ^ sign) - sign;
}

static inline s32 sign_extend32(u32 bits, int sign_bit)
{
	return sign_extend64(bits, sign_bit);
}

static inline bool test_bit(unsigned long bit, const unsigned long *map)
{
	return map[BIT_WORD(bit)] & BIT_MASK(bit);
}

static inline void __set_bit(unsigned long bit, unsigned long *map)
{
	map[BIT_WORD(bit)] |= BIT_MASK(bit);
}

static inline void __clear_bit(unsigned long bit, unsigned long *map)
{
	map[BIT_WORD(bit)] &= ~BIT_MASK(bit);
}

/* Returns @size if no bit is set from @bit on. */
static inline unsigned long find_next_bit(const unsigned long *map, unsigned long size,
					  unsigned long bit)
{
	for (; bit < size; bit = (BIT_WORD(bit) + 1) * BITS_PER_LONG) {
		unsigned long rest = map[BIT_WORD(bit)] >> (bit % BITS_PER_LONG);

		if (rest) {
			bit += __ffs(rest);
			break;
		}
	}
	return bit < size ? bit : size;
}

#define find_first_bit(map, size)	find_next_bit(map, size, 0)
#define for_each_set_bit(bit, map, size) \
	for ((bit) = 0; (bit) = find_next_bit(map, size, bit), (bit) < (size); (bit)++)

#endif
