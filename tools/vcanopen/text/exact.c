// SPDX-License-Identifier: GPL-2.0
/* Numbers that keep all the 64 bits of their whole part. */

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "../tool.h"

/* What is left for the high part fits 53 bits, even after a few sums. */
#define LOW_RANGE	0x10000

struct exact exact_of(uint64_t whole)
{
	return (struct exact){ whole - whole % LOW_RANGE, whole % LOW_RANGE };
}

struct exact exact_of_signed(int64_t whole)
{
	return (struct exact){ whole - whole % LOW_RANGE, whole % LOW_RANGE };
}

/* Reads the digits again, with the point where the exponent puts it. Fails beyond 64 bits. */
static bool split_decimal(const char *text, const char *end, struct exact *number)
{
	long double fraction = 0, place = 1;
	const char *last = text + strspn(text, DIGITS ".");
	long places = strspn(text, DIGITS) + (last < end ? strtol(last + 1, NULL, 10) : 0);
	uint64_t whole = 0;

	last = last < end ? last : end;
	while (text < last || places > 0) {
		int digit;

		if (text < last && *text == '.') {
			text++;
			continue;
		}
		digit = text < last ? *text++ - '0' : 0;
		if (places-- <= 0)
			fraction += digit * (place /= 10);
		else if (__builtin_mul_overflow(whole, 10, &whole) ||
			 __builtin_add_overflow(whole, digit, &whole))
			return false;
	}
	*number = exact_of(whole);
	number->low += fraction;
	return true;
}

static bool split_hex(const char *text, const char *end, struct exact *number)
{
	int before = errno;
	bool is_whole;
	char *last;

	errno = 0;
	*number = exact_of(strtoull(text, &last, 16));
	is_whole = !errno && last == end;
	errno = before;
	return is_whole;
}

/* As strtold(). */
struct exact exact_take(const char *text, char **end)
{
	long double real = strtold(text, end);
	struct exact size;

	if (!isfinite(real) || fabsl(real) < LOW_RANGE)
		return exact_of_real(real);
	text += strcspn(text, DIGITS ".");
	if (!(strncasecmp(text, "0x", 2) ? split_decimal : split_hex)(text, *end, &size))
		return exact_of_real(real);
	return exact_add(exact_of(0), real < 0 ? -1 : 1, size);
}

/* Whether a signed or an unsigned integer of 64 bits can hold it. */
bool exact_is_whole(struct exact number)
{
	return !fmodl(number.high, 1) && !fmodl(number.low, 1) &&
	       exact_minus(number, exact_of(UINT64_MAX)) <= 0 &&
	       exact_minus(number, exact_of_signed(INT64_MIN)) >= 0;
}

/* Of a whole number, in two's complement. */
uint64_t exact_bits(struct exact number)
{
	long double rest = fmodl(number.high, LOW_RANGE);
	int64_t high = (number.high - rest) / LOW_RANGE, low = rest + number.low;

	return (uint64_t)high * LOW_RANGE + low;
}

/* A whole number, in decimal. */
char *exact_format(struct exact number)
{
	unsigned long long bits = exact_bits(number);

	return exact_value(number) < 0 ? text_of("-%llu", -bits) : text_of("%llu", bits);
}
