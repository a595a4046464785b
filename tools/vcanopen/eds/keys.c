// SPDX-License-Identifier: GPL-2.0
/* The values of an EDS's keys, in all the forms that vendors write them. */

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "import.h"

#define NODE_ID		"$nodeid"
#define THOUSAND	1000
/* Many entries can share one key, so a number must not cost more than this. */
#define NUMBER_LENGTH_MAX	1024
#define UTF8_FOLLOWS(c)	(((c) & 0xc0) == 0x80)

struct integer {
	struct exact value;
	bool plus_id, hex, octal;
	int as_thousands;	/* the term that is written like 1.000, or 0 */
};

/* Between two digits, "#" is part of a number that went wrong. */
static bool starts_comment(const char *text, const char *at)
{
	return *at == ';' || (*at == '#' && !(at > text && isdigit((unsigned char)at[-1]) &&
					      isdigit((unsigned char)at[1])));
}

/* In lower case, with no quotes or comment, and no spaces but those that part two numbers. */
static char *squeezed(const char *value)
{
	char *start = text_of("%.*s", NUMBER_LENGTH_MAX, value), *plain, *text, *out;
	const char *in;

	/* So that what is cut off cannot pass for a number, unless a comment has begun. */
	if (strlen(start) == NUMBER_LENGTH_MAX)
		start[NUMBER_LENGTH_MAX - 1] = '?';
	plain = with_plain_hex(start);
	text = lower_case(plain);
	out = text;
	free(start);
	free(plain);
	for (in = text; *in && !starts_comment(text, in); in++) {
		bool parts = out > text && isalnum((unsigned char)out[-1]) &&
			     isalnum((unsigned char)in[1]);

		if (*in != '"' && (parts || !isspace((unsigned char)*in)))
			*out++ = *in;
	}
	*out = '\0';
	return text;
}

static char *key_text(const struct ini_key *key, const char *comment_marks)
{
	return key->is_literal ? text_of("%s", key->value) : unquoted(key->value, comment_marks);
}

static bool is_empty(const struct ini_key *key)
{
	return !key || strchr(";#", *key->value);
}

/* Returns where the term ends, or NULL. */
static const char *parse_term(const char *text, struct integer *sum, int sign)
{
	size_t hex_digits = strspn(text, "0123456789abcdef"), digits = strspn(text, "0123456789");
	struct exact term;
	char *end;

	if (starts_with(text, NODE_ID)) {
		if (sum->plus_id || sign < 0)
			return NULL;
		sum->plus_id = true;
		return text + strlen(NODE_ID);
	}
	if (!hex_digits)
		return NULL;

	if (may_have_thousands(text))
		sum->as_thousands = sign * (atoi(text) * THOUSAND + atoi(text + digits + 1));

	errno = 0;
	if (starts_with(text, "0x") || text[hex_digits] == 'h') {
		term = exact_of(strtoull(text, &end, 16));
		end += *end == 'h';
		sum->hex = true;
	} else if (*text == '0' && strspn(text, "01234567") == digits && text[digits] != '.') {
		term = exact_of(strtoull(text, &end, 8));
		sum->octal |= exact_bits(term) != strtoull(text, NULL, 10);
	} else {
		term = exact_take(text, &end);
	}
	if (errno || end == text || !exact_is_whole(term))
		return NULL;
	sum->value = exact_add(sum->value, sign, term);
	return end;
}

/* No value would be safe to take for 1.000, unless the type is too small for a thousand. */
static void check_thousands(const struct import *import, const struct ini_key *key, uint8_t type,
			    int as_thousands)
{
	if (type_holds(type, exact_of_signed(as_thousands), exact_of_signed(as_thousands), false))
		fail_at(import->path, key->line, "bad %.60s " QUOTED AMBIGUOUS_MARK, key->name,
			key->value);
	warn_at(import->path, key->line, QUOTED " is ambiguous, but %s cannot hold it as thousands",
		key->value, type_of(type)->name);
}

/* Terms with + or - between them, of which one may be $NODEID. */
static bool parse_integer(const struct import *import, const struct ini_key *key, uint8_t type,
			  struct integer *sum)
{
	char *text = squeezed(key->value);
	const char *next = !strcmp(text, "true") ? "1" : !strcmp(text, "false") ? "0" : text;

	*sum = (struct integer){};
	do {
		int sign = *next == '-' ? -1 : 1;

		next = parse_term(next + (*next == '-' || *next == '+'), sum, sign);
	} while (next && (*next == '+' || *next == '-'));

	if (next && (*next || !exact_is_whole(sum->value)))
		next = NULL;
	free(text);

	if (sum->as_thousands)
		check_thousands(import, key, type, sum->as_thousands);
	if (!next)
		warn_at(import->path, key->line, "%.60s=" QUOTED " is not a whole number; ignored",
			key->name, key->value);
	else if (sum->octal)
		warn_at(import->path, key->line, QUOTED " is octal by CiA 306, so it is %s",
			key->value, exact_format(sum->value));
	return next;
}

bool key_number(const struct import *import, const struct ini_key *key, uint64_t *number)
{
	struct integer integer;

	if (is_empty(key) || !parse_integer(import, key, VCO_U64, &integer))
		return false;
	if (exact_value(integer.value) < 0 || integer.plus_id) {
		warn_at(import->path, key->line, "%.60s cannot be " QUOTED "; ignored", key->name,
			key->value);
		return false;
	}
	*number = exact_bits(integer.value);
	return true;
}

uint64_t key_number_or(const struct import *import, const struct ini_section *section,
		       const char *name, uint64_t otherwise)
{
	key_number(import, ini_key(section, name), &otherwise);
	return otherwise;
}

