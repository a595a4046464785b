// SPDX-License-Identifier: GPL-2.0
/* Which identifier stands for what, as the nodes' communication parameters say. */

#include <string.h>

#include "decoder.h"

#define NO_ID			CAN_ERR_FLAG

/* A COB-ID entry: the route that it gives, and the identifier that it has by default. */
struct cob {
	struct route route;
	int direction;
	canid_t predefined;
};

static struct routes *routes_of(const struct decoder *decoder, canid_t can_id)
{
	size_t i;

	if (can_id <= CAN_SFF_MASK)
		return (struct routes *)&decoder->standard[can_id];
	for (i = 0; i < decoder->extended_count; i++)
		if (decoder->extended[i].can_id == can_id)
			return (struct routes *)&decoder->extended[i];
	return NULL;
}

/* With no service if the entry is no COB-ID. */
static struct cob routes_cob_of(unsigned int node, uint16_t index, uint8_t sub)
{
	bool is_tpdo = index >= VCO_OBJ_TPDO_COMMUNICATION, is_answer = sub == VCO_SDO_RESPONSES;
	unsigned int number = index % VCO_PDOS_MAX;

	if (index == VCO_OBJ_SYNC_COB_ID && !sub)
		return (struct cob){ { SERVICE_SYNC }, TO_NODE, NO_ID };
	if (index == VCO_OBJ_TIME_COB_ID && !sub)
		return (struct cob){ { SERVICE_TIME }, TO_NODE, NO_ID };
	if (index == VCO_OBJ_EMCY_COB_ID && !sub)
		return (struct cob){ { SERVICE_EMCY, node }, FROM_NODE, VCO_ID_EMCY + node };
	/* The first server's cannot change. */
	if (index > VCO_OBJ_SDO_SERVER && index < VCO_OBJ_SDO_CLIENT &&
	    (is_answer || sub == VCO_SDO_REQUESTS))
		return (struct cob){
			{ SERVICE_SDO, node, index - VCO_OBJ_SDO_SERVER }, is_answer, NO_ID,
		};
	if (index < VCO_OBJ_RPDO_COMMUNICATION || index >= VCO_OBJ_PDO_END || is_mapping(index) ||
	    sub != VCO_PDO_COB_ID)
		return (struct cob){};
	return (struct cob){
		{ is_tpdo ? SERVICE_TPDO : SERVICE_RPDO, node, number + 1 }, is_tpdo,
		number >= VCO_PREDEFINED_PDOS ? NO_ID :
		(is_tpdo ? VCO_ID_TPDO1 : VCO_ID_RPDO1) + number * VCO_ID_NEXT_PDO + node,
	};
}

static void routes_predefine(struct decoder *decoder, struct cob cob)
{
	struct routes *routes = routes_of(decoder, cob.predefined);

	if (routes && !routes->of[cob.direction].service)
		routes->of[cob.direction] = cob.route;
}

void routes_init(struct decoder *decoder)
{
	struct routes *standard = decoder->standard;
	unsigned int node, i;

	standard[VCO_ID_NMT].of[TO_NODE].service = SERVICE_NMT;
	standard[VCO_ID_SYNC].of[TO_NODE].service = SERVICE_SYNC;
	standard[VCO_ID_TIME].of[TO_NODE].service = SERVICE_TIME;
	standard[ID_LSS_REQUEST].of[TO_NODE].service = SERVICE_LSS;
	standard[ID_LSS_RESPONSE].of[FROM_NODE].service = SERVICE_LSS;
	for (node = 1; node < NODE_IDS; node++) {
		standard[VCO_ID_SDO_REQUEST + node].of[TO_NODE] = (struct route){ SERVICE_SDO,
										  node };
		standard[VCO_ID_SDO_RESPONSE + node].of[FROM_NODE] =
			(struct route){ SERVICE_SDO, node };
		standard[VCO_ID_ERROR_CONTROL + node].of[FROM_NODE] =
			(struct route){ SERVICE_HEARTBEAT, node };
		routes_predefine(decoder, routes_cob_of(node, VCO_OBJ_EMCY_COB_ID, 0));
		for (i = 0; i < VCO_PREDEFINED_PDOS; i++) {
			routes_predefine(decoder,
					 routes_cob_of(node, VCO_OBJ_RPDO_COMMUNICATION + i,
						       VCO_PDO_COB_ID));
			routes_predefine(decoder,
					 routes_cob_of(node, VCO_OBJ_TPDO_COMMUNICATION + i,
						       VCO_PDO_COB_ID));
		}
	}
}

