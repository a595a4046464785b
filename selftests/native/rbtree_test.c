// SPDX-License-Identifier: GPL-2.0
/* The invariants of the red-black tree, which its API does not show. */

#include <kunit/test.h>
#include <linux/prandom.h>
#include <linux/timerqueue.h>

#define SEED	1
#define NODES	300
#define STEPS	20000

/* Returns the number of black nodes on each path down from @node. */
static unsigned int check_subtree(struct kunit *test, struct rb_node *node, struct rb_node *parent)
{
	unsigned int height;

	if (!node)
		return 0;
	KUNIT_ASSERT_PTR_EQ(test, node->parent, parent);
	KUNIT_ASSERT_FALSE(test, node->red && (!parent || parent->red));
	height = check_subtree(test, node->child[RB_LEFT], node);
	KUNIT_ASSERT_EQ(test, check_subtree(test, node->child[RB_RIGHT], node), height);
	return height + !node->red;
}

static void the_tree_stays_balanced(struct kunit *test)
{
	struct timerqueue_node timers[NODES], *timer;
	struct timerqueue_head queue;
	struct rnd_state random;
	unsigned int i;

	prandom_seed_state(&random, SEED);
	timerqueue_init_head(&queue);
	for (i = 0; i < NODES; i++)
		timerqueue_init(&timers[i]);

	for (i = 0; i < STEPS; i++) {
		timer = &timers[prandom_u32_state(&random) % NODES];
		if (timerqueue_node_queued(timer)) {
			timerqueue_del(&queue, timer);
		} else {
			/* Rising keys are the worst for a tree that does not balance. */
			timer->expires = i < STEPS / 2 ? i : prandom_u32_state(&random) % NODES;
			timerqueue_add(&queue, timer);
		}
		check_subtree(test, queue.rb_root.rb_root.rb_node, NULL);
	}
	while ((timer = timerqueue_getnext(&queue))) {
		timerqueue_del(&queue, timer);
		check_subtree(test, queue.rb_root.rb_root.rb_node, NULL);
	}
	KUNIT_EXPECT_TRUE(test, RB_EMPTY_ROOT(&queue.rb_root.rb_root));
}

static struct kunit_case rbtree_cases[] = {
	KUNIT_CASE(the_tree_stays_balanced),
	{}
};

static struct kunit_suite rbtree_suite = { .name = "rbtree", .test_cases = rbtree_cases };

kunit_test_suite(rbtree_suite);
