/* SPDX-License-Identifier: GPL-2.0 */
/* Circular lists, and the singly headed lists of hash tables. */
#ifndef VCO_HOST_LINUX_LIST_H
#define VCO_HOST_LINUX_LIST_H

#include <linux/kernel.h>

#define LIST_HEAD_INIT(name)	{ &(name), &(name) }
#define LIST_HEAD(name)		struct list_head name = LIST_HEAD_INIT(name)

static inline void __list_join(struct list_head *first, struct list_head *second)
{
	first->next = second;
	second->prev = first;
}

static inline void INIT_LIST_HEAD(struct list_head *head)
{
	__list_join(head, head);
}

static inline bool list_empty(const struct list_head *head)
{
	return head->next == head;
}

static inline bool list_is_first(const struct list_head *item, const struct list_head *head)
{
	return item->prev == head;
}

static inline bool list_is_last(const struct list_head *item, const struct list_head *head)
{
	return item->next == head;
}

static inline void list_add(struct list_head *item, struct list_head *head)
{
	if (unlikely(item == head || item == head->next || head->next->prev != head))
		kernel_bug("a list is damaged, or gets an item twice");
	__list_join(item, head->next);
	__list_join(head, item);
}

static inline void list_add_tail(struct list_head *item, struct list_head *head)
{
	list_add(item, head->prev);
}

static inline void list_del(struct list_head *item)
{
	if (unlikely(!item->next || item->prev->next != item || item->next->prev != item))
		kernel_bug("a list is damaged, or loses an item twice");
	__list_join(item->prev, item->next);
	*item = (struct list_head){};
}

static inline void list_del_init(struct list_head *item)
{
	list_del(item);
	INIT_LIST_HEAD(item);
}

static inline void list_move(struct list_head *item, struct list_head *head)
{
	list_del(item);
	list_add(item, head);
}

static inline void list_move_tail(struct list_head *item, struct list_head *head)
{
	list_del(item);
	list_add_tail(item, head);
}

static inline void list_splice_init(struct list_head *items, struct list_head *head)
{
	if (list_empty(items))
		return;
	__list_join(items->prev, head->next);
	__list_join(head, items->next);
	INIT_LIST_HEAD(items);
}

static inline void list_splice_tail_init(struct list_head *items, struct list_head *head)
{
	list_splice_init(items, head->prev);
}

#define list_entry				container_of
#define list_first_entry(head, type, member)	list_entry((head)->next, type, member)
#define list_last_entry(head, type, member)	list_entry((head)->prev, type, member)
#define list_first_entry_or_null(head, type, member) ({			\
	const struct list_head *_head = (head);				\
	list_empty(_head) ? NULL : list_first_entry(_head, type, member);	\
})

/* At the end of a walk @entry is no real object, so taking a member of it would be undefined. */
#define __list_link(entry, member) \
	((struct list_head *)((uintptr_t)(entry) + offsetof(typeof(*(entry)), member)))

#define list_entry_is_head(entry, head, member)	(__list_link(entry, member) == (head))
#define list_next_entry(entry, member) \
	list_first_entry(__list_link(entry, member), typeof(*(entry)), member)
#define list_prev_entry(entry, member) \
	list_last_entry(__list_link(entry, member), typeof(*(entry)), member)

#define list_for_each_entry(entry, head, member)					\
	for ((entry) = list_first_entry(head, typeof(*(entry)), member);		\
	     !list_entry_is_head(entry, head, member); (entry) = list_next_entry(entry, member))

#define list_for_each_entry_reverse(entry, head, member)				\
	for ((entry) = list_last_entry(head, typeof(*(entry)), member);			\
	     !list_entry_is_head(entry, head, member); (entry) = list_prev_entry(entry, member))

#define list_for_each_entry_safe(entry, after, head, member)				\
	for ((entry) = list_first_entry(head, typeof(*(entry)), member);		\
	     (after) = list_next_entry(entry, member), !list_entry_is_head(entry, head, member); \
	     (entry) = (after))

#define INIT_HLIST_HEAD(head)	(*(head) = (struct hlist_head){})
#define INIT_HLIST_NODE(node)	(*(node) = (struct hlist_node){})

static inline bool hlist_empty(const struct hlist_head *head)
{
	return !head->first;
}

static inline bool hlist_unhashed(const struct hlist_node *node)
{
	return !node->pprev;
}

static inline void hlist_add_head(struct hlist_node *node, struct hlist_head *head)
{
	*node = (struct hlist_node){ .next = head->first, .pprev = &head->first };
	if (node->next)
		node->next->pprev = &node->next;
	head->first = node;
}

static inline void hlist_del_init(struct hlist_node *node)
{
	if (hlist_unhashed(node))
		return;
	*node->pprev = node->next;
	if (node->next)
		node->next->pprev = node->pprev;
	INIT_HLIST_NODE(node);
}

#define hlist_entry_safe	__container_or_null
#define hlist_for_each_entry(entry, head, member)					\
	for ((entry) = hlist_entry_safe((head)->first, typeof(*(entry)), member); (entry);	\
	     (entry) = hlist_entry_safe((entry)->member.next, typeof(*(entry)), member))

#endif
