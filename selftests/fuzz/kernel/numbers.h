/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's arithmetic, bit fields, byte orders and hashes. */
#ifndef VCO_FUZZ_NUMBERS_H
#define VCO_FUZZ_NUMBERS_H

#include <endian.h>
/* Before abs() becomes a macro. */
#include <stdlib.h>

#include "basics.h"

#define BITS_PER_BYTE		8
#define BITS_TO_BYTES(bits)	DIV_ROUND_UP(bits, BITS_PER_BYTE)
#define BITS_PER_TYPE(type)	(sizeof(type) * BITS_PER_BYTE)
#define BIT(bit)		(1UL << (bit))
#define BIT_ULL(bit)		(1ULL << (bit))
#define GENMASK(high, low)	((~0UL >> (63 - (high))) & (~0UL << (low)))
#define GENMASK_ULL(high, low)	((~0ULL >> (63 - (high))) & (~0ULL << (low)))

#define __ffs(bits)		((unsigned long)__builtin_ctzll(bits))
#define FIELD_MAX(mask)		((typeof(mask))((mask) >> __ffs(mask)))
#define FIELD_GET(mask, bits)	((typeof(mask))(((bits) & (mask)) >> __ffs(mask)))
#define FIELD_PREP(mask, value)	(((typeof(mask))(value) << __ffs(mask)) & (mask))
#define hweight8(bits)		((unsigned int)__builtin_popcount((u8)(bits)))
#define hweight32(bits)		((unsigned int)__builtin_popcount(bits))
#define fls(bits)		fls64((u32)(bits))

#define BITS_PER_LONG			BITS_PER_TYPE(long)
#define DECLARE_BITMAP(name, bits)	unsigned long name[DIV_ROUND_UP(bits, BITS_PER_LONG)]
#define WORD_OF(bit, map)		((map)[(bit) / BITS_PER_LONG])
#define test_bit(bit, map)		(!!(WORD_OF(bit, map) & BIT((bit) % BITS_PER_LONG)))
#define __set_bit(bit, map)		(WORD_OF(bit, map) |= BIT((bit) % BITS_PER_LONG))
#define __clear_bit(bit, map)		(WORD_OF(bit, map) &= ~BIT((bit) % BITS_PER_LONG))
#define find_first_bit(map, size)	find_next_bit(map, size, 0)
#define for_each_set_bit(bit, map, size) \
	for ((bit) = 0; (bit) = find_next_bit(map, size, bit), (bit) < (size); (bit)++)

#define min(a, b)		({ __auto_type _a = (a); __auto_type _b = (b); _a < _b ? _a : _b; })
#define max(a, b)		({ __auto_type _a = (a); __auto_type _b = (b); _a > _b ? _a : _b; })
#define min_t(type, a, b)	min((type)(a), (type)(b))
#define max_t(type, a, b)	max((type)(a), (type)(b))
#define clamp(value, low, high)	min(max(value, low), high)
#define clamp_t(type, value, low, high)	clamp((type)(value), (type)(low), (type)(high))
#define min_not_zero(a, b) \
	({ __auto_type _x = (a); __auto_type _y = (b); _x && _y ? min(_x, _y) : _x ?: _y; })

/* As in the kernel, an unsigned argument counts as signed. */
#define abs(value) ({								\
	typeof(__builtin_choose_expr(sizeof(value) > sizeof(int), 0LL, 0)) _signed = (value); \
	_signed < 0 ? -_signed : _signed;					\
})

#define round_down(value, step)		((value) & ~(typeof(value))((step) - 1))
#define DIV_ROUND_UP(value, divisor)	(((value) + (divisor) - 1) / (divisor))
#define DIV_ROUND_CLOSEST(value, divisor) ({					\
	__auto_type _n = (value);						\
	__auto_type _d = (divisor);						\
	_n && (_n > 0) != (_d > 0) ? (_n - _d / 2) / _d : (_n + _d / 2) / _d;	\
})
#define DIV_ROUND_CLOSEST_ULL(value, divisor)	div_u64((u64)(value) + (divisor) / 2, divisor)
#define DIV64_U64_ROUND_CLOSEST(value, divisor)	DIV_ROUND_CLOSEST((u64)(value), (u64)(divisor))

/* The narrow divisors are cut as the kernel's prototypes cut them. */
#define div_u64(value, divisor)		((u64)(value) / (u32)(divisor))
#define div_s64(value, divisor)		((s64)(value) / (s32)(divisor))
#define div64_u64(value, divisor)	((u64)(value) / (u64)(divisor))
#define div64_s64(value, divisor)	((s64)(value) / (s64)(divisor))

#define check_add_overflow	__builtin_add_overflow
#define check_sub_overflow	__builtin_sub_overflow
#define check_mul_overflow	__builtin_mul_overflow
#define struct_size(pointer, member, count) \
	size_add(sizeof(*(pointer)), size_mul(sizeof(*(pointer)->member), count))

#define cpu_to_le16	htole16
#define cpu_to_le32	htole32
#define cpu_to_le64	htole64
#define cpu_to_be16	htobe16
#define le16_to_cpu	le16toh
#define le32_to_cpu	le32toh
#define le64_to_cpu	le64toh
#define be16_to_cpu	be16toh

#define LOAD(type, from)	({ type _v; __builtin_memcpy(&_v, from, sizeof(_v)); _v; })
#define STORE(type, value, to)	({ type _v = (value); __builtin_memcpy(to, &_v, sizeof(_v)); })

#define get_unaligned_le16(from)	le16toh(LOAD(u16, from))
#define get_unaligned_le32(from)	le32toh(LOAD(u32, from))
#define get_unaligned_le64(from)	le64toh(LOAD(u64, from))
#define put_unaligned_le16(value, to)	STORE(u16, htole16(value), to)
#define put_unaligned_le32(value, to)	STORE(u32, htole32(value), to)
#define put_unaligned_le64(value, to)	STORE(u64, htole64(value), to)
#define put_unaligned_be64(value, to)	STORE(u64, htobe64(value), to)

typedef struct {
	u64 key[2];
} siphash_key_t;

int fls64(u64 bits);
unsigned long find_next_bit(const unsigned long *map, unsigned long size, unsigned long bit);
s64 sign_extend64(u64 bits, int sign_bit);
size_t size_add(size_t a, size_t b);
size_t size_mul(size_t a, size_t b);
u64 div_u64_rem(u64 value, u32 divisor, u32 *remainder);
u64 div64_u64_rem(u64 value, u64 divisor, u64 *remainder);
u64 mul_u64_u64_shr(u64 a, u64 b, unsigned int shift);
u64 mul_u64_u64_div_u64(u64 a, u64 b, u64 divisor);
u64 int_pow(u64 base, unsigned int exponent);
u64 int_sqrt64(u64 square);
u16 crc_itu_t(u16 crc, const u8 *data, size_t length);
u32 hash_32(u32 value, unsigned int bits);
u64 siphash(const void *data, size_t length, const siphash_key_t *key);
u64 siphash_1u64(u64 value, const siphash_key_t *key);

#endif
