// SPDX-License-Identifier: GPL-2.0
/* What a master does to a node: mostly what gets somewhere, and sometimes anything at all. */

#include "input.h"

#define NMT_START		0x01
#define NMT_STOP		0x02
#define NMT_PRE_OPERATIONAL	0x80
#define NMT_RESET_NODE		0x81
#define NMT_RESET_COMMUNICATION	0x82

#define FIELDS_MAX		4

/* The steps that CiA 301 asks for are too many to come about by chance. */
static void remap_pdo(struct input *input, struct node *node)
{
	static const u8 types[] = {
		VCO_PDO_EVENT_PROFILE, VCO_PDO_EVENT_VENDOR, VCO_PDO_ACYCLIC, VCO_PDO_EVERY_SYNC,
		VCO_PDO_EVERY_SYNC + 1, VCO_PDO_RTR_SYNC, VCO_PDO_RTR_EVENT,
	};
	bool sends = take_below(input, 2);
	u16 first = sends ? VCO_OBJ_TPDO_COMMUNICATION : VCO_OBJ_RPDO_COMMUNICATION;
	u16 index = max(first, take_entry_in(input, node, first, first + VCO_PDOS_MAX)->index);
	u16 mapping = index + VCO_MAPPING_OFFSET;
	u32 cob_id = present_value(node, index, VCO_PDO_COB_ID);
	u8 count = take_below(input, FIELDS_MAX + 1), sub;

	sdo_write(node, index, VCO_PDO_COB_ID, cob_id | VCO_COB_INVALID);
	sdo_write(node, index, VCO_PDO_TYPE, take_one_of(input, types));
	sdo_write(node, mapping, 0, 0);
	for (sub = 1; sub <= (count ?: 1); sub++)
		sdo_write(node, mapping, sub,
			  take_mapping(input, node, sends ? VCO_TPDO : VCO_RPDO));
	sdo_write(node, mapping, 0, count ?: VCO_MPDO_SOURCE + take_below(input, 2));
	/* So few identifiers that one node's TPDO often is another's RPDO. */
	sdo_write(node, index, VCO_PDO_COB_ID,
		  VCO_ID_TPDO1 + 1 + take_below(input, VCO_PREDEFINED_PDOS));
}

static void command_state(struct input *input, struct node *node)
{
	static const u8 commands[] = {
		NMT_START, NMT_START, NMT_START, NMT_STOP, NMT_PRE_OPERATIONAL, NMT_RESET_NODE,
		NMT_RESET_COMMUNICATION,
	};

	rig_send(&(struct can_frame){
		.can_id = VCO_ID_NMT, .len = 2, .data = { take_one_of(input, commands) },
	});
}

static void send_data(struct input *input, canid_t can_id)
{
	struct can_frame frame = { .can_id = can_id };

	frame.len = min(take_below(input, 2 * CAN_MAX_DLEN), CAN_MAX_DLEN);
	take_bytes(input, frame.data, frame.len);
	rig_send(&frame);
}

/* Most of what a node listens to has its COB-ID in one of these objects. */
static void send_to_listener(struct input *input, struct node *node)
{
	static const struct { u16 first, count; u8 sub; canid_t flags; } objects[] = {
		{ VCO_OBJ_SYNC_COB_ID, 1, 0 },
		{ VCO_OBJ_TIME_COB_ID, 1, 0 },
		{ VCO_OBJ_EMCY_CONSUMER, 1, 1 },
		{ VCO_OBJ_SDO_SERVER, VCO_OBJ_SDO_CLIENT - VCO_OBJ_SDO_SERVER, VCO_SDO_REQUESTS },
		{ VCO_OBJ_RPDO_COMMUNICATION, VCO_PREDEFINED_PDOS, VCO_PDO_COB_ID },
		{ VCO_OBJ_RPDO_COMMUNICATION, VCO_PDOS_MAX, VCO_PDO_COB_ID },
		{ VCO_OBJ_TPDO_COMMUNICATION, VCO_PDOS_MAX, VCO_PDO_COB_ID, CAN_RTR_FLAG },
	};
	typeof(*objects) *pick = &take_one_of(input, objects);
	u16 index = take_entry_in(input, node, pick->first, pick->first + pick->count)->index;
	u32 cob_id = present_value(node, index, pick->sub);

	send_data(input, pick->flags | (cob_id & CAN_EFF_MASK) |
			 (cob_id & VCO_COB_EXTENDED ? CAN_EFF_FLAG : 0));
}

/* The rest: guarding, the heartbeats that it consumes, and what its peers would send. */
static void send_as_peer(struct input *input, struct node *node)
{
	const canid_t ids[] = {
		(VCO_ID_ERROR_CONTROL + node->id) | CAN_RTR_FLAG, VCO_ID_SYNC, VCO_ID_NMT,
		VCO_ID_ERROR_CONTROL + take_below(input, VCO_NODE_ID_MAX + 1),
		rig.last_heard, rig.last_heard + 1,
	};

	send_data(input, take_one_of(input, ids));
}

static void send_anything(struct input *input, struct node *node)
{
	send_data(input, take_number(input, sizeof(canid_t)));
}

void master_move(struct input *input, struct node *node)
{
	static void (*const moves[])(struct input *input, struct node *node) = {
		sdo_move, sdo_move, sdo_move, sdo_move, sdo_move, sdo_move, sdo_move, lss_move,
		remap_pdo, command_state, send_to_listener, send_to_listener, send_as_peer,
		send_anything,
	};

	take_one_of(input, moves)(input, node);
}
