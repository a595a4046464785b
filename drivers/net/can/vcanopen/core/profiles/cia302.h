/* SPDX-License-Identifier: GPL-2.0 */
/* CiA 302-3: program download. */
#ifndef VCO_PROFILES_CIA302_H
#define VCO_PROFILES_CIA302_H

#include "../signals/build.h"

/**
 * vco_cia302_describe() - add those objects of program 1 that a dictionary lacks
 * @od: The dictionary, which is not sealed for good yet.
 *
 * Return: 0 or a negative errno.
 */
int vco_cia302_describe(struct vco_od *od);

/**
 * vco_cia302_applies() - tell whether a dictionary has what program download needs
 * @od: The dictionary.
 *
 * Return: True if it has 1F50h:1 as a writable string or domain, and 1F51h:1 as a number.
 */
bool vco_cia302_applies(const struct vco_od *od);

/**
 * vco_cia302_attach() - add the behaviour and the signals of program download
 * @build: The node that is being built, to which that applies.
 * @flash_size: The largest program, in bytes.
 * @erase_ms: How long the flash is busy after the command to clear it.
 *
 * Return: 0 or -ENOMEM.
 */
int vco_cia302_attach(struct vco_build *build, u32 flash_size, u32 erase_ms);

#endif
