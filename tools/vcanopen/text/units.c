// SPDX-License-Identifier: GPL-2.0
/* Numbers and times, as users write them. */

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "../tool.h"

#define SECONDS_MAX	1e9
#define STEP_SECONDS_MAX	(100000 * 3600.0L)

/* NaN for a text that is no number with a unit. */
static long double seconds_in(const char *text)
{
	long double number;
	static const struct {
		long double seconds;
		const char *name;
	} units[] = {
		{ 0.000001L, "us" }, { 0.001L, "ms" }, { 1, "s" }, { 60, "min" }, { 3600, "h" },
	};
	char *unit;
	size_t i;

	number = strtold(text, &unit);
	for (i = 0; i < ARRAY_SIZE(units); i++)
		if (unit != text && !strcmp(unit, units[i].name))
			return number * units[i].seconds;
	return NAN;
}

double parse_seconds(const char *flag, const char *text)
{
	double seconds = seconds_in(text);

	if (seconds > 0 && seconds <= SECONDS_MAX)
		return seconds;
	usage_error("bad %s \"%s\"; expected a time above 0 in us, ms, s, min or h, such as 90s",
		    flag, text);
}

/* Takes what STEP_TIMES describes. */
bool parse_nanoseconds(const char *text, int64_t *nanoseconds)
{
	long double seconds = seconds_in(text);

	if (strchr("+-", *text) || isnan(seconds) || seconds < 0 || seconds > STEP_SECONDS_MAX)
		return false;
	*nanoseconds = to_nano(seconds);
	return true;
}

/* Decimal, with an exponent if wanted, or hex after 0x. */
bool parse_number(const char *text, struct exact *number)
{
	char *end;

	*number = exact_take(text, &end);
	return end != text && !*end && !isspace((unsigned char)*text) && isfinite(number->high);
}

/* Returns where a number such as 16#FF_FF ends, or NULL if none starts here. */
static const char *take_based(const char *text, unsigned long long *number)
{
	static const char digits[] = "0123456789abcdef";
	const char *first, *digit;
	unsigned long base;
	char *end;

	base = isdigit((unsigned char)*text) ? strtoul(text, &end, 10) : 0;
	if ((base != 2 && base != 8 && base != 10 && base != 16) || *end != '#')
		return NULL;

	*number = 0;
	first = end + 1;
	for (text = first; isalnum((unsigned char)*text) || *text == '_'; text++) {
		if (*text == '_' && text > first)
			continue;
		digit = memchr(digits, tolower((unsigned char)*text), base);
		if (!digit)
			return NULL;
		/* Too many digits must not wrap to a number that fits. */
		if (*number > (ULLONG_MAX - (digit - digits)) / base)
			return NULL;
		*number = *number * base + (digit - digits);
	}
	return text > first ? text : NULL;
}

/* A copy in which the 2#, 8# and 16# numbers of IEC 61131-3 are written with 0x. */
char *with_plain_hex(const char *text)
{
	/* 8#7 takes as much room as 0x7, and no other number takes less than its hex. */
	char *copy = text_of("%s", text), *out = copy;
	unsigned long long number;
	const char *in, *end;

	for (in = text; *in; in = end ?: in + 1) {
		end = in > text && isalnum((unsigned char)in[-1]) ? NULL : take_based(in, &number);
		if (end)
			out += sprintf(out, "0x%llx", number);
		else
			*out++ = *in;
	}
	*out = '\0';
	return copy;
}

/* Whether it starts as 1.000 and 12,500 do, which are thousands to half of the world. */
bool may_have_thousands(const char *text)
{
	size_t digits;

	text += *text == '-' || *text == '+';
	digits = strspn(text, DIGITS);
	if (!digits || digits > GROUP_DIGITS || *text == '0' || !strspn(text + digits, ".,"))
		return false;
	text += digits + 1;
	return strspn(text, DIGITS) == GROUP_DIGITS && !isalpha((unsigned char)text[GROUP_DIGITS]);
}

/* The end of a message about a whole number, which is empty unless it is ambiguous. */
const char *thousands_hint(const char *text)
{
	return may_have_thousands(text) ? AMBIGUOUS_MARK : "";
}

/* As parse_number(), for a place that takes only whole numbers. */
bool parse_integer_text(const char *text, struct exact *number)
{
	char *plain = with_plain_hex(text);
	bool good = parse_number(plain, number) && !may_have_thousands(text);

	free(plain);
	return good && exact_is_whole(*number);
}

bool parse_whole(const char *text, unsigned long long max, unsigned long long *number)
{
	struct exact value;

	if (!parse_integer_text(text, &value) || exact_value(value) < 0 || exact_bits(value) > max)
		return false;
	*number = exact_bits(value);
	return true;
}

/* To the module's nine decimals, which also clears what arithmetic has left beyond them. */
long double round_to_nano(long double number)
{
	/* Adding 0 makes -0 plain. */
	return roundl(number * NSEC_PER_SEC) / NSEC_PER_SEC + 0;
}

int64_t to_nano(long double number)
{
	return llroundl(number * NSEC_PER_SEC);
}

long double of_nano(int64_t billionths)
{
	return (long double)billionths / NSEC_PER_SEC;
}

double seconds_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec + now.tv_nsec / 1e9;
}

/* In seconds, as candump prints it. */
char *format_time(char text[TIME_TEXT_SIZE], long long nanoseconds)
{
	snprintf(text, TIME_TEXT_SIZE, "%lld.%06lld", nanoseconds / NSEC_PER_SEC,
		 llabs(nanoseconds) % NSEC_PER_SEC / NSEC_PER_USEC);
	return text;
}
