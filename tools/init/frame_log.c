// SPDX-License-Identifier: GPL-2.0
/* Sends every CAN frame to the host, as a line of candump's log format. */

#include <linux/can.h>
#include <linux/can/raw.h>
#include <linux/net_tstamp.h>
#include <linux/sock_diag.h>
#include <net/if.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>

#include "../lib/frame_line.h"
#include "init.h"

#define SOCKET_BUFFER	(64 << 20)

/* The places in an SO_TIMESTAMPING message. */
enum { STAMP_SOFTWARE, STAMP_HARDWARE = 2, STAMPS };

struct logged_frame {
	struct can_frame frame;
	struct sockaddr_can from;
	struct timespec time;
};

static void set_option(int log, int level, int name, int value)
{
	if (setsockopt(log, level, name, &value, sizeof(value)))
		die("cannot set up the frame log: %m");
}

/* It listens on all interfaces, also those that come later. */
int frame_log_open(void)
{
	const struct sockaddr_can any = { .can_family = AF_CAN };
	int log = socket(AF_CAN, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, CAN_RAW);

	if (log < 0 || bind(log, (const struct sockaddr *)&any, sizeof(any)))
		die("cannot open the frame log: %m");
	set_option(log, SOL_CAN_RAW, CAN_RAW_ERR_FILTER, CAN_ERR_MASK);
	set_option(log, SOL_SOCKET, SO_RCVBUFFORCE, SOCKET_BUFFER);
	set_option(log, SOL_SOCKET, SO_TIMESTAMPING, SOF_TIMESTAMPING_RAW_HARDWARE |
		   SOF_TIMESTAMPING_SOFTWARE | SOF_TIMESTAMPING_RX_SOFTWARE);
	return log;
}

static bool receive(int log, struct logged_frame *logged)
{
	struct iovec data = { &logged->frame, sizeof(logged->frame) };
	struct timespec stamps[STAMPS] = {};
	struct cmsghdr control[8], *item;
	struct msghdr message = {
		.msg_name = &logged->from, .msg_namelen = sizeof(logged->from),
		.msg_iov = &data, .msg_iovlen = 1,
		.msg_control = control, .msg_controllen = sizeof(control),
	};

	if (recvmsg(log, &message, 0) < 0)
		return false;

	for (item = CMSG_FIRSTHDR(&message); item; item = CMSG_NXTHDR(&message, item))
		if (item->cmsg_type == SO_TIMESTAMPING)
			memcpy(stamps, CMSG_DATA(item), sizeof(stamps));
	/* Our interfaces give the time on the wire; others have no such stamp. */
	logged->time = stamps[stamps[STAMP_HARDWARE].tv_sec ? STAMP_HARDWARE : STAMP_SOFTWARE];
	return true;
}

/* Remembers the last name, which also serves for an interface that has just gone. */
static const char *interface_name(int index)
{
	static char name[IF_NAMESIZE];
	static int named_index;

	if (index != named_index && !if_indextoname(index, name))
		snprintf(name, sizeof(name), "if%d", index);
	named_index = index;
	return name;
}

/* Sends one record at most, and returns whether more may be waiting. */
bool frame_log_forward(int log)
{
	char lines[RECORD_DATA_MAX];
	struct logged_frame logged;
	size_t used = 0;
	bool full = false;

	while (!full && receive(log, &logged)) {
		used += frame_line(lines + used, &logged.frame, &logged.time,
				   interface_name(logged.from.can_ifindex));
		full = used + FRAME_LINE_SIZE > sizeof(lines);
	}
	if (used)
		channel_send(&host, RECORD_LOG, lines, used);
	return full;
}

/* Takes no new frame, so that it ends however busy the bus is. Returns how many were dropped. */
unsigned int frame_log_finish(int log)
{
	unsigned int counters[SK_MEMINFO_VARS];
	socklen_t size = sizeof(counters);

	setsockopt(log, SOL_CAN_RAW, CAN_RAW_FILTER, NULL, 0);
	set_option(log, SOL_CAN_RAW, CAN_RAW_ERR_FILTER, 0);
	while (frame_log_forward(log))
		;
	/* SO_RXQ_OVFL would tell of a drop only if another frame came after it. */
	if (getsockopt(log, SOL_SOCKET, SO_MEMINFO, counters, &size))
		die("cannot tell whether the frame log is whole: %m");
	return counters[SK_MEMINFO_DROPS];
}
