/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The server: the user host on the real clock, for "run --engine native" and "serve".
 *
 * It is one thread around libevent. Whoever sends or receives frames, such as a
 * socket of the command or a TCP client, is a port.
 */
#ifndef VCO_VCANOPEN_SERVER_SERVER_H
#define VCO_VCANOPEN_SERVER_SERVER_H

#include <event2/event.h>
#include <net/if.h>
#include <sys/queue.h>
#include <sys/time.h>

#include "../../host/host.h"
#include "../tool.h"
#include "control.h"

/* A bus, as its masters see it. They all share its one controller and queue. */
struct interface {
	TAILQ_ENTRY(interface) in_server;
	struct host_listener listener;
	struct vco_host *host;		/* NULL while the ports hear that it is gone */
	char name[IF_NAMESIZE];
	int index;			/* which no interface of the machine has */
	bool up, carrier;
	struct can_bittiming timing;	/* as a master has last set it */
};

struct bus_frame {
	struct can_frame frame;
	const struct interface *interface;
	int64_t time;			/* its end on the wire, as CLOCK_REALTIME */
	uint64_t sender;		/* the ID of a port, or 0 for a node or the controller */
	bool loopback;			/* false if its sender hides it from other sockets */
};

enum link_event { LINK_ADDED, LINK_UP, LINK_DOWN, LINK_CARRIER, LINK_REMOVED };

struct port;

/* Each is optional, and is called for all buses. It may send, but must not close a port. */
struct port_ops {
	/* In wire order, with error frames and the port's own. */
	void (*receive)(struct port *port, const struct bus_frame *frame);
	/* Some port's frame has been sent or dropped, which makes room in the queue. */
	void (*tx_done)(struct port *port, const struct interface *interface, bool is_own);
	void (*link)(struct port *port, const struct interface *interface, enum link_event event);
};

struct port {
	TAILQ_ENTRY(port) in_server;
	const struct port_ops *ops;
	uint64_t id;
};

/* What "run" and "serve" both take. Each may be NULL. */
struct server_options {
	const char *bench, *seed, *log_path, *name;
};

TAILQ_HEAD(interface_list, interface);

extern struct event_base *server_events;
extern struct interface_list interfaces;

static inline struct timespec timespec_of(int64_t time)
{
	return (struct timespec){ time / NSEC_PER_SEC, time % NSEC_PER_SEC };
}

/* server.c */
void server_prepare(const struct server_options *options);
void server_start(void (*booted)(void));
void server_check_requests(control_check_fn check);
void server_run(void);
void server_stop(void);
bool server_finish(void);
bool server_show_warnings(void);
struct event *server_watch(int fd, short what, event_callback_fn callback, void *data);
void server_arm(struct event *timer, int64_t delay);
void server_note_warning(const char *bus, const char *text);

/* real_clock.c */
int64_t clock_monotonic(void);
void clock_catch_up(void);
int64_t clock_delay(void);

/* interface.c */
void interfaces_init(void);
struct interface *interface_named(const char *name);
struct interface *interface_at(int index);
void ports_deliver(void);
bool ports_are_behind(void);
int64_t ports_rest_until(void);
void port_open(struct port *port, const struct port_ops *ops);
void port_close(struct port *port);
int port_send(const struct port *port, const struct interface *interface,
	      const struct can_frame *frame, bool loopback);

/* frame_log.c */
void frame_log_start(int fd);
bool frame_log_finish(void);

#endif
