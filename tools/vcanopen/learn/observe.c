// SPDX-License-Identifier: GPL-2.0
/* Gathers what a decoder finds, node by node. */

#include <stdlib.h>
#include <sys/param.h>

#include "learn.h"

/* A node that boots later than this after a reset has had its power cycled. */
#define BOOT_MAX_NS	(20 * NSEC_PER_SEC)
/* A frame that follows a start or a SYNC by more is not its consequence. */
#define REACTION_MAX_NS	(50 * NSEC_PER_MSEC)
#define LOAD_WINDOW_NS	(100 * NSEC_PER_MSEC)
#define FRAME_BITS	47

static struct seen_pdo *observe_pdo_of(struct seen_node *node, enum service service,
				       unsigned int number)
{
	size_t i;

	for (i = 0; i < node->pdo_count; i++)
		if (node->pdos[i].service == service && node->pdos[i].number == number)
			return &node->pdos[i];
	*APPEND(node->pdos, node->pdo_count) = (struct seen_pdo){
		service, number, .last_time = NEVER,
	};
	return &node->pdos[i];
}

/* The gap across a change of state is no period. */
static void observe_break(struct seen_node *node)
{
	size_t i;

	for (i = 0; i < node->pdo_count; i++)
		node->pdos[i].last_time = NEVER;
}

static void observe_command(struct seen_node *node, uint8_t command, int64_t time)
{
	if (command == VCO_NMT_START && !node->is_started)
		node->started_at = time;
	if (command != VCO_NMT_START || !node->is_started)
		observe_break(node);
	node->is_started = command == VCO_NMT_START;
	node->was_started |= node->is_started;
	node->is_commanded = true;
	if (command != VCO_NMT_RESET_NODE && command != VCO_NMT_RESET_COMMUNICATION)
		return;
	node->reset_at = time;
	node->resets_application = command == VCO_NMT_RESET_NODE;
	node->last_beat = NEVER;
}

static void observe_nmt(struct seen_bus *bus, const struct record *record)
{
	unsigned int id;

	bus->master_frames++;
	bus->nodes[record->node].is_addressed = true;
	for (id = 1; id < NODE_IDS; id++)
		if (!record->node || record->node == id)
			observe_command(&bus->nodes[id], record->at->frame.data[0],
					record->at->elapsed);
}

static void observe_boot(struct seen_node *node, int64_t time)
{
	bool is_asked = node->reset_at != NEVER && time - node->reset_at < BOOT_MAX_NS;

	if (is_asked)
		gaps_add(&node->boot_times, time - node->reset_at);
	node->has_obeyed |= is_asked;
	node->resets[0]++;
	node->resets[1] += !is_asked || node->resets_application;
	node->reset_at = NEVER;
	node->last_beat = NEVER;
	node->boots++;
	node->has_booted = true;
	node->is_started = false;
	node->is_commanded = false;
	node->has_written_heartbeat = false;
	observe_break(node);
}

static void observe_operational(struct seen_node *node)
{
	node->was_operational = true;
	node->starts_by_itself |= node->has_booted && !node->is_commanded;
}

static void observe_error_control(struct seen_node *node, const struct record *record)
{
	uint8_t state = record->at->frame.data[0] & ~GUARD_TOGGLE;
	int64_t time = record->at->elapsed;

	node->is_addressed |= !record->is_from_node;
	if (!record->is_from_node)
		return;
	if (state == STATE_BOOT_UP) {
		observe_boot(node, time);
		return;
	}
	if (state == STATE_OPERATIONAL)
		observe_operational(node);
	if (record->service == SERVICE_GUARD) {
		node->guard_answers++;
		return;
	}
	node->heartbeats++;
	node->has_ignored_reset |= node->reset_at != NEVER &&
		time - node->reset_at > REACTION_MAX_NS;
	if (node->last_beat != NEVER && !node->has_written_heartbeat)
		gaps_add(&node->beats, time - node->last_beat);
	node->last_beat = time;
}

/* By CiA 301, a PDO must be invalid while its mapping or its inhibit time changes. */
static void observe_pdo_write(struct seen_bus *bus, struct seen_node *node,
			      const struct transfer *transfer, uint32_t value)
{
	uint16_t index = transfer->index - (is_mapping(transfer->index) ? VCO_MAPPING_OFFSET : 0);
	const struct parameter_seen *cob_id = routes_parameter(&bus->decoder.peers[node->id], index,
							       VCO_PDO_COB_ID);
	struct seen_pdo *pdo = observe_pdo_of(node, index < VCO_OBJ_TPDO_COMMUNICATION ?
					      SERVICE_RPDO : SERVICE_TPDO,
					      index % VCO_PDOS_MAX + 1);
	const struct seen_entry *entry = seen_entry_find(node, index, transfer->sub);
	bool is_valid = !cob_id || !(cob_id->present & VCO_COB_INVALID);

	if (index != transfer->index || transfer->sub == VCO_PDO_INHIBIT_TIME)
		node->has_lax_pdos |= is_valid;
	else if (transfer->sub == VCO_PDO_COB_ID && is_valid)
		node->has_lax_pdos |= entry && entry->has_expected ?
				      !(entry->expected & VCO_COB_INVALID) &&
					      entry->expected != value :
				      (value & VCO_NODE_ID_MAX) != node->id;
	if (index == transfer->index && transfer->sub < BITS_PER_BYTE)
		pdo->written_subs |= 1 << transfer->sub;
}

