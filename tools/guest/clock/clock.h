/* SPDX-License-Identifier: GPL-2.0 */
/* The virtual clock of a QEMU guest with one CPU. It is never for a real machine. */
#ifndef VCO_CLOCK_CLOCK_H
#define VCO_CLOCK_CLOCK_H

#include <linux/types.h>

/* clock.c. Needs interrupts off. */
void vco_clock_advance(u64 nanoseconds);

/* host.c */
int vco_clock_host_init(void);

/* spin.c */
int vco_clock_spin_init(void);
void vco_clock_spin_ended(void);

#endif
