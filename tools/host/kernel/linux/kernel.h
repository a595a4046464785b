/* SPDX-License-Identifier: GPL-2.0 */
/* What most of the kernel's headers bring along, and the layout of structures. */
#ifndef VCO_HOST_LINUX_KERNEL_H
#define VCO_HOST_LINUX_KERNEL_H

#include_next <linux/kernel.h>
#include <assert.h>
#include <linux/bitops.h>
#include <linux/bug.h>
#include <linux/err.h>
#include <linux/limits.h>
#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/overflow.h>
#include <linux/unaligned.h>

/* The kernel's needs no message. */
#undef static_assert
#define static_assert(condition, ...)	_Static_assert(condition, #condition " " __VA_ARGS__)
#define BUILD_BUG_ON_ZERO(condition)	((int)sizeof(char[(condition) ? -1 : 1]) - 1)
#define BUILD_BUG_ON(condition)		((void)BUILD_BUG_ON_ZERO(condition))

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array)		(sizeof(array) / sizeof((array)[0]))
#endif

#define sizeof_field(type, member)	sizeof(((type *)NULL)->member)
#define offsetofend(type, member)	(offsetof(type, member) + sizeof_field(type, member))

/* It calculates with integers, since the head of a list has no entry around it. */
#define container_of(pointer, type, member) \
	((type *)((uintptr_t)(pointer) - offsetof(type, member)))

#define __container_or_null(pointer, type, member) ({			\
	const void *_inner = (pointer);					\
	_inner ? container_of(_inner, type, member) : NULL;		\
})

/* These need the definitions above. */
#include <linux/sched.h>
#include <linux/string.h>

#endif
