// SPDX-License-Identifier: GPL-2.0
/* Plays the rest of an input against the rig's nodes. */

#include "input.h"

/* Up to 255 << 31 microseconds, which is beyond the longest time that an entry can hold. */
#define WAIT_SHIFTS	32
#define NODES_MAX	2

static void let_time_pass(struct input *input, struct node *node)
{
	u64 microseconds = take_number(input, sizeof(u8));

	rig_wait(microseconds << take_below(input, WAIT_SHIFTS));
}

static void describe(struct node *node, const char *name)
{
	const struct vcanopen_image *image = rig_get(name, (struct vcanopen_request){
		.operation = VCANOPEN_GET_IMAGE,
	}, NULL);
	size_t size;

	if (!image)
		finding("%s has no image", name);
	size = image->entry_count * sizeof(*image->entries);
	node->name = name;
	node->entries = memcpy(malloc(size), image->entries, size);
	node->end = node->entries + image->entry_count;
	node->signals = rig_list(name, VCANOPEN_GET_SIGNALS);
}

void play(struct input *input)
{
	static void (*const moves[])(struct input *input, struct node *node) = {
		master_move, master_move, master_move, master_move, master_move, master_move,
		master_move, master_move, user_move, user_move, user_move, user_move,
		let_time_pass, let_time_pass, request_move, script_move, script_move,
	};
	char *names = rig_list("", VCANOPEN_GET_NODES), *rest = names;
	struct node nodes[NODES_MAX], *node;
	unsigned int count = 0;
	const char *name;

	rig_wait(USEC_PER_MSEC);
	while (input->left && count < NODES_MAX && (name = next_name(&rest)))
		describe(&nodes[count++], name);

	while (count && input->left && !rig_is_spent()) {
		u8 choice = take_number(input, sizeof(choice));

		node = &nodes[choice <= S8_MAX ? 0 : count - 1];
		/* LSS may have changed it. */
		node->id = strtoul(rig_read(node->name, "node_id") ?: "", NULL, DECIMAL);
		moves[choice % ARRAY_SIZE(moves)](input, node);
	}

	for (node = nodes; node < nodes + count; node++) {
		free(node->entries);
		free(node->signals);
	}
	free(names);
}
