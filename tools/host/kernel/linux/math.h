/* SPDX-License-Identifier: GPL-2.0 */
/* Rounding, division, and products of 128 bits. */
#ifndef VCO_HOST_LINUX_MATH_H
#define VCO_HOST_LINUX_MATH_H

#include <linux/bitops.h>
#include <linux/limits.h>
#include <stdlib.h>	/* declares abs() before it becomes a macro */

/* As in the kernel, an unsigned argument counts as signed. */
#define abs(value) ({							\
	typeof(_Generic((value), char : (s8)0, s8 : (s8)0, u8 : (s8)0,	\
			s16 : (s16)0, u16 : (s16)0, s32 : 0, u32 : 0,	\
			long : 0L, unsigned long : 0L,			\
			s64 : 0LL, u64 : 0LL)) _signed = (value);	\
	_signed < 0 ? -_signed : _signed;				\
})

/* @step is a power of two. */
#define round_down(value, step)		((value) & ~(typeof(value))((step) - 1))
#define round_up(value, step)		((((value) - 1) | (typeof(value))((step) - 1)) + 1)

#define DIV_ROUND_UP(value, divisor)	(((value) + (divisor) - 1) / (divisor))

/* A half goes away from zero. */
#define DIV_ROUND_CLOSEST(value, divisor) ({					\
	__auto_type _n = (value);						\
	__auto_type _d = (divisor);						\
	bool _both_signed = (typeof(_n))-1 < 1 && (typeof(_d))-1 < 1;		\
	(_both_signed && (_n > 0) != (_d > 0) ? _n - _d / 2 : _n + _d / 2) / _d;	\
})

#define DIV_ROUND_CLOSEST_ULL(value, divisor) \
	({ __auto_type _d32 = (divisor); div_u64((value) + _d32 / 2, _d32); })
#define DIV64_U64_ROUND_CLOSEST(value, divisor) \
	({ u64 _d64 = (divisor); div64_u64((value) + _d64 / 2, _d64); })

static inline u64 div_u64(u64 value, u32 divisor)
{
	return value / divisor;
}

static inline s64 div_s64(s64 value, s32 divisor)
{
	return value / divisor;
}

static inline u64 div64_u64(u64 value, u64 divisor)
{
	return value / divisor;
}

static inline s64 div64_s64(s64 value, s64 divisor)
{
	return value / divisor;
}

static inline u64 div_u64_rem(u64 value, u32 divisor, u32 *remainder)
{
	*remainder = value % divisor;
	return value / divisor;
}

static inline u64 div64_u64_rem(u64 value, u64 divisor, u64 *remainder)
{
	*remainder = value % divisor;
	return value / divisor;
}

u64 mul_u64_u64_shr(u64 a, u64 b, unsigned int shift);
u64 mul_u64_u64_div_u64(u64 a, u64 b, u64 divisor);
u64 int_pow(u64 base, unsigned int exponent);
u32 int_sqrt64(u64 square);

#endif
