// SPDX-License-Identifier: GPL-2.0
/* An entry's value in the protocol: "value" for a number or a text, and "data" for bytes. */

#include <endian.h>
#include <stdlib.h>
#include <string.h>

#include "script.h"

/* Whatever its type in JSON. NULL if it is missing or null. */
const char *member_text(struct json_object *object, const char *key)
{
	struct json_object *member = json_object_object_get(object, key);

	if (json_object_is_type(member, json_type_boolean))
		return json_object_get_boolean(member) ? "1" : "0";
	return json_object_get_string(member);
}

static bool is_utf16(const struct value *value)
{
	size_t length = value->length;
	char *text = convert("UTF-16LE", "UTF-8", value->bytes, &length);

	free(text);
	return text;
}

void put_entry_value(uint8_t type, const struct value *value)
{
	enum type_kind kind = type_of(type)->kind;
	size_t length;
	char *text = value_format(type, value, &length);

	json_text("type", type_of(type)->name);
	if (kind == TIME || kind == BYTES || (kind == WIDE_TEXT && !is_utf16(value)))
		json_text("data", text);
	else if (kind == TEXT || kind == WIDE_TEXT)
		json_bytes("value", text, length);
	else
		json_value("value", text);
	free(text);
}

static bool take_number(uint8_t type, const char *text, struct value *wire)
{
	uint64_t bits = 0;
	struct exact number;
	bool fits;

	if (type_of(type)->kind == REAL) {
		fits = parse_real(type, text, &bits);
	} else {
		fits = parse_number(text, &number) && exact_is_whole(number) &&
		       type_holds(type, number, number, is_bit_pattern(text));
		bits = fits ? exact_bits(number) : 0;
	}
	bits = htole64(bits);
	wire->length = type_of(type)->size;
	wire->bytes = memcpy(must_realloc(NULL, sizeof(bits)), &bits, sizeof(bits));
	return fits;
}

static bool take_text(uint8_t type, const char *text, struct value *wire)
{
	parse_text(type, text, wire);
	if (wire->bytes == text)
		wire->bytes = text_of("%s", text);
	return wire->bytes;
}

/* Returns NULL, or what is wrong with it. That and the bytes of @wire are for free(). */
char *take_entry_value(struct json_object *object, uint8_t type, uint32_t size, struct value *wire)
{
	const char *data = member_text(object, "data");
	const char *text = data ?: member_text(object, "value");
	enum type_kind kind = type_of(type)->kind;
	bool is_good;

	*wire = (struct value){};
	if (!text)
		return text_of("there is no value");
	if (data || kind == TIME || kind == BYTES)
		is_good = parse_hex_bytes(text, wire);
	else if (kind == TEXT || kind == WIDE_TEXT)
		is_good = take_text(type, text, wire);
	else
		is_good = take_number(type, text, wire);

	if (!is_good)
		return text_of("%s cannot hold " QUOTED, type_of(type)->name, text);
	if (wire->length > size || wire->length < type_of(type)->size)
		return text_of("this %s holds %u bytes, not %zu", type_of(type)->name, size,
			       wire->length);
	return NULL;
}
