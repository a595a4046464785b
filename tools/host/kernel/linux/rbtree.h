/* SPDX-License-Identifier: GPL-2.0 */
/* A red-black tree that remembers its first node. */
#ifndef VCO_HOST_LINUX_RBTREE_H
#define VCO_HOST_LINUX_RBTREE_H

#include <linux/kernel.h>

enum { RB_LEFT, RB_RIGHT };

struct rb_node {
	struct rb_node *parent;
	struct rb_node *child[2];
	bool red;
};

struct rb_root {
	struct rb_node *rb_node;
};

struct rb_root_cached {
	struct rb_root rb_root;
	struct rb_node *rb_leftmost;
};

#define RB_ROOT_CACHED		((struct rb_root_cached){})
#define RB_EMPTY_ROOT(root)	(!(root)->rb_node)
/* As in the kernel, neither zeroing a node nor erasing it makes it empty. */
#define RB_EMPTY_NODE(node)	((node)->parent == (node))
#define RB_CLEAR_NODE(node)	((node)->parent = (node))
#define rb_entry		container_of
#define rb_entry_safe		__container_or_null
#define rb_first_cached(root)	((root)->rb_leftmost)

void rb_insert_color(struct rb_node *node, struct rb_root *root);
void rb_erase(struct rb_node *node, struct rb_root *root);
struct rb_node *rb_next(const struct rb_node *node);

/* @node goes behind its equals. Returns it if it is now the first, and otherwise NULL. */
static inline struct rb_node *rb_add_cached(struct rb_node *node, struct rb_root_cached *root,
					    bool (*less)(struct rb_node *a,
							 const struct rb_node *b))
{
	struct rb_node **link = &root->rb_root.rb_node, *parent = NULL;

	while (*link) {
		parent = *link;
		link = &parent->child[less(node, parent) ? RB_LEFT : RB_RIGHT];
	}
	*node = (struct rb_node){ .parent = parent };
	*link = node;
	if (!parent || root->rb_leftmost->child[RB_LEFT])
		root->rb_leftmost = node;
	rb_insert_color(node, &root->rb_root);
	return root->rb_leftmost == node ? node : NULL;
}

/* Returns the new first node if @node was the first, and otherwise NULL. */
static inline struct rb_node *rb_erase_cached(struct rb_node *node, struct rb_root_cached *root)
{
	struct rb_node *first = NULL;

	if (root->rb_leftmost == node) {
		first = rb_next(node);
		root->rb_leftmost = first;
	}
	rb_erase(node, &root->rb_root);
	return first;
}

#endif
