// SPDX-License-Identifier: GPL-2.0
/*
 * A peer is one client of a text protocol, on a TCP connection or a terminal.
 *
 * Nothing here waits. A peer that sends faster than the wire is not read until there is
 * room, and one that reads more slowly loses the frames that its buffer cannot hold.
 */

#include <errno.h>
#include <event2/buffer.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "serve.h"

#define INPUT_SIZE	4096
/* Over a second of a full wire at 1 Mbit/s with slcan, and half of that with socketcand. */
#define FRAMES_ROOM	(256 << 10)
/* A client that has lost frames can still ask about it. */
#define REPLIES_ROOM	(2 * FRAMES_ROOM)
/* Enough to keep the wire full, and all that another client's frame has to wait for. */
#define QUEUED_MAX	HOST_TX_BUFFERS
#define HOLD_NS		(250 * NSEC_PER_MSEC)

struct peer {
	TAILQ_ENTRY(peer) in_peers, in_waiting;
	struct session session;
	struct port port;
	const struct protocol *protocol;
	void (*closed)(void);
	char *name;
	int fd;

	struct event *readable;
	char input[INPUT_SIZE];
	size_t taken, received;
	unsigned int queued;		/* frames of its own that the bus has yet to send */
	bool is_waiting, has_ended;

	struct event *writable, *hold_timer;
	struct evbuffer *output, *held;
	bool holds_frames, is_deaf;
	unsigned long long lost, lost_when_told;
};

TAILQ_HEAD(peer_list, peer);

static struct peer_list peers = TAILQ_HEAD_INITIALIZER(peers);
/* Those with a frame for which there was no room, in the order of their turns. */
static struct peer_list waiting = TAILQ_HEAD_INITIALIZER(waiting);

static struct peer *peer_of(struct session *session)
{
	return container_of(session, struct peer, session);
}

static size_t backlog(const struct peer *peer)
{
	return evbuffer_get_length(peer->output) + evbuffer_get_length(peer->held);
}

/* All that one turn of the main loop has for a client goes in one write. */
static void schedule_write(struct peer *peer)
{
	if (!event_pending(peer->writable, EV_WRITE, NULL))
		event_active(peer->writable, EV_WRITE, 0);
}

static void tell_losses(struct peer *peer)
{
	if (peer->lost != peer->lost_when_told)
		serve_say("%s has lost %llu frames", peer->name, peer->lost);
	peer->lost_when_told = peer->lost;
}

static void drop(struct peer *peer)
{
	void (*closed)(void) = peer->closed;

	tell_losses(peer);
	if (peer->is_waiting)
		TAILQ_REMOVE(&waiting, peer, in_waiting);
	TAILQ_REMOVE(&peers, peer, in_peers);
	port_close(&peer->port);
	event_free(peer->readable);
	event_free(peer->writable);
	event_free(peer->hold_timer);
	evbuffer_free(peer->output);
	evbuffer_free(peer->held);
	close(peer->fd);
	free(peer->name);
	free(peer);
	if (closed)
		closed();
}

/* A port's operation must not close it, so that is left to write_output(). */
static void end(struct peer *peer)
{
	peer->has_ended = true;
	event_del(peer->readable);
	event_active(peer->writable, EV_WRITE, 0);
}

static void write_output(int fd, short what, void *data)
{
	struct peer *peer = data;
	size_t length = evbuffer_get_length(peer->output);

	/* What the client sent before it went is still for the wire. */
	if (length && evbuffer_write(peer->output, fd) < 0 && errno != EAGAIN) {
		peer->is_deaf = true;
		evbuffer_drain(peer->output, length);
	}
	if (peer->has_ended)
		drop(peer);
	else if (evbuffer_get_length(peer->output))
		event_add(peer->writable, NULL);
	else
		tell_losses(peer);
}

static void take_input(struct peer *peer)
{
	size_t first = peer->taken;
	bool waits;

	while (peer->taken < peer->received && !peer->has_ended &&
	       peer->protocol->take(&peer->session, peer->input[peer->taken]))
		peer->taken++;
	/* It has not had its turn, and so keeps its place. */
	if (peer->is_waiting && peer->taken == first)
		return;

	waits = peer->taken < peer->received && !peer->has_ended;
	if (peer->is_waiting)
		TAILQ_REMOVE(&waiting, peer, in_waiting);
	if (waits) {
		TAILQ_INSERT_TAIL(&waiting, peer, in_waiting);
		event_del(peer->readable);
	} else if (!peer->has_ended) {
		event_add(peer->readable, NULL);
	}
	peer->is_waiting = waits;
}

static void read_input(int fd, short what, void *data)
{
	struct peer *peer = data;
	ssize_t length = read(fd, peer->input, sizeof(peer->input));
	const int on = true;

	if (length <= 0) {
		if (!length || errno != EAGAIN)
			end(peer);
		return;
	}
	/* With Nagle's algorithm, a client's next frame would wait for our delayed ACK. */
	if (peer->session.can_hang_up)
		setsockopt(fd, IPPROTO_TCP, TCP_QUICKACK, &on, sizeof(on));
	peer->taken = 0;
	peer->received = length;
	clock_catch_up();
	take_input(peer);
}

