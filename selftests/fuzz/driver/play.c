// SPDX-License-Identifier: GPL-2.0
/* Plays the rest of an input against the rig's nodes. */

#include "input.h"

/* Up to 255 << 31 microseconds, which is beyond the longest time that an entry can hold. */
#define WAIT_SHIFTS	32

static void let_time_pass(struct input *input, struct vco_node *node)
{
	u64 microseconds = take_number(input, sizeof(u8));

	rig_wait(microseconds << take_below(input, WAIT_SHIFTS));
}

/* The rig must have a node. */
void play(struct input *input)
{
	static void (*const moves[])(struct input *input, struct vco_node *node) = {
		master_move, master_move, master_move, master_move, user_move, user_move,
		let_time_pass,
	};
	struct list_head *nodes = &rig.bench->nodes;

	rig_wait(USEC_PER_MSEC);
	while (input->left && !rig_is_spent()) {
		u8 choice = take_number(input, sizeof(choice));

		moves[choice % ARRAY_SIZE(moves)](input, choice <= S8_MAX ?
			list_first_entry(nodes, struct vco_node, in_bench) :
			list_last_entry(nodes, struct vco_node, in_bench));
	}
}
