/* SPDX-License-Identifier: GPL-2.0 */
/* CiA 401: digital inputs and outputs, eight to an entry. */
#ifndef VCO_PROFILES_CIA401_H
#define VCO_PROFILES_CIA401_H

#include "../canopen/services.h"

struct vco_digital_io {
	struct vco_part part;
	struct vco_entry *inputs, *outputs;
	unsigned int input_bytes, output_bytes;
	/* vco_cia401_output() may give something new. */
	void (*outputs_changed)(void *owner);
	void *owner;
};

struct vco_digital_io *vco_cia401_add(struct vco_device *dev, void (*outputs_changed)(void *owner),
				      void *owner);
void vco_cia401_set_input(struct vco_digital_io *io, unsigned int byte, u8 levels);
u8 vco_cia401_output(const struct vco_digital_io *io, unsigned int byte);

#endif
