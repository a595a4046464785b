// SPDX-License-Identifier: GPL-2.0
/* The data types, and their values as users write and read them. */

#include <ctype.h>
#include <endian.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "dictionary.h"

#define HEX_DIGITS	"0123456789ABCDEFabcdef"
#define MS_PER_DAY	86400000

union real {
	float single;
	double twice;
	uint32_t single_bits;
	uint64_t bits;
};

static const struct type types[VCO_TYPES] = {
	[VCO_BOOL]		= { "BOOLEAN", UNSIGNED, 1 },
	[VCO_I8]		= { "INTEGER8", SIGNED, 1 },
	[VCO_I16]		= { "INTEGER16", SIGNED, 2 },
	[VCO_I24]		= { "INTEGER24", SIGNED, 3 },
	[VCO_I32]		= { "INTEGER32", SIGNED, 4 },
	[VCO_I40]		= { "INTEGER40", SIGNED, 5 },
	[VCO_I48]		= { "INTEGER48", SIGNED, 6 },
	[VCO_I56]		= { "INTEGER56", SIGNED, 7 },
	[VCO_I64]		= { "INTEGER64", SIGNED, 8 },
	[VCO_U8]		= { "UNSIGNED8", UNSIGNED, 1 },
	[VCO_U16]		= { "UNSIGNED16", UNSIGNED, 2 },
	[VCO_U24]		= { "UNSIGNED24", UNSIGNED, 3 },
	[VCO_U32]		= { "UNSIGNED32", UNSIGNED, 4 },
	[VCO_U40]		= { "UNSIGNED40", UNSIGNED, 5 },
	[VCO_U48]		= { "UNSIGNED48", UNSIGNED, 6 },
	[VCO_U56]		= { "UNSIGNED56", UNSIGNED, 7 },
	[VCO_U64]		= { "UNSIGNED64", UNSIGNED, 8 },
	[VCO_REAL32]		= { "REAL32", REAL, 4 },
	[VCO_REAL64]		= { "REAL64", REAL, 8 },
	[VCO_TIME_OF_DAY]	= { "TIME_OF_DAY", TIME, 6 },
	[VCO_TIME_DIFFERENCE]	= { "TIME_DIFFERENCE", TIME, 6 },
	[VCO_STRING]		= { "VISIBLE_STRING", TEXT, 0 },
	[VCO_UNICODE]		= { "UNICODE_STRING", WIDE_TEXT, 0 },
	[VCO_OCTETS]		= { "OCTET_STRING", BYTES, 0 },
	[VCO_DOMAIN]		= { "DOMAIN", BYTES, 0 },
};

/* The kind is NO_TYPE for a code that CiA 301 does not define. */
const struct type *type_of(uint64_t code)
{
	return &types[code < VCO_TYPES ? code : 0];
}

uint64_t type_mask(uint8_t type)
{
	return UINT64_MAX >> (sizeof(uint64_t) - types[type].size) * BITS_PER_BYTE;
}

static uint64_t real_bits(uint8_t type, long double number)
{
	union real single = { .single = number }, twice = { .twice = number };

	return type == VCO_REAL32 ? single.single_bits : twice.bits;
}

uint64_t type_highest(uint8_t type)
{
	if (types[type].kind == REAL)
		return real_bits(type, INFINITY);
	return type == VCO_BOOL ? 1 : type_mask(type) >> (types[type].kind == SIGNED);
}

uint64_t type_lowest(uint8_t type)
{
	if (types[type].kind == REAL)
		return real_bits(type, -INFINITY);
	return types[type].kind == SIGNED ? type_highest(type) + 1 : 0;
}

struct exact number_meaning(uint8_t type, uint64_t number)
{
	union real single = { .single_bits = number }, twice = { .bits = number };

	if (types[type].kind == REAL)
		return exact_of_real(type == VCO_REAL32 ? single.single : twice.twice);
	if (types[type].kind == SIGNED && number > type_highest(type))
		return exact_of_signed(number | ~type_mask(type));
	return exact_of(number);
}

struct exact limit_for(const struct entry *entry, bool high, unsigned int node_id)
{
	uint64_t limit = high ? entry->max : entry->min;

