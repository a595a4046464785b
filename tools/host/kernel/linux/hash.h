/* SPDX-License-Identifier: GPL-2.0 */
/* Hashes and checksums. */
#ifndef VCO_HOST_LINUX_HASH_H
#define VCO_HOST_LINUX_HASH_H

#include <linux/kernel.h>

#define GOLDEN_RATIO_32	0x61c88647U

static inline u32 hash_32(u32 value, unsigned int bits)
{
	return value * GOLDEN_RATIO_32 >> (32 - bits);
}

typedef struct {
	u64 key[2];
} siphash_key_t;

u64 siphash(const void *data, size_t length, const siphash_key_t *key);
u64 siphash_1u64(u64 value, const siphash_key_t *key);
u16 crc_itu_t(u16 crc, const u8 *data, size_t length);
u32 crc32_le(u32 crc, const u8 *data, size_t length);

#endif
