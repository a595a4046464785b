// SPDX-License-Identifier: GPL-2.0
/* The broadcast manager. */

#include <sys/uio.h>

#include "oracle.h"

#include <linux/can/bcm.h>

#define MOST_FRAMES	256
#define MOST_READS	1000
#define HEAD_SIZE	sizeof(struct bcm_msg_head)
#define TIMED		(SETTIMER | STARTTIMER)
#define PERIOD		{ .tv_usec = 5000 }
#define HOUR		{ .tv_sec = 3600 }
#define TOO_LONG	{ .tv_sec = 401 * 24 * 3600 }
#define ID		0x123

/* The members of a struct bcm_msg_head. */
#define HEAD(...)	((struct bcm_msg_head){ __VA_ARGS__ })

struct message {
	struct bcm_msg_head head;
	struct can_frame frames[MOST_FRAMES + 2];
};

static const struct name opcodes[] = {
	NAME(TX_SETUP), NAME(TX_DELETE), NAME(TX_READ), NAME(TX_SEND), NAME(RX_SETUP),
	NAME(RX_DELETE), NAME(RX_READ), NAME(TX_STATUS), NAME(TX_EXPIRED), NAME(RX_STATUS),
	NAME(RX_TIMEOUT), NAME(RX_CHANGED), {}
};

static const struct name job_flags[] = {
	NAME(SETTIMER), NAME(STARTTIMER), NAME(TX_COUNTEVT), NAME(TX_ANNOUNCE), NAME(TX_CP_CAN_ID),
	NAME(RX_FILTER_ID), NAME(RX_CHECK_DLC), NAME(RX_NO_AUTOTIMER), NAME(RX_ANNOUNCE_RESUME),
	NAME(TX_RESET_MULTI_IDX), NAME(RX_RTR_FRAME), NAME(CAN_FD_FRAME), {}
};

static int fd = -1, witness = -1;

static int connect_to(int index)
{
	struct sockaddr_can address = address_of(index);

	return connect(fd, (struct sockaddr *)&address, sizeof(address));
}

static void begin_unconnected(const char *name)
{
	section(name);
	close(fd);
	close(witness);
	settle(can0);
	witness = open_raw(can0);
	fd = socket(AF_CAN, SOCK_DGRAM, CAN_BCM);
}

static void begin(const char *name)
{
	begin_unconnected(name);
	if (connect_to(can0))
		die("cannot connect a BCM socket: %m");
}

/* Returns the size. The head counts the frames, unless it has a number already. */
static size_t compose(struct message *message, struct bcm_msg_head head, const char *frames)
{
	struct strings list = strings_of(frames);
	size_t i;

	message->head = head;
	message->head.nframes = head.nframes ?: list.count;
	for (i = 0; i < list.count; i++)
		message->frames[i] = frame_of(list.items[i]);
	return HEAD_SIZE + list.count * CAN_MTU;
}

static void order(const char *label, struct bcm_msg_head head, const char *frames)
{
	struct message message;

	show(label, write(fd, &message, compose(&message, head, frames)));
}

static void add_reply(const struct message *message, long size)
{
	const struct bcm_msg_head *head = &message->head;
	long i;

	if (!add_result(size) || size < (long)HEAD_SIZE)
		return;
	add_name(head->opcode, opcodes);
	add("id %X", head->can_id);
	add_flags(head->flags, job_flags);
	add("count %u ival1 %ld.%06ld ival2 %ld.%06ld frames %u", head->count, head->ival1.tv_sec,
	    head->ival1.tv_usec, head->ival2.tv_sec, head->ival2.tv_usec, head->nframes);
	for (i = 0; i < (long)((size - HEAD_SIZE) / CAN_MTU); i++)
		add_frame(&message->frames[i]);
}

static void show_reply(const char *label)
{
	struct message message;

	add_reply(&message, read(fd, &message, sizeof(message)));
	line(label);
}

