/* SPDX-License-Identifier: GPL-2.0 */
/* Byte orders, and numbers at any address. */
#ifndef VCO_HOST_LINUX_UNALIGNED_H
#define VCO_HOST_LINUX_UNALIGNED_H

#include <asm/byteorder.h>
#include <linux/types.h>

#define cpu_to_le16	__cpu_to_le16
#define le16_to_cpu	__le16_to_cpu
#define cpu_to_le32	__cpu_to_le32
#define le32_to_cpu	__le32_to_cpu
#define cpu_to_le64	__cpu_to_le64
#define le64_to_cpu	__le64_to_cpu
#define cpu_to_be16	__cpu_to_be16
#define be16_to_cpu	__be16_to_cpu
#define cpu_to_be32	__cpu_to_be32
#define be32_to_cpu	__be32_to_cpu
#define cpu_to_be64	__cpu_to_be64
#define be64_to_cpu	__be64_to_cpu

#define __load(type, from) \
	({ type _loaded; __builtin_memcpy(&_loaded, from, sizeof(_loaded)); _loaded; })
#define __store(type, value, to) \
	({ type _stored = (value); (void)__builtin_memcpy(to, &_stored, sizeof(_stored)); })

#define get_unaligned_le16(from)	le16_to_cpu(__load(u16, from))
#define get_unaligned_le32(from)	le32_to_cpu(__load(u32, from))
#define get_unaligned_le64(from)	le64_to_cpu(__load(u64, from))
#define get_unaligned_be16(from)	be16_to_cpu(__load(u16, from))
#define get_unaligned_be32(from)	be32_to_cpu(__load(u32, from))
#define get_unaligned_be64(from)	be64_to_cpu(__load(u64, from))
#define put_unaligned_le16(value, to)	__store(u16, cpu_to_le16(value), to)
#define put_unaligned_le32(value, to)	__store(u32, cpu_to_le32(value), to)
#define put_unaligned_le64(value, to)	__store(u64, cpu_to_le64(value), to)
#define put_unaligned_be16(value, to)	__store(u16, cpu_to_be16(value), to)
#define put_unaligned_be32(value, to)	__store(u32, cpu_to_be32(value), to)
#define put_unaligned_be64(value, to)	__store(u64, cpu_to_be64(value), to)

#endif
