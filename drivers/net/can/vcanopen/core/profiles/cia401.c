// SPDX-License-Identifier: GPL-2.0
/* CiA 401: digital inputs and outputs. */

#include <linux/string.h>

#include "cia401.h"

#define OBJ_INTERRUPTS_ENABLED	0x6005

static const struct {
	u16 index[VCO_VIEWS];
	u8 fill;
} layouts[VCO_DIGITAL_FIELDS] = {
	[VCO_DI_STATE]		= { { 0x6000, 0x6020, 0x6100, 0x6120 } },
	[VCO_DI_POLARITY]	= { { 0x6002, 0x6030, 0x6102, 0x6122 } },
	[VCO_DI_ANY_CHANGE]	= { { 0x6006, 0x6050, 0x6106, 0x6126 }, U8_MAX },
	[VCO_DI_RISING]		= { { 0x6007, 0x6060, 0x6107, 0x6127 } },
	[VCO_DI_FALLING]	= { { 0x6008, 0x6070, 0x6108, 0x6128 } },
	[VCO_DO_STATE]		= { { 0x6200, 0x6220, 0x6300, 0x6320 } },
	[VCO_DO_POLARITY]	= { { 0x6202, 0x6240, 0x6302, 0x6322 } },
	[VCO_DO_FAULT_MODE]	= { { 0x6206, 0x6250, 0x6306, 0x6326 }, U8_MAX },
	[VCO_DO_FAULT_VALUE]	= { { 0x6207, 0x6260, 0x6307, 0x6327 } },
	[VCO_DO_FILTER]		= { { 0x6208, 0x6270, 0x6308, 0x6328 }, U8_MAX },
};

static struct vco_digital_io *cia401_of(struct vco_part *part)
{
	return container_of(part, struct vco_digital_io, part);
}

static u8 cia401_bits(const struct vco_digital_io *io, enum vco_digital_field field,
		      unsigned int byte)
{
	return io->fields[field].bytes[byte];
}

static u8 cia401_blend(u8 old, u8 new, u8 mask)
{
	return (old & ~mask) | (new & mask);
}

/* The interrupt masks see an input after its polarity. */
static void cia401_read_input(void *owner, unsigned int byte)
{
	struct vco_digital_io *io = owner;
	struct vco_bit_field *state = &io->fields[VCO_DI_STATE];
	u8 now = io->inputs[byte] ^ cia401_bits(io, VCO_DI_POLARITY, byte);
	u8 events = cia401_bits(io, VCO_DI_ANY_CHANGE, byte) |
		    cia401_blend(cia401_bits(io, VCO_DI_FALLING, byte),
				 cia401_bits(io, VCO_DI_RISING, byte), now);

	events &= now ^ state->bytes[byte];
	if (!vco_od_get(&io->part.dev->od, OBJ_INTERRUPTS_ENABLED, 0, true))
		events = 0;
	state->bytes[byte] = now;
	vco_bit_field_publish(state, byte, events);
}

void vco_cia401_set_input(struct vco_digital_io *io, unsigned int byte, u8 levels)
{
	if (levels == io->inputs[byte])
		return;
	io->inputs[byte] = levels;
	cia401_read_input(io, byte);
}

void vco_cia401_set_input_bit(struct vco_digital_io *io, unsigned int channel, bool level)
{
	unsigned int byte = channel / BITS_PER_BYTE;

	vco_cia401_set_input(io, byte, cia401_blend(io->inputs[byte], level ? U8_MAX : 0,
						    BIT(channel % BITS_PER_BYTE)));
}

bool vco_cia401_output_bit(const struct vco_digital_io *io, unsigned int channel)
{
	return io->outputs[channel / BITS_PER_BYTE] & BIT(channel % BITS_PER_BYTE);
}

/* An output that the filter masks out keeps its level. */
static void cia401_drive_output(void *owner, unsigned int byte)
{
	struct vco_digital_io *io = owner;

	io->outputs[byte] = cia401_blend(io->outputs[byte],
					 cia401_bits(io, VCO_DO_STATE, byte) ^
					 cia401_bits(io, VCO_DO_POLARITY, byte),
					 cia401_bits(io, VCO_DO_FILTER, byte));
	io->output_changed(io->owner, byte);
}

