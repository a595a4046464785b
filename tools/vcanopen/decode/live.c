// SPDX-License-Identifier: GPL-2.0
/* Watches an interface. If it is simulated, its nodes give the names, and its faults show too. */

#include <errno.h>
#include <linux/can/raw.h>
#include <linux/net_tstamp.h>
#include <net/if.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "../bench/bench.h"
#include "print.h"

#define POLL_MS		50
#define BUFFER_BYTES	(8 << 20)
/* So that a bus which is faster than we are still has its faults shown. */
#define BATCH_MAX	4096

enum { STAMP_SOFTWARE, STAMP_HARDWARE = 2, STAMPS };

struct watch {
	struct printer *printer;
	struct target target;
	bool is_simulated;
	int socket;
	uint32_t drops;
	uint64_t last_event;
	struct strings names;		/* of all nodes so far, which must last */
	struct vcanopen_event *hits;	/* that are yet to be shown */
	size_t hit_count, hits_shown;
};

static int watch_open_socket(const char *bus)
{
	const int stamps = SOF_TIMESTAMPING_RX_SOFTWARE | SOF_TIMESTAMPING_SOFTWARE |
			   SOF_TIMESTAMPING_RAW_HARDWARE, size = BUFFER_BYTES, on = 1;
	const struct sockaddr_can address = { AF_CAN, if_nametoindex(bus) };
	int fd = socket(AF_CAN, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, CAN_RAW);
	const can_err_mask_t errors = CAN_ERR_MASK;

	if (!address.can_ifindex)
		die("there is no interface " QUOTED, bus);
	if (fd < 0 || setsockopt(fd, SOL_CAN_RAW, CAN_RAW_ERR_FILTER, &errors, sizeof(errors)) ||
	    setsockopt(fd, SOL_SOCKET, SO_TIMESTAMPING, &stamps, sizeof(stamps)) ||
	    setsockopt(fd, SOL_SOCKET, SO_RXQ_OVFL, &on, sizeof(on)) ||
	    setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size)) ||
	    bind(fd, (const struct sockaddr *)&address, sizeof(address)))
		die("cannot watch %s: %m", bus);
	return fd;
}

static void watch_read_stamps(struct watch *watch, struct msghdr *message, struct log_frame *frame)
{
	struct timespec stamps[STAMPS], *stamp;
	struct cmsghdr *part;
	uint32_t drops;

	for (part = CMSG_FIRSTHDR(message); part; part = CMSG_NXTHDR(message, part)) {
		if (part->cmsg_type == SO_RXQ_OVFL) {
			memcpy(&drops, CMSG_DATA(part), sizeof(drops));
			if (drops != watch->drops)
				say("warning: %u frames were lost, since the output is too slow",
				    drops - watch->drops);
			watch->drops = drops;
		} else if (part->cmsg_type == SO_TIMESTAMPING) {
			/* A real controller's own clock may count from anywhere. */
			memcpy(stamps, CMSG_DATA(part), sizeof(stamps));
			stamp = &stamps[watch->is_simulated && stamps[STAMP_HARDWARE].tv_sec ?
					STAMP_HARDWARE : STAMP_SOFTWARE];
			frame->time = stamp->tv_sec * NSEC_PER_SEC + stamp->tv_nsec;
		}
	}
}

/* Returns false if none waits. */
static bool watch_receive(struct watch *watch, struct log_frame *frame)
{
	char control[CMSG_SPACE(STAMPS * sizeof(struct timespec)) + CMSG_SPACE(sizeof(uint32_t))]
		__aligned(sizeof(long));
	struct iovec data = { &frame->frame, sizeof(frame->frame) };
	struct msghdr message = {
		.msg_iov = &data, .msg_iovlen = 1, .msg_control = control,
		.msg_controllen = sizeof(control),
	};
	struct timespec now;

	if (recvmsg(watch->socket, &message, 0) < 0) {
		if (errno != EAGAIN && errno != ENETDOWN && errno != EINTR)
			die("cannot watch %s: %m", watch->target.bus);
		return false;
	}
	memset(frame->frame.data + frame->frame.len, 0, CAN_MAX_DLEN - frame->frame.len);
	frame->time = 0;
	watch_read_stamps(watch, &message, frame);
	if (!frame->time && !clock_gettime(CLOCK_REALTIME, &now))
		frame->time = now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
	frame->elapsed = frame->time;
	frame->has_time = true;
	return true;
}

