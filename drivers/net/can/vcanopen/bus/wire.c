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

static ktime_t time_of_bits(const struct vco_wire *wire, unsigned int bits)
{
	return vco_time_of_bits(bits, wire->frame_bitrate);
}

static struct vco_station *contender(const struct rb_node *node)
{
	return rb_entry_safe(node, struct vco_station, waiting);
}

static bool wins_over(struct rb_node *a, const struct rb_node *b)
{
	return contender(a)->priority < contender(b)->priority;
}

static inline void stop_waiting(struct vco_station *station)
{
	struct vco_wire *wire = station->wire;

	/* Most frames have no rival, and then there is no tree to mend. */
	if (--wire->contender_count)
		rb_erase_cached(&station->waiting, &wire->contenders);
	else
		wire->contenders = RB_ROOT_CACHED;
	RB_CLEAR_NODE(&station->waiting);
}

/* Through an alarm, so that all frames made at this instant take part. */
static inline void plan_arbitration(struct vco_wire *wire)
{
	ktime_t due = max(wire->idle_from, wire->agenda->now);

	if (!wire->contender_count || vco_alarm_is_set(&wire->end_of_frame))
		return;
	if (!vco_alarm_is_set(&wire->arbitration) || wire->arbitration.node.expires > due)
		vco_alarm_set(wire->agenda, &wire->arbitration, due);
}

static inline void contend(struct vco_station *station)
{
	rb_add_cached(&station->waiting, &station->wire->contenders, wins_over);
	station->wire->contender_count++;
}

static struct vco_station *next_contender(const struct vco_station *station)
{
	return station->wire->contender_count > 1 ? contender(rb_next(&station->waiting)) : NULL;
}

static bool is_suspended(const struct vco_station *station)
{
	return station->suspended_until > station->wire->agenda->now;
}

static struct vco_station *find_winner(struct vco_wire *wire)
{
	struct vco_station *station = contender(rb_first_cached(&wire->contenders));
	ktime_t first_ready = KTIME_MAX;

	for (; station && is_suspended(station); station = next_contender(station))
		first_ready = min(first_ready, station->suspended_until);
	if (!station && first_ready != KTIME_MAX)
		vco_alarm_set(wire->agenda, &wire->arbitration, first_ready);
	return station;
}

/* Arbitration cannot tell stations with one identifier apart: they all go on. */
static void gather_senders(struct vco_wire *wire, struct vco_station *station)
{
	u32 priority = station->priority;

	while (station && station->priority == priority) {
		struct vco_station *next = next_contender(station);

		if (!is_suspended(station) && vco_station_bitrate(station) == wire->frame_bitrate) {
			stop_waiting(station);
			list_add_tail(&station->sending, &wire->senders);
		}
		station = next;
	}
}

static inline void find_dominant_frame(struct vco_wire *wire)
{
	struct vco_station *sender;

	list_for_each_entry(sender, &wire->senders, sending)
		if (list_is_first(&sender->sending, &wire->senders) ||
		    vco_frame_compare(&sender->frame, &wire->frame) < 0)
			wire->frame = sender->frame;
}

static void tell_loser(struct vco_wire *wire)
{
	struct vco_station *host = wire->host;

	if (!host || host->wire != wire || RB_EMPTY_NODE(&host->waiting) || is_suspended(host))
		return;

	host->ops->lost_arbitration(host);
	if (host->modes & CAN_CTRLMODE_ONE_SHOT) {
		stop_waiting(host);
		host->ops->done(host, false);
	}
}

static ktime_t time_of_attempt(const struct vco_wire *wire)
{
	return time_of_bits(wire, wire->stuck ? STUCK_BITS : vco_frame_bits(&wire->frame));
}

/* A failure takes its time even with instant timing, since it may repeat without end. */
static void occupy(struct vco_wire *wire, enum vco_outcome outcome)
{
	ktime_t now = wire->agenda->now;
	unsigned int pause = VCO_INTERMISSION_BITS + (outcome ? ERROR_EXTRA_BITS : 0);

	if (now == wire->started && outcome == VCO_CARRIED) {
		wire->burst = now == wire->idle_from ? (wire->burst + 1) % BURST_FRAMES : 1;
		wire->idle_from = wire->burst ? now : now + BURST_REST_NS;
		return;
	}

	wire->idle_from = now + time_of_bits(wire, pause) +
			  (now == wire->started ? time_of_attempt(wire) : 0);
	vco_wire_count_parked_time(wire);
	if (wire->ops)
		wire->ops->was_busy(wire, wire->started, wire->idle_from);
}

static void park(struct vco_station *station)
{
	struct vco_wire *wire = station->wire;

	if (list_empty(&wire->parked))
		wire->parked_since = wire->agenda->now;
	list_add_tail(&station->parked, &wire->parked);
}

