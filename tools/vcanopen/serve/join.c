// SPDX-License-Identifier: GPL-2.0
/*
 * --join: passes frames between the first bus and an interface of the machine.
 *
 * No frame crosses twice: a raw socket does not receive its own frames, and those that this
 * port has put on the bus are known by their sender.
 */

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "serve.h"

/* A controller's queue holds ten frames, and the boot-ups of a bench come all at once. */
#define OUTPUT_FRAMES	1024
/* poll() does not tell when that queue has room. This is ten frames at 1 Mbit/s. */
#define RETRY_NS	(500 * NSEC_PER_USEC)
#define RECONNECT_NS	(200 * NSEC_PER_MSEC)
#define RECEIVE_BUFFER	(1 << 20)
/* Then the nodes have their turn. */
#define READS_MAX	64
#define RESTART_MS	100

static struct {
	const char *name;
	struct port port;
	int fd;				/* -1 while the interface is down or gone */
	struct event *readable, *retry_timer, *reconnect_timer;

	struct can_frame input;
	bool has_input;			/* which waits for room on the bus */
	uint32_t socket_drops;

	struct can_frame output[OUTPUT_FRAMES];
	size_t written, queued;		/* these only grow */
	unsigned long long lost_in, lost_out;
} join;

/* Returns 0 or a negative errno. */
static int open_socket(void)
{
	struct sockaddr_can address = { AF_CAN, if_nametoindex(join.name) };
	const int on = true, room = RECEIVE_BUFFER;
	socklen_t size = sizeof(int);
	int fd, error;

	if (!address.can_ifindex)
		return -ENODEV;
	fd = socket(AF_CAN, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, CAN_RAW);
	if (fd < 0)
		return -errno;
	setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &room, sizeof(room));
	setsockopt(fd, SOL_SOCKET, SO_RXQ_OVFL, &on, sizeof(on));
	/* On an interface that is down, bind() succeeds and leaves an error behind. */
	if (bind(fd, (void *)&address, sizeof(address)) ||
	    getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &size))
		error = errno;
	if (error)
		close(fd);
	join.fd = error ? -1 : fd;
	join.socket_drops = 0;
	return -error;
}

void join_prepare(const char *name)
{
	int error;

	join.name = name;
	error = -open_socket();
	if (error)
		die("cannot join %s: %s", name,
		    !if_nametoindex(name) ? "there is no such interface" :
		    error == ENODEV ? "it is not a CAN interface" :
		    error == ENETDOWN ? "it is down" :
		    error == EAFNOSUPPORT ? "this kernel has no SocketCAN" : strerror(error));
}

static void tell_losses(void)
{
	if (join.lost_out || join.lost_in)
		serve_say("frames lost so far: %llu for %s, and %llu from it", join.lost_out,
			  join.name, join.lost_in);
}

/* An adapter that is plugged in again is a new interface with the old name. */
static void disconnect(void)
{
	serve_say("%s is %s; the nodes run on, and join it again when it is back", join.name,
		  if_nametoindex(join.name) ? "down" : "gone");
	event_free(join.readable);
	close(join.fd);
	join.fd = -1;
	join.lost_out += join.queued - join.written;
	join.written = join.queued;
	join.lost_in += join.has_input;
	join.has_input = false;
	server_arm(join.reconnect_timer, RECONNECT_NS);
}

static void write_output(int fd, short what, void *data)
{
	for (; join.written != join.queued; join.written++) {
		if (write(join.fd, &join.output[join.written % OUTPUT_FRAMES], CAN_MTU) >= 0)
			continue;
		if (errno == ENOBUFS || errno == EAGAIN)
			server_arm(join.retry_timer, RETRY_NS);
		else
			disconnect();
		return;
	}
}

