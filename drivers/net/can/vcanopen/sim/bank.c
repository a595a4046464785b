// SPDX-License-Identifier: GPL-2.0
/* A bank of bits as signals, with the single bits and the mask kept in step. */

#include "bank.h"

/* Bits beyond the bank are ignored. */
void vco_bank_drive(struct vco_bank *bank, u64 mask)
{
	unsigned int i;

	vco_signal_drive(&bank->mask, mask & bank->mask_type.max);
	for (i = 0; i < bank->count; i++)
		vco_signal_drive(&bank->bits[i], mask >> i & 1);
}

static void mask_written(struct vco_signal *signal)
{
	struct vco_bank *bank = signal->owner;

	vco_bank_drive(bank, signal->value);
	bank->written(bank);
}

static void bit_written(struct vco_signal *signal)
{
	struct vco_bank *bank = signal->owner;

	vco_signal_drive(&bank->mask, vco_bank_get(bank) ^ BIT_ULL(signal - bank->bits));
	bank->written(bank);
}

/* @count is 64 at most. Without @written, the device drives the bank. */
int vco_bank_add(struct vco_build *build, struct vco_bank *bank, const char *name,
		 unsigned int count, void (*written)(struct vco_bank *bank))
{
	unsigned int i;

	bank->bits = vco_device_zalloc(build->dev, count * sizeof(*bank->bits));
	if (!bank->bits)
		return -ENOMEM;

	bank->count = count;
	bank->written = written;
	bank->mask_type.kind = VCO_SIGNAL_MASK;
	bank->mask_type.max = count ? GENMASK_ULL(count - 1, 0) : 0;
	vco_signal_add(build->signals, &bank->mask, &bank->mask_type,
		       written ? mask_written : NULL, bank, "%ss", name);
	for (i = 0; i < count; i++)
		vco_signal_add(build->signals, &bank->bits[i], &vco_bit_type,
			       written ? bit_written : NULL, bank, "%s%u", name, i + 1);
	return 0;
}