/* Returns whether anything has changed. @others_changed says that of the other stations. */
static bool release_sender(struct vco_station *sender, enum vco_outcome outcome,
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
	if (sender->state == CAN_STATE_ERROR_PASSIVE && wire->idle_from > wire->agenda->now)
		sender->suspended_until = wire->idle_from + time_of_bits(wire, SUSPEND_BITS);

	if (outcome == VCO_CARRIED || sender->state == CAN_STATE_BUS_OFF ||
	    (sender->modes & CAN_CTRLMODE_ONE_SHOT))
		sender->ops->done(sender, outcome == VCO_CARRIED);
	else if (changed)
		contend(sender);
	else
		park(sender);
	vco_station_tell_state(sender, before);
	return changed;
}

static void conclude(struct vco_wire *wire)
{
	enum vco_outcome outcome = vco_wire_judge(wire);
	bool received = outcome == VCO_CARRIED ||
			(outcome == VCO_NO_ACK && vco_wire_is_overheard(wire));
	bool changed;

	occupy(wire, outcome);
	if (outcome != VCO_CARRIED && wire->ops)
		wire->ops->failed(wire, &wire->frame, outcome);
	changed = received;
	if (!received || !list_empty(&wire->troubled))
		changed |= vco_count_receivers(wire, received ? VCO_CARRIED : outcome);
	if (received && wire->ops)
		wire->ops->carried(wire, &wire->frame, outcome);

	while (!list_empty(&wire->senders))
		changed = release_sender(list_first_entry(&wire->senders, struct vco_station,
							  sending), outcome, changed);
	if (changed && !list_empty(&wire->parked))
		vco_wire_unpark(wire);
}

/* Returns whether an attempt has begun. */
static bool begin_attempt(struct vco_wire *wire)
{
	struct vco_station *winner = find_winner(wire);

	if (!winner)
		return false;

	wire->started = wire->agenda->now;
	wire->stuck = wire->shorted;
	wire->frame_bitrate = vco_station_bitrate(winner);
	gather_senders(wire, winner);
	find_dominant_frame(wire);
	return true;
}

static void finish_attempt(struct vco_wire *wire)
{
	/* A frame whose senders left half way is dropped without a word. */
	if (!list_empty(&wire->senders))
		conclude(wire);
	plan_arbitration(wire);
}

static void frame_ended(struct vco_alarm *alarm)
{
	struct vco_wire *wire = container_of(alarm, struct vco_wire, end_of_frame);

	/* Anew, since some of its senders may have left. */
	find_dominant_frame(wire);
	finish_attempt(wire);
}

static void arbitrate(struct vco_alarm *alarm)
{
	struct vco_wire *wire = container_of(alarm, struct vco_wire, arbitration);

	if (!begin_attempt(wire))
		return;

	/* With no loser to tell and nothing else due, the alarm would only be the next to ring. */
	if (wire->instant && !wire->contender_count &&
	    vco_agenda_next(wire->agenda) > wire->started) {
		finish_attempt(wire);
		return;
	}
	vco_alarm_set(wire->agenda, &wire->end_of_frame,
		      wire->started + (wire->instant ? 0 : time_of_attempt(wire)));
	tell_loser(wire);
}

void vco_wire_init(struct vco_wire *wire, struct vco_agenda *agenda, u32 bitrate,
		   const struct vco_wire_ops *ops)
{
	*wire = (struct vco_wire){ .agenda = agenda, .bitrate = bitrate, .ops = ops };
	wire->contenders = RB_ROOT_CACHED;
	INIT_LIST_HEAD(&wire->calm);
	INIT_LIST_HEAD(&wire->troubled);
	INIT_LIST_HEAD(&wire->parked);
	INIT_LIST_HEAD(&wire->senders);
	vco_alarm_init(&wire->arbitration, arbitrate);
	vco_alarm_init(&wire->end_of_frame, frame_ended);
}

/* For a wire with no station left, which is to go before its agenda does. */
void vco_wire_stop(struct vco_wire *wire)
{
	vco_alarm_cancel(wire->agenda, &wire->arbitration);
	vco_alarm_cancel(wire->agenda, &wire->end_of_frame);
}

/* Needs vco_station_can_send(). */
void vco_wire_send(struct vco_station *station, const struct can_frame *frame)
{
	station->frame = *frame;
	station->priority = vco_frame_priority(frame);
	contend(station);
	plan_arbitration(station->wire);
}

/* Drops the station's frame, if it has one, waiting or under way. */
void vco_wire_withdraw(struct vco_station *station)
{
	if (!list_empty(&station->parked))
		vco_wire_unpark(station->wire);
	if (!RB_EMPTY_NODE(&station->waiting))
		stop_waiting(station);
	list_del_init(&station->sending);
}

/* The attempts that are not simulated would have filled the wire. */
void vco_wire_count_parked_time(struct vco_wire *wire)
{
	if (wire->ops && !list_empty(&wire->parked))
		wire->ops->was_busy(wire, wire->parked_since, wire->agenda->now);
}

/* After any change that could make an attempt end in another way. */
void vco_wire_unpark(struct vco_wire *wire)
{
	struct vco_station *station, *next;

	if (list_empty(&wire->parked))
		return;

	vco_wire_count_parked_time(wire);
	list_for_each_entry_safe(station, next, &wire->parked, parked) {
		list_del_init(&station->parked);
		contend(station);
	}
	plan_arbitration(wire);
}
