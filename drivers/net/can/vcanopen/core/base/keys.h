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

static inline bool vco_is_given(const struct vco_values *values, unsigned int key)
{
	return values->given & BIT(key);
}

int vco_keys_parse(const struct vco_key *keys, const struct vco_syntax *syntax, char *text,
		   struct vco_values *values, char **unparsed, struct vco_errtext *errtext);

int vco_key_time(char *text, s64 *value);
int vco_key_whole(char *text, s64 *value);
int vco_key_hex(char *text, s64 *value);
int vco_key_number(char *text, s64 *value);
int vco_key_percent(char *text, s64 *value);

#define VCO_TIME_KEY_FROM(name, least, least_ns)					\
	{ name, "TIME", "a time from " least " to 100000h, in us, ms, s, min or h",	\
	  vco_key_time, least_ns, VCO_TIME_MAX }
#define VCO_TIME_KEY(name)	VCO_TIME_KEY_FROM(name, "0s", 0)

#endif
