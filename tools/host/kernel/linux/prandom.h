/* SPDX-License-Identifier: GPL-2.0 */
/* Repeatable random numbers for tests. */
#ifndef VCO_HOST_LINUX_PRANDOM_H
#define VCO_HOST_LINUX_PRANDOM_H

#include <linux/kernel.h>

struct rnd_state {
	u32 s1, s2, s3, s4;
};

void prandom_seed_state(struct rnd_state *state, u64 seed);
u32 prandom_u32_state(struct rnd_state *state);
void prandom_bytes_state(struct rnd_state *state, void *buffer, size_t length);

#endif
