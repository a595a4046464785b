/* SPDX-License-Identifier: GPL-2.0 */
/* A bank of bits as signals: "input1", "input2" and so on, and the mask "inputs". */
#ifndef VCO_SIM_BANK_H
#define VCO_SIM_BANK_H

#include "model.h"

struct vco_bank {
	struct vco_signal_type mask_type;
	struct vco_signal mask;
	struct vco_signal *bits;
	unsigned int count;
	void (*written)(struct vco_bank *bank);
};

int vco_bank_add(struct vco_build *build, struct vco_bank *bank, const char *name,
		 unsigned int count, void (*written)(struct vco_bank *bank));
void vco_bank_drive(struct vco_bank *bank, u64 mask);
void vco_bank_drive_byte(struct vco_bank *bank, unsigned int byte, u8 levels);
u8 vco_bank_get_byte(const struct vco_bank *bank, unsigned int byte);

static inline u64 vco_bank_get(const struct vco_bank *bank)
{
	return bank->mask.value;
}

#endif
