/* SPDX-License-Identifier: GPL-2.0 */
/* CiA 401: digital and analogue inputs and outputs. */
#ifndef VCO_PROFILES_CIA401_H
#define VCO_PROFILES_CIA401_H

#include "../signals/build.h"
#include "bit_field.h"

enum vco_digital_field {
	VCO_DI_STATE,
	VCO_DI_POLARITY,
	VCO_DI_ANY_CHANGE,
	VCO_DI_RISING,
	VCO_DI_FALLING,
	VCO_DO_STATE,
	VCO_DO_POLARITY,
	VCO_DO_FAULT_MODE,
	VCO_DO_FAULT_VALUE,
	VCO_DO_FILTER,
	VCO_DIGITAL_FIELDS
};

struct vco_digital_io {
	struct vco_part part;
	struct vco_bit_field fields[VCO_DIGITAL_FIELDS];
	/* The levels at the terminals. */
	u8 inputs[VCO_BIT_FIELD_BYTES], outputs[VCO_BIT_FIELD_BYTES];
	u8 initial[VCO_BIT_FIELD_BYTES];	/* the inputs' power-on values, as last seen */
	void (*output_changed)(void *owner, unsigned int byte);
	void *owner;
};

struct vco_digital_io *vco_cia401_add(struct vco_device *dev, bool narrow,
				      void (*output_changed)(void *owner, unsigned int byte),
				      void *owner);
void vco_cia401_set_input(struct vco_digital_io *io, unsigned int byte, u8 levels);
void vco_cia401_set_input_bit(struct vco_digital_io *io, unsigned int channel, bool level);
bool vco_cia401_output_bit(const struct vco_digital_io *io, unsigned int channel);

/* Either entry may be NULL. */
struct vco_scaling {
	struct vco_entry *offset, *factor;
	bool adds_first;
};

s64 vco_scaling_apply(const struct vco_scaling *scaling, s64 value);
s64 vco_scaling_undo(const struct vco_scaling *scaling, s64 value);

/* Behaviour and plain signals for whichever objects the dictionary has. */
int vco_cia401_add_terminals(struct vco_build *build, bool narrow);
int vco_cia401_add_analog(struct vco_device *dev, struct list_head *signals);
void vco_cia401_set_analog_input(struct vco_entry *entry, u64 number);

#endif
