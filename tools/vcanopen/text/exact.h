/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers that keep all the 64 bits of their whole part. On 32-bit arm, a long double has 53. */
#ifndef VCO_TEXT_EXACT_H
#define VCO_TEXT_EXACT_H

#include <stdbool.h>
#include <stdint.h>

/* The number is the sum of the two. */
struct exact {
	long double high, low;
};

struct exact exact_of(uint64_t whole);
struct exact exact_of_signed(int64_t whole);
struct exact exact_take(const char *text, char **end);
bool exact_is_whole(struct exact number);
uint64_t exact_bits(struct exact number);
char *exact_format(struct exact number);

static inline struct exact exact_of_real(long double real)
{
	return (struct exact){ .high = real };
}

static inline struct exact exact_add(struct exact a, int factor, struct exact b)
{
	return (struct exact){ a.high + factor * b.high, a.low + factor * b.low };
}

/* Rounded, as any long double is. Adding 0 would take the sign from -0. */
static inline long double exact_value(struct exact number)
{
	return number.low ? number.high + number.low : number.high;
}

/* Rounded too, but its sign is always right, and it is 0 only if they are equal. */
static inline long double exact_minus(struct exact a, struct exact b)
{
	return a.high == b.high ? a.low - b.low : exact_value(exact_add(a, -1, b));
}

#endif