static void show_job(const char *label, int opcode, canid_t id)
{
	const struct bcm_msg_head head = { .opcode = opcode, .can_id = id };

	if (write(fd, &head, HEAD_SIZE) < 0)
		show(label, -1);
	else
		show_reply(label);
}

/* Sends the frames, and prints those that the socket then reports. */
static void show_changes(const char *label, const char *frames)
{
	struct message message;
	int i;

	transmit(can0, frames);
	for (i = 0; i < MOST_READS && recv(fd, &message, sizeof(message), MSG_DONTWAIT) > 0; i++) {
		if (message.head.opcode == RX_CHANGED)
			add_frame(message.frames);
		else
			add_name(message.head.opcode, opcodes);
	}
	line(label);
}

static void show_frames(const char *label, int count)
{
	struct can_frame frame;

	while (count--) {
		if (read(witness, &frame, sizeof(frame)) < 0) {
			add_result(-1);
			break;
		}
		add_frame(&frame);
	}
	line(label);
}

/* Prints what is sent in the time of several periods. */
static void show_rest(const char *label)
{
	usleep(PAUSE_US);
	settle(can0);
	show_waiting(label, witness);
}

static void show_silence(const char *label)
{
	settle(can0);
	discard(witness);
	show_rest(label);
}

static void connecting(void)
{
	struct sockaddr_can address = address_of(can0);
	struct sockaddr *generic = (struct sockaddr *)&address;
	socklen_t size = sizeof(address);

	begin_unconnected("BCM socket");
	show_int("type", fd, SOL_SOCKET, SO_TYPE);
	show_int("domain", fd, SOL_SOCKET, SO_DOMAIN);
	show_int("protocol", fd, SOL_SOCKET, SO_PROTOCOL);
	show("set a raw option", set_int(fd, SOL_CAN_RAW, CAN_RAW_LOOPBACK, 1));
	show_int("get a raw option", fd, SOL_CAN_RAW, CAN_RAW_LOOPBACK);
	order("write before connect", HEAD(.opcode = TX_SEND), "123#");
	show("bind", bind_to(fd, can0));
	show("short address", connect(fd, generic, sizeof(address.can_family)));
	show("bad address", connect(fd, bad_pointer, size));
	show("unknown index", connect_to(UNKNOWN_INDEX));
	show("lo", connect_to(if_nametoindex("lo")));
	show("connect", connect_to(can0));
	show("connect again", connect_to(can1));
	show_name("getsockname", fd);
	show("getpeername", getpeername(fd, generic, &size));
	show("listen", listen(fd, 1));
	show("shutdown", shutdown(fd, SHUT_RDWR));
	show_poll("poll", fd, POLLIN | POLLOUT, 0);
	show("nothing to receive", recv(fd, &address, sizeof(address), MSG_DONTWAIT));
	begin_unconnected("BCM socket");
	address.can_family = AF_INET;
	show("another family", connect(fd, generic, sizeof(address)));
}

