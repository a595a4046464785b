/* SPDX-License-Identifier: GPL-2.0 */
/*
 * As much of the kernel as the driver uses, in user space. The compiler puts
 * this before each source, and finds the kernel's own headers empty.
 */
#ifndef VCO_FUZZ_KERNEL_H
#define VCO_FUZZ_KERNEL_H

#include "basics.h"
#include "containers.h"
#include "devices.h"
#include "memory.h"
#include "numbers.h"
#include "sysfs.h"
#include "text.h"

#endif
