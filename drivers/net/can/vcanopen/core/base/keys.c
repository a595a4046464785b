// SPDX-License-Identifier: GPL-2.0
/* Reads key=value words by a table, and lists the accepted forms for a bad one. */

#include <linux/bitmap.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "keys.h"

/* Enough of a value to quote it after its parser has cut it up. */
#define QUOTE_SIZE	(VCO_QUOTED_MAX + 1)

int vco_key_time(char *text, s64 *value)
{
	static const struct {
		const char *name;
		s64 nanoseconds;
	} units[] = {
		{ "us", NSEC_PER_USEC }, { "ms", NSEC_PER_MSEC }, { "s", NSEC_PER_SEC },
		{ "min", 60LL * NSEC_PER_SEC }, { "h", VCO_HOUR_NS },
	};
	unsigned int i;
	int err;

	for (i = 0; i < ARRAY_SIZE(units); i++) {
		if (!vco_cut_suffix(text, units[i].name))
			continue;
		err = vco_parse_fixed(text, value);
		if (!err)
			*value = vco_fixed_mul(*value, units[i].nanoseconds);
		return err;
	}
	return -EINVAL;
}

int vco_key_whole(char *text, s64 *value)
{
	return vco_parse_unsigned(text, (u64 *)value);
}

int vco_key_hex(char *text, s64 *value)
{
	return kstrtou64(text, 16, (u64 *)value);
}

int vco_key_number(char *text, s64 *value)
{
	return vco_parse_fixed(text, value);
}

int vco_key_percent(char *text, s64 *value)
{
	vco_cut_suffix(text, "%");
	return vco_parse_fixed(text, value);
}

static int keys_list(const struct vco_key *keys, const struct vco_syntax *syntax,
		     struct vco_errtext *errtext)
{
	unsigned long required = syntax->required, optional = syntax->optional & ~required;
	unsigned int i;

	vco_errtext_append(errtext, "; %s takes", syntax->name);
	for_each_set_bit(i, &required, VCO_KEYS_MAX)
		vco_errtext_append(errtext, " %s=%s", keys[i].name, keys[i].form);
	for_each_set_bit(i, &optional, VCO_KEYS_MAX)
		vco_errtext_append(errtext, " [%s=%s]", keys[i].name, keys[i].form);
	return -EINVAL;
}

static int keys_find(const struct vco_key *keys, const struct vco_syntax *syntax,
		     const char *name)
{
	unsigned long taken = syntax->required | syntax->optional;
	unsigned int i;

	for_each_set_bit(i, &taken, VCO_KEYS_MAX)
		if (!strcmp(name, keys[i].name))
			return i;
	return -EINVAL;
}

static int keys_parse_value(const struct vco_key *key, char *text, s64 *value,
			    struct vco_errtext *errtext)
{
	char quote[QUOTE_SIZE];
	int err;

	strscpy(quote, text, sizeof(quote));
	err = key->parse(text, value) ?: *value < key->min || *value > key->max ? -ERANGE : 0;
	if (err)
		vco_errtext_set(errtext, err, "bad %s " VCO_QUOTED "; expected %s", key->name,
				quote, key->expected);
	return err;
}

int vco_keys_parse(const struct vco_key *keys, const struct vco_syntax *syntax, char *text,
		   struct vco_values *values, char **unparsed, struct vco_errtext *errtext)
{
	char *value;
	int i, err;

	*values = (struct vco_values){};
	while ((value = vco_next_word(&text))) {
		const char *name = strsep(&value, "=");

		i = keys_find(keys, syntax, name);
		if (!value || i < 0) {
			vco_errtext_set(errtext, -EINVAL, VCO_QUOTED " is %s", name,
					value ? "an unknown key" : "not key=value");
			return keys_list(keys, syntax, errtext);
		}
		if (vco_is_given(values, i))
			return vco_errtext_set(errtext, -EINVAL, "%s= is given twice", name);
		values->given |= BIT(i);

		if (!keys[i].parse) {
			*unparsed = value;
			continue;
		}
		err = keys_parse_value(&keys[i], value, &values->value[i], errtext);
		if (err)
			return err;
	}

	if (!(syntax->required & ~values->given))
		return 0;
	vco_errtext_set(errtext, -EINVAL, "%s= is missing",
			keys[__ffs(syntax->required & ~values->given)].name);
	return keys_list(keys, syntax, errtext);
}