static void watch_meet(struct watch *watch, const char *name)
{
	struct target target = watch->target;
	size_t i;

	for (i = 0; i < watch->names.count && strcmp(watch->names.items[i], name); i++)
		;
	if (i == watch->names.count)
		strings_add(&watch->names, "%s", name);
	target.node = watch->names.items[i];
	decoder_know_node(&watch->printer->decoder, &target);
}

/* A node that boots may be new, or have a new ID. */
static void watch_take_event(struct watch *watch, const struct vcanopen_event *event)
{
	if (event->kind == VCANOPEN_EVENT_FAULT)
		*APPEND(watch->hits, watch->hit_count) = *event;
	else if (event->kind == VCANOPEN_EVENT_NMT && !strcmp(event->value, "initialising"))
		watch_meet(watch, event->node);
}

/* The device is open only meanwhile, since that would hold off rmmod. */
static void watch_fetch_events(struct watch *watch)
{
	struct vcanopen_events *batch;
	size_t count, i;

	watch->target.handle = client_open();
	do {
		batch = client_get_events(&watch->target, watch->last_event, &count);
		for (i = 0; i < count; i++)
			watch_take_event(watch, &batch->events[i]);
		watch->last_event = batch->first + count - 1;
		count = batch->newest > watch->last_event ? count : 0;
		free(batch);
	} while (count && watch->hit_count < BATCH_MAX);
	client_close(watch->target.handle);
}

static void watch_show_hits(struct watch *watch, int64_t until)
{
	while (watch->hits_shown < watch->hit_count && watch->hits[watch->hits_shown].time <= until)
		printer_print_fault(watch->printer, &watch->hits[watch->hits_shown++]);
}

/* First the frames, so that each hit that came before one of them is known by then. */
static void watch_catch_up(struct watch *watch)
{
	static struct log_frame frames[BATCH_MAX];
	size_t count = 0, i;

	while (count < BATCH_MAX && watch_receive(watch, &frames[count]))
		count++;
	if (watch->is_simulated)
		watch_fetch_events(watch);
	for (i = 0; i < count; i++) {
		watch_show_hits(watch, frames[i].time);
		decoder_read(&watch->printer->decoder, &frames[i]);
	}
	/* A later hit may belong after frames that have come meanwhile. */
	if (!count)
		watch_show_hits(watch, INT64_MAX);
	if (watch->hits_shown == watch->hit_count) {
		free(watch->hits);
		watch->hits = NULL;
		watch->hit_count = 0;
		watch->hits_shown = 0;
	}
	if (fflush(stdout))
		die("cannot write the output: %m");
}

static bool watch_finds_simulated(const char *bus)
{
	struct strings buses;

	if (!bus)
		return true;
	if (!client_is_inside_server() && access(CLASS_DIR, F_OK))
		return false;
	buses = list_buses(NULL);
	return strings_have(&buses, bus);
}

int decode_live(const struct args *args, const struct bench *bench)
{
	struct watch watch = { .target.bus = args->bus };
	struct pollfd frames = { .events = POLLIN };
	struct strings nodes = {};
	size_t i;

	watch.is_simulated = watch_finds_simulated(args->bus);
	if (watch.is_simulated) {
		watch.target = pick_bus(args->bus);
		watch.last_event = client_get_bus(&watch.target).last_event;
		nodes = list_nodes(&watch.target);
	}
	watch.socket = watch_open_socket(watch.target.bus);
	watch.printer = printer_new(watch.target.bus, args->json);
	for (i = 0; i < nodes.count; i++)
		watch_meet(&watch, nodes.items[i]);
	if (watch.is_simulated)
		client_close(watch.target.handle);
	else
		decoder_know_bench(&watch.printer->decoder, bench_find_bus(bench, args->bus) ?:
				   bench->count == 1 ? bench->buses : NULL);

	for (frames.fd = watch.socket;; poll(&frames, 1, POLL_MS))
		watch_catch_up(&watch);
}