/* A name, cut to what the module takes. */
const char *key_label(const struct ini_key *key, const char *otherwise)
{
	char *label = key ? key_text(key, ";") : NULL, *c;
	size_t length = VCANOPEN_LABEL_MAX - strlen("255");

	if (!label || !*label)
		return otherwise;
	if (strlen(label) > length) {
		while (UTF8_FOLLOWS(label[length]))
			length--;
		label[length] = '\0';
	}
	for (c = label; *c; c++)
		if (iscntrl((unsigned char)*c))
			*c = ' ';
	return label;
}

/* That of a vendor or a product, which some editors put in quotes of any kind. */
const char *key_name(const struct ini_key *key)
{
	static const char *const quotes[][2] = {
		{ "\"", "\"" }, { "'", "'" }, { "\u201c", "\u201d" }, { "\u201e", "\u201c" },
	};
	const char *name = key_label(key, "");
	size_t i;

	for (i = 0; i < ARRAY_SIZE(quotes); i++) {
		const char *start = starts_with(name, quotes[i][0]) ? name + strlen(quotes[i][0]) :
								      NULL;
		const char *end = start ? strstr(start, quotes[i][1]) : NULL;

		if (end && !end[strlen(quotes[i][1])])
			return trimmed(start, end - start);
	}
	return name;
}

static bool fits(uint8_t type, const struct integer *integer)
{
	return type_holds(type, exact_add(integer->value, integer->plus_id, exact_of(1)),
			  exact_add(integer->value, integer->plus_id, exact_of(VCO_NODE_ID_MAX)),
			  integer->hex);
}

/* What does not fit the type is cut off. */
static uint64_t bits_of(uint8_t type, const struct integer *integer)
{
	uint64_t bits = exact_bits(integer->value);

	return type == VCO_BOOL ? !!bits : bits & type_mask(type);
}

/* Hex gives its bits. A comma may stand for the point. */
static bool read_real(const struct import *import, const struct ini_key *key, uint8_t type,
		      uint64_t *number)
{
	char *text = squeezed(key->value), *comma = strchr(text, ',');
	bool good;

	if (comma)
		*comma = '.';
	/* As in C, from which some files are made. */
	if (strchr(text, '.') && !starts_with(text, "0x") && text[strlen(text) - 1] == 'f')
		text[strlen(text) - 1] = '\0';
	if (is_bit_pattern(text)) {
		good = parse_bit_pattern(type, text, number);
		if (good && *number && *number <= UINT16_MAX)
			warn_at(import->path, key->line,
				QUOTED " gives the bits of a real, so it is almost 0", key->value);
	} else {
		good = parse_real(type, text, number);
	}
	free(text);
	if (!good)
		warn_at(import->path, key->line, "%.60s=" QUOTED " is not a %s; ignored", key->name,
			key->value, type_of(type)->name);
	return good;
}

static bool read_integer(const struct import *import, const struct ini_key *key,
			 struct entry *entry)
{
	struct integer integer;

	if (!parse_integer(import, key, entry->type, &integer))
		return false;
	entry->value.number = bits_of(entry->type, &integer);
	entry->flags = (entry->flags & ~VCO_PLUS_ID) | (integer.plus_id ? VCO_PLUS_ID : 0);
	if (!fits(entry->type, &integer))
		warn_at(import->path, key->line, QUOTED " does not fit %s; taken as %s%s",
			key->value, type_of(entry->type)->name,
			exact_format(number_meaning(entry->type, entry->value.number)),
			integer.plus_id ? " plus the node ID, which may wrap" : "");
	return true;
}

static void read_octets(const struct import *import, const struct ini_key *key,
			struct entry *entry)
{
	char *text = unquoted(key->value, ";#");

	/* Editors write a zero for every type. */
	if (parse_hex_bytes(strcmp(text, "0") && strcmp(text, "0x0") ? text : "00", &entry->value))
		return;
	warn_at(import->path, key->line, QUOTED " is not bytes in hex; taken as text", text);
	parse_text(entry->type, text, &entry->value);
}

/* Returns whether the key gave the entry a value. */
bool key_value(const struct import *import, const struct ini_key *key, struct entry *entry)
{
	enum type_kind kind = type_of(entry->type)->kind;
	uint64_t number;

	/* In a text, "#" is too common to start a comment. */
	if (key && (kind == TEXT || kind == WIDE_TEXT) &&
	    (key->is_literal || !strchr(";", *key->value))) {
		parse_text(entry->type, key_text(key, ";"), &entry->value);
	} else if (is_empty(key)) {
		return false;
	} else if (kind == BYTES) {
		read_octets(import, key, entry);
	} else if (kind == REAL) {
		if (!read_real(import, key, entry->type, &number))
			return false;
		entry->value.number = number;
	} else if (kind == TIME && parse_time(without_comment(key->value, ";#"), &number)) {
		entry->value.number = number;
	} else if (!read_integer(import, key, entry)) {
		return false;
	}
	entry->has_value = true;
	return true;
}

/* Sets the entry's upper or lower limit, if the key gives one. */
void key_limit(const struct import *import, const struct ini_key *key, struct entry *entry,
	       bool high)
{
	uint64_t number, *limit = high ? &entry->max : &entry->min;
	struct integer integer;

	if (is_empty(key))
		return;
	if (type_of(entry->type)->kind == REAL) {
		if (read_real(import, key, entry->type, &number))
			*limit = number;
		return;
	}

	if (!parse_integer(import, key, entry->type, &integer))
		return;
	if (!fits(entry->type, &integer)) {
		warn_at(import->path, key->line,
			"the limit " QUOTED " does not fit the data type; ignored", key->value);
		return;
	}
	*limit = bits_of(entry->type, &integer);
	if (integer.plus_id)
		entry->flags |= high ? VCO_MAX_PLUS_ID : VCO_MIN_PLUS_ID;
}