static void give_turns(void)
{
	struct peer *last = TAILQ_LAST(&waiting, peer_list), *next = TAILQ_FIRST(&waiting);
	struct peer *peer = NULL;

	while (peer != last) {
		peer = next;
		next = TAILQ_NEXT(peer, in_waiting);
		take_input(peer);
	}
}

static void note_room(struct port *port, const struct interface *interface, bool is_own)
{
	struct peer *peer = container_of(port, struct peer, port);

	peer->queued -= is_own;
	if (is_own || peer == TAILQ_FIRST(&waiting))
		give_turns();
}

static void pass_frame(struct port *port, const struct bus_frame *frame)
{
	struct peer *peer = container_of(port, struct peer, port);
	char text[FRAME_TEXT_SIZE];
	size_t length;

	if (frame->sender == port->id || peer->is_deaf || peer->has_ended ||
	    strcmp(frame->interface->name, peer->session.bus))
		return;
	length = peer->protocol->format(&peer->session, &frame->frame, frame->time, text);
	if (!length)
		return;

	if (backlog(peer) + length <= FRAMES_ROOM &&
	    !evbuffer_add(peer->holds_frames ? peer->held : peer->output, text, length)) {
		schedule_write(peer);
		return;
	}
	peer->session.has_overrun = true;
	if (!peer->lost++)
		serve_say("%s reads too slowly, and is losing frames", peer->name);
}

void session_reply(struct session *session, const char *text)
{
	struct peer *peer = peer_of(session);

	if (peer->is_deaf || backlog(peer) > REPLIES_ROOM)
		return;
	evbuffer_add(peer->output, text, strlen(text));
	schedule_write(peer);
}

int session_send(struct session *session, const struct can_frame *frame)
{
	const struct interface *interface = interface_named(session->bus);
	struct peer *peer = peer_of(session);
	int err;

	if (!interface)
		return -ENODEV;
	err = peer->queued < QUEUED_MAX ? port_send(&peer->port, interface, frame, true) : -ENOBUFS;
	peer->queued += !err;
	return err;
}

void session_hang_up(struct session *session, const char *cause)
{
	serve_say("%s is closed: %s", peer_of(session)->name, cause);
	end(peer_of(session));
}

void session_hold_frames(struct session *session)
{
	peer_of(session)->holds_frames = true;
	server_arm(peer_of(session)->hold_timer, HOLD_NS);
}

void session_release_frames(struct session *session)
{
	struct peer *peer = peer_of(session);

	if (!peer->holds_frames)
		return;
	peer->holds_frames = false;
	evbuffer_add_buffer(peer->output, peer->held);
	schedule_write(peer);
}

static void end_hold(int fd, short what, void *session)
{
	session_release_frames(session);
}

void session_warn_of_bitrate(struct session *session, uint32_t bitrate)
{
	serve_say("%s runs at %u bit/s and %s at %u, so no frame passes between them",
		  peer_of(session)->name, bitrate, session->bus, session_bus_bitrate(session));
}

/* It owns @fd from now on. Only a terminal has @closed, which is called once the peer is gone. */
void peer_start(int fd, const struct protocol *protocol, const char *name, void (*closed)(void))
{
	static const struct port_ops ops = { .receive = pass_frame, .tx_done = note_room };
	struct peer *peer = must_have(calloc(1, sizeof(*peer)));

	memcpy(peer->session.bus, first_bus, sizeof(first_bus));
	peer->session.can_hang_up = !closed;
	peer->protocol = protocol;
	peer->closed = closed;
	peer->name = text_of("%s %s", protocol->name, name);
	peer->fd = fd;
	peer->readable = server_watch(fd, EV_READ, read_input, peer);
	peer->writable = must_have(event_new(server_events, fd, EV_WRITE, write_output, peer));
	peer->hold_timer = must_have(evtimer_new(server_events, end_hold, &peer->session));
	peer->output = must_have(evbuffer_new());
	peer->held = must_have(evbuffer_new());
	TAILQ_INSERT_TAIL(&peers, peer, in_peers);
	port_open(&peer->port, &ops);
	session_reply(&peer->session, protocol->greeting);
}

/* On a wire that takes no frames, clients that have left would keep their places for ever. */
static bool drop_one_that_has_left(void)
{
	struct peer *peer;

	TAILQ_FOREACH(peer, &waiting, in_waiting) {
		struct pollfd state = { peer->fd, POLLRDHUP };

		if (peer->session.can_hang_up && poll(&state, 1, 0) > 0) {
			serve_say("%s has left, and its waiting frames are dropped", peer->name);
			drop(peer);
			return true;
		}
	}
	return false;
}

/* For another TCP client. */
bool peers_have_room(void)
{
	const struct peer *peer;
	unsigned int count = 0;

	TAILQ_FOREACH(peer, &peers, in_peers)
		count += peer->session.can_hang_up;
	return count < TCP_CLIENTS_MAX || drop_one_that_has_left();
}

void peers_finish(void)
{
	while (!TAILQ_EMPTY(&peers))
		drop(TAILQ_FIRST(&peers));
}
