// SPDX-License-Identifier: GPL-2.0
/* Setting and getting the options of a raw socket. */

#include <netinet/in.h>

#include "oracle.h"

#define UNKNOWN_OPTION	999
#define FILLER		0xee
#define SHOWN_BYTES	20

/* It prints some bytes past the value too, which must be as they were. */
static void show_sized(const char *label, int fd, int level, int name, socklen_t size)
{
	char value[ROOM];

	memset(value, FILLER, sizeof(value));
	if (add_result(getsockopt(fd, level, name, value, &size)))
		add_bytes(value, SHOWN_BYTES);
	add("size %d", size);
	line(label);
}

static void integer_option(int level, const struct name *option)
{
	const int one[2] = { 1 }, name = option->value;
	socklen_t size = sizeof(int);
	int fd = open_raw(can0), value;

	section(option->text);
	show_int("default", fd, level, name);
	show("set 1", set_int(fd, level, name, 1));
	show_int("after 1", fd, level, name);
	show_sized("get 1 byte", fd, level, name, 1);
	show_sized("get 0 bytes", fd, level, name, 0);
	show_sized("get -1 bytes", fd, level, name, -1);
	show("set 2", set_int(fd, level, name, 2));
	show_int("after 2", fd, level, name);
	show("set 0", set_int(fd, level, name, 0));
	show_int("after 0", fd, level, name);
	show("set 0 bytes", setsockopt(fd, level, name, one, 0));
	show("set 1 byte", setsockopt(fd, level, name, one, 1));
	show("set 8 bytes", setsockopt(fd, level, name, one, sizeof(one)));
	show("set from a bad pointer", setsockopt(fd, level, name, bad_pointer, size));
	show("get to a bad pointer", getsockopt(fd, level, name, bad_pointer, &size));
	show("get with a bad size pointer", getsockopt(fd, level, name, &value, bad_pointer));
	close(fd);
}

static int set_filters(int fd, const void *filters, socklen_t size)
{
	return setsockopt(fd, SOL_CAN_RAW, CAN_RAW_FILTER, filters, size);
}

static void filter_option(void)
{
	static const struct can_filter filters[CAN_RAW_FILTER_MAX + 1] = {
		{ 0x123, CAN_SFF_MASK }, { 0x456 | CAN_INV_FILTER, ~0U },
	};
	const socklen_t one = sizeof(filters[0]);
	int fd = open_unbound();
	socklen_t size = ROOM;

	section("CAN_RAW_FILTER");
	show_sized("default", fd, SOL_CAN_RAW, CAN_RAW_FILTER, ROOM);
	show("set two", set_filters(fd, filters, 2 * one));
	show_sized("get two", fd, SOL_CAN_RAW, CAN_RAW_FILTER, ROOM);
	show_sized("get with room for one", fd, SOL_CAN_RAW, CAN_RAW_FILTER, one);
	show_sized("get with no room", fd, SOL_CAN_RAW, CAN_RAW_FILTER, 0);
	show("get to a bad pointer",
	     getsockopt(fd, SOL_CAN_RAW, CAN_RAW_FILTER, bad_pointer, &size));
	show("set half of one", set_filters(fd, filters, one / 2));
	show("set -8 bytes", set_filters(fd, filters, -one));
	show("set one from a bad pointer", set_filters(fd, bad_pointer, one));
	show("set two from a bad pointer", set_filters(fd, bad_pointer, 2 * one));
	show("set too many", set_filters(fd, filters, sizeof(filters)));
	show_sized("after the refusals", fd, SOL_CAN_RAW, CAN_RAW_FILTER, ROOM);
	show("set the most", set_filters(fd, filters, sizeof(filters) - one));
	show_sized("size of the most", fd, SOL_CAN_RAW, CAN_RAW_FILTER, 0);
	show("set none", set_filters(fd, NULL, 0));
	show_sized("get none", fd, SOL_CAN_RAW, CAN_RAW_FILTER, ROOM);
	close(fd);
}

