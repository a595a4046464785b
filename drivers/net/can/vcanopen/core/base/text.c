// SPDX-License-Identifier: GPL-2.0
/* The words, names and numbers that users write, and the error text for a bad one. */

#include <linux/ctype.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/overflow.h>
#include <linux/string.h>

#include "fixed.h"
#include "text.h"

#define SPACES		" \t\r\n\v\f"

/* A number as written: digits * 10^exponent. */
struct decimal {
	u64 digits;
	int exponent;
	bool negative;
	bool inexact;
};

int vco_errtext_set(struct vco_errtext *errtext, int err, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(errtext->text, sizeof(errtext->text), format, args);
	va_end(args);
	return err;
}

void vco_errtext_append(struct vco_errtext *errtext, const char *format, ...)
{
	size_t used = strlen(errtext->text);
	va_list args;

	va_start(args, format);
	vsnprintf(errtext->text + used, sizeof(errtext->text) - used, format, args);
	va_end(args);
}

int vco_check_text(const char *text, size_t length, struct vco_errtext *errtext)
{
	size_t i;

	for (i = 0; i < length; i++)
		if (!isascii(text[i]) || !(isprint(text[i]) || isspace(text[i])))
			return vco_errtext_set(errtext, -EINVAL,
					       "byte %zu is 0x%02x; expected ASCII text",
					       i + 1, (u8)text[i]);
	return 0;
}

int vco_check_name(const char *name, size_t max_length, struct vco_errtext *errtext)
{
	const char *c = name;

	while (isalnum(*c) || (c != name && (*c == '_' || *c == '-')))
		c++;
	if (*c || c == name)
		return vco_errtext_set(errtext, -EINVAL, "bad name " VCO_QUOTED
				       "; expected [A-Za-z0-9][A-Za-z0-9_-]*", name);
	if (c - name > max_length)
		return vco_errtext_set(errtext, -ENAMETOOLONG,
				       "the name " VCO_QUOTED " has more than %zu characters",
				       name, max_length);
	return 0;
}

char *vco_next_word(char **text)
{
	char *word;

	do
		word = strsep(text, SPACES);
	while (word && !*word);
	return word;
}

unsigned int vco_count_of(const char *text, char c)
{
	unsigned int count = 0;

	for (; *text; text++)
		count += *text == c;
	return count;
}

static int text_parse_decimal(const char *text, struct decimal *number)
{
	bool any_digit = false, fraction = false;
	s16 exponent;
	int err;

	*number = (struct decimal){ .negative = *text == '-' };
	if (*text == '-' || *text == '+')
		text++;
	if (!strncasecmp(text, "0x", 2))
		return isxdigit(text[2]) ? kstrtou64(text, 16, &number->digits) : -EINVAL;

	for (; isdigit(*text) || (*text == '.' && !fraction); text++) {
		u64 digit = *text - '0';

		if (*text == '.') {
			fraction = true;
			continue;
		}
		any_digit = true;
		if (!number->inexact && number->digits <= div_u64(U64_MAX - digit, 10)) {
			number->digits = number->digits * 10 + digit;
			number->exponent -= fraction;
		} else {
			number->inexact |= digit;
			number->exponent += !fraction;
		}
	}
	if (!any_digit || (*text && tolower(*text) != 'e'))
		return -EINVAL;
	if (!*text)
		return 0;

	err = kstrtos16(text + 1, 10, &exponent);
	if (!err)
		number->exponent += exponent;
	return err;
}

/* Brings the exponent to 0, rounding to nearest. */
static int text_make_whole(struct decimal *number)
{
	u32 dropped = 0;

	/* Digits before the point were dropped, so there were too many. */
	if (number->inexact && number->exponent > 0)
		return -ERANGE;

	for (; number->exponent > 0 && number->digits; number->exponent--)
		if (check_mul_overflow(number->digits, 10ULL, &number->digits))
			return -ERANGE;

	for (; number->exponent < 0 && (number->digits || dropped); number->exponent++) {
		number->digits = div_u64_rem(number->digits, 10, &dropped);
		number->inexact |= dropped;
	}
	number->digits += dropped >= 5;
	return 0;
}

int vco_parse_unsigned(const char *text, u64 *value)
{
	struct decimal number;
	int err;

	err = text_parse_decimal(text, &number) ?: text_make_whole(&number);
	if (err)
		return err;
	if (number.inexact)
		return -EINVAL;
	if (number.negative && number.digits)
		return -ERANGE;
	*value = number.digits;
	return 0;
}

int vco_parse_fixed(const char *text, s64 *value)
{
	struct decimal number;
	int err;

	err = text_parse_decimal(text, &number);
	if (err)
		return err;
	number.exponent += VCO_FIXED_DIGITS;
	if (text_make_whole(&number) || number.digits > VCO_FIXED_MAX)
		return -ERANGE;
	*value = vco_fixed_from_magnitude(number.digits, number.negative);
	return 0;
}

char *vco_format_fixed(char buffer[VCO_NUMBER_SIZE], s64 value)
{
	u32 part;
	u64 whole = div_u64_rem(abs(value), VCO_FIXED_ONE, &part);
	int end = scnprintf(buffer, VCO_NUMBER_SIZE, "%s%llu.%0*u", value < 0 ? "-" : "",
			    whole, VCO_FIXED_DIGITS, part);

	while (buffer[end - 1] == '0')
		end--;
	if (buffer[end - 1] == '.')
		end--;
	buffer[end] = '\0';
	return buffer;
}

const char *vco_skip_0x(const char *text)
{
	return strncasecmp(text, "0x", 2) ? text : text + 2;
}

bool vco_cut_suffix(char *text, const char *suffix)
{
	size_t length = strlen(text), tail = strlen(suffix);

	if (length < tail || strcmp(text + length - tail, suffix))
		return false;
	text[length - tail] = '\0';
	return true;
}
