// SPDX-License-Identifier: GPL-2.0
/* L'Ecuyer's generator LFSR113, seeded so that it gives the kernel's numbers. */

#include <linux/prandom.h>

#define WORD_BITS	32

/* A register is the upper @degree bits of its word, and they must not all be 0. */
static u32 lfsr_seed(u32 seed, unsigned int degree)
{
	u32 lowest = BIT(WORD_BITS - degree);

	return seed < lowest ? seed + lowest : seed;
}

/* Takes @steps steps with the polynomial x^degree + x^tap + 1. */
static u32 lfsr_advance(u32 *word, unsigned int degree, unsigned int tap, unsigned int steps)
{
	u32 feedback = (*word << tap ^ *word) >> (degree - steps);

	*word = (*word & U32_MAX << (WORD_BITS - degree)) << steps ^ feedback;
	return *word;
}

void prandom_seed_state(struct rnd_state *state, u64 seed)
{
	u32 folded = seed ^ seed << 10 ^ seed >> WORD_BITS;

	state->s1 = lfsr_seed(folded, 31);
	state->s2 = lfsr_seed(folded, 29);
	state->s3 = lfsr_seed(folded, 28);
	state->s4 = lfsr_seed(folded, 25);
}

u32 prandom_u32_state(struct rnd_state *state)
{
	return lfsr_advance(&state->s1, 31, 6, 18) ^ lfsr_advance(&state->s2, 29, 2, 2) ^
	       lfsr_advance(&state->s3, 28, 13, 7) ^ lfsr_advance(&state->s4, 25, 3, 13);
}

/* The bytes are those of a little-endian kernel. */
void prandom_bytes_state(struct rnd_state *state, void *buffer, size_t length)
{
	size_t done;

	for (done = 0; done < length; done += sizeof(u32)) {
		__le32 word = cpu_to_le32(prandom_u32_state(state));

		memcpy(buffer + done, &word, min(length - done, sizeof(word)));
	}
}
