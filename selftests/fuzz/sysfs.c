// SPDX-License-Identifier: GPL-2.0
/*
 * The target for sysfs text. An input is a script, with these lines:
 *
 *	PATH TEXT		writes the item with that path under the bus's folder in sysfs
 *	> 601#4000100000000000	sends a frame
 *	wait MICROSECONDS	lets what was written take effect
 */

#include "simulator/rig.h"

/* More would only be slower. */
#define NODES_MAX	4
#define HEX		16

static unsigned int nodes_added;

static void send_frame(char *text)
{
	const char *id = strsep(&text, "#");
	struct can_frame frame = {};
	u64 can_id;

	if (!text || kstrtou64(id, HEX, &can_id))
		return;
	frame.can_id = (can_id & CAN_EFF_MASK) | (strlen(id) > SFF_DIGITS ? CAN_EFF_FLAG : 0) |
		       (*text == 'R' ? CAN_RTR_FLAG : 0);
	frame.len = min_t(size_t, strlen(text) / 2, CAN_MAX_DLEN);
	if (!hex2bin(frame.data, text, frame.len))
		rig_send(&frame);
}

static void run_line(char *text, const char *end)
{
	const char *first = strsep(&text, " ");
	u64 microseconds;

	if (!text)
		return;
	if (!strcmp(first, ">"))
		send_frame(text);
	else if (!strcmp(first, "wait") && !kstrtou64(text, DECIMAL, &microseconds))
		rig_wait(microseconds);
	else if (!rig_store(first, text, end - text) && !strcmp(first, "new_node"))
		nodes_added++;
}

void try_input(const uint8_t *data, size_t size)
{
	char *script = memcpy(malloc(size + 1), data, size), *line, *end;

	script[size] = '\n';
	nodes_added = 0;
	rig_start();
	for (line = script; line < script + size; line = end + 1) {
		end = rawmemchr(line, '\n');
		*end = '\0';
		run_line(line, end);
		if (rig_is_spent() || nodes_added > NODES_MAX)
			break;
	}
	rig_run(ANSWER_NS);
	rig_read_all();
	rig_finish();
	free(script);
}
