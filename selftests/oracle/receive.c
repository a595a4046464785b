// SPDX-License-Identifier: GPL-2.0
/* Each way to receive on a raw socket. */

#include <sys/uio.h>

#include "oracle.h"

#define BATCH		3
#define SHORT		5
#define NAME_SIZE	sizeof(struct sockaddr_can)
#define SAMPLE		"123#1122334455667788"

static char buffer[ROOM];
static int fd;

static void one_waits(void)
{
	discard(fd);
	memset(buffer, 0, sizeof(buffer));
	transmit(can0, SAMPLE);
}

/* Prints what a call has made of the one frame, and whether that is still there. */
static void took(const char *label, long result)
{
	if (add_result(result))
		add_bytes(buffer, CAN_MTU);
	add("left %d", discard(fd));
	line(label);
	one_waits();
}

static void reads(void)
{
	struct iovec parts[] = { { buffer + SHORT, CAN_MTU }, {}, { buffer, SHORT } };
	struct iovec halves[] = { { buffer + 8, 8 }, { buffer, 8 } };

	section("read");
	one_waits();
	took("a frame", read(fd, buffer, CAN_MTU));
	took("large buffer", read(fd, buffer, ROOM));
	took("short buffer", read(fd, buffer, SHORT));
	took("0 bytes", read(fd, buffer, 0));
	took("bad pointer", read(fd, bad_pointer, CAN_MTU));
	transmit(can0, "124#");
	took("one of two frames", read(fd, buffer, ROOM));

	section("readv");
	took("halves swapped", readv(fd, halves, ARRAY_SIZE(halves)));
	took("first part takes all", readv(fd, parts, ARRAY_SIZE(parts)));
	took("short", readv(fd, halves, 1));
	took("no parts", readv(fd, halves, 0));
	took("bad vector", readv(fd, bad_pointer, 1));
	took("preadv2 with no offset", preadv2(fd, halves, ARRAY_SIZE(halves), -1, 0));

	section("recv");
	took("a frame", recv(fd, buffer, ROOM, 0));
	took("short buffer", recv(fd, buffer, SHORT, 0));
	took("0 bytes", recv(fd, buffer, 0, 0));
	took("MSG_PEEK", recv(fd, buffer, ROOM, MSG_PEEK));
	took("MSG_TRUNC", recv(fd, buffer, SHORT, MSG_TRUNC));
	took("MSG_PEEK and MSG_TRUNC", recv(fd, buffer, 0, MSG_PEEK | MSG_TRUNC));
	took("MSG_WAITALL", recv(fd, buffer, ROOM, MSG_WAITALL));
	took("MSG_OOB", recv(fd, buffer, ROOM, MSG_OOB));
	took("MSG_ERRQUEUE", recv(fd, buffer, ROOM, MSG_ERRQUEUE));
	took("bad pointer", recv(fd, bad_pointer, CAN_MTU, 0));
	took("bad pointer with MSG_PEEK", recv(fd, bad_pointer, CAN_MTU, MSG_PEEK));
}

static void addresses(void)
{
	static const int sizes[] = { 0, 2, 8, NAME_SIZE, sizeof(struct sockaddr_storage), -1 };
	struct sockaddr_storage storage;
	struct sockaddr *address = (struct sockaddr *)&storage;
	socklen_t size;
	long result;
	size_t i;

	section("recvfrom");
	for (i = 0; i < ARRAY_SIZE(sizes); i++) {
		size = sizes[i];
		memset(&storage, 0, sizeof(storage));
		result = recvfrom(fd, buffer, ROOM, 0, address, &size);
		if (result >= 0)
			add_address(address, sizeof(storage), size);
		took(label_of("room for %d", sizes[i]), result);
	}
	size = NAME_SIZE;
	took("no address", recvfrom(fd, buffer, ROOM, 0, NULL, NULL));
	took("bad address", recvfrom(fd, buffer, ROOM, 0, bad_pointer, &size));
	took("bad size pointer", recvfrom(fd, buffer, ROOM, 0, address, bad_pointer));
}

