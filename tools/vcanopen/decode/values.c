// SPDX-License-Identifier: GPL-2.0
/* An entry's name and its value, with what the standard makes of it. */

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "print.h"

#define BYTES_SHOWN	32
#define TEXT_SHOWN	256
#define DIGITS_PER_BYTE	2

#define OBJ_MODE		0x6060
#define OBJ_MODE_DISPLAY	0x6061
#define OBJ_ERROR_CODE		0x603f

struct flag {
	uint16_t bit;
	const char *name;
};

/* The other bits depend on the mode. */
static const struct flag control_flags[] = { { 0x0010, "bit 4" }, { 0x0100, "halt" }, {} };
static const struct flag status_flags[] = {
	{ 0x0080, "warning" }, { 0x0400, "target reached" }, { 0x0800, "limit active" },
	{ 0x1000, "bit 12" }, { 0x2000, "bit 13" }, {}
};

void describe_address(struct line *line, const struct peer *peer, uint16_t index, uint8_t sub)
{
	struct meaning meaning = meaning_of(peer, index, sub);

	line_add_hex(line, index, 2 * DIGITS_PER_BYTE);
	line_add(line, ".");
	line_add_hex(line, sub, 1);
	if (meaning.object_name &&
	    !(meaning.name && starts_with(meaning.name, meaning.object_name))) {
		line_add(line, " ");
		line_add(line, meaning.object_name);
		line_add(line, meaning.name ? ":" : "");
	}
	if (meaning.name) {
		line_add(line, " ");
		line_add(line, meaning.name);
	}
}

/* Devices pad their strings with NULs. */
bool is_printable(const uint8_t *data, size_t length)
{
	size_t i = 0;

	while (length && !data[length - 1])
		length--;
	while (i < length && data[i] >= ' ' && data[i] <= '~')
		i++;
	return length > 1 && i == length;
}

/* With no size indicated, an expedited transfer has four bytes whatever the entry's size. */
static size_t sample_length_as(uint8_t type, const struct sample *sample)
{
	size_t size = type_of(type)->size;

	return !sample->has_size && size ? MIN(size, sample->length) : sample->length;
}

static bool sample_is(uint8_t type, const struct sample *sample)
{
	size_t size = type_of(type)->size;

	return type && (!size || sample_length_as(type, sample) == size);
}

/* In decimal, as JSON takes it too. Returns false, with nothing added, if it is no such number. */
bool describe_number(struct line *line, uint8_t type, const struct sample *sample)
{
	enum type_kind kind = sample_is(type, sample) ? type_of(type)->kind : UNSIGNED;
	size_t length = sample_length_as(type, sample);
	struct value value = {};
	char *text;

	if (!length || length > sizeof(value.number) || kind > REAL)
		return false;
	value.number = number_in(sample->data, length);
	if (kind == REAL) {
		if (!isfinite(exact_value(number_meaning(type, value.number))))
			return false;
		text = value_format(type, &value, &length);
		line_add(line, text);
		free(text);
	} else if (kind == SIGNED && value.number > type_highest(type)) {
		line_add(line, "-");
		line_add_decimal(line, -value.number & type_mask(type), 1);
	} else {
		line_add_decimal(line, value.number, 1);
	}
	return true;
}

static void describe_word(struct line *line, uint16_t word, const char *state,
			  const struct flag *flags)
{
	line_add(line, "0x");
	line_add_hex(line, word, sizeof(word) * DIGITS_PER_BYTE);
	line_add(line, " (");
	line_add(line, state ?: "no valid state");
	for (; flags->bit; flags++) {
		if (word & flags->bit) {
			line_add(line, ", ");
			line_add(line, flags->name);
		}
	}
	line_add(line, ")");
}

static void describe_remark(struct line *line, const char *text)
{
	if (!text)
		return;
	line_add(line, " (");
	line_add(line, text);
	line_add(line, ")");
}

