// SPDX-License-Identifier: GPL-2.0
/* The kernel's lists, trees and queues. */

#include <stdlib.h>

#include "containers.h"

void INIT_LIST_HEAD(struct list_head *head)
{
	head->next = head;
	head->prev = head;
}

static void join(struct list_head *first, struct list_head *second)
{
	first->next = second;
	second->prev = first;
}

void list_add(struct list_head *item, struct list_head *head)
{
	if (item == head || item == head->next || head->next->prev != head)
		finding("a list is damaged, or gets an item twice");
	join(item, head->next);
	join(head, item);
}

void list_add_tail(struct list_head *item, struct list_head *head)
{
	list_add(item, head->prev);
}

void list_del(struct list_head *item)
{
	if (item->prev->next != item || item->next->prev != item)
		finding("a list is damaged");
	join(item->prev, item->next);
	*item = (struct list_head){};
}

void list_del_init(struct list_head *item)
{
	list_del(item);
	INIT_LIST_HEAD(item);
}

void list_move(struct list_head *item, struct list_head *head)
{
	list_del(item);
	list_add(item, head);
}

void list_move_tail(struct list_head *item, struct list_head *head)
{
	list_del(item);
	list_add_tail(item, head);
}

void list_splice_init(struct list_head *items, struct list_head *head)
{
	if (list_empty(items))
		return;
	join(items->prev, head->next);
	join(head, items->next);
	INIT_LIST_HEAD(items);
}

void list_splice_tail_init(struct list_head *items, struct list_head *head)
{
	list_splice_init(items, head->prev);
}

static void insert_at(struct hlist_node **link, struct hlist_node *node)
{
	*node = (struct hlist_node){ *link, link };
	if (node->next)
		node->next->link = &node->next;
	*link = node;
}

void hlist_add_head(struct hlist_node *node, struct hlist_head *head)
{
	insert_at(&head->first, node);
}

void hlist_del_init(struct hlist_node *node)
{
	if (!node->link)
		return;
	*node->link = node->next;
	if (node->next)
		node->next->link = node->link;
	*node = (struct hlist_node){};
}

void rb_add_cached(struct rb_node *node, struct rb_root_cached *root,
		   bool (*less)(struct rb_node *a, const struct rb_node *b))
{
	struct hlist_node **link = &root->nodes.first;

	if (!RB_EMPTY_NODE(node))
		finding("a tree gets a node that is in one already");
	while (*link && !less(node, (struct rb_node *)*link))
		link = &(*link)->next;
	insert_at(link, &node->in_order);
}

void rb_erase_cached(struct rb_node *node, struct rb_root_cached *root)
{
	if (RB_EMPTY_NODE(node))
		finding("a tree loses a node that is not in it");
	hlist_del_init(&node->in_order);
}

static bool expires_first(struct rb_node *a, const struct rb_node *b)
{
	return ((struct timerqueue_node *)a)->expires < ((struct timerqueue_node *)b)->expires;
}

void timerqueue_add(struct timerqueue_head *head, struct timerqueue_node *timer)
{
	rb_add_cached(&timer->node, &head->root, expires_first);
}

void sort(void *items, size_t count, size_t size, int (*compare)(const void *a, const void *b),
	  void (*exchange)(void *a, void *b, int size))
{
	qsort(items, count, size, compare);
}
