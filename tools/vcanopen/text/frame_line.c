// SPDX-License-Identifier: GPL-2.0
/* A frame as a line of candump's log format. */

#include <stdbool.h>
#include <stdio.h>

#include "../tool.h"
#include "frame_line.h"

/* Returns the length of the line, which ends with a newline and no NUL. */
size_t frame_line(char line[FRAME_LINE_SIZE], const struct can_frame *frame,
		  const struct timespec *time, const char *bus)
{
	bool wide = frame->can_id & (CAN_EFF_FLAG | CAN_ERR_FLAG);
	char *end = line;
	int i;

	end += sprintf(end, "(%010lld.%06lld) %s %0*X#", (long long)time->tv_sec,
		       time->tv_nsec / NSEC_PER_USEC, bus, wide ? 8 : 3,
		       frame->can_id & (CAN_EFF_MASK | CAN_ERR_FLAG));
	if (frame->can_id & CAN_RTR_FLAG)
		end += sprintf(end, "R%.0d", frame->len);
	else
		for (i = 0; i < frame->len; i++)
			end += sprintf(end, "%02X", frame->data[i]);
	*end++ = '\n';
	return end - line;
}