	if (entry->flags & (high ? VCO_MAX_PLUS_ID : VCO_MIN_PLUS_ID))
		limit = (limit + node_id) & type_mask(entry->type);
	return number_meaning(entry->type, limit);
}

/* Whether a type of whole numbers has that range. Hex may show a negative number as its bits. */
bool type_holds(uint8_t type, struct exact lowest, struct exact highest, bool is_hex)
{
	uint64_t most = is_hex && types[type].kind == SIGNED ? type_mask(type) : type_highest(type);

	return exact_minus(lowest, number_meaning(type, type_lowest(type))) >= 0 &&
	       exact_minus(highest, exact_of(most)) <= 0;
}

/* Straight to the type's precision, since rounding twice can miss the nearest value. */
bool parse_real(uint8_t type, const char *text, uint64_t *number)
{
	char *end;
	double real = type == VCO_REAL32 ? strtof(text, &end) : strtod(text, &end);

	*number = real_bits(type, real);
	return end != text && !*end && (!isinf(real) || strcasestr(text, "inf"));
}

/* Hex with no point and no exponent gives the bits of a real. */
bool is_bit_pattern(const char *text)
{
	return !strncasecmp(text, "0x", 2) && !strpbrk(text, ".pP");
}

bool parse_bit_pattern(uint8_t type, const char *text, uint64_t *number)
{
	struct exact bits;

	if (!parse_number(text, &bits) || exact_minus(bits, exact_of(type_mask(type))) > 0)
		return false;
	*number = exact_bits(bits);
	return true;
}

/* Pairs of digits, with spaces between them if wanted. After 0x, one digit is a byte too. */
bool parse_hex_bytes(const char *text, struct value *value)
{
	char *bytes = must_realloc(NULL, strlen(text) / 2 + 1), pair[3];
	size_t digits;

	*value = (struct value){ .bytes = bytes };
	for (; *text; text += digits) {
		bool has_prefix;

		text += strspn(text, " \t");
		has_prefix = !strncasecmp(text, "0x", 2);
		text += has_prefix ? 2 : 0;
		digits = !isxdigit((unsigned char)text[0]) ? 0 :
			 !isxdigit((unsigned char)text[1]) ? 1 : 2;
		if (digits < (has_prefix ? 1 : 2))
			return false;
		*(char *)mempcpy(pair, text, digits) = '\0';
		bytes[value->length++] = strtoul(pair, NULL, 16);
	}
	return true;
}

void parse_text(uint8_t type, const char *text, struct value *value)
{
	*value = (struct value){ .bytes = text, .length = strlen(text) };
	if (type == VCO_UNICODE)
		value->bytes = convert("UTF-8", "UTF-16LE", text, &value->length) ?:
			       convert("ISO-8859-1", "UTF-16LE", text, &value->length);
}

/* Days, then milliseconds. */
bool parse_time(const char *text, uint64_t *number)
{
	struct strings words = strings_of(text);
	unsigned long long days, ms;

	if (words.count != 2 || !parse_whole(words.items[0], UINT16_MAX, &days) ||
	    !parse_whole(words.items[1], MS_PER_DAY - 1, &ms))
		return false;
	*number = (uint64_t)days << TIME_DAYS_SHIFT | ms;
	return true;
}

static const char *parse_integer(uint8_t type, const char *text, uint64_t *bits)
{
	struct exact number;

	if (parse_integer_text(text, &number) &&
	    type_holds(type, number, number, is_bit_pattern(with_plain_hex(text)))) {
		*bits = exact_bits(number) & type_mask(type);
		return NULL;
	}
	return text_of("a whole number from %s to %llu%s",
		       exact_format(number_meaning(type, type_lowest(type))),
		       (unsigned long long)type_highest(type), thousands_hint(text));
}

/* As bits, 0x10 would be too small even for a normal REAL32, so it means 16. */
static const char *parse_real_or_bits(uint8_t type, const char *text, uint64_t *bits)
{
	unsigned int digits = 2 * types[type].size;

	if (!is_bit_pattern(text) ||
	    (parse_bit_pattern(type, text, bits) && *bits < real_bits(VCO_REAL32, FLT_MIN)))
		return parse_real(type, text, bits) ? NULL :
		       text_of("a number that fits %s", types[type].name);
	if (parse_bit_pattern(type, text, bits) && strlen(text) == strlen("0x") + digits)
		return NULL;
	return text_of("a decimal number, or the bits of a %s as %u hex digits", types[type].name,
		       digits);
}

