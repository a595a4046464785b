/* SPDX-License-Identifier: GPL-2.0 */
/* Timers in the order of their expiry, and in the order of arrival if that is equal. */
#ifndef VCO_HOST_LINUX_TIMERQUEUE_H
#define VCO_HOST_LINUX_TIMERQUEUE_H

#include <linux/ktime.h>
#include <linux/rbtree.h>

struct timerqueue_node {
	struct rb_node node;
	ktime_t expires;
};

struct timerqueue_head {
	struct rb_root_cached rb_root;
};

static inline void timerqueue_init_head(struct timerqueue_head *head)
{
	head->rb_root = RB_ROOT_CACHED;
}

static inline void timerqueue_init(struct timerqueue_node *timer)
{
	RB_CLEAR_NODE(&timer->node);
}

static inline bool timerqueue_node_queued(struct timerqueue_node *timer)
{
	return !RB_EMPTY_NODE(&timer->node);
}

static inline struct timerqueue_node *timerqueue_getnext(struct timerqueue_head *head)
{
	return rb_entry_safe(rb_first_cached(&head->rb_root), struct timerqueue_node, node);
}

static inline bool __timerqueue_less(struct rb_node *a, const struct rb_node *b)
{
	return rb_entry(a, struct timerqueue_node, node)->expires <
	       rb_entry(b, struct timerqueue_node, node)->expires;
}

/* Returns whether @timer is now the first. */
static inline bool timerqueue_add(struct timerqueue_head *head, struct timerqueue_node *timer)
{
	WARN_ON(timerqueue_node_queued(timer));
	return rb_add_cached(&timer->node, &head->rb_root, __timerqueue_less);
}

/* Returns whether any timer is left. */
static inline bool timerqueue_del(struct timerqueue_head *head, struct timerqueue_node *timer)
{
	rb_erase_cached(&timer->node, &head->rb_root);
	timerqueue_init(timer);
	return rb_first_cached(&head->rb_root);
}

#endif