/* Where one node sends to another, the frame counts as the sender's, if that is there at all. */
const struct route *routes_find(const struct decoder *decoder, canid_t can_id, bool *is_from_node)
{
	const struct routes *routes = routes_of(decoder, can_id);
	const struct route *from = routes ? &routes->of[FROM_NODE] : NULL;

	if (!routes)
		return NULL;
	*is_from_node = from->service && (from->is_configured || !routes->of[TO_NODE].service ||
					  decoder->peers[from->node].is_alive);
	return routes->of[*is_from_node].service ? &routes->of[*is_from_node] : NULL;
}

/* The first at or after the address. */
static struct parameter_seen *routes_seek(const struct peer *peer, uint32_t address)
{
	size_t place = SEEK(peer->parameters, peer->parameter_count, address, address);

	return place < peer->parameter_count ? &peer->parameters[place] : NULL;
}

/* NULL unless its present value is known. */
const struct parameter_seen *routes_parameter(const struct peer *peer, uint16_t index, uint8_t sub)
{
	const struct parameter_seen *found = routes_seek(peer, ADDRESS(index, sub));

	return found && found->address == ADDRESS(index, sub) && found->has_present ? found : NULL;
}

canid_t routes_id_of(uint32_t cob_id)
{
	return cob_id & VCO_COB_EXTENDED ? CAN_EFF_FLAG | (cob_id & CAN_EFF_MASK) :
					   cob_id & CAN_SFF_MASK;
}

static canid_t routes_id_in(const struct parameter_seen *parameter, enum service service)
{
	uint32_t cob_id = parameter && parameter->has_present ? parameter->present : 0;
	/* In the other two, the top bit means something else. */
	bool can_be_invalid = service != SERVICE_SYNC && service != SERVICE_TIME;

	if (!(cob_id & CAN_EFF_MASK) || (can_be_invalid && (cob_id & VCO_COB_INVALID)))
		return NO_ID;
	return routes_id_of(cob_id);
}

canid_t routes_sdo_id(const struct decoder *decoder, const struct route *route, int direction)
{
	if (!route->number)
		return (direction == TO_NODE ?
			VCO_ID_SDO_REQUEST : VCO_ID_SDO_RESPONSE) + route->node;
	return routes_id_in(routes_parameter(&decoder->peers[route->node],
					     VCO_OBJ_SDO_SERVER + route->number,
					     VCO_SDO_REQUESTS + direction), SERVICE_SDO);
}

static void routes_remove(struct decoder *decoder, canid_t can_id, struct cob cob)
{
	struct routes *routes = routes_of(decoder, can_id);
	struct route *route = routes ? &routes->of[cob.direction] : NULL;

	if (route && route->service == cob.route.service && route->node == cob.route.node &&
	    route->number == cob.route.number)
		*route = (struct route){};
}

/* Identifiers that CiA 301 fixes keep their meaning, whatever a COB-ID says. */
static void routes_add(struct decoder *decoder, canid_t can_id, struct cob cob)
{
	struct routes *routes = routes_of(decoder, can_id);
	int direction;

	if (!routes && decoder->extended_count < EXTENDED_ROUTES_MAX) {
		routes = &decoder->extended[decoder->extended_count++];
		routes->can_id = can_id;
	}
	for (direction = 0; routes && direction < DIRECTIONS; direction++) {
		const struct route *old = &routes->of[direction];

		if (old->service == SERVICE_HEARTBEAT || old->service == SERVICE_LSS ||
		    (old->service == SERVICE_SDO && !old->number &&
		     (cob.route.service != SERVICE_SDO || decoder->peers[old->node].is_alive)))
			return;
	}
	cob.route.is_configured = true;
	if (routes)
		routes->of[cob.direction] = cob.route;
}

/* With @is_known false, the entry has a value that the log has not shown. */
static void routes_change(struct decoder *decoder, unsigned int node,
			  struct parameter_seen *parameter, uint32_t value, bool is_known)
{
	struct cob cob = routes_cob_of(node, parameter->address >> BITS_PER_BYTE,
				       parameter->address);
	canid_t old = routes_id_in(parameter, cob.route.service), new;
	struct cob producer = { { cob.route.service, node }, FROM_NODE };
	bool is_shared = cob.route.service && !cob.route.node;

	parameter->present = value;
	parameter->has_present = is_known;
	if (!cob.route.service)
		return;

	new = routes_id_in(parameter, cob.route.service);
	routes_remove(decoder, old, is_shared ? producer : cob);
	routes_remove(decoder, cob.predefined, cob);
	if (new == NO_ID)
		routes_predefine(decoder, cob);
	else
		routes_add(decoder, new, is_shared && (value & VCO_COB_PRODUCER) ? producer : cob);
}

