// SPDX-License-Identifier: GPL-2.0
/* The CAN wire: arbitration, retransmission, and the time that they take. */

#include <linux/minmax.h>

#include "wire.h"

/* An error flag and its delimiter. */
#define ERROR_FRAME_BITS	14
/* They take the place of the ACK delimiter and the end of frame. */
#define ERROR_EXTRA_BITS	(ERROR_FRAME_BITS - 8)
/* On a stuck wire, the start of frame already fails. */
#define STUCK_BITS		(1 + ERROR_FRAME_BITS - ERROR_EXTRA_BITS)
/* What an error-passive sender leaves to the others after each attempt. */
#define SUSPEND_BITS		8

/*
 * With instant timing, nodes that trigger each other would stop model time
 * for good. After this many frames at one instant, the wire rests.
 */
#define BURST_FRAMES		1024
#define BURST_REST_NS		(10 * NSEC_PER_MSEC)

static ktime_t wire_time_of_bits(const struct vco_wire *wire, unsigned int bits)
{
	return vco_time_of_bits(bits, wire->frame_bitrate);
}

static struct vco_controller *wire_contender(const struct rb_node *node)
{
	return rb_entry_safe(node, struct vco_controller, waiting);
}

static bool wire_wins_over(struct rb_node *a, const struct rb_node *b)
{
	return wire_contender(a)->priority < wire_contender(b)->priority;
}

static inline void wire_stop_waiting(struct vco_controller *controller)
{
	struct vco_wire *wire = controller->wire;

	/* Most frames have no rival, and then there is no tree to mend. */
	if (--wire->contender_count)
		rb_erase_cached(&controller->waiting, &wire->contenders);
	else
		wire->contenders = RB_ROOT_CACHED;
	RB_CLEAR_NODE(&controller->waiting);
}

/* Through a timer, so that all frames made at this instant take part. */
static inline void wire_plan_arbitration(struct vco_wire *wire)
{
	ktime_t due = max(wire->idle_from, wire->timer_queue->now);

	if (!wire->contender_count || vco_timer_is_set(&wire->end_of_frame))
		return;
	if (!vco_timer_is_set(&wire->arbitration) || wire->arbitration.node.expires > due)
		vco_timer_set(wire->timer_queue, &wire->arbitration, due);
}

static inline void wire_contend(struct vco_controller *controller)
{
	rb_add_cached(&controller->waiting, &controller->wire->contenders, wire_wins_over);
	controller->wire->contender_count++;
}

static struct vco_controller *wire_next_contender(const struct vco_controller *controller)
{
	return controller->wire->contender_count > 1 ?
	       wire_contender(rb_next(&controller->waiting)) : NULL;
}

static bool wire_is_suspended(const struct vco_controller *controller)
{
	return controller->suspended_until > controller->wire->timer_queue->now;
}

static struct vco_controller *wire_find_winner(struct vco_wire *wire)
{
	struct vco_controller *controller = wire_contender(rb_first_cached(&wire->contenders));
	ktime_t first_ready = KTIME_MAX;

	for (; controller && wire_is_suspended(controller);
	     controller = wire_next_contender(controller))
		first_ready = min(first_ready, controller->suspended_until);
	if (!controller && first_ready != KTIME_MAX)
		vco_timer_set(wire->timer_queue, &wire->arbitration, first_ready);
	return controller;
}

/* Arbitration cannot tell controllers with one identifier apart: they all go on. */
static void wire_gather_senders(struct vco_wire *wire, struct vco_controller *controller)
{
	u32 priority = controller->priority;

	while (controller && controller->priority == priority) {
		struct vco_controller *next = wire_next_contender(controller);

		if (!wire_is_suspended(controller) &&
		    vco_controller_bitrate(controller) == wire->frame_bitrate) {
			wire_stop_waiting(controller);
			list_add_tail(&controller->sending, &wire->senders);
		}
		controller = next;
	}
}

static inline void wire_find_dominant_frame(struct vco_wire *wire)
{
	struct vco_controller *sender;

	list_for_each_entry(sender, &wire->senders, sending)
		if (list_is_first(&sender->sending, &wire->senders) ||
		    vco_frame_compare(&sender->frame, &wire->frame) < 0)
			wire->frame = sender->frame;
}

