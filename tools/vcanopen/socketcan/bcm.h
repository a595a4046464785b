/* SPDX-License-Identifier: GPL-2.0 */
/* CAN_BCM, the broadcast manager, as Documentation/networking/can.rst of the kernel has it. */
#ifndef VCO_VCANOPEN_SOCKETCAN_BCM_H
#define VCO_VCANOPEN_SOCKETCAN_BCM_H

#include <linux/can/bcm.h>

#include "can.h"

#define BCM_FRAMES_MAX	256

/* The last frame that a receive operation has seen for one of its masks. */
struct bcm_last {
	struct can_frame frame;
	int flags;			/* from origin_flags() */
	bool is_known, is_throttled;
};

/* What one TX_SETUP or RX_SETUP has set up. */
struct bcm_op {
	LIST_ENTRY(bcm_op) in_socket;
	struct socket *socket;
	int index;			/* of its interface, or 0 for all */
	canid_t can_id;
	uint32_t flags, count, frame_count;
	struct bcm_timeval ival1, ival2;
	char *frames;			/* classic or FD, as the flags say */
	struct event *timer;		/* for the next frame, or for RX_TIMEOUT */

	/* For sending. */
	uint32_t next_frame;
	int64_t due;

	/* For receiving. */
	struct bcm_last *last;
	struct event *throttle;
	int seen_index;
	int64_t seen_time;
};

LIST_HEAD(bcm_ops, bcm_op);

/* A request, whose head has been checked as far as it is the same for all. */
struct bcm_request {
	struct bcm_msg_head head;
	const char *frames;
	size_t size;			/* of the frames */
	struct socket *socket;
	int index;
};

static inline size_t bcm_frame_size(uint32_t flags)
{
	return flags & CAN_FD_FRAME ? CANFD_MTU : CAN_MTU;
}

static inline int64_t bcm_interval(struct bcm_timeval time)
{
	return time.tv_sec * NSEC_PER_SEC + time.tv_usec * NSEC_PER_USEC;
}

/* An FD frame begins as a classic one does. */
static inline struct can_frame *bcm_frame(const struct bcm_op *op, unsigned int place)
{
	return (struct can_frame *)(op->frames + place * bcm_frame_size(op->flags));
}

/* bcm.c */
int bcm_check_frames(const struct bcm_request *request);
int bcm_update_op(struct bcm_ops *ops, const struct bcm_request *request,
		  event_callback_fn expired, struct bcm_op **op);
void bcm_report(const struct bcm_op *op, uint32_t opcode, const void *frames, uint32_t count,
		int flags);

/* bcm_tx.c */
void bcm_transmit(const struct bcm_op *op, unsigned int place);
int bcm_set_up_tx(struct bcm_ops *ops, const struct bcm_request *request);

/* bcm_rx.c */
void bcm_take_frame(struct bcm_op *op, const struct bus_frame *frame);
int bcm_set_up_rx(struct bcm_ops *ops, struct bcm_request *request);

#endif
