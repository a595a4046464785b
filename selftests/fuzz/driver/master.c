// SPDX-License-Identifier: GPL-2.0
/* What a master does to a node: mostly what gets somewhere, and sometimes anything at all. */

#include "canopen/sdo.h"
#include "input.h"

#define SDO_DOWNLOAD		0x20
#define SDO_EXPEDITED		0x22
#define SDO_UPLOAD		0x40
#define SDO_TOGGLE		0x10
#define SDO_UNUSED_SHIFT	1
#define SDO_LAST		0x01

#define NMT_START		0x01
#define NMT_STOP		0x02
#define NMT_PRE_OPERATIONAL	0x80
#define NMT_RESET_NODE		0x81
#define NMT_RESET_COMMUNICATION	0x82

#define FIELDS_MAX		4
#define REPEATS_MAX		64

static void send_sdo(struct vco_node *node, const union vco_sdo_frame *request)
{
	struct can_frame frame = {
		.can_id = VCO_ID_SDO_REQUEST + vco_node_id(&node->dev), .len = CAN_MAX_DLEN,
	};

	memcpy(frame.data, request, sizeof(*request));
	rig_send(&frame);
}

static void initiate(struct vco_node *node, u8 command, u16 index, u8 sub, u32 value)
{
	send_sdo(node, &(union vco_sdo_frame){
		.command = command, .index = cpu_to_le16(index), .sub = sub,
		.value = cpu_to_le32(value),
	});
}

static void download(struct vco_node *node, const struct vco_entry *entry, u64 value)
{
	size_t length = min_t(size_t, entry->size, sizeof(value)), done, part;
	u8 bytes[sizeof(value)], toggle = 0;
	union vco_sdo_frame request = {};

	if (length <= sizeof(u32)) {
		initiate(node, SDO_EXPEDITED, entry->index, entry->sub, value);
		return;
	}

	put_unaligned_le64(value, bytes);
	initiate(node, SDO_DOWNLOAD, entry->index, entry->sub, 0);
	for (done = 0; done < length; done += part, toggle ^= SDO_TOGGLE) {
		part = min_t(size_t, length - done, VCO_SDO_SEGMENT_SIZE);
		request.command = toggle | (VCO_SDO_SEGMENT_SIZE - part) << SDO_UNUSED_SHIFT |
				  (done + part == length ? SDO_LAST : 0);
		memcpy(request.segment.data, bytes + done, part);
		send_sdo(node, &request);
	}
}

static void write_entry(struct input *input, struct vco_node *node)
{
	struct vco_entry *entry = take_entry(input, node);
	struct vco_entry *end = vco_od_seek(&node->dev.od, VCO_AREA_END, 0);

	while (entry + 1 < end && !(entry->flags & VCO_WO))
		entry++;
	download(node, entry, take_value(input, node, entry));
}

static void read_entry(struct input *input, struct vco_node *node)
{
	const struct vco_entry *entry = take_entry(input, node);

	initiate(node, SDO_UPLOAD, entry->index, entry->sub, 0);
}

/* Long transfers need a string or a domain, of which there are few. */
static void begin_any_transfer(struct input *input, struct vco_node *node)
{
	struct vco_entry *end = vco_od_seek(&node->dev.od, VCO_AREA_END, 0);
	struct vco_entry *entry = take_entry(input, node);
	u8 command = take_number(input, sizeof(command));

	if (take_below(input, 2))
		while (entry + 1 < end && vco_entry_is_number(entry))
			entry++;
	initiate(node, command, entry->index, entry->sub, take_any_size(input));
}

/* From one frame to the next, the command toggles or counts up as in a transfer. */
static void send_segments(struct input *input, struct vco_node *node)
{
	unsigned int repeats = take_below(input, REPEATS_MAX);
	bool toggles = take_below(input, 2);
	union vco_sdo_frame request;

	take_bytes(input, &request, sizeof(request));
	do {
		send_sdo(node, &request);
		request.command = toggles ? request.command ^ SDO_TOGGLE : request.command + 1;
	} while (repeats--);
}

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

	initiate(node, SDO_EXPEDITED, index, VCO_PDO_COB_ID, cob_id | VCO_COB_INVALID);
	initiate(node, SDO_EXPEDITED, index, VCO_PDO_TYPE, take_one_of(input, types));
	initiate(node, SDO_EXPEDITED, mapping, 0, 0);
	for (sub = 1; sub <= (count ?: 1); sub++)
		initiate(node, SDO_EXPEDITED, mapping, sub,
			 take_mapping(input, node, sends ? VCO_TPDO : VCO_RPDO));
	initiate(node, SDO_EXPEDITED, mapping, 0, count ?: VCO_MPDO_SOURCE + take_below(input, 2));
	/* So few identifiers that one node's TPDO often is another's RPDO. */
	initiate(node, SDO_EXPEDITED, index, VCO_PDO_COB_ID,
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
		write_entry, write_entry, write_entry, write_entry, read_entry, begin_any_transfer,
		send_segments, remap_pdo, command_state, send_to_listener, send_to_listener,
		send_to_listener, send_anything,
	};

	take_one_of(input, moves)(input, node);
}
