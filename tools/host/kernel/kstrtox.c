// SPDX-License-Identifier: GPL-2.0
/* Numbers in text. */

#include <linux/ctype.h>
#include <linux/string.h>

#define OCTAL	8
#define DECIMAL	10
#define HEX	16

int hex_to_bin(unsigned char digit)
{
	if (!isxdigit(digit))
		return -1;
	return isdigit(digit) ? digit - '0' : tolower(digit) - 'a' + DECIMAL;
}

int hex2bin(u8 *to, const char *digits, size_t count)
{
	for (; count--; digits += 2) {
		if (!isxdigit(digits[0]) || !isxdigit(digits[1]))
			return -EINVAL;
		*to++ = hex_to_bin(digits[0]) * HEX + hex_to_bin(digits[1]);
	}
	return 0;
}

static char *hex_pack(char *to, u8 byte, const char *digits)
{
	*to++ = digits[byte / HEX];
	*to++ = digits[byte % HEX];
	return to;
}

char *hex_byte_pack(char *to, u8 byte)
{
	return hex_pack(to, byte, "0123456789abcdef");
}

char *hex_byte_pack_upper(char *to, u8 byte)
{
	return hex_pack(to, byte, "0123456789ABCDEF");
}

/* One newline may follow the digits. With a base of 0, a prefix chooses it as in C. */
static int parse_digits(const char *text, unsigned int base, u64 most, u64 *value)
{
	bool hex_prefix = text[0] == '0' && tolower(text[1]) == 'x';
	const char *next;

	if (!base && hex_prefix)
		base = HEX;
	if (!base)
		base = text[0] == '0' ? OCTAL : DECIMAL;
	if (base == HEX && hex_prefix)
		text += strlen("0x");

	*value = 0;
	for (next = text; (unsigned int)hex_to_bin(*next) < base; next++)
		if (check_mul_overflow(*value, base, value) ||
		    check_add_overflow(*value, hex_to_bin(*next), value))
			return -ERANGE;
	if (next == text || (*next && strcmp(next, "\n")))
		return -EINVAL;
	return *value > most ? -ERANGE : 0;
}

static int parse_unsigned(const char *text, unsigned int base, u64 most, u64 *value)
{
	return parse_digits(text + (*text == '+'), base, most, value);
}

/* Gives the two's complement. */
static int parse_signed(const char *text, unsigned int base, u64 most, u64 *value)
{
	int err;

	if (*text != '-')
		return parse_unsigned(text, base, most, value);
	err = parse_digits(text + 1, base, most + 1, value);
	*value = -*value;
	return err;
}

/* An error leaves the result as it was. */
#define DEFINE_KSTRTO(type, parse, most)					\
	int kstrto##type(const char *text, unsigned int base, typeof(type) *value)	\
	{									\
		u64 number;							\
		int err = parse(text, base, most, &number);			\
										\
		if (!err)							\
			*value = number;					\
		return err;							\
	}

DEFINE_KSTRTO(u64, parse_unsigned, U64_MAX)
DEFINE_KSTRTO(u32, parse_unsigned, U32_MAX)
DEFINE_KSTRTO(u16, parse_unsigned, U16_MAX)
DEFINE_KSTRTO(u8, parse_unsigned, U8_MAX)
DEFINE_KSTRTO(s64, parse_signed, S64_MAX)
DEFINE_KSTRTO(s32, parse_signed, S32_MAX)
DEFINE_KSTRTO(s16, parse_signed, S16_MAX)
