/* SPDX-License-Identifier: GPL-2.0 */
/* Metric prefixes. No other header includes this one, since the names are common. */
#ifndef VCO_HOST_LINUX_UNITS_H
#define VCO_HOST_LINUX_UNITS_H

#define KILO	1000UL
#define MEGA	1000000UL
#define MILLI	1000UL
#define MICRO	1000000UL
#define NANO	1000000000UL

#endif
