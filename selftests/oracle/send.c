// SPDX-License-Identifier: GPL-2.0
/* Each way to send on a raw socket. */

#include <limits.h>
#include <sys/uio.h>

#include "oracle.h"

#define BATCH		3
#define HEADER_SIZE	8
#define LONG_DLC	12

static int fd, witness;

/* Prints the result, and what either bus has carried. */
static void sent(const char *label, long result)
{
	add_result(result);
	settle(can0);
	settle(can1);
	add("then");
	show_waiting(label, witness);
}

static void sizes(void)
{
	static const int tried[] = { 0, 1, 8, 15, 16, 17, 32, CANFD_MTU, ROOM };
	struct can_frame frames[ROOM / CAN_MTU] = { frame_of("123#1122") };
	size_t i;

	section("write");
	for (i = 0; i < ARRAY_SIZE(tried); i++)
		sent(label_of("%d bytes", tried[i]), write(fd, frames, tried[i]));
	sent("bad pointer", write(fd, bad_pointer, CAN_MTU));
	sent("bad pointer and size", write(fd, bad_pointer, CAN_MTU - 1));
	set_int(fd, SOL_CAN_RAW, CAN_RAW_FD_FRAMES, 1);
	sent("FD frame with FD on", write(fd, frames, CANFD_MTU));
	sent("classic frame with FD on", write(fd, frames, CAN_MTU));
	set_int(fd, SOL_CAN_RAW, CAN_RAW_FD_FRAMES, 0);
}

static void contents(void)
{
	static const struct {
		const char *label;
		struct can_frame frame;
	} tried[] = {
		{ "no data", { .can_id = 0x123 } },
		{ "length 8", { .can_id = 0x123, .len = 8, .data = { 1, 2, 3, 4, 5, 6, 7, 8 } } },
		{ "length 9", { .can_id = 0x123, .len = 9 } },
		{ "length 255", { .can_id = 0x123, .len = 255 } },
		{ "DLC above 8", { .can_id = 0x123, .len = 8, .len8_dlc = LONG_DLC } },
		{ "remote with a length", { .can_id = 0x123 | CAN_RTR_FLAG, .len = 4 } },
		{ "remote with length 9", { .can_id = 0x123 | CAN_RTR_FLAG, .len = 9 } },
		{ "highest extended identifier", { .can_id = CAN_EFF_MASK | CAN_EFF_FLAG } },
		{ "long identifier without its flag", { .can_id = 0x12345123 } },
		{ "error flag", { .can_id = 0x123 | CAN_ERR_FLAG, .len = 8 } },
	};
	struct can_frame frame = { .can_id = 0x123, .len = 1, .__pad = 1, .__res0 = 2 };
	size_t i;

	set_int(witness, SOL_CAN_RAW, CAN_RAW_ERR_FILTER, CAN_ERR_MASK);
	for (i = 0; i < ARRAY_SIZE(tried); i++)
		sent(tried[i].label, write(fd, &tried[i].frame, CAN_MTU));
	memcpy(frame.data, "abcdefgh", CAN_MAX_DLEN);
	write(fd, &frame, sizeof(frame));
	if (add_result(read(witness, &frame, sizeof(frame))))
		add_bytes(&frame, sizeof(frame));
	line("unused bytes in the echo");
}

static void vectors(void)
{
	struct can_frame frame = frame_of("123#1122");
	static struct iovec many[IOV_MAX + 1];
	struct iovec parts[] = { { &frame, HEADER_SIZE }, {}, { frame.data, CAN_MAX_DLEN } };
	struct iovec two[] = { { &frame, CAN_MTU }, { &frame, CAN_MTU } };

	section("writev");
	sent("one part", writev(fd, two, 1));
	sent("three parts", writev(fd, parts, ARRAY_SIZE(parts)));
	sent("half a frame", writev(fd, parts, 1));
	sent("two frames", writev(fd, two, ARRAY_SIZE(two)));
	sent("no parts", writev(fd, two, 0));
	many[IOV_MAX - 1] = two[0];
	sent("the most parts", writev(fd, many, IOV_MAX));
	sent("too many parts", writev(fd, many, IOV_MAX + 1));
	sent("bad vector", writev(fd, bad_pointer, 1));
	sent("pwritev2 with no offset", pwritev2(fd, two, 1, -1, 0));
	parts[2].iov_base = bad_pointer;
	sent("bad part", writev(fd, parts, ARRAY_SIZE(parts)));
}

static long send_to(int from, int family, int index, socklen_t length)
{
	struct sockaddr_can room[ROOM / sizeof(struct sockaddr_can)] = {
		{ .can_family = family, .can_ifindex = index },
	};
	struct can_frame frame = frame_of("123#03");

	return sendto(from, &frame, sizeof(frame), 0, (struct sockaddr *)room, length);
}

