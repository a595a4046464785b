// SPDX-License-Identifier: GPL-2.0
/* The broadcast manager's filters: changes of content, time-outs, and answers to remote frames. */

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "bcm.h"

static uint64_t bits_of(const struct can_frame *frame)
{
	uint64_t bits;

	memcpy(&bits, frame->data, sizeof(bits));
	return bits;
}

static bool differ(const struct can_frame *a, const struct can_frame *b,
		   const struct can_frame *mask)
{
	return (bits_of(a) ^ bits_of(b)) & bits_of(mask);
}

static size_t last_count(const struct bcm_op *op)
{
	return MAX(op->frame_count, 1);
}

/* Returns whether there was anything to report. */
static bool report_changes(struct bcm_op *op)
{
	struct bcm_last *last;
	bool any = false;

	for (last = op->last; last < op->last + last_count(op); last++) {
		if (last->is_throttled)
			bcm_report(op, RX_CHANGED, &last->frame, 1, last->flags);
		any |= last->is_throttled;
		last->is_throttled = false;
	}
	return any;
}

/* While the timer runs, changes wait for it. */
static void end_throttle(int fd, short what, void *data)
{
	struct bcm_op *op = data;

	if (report_changes(op) && bcm_interval(op->ival2))
		server_arm(op->throttle, bcm_interval(op->ival2));
}

static void watch_for_silence(struct bcm_op *op)
{
	if (bcm_interval(op->ival1))
		server_arm(op->timer, bcm_interval(op->ival1));
}

static bool is_paused(const struct bcm_op *op)
{
	const struct interface *interface = interface_at(op->seen_index);

	return interface && host_is_paused(interface->host);
}

/* A frame that is due may not have been delivered yet, and then starts the timer anew. */
static void time_out(int fd, short what, void *data)
{
	struct bcm_op *op = data;

	clock_catch_up();
	if (is_paused(op))
		watch_for_silence(op);
	if (evtimer_pending(op->timer, NULL))
		return;
	if (op->flags & RX_ANNOUNCE_RESUME)
		memset(op->last, 0, op->frame_count * sizeof(*op->last));
	bcm_report(op, RX_TIMEOUT, NULL, 0, 0);
}

/* Of several masks, the first picks out the bits that say which of the others applies. */
static int find_mask(const struct bcm_op *op, const struct can_frame *frame)
{
	unsigned int place;

	if (op->frame_count <= 1)
		return 0;
	for (place = 1; place < op->frame_count; place++)
		if (!differ(frame, bcm_frame(op, place), bcm_frame(op, 0)))
			return place;
	return -1;
}

static bool is_news(const struct bcm_op *op, unsigned int place, const struct can_frame *frame)
{
	const struct bcm_last *last = &op->last[place];

	return op->flags & RX_FILTER_ID || !last->is_known ||
	       (frame->len && differ(frame, &last->frame, bcm_frame(op, place))) ||
	       (op->flags & RX_CHECK_DLC && frame->len != last->frame.len);
}

void bcm_take_frame(struct bcm_op *op, const struct bus_frame *frame)
{
	int place = find_mask(op, &frame->frame);

	evtimer_del(op->timer);
	if (op->flags & RX_RTR_FRAME) {
		bcm_transmit(op, 0);
		return;
	}

	op->seen_index = frame->interface->index;
	op->seen_time = frame->time;
	if (place >= 0 && is_news(op, place, &frame->frame)) {
		op->last[place] = (struct bcm_last){
			frame->frame, origin_flags(op->socket, frame), true, true,
		};
		if (!evtimer_pending(op->throttle, NULL))
			end_throttle(-1, 0, op);
	}
	if (!(op->flags & RX_NO_AUTOTIMER))
		watch_for_silence(op);
}

static void set_timers(struct bcm_op *op)
{
	if (op->flags & RX_RTR_FRAME || (op->flags & SETTIMER && !bcm_interval(op->ival1)))
		evtimer_del(op->timer);
	if (op->flags & (RX_RTR_FRAME | SETTIMER))
		evtimer_del(op->throttle);
	if (op->flags & RX_RTR_FRAME)
		return;
	if (op->flags & SETTIMER)
		report_changes(op);
	if (op->flags & STARTTIMER)
		watch_for_silence(op);
}

int bcm_set_up_rx(struct bcm_ops *ops, struct bcm_request *request)
{
	struct bcm_msg_head *head = &request->head;
	struct bcm_op *op;
	int err;

	if (head->flags & RX_FILTER_ID || !head->nframes) {
		head->flags |= RX_FILTER_ID;
		head->nframes = 0;
	}
	if (head->nframes > BCM_FRAMES_MAX + 1)
		return -EINVAL;
	if (head->flags & RX_RTR_FRAME &&
	    (head->nframes != 1 || !(head->can_id & CAN_RTR_FLAG) || bcm_check_frames(request)))
		return -EINVAL;
	err = bcm_update_op(ops, request, time_out, &op);
	if (err)
		return err;

	if (!op->last) {
		op->last = must_have(calloc(last_count(op), sizeof(*op->last)));
		op->throttle = must_have(evtimer_new(server_events, end_throttle, op));
		op->seen_index = op->index;
	}
	memset(op->last, 0, op->frame_count * sizeof(*op->last));
	/* An answer that was itself that remote frame would never end. */
	if (op->flags & RX_RTR_FRAME &&
	    (op->flags & TX_CP_CAN_ID || bcm_frame(op, 0)->can_id == op->can_id))
		bcm_frame(op, 0)->can_id = op->can_id & ~CAN_RTR_FLAG;
	set_timers(op);
	return 0;
}