static void wrong_orders(void)
{
	static const int sizes[] = { 0, HEAD_SIZE - 1, HEAD_SIZE, HEAD_SIZE + 1, HEAD_SIZE + 15 };
	struct message message = {};
	const struct name *opcode;
	size_t i, size;

	begin("BCM misuse");
	for (opcode = opcodes; opcode->text; opcode++)
		order(label_of("bare %s", opcode->text),
		      HEAD(.opcode = opcode->value, .can_id = opcode->value), "");
	order("opcode 0", HEAD(.opcode = 0), "123#");
	size = compose(&message, HEAD(.opcode = TX_SEND), "123#");
	for (i = 0; i < ARRAY_SIZE(sizes); i++)
		show(label_of("%d bytes", sizes[i]), write(fd, &message, sizes[i]));
	show("bad pointer", write(fd, bad_pointer, size));
	order("TX_SEND of two", HEAD(.opcode = TX_SEND), "123# 124#");
	message.frames[0].len = CAN_MAX_DLEN + 1;
	show("TX_SEND of length 9", write(fd, &message, size));
	message.head.opcode = TX_SETUP;
	show("TX_SETUP of length 9", write(fd, &message, size));
	compose(&message, HEAD(.opcode = TX_SEND, .flags = CAN_FD_FRAME), "123#");
	show("FD flag with a classic frame", write(fd, &message, size));
	show("TX_SEND of an FD frame", write(fd, &message, HEAD_SIZE + CANFD_MTU));
	order("fewer frames than said", HEAD(.opcode = TX_SETUP, .nframes = 2), "123#");
	order("more frames than said", HEAD(.opcode = TX_SETUP, .nframes = 1), "123# 124#");
	for (i = MOST_FRAMES; i <= MOST_FRAMES + 2; i++) {
		message.head = HEAD(.opcode = TX_SETUP, .can_id = i, .nframes = i);
		size = HEAD_SIZE + i * CAN_MTU;
		show(label_of("TX_SETUP of %zu", i), write(fd, &message, size));
		message.head.opcode = RX_SETUP;
		show(label_of("RX_SETUP of %zu", i), write(fd, &message, size));
	}
	order("a million microseconds",
	      HEAD(.opcode = TX_SETUP, .flags = SETTIMER, .ival1.tv_usec = USEC_PER_SEC), "123#");
	order("negative time", HEAD(.opcode = TX_SETUP, .flags = SETTIMER, .ival2.tv_sec = -1),
	      "123#");
	order("401 days", HEAD(.opcode = RX_SETUP, .flags = SETTIMER, .ival1 = TOO_LONG), "");
	order("401 days without SETTIMER", HEAD(.opcode = RX_SETUP, .ival1 = TOO_LONG), "");
	order("reply to a data frame",
	      HEAD(.opcode = RX_SETUP, .flags = RX_RTR_FRAME, .can_id = ID), "123#");
	order("reply with no frame",
	      HEAD(.opcode = RX_SETUP, .flags = RX_RTR_FRAME, .can_id = ID | CAN_RTR_FLAG), "");
	show_rest("frames sent");
}

static void single_frames(void)
{
	struct message message;
	struct iovec parts[] = { { &message, HEAD_SIZE }, { message.frames, CAN_MTU } };

	begin("BCM send");
	order("TX_SEND", HEAD(.opcode = TX_SEND), "123#01");
	show_next("its frame", witness);
	compose(&message, HEAD(.opcode = TX_SEND), "12345678#02");
	show("writev", writev(fd, parts, ARRAY_SIZE(parts)));
	show_frames("frame of writev", 1);
	order("job with no timer", HEAD(.opcode = TX_SETUP, .can_id = ID), "124#03");
	show_rest("it sends nothing");
	show_job("its status", TX_READ, ID);
	order("TX_ANNOUNCE", HEAD(.opcode = TX_SETUP, .flags = TX_ANNOUNCE, .can_id = ID),
	      "124#04");
	show_rest("it sends once");
	order("TX_CP_CAN_ID",
	      HEAD(.opcode = TX_SETUP, .flags = TX_ANNOUNCE | TX_CP_CAN_ID, .can_id = ID),
	      "124#05");
	show_rest("it has the job's identifier");
	order("update with more frames", HEAD(.opcode = TX_SETUP, .can_id = ID), "123# 123#");
	order("SETTIMER alone",
	      HEAD(.opcode = TX_SETUP, .flags = SETTIMER, .can_id = ID, .count = 2,
		   .ival1 = PERIOD), "123#06");
	show_rest("it does not start");
	show_job("status with a timer", TX_READ, ID);
	order("STARTTIMER alone", HEAD(.opcode = TX_SETUP, .flags = STARTTIMER, .can_id = ID),
	      "123#07");
	show_frames("it starts", 2);
	show_rest("it ends");
	order("TX_DELETE", HEAD(.opcode = TX_DELETE, .can_id = ID), "");
	order("TX_DELETE again", HEAD(.opcode = TX_DELETE, .can_id = ID), "");
	show_job("status afterwards", TX_READ, ID);
}