static void wire_tell_loser(struct vco_wire *wire)
{
	struct vco_controller *interface = wire->interface;

	if (!interface || interface->wire != wire || RB_EMPTY_NODE(&interface->waiting) ||
	    wire_is_suspended(interface))
		return;

	interface->ops->lost_arbitration(interface);
	if (interface->modes & CAN_CTRLMODE_ONE_SHOT) {
		wire_stop_waiting(interface);
		interface->ops->done(interface, false);
	}
}

static ktime_t wire_time_of_attempt(const struct vco_wire *wire)
{
	return wire_time_of_bits(wire, wire->stuck ? STUCK_BITS : vco_frame_bits(&wire->frame));
}

/* A failure takes its time even with instant timing, since it may repeat without end. */
static void wire_occupy(struct vco_wire *wire, enum vco_outcome outcome)
{
	ktime_t now = wire->timer_queue->now;
	unsigned int pause = VCO_INTERMISSION_BITS + (outcome ? ERROR_EXTRA_BITS : 0);

	if (now == wire->started && outcome == VCO_CARRIED) {
		wire->burst = now == wire->idle_from ? (wire->burst + 1) % BURST_FRAMES : 1;
		wire->idle_from = wire->burst ? now : now + BURST_REST_NS;
		return;
	}

	wire->idle_from = now + wire_time_of_bits(wire, pause) +
			  (now == wire->started ? wire_time_of_attempt(wire) : 0);
	vco_wire_count_blocked_time(wire);
	if (wire->ops)
		wire->ops->was_busy(wire, wire->started, wire->idle_from);
}

static void wire_block(struct vco_controller *controller)
{
	struct vco_wire *wire = controller->wire;

	if (list_empty(&wire->blocked))
		wire->blocked_since = wire->timer_queue->now;
	list_add_tail(&controller->blocked, &wire->blocked);
}

/* Returns whether anything has changed. @others_changed says that of the other controllers. */
static bool wire_release_sender(struct vco_controller *sender, enum vco_outcome outcome,
				bool others_changed)
{
	struct vco_wire *wire = sender->wire;
	enum can_state before = sender->state;
	bool changed;

	/* Its passive error flag has let the dominant frame through. */
	if (outcome == VCO_CARRIED && vco_frame_compare(&sender->frame, &wire->frame))
		outcome = VCO_COLLIDED;

	list_del_init(&sender->sending);
	/* For most frames there is nothing to count. */
	changed = (outcome == VCO_CARRIED && !sender->tx_errors) ||
		  vco_count_sender(sender, outcome) || others_changed;
	if (sender->state == CAN_STATE_ERROR_PASSIVE && wire->idle_from > wire->timer_queue->now)
		sender->suspended_until = wire->idle_from + wire_time_of_bits(wire, SUSPEND_BITS);

	if (outcome == VCO_CARRIED || sender->state == CAN_STATE_BUS_OFF ||
	    (sender->modes & CAN_CTRLMODE_ONE_SHOT))
		sender->ops->done(sender, outcome == VCO_CARRIED);
	else if (changed)
		wire_contend(sender);
	else
		wire_block(sender);
	vco_controller_tell_state(sender, before);
	return changed;
}

static void wire_conclude(struct vco_wire *wire)
{
	enum vco_outcome outcome = vco_wire_judge(wire);
	bool received = outcome == VCO_CARRIED ||
			(outcome == VCO_NO_ACK && vco_wire_is_overheard(wire));
	bool changed;

	wire_occupy(wire, outcome);
	if (outcome != VCO_CARRIED && wire->ops)
		wire->ops->failed(wire, &wire->frame, outcome);
	changed = received;
	if (!received || !list_empty(&wire->with_errors))
		changed |= vco_count_receivers(wire, received ? VCO_CARRIED : outcome);
	if (received && wire->ops)
		wire->ops->carried(wire, &wire->frame, outcome);

	while (!list_empty(&wire->senders)) {
		struct vco_controller *sender =
			list_first_entry(&wire->senders, struct vco_controller, sending);

		changed = wire_release_sender(sender, outcome, changed);
	}
	if (changed && !list_empty(&wire->blocked))
		vco_wire_unblock(wire);
}