static void pass_frame(struct port *port, const struct bus_frame *frame)
{
	if (frame->sender == port->id || frame->frame.can_id & CAN_ERR_FLAG ||
	    strcmp(frame->interface->name, first_bus))
		return;
	if (join.fd < 0 || join.queued - join.written == OUTPUT_FRAMES) {
		if (!join.lost_out++ && join.fd >= 0)
			serve_say("%s does not take the nodes' frames fast enough; some are lost",
				  join.name);
		return;
	}
	join.output[join.queued++ % OUTPUT_FRAMES] = frame->frame;
	if (!evtimer_pending(join.retry_timer, NULL))
		write_output(join.fd, 0, NULL);
}

static void count_socket_drops(const struct cmsghdr *header)
{
	uint32_t drops;

	if (!header)
		return;
	memcpy(&drops, CMSG_DATA(header), sizeof(drops));
	if (!join.lost_in)
		serve_say("%s carries more frames than %s can; some are lost", join.name,
			  first_bus);
	join.lost_in += drops - join.socket_drops;
	join.socket_drops = drops;
}

static bool receive(void)
{
	char control[CMSG_SPACE(sizeof(uint32_t))] __aligned(sizeof(long));
	struct iovec part = { &join.input, sizeof(join.input) };
	struct msghdr message = {
		.msg_iov = &part, .msg_iovlen = 1,
		.msg_control = control, .msg_controllen = sizeof(control),
	};

	join.has_input = recvmsg(join.fd, &message, 0) >= 0;
	if (join.has_input)
		count_socket_drops(CMSG_FIRSTHDR(&message));
	else if (errno != EAGAIN)
		disconnect();
	return join.has_input;
}

/* Returns false if the frame has to wait. A real bus does not wait for nodes that are paused. */
static bool send_input(void)
{
	const struct interface *interface = interface_named(first_bus);

	join.has_input = interface && !host_is_paused(interface->host) &&
			 port_send(&join.port, interface, &join.input, true) == -ENOBUFS;
	return !join.has_input;
}

static void take_input(void)
{
	int reads = 0;

	while (join.fd >= 0 && reads++ < READS_MAX && (join.has_input || receive()) && send_input())
		;
	if (join.has_input)
		event_del(join.readable);
	else if (join.fd >= 0)
		event_add(join.readable, NULL);
}

static void read_input(int fd, short what, void *data)
{
	clock_catch_up();
	take_input();
}

static void note_room(struct port *port, const struct interface *interface, bool is_own)
{
	if (join.has_input)
		take_input();
}

static void reconnect(int fd, short what, void *data)
{
	if (open_socket()) {
		server_arm(join.reconnect_timer, RECONNECT_NS);
		return;
	}
	join.readable = server_watch(join.fd, EV_READ, read_input, NULL);
	serve_say("%s is back", join.name);
	tell_losses();
}

/*
 * A frame from the interface has been acknowledged there, so it must not wait for a node
 * that is switched off. And nobody on that side could end a bus-off on this one.
 */
static void set_up_bus(struct port *port, const struct interface *interface, enum link_event event)
{
	struct vcanopen_link link;

	if (event != LINK_ADDED || !interface->host || strcmp(interface->name, first_bus))
		return;
	host_get_link(interface->host, &link);
	link.modes |= CAN_CTRLMODE_PRESUME_ACK;
	link.restart_ms = RESTART_MS;
	host_set_link(interface->host, &link);
}

/* Before the nodes boot, so that their boot-ups cross too. */
void join_start(void)
{
	static const struct port_ops ops = { pass_frame, note_room, set_up_bus };

	join.retry_timer = must_have(evtimer_new(server_events, write_output, NULL));
	join.reconnect_timer = must_have(evtimer_new(server_events, reconnect, NULL));
	join.readable = server_watch(join.fd, EV_READ, read_input, NULL);
	port_open(&join.port, &ops);
}

void join_finish(void)
{
	port_close(&join.port);
	join.lost_out += join.queued - join.written;
	tell_losses();
}
