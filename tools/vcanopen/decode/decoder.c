// SPDX-License-Identifier: GPL-2.0
/* Gives each frame to its service. */

#include <stdlib.h>

#include "decoder.h"

void decoder_init(struct decoder *decoder,
		  void (*take)(struct decoder *decoder, const struct record *record))
{
	decoder->take = take;
	routes_init(decoder);
}

/* A master often reads the entries of a mapping and not their number. */
static void decoder_split_pdo(const struct peer *peer, struct record *record, struct field *fields)
{
	uint16_t index = record->number - 1 + (record->service == SERVICE_TPDO ?
					       VCO_OBJ_TPDO_MAPPING : VCO_OBJ_RPDO_MAPPING);
	const struct parameter_seen *count = routes_parameter(peer, index, 0), *mapping;
	const struct can_frame *frame = &record->at->frame;
	unsigned int most = count ? count->present : VCO_PDO_BITS;
	unsigned int room = frame->len * BITS_PER_BYTE;
	uint64_t data = number_in(frame->data, frame->len);

	record->fields = fields;
	while (record->field_count < most && most <= VCO_PDO_BITS) {
		unsigned int bits;

		mapping = routes_parameter(peer, index, record->field_count + 1);
		bits = mapping ? MAPPING_BITS(mapping->present) : 0;
		if (!bits || record->mapped_bits + bits > room)
			break;
		fields[record->field_count++] = (struct field){
			MAPPING_INDEX(mapping->present), MAPPING_SUB(mapping->present), bits,
			bits_in(data, record->mapped_bits, bits),
		};
		record->mapped_bits += bits;
	}
	record->is_mapped = record->field_count &&
			    (count ? record->field_count == most : record->mapped_bits == room);
}

/* A boot-up message counts as a heartbeat. */
static void decoder_read_error_control(struct decoder *decoder, struct record *record)
{
	const struct can_frame *frame = &record->at->frame;
	struct peer *peer = &decoder->peers[record->node];
	bool is_request = frame->can_id & CAN_RTR_FLAG;

	if (!is_request && !frame->len) {
		*record = (struct record){ record->at };
		return;
	}
	if (!is_request && frame->data[0] == STATE_BOOT_UP) {
		transfers_finish(decoder, record->node);
		routes_note_boot(decoder, record->node);
	} else if (is_request || peer->awaits_guard_answer || (frame->data[0] & GUARD_TOGGLE)) {
		record->service = SERVICE_GUARD;
	}
	peer->awaits_guard_answer = is_request;
	peer->is_alive |= !is_request;
}

static bool decoder_fits(enum service service, const struct can_frame *frame)
{
	if (frame->can_id & CAN_RTR_FLAG)
		return service == SERVICE_TPDO || service == SERVICE_HEARTBEAT;
	if (service == SERVICE_NMT)
		return frame->len >= VCO_NMT_LENGTH && frame->data[1] <= VCO_NODE_ID_MAX;
	return frame->len || (service != SERVICE_SDO && service != SERVICE_LSS);
}

void decoder_read(struct decoder *decoder, const struct log_frame *at)
{
	const struct can_frame *frame = &at->frame;
	struct field fields[VCO_PDO_BITS];
	struct record record = { at };
	const struct route *route = NULL;
	bool is_from_node;

	if (frame->can_id & CAN_ERR_FLAG)
		record.service = SERVICE_ERROR;
	else
		route = routes_find(decoder, frame->can_id & ~CAN_RTR_FLAG, &is_from_node);
	if (route && decoder_fits(route->service, frame))
		record = (struct record){
			at, route->service, route->node,
			is_from_node && !(frame->can_id & CAN_RTR_FLAG), route->number,
		};

	switch (record.service) {
	case SERVICE_SDO:
		decoder->peers[record.node].is_alive |= is_from_node;
		transfers_read(decoder, route, is_from_node, at);
		return;
	case SERVICE_NMT:
		record.node = frame->data[1];
		break;
	case SERVICE_HEARTBEAT:
		decoder_read_error_control(decoder, &record);
		break;
	case SERVICE_TPDO:
	case SERVICE_RPDO:
		if (!(frame->can_id & CAN_RTR_FLAG))
			decoder_split_pdo(&decoder->peers[record.node], &record, fields);
		break;
	default:
		break;
	}
	decoder->take(decoder, &record);
}

/* At the end of the log, for the transfers that are still open. */
void decoder_finish(struct decoder *decoder)
{
	unsigned int node;

	for (node = 1; node < NODE_IDS; node++)
		transfers_finish(decoder, node);
}

/* After decoder_finish(), for a bus that has got other nodes. Their dictionaries stay valid. */
void decoder_forget(struct decoder *decoder)
{
	void (*take)(struct decoder *decoder, const struct record *record) = decoder->take;
	unsigned int node;

	for (node = 1; node < NODE_IDS; node++) {
		free(decoder->peers[node].parameters);
		transfers_free(&decoder->peers[node]);
	}
	*decoder = (struct decoder){};
	decoder_init(decoder, take);
}
