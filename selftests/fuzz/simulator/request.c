// SPDX-License-Identifier: GPL-2.0
/* Any request at all, as a program other than the command might make it. */

#include "../../../tools/host/kernel/allocations.h"
#include "input.h"

#define SMALL_SIZE_MAX	32
#define FAILURES_MAX	64
#define TOO_LONG_ODDS	32

/* Both blocks are of the size that the request states, so that ASan sees a step beyond. */
static char *request_take_text(struct input *input, u32 *size)
{
	static const char *const texts[] = { "", "1", "can1", "8412 id=9", "mute on", NULL };
	const char *known = take_one_of(input, texts);
	char *text;

	*size = known ? strlen(known) : take_below(input, SMALL_SIZE_MAX);
	text = malloc(*size);
	if (known)
		memcpy(text, known, *size);
	else
		take_bytes(input, text, *size);
	return text;
}

static u32 *request_take_data(struct input *input, u32 *size)
{
	const u32 sizes[] = {
		0, sizeof(struct vcanopen_replacement), sizeof(struct vcanopen_link),
		VCANOPEN_HISTORY_SIZE, take_below(input, SMALL_SIZE_MAX),
	};
	u32 *data, i;

	*size = take_one_of(input, sizes);
	data = calloc(1, *size);
	for (i = 0; *size <= SMALL_SIZE_MAX && i < *size / sizeof(*data); i++)
		data[i] = take_below(input, 2) ? take_any_size(input) : 0;
	return data;
}

/* @names ends with NULL. Now and then the result is too long instead, and has no NUL. */
static void request_take_name(struct input *input, char *field, size_t size,
			      const char *const *names)
{
	unsigned int count = 0;

	while (names[count])
		count++;
	strscpy(field, names[take_below(input, count)], size);
	if (take_below(input, TOO_LONG_ODDS) == 1)
		memset(field, 'x', size);
}

#define TAKE_NAME(input, field, ...) \
	request_take_name(input, field, sizeof(field), (const char *[]){ __VA_ARGS__, "", NULL })

void request_move(struct input *input, struct node *node)
{
	const struct vcanopen_entry *entry = take_entry(input, node);
	struct vcanopen_request request = {
		.version = VCANOPEN_VERSION, .index = entry->index, .sub = entry->sub,
	};
	char *signal = take_line(input, node->signals, ""), *rest = signal;
	char *text = request_take_text(input, &request.text_size);
	u32 *data = request_take_data(input, &request.data_size);
	int err;

	request.text = (uintptr_t)text;
	request.data = (uintptr_t)data;
	request.operation = take_below(input, VCANOPEN_OPERATIONS + 1);
	request.argument = take_below(input, VCANOPEN_POWER_ON + 2);
	request.since = take_any_size(input);
	TAKE_NAME(input, request.bus, RIG_BUS, RIG_BUS, RIG_BUS, "can1");
	TAKE_NAME(input, request.node, node->name, node->name, "c");
	TAKE_NAME(input, request.item, next_name(&rest) ?: "", "nmt_state", "powered");

	kernel_fail_allocation(take_below(input, 4) ? 0 : take_below(input, FAILURES_MAX));
	err = host_request(rig.other_client, &request);
	kernel_fail_allocation(0);
	narrate("# request %u gives %d: %s\n", request.operation, err, request.error);
	rig.work++;
	free(data);
	free(text);
	free(signal);
}
