// SPDX-License-Identifier: GPL-2.0
/* Time stamps, and the control messages that carry them. */

#include "oracle.h"

#include <linux/net_tstamp.h>

#define NAME_SIZE	sizeof(struct sockaddr_can)
#define SOFTWARE	(SOF_TIMESTAMPING_RX_SOFTWARE | SOF_TIMESTAMPING_SOFTWARE)
#define HARDWARE	(SOF_TIMESTAMPING_RX_HARDWARE | SOF_TIMESTAMPING_RAW_HARDWARE)
#define STAMP_HARDWARE	2
#define NSEC_PER_USEC	1000
/* An empty base frame with its intermission is 47 bits at least, of 2 us each. */
#define FRAME_US	94
#define SERIES		4

static int open_stamped(int option, int value)
{
	int fd = open_raw(can0);

	set_int(fd, SOL_SOCKET, option, value);
	return fd;
}

/* Returns microseconds, or 0 if the next frame has no such stamp. */
static int64_t next_stamp(int fd, int position)
{
	char control[ROOM] __aligned(8) = {};
	struct msghdr message = { .msg_control = control, .msg_controllen = sizeof(control) };
	const struct timespec *stamp = (void *)CMSG_DATA((struct cmsghdr *)control);

	if (recvmsg(fd, &message, MSG_DONTWAIT) < 0)
		return 0;
	stamp += position;
	return (int64_t)stamp->tv_sec * USEC_PER_SEC + stamp->tv_nsec / NSEC_PER_USEC;
}

/* The kernel begins to stamp frames some time after the first socket has asked for it. */
static void await_stamping(void)
{
	int fd = open_stamped(SO_TIMESTAMPING, SOFTWARE);
	time_t deadline = time(NULL) + PATIENCE_S;

	do
		transmit(can0, "123#");
	while (!next_stamp(fd, 0) && time(NULL) < deadline);
}

static void kinds(void)
{
	static const struct {
		const char *label;
		int option, value;
	} tried[] = {
		{ "microseconds", SO_TIMESTAMP, 1 },
		{ "nanoseconds", SO_TIMESTAMPNS, 1 },
		{ "software", SO_TIMESTAMPING, SOFTWARE },
		{ "hardware", SO_TIMESTAMPING, HARDWARE },
		{ "both", SO_TIMESTAMPING, SOFTWARE | HARDWARE },
		{ "hardware, only reported", SO_TIMESTAMPING, SOF_TIMESTAMPING_RAW_HARDWARE },
		{ "software, only reported", SO_TIMESTAMPING, SOF_TIMESTAMPING_SOFTWARE },
		{ "software, only taken", SO_TIMESTAMPING, SOF_TIMESTAMPING_RX_SOFTWARE },
		{ "no drops to count", SO_RXQ_OVFL, 1 },
	};
	size_t i;
	int fd;

	section("stamp");
	for (i = 0; i < ARRAY_SIZE(tried); i++) {
		fd = open_stamped(tried[i].option, tried[i].value);
		transmit(can0, UPLOAD_REQUEST);
		show_next(label_of("%s, of an echo", tried[i].label), fd);
		show_next(label_of("%s, from a node", tried[i].label), fd);
		close(fd);
	}
	fd = open_raw(can0);
	transmit(can0, "121# 122#");
	set_int(fd, SOL_SOCKET, SO_TIMESTAMP, 1);
	show_next("asked for after the arrival", fd);
	set_int(fd, SOL_SOCKET, SO_TIMESTAMP, 0);
	show_next("turned off after the arrival", fd);
	close(fd);
}

