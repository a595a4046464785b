/* SPDX-License-Identifier: GPL-2.0 */
/* The ranges of the kernel's types. */
#ifndef VCO_HOST_LINUX_LIMITS_H
#define VCO_HOST_LINUX_LIMITS_H

#include_next <linux/limits.h>
#include <limits.h>
#include <linux/types.h>

#define U8_MAX		((u8)UINT8_MAX)
#define U16_MAX		((u16)UINT16_MAX)
#define U32_MAX		((u32)UINT32_MAX)
#define U64_MAX		((u64)UINT64_MAX)
#define S8_MIN		((s8)INT8_MIN)
#define S8_MAX		((s8)INT8_MAX)
#define S16_MIN		((s16)INT16_MIN)
#define S16_MAX		((s16)INT16_MAX)
#define S32_MIN		((s32)INT32_MIN)
#define S32_MAX		((s32)INT32_MAX)
#define S64_MIN		((s64)INT64_MIN)
#define S64_MAX		((s64)INT64_MAX)

#endif
