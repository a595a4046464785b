// SPDX-License-Identifier: GPL-2.0
/* poll(), select() and epoll on a raw socket. */

#include <sys/epoll.h>
#include <sys/select.h>

#include "oracle.h"

#define EVERY_EVENT	(POLLIN | POLLPRI | POLLOUT | POLLRDNORM | POLLWRNORM | POLLWRBAND | \
			 POLLRDHUP)
#define COOKIE		42

static void with_poll(void)
{
	int fd = open_unbound();

	section("poll");
	show_poll("unbound", fd, EVERY_EVENT, 0);
	close(fd);
	fd = open_raw(can0);
	show_poll("empty", fd, EVERY_EVENT, 0);
	show_poll("runs out", fd, POLLIN, PAUSE_US / USEC_PER_MSEC);
	transmit(can0, "121# 122#");
	show_poll("two frames", fd, EVERY_EVENT, 0);
	show_read("first", fd);
	show_poll("one frame", fd, POLLIN, 0);
	show_next("second", fd);
	show_poll("empty again", fd, POLLIN, 0);
	write_frame(fd, UPLOAD_REQUEST);
	show_poll("woken by a node", fd, POLLIN, PATIENCE_MS);
	close(fd);
	show_poll("closed", fd, POLLIN, 0);
}

static void show_select(const char *label, int fd, bool waits)
{
	struct timeval timeout = { .tv_sec = waits ? PATIENCE_S : 0 };
	fd_set in, out, except;

	FD_ZERO(&in);
	FD_SET(fd, &in);
	out = in;
	except = in;
	if (waits)
		FD_ZERO(&out);
	if (add_result(select(fd + 1, &in, &out, &except, &timeout)))
		add("readable %d writable %d exception %d", FD_ISSET(fd, &in), FD_ISSET(fd, &out),
		    FD_ISSET(fd, &except));
	line(label);
}

static void with_select(void)
{
	int fd = open_raw(can0);

	section("select");
	show_truth("descriptor fits", fd < FD_SETSIZE);
	if (fd >= FD_SETSIZE)
		return;
	show_select("empty", fd, false);
	write_frame(fd, UPLOAD_REQUEST);
	show_select("woken by a node", fd, true);
	show_select("one frame", fd, false);
	close(fd);
	show_select("closed", fd, false);
}

static void show_epoll(const char *label, int epoll, int timeout_ms)
{
	static const struct name names[] = {
		NAME(EPOLLIN), NAME(EPOLLOUT), NAME(EPOLLERR), NAME(EPOLLHUP), NAME(EPOLLRDHUP), {}
	};
	struct epoll_event events[2];
	int count = epoll_wait(epoll, events, ARRAY_SIZE(events), timeout_ms);

	if (add_result(count) && count) {
		add_flags(events[0].events, names);
		add("data %u", events[0].data.u32);
	}
	line(label);
}

static int watch(int epoll, int operation, int fd, uint32_t events)
{
	return epoll_ctl(epoll, operation, fd, &(struct epoll_event){ events, { .u32 = COOKIE } });
}

static void with_epoll(void)
{
	int epoll = epoll_create1(0), fd = open_raw(can0), copy;

	section("epoll");
	show("add", watch(epoll, EPOLL_CTL_ADD, fd, EPOLLIN | EPOLLRDHUP));
	show("add again", watch(epoll, EPOLL_CTL_ADD, fd, EPOLLIN));
	show_epoll("empty", epoll, 0);
	write_frame(fd, UPLOAD_REQUEST);
	show_epoll("woken by a node", epoll, PATIENCE_MS);
	show_epoll("level stays", epoll, 0);
	discard(fd);
	show_epoll("level falls", epoll, 0);
	show("change to writing", watch(epoll, EPOLL_CTL_MOD, fd, EPOLLOUT));
	show_epoll("writable", epoll, 0);

	show("change to edges", watch(epoll, EPOLL_CTL_MOD, fd, EPOLLIN | EPOLLET));
	transmit(can0, "121#");
	show_epoll("edge", epoll, 0);
	show_epoll("no second edge", epoll, 0);
	transmit(can0, "122#");
	show_epoll("edge of a second frame", epoll, 0);
	show_next("one of two", fd);
	show_epoll("no edge from receiving", epoll, 0);
	discard(fd);
	transmit(can0, "123#");
	show_epoll("edge after emptying", epoll, 0);

	show("change to one shot", watch(epoll, EPOLL_CTL_MOD, fd, EPOLLIN | EPOLLONESHOT));
	show_epoll("one shot", epoll, 0);
	transmit(can0, "124#");
	show_epoll("no second shot", epoll, 0);
	show("remove", watch(epoll, EPOLL_CTL_DEL, fd, 0));
	show("remove again", watch(epoll, EPOLL_CTL_DEL, fd, 0));

	watch(epoll, EPOLL_CTL_ADD, fd, EPOLLIN);
	copy = dup(fd);
	close(fd);
	show_epoll("kept by a copy", epoll, 0);
	close(copy);
	show_epoll("removed by the last close", epoll, 0);

	fd = open_unbound();
	show("add before bind", watch(epoll, EPOLL_CTL_ADD, fd, EPOLLIN));
	bind_to(fd, can0);
	transmit(can0, "125#");
	show_epoll("still watched after bind", epoll, 0);
}

void test_polling(void)
{
	with_poll();
	with_select();
	with_epoll();
}