/* Returns NULL, or else the forms that it would have taken. */
const char *value_parse(uint8_t type, const char *text, struct value *value)
{
	*value = (struct value){};
	switch (types[type].kind) {
	case REAL:
		return parse_real_or_bits(type, with_plain_hex(text), &value->number);
	case TEXT:
	case WIDE_TEXT:
		parse_text(type, text, value);
		return NULL;
	case BYTES:
		return parse_hex_bytes(text, value) ? NULL : "bytes in hex, such as 01ff";
	case TIME:
		if (parse_time(text, &value->number))
			return NULL;
		if (!parse_hex_bytes(text, value) || value->length != types[type].size)
			return "six bytes in hex, or days and milliseconds";
		memcpy(&value->number, value->bytes, value->length);
		*value = (struct value){ .number = le64toh(value->number) };
		return NULL;
	default:
		return parse_integer(type, text, &value->number);
	}
}

char *hex_of(const void *bytes, size_t length)
{
	char *text = must_realloc(NULL, 2 * length + 1);
	size_t i;

	*text = '\0';
	for (i = 0; i < length; i++)
		sprintf(text + 2 * i, "%02x", ((const uint8_t *)bytes)[i]);
	return text;
}

/* The fewest digits that give the same bits back. */
static char *format_real(uint8_t type, uint64_t bits)
{
	int digits = type == VCO_REAL32 ? FLT_DIG : DBL_DIG;
	uint64_t again;
	char *text;

	for (;; free(text)) {
		text = text_of("%.*Lg", digits++, exact_value(number_meaning(type, bits)));
		if (digits > DBL_DECIMAL_DIG || (parse_real(type, text, &again) && again == bits))
			return text;
	}
}

/* The text is for free(). A string may hold NULs, hence @length. */
char *value_format(uint8_t type, const struct value *value, size_t *length)
{
	const char *bytes = value->bytes ?: "";
	uint64_t wire = htole64(value->number);
	char *text;

	*length = value->length;
	switch (types[type].kind) {
	case TEXT:
		text = memcpy(must_realloc(NULL, *length + 1), bytes, *length);
		text[*length] = '\0';
		return text;
	case WIDE_TEXT:
		text = convert("UTF-16LE", "UTF-8", bytes, length);
		if (text)
			return text;
		text = hex_of(bytes, value->length);
		break;
	case BYTES:
		text = hex_of(bytes, value->length);
		break;
	case TIME:
		text = hex_of(&wire, types[type].size);
		break;
	case REAL:
		text = format_real(type, value->number);
		break;
	default:
		text = exact_format(number_meaning(type, value->number));
	}
	*length = strlen(text);
	return text;
}

/* In decimal, and as an EDS would add the node ID. */
char *limit_format(const struct entry *entry, bool high)
{
	const struct value value = { .number = high ? entry->max : entry->min };
	struct exact rest = exact_add(limit_for(entry, high, 1), -1, exact_of(1));
	size_t length;

	if (entry->flags & (high ? VCO_MAX_PLUS_ID : VCO_MIN_PLUS_ID))
		return text_of("$NODEID%s%s", exact_value(rest) < 0 ? "" : "+", exact_format(rest));
	return value_format(entry->type, &value, &length);
}

static const char *take_hex(const char *text, unsigned long max, unsigned long *number)
{
	char *end;

	*number = strtoul(text, &end, 16);
	end += tolower((unsigned char)*end) == 'h';
	return strspn(text, HEX_DIGITS) && *number <= max ? end : NULL;
}

/* INDEX.SUB, or as manuals write it: 1800h:5. */
bool parse_address(const char *text, uint16_t *index, uint8_t *sub)
{
	unsigned long number;

	text = take_hex(text, UINT16_MAX, &number);
	*index = number;
	if (!text || (*text != '.' && *text != ':'))
		return false;
	text = take_hex(text + 1, UINT8_MAX, &number);
	*sub = number;
	return text && !*text;
}