static void observe_done(struct seen_bus *bus, struct seen_node *node,
			 const struct transfer *transfer)
{
	uint32_t value = number_in(transfer->data, MIN(transfer->length, sizeof(value)));
	uint16_t index = transfer->index;

	node->reads += !transfer->is_write && transfer->is_expedited;
	node->sizeless_reads += !transfer->is_write && transfer->is_expedited &&
		!transfer->has_size;
	if (is_mapping(index) && transfer->sub)
		seen_entry_note_mapping(node, value,
					index < VCO_OBJ_TPDO_MAPPING ? VCO_RPDO : VCO_TPDO);
	if (index == VCO_OBJ_CONSUMER_TIME && transfer->sub && (uint16_t)value)
		bus->nodes[MAPPING_INDEX(value) % NODE_IDS].is_watched = true;
	if (!transfer->is_write)
		return;
	if (index == VCO_OBJ_STORE)
		node->stored_subs |= 1 << MIN(transfer->sub, STORE_MANUFACTURER);
	node->has_written_heartbeat |= index == VCO_OBJ_PRODUCER_TIME;
	if (index >= VCO_OBJ_RPDO_COMMUNICATION && index < VCO_OBJ_PDO_END)
		observe_pdo_write(bus, node, transfer, value);
}

static void observe_transfer(struct seen_bus *bus, struct seen_node *node,
			     const struct record *record)
{
	const struct transfer *transfer = record->transfer;
	const struct peer *peer = &bus->decoder.peers[node->id];

	bus->master_frames++;
	node->is_addressed = true;
	if (transfer->latency >= 0)
		gaps_add(&node->latencies, transfer->latency);
	if (transfer->outcome != TRANSFER_DONE && transfer->outcome != TRANSFER_ABORTED) {
		node->unanswered++;
		return;
	}
	node->exchanges++;
	if (!transfer->has_address || !transfer->has_access)
		return;
	node->refuses_blocks |= transfer->is_block && transfer->abort == VCO_ABORT_COMMAND;
	if (transfer->outcome == TRANSFER_DONE && !transfer->lacks_frames)
		observe_done(bus, node, transfer);
	seen_entry_note_transfer(node, meaning_of(peer, transfer->index, transfer->sub).type,
				 transfer,
				 record->at->elapsed);
}

/* Returns whether a SYNC has brought the frame about. */
static bool observe_timing(const struct seen_bus *bus, struct seen_pdo *pdo, int64_t time,
			   uint64_t data)
{
	bool is_after_sync = bus->syncs != pdo->last_sync &&
			     time - bus->last_sync <= MIN(REACTION_MAX_NS, bus->sync_gap ?:
							  INT64_MAX);

	if (pdo->last_time != NEVER && !(pdo->written_subs & 1 << VCO_PDO_EVENT_TIMER)) {
		gaps_add(&pdo->gaps, time - pdo->last_time);
		if (data == pdo->last_data)
			gaps_add(&pdo->repeats, time - pdo->last_time);
	}
	if (pdo->last_time != NEVER)
		gaps_add(&pdo->syncs, bus->syncs - pdo->last_sync);
	pdo->has_changed |= pdo->frames && data != pdo->last_data;
	pdo->frames++;
	pdo->after_sync += is_after_sync;
	pdo->after_request += pdo->is_requested;
	pdo->is_requested = false;
	pdo->last_time = time;
	pdo->last_data = data;
	pdo->last_sync = bus->syncs;
	return is_after_sync;
}

static void observe_pdo(struct seen_bus *bus, struct seen_node *node, const struct record *record)
{
	struct seen_pdo *pdo = observe_pdo_of(node, record->service, record->number);
	const struct can_frame *frame = &record->at->frame;
	uint64_t data = number_in(frame->data, frame->len);
	int64_t time = record->at->elapsed;
	unsigned int i;

	node->is_addressed |= !record->is_from_node;
	if (frame->can_id & CAN_RTR_FLAG) {
		pdo->is_requested = true;
		return;
	}
	if (record->is_from_node) {
		node->follows_start |= !pdo->frames && node->is_started &&
				       time - node->started_at < REACTION_MAX_NS;
		observe_operational(node);
	}
	if (!pdo->frames) {
		pdo->can_id = frame->can_id;
		pdo->length = frame->len;
	}
	/* A value that goes out on a SYNC must be there before that. */
	if (observe_timing(bus, pdo, time, data) && record->is_from_node)
		time = MAX(0, bus->last_sync - bus->sync_gap / 2);
	if (!record->is_mapped)
		history_add(&pdo->unsplit, time, data);

	for (i = 0; i < record->field_count && record->is_mapped; i++) {
		const struct field *field = &record->fields[i];
		struct seen_entry *entry =
			seen_entry_note_mapping(node, MAPPED(field->index, field->sub, field->bits),
						record->is_from_node ? VCO_TPDO : VCO_RPDO);

		if (entry && record->is_from_node)
			seen_entry_note_value(node, entry, field->value, time, true);
		else if (entry)
			seen_entry_note_write(node, entry, field->value, time);
	}
}

