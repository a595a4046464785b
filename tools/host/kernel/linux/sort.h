/* SPDX-License-Identifier: GPL-2.0 */
/* Sorting. As in the kernel, the order of equal items is not defined. */
#ifndef VCO_HOST_LINUX_SORT_H
#define VCO_HOST_LINUX_SORT_H

#include <linux/kernel.h>

static inline void sort(void *items, size_t count, size_t size,
			int (*compare)(const void *a, const void *b),
			void (*exchange)(void *a, void *b, int size))
{
	/* qsort() moves the items itself. */
	WARN_ON(exchange);
	if (count)
		qsort(items, count, size, compare);
}

#endif
