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
static void remap_pdo(struct input *input, struct vco_node *node)
{
	static const u8 types[] = {
		VCO_PDO_EVENT_PROFILE, VCO_PDO_EVENT_VENDOR, VCO_PDO_ACYCLIC, VCO_PDO_EVERY_SYNC,
		VCO_PDO_EVERY_SYNC + 1, VCO_PDO_RTR_SYNC, VCO_PDO_RTR_EVENT,
	};
	bool sends = take_below(input, 2);
	u16 first = sends ? VCO_OBJ_TPDO_COMMUNICATION : VCO_OBJ_RPDO_COMMUNICATION;
	struct vco_span parameters = vco_od_span(&node->dev.od, first, first + VCO_PDOS_MAX);
	struct vco_entry *entry = take_entry_in(input, parameters);
	u16 index = entry ? entry->index : first, mapping = index + VCO_MAPPING_OFFSET;
	u32 cob_id = vco_od_get(&node->dev.od, index, VCO_PDO_COB_ID, 0);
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

static void command_state(struct input *input, struct vco_node *node)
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

static void send_to_listener(struct input *input, struct vco_node *node)
{
	struct vco_inbox *inbox;
	unsigned int open = 0;

	list_for_each_entry(inbox, &node->dev.inboxes, in_device)
		open += !list_empty(&inbox->in_bucket);
	open = take_below(input, open ?: 1);
	list_for_each_entry(inbox, &node->dev.inboxes, in_device) {
		if (!list_empty(&inbox->in_bucket) && !open--) {
			send_data(input, inbox->can_id);
			return;
		}
	}
}

static void send_anything(struct input *input, struct vco_node *node)
{
	send_data(input, take_number(input, sizeof(canid_t)));
}

void master_move(struct input *input, struct vco_node *node)
{
	static void (*const moves[])(struct input *input, struct vco_node *node) = {
		sdo_move, sdo_move, sdo_move, sdo_move, sdo_move, sdo_move, sdo_move, lss_move,
		remap_pdo, command_state, send_to_listener, send_to_listener, send_to_listener,
		send_anything,
	};

	take_one_of(input, moves)(input, node);
}
