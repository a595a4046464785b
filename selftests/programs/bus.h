/* SPDX-License-Identifier: GPL-2.0 */
/* A raw CAN socket that gives each frame's time on the wire. */
#ifndef VCO_PROGRAMS_BUS_H
#define VCO_PROGRAMS_BUS_H

#include <linux/can.h>
#include <stdint.h>

#include "../../tools/lib/util.h"

#define FRAME_TEXT_SIZE	sizeof("12345678#1122334455667788")

struct seen_frame {
	struct can_frame frame;
	int64_t time_us;
	bool own;		/* the echo of one that this socket sent */
};

int64_t now_us(void);
int bus_open_plain(const char *interface);
int bus_open(const char *interface);
bool bus_receive(int bus, struct seen_frame *seen, int64_t deadline_us);
bool frame_parse(const char *text, struct can_frame *frame);
const char *frame_format(const struct can_frame *frame, char text[FRAME_TEXT_SIZE]);

#endif
