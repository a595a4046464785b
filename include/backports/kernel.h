/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What Linux 5.10 to 6.0 lack. Kbuild puts it before each of the driver's files on those.
 *
 * Stable and vendor kernels have any of these already, whatever their version. So each name
 * becomes a macro for ours, after the header that may have it.
 */
#ifndef VCO_BACKPORTS_KERNEL_H
#define VCO_BACKPORTS_KERNEL_H

/* As the driver's own files have it, which is too late for these headers. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/ctype.h>
#include <linux/kobject.h>
#include <linux/mm.h>
#include <linux/overflow.h>
#include <linux/rbtree.h>
#include <linux/sched/mm.h>
#include <linux/string.h>
#include <linux/string_helpers.h>

#include "can.h"

#ifndef memset_startat
#define memset_startat(object, byte, member) ({					\
	typeof(object) _object = (object);					\
	size_t _start = offsetof(typeof(*_object), member);			\
	memset((u8 *)_object + _start, byte, sizeof(*_object) - _start);	\
})
#endif

#define memalloc_retry_wait(...)	schedule_timeout_uninterruptible(1)

/* It did not change the type before either. */
#define kobject_init_and_add(kobj, type, ...) \
	kobject_init_and_add(kobj, (struct kobj_type *)(type), __VA_ARGS__)

static inline void vco_rb_add_cached(struct rb_node *node, struct rb_root_cached *tree,
				     bool (*less)(struct rb_node *, const struct rb_node *))
{
	struct rb_node **place = &tree->rb_root.rb_node, *above = NULL;
	bool is_first = true;

	while (*place) {
		bool goes_left = less(node, *place);

		above = *place;
		place = goes_left ? &above->rb_left : &above->rb_right;
		is_first &= goes_left;
	}
	rb_link_node(node, above, place);
	rb_insert_color_cached(node, tree, is_first);
}

#define rb_add_cached vco_rb_add_cached

#ifndef ESCAPE_APPEND
/* The driver always gives both, so they need no bits. */
#define ESCAPE_NAP	0
#define ESCAPE_APPEND	0

static inline int vco_escape_mem(const char *from, size_t length, char *to, size_t size,
				 unsigned int flags, const char *also)
{
	size_t used = 0;

	for (; length--; from++) {
		bool is_plain = isascii(*from) && isprint(*from) && !strchr(also, *from);

		used += string_escape_mem(from, 1, to + used, size - min(used, size),
					  is_plain ? 0 : flags, NULL);
	}
	return used;
}

#define string_escape_mem vco_escape_mem
#endif

#endif