static void counted(void)
{
	int64_t start;

	begin("BCM count");
	start = now_us();
	order("three",
	      HEAD(.opcode = TX_SETUP, .flags = TIMED | TX_COUNTEVT, .can_id = ID, .count = 3,
		   .ival1 = PERIOD), "123#01");
	show_frames("its frames", 3);
	show_truth("they took two periods",
		   now_us() - start >= 2 * (struct bcm_timeval)PERIOD.tv_usec);
	show_reply("event");
	show_rest("no fourth");
	show_job("status", TX_READ, ID);
	order("one",
	      HEAD(.opcode = TX_SETUP, .flags = TIMED | TX_COUNTEVT, .can_id = ID, .count = 1,
		   .ival1 = PERIOD), "123#02");
	show_rest("its frame");
	show_changes("event for one", "");
	order("five of three frames",
	      HEAD(.opcode = TX_SETUP, .flags = TIMED, .can_id = ID + 1, .count = 5,
		   .ival1 = PERIOD), "121#01 122#02 123#03");
	show_frames("in turn", 5);
	show_changes("no event unless asked for", "");
	order("go on", HEAD(.opcode = TX_SETUP, .flags = TX_ANNOUNCE, .can_id = ID + 1),
	      "121#04 122#05 123#06");
	show_rest("from the next frame");
	order("once more", HEAD(.opcode = TX_SETUP, .flags = TX_ANNOUNCE, .can_id = ID + 1),
	      "121#04 122#05 123#06");
	order("TX_RESET_MULTI_IDX",
	      HEAD(.opcode = TX_SETUP, .flags = TX_ANNOUNCE | TX_RESET_MULTI_IDX, .can_id = ID + 1),
	      "121#07 122#08 123#09");
	show_rest("from the first frame");
	order("an hour apart",
	      HEAD(.opcode = TX_SETUP, .flags = TIMED, .can_id = ID, .count = 3, .ival1 = HOUR),
	      "123#0A");
	show_rest("the first comes at once");
	show_job("count that is left", TX_READ, ID);
	order("two, then endless",
	      HEAD(.opcode = TX_SETUP, .flags = TIMED | TX_COUNTEVT, .can_id = ID, .count = 2,
		   .ival1 = PERIOD, .ival2 = PERIOD), "123#0B");
	show_frames("more than two", 4);
	show_reply("event between the intervals");
}

static void start_cycle(const char *label)
{
	order(label, HEAD(.opcode = TX_SETUP, .flags = TIMED, .can_id = ID, .ival2 = PERIOD),
	      "123#01");
	show_frames(label_of("%s, frames", label), 3);
}

static void cyclic(void)
{
	struct can_frame frame = {};
	int i, copy;
	pid_t child;

	begin("BCM cycle");
	start_cycle("start");
	show_job("status", TX_READ, ID);
	order("update", HEAD(.opcode = TX_SETUP, .can_id = ID), "123#02");
	for (i = 0; i < MOST_READS && frame.data[0] != 2; i++)
		if (read(witness, &frame, sizeof(frame)) < 0)
			break;
	show_frames("goes on with new data", 3);
	order("intervals of 0", HEAD(.opcode = TX_SETUP, .flags = SETTIMER, .can_id = ID), "123#");
	show_silence("after intervals of 0");
	start_cycle("for TX_DELETE");
	order("TX_DELETE", HEAD(.opcode = TX_DELETE, .can_id = ID), "");
	show_silence("after TX_DELETE");
	start_cycle("for close");
	copy = dup(fd);
	close(fd);
	fd = -1;
	settle(can0);
	discard(witness);
	show_frames("kept by a copy", 3);
	close(copy);
	show_silence("after close");
	child = start_child();
	if (!child) {
		fd = socket(AF_CAN, SOCK_DGRAM, CAN_BCM);
		connect_to(can0);
		start_cycle("in a child");
		_exit(has_timed_out);
	}
	show("status of the child", end_of_child(child));
	show_silence("after its exit");
}

