/* SPDX-License-Identifier: GPL-2.0 */
/* What tests and fuzzers may ask of the allocator. */
#ifndef VCO_HOST_ALLOCATIONS_H
#define VCO_HOST_ALLOCATIONS_H

unsigned long kernel_live_allocations(void);

/* Makes the @nth allocation from now fail, once. The next one is 1, and 0 cancels. */
void kernel_fail_allocation(unsigned long nth);

#endif
