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

/**
 * vco_cia401_add() - give the digital inputs and outputs their behaviour, with no signals
 * @dev: The device.
 * @narrow: Leaves out the objects of 16 and 32 bits, whose indices mean something else in
 *	CiA 404.
 * @output_changed: Called when a byte of the outputs may have changed.
 * @owner: For @output_changed.
 *
 * Return: The terminals, or NULL if there is no memory.
 */
struct vco_digital_io *vco_cia401_add(struct vco_device *dev, bool narrow,
				      void (*output_changed)(void *owner, unsigned int byte),
				      void *owner);

/**
 * vco_cia401_set_input() - set the levels at eight input terminals
 * @io: From vco_cia401_add().
 * @byte: Which eight, counted from 0.
 * @levels: Before the polarity. A change triggers TPDOs as the interrupt masks say.
 */
void vco_cia401_set_input(struct vco_digital_io *io, unsigned int byte, u8 levels);

/**
 * vco_cia401_set_input_bit() - set the level at one input terminal
 * @io: From vco_cia401_add().
 * @channel: Counted from 0.
 * @level: Before the polarity.
 */
void vco_cia401_set_input_bit(struct vco_digital_io *io, unsigned int channel, bool level);

/**
 * vco_cia401_output_bit() - read the level at one output terminal
 * @io: From vco_cia401_add().
 * @channel: Counted from 0.
 *
 * Return: The level, after the polarity and the filter mask.
 */
bool vco_cia401_output_bit(const struct vco_digital_io *io, unsigned int channel);

/* Either entry may be NULL. */
struct vco_scaling {
	struct vco_entry *offset, *factor;
	bool adds_first;
};

/**
 * vco_cia401_add_terminals() - add behaviour and signals for the dictionary's digital objects
 * @build: The node that is being built.
 * @narrow: As for vco_cia401_add().
 *
 * Return: 0 or -ENOMEM.
 */
int vco_cia401_add_terminals(struct vco_build *build, bool narrow);

/**
 * vco_cia401_add_analog() - add behaviour for the dictionary's analogue channels
 * @dev: The device.
 * @signals: Gets a signal for each. If it is NULL, the model sets the inputs and watches
 *	the outputs itself.
 *
 * Return: 0 or -ENOMEM.
 */
int vco_cia401_add_analog(struct vco_device *dev, struct list_head *signals);

/**
 * vco_cia401_set_analog_input() - set an analogue input from a model
 * @entry: The channel's own view, which is the one of 16 bits if it has that.
 * @number: The value, as the entry holds it. The same number again leaves a user's signal
 *	on the entry alone.
 */
void vco_cia401_set_analog_input(struct vco_entry *entry, u64 number);

/* The rest is private to this layer. */

s64 vco_scaling_apply(const struct vco_scaling *scaling, s64 value);
s64 vco_scaling_undo(const struct vco_scaling *scaling, s64 value);

#endif