static void routes_note(struct decoder *decoder, unsigned int node, uint16_t index, uint8_t sub,
			uint32_t value, bool is_write)
{
	struct peer *peer = &decoder->peers[node];
	struct parameter_seen *parameter;
	size_t place;

	if (!routes_cob_of(node, index, sub).route.service &&
	    !(is_mapping(index) && sub <= VCO_PDO_BITS))
		return;
	parameter = routes_seek(peer, ADDRESS(index, sub));
	if (!parameter || parameter->address != ADDRESS(index, sub)) {
		place = parameter ? (size_t)(parameter - peer->parameters) : peer->parameter_count;
		parameter = INSERT(peer->parameters, peer->parameter_count, place);
		parameter->address = ADDRESS(index, sub);
	}

	parameter->previous = parameter->present;
	parameter->has_previous = parameter->has_present;
	parameter->is_written |= is_write;
	peer->has_written |= is_write;
	if (!parameter->is_written) {
		parameter->initial = value;
		parameter->has_initial = true;
	}
	routes_change(decoder, node, parameter, value, true);
}

/* What the master has written goes with a reset, or else stays for good if it has been stored. */
static void routes_settle(struct decoder *decoder, unsigned int node, bool is_stored)
{
	struct peer *peer = &decoder->peers[node];
	struct parameter_seen *each;
	size_t i;

	for (i = 0; peer->has_written && i < peer->parameter_count; i++) {
		each = &peer->parameters[i];
		if (!each->is_written)
			continue;
		each->is_written = false;
		if (is_stored) {
			if (!each->is_stored) {
				each->factory = each->initial;
				each->has_factory = each->has_initial;
			}
			each->is_stored = true;
			each->initial = each->present;
			each->has_initial = true;
		} else {
			routes_change(decoder, node, each, each->initial, each->has_initial);
		}
	}
	peer->has_written = false;
}

/* The next reset undoes what the log has shown to be stored. */
static void routes_restore(struct peer *peer)
{
	size_t i;

	for (i = 0; i < peer->parameter_count; i++) {
		struct parameter_seen *each = &peer->parameters[i];

		if (!each->is_stored)
			continue;
		each->initial = each->factory;
		each->has_initial = each->has_factory;
		each->is_stored = false;
		each->is_written = true;
		peer->has_written = true;
	}
}

/* A write with no answer in the log may have taken effect or not. */
static void routes_forget(struct decoder *decoder, unsigned int node, uint32_t address)
{
	struct peer *peer = &decoder->peers[node];
	struct parameter_seen *parameter = routes_seek(peer, address);

	if (!parameter || parameter->address != address)
		return;
	parameter->is_written = true;
	peer->has_written = true;
	routes_change(decoder, node, parameter, 0, false);
}

void routes_note_boot(struct decoder *decoder, unsigned int node)
{
	routes_settle(decoder, node, false);
}

void routes_note_transfer(struct decoder *decoder, unsigned int node,
			  const struct transfer *transfer)
{
	bool covers_communication = transfer->is_write && transfer->sub <= STORE_COMMUNICATION;
	struct peer *peer = &decoder->peers[node];
	uint32_t value;

	if (transfer->outcome == TRANSFER_UNANSWERED && transfer->is_write &&
	    is_mapping(transfer->index))
		routes_forget(decoder, node, ADDRESS(transfer->index, transfer->sub));
	if (transfer->outcome != TRANSFER_DONE || transfer->lacks_frames || !transfer->length ||
	    transfer->length > sizeof(value))
		return;
	value = number_in(transfer->data, transfer->length);
	if (is_mapping(transfer->index) && !transfer->sub)
		value = (uint8_t)value;

	if (transfer->index == VCO_OBJ_DEVICE_TYPE && !transfer->is_write)
		peer->profile = value & PROFILE_MASK ?: peer->profile;
	else if (transfer->index == VCO_OBJ_STORE && covers_communication)
		routes_settle(decoder, node, true);
	else if (transfer->index == VCO_OBJ_RESTORE && covers_communication)
		routes_restore(peer);
	else
		routes_note(decoder, node, transfer->index, transfer->sub, value,
			    transfer->is_write);
}

/* The dictionary and the name must last. */
void decoder_know(struct decoder *decoder, unsigned int node, const char *name,
		  const struct dictionary *dictionary)
{
	const struct entry *entry = dictionary_seek(dictionary, VCO_AREA_COMMUNICATION, 0);
	const struct entry *end = dictionary_seek(dictionary, VCO_OBJ_PDO_END, 0);
	struct peer *peer = &decoder->peers[node];

	peer->name = name;
	peer->dictionary = *dictionary;
	peer->profile = dictionary_get(dictionary, VCO_OBJ_DEVICE_TYPE, 0) & PROFILE_MASK;
	peer->is_alive = true;
	for (; entry < end; entry++)
		routes_note(decoder, node, entry->index, entry->sub,
			    entry->value.number + (entry->flags & VCO_PLUS_ID ? node : 0), false);
}