/* An output whose mode bit is set takes its fault value as its level. The others hold. */
static void cia401_enter_fault_state(struct vco_part *part)
{
	struct vco_digital_io *io = cia401_of(part);
	struct vco_bit_field *state = &io->fields[VCO_DO_STATE];
	unsigned int byte;

	for (byte = 0; byte < vco_bit_field_size(state); byte++) {
		u8 value = cia401_bits(io, VCO_DO_FAULT_VALUE, byte) ^
			   cia401_bits(io, VCO_DO_POLARITY, byte);

		state->bytes[byte] = cia401_blend(state->bytes[byte], value,
						  cia401_bits(io, VCO_DO_FAULT_MODE, byte));
		vco_bit_field_publish(state, byte, U8_MAX);
		cia401_drive_output(io, byte);
	}
}

/* A terminal starts where the dictionary says it is, and moves if a user changes that. */
static void cia401_follow_power_on_values(struct vco_digital_io *io)
{
	unsigned int byte;

	for (byte = 0; byte < VCO_BIT_FIELD_BYTES; byte++) {
		u8 value = cia401_bits(io, VCO_DI_STATE, byte);

		io->inputs[byte] = cia401_blend(io->inputs[byte],
						value ^ cia401_bits(io, VCO_DI_POLARITY, byte),
						value ^ io->initial[byte]);
		io->initial[byte] = value;
	}
}

static void cia401_reset(struct vco_part *part)
{
	struct vco_digital_io *io = cia401_of(part);
	unsigned int i;

	for (i = 0; i < VCO_DIGITAL_FIELDS; i++)
		vco_bit_field_load(&io->fields[i]);
	cia401_follow_power_on_values(io);
	for (i = 0; i < vco_bit_field_size(&io->fields[VCO_DI_STATE]); i++)
		cia401_read_input(io, i);

	memset(io->outputs, 0, sizeof(io->outputs));
	for (i = 0; i < vco_bit_field_size(&io->fields[VCO_DO_STATE]); i++)
		cia401_drive_output(io, i);
}

static void cia401_state_changed(struct vco_part *part)
{
	struct vco_digital_io *io = cia401_of(part);
	unsigned int byte;

	if (part->dev->state == VCO_STOPPED) {
		cia401_enter_fault_state(part);
	} else if (part->dev->state == VCO_OFF) {
		memset(io->outputs, 0, sizeof(io->outputs));
		for (byte = 0; byte < vco_bit_field_size(&io->fields[VCO_DO_STATE]); byte++)
			io->output_changed(io->owner, byte);
	}
}

static void cia401_bind_field(struct vco_digital_io *io, enum vco_digital_field which, bool narrow)
{
	struct vco_bit_field *field = &io->fields[which];

	field->dev = io->part.dev;
	vco_bit_field_place(field, layouts[which].index, narrow);
	field->fill = layouts[which].fill;
	field->owner = io;
	if (which != VCO_DI_STATE)
		field->written = which < VCO_DO_STATE ? cia401_read_input : cia401_drive_output;
	/* Storing parameters must not make a valve open at the next power-on. */
	vco_bit_field_bind(field, which == VCO_DO_STATE ? VCO_VOLATILE : 0);
}

struct vco_digital_io *vco_cia401_add(struct vco_device *dev, bool narrow,
				      void (*output_changed)(void *owner, unsigned int byte),
				      void *owner)
{
	static const struct vco_part_ops ops = {
		.reset_application = cia401_reset,
		.state_changed = cia401_state_changed,
		.master_lost = cia401_enter_fault_state,
	};
	struct vco_digital_io *io = vco_part_new(dev, struct vco_digital_io, &ops);
	unsigned int i;

	if (!io)
		return NULL;

	io->output_changed = output_changed;
	io->owner = owner;
	for (i = 0; i < VCO_DIGITAL_FIELDS; i++)
		cia401_bind_field(io, i, narrow);
	/* A device with masks for edges alone would have no use for them otherwise. */
	if (!io->fields[VCO_DI_ANY_CHANGE].channels &&
	    (io->fields[VCO_DI_RISING].channels || io->fields[VCO_DI_FALLING].channels))
		io->fields[VCO_DI_ANY_CHANGE].fill = 0;

	memcpy(io->inputs, io->fields[VCO_DI_POLARITY].bytes, sizeof(io->inputs));
	cia401_follow_power_on_values(io);
	return io;
}
