/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's types. The C library includes this file too, so it stays small. */
#ifndef VCO_HOST_LINUX_TYPES_H
#define VCO_HOST_LINUX_TYPES_H

/* Without this, __u64 is a long on 64-bit PowerPC and MIPS. */
#ifndef __SANE_USERSPACE_TYPES__
#define __SANE_USERSPACE_TYPES__
#endif

#include_next <linux/types.h>
#include <linux/compiler.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s8 s8;
typedef __s16 s16;
typedef __s32 s32;
typedef __s64 s64;

typedef s64 ktime_t;
typedef unsigned int gfp_t;

typedef struct {
	int counter;
} atomic_t;

struct list_head {
	struct list_head *next, *prev;
};

struct hlist_node {
	struct hlist_node *next;
	struct hlist_node **pprev;	/* what points to this node, or NULL */
};

struct hlist_head {
	struct hlist_node *first;
};

#define BITS_PER_LONG			(__SIZEOF_LONG__ * __CHAR_BIT__)
#define BITS_TO_LONGS(bits)		(((bits) + BITS_PER_LONG - 1) / BITS_PER_LONG)
#define DECLARE_BITMAP(name, bits)	unsigned long name[BITS_TO_LONGS(bits)]

#endif
