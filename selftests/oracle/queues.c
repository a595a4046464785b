// SPDX-License-Identifier: GPL-2.0
/*
 * A full transmit queue, send buffer and receive buffer. The counts that depend on how much
 * memory the kernel gives a frame have lines of their own, whose labels say "exact".
 */

#include "oracle.h"

#include <linux/sock_diag.h>

#define MOST_FRAMES	100
#define FLOOD		40
#define SMALL_BUFFER	4096

static long write_numbered(int fd, int number, int flags)
{
	const struct can_frame frame = { .can_id = 0x123, .len = 1, .data = { number } };

	return send(fd, &frame, sizeof(frame), flags);
}

/* Returns how many frames the socket took. */
static int fill(int fd, int flags)
{
	long result = 0;
	int count;

	for (count = 0; count < MOST_FRAMES; count++) {
		result = write_numbered(fd, count, flags);
		if (result < 0)
			break;
	}
	show("first refusal", result);
	show("exact count taken", count);
	return count;
}

static bool arrive_in_order(int fd, int count)
{
	struct can_frame frame;
	int i;

	for (i = 0; i < count; i++)
		if (read(fd, &frame, sizeof(frame)) != sizeof(frame) || frame.data[0] != i)
			return false;
	return true;
}

static void transmit_queue(void)
{
	int fd = open_raw(can1), witness = open_raw(can1), other = open_raw(can1), count;

	section("full queue");
	run_tool("-i can1 fault bus open on");
	count = fill(fd, 0);
	show("write", write_frame(fd, "124#"));
	show("MSG_DONTWAIT", write_numbered(fd, 0, MSG_DONTWAIT));
	show("another socket", write_frame(other, "124#"));
	show_poll("poll", fd, POLLIN | POLLOUT, 0);
	show_int("error", fd, SOL_SOCKET, SO_ERROR);
	show_waiting("echoes with no acknowledgment", witness);
	run_tool("-i can1 fault bus open off");
	show_truth("all arrive later, in order", arrive_in_order(witness, count));
	show("write afterwards", write_frame(fd, "125#"));
	settle(can1);
	show_waiting("no refused frame arrives", witness);
	close(other);
	close(witness);
	close(fd);
}

static void send_buffer(void)
{
	const struct timeval brief = { .tv_usec = PAUSE_US }, endless = {};
	int fd = open_raw(can0), witness = open_raw(can0), count;
	pid_t child;

	section("full send buffer");
	set_int(fd, SOL_SOCKET, SO_SNDBUF, 0);
	run_tool("-i can0 fault bus open on");
	count = fill(fd, MSG_DONTWAIT);
	show_poll("poll", fd, POLLOUT, 0);
	fcntl(fd, F_SETFL, O_NONBLOCK);
	show("non-blocking write", write_frame(fd, "124#"));
	fcntl(fd, F_SETFL, 0);
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &brief, sizeof(brief));
	show("write with a time-out", write_frame(fd, "124#"));
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &endless, sizeof(endless));
	child = start_child();
	if (!child)
		exit(write_numbered(fd, count, 0) != CAN_MTU);
	run_tool("-i can0 fault bus open off");
	show_poll("poll once the bus is back", fd, POLLOUT, PATIENCE_MS);
	show("status of a blocked writer", end_of_child(child));
	show_truth("all arrive, in order", arrive_in_order(witness, count + 1));
	settle(can0);
	show_waiting("no refused frame arrives", witness);
	close(witness);
	close(fd);
}

static void overflow(const char *name, int size)
{
	int i, kept, sender = open_raw(can0), fd = open_raw(can0), roomy = open_raw(can0);
	uint32_t memory[SK_MEMINFO_VARS] = {};
	socklen_t length = sizeof(memory);
	struct can_frame frame;

	section(name);
	set_int(fd, SOL_SOCKET, SO_RCVBUF, size);
	set_int(fd, SOL_SOCKET, SO_RXQ_OVFL, 1);
	for (i = 0; i < FLOOD; i++)
		write_numbered(sender, i, 0);
	settle(can0);
	show("another socket gets", discard(roomy));
	add_result(getsockopt(fd, SOL_SOCKET, SO_MEMINFO, memory, &length));
	add("size %u buffer %u", length, memory[SK_MEMINFO_RCVBUF]);
	line("SO_MEMINFO");
	show("exact memory in use", memory[SK_MEMINFO_RMEM_ALLOC]);
	show("exact drops", memory[SK_MEMINFO_DROPS]);
	show_poll("poll", fd, POLLIN, 0);
	show_next("oldest frame", fd);
	for (kept = 1; recv(fd, &frame, sizeof(frame), MSG_DONTWAIT) > 0; kept++)
		if (frame.data[0] != kept)
			break;
	show("exact count kept", kept);
	show_truth("some were dropped", memory[SK_MEMINFO_DROPS]);
	show("kept in order and dropped", kept + memory[SK_MEMINFO_DROPS]);
	transmit(can0, "124#");
	show_next("exact drops with the next frame", fd);
	show_int("error", fd, SOL_SOCKET, SO_ERROR);
	close(roomy);
	close(sender);
	close(fd);
}

void test_queues(void)
{
	transmit_queue();
	send_buffer();
	overflow("least receive buffer", 0);
	overflow("small receive buffer", SMALL_BUFFER);
}