/* Returns false for an entry that is only a number. */
static bool describe_drive(struct line *line, uint16_t index, uint32_t number)
{
	switch (index) {
	case OBJ_CONTROLWORD:
		describe_word(line, number, controlword_text(number), control_flags);
		return true;
	case OBJ_STATUSWORD:
		describe_word(line, number, statusword_text(number), status_flags);
		return true;
	case OBJ_MODE:
	case OBJ_MODE_DISPLAY:
		line_add(line, (int8_t)number < 0 ? "-" : "");
		line_add_decimal(line, abs((int8_t)number), 1);
		describe_remark(line, drive_mode_text(number));
		return true;
	case OBJ_ERROR_CODE:
		line_add(line, "0x");
		line_add_hex(line, (uint16_t)number, sizeof(uint16_t) * DIGITS_PER_BYTE);
		describe_remark(line, (uint16_t)number ? emcy_text(number) : NULL);
		return true;
	default:
		return false;
	}
}

/* Most of those in 32 bits are made of fields. */
static bool describe_communication(struct line *line, const struct sample *sample, uint32_t number)
{
	uint16_t index = sample->index;
	bool is_pdo = index >= VCO_OBJ_RPDO_COMMUNICATION && index < VCO_OBJ_PDO_END;

	if (index == VCO_OBJ_SYNC_PERIOD || index == VCO_OBJ_SYNC_WINDOW)
		return false;
	line_add(line, "0x");
	line_add_hex(line, number, sizeof(number) * DIGITS_PER_BYTE);
	if (is_mapping(index) && number)
		line_printf(line, " (%04X.%X, %u bits)", MAPPING_INDEX(number), MAPPING_SUB(number),
			    MAPPING_BITS(number));
	else if (index == VCO_OBJ_DEVICE_TYPE && (number & PROFILE_MASK))
		line_printf(line, " (profile %u)", number & PROFILE_MASK);
	else if (index == VCO_OBJ_CONSUMER_TIME && (uint16_t)number)
		line_printf(line, " (node %u, %u ms)", (uint8_t)MAPPING_INDEX(number),
			    (uint16_t)number);
	else if ((is_pdo || index == VCO_OBJ_EMCY_COB_ID) && (number & VCO_COB_INVALID))
		describe_remark(line, "invalid");
	else if (index == VCO_OBJ_STORE || index == VCO_OBJ_RESTORE)
		describe_remark(line, number == VCO_SIGNATURE_SAVE ? "save" :
				number == VCO_SIGNATURE_LOAD ? "load" : NULL);
	return true;
}

static void describe_bytes(struct line *line, uint8_t type, const struct sample *sample)
{
	const struct value value = { 0, (const char *)sample->data,
				     MIN(sample->length, TEXT_SHOWN) };
	bool is_text = type == VCO_STRING || type == VCO_UNICODE ||
		       (!type && is_printable(sample->data, sample->length));
	size_t length = MIN(sample->length, BYTES_SHOWN);
	char *text;

	if (!sample->length) {
		line_add(line, "\"\"");
	} else if (is_text) {
		text = value_format(type ?: VCO_STRING, &value, &length);
		while (length && !text[length - 1])
			length--;
		line_add_quoted(line, text, length);
		free(text);
		length = value.length;
	} else {
		line_add_data(line, sample->data, length, true);
	}
	if (length < sample->length)
		line_printf(line, " ... (%zu bytes)", sample->length);
}

void describe_value(struct line *line, const struct peer *peer, const struct sample *sample)
{
	uint8_t type = meaning_of(peer, sample->index, sample->sub).type;
	bool fits = sample_is(type, sample), is_number = fits && type_of(type)->size;
	size_t length = sample_length_as(type, sample);
	uint64_t number = length <= sizeof(number) ? number_in(sample->data, length) : 0;

	if (is_number && length <= sizeof(uint32_t) && !sample->sub &&
	    describe_drive(line, index_on_first_axis(peer->profile, sample->index), number))
		return;
	if (fits && type == VCO_U32 && sample->index < VCO_AREA_MANUFACTURER &&
	    describe_communication(line, sample, number))
		return;
	if ((!fits && !sample->bits && length > sizeof(uint32_t)) ||
	    !describe_number(line, type, sample)) {
		describe_bytes(line, fits ? type : 0, sample);
		return;
	}

	/* An unsigned number may as well be a field of bits. */
	if (number > 9 && (!fits || type_of(type)->kind == UNSIGNED)) {
		line_add(line, " (0x");
		line_add_hex(line, number, length * DIGITS_PER_BYTE);
		line_add(line, ")");
	}
	if (type && !fits && !sample->bits)
		line_printf(line, " in %zu byte%s, though it is %s", length, length == 1 ? "" : "s",
			    type_of(type)->name);
}
