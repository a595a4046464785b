/* SPDX-License-Identifier: GPL-2.0 */
/* What a decoder has found, in the words of a CANopen engineer. */
#ifndef VCO_VCANOPEN_DECODE_PRINT_H
#define VCO_VCANOPEN_DECODE_PRINT_H

#include "../text/line.h"
#include "decoder.h"

/* Prints what its decoder finds. */
struct printer {
	struct decoder decoder;
	const char *bus;
	bool is_json, has_colour;
};

/* An entry's value as it was on the wire. */
struct sample {
	uint16_t index;
	uint8_t sub;
	const uint8_t *data;
	size_t length;
	unsigned int bits;		/* of a PDO's field, or 0 */
	bool has_size;
};

/* values.c */
void describe_address(struct line *line, const struct peer *peer, uint16_t index, uint8_t sub);
bool describe_number(struct line *line, uint8_t type, const struct sample *sample);
void describe_value(struct line *line, const struct peer *peer, const struct sample *sample);
bool is_printable(const uint8_t *data, size_t length);

/* words.c */
void describe_abort(struct line *line, uint32_t code);
void describe_record(struct line *line, const struct decoder *decoder, const struct record *record);

/* lss.c */
void describe_lss(struct line *line, const struct can_frame *frame);

/* print.c */
struct printer *printer_new(const char *bus, bool is_json);
void printer_print_fault(const struct printer *printer, const struct vcanopen_event *event);

/* live.c */
int decode_live(const struct args *args, const struct bench *bench);

static inline struct sample sample_of_transfer(const struct transfer *transfer)
{
	return (struct sample){
		transfer->index, transfer->sub, transfer->data, transfer->length, 0,
		transfer->has_size || !transfer->is_expedited,
	};
}

/* @bytes gets its data. */
static inline struct sample sample_of_field(const struct field *field, uint8_t bytes[CAN_MAX_DLEN])
{
	unsigned int i;

	for (i = 0; i < CAN_MAX_DLEN; i++)
		bytes[i] = field->value >> i * BITS_PER_BYTE;
	return (struct sample){
		field->index, field->sub, bytes, (field->bits + BITS_PER_BYTE - 1) / BITS_PER_BYTE,
		field->bits, true,
	};
}

#endif
