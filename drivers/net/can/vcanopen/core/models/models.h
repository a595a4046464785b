/* SPDX-License-Identifier: GPL-2.0 */
/* All that the file of a model needs. */
#ifndef VCO_MODELS_MODELS_H
#define VCO_MODELS_MODELS_H

#include "../canopen/od_table.h"
#include "model.h"

#define VCO_BURKERT		"Buerkert"
#define VCO_VENDOR_BURKERT	0x39

#define VCO_FAMILY(name)	extern const struct vco_model vco_##name##_models[];
#include "list.h"
#undef VCO_FAMILY

#endif
