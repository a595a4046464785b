/* SPDX-License-Identifier: GPL-2.0 */
/* The Pt1000 characteristic of IEC 60751, in fixed-point degrees Celsius and ohms. */
#ifndef VCO_MODELS_PT1000_H
#define VCO_MODELS_PT1000_H

#include "../base/fixed.h"

#define VCO_PT1000_MIN	VCO_FIXED(-200)
#define VCO_PT1000_MAX	VCO_FIXED(850)

s64 vco_pt1000_ohms(s64 celsius);
s64 vco_pt1000_celsius(s64 ohms);

#endif
