/* SPDX-License-Identifier: GPL-2.0 */
/* CiA 410: inclinometers. */
#ifndef VCO_PROFILES_CIA410_H
#define VCO_PROFILES_CIA410_H

#include "../signals/build.h"

/**
 * vco_cia410_add_slopes() - add scaling, preset and a signal for each axis in the dictionary
 * @build: The node that is being built.
 *
 * Return: 0 or -ENOMEM.
 */
int vco_cia410_add_slopes(struct vco_build *build);

#endif
