/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Randomness as a hash. It has no state, so that reading a signal or adding a
 * node changes nothing else.
 */
#ifndef VCO_BASE_CHANCE_H
#define VCO_BASE_CHANCE_H

#include <linux/math64.h>
#include <linux/siphash.h>
#include <linux/string.h>

/**
 * vco_salt() - tell one node's fault or signal from all others
 * @node: The node's name.
 * @item: The name of the fault or signal.
 *
 * Return: A salt for vco_draw().
 */
static inline u64 vco_salt(const char *node, const char *item)
{
	siphash_key_t key = {};

	key.key[0] = siphash(node, strlen(node), &key);
	return siphash(item, strlen(item), &key);
}

/**
 * vco_draw() - draw a random number, which depends on the arguments alone
 * @seed: The network's seed.
 * @salt: From vco_salt().
 * @number: Which draw of the series this is.
 * @range: How many results there can be.
 *
 * Return: A number from 0 to @range - 1, evenly distributed.
 */
static inline u64 vco_draw(u64 seed, u64 salt, u64 number, u64 range)
{
	const siphash_key_t key = { { seed, salt } };

	return mul_u64_u64_shr(siphash_1u64(number, &key) >> 1, range, 63);
}

#endif
