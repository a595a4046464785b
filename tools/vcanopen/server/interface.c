// SPDX-License-Identifier: GPL-2.0
/*
 * Passes what happens on each bus to the ports.
 *
 * The host reports from within its lock, where a port could not answer with a frame.
 * So its reports wait in a queue until ports_deliver().
 */

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../client/client.h"
#include "server.h"

/* Well above those of most machines, and still right in a short. */
#define FIRST_INDEX	30000

/* A frame's tag is its port's ID, and below that this bit. */
#define TAG_LOOPBACK	1
#define TAG_ID_SHIFT	1

/*
 * To wake a reader for each frame of a full wire costs most of a core. So after so many frames in
 * a row with none from a master, which may wait for an answer, they are delivered in batches.
 */
#define DENSE_FRAMES	16
#define BATCH_NS	NSEC_PER_MSEC

enum report_kind { REPORT_FRAME, REPORT_DROP, REPORT_LINK };

struct report {
	enum report_kind kind;
	struct interface *interface;
	struct can_frame frame;
	int64_t time;
	uint64_t tag;
	enum link_event event;
};

struct interface_list interfaces = TAILQ_HEAD_INITIALIZER(interfaces);

static TAILQ_HEAD(, port) ports = TAILQ_HEAD_INITIALIZER(ports);
static struct report *reports;
static size_t report_count;
static unsigned int frames_in_a_row;
static int64_t last_frame_time;

static struct interface *interface_of(struct host_listener *listener)
{
	return container_of(listener, struct interface, listener);
}

static void report_frame(struct host_listener *listener, const struct can_frame *frame,
			 int64_t time, uint64_t tag)
{
	*APPEND(reports, report_count) = (struct report){
		REPORT_FRAME, interface_of(listener), *frame, time, tag,
	};
	frames_in_a_row = tag || time - last_frame_time > BATCH_NS / 2 ? 0 : frames_in_a_row + 1;
	last_frame_time = time;
}

static void report_drop(struct host_listener *listener, uint64_t tag)
{
	*APPEND(reports, report_count) = (struct report){
		REPORT_DROP, interface_of(listener), .tag = tag,
	};
}

static void report_link(struct interface *interface, enum link_event event)
{
	*APPEND(reports, report_count) = (struct report){ REPORT_LINK, interface, .event = event };
}

static void note_link(struct host_listener *listener, bool up, bool carrier)
{
	struct interface *interface = interface_of(listener);

	if (up != interface->up)
		report_link(interface, up ? LINK_UP : LINK_DOWN);
	else if (carrier != interface->carrier)
		report_link(interface, LINK_CARRIER);
	interface->up = up;
	interface->carrier = carrier;
}

static void note_removal(struct host_listener *listener)
{
	struct interface *interface = interface_of(listener);

	TAILQ_REMOVE(&interfaces, interface, in_server);
	interface->host = NULL;
	report_link(interface, LINK_REMOVED);
}

/* The machine's CAN interfaces are hidden, so their names are free. */
static int add_interface(struct vco_host *host, const char *name)
{
	static int last_index = FIRST_INDEX;
	struct interface *interface;
	char taken[IF_NAMESIZE];

	if (if_nametoindex(name) && !machine_interface_is_can(name))
		return -EEXIST;
	interface = calloc(1, sizeof(*interface));
	if (!interface)
		return -ENOMEM;

	do
		interface->index = ++last_index;
	while (if_indextoname(interface->index, taken));
	snprintf(interface->name, sizeof(interface->name), "%s", name);
	interface->host = host;
	interface->listener = (struct host_listener){
		report_frame, report_drop, note_link, note_removal,
	};
	host_listen(host, &interface->listener);
	TAILQ_INSERT_TAIL(&interfaces, interface, in_server);
	report_link(interface, LINK_ADDED);
	return 0;
}

void interfaces_init(void)
{
	static const struct host_observer observer = { add_interface, server_note_warning };

	host_observe(&observer);
}

/* Or NULL. */
struct interface *interface_named(const char *name)
{
	struct interface *interface;

	TAILQ_FOREACH(interface, &interfaces, in_server)
		if (!strncmp(interface->name, name, IF_NAMESIZE))
			break;
	return interface;
}

/* Or NULL. */
struct interface *interface_at(int index)
{
	struct interface *interface;

	TAILQ_FOREACH(interface, &interfaces, in_server)
		if (interface->index == index)
			break;
	return interface;
}

static void tell_port(struct port *port, const struct report *report)
{
	const struct port_ops *ops = port->ops;
	const struct bus_frame frame = {
		report->frame, report->interface, report->time, report->tag >> TAG_ID_SHIFT,
		!report->tag || report->tag & TAG_LOOPBACK,
	};

	if (report->kind == REPORT_FRAME && ops->receive)
		ops->receive(port, &frame);
	if (report->tag && ops->tx_done)
		ops->tx_done(port, report->interface, frame.sender == port->id);
	if (report->kind == REPORT_LINK && ops->link)
		ops->link(port, report->interface, report->event);
}

/* What the ports send meanwhile is reported at the next call, so that this one has an end. */
void ports_deliver(void)
{
	struct report *batch = reports, *report;
	size_t count = report_count;
	struct port *port;

	reports = NULL;
	report_count = 0;
	for (report = batch; count--; report++) {
		TAILQ_FOREACH(port, &ports, in_server)
			tell_port(port, report);
		if (report->kind == REPORT_LINK && report->event == LINK_REMOVED)
			free(report->interface);
	}
	free(batch);
}

bool ports_are_behind(void)
{
	return report_count;
}

/* Until this time, the buses' frames can wait. */
int64_t ports_rest_until(void)
{
	return frames_in_a_row < DENSE_FRAMES ? 0 : last_frame_time + BATCH_NS;
}

void port_open(struct port *port, const struct port_ops *ops)
{
	static uint64_t last_id;

	port->ops = ops;
	port->id = ++last_id;
	TAILQ_INSERT_TAIL(&ports, port, in_server);
}

/* The frames that it has sent stay in the queue. */
void port_close(struct port *port)
{
	TAILQ_REMOVE(&ports, port, in_server);
}

/*
 * As host_send(). Each frame that it takes brings one tx_done(), later. Outside of the
 * port's operations, call clock_catch_up() first, or the frame starts in the past.
 */
int port_send(const struct port *port, const struct interface *interface,
	      const struct can_frame *frame, bool loopback)
{
	if (!interface->host)
		return -ENODEV;
	frames_in_a_row = 0;
	return host_send(interface->host, frame,
			 port->id << TAG_ID_SHIFT | (loopback ? TAG_LOOPBACK : 0));
}
