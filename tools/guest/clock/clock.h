/* SPDX-License-Identifier: GPL-2.0 */
/* The virtual clock of a QEMU guest with one CPU. It is never for a real machine. */
#ifndef VCO_CLOCK_CLOCK_H
#define VCO_CLOCK_CLOCK_H

#include <linux/types.h>

/* clock.c. Needs interrupts off. */
void vco_clock_advance(u64 nanoseconds);

#ifdef CONFIG_X86

#include <linux/cpufeature.h>

#include <asm/segment.h>

#define VCO_KERNEL_REGISTERS	{ .cs = __KERNEL_CS }
#define VCO_MAY_BE_A_GUEST	boot_cpu_has(X86_FEATURE_HYPERVISOR)

/* host.c */
int vco_clock_host_init(void);

/* spin.c */
int vco_clock_spin_init(void);
void vco_clock_spin_ended(void);

#else

/* The arm64 guest of selftests/host/arm has no files of the host's, and no program that polls. */
#include <linux/of.h>

#define VCO_KERNEL_REGISTERS	{ .pstate = PSR_MODE_EL1h }
#define VCO_MAY_BE_A_GUEST	of_machine_is_compatible("linux,dummy-virt")
#define arch_safe_halt()	wfi()

static inline int vco_clock_host_init(void) { return 0; }
static inline int vco_clock_spin_init(void) { return 0; }
static inline void vco_clock_spin_ended(void) { }

#endif

#endif
