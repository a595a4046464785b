// SPDX-License-Identifier: GPL-2.0
/* Allocations, counted and with failures on demand. */

#include <linux/slab.h>

#include "allocations.h"

/* The limit of kvmalloc(). */
#define ALLOCATION_MAX	INT_MAX

static unsigned long live, until_failure;

unsigned long kernel_live_allocations(void)
{
	return live;
}

void kernel_fail_allocation(unsigned long nth)
{
	until_failure = nth;
}

void *kmalloc(size_t size, gfp_t flags)
{
	void *memory;

	if (flags & __GFP_DIRECT_RECLAIM)
		might_sleep();
	if ((until_failure && !--until_failure) || size > ALLOCATION_MAX)
		return NULL;

	/* NULL always means failure, also for no bytes. */
	size = size ?: 1;
	memory = flags & __GFP_ZERO ? calloc(1, size) : malloc(size);
	if (memory)
		live++;
	return memory;
}

void *kmemdup(const void *data, size_t length, gfp_t flags)
{
	void *copy = kmalloc(length, flags);

	return copy && length ? memcpy(copy, data, length) : copy;
}

char *kmemdup_nul(const char *text, size_t length, gfp_t flags)
{
	char *copy = text ? kmalloc(size_add(length, 1), flags) : NULL;

	if (!copy)
		return NULL;
	copy[length] = '\0';
	return memcpy(copy, text, length);
}

char *kstrdup(const char *text, gfp_t flags)
{
	return text ? kmemdup_nul(text, strlen(text), flags) : NULL;
}

void kfree(const void *memory)
{
	if (memory)
		live--;
	free((void *)memory);
}

void kvfree(const void *memory)
{
	might_sleep();
	kfree(memory);
}