/* Returns whether an attempt has begun. */
static bool wire_begin_attempt(struct vco_wire *wire)
{
	struct vco_controller *winner = wire_find_winner(wire);

	if (!winner)
		return false;

	wire->started = wire->timer_queue->now;
	wire->stuck = wire->shorted;
	wire->frame_bitrate = vco_controller_bitrate(winner);
	wire_gather_senders(wire, winner);
	wire_find_dominant_frame(wire);
	return true;
}

static void wire_finish_attempt(struct vco_wire *wire)
{
	/* A frame whose senders left half way is dropped without a word. */
	if (!list_empty(&wire->senders))
		wire_conclude(wire);
	wire_plan_arbitration(wire);
}

static void wire_frame_ended(struct vco_timer *timer)
{
	struct vco_wire *wire = container_of(timer, struct vco_wire, end_of_frame);

	/* Anew, since some of its senders may have left. */
	wire_find_dominant_frame(wire);
	wire_finish_attempt(wire);
}

static void wire_arbitrate(struct vco_timer *timer)
{
	struct vco_wire *wire = container_of(timer, struct vco_wire, arbitration);

	if (!wire_begin_attempt(wire))
		return;

	/* With no loser to tell and nothing else due, the timer would only expire next. */
	if (wire->instant && !wire->contender_count &&
	    vco_timer_queue_next(wire->timer_queue) > wire->started) {
		wire_finish_attempt(wire);
		return;
	}
	vco_timer_set(wire->timer_queue, &wire->end_of_frame,
		      wire->started + (wire->instant ? 0 : wire_time_of_attempt(wire)));
	wire_tell_loser(wire);
}

void vco_wire_init(struct vco_wire *wire, struct vco_timer_queue *timer_queue, u32 bitrate,
		   const struct vco_wire_ops *ops)
{
	*wire = (struct vco_wire){ .timer_queue = timer_queue, .bitrate = bitrate, .ops = ops };
	wire->contenders = RB_ROOT_CACHED;
	INIT_LIST_HEAD(&wire->error_free);
	INIT_LIST_HEAD(&wire->with_errors);
	INIT_LIST_HEAD(&wire->blocked);
	INIT_LIST_HEAD(&wire->senders);
	vco_timer_init(&wire->arbitration, wire_arbitrate);
	vco_timer_init(&wire->end_of_frame, wire_frame_ended);
}

void vco_wire_stop(struct vco_wire *wire)
{
	vco_timer_cancel(wire->timer_queue, &wire->arbitration);
	vco_timer_cancel(wire->timer_queue, &wire->end_of_frame);
}

void vco_wire_send(struct vco_controller *controller, const struct can_frame *frame)
{
	controller->frame = *frame;
	controller->priority = vco_frame_priority(frame);
	wire_contend(controller);
	wire_plan_arbitration(controller->wire);
}

void vco_wire_withdraw(struct vco_controller *controller)
{
	if (!list_empty(&controller->blocked))
		vco_wire_unblock(controller->wire);
	if (!RB_EMPTY_NODE(&controller->waiting))
		wire_stop_waiting(controller);
	list_del_init(&controller->sending);
}

/* The attempts that are not simulated would have filled the wire. */
void vco_wire_count_blocked_time(struct vco_wire *wire)
{
	if (wire->ops && !list_empty(&wire->blocked))
		wire->ops->was_busy(wire, wire->blocked_since, wire->timer_queue->now);
}

/* After any change that could make an attempt end in another way. */
void vco_wire_unblock(struct vco_wire *wire)
{
	struct vco_controller *controller, *next;

	if (list_empty(&wire->blocked))
		return;

	vco_wire_count_blocked_time(wire);
	list_for_each_entry_safe(controller, next, &wire->blocked, blocked) {
		list_del_init(&controller->blocked);
		wire_contend(controller);
	}
	wire_plan_arbitration(wire);
}