static void short_control(void)
{
	static const int sizes[] = { 0, 15, 16, 24, 32, 47, 48, 64, 96 };
	int fd = open_stamped(SO_TIMESTAMP, 1);
	struct msghdr message = { .msg_control = bad_pointer, .msg_controllen = ROOM };
	size_t i;

	section("control buffer");
	set_int(fd, SOL_SOCKET, SO_TIMESTAMPING, SOFTWARE | HARDWARE);
	transmit(can0, "123#");
	for (i = 0; i < ARRAY_SIZE(sizes); i++)
		show_shaped(label_of("%d bytes", sizes[i]), fd,
			    (struct shape){ CAN_MTU, NAME_SIZE, sizes[i], MSG_PEEK });
	show("bad pointer", recvmsg(fd, &message, 0));
	close(fd);
}

static void show_order(const char *label, int option, int value, int position, int gap_us)
{
	int i, fd = open_stamped(option, value);
	int64_t stamp, last = 0;
	bool ordered = true;

	transmit(can0, "121# 122# 123# 124#");
	for (i = 0; i < SERIES; i++) {
		stamp = next_stamp(fd, position);
		ordered &= stamp && stamp >= last + gap_us;
		last = stamp;
	}
	add("%s", ordered ? "ordered" : "out of order");
	line(label);
	close(fd);
}

static void order(void)
{
	int fd = open_stamped(SO_TIMESTAMPNS, 1);
	int64_t before = now_us(), after, stamp;

	section("stamps");
	transmit(can0, "123#");
	after = now_us();
	usleep(PAUSE_US);
	stamp = next_stamp(fd, 0);
	/* A stamp from the wire may be a little earlier than the call that sent the frame. */
	show_truth("of the arrival, not of the read",
		   stamp > before - USEC_PER_SEC && stamp <= after);
	close(fd);
	show_order("in nanoseconds", SO_TIMESTAMPNS, 1, 0, 0);
	show_order("of hardware, a frame apart", SO_TIMESTAMPING, HARDWARE, STAMP_HARDWARE,
		   FRAME_US);
}

static void show_last(const char *label, int fd, struct timeval *stamp)
{
	if (add_result(ioctl(fd, SIOCGSTAMP, stamp)))
		add_time(stamp->tv_sec);
	line(label);
}

static void by_ioctl(void)
{
	struct timeval first = {}, again = {}, second = {};
	struct timespec fine = {};
	int fd = open_raw(can0);

	section("SIOCGSTAMP");
	show_last("before any frame", fd, &first);
	transmit(can0, "121#");
	usleep(PAUSE_US);
	transmit(can0, "122#");
	show_last("before any read", fd, &first);
	show_read("read", fd);
	show_last("after read", fd, &first);
	show_last("again", fd, &again);
	show_truth("stays the same", !memcmp(&first, &again, sizeof(first)));
	show_next("recvmsg", fd);
	show_last("after recvmsg", fd, &second);
	show_truth("frames are a pause apart", (second.tv_sec - first.tv_sec) * USEC_PER_SEC +
		   second.tv_usec - first.tv_usec >= PAUSE_US);
	show("in nanoseconds", ioctl(fd, SIOCGSTAMPNS, &fine));
	show_truth("both agree",
		   fine.tv_sec == second.tv_sec && fine.tv_nsec / NSEC_PER_USEC == second.tv_usec);
	show("bad pointer", ioctl(fd, SIOCGSTAMP, bad_pointer));
	close(fd);
}

static void of_sending(void)
{
	const struct shape from_errors = { CAN_MTU, NAME_SIZE, ROOM, MSG_ERRQUEUE };
	int fd = open_stamped(SO_TIMESTAMPING,
			      SOF_TIMESTAMPING_TX_SOFTWARE | SOF_TIMESTAMPING_SOFTWARE);

	section("transmit stamp");
	write_frame(fd, "123#01");
	settle(can0);
	show_poll("poll", fd, POLLIN, 0);
	show_shaped("from the error queue", fd, from_errors);
	show_shaped("only one", fd, from_errors);
	close(fd);
}

void test_stamps(void)
{
	await_stamping();
	kinds();
	short_control();
	order();
	by_ioctl();
	of_sending();
}
