// SPDX-License-Identifier: GPL-2.0
/* A script that asks for anything, and answers in any way or never. */

#include "input.h"

#define VALUE_MAX	12
#define TIMER_IDS	4

static int script_request(struct node *node, struct vcanopen_request request, void *data, u32 size)
{
	int err;

	request.version = VCANOPEN_VERSION;
	request.data = (uintptr_t)data;
	request.data_size = size;
	strscpy(request.bus, RIG_BUS, sizeof(request.bus));
	strscpy(request.node, node->name, sizeof(request.node));
	err = host_request(rig.script_client, &request);
	narrate("# script request %u gives %d: %s\n", request.operation, err, request.error);
	rig.work++;
	return err;
}

static void script_restart(struct input *input, struct node *node)
{
	host_close(rig.script_client);
	rig.script_client = host_open();
	script_request(node, (struct vcanopen_request){ .operation = VCANOPEN_NEW_SCRIPT },
		       NULL, 0);
}

/* And then a master's write of that entry, which chance alone would seldom bring. */
static void script_add_handler(struct input *input, struct node *node)
{
	const struct vcanopen_entry *entry = take_entry(input, node);
	char *signal = take_line(input, node->signals, ""), *rest = signal;
	struct vcanopen_request request = {
		.operation = VCANOPEN_ADD_HANDLER, .index = entry->index, .sub = entry->sub,
		.argument = take_below(input, VCANOPEN_MESSAGE_SYNC + 1),
	};

	strscpy(request.item, next_name(&rest) ?: "", sizeof(request.item));
	free(signal);
	if (script_request(node, request, NULL, 0) == -ESTALE) {
		script_restart(input, node);
		script_request(node, request, NULL, 0);
	}
	if (request.argument == VCANOPEN_MESSAGE_WRITE)
		sdo_write(node, entry->index, entry->sub, take_value(input, node, entry));
	if (request.argument == VCANOPEN_MESSAGE_READ)
		rig_send(&(struct can_frame){
			.can_id = VCO_ID_SDO_REQUEST + node->id, .len = CAN_MAX_DLEN,
			.data = { 0x40, entry->index, entry->index >> BITS_PER_BYTE, entry->sub },
		});
}

static void script_take(struct input *input, struct node *node)
{
	u32 size = sizeof(struct vcanopen_message) + take_below(input, 2 * VALUE_MAX);
	void *message = malloc(size);

	script_request(node, (struct vcanopen_request){ .operation = VCANOPEN_GET_MESSAGE },
		       message, size);
	free(message);
}

static void script_answer(struct input *input, struct node *node)
{
	u32 size = sizeof(struct vcanopen_answer) + take_below(input, VALUE_MAX);
	struct vcanopen_answer *answer = malloc(size);

	script_take(input, node);
	take_bytes(input, answer, size);
	answer->abort = take_below(input, 4) ? 0 : answer->abort;
	script_request(node, (struct vcanopen_request){ .operation = VCANOPEN_ANSWER }, answer,
		       size);
	free(answer);
}

static void script_set_timer(struct input *input, struct node *node)
{
	struct vcanopen_timer timer = { take_any_size(input) };

	timer.id = take_below(input, TIMER_IDS);
	timer.repeats = take_below(input, 2);
	timer.cancels = take_below(input, 4) == 1;
	script_request(node, (struct vcanopen_request){ .operation = VCANOPEN_SET_TIMER }, &timer,
		       sizeof(timer));
}

static void script_emcy_or_fail(struct input *input, struct node *node)
{
	struct vcanopen_request request = {
		.operation = take_below(input, 2) ? VCANOPEN_FAIL : VCANOPEN_SEND_EMCY,
	};
	struct vcanopen_emcy bytes;

	request.argument = take_below(input, 4) == 1;
	take_bytes(input, &bytes, sizeof(bytes));
	script_request(node, request, &bytes, sizeof(bytes));
}

void script_move(struct input *input, struct node *node)
{
	static void (*const moves[])(struct input *input, struct node *node) = {
		script_add_handler, script_add_handler, script_answer, script_answer, script_take,
		script_set_timer, script_emcy_or_fail, script_restart,
	};

	take_one_of(input, moves)(input, node);
}
