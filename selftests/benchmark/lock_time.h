/* SPDX-License-Identifier: GPL-2.0 */
/* The linker's --wrap sends the user host's calls of these two through lock_time.c. */
#ifndef VCO_BENCHMARK_LOCK_TIME_H
#define VCO_BENCHMARK_LOCK_TIME_H

#include "../../drivers/net/can/vcanopen/core/simulator.h"

ktime_t __real_vco_network_run(struct vco_network *network, ktime_t until, unsigned int budget);
ktime_t __wrap_vco_network_run(struct vco_network *network, ktime_t until, unsigned int budget);
void __real_vco_interface_open(struct vco_interface *interface, u32 modes, u32 restart_ms);
void __wrap_vco_interface_open(struct vco_interface *interface, u32 modes, u32 restart_ms);

#endif
