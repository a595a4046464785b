// SPDX-License-Identifier: GPL-2.0
/* No red node has a red child, and all paths down from a node have equally many black ones. */

#include <linux/rbtree.h>

static bool rb_is_red(const struct rb_node *node)
{
	return node && node->red;
}

static int rb_side(const struct rb_node *node)
{
	return node->parent->child[RB_RIGHT] == node ? RB_RIGHT : RB_LEFT;
}

static struct rb_node *rb_lowest(struct rb_node *node)
{
	while (node->child[RB_LEFT])
		node = node->child[RB_LEFT];
	return node;
}

static void rb_adopt(struct rb_node *parent, int side, struct rb_node *child)
{
	parent->child[side] = child;
	if (child)
		child->parent = parent;
}

/* Hangs @new, which may be NULL, where @old hangs. */
static void rb_transplant(struct rb_node *old, struct rb_node *new, struct rb_root *root)
{
	if (old->parent)
		old->parent->child[rb_side(old)] = new;
	else
		root->rb_node = new;
	if (new)
		new->parent = old->parent;
}

/* Moves @node down to @side, and lifts its other child into its place. */
static void rb_rotate(struct rb_node *node, int side, struct rb_root *root)
{
	struct rb_node *lifted = node->child[!side];

	rb_transplant(node, lifted, root);
	rb_adopt(node, !side, lifted->child[side]);
	rb_adopt(lifted, side, node);
}

void rb_insert_color(struct rb_node *node, struct rb_root *root)
{
	node->red = true;
	while (rb_is_red(node->parent)) {
		struct rb_node *parent = node->parent, *grandparent = parent->parent;
		int side = rb_side(parent);
		struct rb_node *uncle = grandparent->child[!side];

		grandparent->red = true;
		if (rb_is_red(uncle)) {
			parent->red = false;
			uncle->red = false;
			node = grandparent;
			continue;
		}
		if (rb_side(node) != side) {
			rb_rotate(parent, side, root);
			parent = node;
		}
		parent->red = false;
		rb_rotate(grandparent, !side, root);
		break;
	}
	root->rb_node->red = false;
}

/* The paths through @node, which is a child of @parent or NULL, lack one black node. */
static void rb_restore_black(struct rb_node *node, struct rb_node *parent, struct rb_root *root)
{
	while (parent && !rb_is_red(node)) {
		int side = parent->child[RB_LEFT] == node ? RB_LEFT : RB_RIGHT;
		struct rb_node *sibling = parent->child[!side];

		if (sibling->red) {
			swap(sibling->red, parent->red);
			rb_rotate(parent, side, root);
			sibling = parent->child[!side];
		}
		if (!rb_is_red(sibling->child[RB_LEFT]) && !rb_is_red(sibling->child[RB_RIGHT])) {
			sibling->red = true;
			node = parent;
			parent = node->parent;
			continue;
		}
		if (!rb_is_red(sibling->child[!side])) {
			/* Both nodes of this rotation get their colours below. */
			rb_rotate(sibling, !side, root);
			sibling = sibling->parent;
		}
		sibling->red = parent->red;
		sibling->child[!side]->red = false;
		parent->red = false;
		rb_rotate(parent, side, root);
		return;
	}
	if (node)
		node->red = false;
}

void rb_erase(struct rb_node *node, struct rb_root *root)
{
	struct rb_node *spliced = node, *child, *parent;
	bool red;

	if (RB_EMPTY_NODE(node))
		kernel_bug("a tree loses a node that is not in it");

	/* Only a node with at most one child can be spliced out, and the successor is such. */
	if (node->child[RB_LEFT] && node->child[RB_RIGHT])
		spliced = rb_lowest(node->child[RB_RIGHT]);
	child = spliced->child[RB_LEFT] ?: spliced->child[RB_RIGHT];
	parent = spliced->parent == node ? spliced : spliced->parent;
	red = spliced->red;
	rb_transplant(spliced, child, root);

	if (spliced != node) {
		rb_transplant(node, spliced, root);
		rb_adopt(spliced, RB_LEFT, node->child[RB_LEFT]);
		rb_adopt(spliced, RB_RIGHT, node->child[RB_RIGHT]);
		spliced->red = node->red;
	}
	if (!red)
		rb_restore_black(child, parent, root);
}

struct rb_node *rb_next(const struct rb_node *node)
{
	if (RB_EMPTY_NODE(node))
		return NULL;
	if (node->child[RB_RIGHT])
		return rb_lowest(node->child[RB_RIGHT]);
	while (node->parent && rb_side(node) == RB_RIGHT)
		node = node->parent;
	return node->parent;
}
