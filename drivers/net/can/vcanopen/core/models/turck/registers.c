// SPDX-License-Identifier: GPL-2.0
/*
 * The register interface of the SSI module and two of the counters, which a master reaches
 * through the process images. A register is the object that the gateway offers for it.
 */

#include "encoder.h"

/* The short form of the interface, which the 1SSI and the 1CNT/ENC have in both images. */
enum { BYTE_WRITE = 2, BYTE_READ, BYTE_DATA };

#define WRITE_REQUEST	BIT(7)
#define READ_ABORTED	BIT(7)

/* Puts a channel's objects at their addresses plus @distance. @count is a counter's, or NULL. */
void turck_registers_add(struct turck_registers *registers, struct turck_encoder *encoder,
			 const struct turck_register_row *rows, u8 distance, s32 *count)
{
	registers->slot = encoder->unit.slot;
	for (; rows->index; rows++) {
		u8 address = rows->address + distance;

		registers->bank[address].entry = turck_encoder_entry(encoder, rows->index);
		if (rows->index == VCO_OBJ_POSITIONS)
			registers->bank[address].count = count;
	}
}

/* Fills four bytes, with zeros if there is no such register. */
bool turck_register_read(const struct turck_registers *registers, u8 address, u8 *data)
{
	const struct vco_entry *entry = registers->bank[address & TURCK_REGISTER_ADDRESS].entry;

	put_unaligned_le32(vco_entry_get(entry, 0), data);
	return entry;
}

/* It runs no hook, since it is a part of the slot's update. */
bool turck_register_write(struct turck_registers *registers, u8 address, const u8 *data)
{
	struct vco_entry *entry = registers->bank[address & TURCK_REGISTER_ADDRESS].entry;
	s32 *count = registers->bank[address & TURCK_REGISTER_ADDRESS].count;
	u32 value = get_unaligned_le32(data);

	if (!entry || !registers->slot->is_live)
		return false;
	if (count) {
		*count = value;
		return true;
	}
	if (!(entry->flags & VCO_WRITABLE) || (u64)value >> entry->size * BITS_PER_BYTE)
		return false;
	if (vco_entry_overwrite(entry, value))
		vco_tpdo_trigger(registers->slot->station->dev, entry);
	return true;
}

/* Writes once for each request. Returns the bits that answer it. */
u8 turck_registers_obey(struct turck_registers *registers, bool writes, u8 address, const u8 *data)
{
	if (!writes || !registers->slot->is_live)
		registers->handshake = 0;
	else if (!registers->handshake)
		registers->handshake = TURCK_WRITE_ACKNOWLEDGED |
				       turck_flag(turck_register_write(registers, address, data),
						  TURCK_WRITE_ACCEPTED);
	return registers->handshake;
}

void turck_registers_obey_short(struct turck_registers *registers, u8 address_mask)
{
	const u8 *outputs = registers->slot->images[TURCK_OUTPUT];

	turck_registers_obey(registers, outputs[BYTE_WRITE] & WRITE_REQUEST,
			     outputs[BYTE_WRITE] & address_mask, &outputs[BYTE_DATA]);
}

/* The module has put its own bits into the byte that has the handshake. */
void turck_registers_show_short(const struct turck_registers *registers, u8 address_mask)
{
	u8 address = registers->slot->images[TURCK_OUTPUT][BYTE_READ] & address_mask;
	u8 *inputs = registers->slot->images[TURCK_INPUT];
	bool exists = turck_register_read(registers, address, &inputs[BYTE_DATA]);

	inputs[BYTE_WRITE] |= registers->handshake;
	inputs[BYTE_READ] = address | turck_flag(!exists, READ_ABORTED);
}
