// SPDX-License-Identifier: GPL-2.0
/* A frame as a line of candump's log format. */

#include <stdbool.h>
#include <stdio.h>

#include "../tool.h"
#include "frame_line.h"

/* As cansend takes it. Returns its length. */
size_t frame_text(char text[FRAME_TEXT_SIZE], const struct can_frame *frame)
{
	bool wide = frame->can_id & (CAN_EFF_FLAG | CAN_ERR_FLAG);
	char *end = text;
	int i;

	end += sprintf(end, "%0*X#", wide ? 8 : 3, frame->can_id & (CAN_EFF_MASK | CAN_ERR_FLAG));
	if (frame->can_id & CAN_RTR_FLAG)
		end += sprintf(end, "R%.0d", frame->len);
	else
		for (i = 0; i < frame->len; i++)
			end += sprintf(end, "%02X", frame->data[i]);
	return end - text;
}

/* Returns the length of the line, which ends with a newline and no NUL. */
size_t frame_line(char line[FRAME_LINE_SIZE], const struct can_frame *frame,
		  const struct timespec *time, const char *bus)
{
	char *end = line;

	end += sprintf(end, "(%010lld.%06lld) %s ", (long long)time->tv_sec,
		       time->tv_nsec / NSEC_PER_USEC, bus);
	end += frame_text(end, frame);
	*end++ = '\n';
	return end - line;
}