static void contents(void)
{
	begin("BCM filter");
	order("by identifier", HEAD(.opcode = RX_SETUP, .flags = RX_FILTER_ID, .can_id = ID), "");
	show_job("its status", RX_READ, ID);
	transmit(can0, "123#01");
	show_poll("poll", fd, POLLIN, 0);
	show_reply("whole message");
	show_changes("every frame", "123#01 123#01 124#02 123#R 00000123#03 123#");
	order("update with a mask", HEAD(.opcode = RX_SETUP, .can_id = ID), "000#FF");
	order("RX_DELETE", HEAD(.opcode = RX_DELETE, .can_id = ID), "");
	order("RX_DELETE again", HEAD(.opcode = RX_DELETE, .can_id = ID), "");
	show_changes("after RX_DELETE", "123#01");
	order("by mask", HEAD(.opcode = RX_SETUP, .can_id = ID), "000#0FFF");
	show_job("status with a mask", RX_READ, ID);
	show_changes("changes", "123#0000 123#0000 123#1000 123#1100 123#110099 123#1101");
	order("same mask again", HEAD(.opcode = RX_SETUP, .can_id = ID), "000#0FFF");
	show_changes("forgets the last frame", "123#1101 123#1101");
	order("RX_CHECK_DLC", HEAD(.opcode = RX_SETUP, .flags = RX_CHECK_DLC, .can_id = ID),
	      "000#FF");
	show_changes("changes of length", "123#01 123#01 123#0100 123#0102 123#01");
	order("extended", HEAD(.opcode = RX_SETUP, .can_id = ID | CAN_EFF_FLAG), "");
	show_changes("extended frames", "00000123#01 00000124#01");
	order("multiplex", HEAD(.opcode = RX_SETUP, .can_id = ID + 1),
	      "000#FF 000#01FF 000#0200FF");
	show_job("status of the multiplex", RX_READ, ID + 1);
	show_changes("changes of each page",
		     "124#010000 124#020000 124#030000 124#010001 124#010100 124#020100 124#020001");
	order("own frames", HEAD(.opcode = TX_SEND), "00000123#02");
	show_changes("own frame is reported", "");
}

static void show_envelope(const char *label, size_t size, int flags)
{
	char control[ROOM] __aligned(8) = {};
	struct sockaddr_can address = {};
	struct message reply;
	struct iovec part = { &reply, size };
	struct msghdr message = {
		.msg_name = &address, .msg_namelen = sizeof(address),
		.msg_iov = &part, .msg_iovlen = 1,
		.msg_control = control, .msg_controllen = sizeof(control),
	};
	long result = recvmsg(fd, &message, flags);

	/* The head has padding, whose bytes mean nothing. */
	part.iov_len = sizeof(reply.head.opcode);
	add_message(&message, sizeof(address), result);
	line(label);
}

static void on_any_bus(void)
{
	struct sockaddr_can address = address_of(can0);
	struct sockaddr *generic = (struct sockaddr *)&address;
	struct message message;
	size_t size = compose(&message, HEAD(.opcode = TX_SEND), "124#01");

	begin_unconnected("BCM on any bus");
	show("connect", connect_to(ANY_INDEX));
	order("TX_SEND", HEAD(.opcode = TX_SEND), "124#");
	order("TX_SETUP", HEAD(.opcode = TX_SETUP), "124#");
	show("sendto", sendto(fd, &message, size, 0, generic, sizeof(address)));
	show_frames("its frame", 1);
	show("short address", sendto(fd, &message, size, 0, generic, sizeof(address.can_family)));
	address.can_ifindex = UNKNOWN_INDEX;
	show("unknown index", sendto(fd, &message, size, 0, generic, sizeof(address)));
	address.can_family = AF_INET;
	show("another family", sendto(fd, &message, size, 0, generic, sizeof(address)));
	order("RX_SETUP", HEAD(.opcode = RX_SETUP, .can_id = ID), "");
	transmit(can1, "123#01");
	transmit(can0, "123#02 123#03 123#04");
	show_envelope("MSG_PEEK", sizeof(message), MSG_PEEK);
	show_envelope("from can1", sizeof(message), 0);
	show_envelope("short buffer", sizeof(message.head.opcode), 0);
	show_envelope("MSG_TRUNC", sizeof(message.head.opcode), MSG_TRUNC);
	set_int(fd, SOL_SOCKET, SO_TIMESTAMP, 1);
	show_envelope("with a time stamp", sizeof(message), 0);
	order("RX_SETUP for a node", HEAD(.opcode = RX_SETUP, .can_id = 0x581), "");
	transmit(can0, UPLOAD_REQUEST);
	show_envelope("from a node", sizeof(message), 0);
}