/* It counts no stuff bits, so the bus is at least as fast. */
static void observe_load(struct seen_bus *bus, const struct record *record)
{
	if (record->at->elapsed - bus->window_start >= LOAD_WINDOW_NS) {
		bus->window_start = record->at->elapsed;
		bus->window_bits = 0;
	}
	bus->window_bits += FRAME_BITS + record->at->frame.len * BITS_PER_BYTE;
	bus->peak_bitrate = MAX(bus->peak_bitrate,
				bus->window_bits * (NSEC_PER_SEC / LOAD_WINDOW_NS));
}

static void observe(struct decoder *decoder, const struct record *record)
{
	struct seen_bus *bus = container_of(decoder, struct seen_bus, decoder);
	struct seen_node *node = &bus->nodes[record->node];

	observe_load(bus, record);
	switch (record->service) {
	case SERVICE_NMT:
		observe_nmt(bus, record);
		break;
	case SERVICE_SYNC:
		bus->sync_gap = bus->syncs++ ? record->at->elapsed - bus->last_sync : 0;
		bus->last_sync = record->at->elapsed;
		break;
	case SERVICE_EMCY:
		node->emcys++;
		break;
	case SERVICE_TPDO:
	case SERVICE_RPDO:
		observe_pdo(bus, node, record);
		break;
	case SERVICE_SDO:
		observe_transfer(bus, node, record);
		break;
	case SERVICE_HEARTBEAT:
	case SERVICE_GUARD:
		observe_error_control(node, record);
		break;
	case SERVICE_LSS:
		bus->has_lss |= record->is_from_node;
		break;
	default:
		bus->foreign_frames += record->service == SERVICE_OTHER;
	}
}

/* For each log, since nothing is known of the time between two. */
void seen_bus_restart(struct seen_bus *bus)
{
	struct seen_node *node;

	for (node = bus->nodes; node < bus->nodes + NODE_IDS; node++) {
		node->id = node - bus->nodes;
		node->last_beat = NEVER;
		node->reset_at = NEVER;
		node->has_booted = false;
		node->is_started = false;
		node->resets[0]++;
		node->resets[1]++;
		observe_break(node);
	}
}

struct seen_bus *seen_bus_new(const char *name)
{
	struct seen_bus *bus = must_zalloc(sizeof(*bus));

	bus->name = name;
	decoder_init(&bus->decoder, observe);
	seen_bus_restart(bus);
	return bus;
}

/* For a log that has none of its own. */
void seen_node_forget_times(struct seen_node *node)
{
	size_t i;

	node->latencies.count = 0;
	node->boot_times.count = 0;
	node->beats.count = 0;
	for (i = 0; i < node->pdo_count; i++) {
		node->pdos[i].gaps.count = 0;
		node->pdos[i].repeats.count = 0;
	}
}

static bool seen_node_has_tpdos(const struct seen_node *node)
{
	size_t i;

	for (i = 0; i < node->pdo_count; i++)
		if (node->pdos[i].service == SERVICE_TPDO && node->pdos[i].frames)
			return true;
	return false;
}

bool seen_node_has_sent(const struct seen_node *node)
{
	return node->exchanges || node->emcys || node->heartbeats || node->guard_answers ||
	       node->boots || seen_node_has_tpdos(node);
}

/*
 * A master has a heartbeat too, and foreign traffic can look like a PDO or an EMCY. Neither must
 * become a node, since the master would then meet its own double.
 */
bool seen_node_is_device(const struct seen_bus *bus, const struct seen_node *node)
{
	bool has_error_control = node->heartbeats || node->boots;
	unsigned int id;

	if (!node->id || !seen_node_has_sent(node))
		return false;
	if (node->exchanges || node->guard_answers || node->has_obeyed || node->base)
		return true;
	if (has_error_control)
		return !bus->master_frames ||
		       (!node->has_ignored_reset &&
			(node->is_watched ? node->is_addressed && seen_node_has_tpdos(node) :
					    node->is_addressed || seen_node_has_tpdos(node)));
	if (node->is_addressed || node->follows_start)
		return true;
	for (id = 1; id < NODE_IDS; id++)
		if (bus->decoder.peers[id].is_alive)
			return false;
	return true;
}