static void addresses(void)
{
	static const struct name flags[] = {
		{ 0, "no flags" }, NAME(MSG_DONTWAIT), NAME(MSG_NOSIGNAL), NAME(MSG_MORE),
		NAME(MSG_OOB), NAME(MSG_CONFIRM), NAME(MSG_DONTROUTE), NAME(MSG_EOR), {}
	};
	static const int lengths[] = { 0, 7, 8, 128, 129 };
	const socklen_t whole = sizeof(struct sockaddr_can);
	int unbound = open_unbound(), any = open_raw(ANY_INDEX);
	struct can_frame frame = frame_of("123#02");
	const struct name *flag;
	size_t i;

	section("send");
	for (flag = flags; flag->text; flag++)
		sent(flag->text, send(fd, &frame, sizeof(frame), flag->value));
	sent("0 bytes", send(fd, &frame, 0, 0));
	sent("15 bytes", send(fd, &frame, CAN_MTU - 1, 0));
	sent("bad pointer", send(fd, bad_pointer, CAN_MTU, 0));
	sent("unbound", send(unbound, &frame, sizeof(frame), 0));
	sent("unbound, by write", write(unbound, &frame, sizeof(frame)));
	sent("unbound, 15 bytes", write(unbound, &frame, CAN_MTU - 1));
	sent("bound to any", send(any, &frame, sizeof(frame), 0));

	section("sendto");
	show("the other bus", send_to(fd, AF_CAN, can1, whole));
	show_next("arrival on the other bus", witness);
	show("unbound", send_to(unbound, AF_CAN, can1, whole));
	show_next("arrival from the unbound", witness);
	show_name("name of the unbound", unbound);
	sent("bound to any", send_to(any, AF_CAN, can0, whole));
	sent("index 0", send_to(fd, AF_CAN, ANY_INDEX, whole));
	sent("unknown index", send_to(fd, AF_CAN, UNKNOWN_INDEX, whole));
	sent("lo", send_to(fd, AF_CAN, if_nametoindex("lo"), whole));
	sent("AF_INET", send_to(fd, AF_INET, can0, whole));
	for (i = 0; i < ARRAY_SIZE(lengths); i++)
		sent(label_of("address of %d", lengths[i]), send_to(fd, AF_CAN, can0, lengths[i]));
	sent("bad address", sendto(fd, &frame, sizeof(frame), 0, bad_pointer, whole));
	close(unbound);
	close(any);
}

static void messages(void)
{
	struct sockaddr_can address = address_of(can1);
	struct can_frame frame = frame_of("123#04");
	struct iovec parts[] = { { &frame, HEADER_SIZE }, { frame.data, CAN_MAX_DLEN } };
	const struct msghdr good = { .msg_iov = parts, .msg_iovlen = ARRAY_SIZE(parts) };
	struct cmsghdr control[2] = { { CMSG_LEN(sizeof(int)), SOL_SOCKET, SO_TYPE } };
	struct msghdr message = good;

	section("sendmsg");
	sent("two parts", sendmsg(fd, &message, 0));
	message.msg_name = &address;
	sent("address of 0", sendmsg(fd, &message, 0));
	message.msg_namelen = sizeof(address);
	show("the other bus", sendmsg(fd, &message, 0));
	show_next("arrival on the other bus", witness);
	message.msg_namelen = sizeof(address.can_family);
	sent("short address", sendmsg(fd, &message, 0));
	message.msg_name = bad_pointer;
	sent("bad address", sendmsg(fd, &message, 0));
	message = good;
	message.msg_iovlen = 1;
	sent("half a frame", sendmsg(fd, &message, 0));
	message.msg_iovlen = 0;
	sent("no parts", sendmsg(fd, &message, 0));
	message.msg_iovlen = IOV_MAX + 1;
	sent("too many parts", sendmsg(fd, &message, 0));
	message = good;
	message.msg_iov = bad_pointer;
	sent("bad vector", sendmsg(fd, &message, 0));
	message = good;
	message.msg_control = control;
	message.msg_controllen = CMSG_SPACE(sizeof(int));
	sent("unknown control message", sendmsg(fd, &message, 0));
	control[0].cmsg_level = SOL_CAN_RAW;
	sent("control message of another level", sendmsg(fd, &message, 0));
	message.msg_control = bad_pointer;
	sent("bad control pointer", sendmsg(fd, &message, 0));
	sent("bad header", sendmsg(fd, bad_pointer, 0));
}

/* @wrong is the message that is a byte short, if any. */
static void try_batch(const char *label, int count, int wrong)
{
	struct mmsghdr headers[BATCH] = {};
	struct can_frame frames[BATCH];
	struct iovec parts[BATCH];
	int i, result;

	for (i = 0; i < BATCH; i++) {
		frames[i] = (struct can_frame){ .can_id = 0x123, .len = 1, .data = { i } };
		parts[i] = (struct iovec){ &frames[i], CAN_MTU - (i == wrong) };
		headers[i].msg_hdr = (struct msghdr){ .msg_iov = &parts[i], .msg_iovlen = 1 };
	}
	result = sendmmsg(fd, headers, count, 0);
	if (result >= 0)
		add("lengths %u %u %u,", headers[0].msg_len, headers[1].msg_len,
		    headers[2].msg_len);
	sent(label, result);
}

void test_send(void)
{
	fd = open_raw(can0);
	witness = open_raw(ANY_INDEX);
	sizes();
	contents();
	vectors();
	addresses();
	messages();
	section("sendmmsg");
	try_batch("three", BATCH, -1);
	try_batch("none", 0, -1);
	try_batch("first is wrong", BATCH, 0);
	try_batch("second is wrong", BATCH, 1);
	show_int("error afterwards", fd, SOL_SOCKET, SO_ERROR);
	sent("bad pointer", sendmmsg(fd, bad_pointer, 1, 0));
}
