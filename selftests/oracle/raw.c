// SPDX-License-Identifier: GPL-2.0
/* Making and binding a raw socket, and the calls that CAN does not have. */

#include <sys/stat.h>

#include "oracle.h"

#define UNKNOWN_TYPE_FLAG	0x100
#define UNKNOWN_TYPE		15

static void try_socket(const char *label, int type, int protocol)
{
	int fd = socket(AF_CAN, type, protocol);

	if (fd < 0) {
		add_result(fd);
	} else {
		add("open");
		add_flags(fcntl(fd, F_GETFL),
			  (const struct name[]){ NAME(O_RDWR), NAME(O_NONBLOCK), {} });
		if (fcntl(fd, F_GETFD) & FD_CLOEXEC)
			add("FD_CLOEXEC");
		close(fd);
	}
	line(label);
}

static void creation(void)
{
	static const struct name types[] = {
		NAME(SOCK_RAW), NAME(SOCK_DGRAM), NAME(SOCK_STREAM), NAME(SOCK_SEQPACKET), {}
	};
	static const struct name protocols[] = {
		{ 0, "protocol 0" }, NAME(CAN_RAW), NAME(CAN_BCM), NAME(CAN_TP16), NAME(CAN_MCNET),
		NAME(CAN_NPROTO), { -1, "protocol -1" }, {}
	};
	const struct name *type, *protocol;
	int pair[2];

	section("socket");
	for (type = types; type->text; type++)
		for (protocol = protocols; protocol->text; protocol++)
			try_socket(label_of("%s with %s", type->text, protocol->text), type->value,
				   protocol->value);
	try_socket("non-blocking", SOCK_RAW | SOCK_NONBLOCK, CAN_RAW);
	try_socket("close on exec", SOCK_RAW | SOCK_CLOEXEC, CAN_RAW);
	try_socket("BCM with both flags", SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, CAN_BCM);
	try_socket("unknown flag", SOCK_RAW | UNKNOWN_TYPE_FLAG, CAN_RAW);
	try_socket("unknown type", UNKNOWN_TYPE, CAN_RAW);
	try_socket("type 0", 0, CAN_RAW);
	show("pair", socketpair(AF_CAN, SOCK_RAW, CAN_RAW, pair));
}

static void try_bind(const char *label, int family, int index, socklen_t length)
{
	struct sockaddr_can room[ROOM / sizeof(struct sockaddr_can)] = {
		{ .can_family = family, .can_ifindex = index },
	};
	int fd = open_unbound();

	show(label, bind(fd, (struct sockaddr *)room, length));
	close(fd);
}

static void binding(void)
{
	static const int lengths[] = { 0, 2, 7, 8, 16, 24, 128, 129, -1 };
	const socklen_t whole = sizeof(struct sockaddr_can);
	int fd = open_unbound();
	size_t i;

	section("bind");
	for (i = 0; i < ARRAY_SIZE(lengths); i++)
		try_bind(label_of("length %d", lengths[i]), AF_CAN, can0, lengths[i]);
	try_bind("AF_UNSPEC", AF_UNSPEC, can0, whole);
	try_bind("AF_INET", AF_INET, can0, whole);
	try_bind("AF_UNIX", AF_UNIX, can0, whole);
	try_bind("index 0", AF_CAN, ANY_INDEX, whole);
	try_bind("lo", AF_CAN, if_nametoindex("lo"), whole);
	try_bind("unknown index", AF_CAN, UNKNOWN_INDEX, whole);
	try_bind("negative index", AF_CAN, -1, whole);
	show("bad pointer", bind(fd, bad_pointer, whole));

	show_name("name before", fd);
	transmit(can0, "123#01");
	show_waiting("frames before", fd);
	show("first", bind_to(fd, can0));
	show_name("name after", fd);
	show("same bus again", bind_to(fd, can0));
	transmit(can0, "123#02");
	transmit(can1, "123#03");
	show("other bus", bind_to(fd, can1));
	show_name("name on the other bus", fd);
	transmit(can0, "123#04");
	transmit(can1, "123#05");
	show_waiting("frames of each bus in its turn", fd);
	show("again to an unknown index", bind_to(fd, UNKNOWN_INDEX));
	show_name("name after a refusal", fd);
	show("again to any", bind_to(fd, ANY_INDEX));
	show_name("name on any", fd);
	transmit(can0, "123#06");
	transmit(can1, "123#07");
	show_waiting("frames of both buses", fd);
	close(fd);
}

static void names(void)
{
	static const int sizes[] = { 0, 2, 8, -1 };
	struct sockaddr_can address;
	int fd = open_raw(can0);
	socklen_t size;
	size_t i;

	section("getsockname");
	for (i = 0; i < ARRAY_SIZE(sizes); i++) {
		size = sizes[i];
		memset(&address, 0, sizeof(address));
		if (add_result(getsockname(fd, (struct sockaddr *)&address, &size)))
			add_address(&address, sizeof(address), size);
		line(label_of("room for %d", sizes[i]));
	}
	size = sizeof(address);
	show("bad address pointer", getsockname(fd, bad_pointer, &size));
	show("bad length pointer", getsockname(fd, (struct sockaddr *)&address, bad_pointer));
	close(fd);
}

static void other_calls(void)
{
	struct sockaddr_can address = address_of(can0);
	struct can_frame frame = frame_of("123#01");
	socklen_t size = sizeof(address);
	int fd = open_raw(can0);
	struct stat status;

	section("raw");
	show("connect", connect(fd, (struct sockaddr *)&address, size));
	show("listen", listen(fd, 1));
	show("accept", accept(fd, NULL, NULL));
	show("accept4", accept4(fd, NULL, NULL, SOCK_CLOEXEC));
	show("getpeername", getpeername(fd, (struct sockaddr *)&address, &size));
	show("shutdown for reading", shutdown(fd, SHUT_RD));
	show("shutdown for writing", shutdown(fd, SHUT_WR));
	show("shutdown for both", shutdown(fd, SHUT_RDWR));
	show("write after shutdown", write_frame(fd, "123#01"));
	transmit(can0, "123#02");
	show_read("read after shutdown", fd);
	show("lseek", lseek(fd, 0, SEEK_SET));
	show("pwrite", pwrite(fd, &frame, sizeof(frame), 0));
	show("pread", pread(fd, &frame, sizeof(frame), 0));
	show("fsync", fsync(fd));
	show_truth("is a socket", !fstat(fd, &status) && S_ISSOCK(status.st_mode));
	show("close", close(fd));
	show("close again", close(fd));
	show("write after close", write_frame(fd, "123#01"));
	show("bind after close", bind_to(fd, can0));
}

void test_raw(void)
{
	creation();
	binding();
	names();
	other_calls();
}
