/* SPDX-License-Identifier: GPL-2.0 */
/* The CAN wire: arbitration, and the time that a frame takes. */
#ifndef VCO_BUS_WIRE_H
#define VCO_BUS_WIRE_H

#include <linux/can.h>
#include <linux/list.h>
#include <linux/rbtree.h>

#include "../lib/agenda.h"

#define VCO_INTERMISSION_BITS	3

#define VCO_BITRATE_MIN		10000
#define VCO_BITRATE_MAX		1000000
/* A station at this rate follows the interface. */
#define VCO_BITRATE_FOLLOW	0

/* A CAN controller's one transmit buffer. */
struct vco_station {
	struct rb_node waiting;		/* in the wire's contenders */
	struct list_head sending;	/* in the wire's senders */
	struct can_frame frame;
	u32 priority;
	u32 bitrate;
	void (*sent)(struct vco_station *station);
};

struct vco_wire {
	struct vco_agenda *agenda;
	u32 bitrate;			/* the interface's */
	bool instant;

	struct rb_root_cached contenders;
	struct vco_alarm arbitration;
	ktime_t idle_from;
	unsigned int burst;		/* frames since time last moved */

	/* The frame under way. */
	struct list_head senders;
	struct vco_alarm end_of_frame;
	struct can_frame frame;
	u32 frame_bitrate;

	void (*carried)(struct vco_wire *wire, const struct can_frame *frame);
};

unsigned int vco_frame_bits(const struct can_frame *frame);
u32 vco_frame_priority(const struct can_frame *frame);

void vco_wire_init(struct vco_wire *wire, struct vco_agenda *agenda, u32 bitrate,
		   void (*carried)(struct vco_wire *wire, const struct can_frame *frame));
void vco_station_init(struct vco_station *station, void (*sent)(struct vco_station *station));
void vco_wire_send(struct vco_wire *wire, struct vco_station *station,
		   const struct can_frame *frame, u32 bitrate);
void vco_wire_withdraw(struct vco_wire *wire, struct vco_station *station);
bool vco_wire_reaches(const struct vco_wire *wire, const struct vco_station *station, u32 bitrate);

static inline bool vco_station_is_busy(const struct vco_station *station)
{
	return !RB_EMPTY_NODE(&station->waiting) || !list_empty(&station->sending);
}

#endif
