// SPDX-License-Identifier: GPL-2.0
/* A module's digital channels, as its images and the station's objects have them. */

#include <linux/bitops.h>

#include "turck.h"

void turck_bits_init(struct turck_slot *slot)
{
	turck_reserve(slot, TURCK_INPUT, BITS_TO_BYTES(slot->product->channels[TURCK_DI]));
	turck_reserve(slot, TURCK_OUTPUT, BITS_TO_BYTES(slot->product->channels[TURCK_DO]));
}

void turck_bits_outputs_written(struct turck_unit *unit)
{
	struct turck_slot *slot = unit->slot;
	u64 outputs = get_unaligned_le64(slot->images[TURCK_OUTPUT]);
	unsigned int i;

	for (i = 0; i < slot->product->channels[TURCK_DO]; i++)
		vco_bit_field_write_bit(&slot->station->io->fields[VCO_DO_STATE],
					slot->first[TURCK_DO] + i, outputs >> i & 1);
}

u64 turck_bits_get_outputs(struct turck_slot *slot)
{
	u64 outputs = 0;
	unsigned int i;

	for (i = 0; i < slot->product->channels[TURCK_DO]; i++)
		outputs |= (u64)vco_cia401_output_bit(slot->station->io,
						      slot->first[TURCK_DO] + i) << i;
	put_unaligned_le64(outputs, slot->images[TURCK_OUTPUT]);
	return outputs;
}

void turck_bits_set_inputs(struct turck_slot *slot, u64 inputs)
{
	unsigned int i;

	inputs = slot->is_live ? inputs : 0;
	put_unaligned_le64(inputs, slot->images[TURCK_INPUT]);
	for (i = 0; i < slot->product->channels[TURCK_DI]; i++)
		vco_cia401_set_input_bit(slot->station->io, slot->first[TURCK_DI] + i,
					 inputs >> i & 1);
}
