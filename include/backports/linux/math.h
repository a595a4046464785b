/* SPDX-License-Identifier: GPL-2.0 */
/* Found only if the kernel has no such header, which is before Linux 5.11. */
#include <linux/kernel.h>