static void timeouts(void)
{
	begin("BCM time-out");
	order("started", HEAD(.opcode = RX_SETUP, .flags = TIMED, .can_id = ID, .ival1 = PERIOD),
	      "");
	show_reply("with no frame");
	usleep(PAUSE_US);
	show_changes("only once", "");
	order("not started",
	      HEAD(.opcode = RX_SETUP, .flags = SETTIMER, .can_id = ID + 1, .ival1 = PERIOD),
	      "000#FF");
	usleep(PAUSE_US);
	show_changes("waits for a frame", "");
	transmit(can0, "124#01");
	show_reply("first frame");
	show_reply("after the first frame");
	transmit(can0, "124#01");
	show_reply("after the same frame");
	order("RX_ANNOUNCE_RESUME",
	      HEAD(.opcode = RX_SETUP, .flags = RX_ANNOUNCE_RESUME, .can_id = ID + 1), "000#FF");
	transmit(can0, "124#01");
	show_reply("frame before the gap");
	show_reply("the gap");
	transmit(can0, "124#01");
	show_reply("same frame after the gap");
	show_reply("second gap");
	order("RX_NO_AUTOTIMER",
	      HEAD(.opcode = RX_SETUP, .flags = RX_NO_AUTOTIMER, .can_id = ID + 1), "000#FF");
	transmit(can0, "124#02");
	usleep(PAUSE_US);
	show_changes("a frame starts no timer", "");
}

static void throttling(void)
{
	struct message message = {};
	int i;

	begin("BCM throttle");
	order("an hour", HEAD(.opcode = RX_SETUP, .flags = SETTIMER, .can_id = ID, .ival2 = HOUR),
	      "");
	show_changes("only the first", "123#01 123#02 123#03");
	order("off", HEAD(.opcode = RX_SETUP, .flags = SETTIMER, .can_id = ID), "");
	show_changes("gives the last", "");
	order("brief",
	      HEAD(.opcode = RX_SETUP, .flags = SETTIMER, .can_id = ID, .ival2.tv_usec = PAUSE_US),
	      "");
	transmit(can0, "123#04 123#05 123#06");
	show_reply("the first at once");
	for (i = 0; i < 2 && message.frames[0].data[0] != 6; i++)
		if (read(fd, &message, sizeof(message)) < 0)
			add_result(-1);
	add_frame(message.frames);
	line("the last in the end");
}

static void remote_requests(void)
{
	const canid_t id = ID | CAN_RTR_FLAG;

	begin("BCM reply");
	order("set up", HEAD(.opcode = RX_SETUP, .flags = RX_RTR_FRAME, .can_id = id), "124#01");
	transmit(can0, "123#R");
	show_frames("request and reply", 2);
	order("with TX_CP_CAN_ID",
	      HEAD(.opcode = RX_SETUP, .flags = RX_RTR_FRAME | TX_CP_CAN_ID, .can_id = id),
	      "124#02");
	show_job("status", RX_READ, id);
	transmit(can0, "123#R");
	show_frames("reply with the same identifier", 2);
	show_changes("nothing is reported", "123#03");
	show_rest("no reply to a data frame");
}

void test_bcm(void)
{
	connecting();
	wrong_orders();
	single_frames();
	counted();
	cyclic();
	contents();
	on_any_bus();
	timeouts();
	throttling();
	remote_requests();
}