static void single_cases(void)
{
	static const struct name fixed[] = {
		NAME(SO_TYPE), NAME(SO_DOMAIN), NAME(SO_PROTOCOL), NAME(SO_ERROR),
		NAME(SO_ACCEPTCONN), {}
	};
	const struct name *option;
	int fd = open_raw(can0);

	section("options");
	for (option = fixed; option->text; option++) {
		show_int(label_of("get %s", option->text), fd, SOL_SOCKET, option->value);
		show(label_of("set %s", option->text), set_int(fd, SOL_SOCKET, option->value, 1));
	}
	show_sized("SO_DOMAIN in 1 byte", fd, SOL_SOCKET, SO_DOMAIN, 1);
	show("set an unknown CAN option", set_int(fd, SOL_CAN_RAW, UNKNOWN_OPTION, 1));
	show_int("get an unknown CAN option", fd, SOL_CAN_RAW, UNKNOWN_OPTION);
	show("set an unknown socket option", set_int(fd, SOL_SOCKET, UNKNOWN_OPTION, 1));
	show_int("get an unknown socket option", fd, SOL_SOCKET, UNKNOWN_OPTION);
	show("set at the level of IP", set_int(fd, IPPROTO_IP, IP_TTL, 1));
	show_int("get at the level of IP", fd, IPPROTO_IP, IP_TTL);
	show("set every bit of the error filter", set_int(fd, SOL_CAN_RAW, CAN_RAW_ERR_FILTER, -1));
	show_int("get every bit of the error filter", fd, SOL_CAN_RAW, CAN_RAW_ERR_FILTER);
	show("XL frames on", set_int(fd, SOL_CAN_RAW, CAN_RAW_XL_FRAMES, 1));
	show_int("FD frames with XL", fd, SOL_CAN_RAW, CAN_RAW_FD_FRAMES);
	show("FD frames off with XL", set_int(fd, SOL_CAN_RAW, CAN_RAW_FD_FRAMES, 0));
	show("unknown stamp flag", set_int(fd, SOL_SOCKET, SO_TIMESTAMPING, 1 << 30));
	set_int(fd, SOL_SOCKET, SO_TIMESTAMP, 1);
	set_int(fd, SOL_SOCKET, SO_TIMESTAMPNS, 1);
	show_int("SO_TIMESTAMP after SO_TIMESTAMPNS", fd, SOL_SOCKET, SO_TIMESTAMP);
	show_sized("SO_MEMINFO in 4 bytes", fd, SOL_SOCKET, SO_MEMINFO, sizeof(int));
	close(fd);
}

/* The host's settings give the default and the maximum, so another socket shows them. */
static bool is_as_for_any_socket(int fd, int other, int name)
{
	socklen_t size = sizeof(int);
	int ours, theirs;

	return !getsockopt(fd, SOL_SOCKET, name, &ours, &size) &&
	       !getsockopt(other, SOL_SOCKET, name, &theirs, &size) && ours == theirs;
}

static void buffer_option(const char *text, int name)
{
	static const int sizes[] = { 0, 1, 4096, 50000 };
	int fd = open_raw(can0), other = socket(AF_UNIX, SOCK_DGRAM, 0);
	size_t i;

	section(text);
	show_truth("has the host's default", is_as_for_any_socket(fd, other, name));
	for (i = 0; i < ARRAY_SIZE(sizes); i++) {
		show(label_of("set %d", sizes[i]), set_int(fd, SOL_SOCKET, name, sizes[i]));
		show_int(label_of("after %d", sizes[i]), fd, SOL_SOCKET, name);
	}
	show("set -1", set_int(fd, SOL_SOCKET, name, -1));
	set_int(other, SOL_SOCKET, name, -1);
	show_truth("has the host's maximum", is_as_for_any_socket(fd, other, name));
	show("set 1 byte", setsockopt(fd, SOL_SOCKET, name, sizes, 1));
	show("set from a bad pointer", setsockopt(fd, SOL_SOCKET, name, bad_pointer, sizeof(int)));
	close(other);
	close(fd);
}

static void timeout_option(const char *text, int name)
{
	/* A whole number of jiffies at any HZ. */
	const struct timeval good = { 1, USEC_PER_SEC / 2 }, wrong = { 0, USEC_PER_SEC };
	int fd = open_raw(can0);

	section(text);
	show_sized("default", fd, SOL_SOCKET, name, ROOM);
	show("set", setsockopt(fd, SOL_SOCKET, name, &good, sizeof(good)));
	show("set a million microseconds", setsockopt(fd, SOL_SOCKET, name, &wrong, sizeof(wrong)));
	show("set an integer", set_int(fd, SOL_SOCKET, name, 1));
	show("set from a bad pointer", setsockopt(fd, SOL_SOCKET, name, bad_pointer, sizeof(good)));
	show_sized("get", fd, SOL_SOCKET, name, ROOM);
	close(fd);
}

void test_options(void)
{
	static const struct name of_can[] = {
		NAME(CAN_RAW_ERR_FILTER), NAME(CAN_RAW_LOOPBACK), NAME(CAN_RAW_RECV_OWN_MSGS),
		NAME(CAN_RAW_FD_FRAMES), NAME(CAN_RAW_JOIN_FILTERS), NAME(CAN_RAW_XL_FRAMES), {}
	};
	static const struct name of_sockets[] = {
		NAME(SO_TIMESTAMP), NAME(SO_TIMESTAMPNS), NAME(SO_TIMESTAMPING), NAME(SO_RXQ_OVFL),
		NAME(SO_PRIORITY), NAME(SO_REUSEADDR), {}
	};
	const struct name *option;

	for (option = of_can; option->text; option++)
		integer_option(SOL_CAN_RAW, option);
	for (option = of_sockets; option->text; option++)
		integer_option(SOL_SOCKET, option);
	filter_option();
	single_cases();
	buffer_option("SO_RCVBUF", SO_RCVBUF);
	buffer_option("SO_SNDBUF", SO_SNDBUF);
	timeout_option("SO_RCVTIMEO", SO_RCVTIMEO);
	timeout_option("SO_SNDTIMEO", SO_SNDTIMEO);
}
