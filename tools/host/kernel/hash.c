// SPDX-License-Identifier: GPL-2.0
/* SipHash-2-4 by Aumasson and Bernstein, and the CRCs of ITU-T V.41 and IEEE 802.3. */

#include <linux/hash.h>

#define SIP_WORD_ROUNDS		2
#define SIP_FINAL_ROUNDS	4
#define SIP_FINAL_MARK		0xff
#define SIP_LENGTH		GENMASK_ULL(63, 56)

#define CRC32_REFLECTED		0xedb88320

struct sip {
	u64 v0, v1, v2, v3;
};

static inline void sip_rounds(struct sip *sip, unsigned int count)
{
	while (count--) {
		sip->v0 += sip->v1;
		sip->v2 += sip->v3;
		sip->v1 = rol64(sip->v1, 13) ^ sip->v0;
		sip->v3 = rol64(sip->v3, 16) ^ sip->v2;
		sip->v0 = rol64(sip->v0, 32) + sip->v3;
		sip->v2 += sip->v1;
		sip->v1 = rol64(sip->v1, 17) ^ sip->v2;
		sip->v3 = rol64(sip->v3, 21) ^ sip->v0;
		sip->v2 = rol64(sip->v2, 32);
	}
}

static inline void sip_absorb(struct sip *sip, u64 word)
{
	sip->v3 ^= word;
	sip_rounds(sip, SIP_WORD_ROUNDS);
	sip->v0 ^= word;
}

u64 siphash(const void *data, size_t length, const siphash_key_t *key)
{
	/* The constants spell "somepseudorandomlygeneratedbytes". */
	struct sip sip = {
		.v0 = key->key[0] ^ 0x736f6d6570736575ULL,
		.v1 = key->key[1] ^ 0x646f72616e646f6dULL,
		.v2 = key->key[0] ^ 0x6c7967656e657261ULL,
		.v3 = key->key[1] ^ 0x7465646279746573ULL,
	};
	u64 last = FIELD_PREP(SIP_LENGTH, length);
	const u8 *next = data;

	for (; length >= sizeof(u64); length -= sizeof(u64), next += sizeof(u64))
		sip_absorb(&sip, get_unaligned_le64(next));
	while (length--)
		last |= (u64)next[length] << (length * BITS_PER_BYTE);
	sip_absorb(&sip, last);

	sip.v2 ^= SIP_FINAL_MARK;
	sip_rounds(&sip, SIP_FINAL_ROUNDS);
	return sip.v0 ^ sip.v1 ^ sip.v2 ^ sip.v3;
}

u64 siphash_1u64(u64 value, const siphash_key_t *key)
{
	__le64 bytes = cpu_to_le64(value);

	return siphash(&bytes, sizeof(bytes), key);
}

/* Divides by x^16 + x^12 + x^5 + 1, a byte at a time. */
u16 crc_itu_t(u16 crc, const u8 *data, size_t length)
{
	while (length--) {
		u8 quotient = crc >> BITS_PER_BYTE ^ *data++;

		/* The term x^12 feeds the upper four bits back into the lower four. */
		quotient ^= quotient >> 4;
		crc = crc << BITS_PER_BYTE ^ quotient << 12 ^ quotient << 5 ^ quotient;
	}
	return crc;
}

u32 crc32_le(u32 crc, const u8 *data, size_t length)
{
	unsigned int bit;

	while (length--)
		for (crc ^= *data++, bit = 0; bit < BITS_PER_BYTE; bit++)
			crc = crc >> 1 ^ (crc & 1 ? CRC32_REFLECTED : 0);
	return crc;
}
