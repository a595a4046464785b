/* SPDX-License-Identifier: GPL-2.0 */
/* IEEE 754 single and double precision, converted with integers alone. */
#ifndef VCO_BASE_REAL_H
#define VCO_BASE_REAL_H

#include <linux/types.h>

#define VCO_REAL32_ONE	0x3f800000

bool vco_real32_is_finite(u32 real);
u32 vco_real32_from_fixed(s64 value);
s64 vco_real32_to_fixed(u32 real);
s64 vco_real32_to_decimal(u32 real);

u64 vco_real64_from_fixed(s64 value);
s64 vco_real64_to_fixed(u64 real);

#endif
