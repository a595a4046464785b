// SPDX-License-Identifier: GPL-2.0
/* A raw CAN socket that gives each frame's time on the wire. */

#include <linux/can/error.h>
#include <linux/can/raw.h>
#include <linux/net_tstamp.h>
#include <net/if.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>

#include "bus.h"

#define USEC_PER_SEC	1000000
#define NSEC_PER_USEC	1000
#define SOCKET_BUFFER	(16 << 20)
#define STAMP_HARDWARE	2

void die(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputc('\n', stderr);
	exit(EXIT_FAILURE);
}

static int64_t microseconds(const struct timespec *time)
{
	return (int64_t)time->tv_sec * USEC_PER_SEC + time->tv_nsec / NSEC_PER_USEC;
}

int64_t now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return microseconds(&now);
}

static bool set_option(int bus, int level, int name, int value)
{
	return !setsockopt(bus, level, name, &value, sizeof(value));
}

/* As a master would open it: no echoes, no error frames and no time stamps. */
int bus_open_plain(const char *interface)
{
	const struct sockaddr_can address = {
		.can_family = AF_CAN, .can_ifindex = if_nametoindex(interface),
	};
	int bus = socket(AF_CAN, SOCK_RAW | SOCK_CLOEXEC, CAN_RAW);

	if (bus < 0 || !address.can_ifindex ||
	    bind(bus, (const struct sockaddr *)&address, sizeof(address)))
		die("cannot open %s: %m", interface);
	return bus;
}

int bus_open(const char *interface)
{
	int bus = bus_open_plain(interface);

	if (!set_option(bus, SOL_CAN_RAW, CAN_RAW_RECV_OWN_MSGS, 1) ||
	    !set_option(bus, SOL_CAN_RAW, CAN_RAW_ERR_FILTER, CAN_ERR_MASK) ||
	    !set_option(bus, SOL_SOCKET, SO_RCVBUFFORCE, SOCKET_BUFFER) ||
	    !set_option(bus, SOL_SOCKET, SO_TIMESTAMPING, SOF_TIMESTAMPING_RAW_HARDWARE))
		die("cannot open %s: %m", interface);
	return bus;
}

static bool receive_one(int bus, struct seen_frame *seen)
{
	struct iovec data = { &seen->frame, sizeof(seen->frame) };
	struct cmsghdr control[8];
	const struct timespec *stamps = (struct timespec *)CMSG_DATA(control);
	struct msghdr message = {
		.msg_iov = &data, .msg_iovlen = 1,
		.msg_control = control, .msg_controllen = sizeof(control),
	};

	if (recvmsg(bus, &message, MSG_DONTWAIT) < 0)
		return false;
	/* The CAN core makes the frame that reports a restart, and gives it no stamp. */
	if (CMSG_FIRSTHDR(&message))
		seen->time_us = microseconds(stamps + STAMP_HARDWARE);
	else if (seen->frame.can_id == (CAN_ERR_FLAG | CAN_ERR_RESTARTED))
		seen->time_us = now_us();
	else
		die("a frame came with no hardware time stamp");
	seen->own = message.msg_flags & MSG_CONFIRM;
	return true;
}

/* Returns false if none has come by the deadline. */
bool bus_receive(int bus, struct seen_frame *seen, int64_t deadline_us)
{
	struct pollfd readable = { .fd = bus, .events = POLLIN };

	while (!receive_one(bus, seen)) {
		int64_t left = deadline_us - now_us();
		struct timespec wait = { left / USEC_PER_SEC, left % USEC_PER_SEC * NSEC_PER_USEC };

		if (left <= 0)
			return false;
		ppoll(&readable, 1, &wait, NULL);
	}
	return true;
}

/* As for cansend. */
bool frame_parse(const char *text, struct can_frame *frame)
{
	char *data;

	*frame = (struct can_frame){ .can_id = strtoul(text, &data, 16) };
	if (*data++ != '#')
		return false;
	if ((size_t)(data - text) > strlen("7FF#"))
		frame->can_id |= CAN_EFF_FLAG;
	if (!strcmp(data, "R")) {
		frame->can_id |= CAN_RTR_FLAG;
		return true;
	}
	for (; data[0] && data[1] && frame->len < CAN_MAX_DLEN; data += 2)
		if (sscanf(data, "%2hhx", &frame->data[frame->len++]) != 1)
			return false;
	return !*data;
}

const char *frame_format(const struct can_frame *frame, char text[FRAME_TEXT_SIZE])
{
	char *end = text + sprintf(text, "%0*X#",
				   frame->can_id & (CAN_EFF_FLAG | CAN_ERR_FLAG) ? 8 : 3,
				   frame->can_id & (CAN_EFF_MASK | CAN_ERR_FLAG));
	int i;

	if (frame->can_id & CAN_RTR_FLAG)
		sprintf(end, "R");
	else
		for (i = 0; i < frame->len; i++)
			end += sprintf(end, "%02X", frame->data[i]);
	return text;
}
