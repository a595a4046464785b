/* SPDX-License-Identifier: GPL-2.0 */
/* A frame as a line of candump's log format. */
#ifndef VCO_TEXT_FRAME_LINE_H
#define VCO_TEXT_FRAME_LINE_H

#include <linux/can.h>
#include <time.h>

#define FRAME_LINE_SIZE	128
#define FRAME_TEXT_SIZE	sizeof("12345678#0011223344556677")

size_t frame_text(char text[FRAME_TEXT_SIZE], const struct can_frame *frame);
size_t frame_line(char line[FRAME_LINE_SIZE], const struct can_frame *frame,
		  const struct timespec *time, const char *bus);

#endif
