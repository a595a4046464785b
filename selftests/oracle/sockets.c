// SPDX-License-Identifier: GPL-2.0
/* The steps that most topics take with a raw socket. */

#include "oracle.h"

#define MOST_FRAMES	2000

struct sockaddr_can address_of(int index)
{
	return (struct sockaddr_can){ .can_family = AF_CAN, .can_ifindex = index };
}

struct can_frame frame_of(const char *text)
{
	struct can_frame frame;

	if (!frame_parse(text, &frame))
		die("%s is no frame", text);
	return frame;
}

int bind_to(int fd, int index)
{
	struct sockaddr_can address = address_of(index);

	return bind(fd, (struct sockaddr *)&address, sizeof(address));
}

int open_unbound(void)
{
	int fd = socket(AF_CAN, SOCK_RAW, CAN_RAW);

	if (fd < 0)
		die("cannot open a raw socket: %m");
	return fd;
}

static int open_filtered(int index, canid_t id)
{
	const struct can_filter filter = { id, CAN_SFF_MASK | CAN_EFF_FLAG };
	int fd = open_unbound();

	if (setsockopt(fd, SOL_CAN_RAW, CAN_RAW_FILTER, &filter, sizeof(filter)) ||
	    bind_to(fd, index))
		die("cannot bind a raw socket: %m");
	return fd;
}

/* It receives all but the markers. */
int open_raw(int index)
{
	return open_filtered(index, MARKER_ID | CAN_INV_FILTER);
}

int set_int(int fd, int level, int name, int value)
{
	return setsockopt(fd, level, name, &value, sizeof(value));
}

long write_frame(int fd, const char *text)
{
	struct can_frame frame = frame_of(text);

	return write(fd, &frame, sizeof(frame));
}

/* A bus keeps its order: once a marker is back, all that was sent before it has been delivered. */
void settle(int index)
{
	struct can_frame marker = { .can_id = MARKER_ID };
	int fd = open_filtered(index, MARKER_ID);

	restart_watchdog();
	if (set_int(fd, SOL_CAN_RAW, CAN_RAW_RECV_OWN_MSGS, 1) ||
	    write(fd, &marker, sizeof(marker)) < 0 || read(fd, &marker, sizeof(marker)) < 0) {
		add_result(-1);
		add("(marker)");
	}
	close(fd);
}

/* Sends the frames, which spaces separate, and returns when they have been delivered. */
void transmit(int index, const char *frames)
{
	struct strings list = strings_of(frames);
	int fd = open_raw(index);
	size_t i;

	for (i = 0; i < list.count; i++) {
		if (write_frame(fd, list.items[i]) < 0) {
			add_result(-1);
			add("(sending %s)", list.items[i]);
		}
	}
	settle(index);
	close(fd);
}

/* Returns how many frames were waiting. */
int discard(int fd)
{
	struct can_frame frame;
	int count = 0;

	while (count < MOST_FRAMES && recv(fd, &frame, sizeof(frame), MSG_DONTWAIT) > 0)
		count++;
	return count;
}

void show_int(const char *label, int fd, int level, int name)
{
	int value[2] = { -1 };
	socklen_t size = sizeof(value);

	if (add_result(getsockopt(fd, level, name, value, &size))) {
		if (level == SOL_SOCKET && name == SO_ERROR && value[0])
			add("size %u value %s", size, strerrorname_np(value[0]) ?: "?");
		else
			add("size %u value %d", size, value[0]);
	}
	line(label);
}

void show_name(const char *label, int fd)
{
	struct sockaddr_storage address = {};
	socklen_t size = sizeof(address);

	if (add_result(getsockname(fd, (struct sockaddr *)&address, &size)))
		add_address(&address, sizeof(address), size);
	line(label);
}

void show_poll(const char *label, int fd, short events, int timeout_ms)
{
	static const struct name names[] = {
		NAME(POLLIN), NAME(POLLPRI), NAME(POLLOUT), NAME(POLLERR), NAME(POLLHUP),
		NAME(POLLNVAL), NAME(POLLRDNORM), NAME(POLLWRNORM), NAME(POLLWRBAND),
		NAME(POLLRDHUP), {}
	};
	struct pollfd entry = { .fd = fd, .events = events };

	if (add_result(poll(&entry, 1, timeout_ms)))
		add_flags(entry.revents, names);
	line(label);
}

void show_read(const char *label, int fd)
{
	struct can_frame frame = {};

	if (add_result(read(fd, &frame, sizeof(frame))))
		add_frame(&frame);
	line(label);
}

void show_shaped(const char *label, int fd, struct shape shape)
{
	char data[ROOM] __aligned(8) = {}, control[ROOM] __aligned(8) = {};
	struct sockaddr_storage address = {};
	struct iovec vector = { data, shape.data };
	struct msghdr message = {
		.msg_name = &address, .msg_namelen = shape.name,
		.msg_iov = &vector, .msg_iovlen = 1,
		.msg_control = control, .msg_controllen = shape.control,
	};

	add_message(&message, shape.name, recvmsg(fd, &message, shape.flags));
	line(label);
}

/* Waits for one frame, and prints all that comes with it. */
void show_next(const char *label, int fd)
{
	show_shaped(label, fd, (struct shape){ ROOM, sizeof(struct sockaddr_can), ROOM });
}

/* Prints the frames that have been delivered, without the markers. */
void show_waiting(const char *label, int fd)
{
	struct can_frame frame;
	long result;
	int i;

	for (i = 0; i < MOST_FRAMES; i++) {
		result = recv(fd, &frame, sizeof(frame), MSG_DONTWAIT);
		if (result != sizeof(frame)) {
			if (result >= 0 || errno != EAGAIN)
				add_result(result);
			break;
		}
		if (frame.can_id != MARKER_ID)
			add_frame(&frame);
	}
	line(label);
}
