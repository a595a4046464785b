// SPDX-License-Identifier: GPL-2.0
/* Sockets whose link goes down, or whose bus is removed. */

#include "oracle.h"

#include <linux/can/bcm.h>

/* The error waits for the reader, so the result is the same if that has not blocked yet. */
static pid_t start_reader(int fd, bool with_recvmsg)
{
	pid_t child = start_child();
	struct can_frame frame;
	long result;

	if (child) {
		usleep(PAUSE_US);
		return child;
	}
	if (with_recvmsg)
		result = recvmsg(fd, &(struct msghdr){}, 0);
	else
		result = read(fd, &frame, sizeof(frame));
	exit(result < 0 ? errno : 0);
}

static void show_reader(const char *label, pid_t child)
{
	errno = end_of_child(child);
	show(label, errno ? -1 : 0);
}

static int open_bcm_on(int index)
{
	struct sockaddr_can address = address_of(index);
	int fd = socket(AF_CAN, SOCK_DGRAM | SOCK_NONBLOCK, CAN_BCM);

	show("BCM connect", connect(fd, (struct sockaddr *)&address, sizeof(address)));
	return fd;
}

static long send_by_bcm(int fd)
{
	struct bcm_msg_head head = { .opcode = TX_SEND, .nframes = 1 };
	char message[sizeof(head) + CAN_MTU];
	struct can_frame frame = frame_of("123#");

	memcpy(message, &head, sizeof(head));
	memcpy(message + sizeof(head), &frame, sizeof(frame));
	return write(fd, message, sizeof(message));
}

static void link_down(void)
{
	int queued = open_raw(can0), reader, writer, asker, any, other_bus, late, bcm;
	pid_t in_read, in_recvmsg;

	section("link down");
	transmit(can0, "121#");
	reader = open_raw(can0);
	writer = open_raw(can0);
	asker = open_raw(can0);
	any = open_raw(ANY_INDEX);
	other_bus = open_raw(can1);
	bcm = open_bcm_on(can0);
	in_read = start_reader(open_raw(can0), false);
	in_recvmsg = start_reader(open_raw(can0), true);
	set_up(can0, false);
	show_reader("blocked read", in_read);
	show_reader("blocked recvmsg", in_recvmsg);
	show_poll("poll", reader, POLLIN | POLLOUT, 0);
	show_read("read", reader);
	show_poll("poll after the read", reader, POLLIN | POLLOUT, 0);
	show_waiting("second read", reader);
	show_read("read with a frame waiting", queued);
	show_read("the frame that waited", queued);
	show_int("SO_ERROR", asker, SOL_SOCKET, SO_ERROR);
	show_int("SO_ERROR again", asker, SOL_SOCKET, SO_ERROR);
	show("write", write_frame(writer, "122#"));
	show_int("SO_ERROR after the write", writer, SOL_SOCKET, SO_ERROR);
	show("second write", write_frame(writer, "122#"));
	show("write of 1 byte", write(writer, "", 1));
	show_int("socket on any bus", any, SOL_SOCKET, SO_ERROR);
	show_int("socket on the other bus", other_bus, SOL_SOCKET, SO_ERROR);
	show_name("name", reader);
	show_int("BCM error", bcm, SOL_SOCKET, SO_ERROR);
	show("BCM send", send_by_bcm(bcm));
	late = open_unbound();
	show("bind", bind_to(late, can0));
	show_poll("poll after bind", late, POLLIN, 0);

	section("link up again");
	set_up(can0, true);
	show("write with an old error", write_frame(late, "123#"));
	show("write", write_frame(writer, "124#"));
	settle(can0);
	show_waiting("old socket", reader);
	show_waiting("socket bound meanwhile", late);
	show("BCM send", send_by_bcm(bcm));
	show_read("BCM frame", reader);
}

static void bus_removed(void)
{
	struct can_frame frame = frame_of("123#");
	int index, reader, writer, blocked, any, bcm;
	struct sockaddr_can address;
	char name[IF_NAMESIZE];
	pid_t in_read;

	section("new bus");
	any = open_raw(ANY_INDEX);
	run_tool("up " EXTRA_BENCH);
	index = if_nametoindex(EXTRA_BUS);
	address = address_of(index);
	show_next("boot-up at a socket on any bus", any);
	reader = open_raw(index);
	writer = open_raw(index);
	bcm = open_bcm_on(index);
	/* Or a reader could see either of the two errors that a removal brings. */
	set_up(index, false);
	blocked = open_raw(index);
	show_int("error of a link that is down", blocked, SOL_SOCKET, SO_ERROR);
	in_read = start_reader(blocked, false);

	section("bus removed");
	run_tool("down " EXTRA_BENCH);
	show_reader("blocked read", in_read);
	show_poll("poll", reader, POLLIN | POLLOUT, 0);
	show_read("read", reader);
	show_waiting("second read", reader);
	show_name("name", reader);
	show("write", write_frame(writer, "123#"));
	show_int("SO_ERROR", writer, SOL_SOCKET, SO_ERROR);
	show("sendto", sendto(any, &frame, sizeof(frame), 0, (struct sockaddr *)&address,
			      sizeof(address)));
	show_int("socket on any bus", any, SOL_SOCKET, SO_ERROR);
	show_int("BCM error", bcm, SOL_SOCKET, SO_ERROR);
	show("BCM send", send_by_bcm(bcm));
	show("bind", bind_to(writer, index));
	show("if_nametoindex", if_nametoindex(EXTRA_BUS) ? 0 : -1);
	show("if_indextoname", if_indextoname(index, name) ? 0 : -1);
	show("bind to another bus", bind_to(reader, can0));
	transmit(can0, "124#");
	show_waiting("its filters are gone", reader);

	section("bus made again");
	run_tool("up " EXTRA_BENCH);
	show_truth("has a new index", (int)if_nametoindex(EXTRA_BUS) != index);
	show("write on an old socket", write_frame(writer, "123#"));
	run_tool("down " EXTRA_BENCH);
}

void test_outages(void)
{
	link_down();
	bus_removed();
}