static void messages(void)
{
	static const struct {
		const char *label;
		struct shape shape;
	} tried[] = {
		{ "a frame", { ROOM, NAME_SIZE, ROOM, 0 } },
		{ "short buffer", { SHORT, NAME_SIZE, ROOM, 0 } },
		{ "0 bytes", { 0, NAME_SIZE, ROOM, 0 } },
		{ "MSG_TRUNC", { SHORT, NAME_SIZE, ROOM, MSG_TRUNC } },
		{ "MSG_PEEK", { ROOM, NAME_SIZE, ROOM, MSG_PEEK } },
		{ "MSG_CMSG_CLOEXEC", { ROOM, NAME_SIZE, ROOM, MSG_CMSG_CLOEXEC } },
		{ "no room for the address", { ROOM, 0, ROOM, 0 } },
		{ "short address", { ROOM, 2, ROOM, 0 } },
		{ "long address", { ROOM, sizeof(struct sockaddr_storage), ROOM, 0 } },
		{ "address of -1", { ROOM, -1, ROOM, 0 } },
	};
	struct iovec halves[] = { { buffer + 8, 8 }, { buffer, 8 } };
	struct msghdr message = { .msg_iov = halves, .msg_iovlen = ARRAY_SIZE(halves) };
	size_t i;

	section("recvmsg");
	for (i = 0; i < ARRAY_SIZE(tried); i++) {
		show_shaped(tried[i].label, fd, tried[i].shape);
		one_waits();
	}
	took("halves swapped", recvmsg(fd, &message, 0));
	message.msg_namelen = NAME_SIZE;
	took("no address", recvmsg(fd, &message, 0));
	show("length of no address", message.msg_namelen);
	message.msg_name = bad_pointer;
	message.msg_namelen = NAME_SIZE;
	took("bad address", recvmsg(fd, &message, 0));
	message.msg_name = NULL;
	halves[1].iov_base = bad_pointer;
	took("bad part", recvmsg(fd, &message, 0));
	message.msg_iov = bad_pointer;
	took("bad vector", recvmsg(fd, &message, 0));
	took("bad header", recvmsg(fd, bad_pointer, 0));
}

static void try_batch(const char *label, const char *waiting, int count, int flags,
		      struct timespec *timeout)
{
	struct sockaddr_can names[BATCH] = {};
	struct can_frame frames[BATCH] = {};
	struct mmsghdr headers[BATCH] = {};
	struct iovec parts[BATCH];
	int i, result;

	for (i = 0; i < BATCH; i++) {
		parts[i] = (struct iovec){ &frames[i], CAN_MTU };
		headers[i].msg_hdr = (struct msghdr){
			.msg_name = &names[i], .msg_namelen = NAME_SIZE,
			.msg_iov = &parts[i], .msg_iovlen = 1,
		};
	}
	discard(fd);
	transmit(can0, waiting);
	result = recvmmsg(fd, headers, count, flags, timeout);
	add_result(result);
	for (i = 0; i < result; i++) {
		add("/");
		add_message(&headers[i].msg_hdr, NAME_SIZE, headers[i].msg_len);
	}
	line(label);
}

static void batches(void)
{
	struct timespec hour = { .tv_sec = 3600 }, zero = {}, wrong = { .tv_nsec = -1 };

	section("recvmmsg");
	try_batch("three of four", "121# 122# 123# 124#", BATCH, 0, NULL);
	show_waiting("the fourth", fd);
	try_batch("none asked for", "121#", 0, 0, NULL);
	try_batch("MSG_WAITFORONE", "121# 122#", BATCH, MSG_WAITFORONE, NULL);
	try_batch("MSG_DONTWAIT", "121# 122#", BATCH, MSG_DONTWAIT, NULL);
	try_batch("MSG_DONTWAIT with none", "", BATCH, MSG_DONTWAIT, NULL);
	try_batch("MSG_PEEK", "121# 122#", 2, MSG_PEEK, NULL);
	try_batch("long time-out", "121# 122#", 2, 0, &hour);
	show_truth("most of the time-out is left", hour.tv_sec <= 3600 && hour.tv_sec > 3000);
	try_batch("time-out of 0", "121# 122#", BATCH, 0, &zero);
	try_batch("wrong time-out", "121#", 1, 0, &wrong);
	try_batch("bad time-out pointer", "121#", 1, 0, bad_pointer);
	show("bad pointer", recvmmsg(fd, bad_pointer, 1, 0, NULL));
}

