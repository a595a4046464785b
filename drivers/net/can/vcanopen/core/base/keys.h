/* SPDX-License-Identifier: GPL-2.0 */
/* The key=value words of fault rules and signal sources. */
#ifndef VCO_BASE_KEYS_H
#define VCO_BASE_KEYS_H

#include <linux/bits.h>
#include <linux/time64.h>

#include "fixed.h"
#include "text.h"

#define VCO_KEYS_MAX		24
#define VCO_PERCENT_ALL		VCO_FIXED(100)
#define VCO_HOUR_NS		(3600LL * NSEC_PER_SEC)
#define VCO_TIME_MAX		(100000 * VCO_HOUR_NS)

struct vco_key {
	const char *name;
	const char *form;		/* its value in a list of keys, such as "TIME" */
	const char *expected;		/* the same at length */
	/* Returns -EINVAL or -ERANGE. NULL leaves the text to the caller. */
	int (*parse)(char *text, s64 *value);
	s64 min, max;
};

/* Which keys of a list something takes. The masks have a bit for each place in the list. */
struct vco_syntax {
	const char *name;
	u32 required, optional;
};

struct vco_values {
	u32 given;
	s64 value[VCO_KEYS_MAX];	/* 0 unless given */
};

/**
 * vco_is_given() - check whether the text had a key
 * @values: From vco_keys_parse().
 * @key: The key's place in its list.
 *
 * Return: True if it had, even with the value 0.
 */
static inline bool vco_is_given(const struct vco_values *values, unsigned int key)
{
	return values->given & BIT(key);
}

/**
 * vco_keys_parse() - read key=value words
 * @keys: The list of keys.
 * @syntax: Which of them are required, and which are optional.
 * @text: The words. It is cut up.
 * @values: Gets their values.
 * @unparsed: Gets the text of a key that has no parser. Of several, it is the last.
 * @errtext: Gets the cause of an error.
 *
 * Return: 0, -EINVAL or -ERANGE.
 */
int vco_keys_parse(const struct vco_key *keys, const struct vco_syntax *syntax, char *text,
		   struct vco_values *values, char **unparsed, struct vco_errtext *errtext);

/**
 * vco_key_time() - parse a time in us, ms, s, min or h
 * @text: Such as "1.5min". It loses its unit.
 * @value: Gets nanoseconds.
 *
 * Return: 0, -EINVAL or -ERANGE.
 */
int vco_key_time(char *text, s64 *value);

/**
 * vco_key_whole() - parse a whole number, as vco_parse_unsigned() does
 * @text: The text after "=".
 * @value: Gets the number. One beyond 63 bits is negative, which no key allows.
 *
 * Return: 0, -EINVAL or -ERANGE.
 */
int vco_key_whole(char *text, s64 *value);

/**
 * vco_key_hex() - parse a number in hex, with or without 0x
 * @text: The text after "=".
 * @value: Gets the number. One beyond 63 bits is negative, which no key allows.
 *
 * Return: 0, -EINVAL or -ERANGE.
 */
int vco_key_hex(char *text, s64 *value);

/**
 * vco_key_number() - parse a number, as vco_parse_fixed() does
 * @text: The text after "=".
 * @value: Gets the number in fixed point.
 *
 * Return: 0, -EINVAL or -ERANGE.
 */
int vco_key_number(char *text, s64 *value);

/**
 * vco_key_percent() - parse a percentage
 * @text: A number, which loses its "%" if it has one.
 * @value: Gets the number in fixed point, up to VCO_PERCENT_ALL for 100.
 *
 * Return: 0, -EINVAL or -ERANGE.
 */
int vco_key_percent(char *text, s64 *value);

#define VCO_TIME_KEY_FROM(name, least, least_ns)					\
	{ name, "TIME", "a time from " least " to 100000h, in us, ms, s, min or h",	\
	  vco_key_time, least_ns, VCO_TIME_MAX }
#define VCO_TIME_KEY(name)	VCO_TIME_KEY_FROM(name, "0s", 0)

#endif
