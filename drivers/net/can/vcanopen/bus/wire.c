// SPDX-License-Identifier: GPL-2.0
/* The CAN wire: arbitration, and the time that a frame takes. */

#include <linux/math.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "wire.h"

/* Clocks within 1 % of each other stay in step through resynchronisation. */
#define BITRATE_TOLERANCE	100

/*
 * With instant timing, nodes that trigger each other would stop model time
 * for good. After this many frames at one instant, the wire rests.
 */
#define BURST_FRAMES		1024
#define BURST_REST_NS		(10 * NSEC_PER_MSEC)

static u32 rate_of(const struct vco_wire *wire, u32 bitrate)
{
	return bitrate == VCO_BITRATE_FOLLOW ? wire->bitrate : bitrate;
}

static bool matches_frame_rate(const struct vco_wire *wire, u32 bitrate)
{
	return abs((s32)(rate_of(wire, bitrate) - wire->frame_bitrate)) <=
	       wire->frame_bitrate / BITRATE_TOLERANCE;
}

static ktime_t time_of_bits(const struct vco_wire *wire, unsigned int bits)
{
	return div_u64((u64)bits * NSEC_PER_SEC, wire->frame_bitrate);
}

static struct vco_station *contender(const struct rb_node *node)
{
	return rb_entry_safe(node, struct vco_station, waiting);
}

static bool wins_over(struct rb_node *a, const struct rb_node *b)
{
	return contender(a)->priority < contender(b)->priority;
}

static void stop_waiting(struct vco_wire *wire, struct vco_station *station)
{
	rb_erase_cached(&station->waiting, &wire->contenders);
	RB_CLEAR_NODE(&station->waiting);
}

/* Through an alarm, so that all frames made at this instant take part. */
static void plan_arbitration(struct vco_wire *wire)
{
	if (rb_first_cached(&wire->contenders) && !vco_alarm_is_set(&wire->arbitration) &&
	    !vco_alarm_is_set(&wire->end_of_frame))
		vco_alarm_set(wire->agenda, &wire->arbitration, wire->idle_from);
}

static bool sends_same_bits(const struct vco_wire *wire, const struct vco_station *station)
{
	return station->frame.len == wire->frame.len &&
	       !memcmp(station->frame.data, wire->frame.data, wire->frame.len) &&
	       matches_frame_rate(wire, station->bitrate);
}

/* Stations that send the very same bits never notice each other: one frame. */
static void gather_senders(struct vco_wire *wire, struct vco_station *station)
{
	u32 priority = station->priority;

	while (station && station->priority == priority) {
		struct vco_station *next = contender(rb_next(&station->waiting));

		if (sends_same_bits(wire, station)) {
			stop_waiting(wire, station);
			list_add_tail(&station->sending, &wire->senders);
		}
		station = next;
	}
}

static void arbitrate(struct vco_alarm *alarm)
{
	struct vco_wire *wire = container_of(alarm, struct vco_wire, arbitration);
	struct vco_station *winner = contender(rb_first_cached(&wire->contenders));
	ktime_t end = wire->agenda->now;

	if (!winner)
		return;

	wire->frame = winner->frame;
	wire->frame_bitrate = rate_of(wire, winner->bitrate);
	gather_senders(wire, winner);

	if (wire->instant) {
		wire->burst = end == wire->idle_from ? (wire->burst + 1) % BURST_FRAMES : 1;
		wire->idle_from = wire->burst ? end : end + BURST_REST_NS;
	} else {
		end += time_of_bits(wire, vco_frame_bits(&wire->frame));
		wire->idle_from = end + time_of_bits(wire, VCO_INTERMISSION_BITS);
	}
	vco_alarm_set(wire->agenda, &wire->end_of_frame, end);
}

static void finish_frame(struct vco_alarm *alarm)
{
	struct vco_wire *wire = container_of(alarm, struct vco_wire, end_of_frame);

	/* A frame whose sender left half way fails its CRC everywhere. */
	if (!list_empty(&wire->senders))
		wire->carried(wire, &wire->frame);

	while (!list_empty(&wire->senders)) {
		struct vco_station *sender =
			list_first_entry(&wire->senders, struct vco_station, sending);

		list_del_init(&sender->sending);
		sender->sent(sender);
	}
	plan_arbitration(wire);
}

void vco_wire_init(struct vco_wire *wire, struct vco_agenda *agenda, u32 bitrate,
		   void (*carried)(struct vco_wire *wire, const struct can_frame *frame))
{
	*wire = (struct vco_wire){ .agenda = agenda, .bitrate = bitrate, .carried = carried };
	wire->contenders = RB_ROOT_CACHED;
	INIT_LIST_HEAD(&wire->senders);
	vco_alarm_init(&wire->arbitration, arbitrate);
	vco_alarm_init(&wire->end_of_frame, finish_frame);
}

void vco_station_init(struct vco_station *station, void (*sent)(struct vco_station *station))
{
	RB_CLEAR_NODE(&station->waiting);
	INIT_LIST_HEAD(&station->sending);
	station->sent = sent;
}

/* The station must not be busy. */
void vco_wire_send(struct vco_wire *wire, struct vco_station *station,
		   const struct can_frame *frame, u32 bitrate)
{
	station->frame = *frame;
	station->priority = vco_frame_priority(frame);
	station->bitrate = bitrate;
	rb_add_cached(&station->waiting, &wire->contenders, wins_over);
	plan_arbitration(wire);
}

/* Drops the station's frame, if it has one, waiting or under way. */
void vco_wire_withdraw(struct vco_wire *wire, struct vco_station *station)
{
	if (!RB_EMPTY_NODE(&station->waiting))
		stop_waiting(wire, station);
	list_del_init(&station->sending);
}

/* Whether a station listening at @bitrate receives the frame being carried. */
bool vco_wire_reaches(const struct vco_wire *wire, const struct vco_station *station, u32 bitrate)
{
	return list_empty(&station->sending) && matches_frame_rate(wire, bitrate);
}
