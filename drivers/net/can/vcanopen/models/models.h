/* SPDX-License-Identifier: GPL-2.0 */
/* The models of each file. Each list ends with an empty model. */
#ifndef VCO_MODELS_MODELS_H
#define VCO_MODELS_MODELS_H

#include "../canopen/od_table.h"
#include "../sim/model.h"

#define VCO_BURKERT		"Buerkert"
#define VCO_VENDOR_BURKERT	0x39

extern const struct vco_model vco_burkert_8412_models[];
extern const struct vco_model vco_burkert_8640_models[];
extern const struct vco_model vco_burkert_bues_models[];
extern const struct vco_model vco_turck_models[];
extern const struct vco_model vco_drive_models[];

#endif
