// SPDX-License-Identifier: GPL-2.0
/* The broadcast manager's cyclic frames. */

#include "bcm.h"

/* As in the kernel, nobody hears of a failure. */
void bcm_transmit(const struct bcm_op *op, unsigned int place)
{
	const struct interface *interface = interface_at(op->index);

	if (interface && !(op->flags & CAN_FD_FRAME))
		socket_send_frame(op->socket, interface, bcm_frame(op, place), true);
}

static void send_next(struct bcm_op *op)
{
	bcm_transmit(op, op->next_frame);
	op->next_frame = (op->next_frame + 1) % op->frame_count;
	op->count -= op->count > 0;
}

static bool is_counting(const struct bcm_op *op)
{
	return op->count && bcm_interval(op->ival1);
}

/* We wake later than a timer of the kernel would, and that must not lengthen the period. */
static void schedule(struct bcm_op *op)
{
	int64_t interval = bcm_interval(is_counting(op) ? op->ival1 : op->ival2);
	int64_t now = clock_monotonic();

	if (!interval)
		return;
	op->due += interval;
	if (op->due < now)
		op->due = now + interval;
	server_arm(op->timer, op->due - now);
}

/* During a pause the frames would pile up, and then come in a burst. */
static void expire(int fd, short what, void *data)
{
	struct bcm_op *op = data;
	const struct interface *interface = interface_at(op->index);
	bool was_counting = is_counting(op);

	if (!interface || descriptors_are_closed(op->socket))
		return;
	clock_catch_up();
	if (!host_is_paused(interface->host) && (was_counting || bcm_interval(op->ival2))) {
		send_next(op);
		if (was_counting && !op->count && op->flags & TX_COUNTEVT)
			bcm_report(op, TX_EXPIRED, NULL, 0, 0);
	}
	schedule(op);
}

int bcm_set_up_tx(struct bcm_ops *ops, const struct bcm_request *request)
{
	const struct bcm_msg_head *head = &request->head;
	struct bcm_op *op;
	unsigned int i;
	int err;

	if (!request->index)
		return -ENODEV;
	if (!head->nframes || head->nframes > BCM_FRAMES_MAX)
		return -EINVAL;
	err = bcm_check_frames(request) ?: bcm_update_op(ops, request, expire, &op);
	if (err)
		return err;

	for (i = 0; i < op->frame_count && op->flags & TX_CP_CAN_ID; i++)
		bcm_frame(op, i)->can_id = op->can_id;
	if (op->flags & TX_RESET_MULTI_IDX)
		op->next_frame = 0;
	if (op->flags & SETTIMER)
		op->count = head->count;
	if (op->flags & STARTTIMER)
		op->flags |= TX_ANNOUNCE;
	if (op->flags & STARTTIMER || !(bcm_interval(op->ival1) || bcm_interval(op->ival2)))
		evtimer_del(op->timer);

	if (op->flags & TX_ANNOUNCE)
		send_next(op);
	if (op->flags & STARTTIMER) {
		op->due = clock_monotonic();
		schedule(op);
	}
	return 0;
}
