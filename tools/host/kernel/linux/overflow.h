/* SPDX-License-Identifier: GPL-2.0 */
/* Arithmetic that notices an overflow. Sizes saturate, so that no allocation succeeds. */
#ifndef VCO_HOST_LINUX_OVERFLOW_H
#define VCO_HOST_LINUX_OVERFLOW_H

#include <linux/limits.h>

#define check_add_overflow	__builtin_add_overflow
#define check_sub_overflow	__builtin_sub_overflow
#define check_mul_overflow	__builtin_mul_overflow

static inline size_t size_add(size_t a, size_t b)
{
	return check_add_overflow(a, b, &a) ? SIZE_MAX : a;
}

static inline size_t size_mul(size_t a, size_t b)
{
	return check_mul_overflow(a, b, &a) ? SIZE_MAX : a;
}

#define array_size	size_mul
#define struct_size(pointer, member, count) \
	size_add(sizeof(*(pointer)), size_mul(sizeof(*(pointer)->member), count))

#endif