static pid_t transmit_later(const char *first, const char *second)
{
	pid_t child = start_child();

	if (child)
		return child;
	usleep(PAUSE_US);
	transmit(can0, first);
	usleep(PAUSE_US);
	transmit(can0, second);
	exit(has_timed_out);
}

static void blocking(void)
{
	struct can_frame frames[2] = {};
	struct iovec parts[] = { { &frames[0], CAN_MTU }, { &frames[1], CAN_MTU } };
	struct mmsghdr headers[] = {
		{ .msg_hdr = { .msg_iov = &parts[0], .msg_iovlen = 1 } },
		{ .msg_hdr = { .msg_iov = &parts[1], .msg_iovlen = 1 } },
	};
	pid_t child;

	section("blocked");
	discard(fd);
	child = transmit_later("121#01", "122#02");
	show_read("read", fd);
	show_next("recvmsg", fd);
	end_of_child(child);
	child = transmit_later("123#03", "124#04");
	add_result(recvmmsg(fd, headers, ARRAY_SIZE(headers), 0, NULL));
	add_frame(&frames[0]);
	add_frame(&frames[1]);
	line("recvmmsg waits for all");
	end_of_child(child);
	child = transmit_later("125#05", "");
	add_result(recvmmsg(fd, headers, ARRAY_SIZE(headers), MSG_WAITFORONE, NULL));
	add_frame(&frames[0]);
	line("recvmmsg waits for one");
	end_of_child(child);
}

static void with_none_waiting(const char *name)
{
	struct iovec part = { buffer, ROOM };

	section(name);
	show("read", read(fd, buffer, ROOM));
	show("readv", readv(fd, &part, 1));
	show("recv", recv(fd, buffer, ROOM, 0));
	show_next("recvmsg", fd);
	try_batch("recvmmsg", "", BATCH, 0, NULL);
	try_batch("recvmmsg with one", "121#", BATCH, 0, NULL);
}

static void not_blocking(void)
{
	const struct timeval brief = { .tv_usec = PAUSE_US };
	int on = 1, off = 0, count;
	int64_t start;

	section("empty");
	show("MSG_DONTWAIT", recv(fd, buffer, ROOM, MSG_DONTWAIT));
	show("read of 0 bytes", read(fd, buffer, 0));
	show("FIONREAD", ioctl(fd, FIONREAD, &count));
	show("SIOCOUTQ", ioctl(fd, SIOCOUTQ, &count));
	show("FIONBIO from a bad pointer", ioctl(fd, FIONBIO, bad_pointer));
	show("FIONBIO on", ioctl(fd, FIONBIO, &on));
	show_truth("O_NONBLOCK after FIONBIO", fcntl(fd, F_GETFL) & O_NONBLOCK);
	with_none_waiting("FIONBIO");
	show("off", ioctl(fd, FIONBIO, &off));
	fcntl(fd, F_SETFL, O_NONBLOCK);
	with_none_waiting("O_NONBLOCK");
	fcntl(fd, F_SETFL, 0);
	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &brief, sizeof(brief));
	with_none_waiting("receive time-out");
	/* The kernel counts in jiffies, and so can be early by one. */
	start = now_us();
	recv(fd, buffer, ROOM, 0);
	show_truth("has waited", now_us() - start >= PAUSE_US / 2);
}

void test_receive(void)
{
	int count;

	fd = open_raw(can0);
	reads();
	addresses();
	messages();
	section("one frame");
	show("FIONREAD", ioctl(fd, FIONREAD, &count));
	batches();
	blocking();
	not_blocking();
}
