/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's lists, trees and queues. */
#ifndef VCO_FUZZ_CONTAINERS_H
#define VCO_FUZZ_CONTAINERS_H

#include "basics.h"

struct list_head {
	struct list_head *next, *prev;
};

#define LIST_HEAD(name)		struct list_head name = { &(name), &(name) }
#define list_empty(head)	((head)->next == (head))
#define list_is_first(item, head)		((head)->next == (item))
#define list_first_entry(head, type, member)	container_of((head)->next, type, member)
#define list_last_entry(head, type, member)	container_of((head)->prev, type, member)
#define list_first_entry_or_null(head, type, member) \
	(list_empty(head) ? NULL : list_first_entry(head, type, member))

/* At the end @entry is no real one, so the walk must not take a member of it. */
#define LINK_OF(entry, member) \
	((struct list_head *)((uintptr_t)(entry) + offsetof(typeof(*(entry)), member)))
#define ENTRY_AT(link, entry, member)	container_of(link, typeof(*(entry)), member)
#define WALK(entry, head, member, way)						\
	for ((entry) = ENTRY_AT((head)->way, entry, member); LINK_OF(entry, member) != (head); \
	     (entry) = ENTRY_AT(LINK_OF(entry, member)->way, entry, member))

#define list_for_each_entry(entry, head, member)		WALK(entry, head, member, next)
#define list_for_each_entry_reverse(entry, head, member)	WALK(entry, head, member, prev)
#define list_for_each_entry_safe(entry, after, head, member)			\
	for ((entry) = ENTRY_AT((head)->next, entry, member);			\
	     (after) = ENTRY_AT(LINK_OF(entry, member)->next, entry, member),	\
	     LINK_OF(entry, member) != (head); (entry) = (after))

void INIT_LIST_HEAD(struct list_head *head);
void list_add(struct list_head *item, struct list_head *head);
void list_add_tail(struct list_head *item, struct list_head *head);
void list_del(struct list_head *item);
void list_del_init(struct list_head *item);
void list_move(struct list_head *item, struct list_head *head);
void list_move_tail(struct list_head *item, struct list_head *head);
void list_splice_init(struct list_head *items, struct list_head *head);
void list_splice_tail_init(struct list_head *items, struct list_head *head);

struct hlist_node {
	struct hlist_node *next, **link;	/* what points to it, or NULL */
};

struct hlist_head {
	struct hlist_node *first;
};

#define ENTRY_OR_NULL(node, type, member) \
	({ const void *_node = (node); _node ? container_of(_node, type, member) : NULL; })

#define hlist_empty(head)	(!(head)->first)
#define hlist_for_each_entry(entry, head, member)				\
	for ((entry) = ENTRY_OR_NULL((head)->first, typeof(*(entry)), member); (entry);	\
	     (entry) = ENTRY_OR_NULL((entry)->member.next, typeof(*(entry)), member))

void hlist_add_head(struct hlist_node *node, struct hlist_head *head);
void hlist_del_init(struct hlist_node *node);

/* A tree is a sorted list here, which gives the same order. */
struct rb_node {
	struct hlist_node in_order;
};

struct rb_root_cached {
	struct hlist_head nodes;
};

#define RB_ROOT_CACHED		((struct rb_root_cached){})
#define RB_EMPTY_NODE(node)	(!(node)->in_order.link)
#define RB_CLEAR_NODE(node)	((node)->in_order.link = NULL)
#define rb_entry_safe		ENTRY_OR_NULL
#define rb_first_cached(root)	((struct rb_node *)(root)->nodes.first)
#define rb_next(node)		((struct rb_node *)(node)->in_order.next)

void rb_add_cached(struct rb_node *node, struct rb_root_cached *root,
		   bool (*less)(struct rb_node *a, const struct rb_node *b));
void rb_erase_cached(struct rb_node *node, struct rb_root_cached *root);

struct timerqueue_node {
	struct rb_node node;
	s64 expires;
};

struct timerqueue_head {
	struct rb_root_cached root;
};

#define timerqueue_init_head(head)	((head)->root = RB_ROOT_CACHED)
#define timerqueue_init(timer)		RB_CLEAR_NODE(&(timer)->node)
#define timerqueue_getnext(head)	((struct timerqueue_node *)rb_first_cached(&(head)->root))
#define timerqueue_del(head, timer)	rb_erase_cached(&(timer)->node, &(head)->root)

void timerqueue_add(struct timerqueue_head *head, struct timerqueue_node *timer);

#define DECLARE_KFIFO(name, type, size)	struct { unsigned int in, out; type items[size]; } name
#define INIT_KFIFO(fifo)	kfifo_reset(&(fifo))
#define FIFO_ITEM(fifo, end)	((fifo)->items[(fifo)->end++ % ARRAY_SIZE((fifo)->items)])
#define kfifo_reset(fifo)	((fifo)->out = (fifo)->in)
#define kfifo_skip(fifo)	((fifo)->out++)
#define kfifo_len(fifo)		((fifo)->in - (fifo)->out)
#define kfifo_avail(fifo)	((unsigned int)ARRAY_SIZE((fifo)->items) - kfifo_len(fifo))
#define kfifo_is_empty(fifo)	(!kfifo_len(fifo))
#define kfifo_is_full(fifo)	(!kfifo_avail(fifo))
#define kfifo_put(fifo, item)	({ kfifo_avail(fifo) && (FIFO_ITEM(fifo, in) = (item), true); })
#define kfifo_get(fifo, item)	({ kfifo_len(fifo) && (*(item) = FIFO_ITEM(fifo, out), true); })
#define FIFO_REPEAT(count, step) \
	({ unsigned int _i = 0; while (_i < (count) && (step)) _i++; _i; })
#define kfifo_in(fifo, items, count)	FIFO_REPEAT(count, kfifo_put(fifo, (items)[_i]))
#define kfifo_out(fifo, items, count)	FIFO_REPEAT(count, kfifo_get(fifo, &(items)[_i]))

void sort(void *items, size_t count, size_t size, int (*compare)(const void *a, const void *b),
	  void (*exchange)(void *a, void *b, int size));

#endif
