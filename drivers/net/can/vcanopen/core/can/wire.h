/* SPDX-License-Identifier: GPL-2.0 */
/* The CAN wire, and the controllers on it. A wire that is in use needs its network locked. */
#ifndef VCO_CAN_WIRE_H
#define VCO_CAN_WIRE_H

#include <linux/can.h>
#include <linux/can/netlink.h>
#include <linux/list.h>
#include <linux/math64.h>
#include <linux/rbtree.h>

#include "../base/compat.h"
#include "../base/timer.h"
#include "../simulator.h"

#define VCO_INTERMISSION_BITS	3

/* The arbitration field: identifier, RTR and IDE; with SRR and the extension in a 29-bit frame. */
#define VCO_BASE_FIELD_BITS	(CAN_SFF_ID_BITS + 2)
#define VCO_FULL_FIELD_BITS	(CAN_EFF_ID_BITS + 3)
#define VCO_EXTENDED_ONLY_BITS	(VCO_FULL_FIELD_BITS - VCO_BASE_FIELD_BITS)
#define VCO_EXTENSION_BITS	(CAN_EFF_ID_BITS - CAN_SFF_ID_BITS)

/* A controller at this rate follows the interface. */
#define VCO_BITRATE_FOLLOW	0

/* A controller's mode, beside the CAN_CTRLMODE_* ones: it leaves bus-off by itself. */
#define VCO_MODE_RECOVERS	BIT(31)

struct vco_controller;
struct vco_wire;

struct vco_controller_ops {
	/* Its buffer is free again. */
	void (*done)(struct vco_controller *controller, bool sent);
	/* The rest are optional. */
	void (*state_changed)(struct vco_controller *controller);
	void (*counted)(struct vco_controller *controller);
	void (*saw_error)(struct vco_controller *controller, enum vco_outcome error, bool sending);
	void (*lost_arbitration)(struct vco_controller *controller);
};

struct vco_controller {
	const struct vco_controller_ops *ops;
	struct vco_wire *wire;
	struct list_head on_wire;	/* in error_free or with_errors; empty while it is off */
	u32 bitrate;
	u32 modes;

	/* Its one transmit buffer. */
	struct can_frame frame;
	u32 priority;
	struct rb_node waiting;		/* in the wire's contenders */
	struct list_head sending;	/* in its senders */
	struct list_head blocked;
	ktime_t suspended_until;

	u16 tx_errors, rx_errors;
	enum can_state state;
	struct vco_timer recovery;
};

struct vco_wire_ops {
	/* Whether to destroy a frame that would get through. */
	bool (*corrupts)(struct vco_wire *wire, const struct can_frame *frame);
	void (*failed)(struct vco_wire *wire, const struct can_frame *frame,
		       enum vco_outcome outcome);
	/* Also after a failure, if a listener has overheard the frame. */
	void (*carried)(struct vco_wire *wire, const struct can_frame *frame,
			enum vco_outcome outcome);
	void (*was_busy)(struct vco_wire *wire, ktime_t from, ktime_t to);
};

struct vco_wire {
	struct vco_timer_queue *timer_queue;
	const struct vco_wire_ops *ops;	/* NULL for an isolated wire */
	u32 bitrate;			/* the interface's */
	bool instant, shorted;

	/* A good frame at the interface's rate changes no error-free one, so it skips those. */
	struct list_head error_free, with_errors;

	struct rb_root_cached contenders;
	unsigned int contender_count;
	struct vco_controller *interface;	/* only it is told of lost arbitration */
	struct vco_timer arbitration;
	ktime_t idle_from;
	unsigned int burst;		/* frames since time last moved */

	/* Controllers that would repeat their frame for ever, and change nothing by that. */
	struct list_head blocked;
	ktime_t blocked_since;

	/* The attempt under way. */
	struct list_head senders;
	struct vco_timer end_of_frame;
	struct can_frame frame;
	u32 frame_bitrate;
	ktime_t started;
	bool stuck;
};

/**
 * vco_wire_init() - make an idle wire with no controllers
 * @wire: The wire.
 * @timer_queue: The network's.
 * @bitrate: The interface's bit rate.
 * @ops: NULL for an isolated wire.
 */
void vco_wire_init(struct vco_wire *wire, struct vco_timer_queue *timer_queue, u32 bitrate,
		   const struct vco_wire_ops *ops);

/**
 * vco_wire_stop() - cancel the timers of a wire that is to go before its timer queue does
 * @wire: The wire, with no controller left on it.
 */
void vco_wire_stop(struct vco_wire *wire);

/**
 * vco_wire_send() - let a frame take part in arbitration
 * @controller: One for which vco_controller_can_send() holds.
 * @frame: The frame, which is copied.
 *
 * The controller's done() tells how it has ended.
 */
void vco_wire_send(struct vco_controller *controller, const struct can_frame *frame);

/**
 * vco_wire_withdraw() - drop a controller's frame, waiting or under way, without done()
 * @controller: The controller, which need not have a frame.
 */
void vco_wire_withdraw(struct vco_controller *controller);

/**
 * vco_controller_init() - make a controller that is off, and on no wire
 * @controller: The controller.
 * @ops: Tell its owner what happens.
 * @modes: CAN_CTRLMODE_* bits, and VCO_MODE_RECOVERS.
 */
void vco_controller_init(struct vco_controller *controller, const struct vco_controller_ops *ops,
			 u32 modes);

/**
 * vco_controller_plug() - move a controller to a wire
 * @controller: The controller. If it is on, it takes TEC, REC and its frame along.
 * @wire: The wire.
 */
void vco_controller_plug(struct vco_controller *controller, struct vco_wire *wire);

