/* SPDX-License-Identifier: GPL-2.0 */
/* Apart from the rest, since a source that does without it may have these names for itself. */
#ifndef VCO_FUZZ_UNITS_H
#define VCO_FUZZ_UNITS_H

#define MILLI	1000UL
#define MICRO	1000000UL

#endif
