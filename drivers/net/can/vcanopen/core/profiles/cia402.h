/* SPDX-License-Identifier: GPL-2.0 */
/* CiA 402: drives. */
#ifndef VCO_PROFILES_CIA402_H
#define VCO_PROFILES_CIA402_H

#include "../signals/build.h"

#define VCO_PROFILE_DRIVE	402
#define VCO_AXES_MAX		8
/* From an axis's objects to the next one's. */
#define VCO_AXIS_STRIDE		0x800

/**
 * vco_cia402_add_axes() - add behaviour and signals for each axis that the dictionary has
 * @build: The node that is being built.
 *
 * Return: 0 or -ENOMEM.
 */
int vco_cia402_add_axes(struct vco_build *build);

#endif
