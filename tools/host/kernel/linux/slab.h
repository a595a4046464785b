/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's allocators, on top of the C library's. */
#ifndef VCO_HOST_LINUX_SLAB_H
#define VCO_HOST_LINUX_SLAB_H

#include <linux/mutex.h>

#define __GFP_DIRECT_RECLAIM	0x1U	/* may sleep */
#define __GFP_ZERO		0x2U
#define __GFP_NOWARN		0U
#define GFP_ATOMIC		0U
#define GFP_KERNEL		__GFP_DIRECT_RECLAIM
#define GFP_KERNEL_ACCOUNT	GFP_KERNEL

void *kmalloc(size_t size, gfp_t flags);
void *kmemdup(const void *data, size_t length, gfp_t flags);
char *kmemdup_nul(const char *text, size_t length, gfp_t flags);
char *kstrdup(const char *text, gfp_t flags);
void kfree(const void *memory);
void kvfree(const void *memory);

#define kzalloc(size, flags)			kmalloc(size, (flags) | __GFP_ZERO)
#define kmalloc_array(count, size, flags)	kmalloc(size_mul(count, size), flags)
#define kcalloc(count, size, flags)		kzalloc(size_mul(count, size), flags)
#define kvmalloc				kmalloc
#define kvzalloc				kzalloc
#define kvmalloc_array				kmalloc_array
#define kvcalloc				kcalloc

#endif
