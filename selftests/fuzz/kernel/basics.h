/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's types, limits, annotations and error pointers. */
#ifndef VCO_FUZZ_BASICS_H
#define VCO_FUZZ_BASICS_H

#include <errno.h>
#include <limits.h>
#include <linux/types.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#include "../finding.h"

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s8 s8;
typedef __s16 s16;
typedef __s32 s32;
typedef __s64 s64;

#define U8_MAX		((u8)UINT8_MAX)
#define U16_MAX		((u16)UINT16_MAX)
#define U32_MAX		UINT_MAX
#define U64_MAX		ULLONG_MAX
#define S8_MIN		((s8)INT8_MIN)
#define S8_MAX		((s8)INT8_MAX)
#define S16_MIN		((s16)INT16_MIN)
#define S16_MAX		((s16)INT16_MAX)
#define S32_MIN		INT_MIN
#define S32_MAX		INT_MAX
#define S64_MIN		LLONG_MIN
#define S64_MAX		LLONG_MAX

#define KBUILD_MODNAME	"vcanopen"
#define PAGE_SIZE	4096
#define MAX_ERRNO	4095

#define __acquires(lock)
#define __releases(lock)
#define __aligned(bytes)		__attribute__((__aligned__(bytes)))
#define __packed			__attribute__((__packed__))
#define __printf(format_at, first_at)	__attribute__((__format__(printf, format_at, first_at)))
#define fallthrough			__attribute__((__fallthrough__))
#define likely(condition)		(!!(condition))
#define unlikely(condition)		(!!(condition))
#define READ_ONCE(variable)		(variable)
#define WRITE_ONCE(variable, value)	((variable) = (value))

#define __quote(words...)		#words
#define __stringify(words...)		__quote(words)
#define static_assert(condition, ...)	_Static_assert(condition, #condition)
#define BUILD_BUG_ON_ZERO(condition)	((int)sizeof(char[(condition) ? -1 : 1]) - 1)
#define ARRAY_SIZE(array)		(sizeof(array) / sizeof(*(array)))
#define sizeof_field(type, member)	sizeof(((type *)NULL)->member)
#define container_of(pointer, type, member) \
	((type *)((uintptr_t)(pointer) - offsetof(type, member)))

#define swap(a, b) ({ __auto_type _was = (a); (a) = (b); (b) = _was; })

static inline void *ERR_PTR(long err)
{
	return (void *)err;
}

static inline long PTR_ERR(const void *pointer)
{
	return (long)pointer;
}

static inline bool IS_ERR(const void *pointer)
{
	return (long)pointer < 0 && (long)pointer >= -MAX_ERRNO;
}

static inline int PTR_ERR_OR_ZERO(const void *pointer)
{
	return IS_ERR(pointer) ? (long)pointer : 0;
}

#endif