/**
 * vco_controller_start() - switch a controller on as after a reset, with TEC and REC at 0
 * @controller: The controller, which has a wire.
 * @bitrate: Bits per second, or VCO_BITRATE_FOLLOW.
 */
void vco_controller_start(struct vco_controller *controller, u32 bitrate);

/**
 * vco_controller_stop() - switch a controller off, and drop its frame
 * @controller: The controller, which may be off already.
 */
void vco_controller_stop(struct vco_controller *controller);

/**
 * vco_controller_set_bitrate() - change the bit rate, and keep TEC and REC
 * @controller: The controller, which is on.
 * @bitrate: Bits per second, or VCO_BITRATE_FOLLOW.
 */
void vco_controller_set_bitrate(struct vco_controller *controller, u32 bitrate);

/**
 * vco_state_of_counter() - find the error state that TEC or REC alone would give
 * @errors: The counter.
 *
 * Return: From error-active to bus-off.
 */
enum can_state vco_state_of_counter(u16 errors);

extern const char *const vco_can_state_names[];

/**
 * vco_controller_is_on() - check whether a controller has been started
 * @controller: The controller.
 *
 * Return: True until it is stopped, even while it is bus-off.
 */
static inline bool vco_controller_is_on(const struct vco_controller *controller)
{
	return !list_empty(&controller->on_wire);
}

/**
 * vco_controller_is_busy() - check whether the transmit buffer holds a frame
 * @controller: The controller.
 *
 * Return: True while the frame waits, is being sent or is blocked.
 */
static inline bool vco_controller_is_busy(const struct vco_controller *controller)
{
	return !RB_EMPTY_NODE(&controller->waiting) || !list_empty(&controller->sending) ||
	       !list_empty(&controller->blocked);
}

/**
 * vco_controller_can_send() - check whether a controller can take a frame
 * @controller: The controller.
 *
 * Return: True if it is on, is not bus-off, and has a free transmit buffer.
 */
static inline bool vco_controller_can_send(const struct vco_controller *controller)
{
	return controller->state < CAN_STATE_BUS_OFF && !vco_controller_is_busy(controller);
}

/**
 * vco_controller_bitrate() - find the bit rate at which a controller counts as running
 * @controller: The controller, which has a wire.
 *
 * Return: The interface's rate if it follows that or is within tolerance of it, or else
 * its own. Controllers understand each other if this is equal.
 */
static inline u32 vco_controller_bitrate(const struct vco_controller *controller)
{
	u32 usual = controller->wire->bitrate;

	if (controller->bitrate == VCO_BITRATE_FOLLOW ||
	    abs((s32)(controller->bitrate - usual)) <= usual / VCANOPEN_BITRATE_TOLERANCE)
		return usual;
	return controller->bitrate;
}

/**
 * vco_wire_reaches() - check whether a controller receives the frame that is being carried
 * @wire: The wire.
 * @controller: The controller.
 *
 * Return: True if it is on this wire at the frame's bit rate, and is neither bus-off nor a
 * sender.
 */
static inline bool vco_wire_reaches(const struct vco_wire *wire,
				    const struct vco_controller *controller)
{
	return controller->wire == wire && controller->state < CAN_STATE_BUS_OFF &&
	       list_empty(&controller->sending) &&
	       vco_controller_bitrate(controller) == wire->frame_bitrate;
}

/* The rest is private to this layer. */

/* frame_bits.c */
unsigned int vco_frame_bits(const struct can_frame *frame);

/* wire.c */
void vco_wire_unblock(struct vco_wire *wire);
void vco_wire_count_blocked_time(struct vco_wire *wire);

/* controller.c */
void vco_controller_count(struct vco_controller *controller, u16 tx_errors, u16 rx_errors);
void vco_controller_reset_counters(struct vco_controller *controller);
void vco_wire_set_bitrate(struct vco_wire *wire, u32 bitrate);
void vco_wire_set_shorted(struct vco_wire *wire, bool shorted);

/* outcome.c */
enum vco_outcome vco_wire_judge(struct vco_wire *wire);
bool vco_wire_is_overheard(struct vco_wire *wire);
bool vco_count_receivers(struct vco_wire *wire, enum vco_outcome outcome);
bool vco_count_sender(struct vco_controller *controller, enum vco_outcome outcome);

/* The arbitration field, left-aligned: the lower number wins the wire. */
static inline u32 vco_frame_priority(const struct can_frame *frame)
{
	u32 remote = !!(frame->can_id & CAN_RTR_FLAG);
	u32 id = frame->can_id & CAN_EFF_MASK;
	u32 field;

	if (!(frame->can_id & CAN_EFF_FLAG))
		return ((id & CAN_SFF_MASK) << 2 | remote << 1) << VCO_EXTENDED_ONLY_BITS;

	/* SRR and IDE are both recessive. */
	field = (id >> VCO_EXTENSION_BITS) << 2 | GENMASK(1, 0);
	field = field << VCO_EXTENSION_BITS | (id & GENMASK(VCO_EXTENSION_BITS - 1, 0));
	return field << 1 | remote;
}

static inline ktime_t vco_time_of_bits(u32 bits, u32 bitrate)
{
	return div_u64((u64)bits * NSEC_PER_SEC, bitrate);
}

static inline void vco_controller_tell_state(struct vco_controller *controller,
					     enum can_state before)
{
	if (controller->state != before && controller->ops->state_changed)
		controller->ops->state_changed(controller);
}

/* Of two frames with one arbitration field, the lower is the first to send a dominant bit. */
static inline int vco_frame_compare(const struct can_frame *a, const struct can_frame *b)
{
	/* Most are alike in all bytes, which takes no call to see. */
	if (a->len != b->len || get_unaligned_le64(a->data) == get_unaligned_le64(b->data))
		return a->len - b->len;
	return memcmp(a->data, b->data, a->len);
}

#endif
