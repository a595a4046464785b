// SPDX-License-Identifier: GPL-2.0
/* A socket under other numbers and in other processes, and other files under its number. */

#include <pthread.h>

#include "oracle.h"

#define LOW_NUMBER	50
#define MIDDLE_NUMBER	100
#define MANY		100
#define ROUNDS		1500

/* The calls in which a CAN socket differs from any other. It must be on can0. */
static void exercise(const char *name, int fd)
{
	section(name);
	show_int("domain", fd, SOL_SOCKET, SO_DOMAIN);
	show_name("name", fd);
	show("write of 1 byte", write(fd, "", 1));
	show("write", write_frame(fd, UPLOAD_REQUEST));
	show_next("answer", fd);
}

static void copies(void)
{
	int fd = open_raw(can0), copy = dup(fd);

	exercise("dup", copy);
	set_int(copy, SOL_CAN_RAW, CAN_RAW_JOIN_FILTERS, 1);
	show_int("shares options", fd, SOL_CAN_RAW, CAN_RAW_JOIN_FILTERS);
	fcntl(copy, F_SETFL, O_NONBLOCK);
	show_next("shares O_NONBLOCK", fd);
	fcntl(copy, F_SETFL, 0);
	transmit(can0, "121# 122#");
	show_read("first frame by one", fd);
	show_read("second frame by the other", copy);
	close(fd);
	exercise("dup, original closed", copy);

	fd = dup2(copy, LOW_NUMBER);
	exercise("dup2", fd);
	show_truth("has the number", fd == LOW_NUMBER);
	show_truth("onto itself", dup2(copy, copy) == copy);
	close(fd);
	fd = dup3(copy, LOW_NUMBER, O_CLOEXEC);
	exercise("dup3", fd);
	show("descriptor flags", fcntl(fd, F_GETFD));
	show("onto itself", dup3(copy, copy, 0));
	close(fd);
	fd = fcntl(copy, F_DUPFD, MIDDLE_NUMBER);
	exercise("F_DUPFD", fd);
	show_truth("is high enough", fd >= MIDDLE_NUMBER);
	show("descriptor flags", fcntl(fd, F_GETFD));
	close(fd);
	fd = fcntl(copy, F_DUPFD_CLOEXEC, 0);
	exercise("F_DUPFD_CLOEXEC", fd);
	show("descriptor flags", fcntl(fd, F_GETFD));
	close(fd);
	close(copy);
}

static void reuse(void)
{
	int fd = open_raw(can0), other = open_raw(can1), pair[2];
	char text[ROOM];

	dup2(fd, other);
	exercise("dup2 onto a CAN socket", other);
	close(other);

	section("Unix socket under a CAN socket's number");
	if (socketpair(AF_UNIX, SOCK_DGRAM, 0, pair))
		die("cannot make a pair of sockets: %m");
	dup2(pair[0], fd);
	show_int("domain", fd, SOL_SOCKET, SO_DOMAIN);
	show("CAN option", set_int(fd, SOL_CAN_RAW, CAN_RAW_LOOPBACK, 1));
	show("write", write(fd, "hello", strlen("hello")));
	show("arrival", recv(pair[1], text, sizeof(text), MSG_DONTWAIT));
	show("write back", write(pair[1], "hi", strlen("hi")));
	show("recv", recv(fd, text, sizeof(text), MSG_DONTWAIT));
	close(pair[0]);
	close(pair[1]);
	close(fd);
}

void use_inherited(int kept, int closed)
{
	exercise("exec", kept);
	show("socket with SOCK_CLOEXEC", write_frame(closed, "123#"));
}

static void *in_thread(void *fd)
{
	restart_watchdog();
	exercise("thread", *(int *)fd);
	return NULL;
}

static void children(void)
{
	int fd = open_raw(can0), closed = socket(AF_CAN, SOCK_RAW | SOCK_CLOEXEC, CAN_RAW);
	pid_t child = start_child();
	pthread_t thread;

	if (!child) {
		exercise("fork", fd);
		set_int(fd, SOL_CAN_RAW, CAN_RAW_JOIN_FILTERS, 1);
		exit(has_timed_out);
	}
	section("fork");
	show("status", end_of_child(child));
	show_int("option that the child has set", fd, SOL_CAN_RAW, CAN_RAW_JOIN_FILTERS);
	exercise("after the child's exit", fd);

	child = start_child();
	if (!child) {
		/* The timer would outlive its handler. */
		alarm(0);
		execl("/proc/self/exe", "oracle", INHERITED_FLAG, text_of("%d", fd),
		      text_of("%d", closed), NULL);
		die("cannot run again: %m");
	}
	section("exec");
	show("status", end_of_child(child));

	child = start_child();
	if (!child) {
		/* The socket outlives the first thread, and the watchdog hits only the second. */
		static int kept;

		kept = fd;
		if (pthread_create(&thread, NULL, in_thread, &kept))
			die("cannot start a thread");
		pthread_exit(NULL);
	}
	section("thread");
	show("status", end_of_child(child));
	close(closed);
	close(fd);
}

static void passing(void)
{
	char control[CMSG_SPACE(sizeof(int))] __aligned(8) = {}, byte = 0;
	struct cmsghdr *header = (struct cmsghdr *)control;
	struct iovec part = { &byte, 1 };
	struct msghdr message = {
		.msg_iov = &part, .msg_iovlen = 1,
		.msg_control = control, .msg_controllen = sizeof(control),
	};
	int pair[2], fd = -1;
	pid_t child;

	section("SCM_RIGHTS");
	if (socketpair(AF_UNIX, SOCK_DGRAM, 0, pair))
		die("cannot make a pair of sockets: %m");
	child = start_child();
	if (!child) {
		fd = open_raw(can0);
		*header = (struct cmsghdr){ CMSG_LEN(sizeof(fd)), SOL_SOCKET, SCM_RIGHTS };
		memcpy(CMSG_DATA(header), &fd, sizeof(fd));
		exit(sendmsg(pair[0], &message, 0) != 1);
	}
	show("status of the sender", end_of_child(child));
	transmit(can0, "121#");
	show("recvmsg", recvmsg(pair[1], &message, 0));
	if (header->cmsg_type == SCM_RIGHTS)
		memcpy(&fd, CMSG_DATA(header), sizeof(fd));
	show_read("frame that came on the way", fd);
	exercise("SCM_RIGHTS", fd);
	close(fd);
	close(pair[0]);
	close(pair[1]);
}

static void numbers(void)
{
	int fds[MANY], i, fd, count = 0;

	section("many sockets");
	for (i = 0; i < MANY; i++)
		fds[i] = open_raw(can0);
	transmit(can0, "121#");
	for (i = 0; i < MANY; i++) {
		count += discard(fds[i]);
		close(fds[i]);
	}
	show("frames received", count);
	for (i = 0; i < ROUNDS; i++) {
		fd = socket(AF_CAN, SOCK_RAW, CAN_RAW);
		if (fd < 0 || close(fd))
			break;
	}
	show("opened and closed in turn", i);
}

void test_descriptors(void)
{
	copies();
	reuse();
	children();
	passing();
	numbers();
}
