// SPDX-License-Identifier: GPL-2.0
/* The rules of PDOs: how a master sets them up, and what it sends. */

#include "lint.h"

/* An EMCY that comes later is not about that RPDO. */
#define REACTION_MAX_MS		50

/* A write to a PDO's parameters. */
struct change {
	struct linter *linter;
	unsigned int node, number;
	const char *kind;
	const struct transfer *transfer;
	struct pdo_in_use *in_use;
	uint32_t value;
	struct evidence evidence;
};

static struct pdo_in_use *pdo_in_use_of(struct lint_node *node, uint16_t index)
{
	size_t place = SEEK(node->pdos, node->pdo_count, index, index);

	if (place == node->pdo_count || node->pdos[place].index != index)
		INSERT(node->pdos, node->pdo_count, place)->index = index;
	return &node->pdos[place];
}

/* What an entry had before the write. The decoder has already taken one that has succeeded. */
static bool change_finds(const struct change *change, uint16_t index, uint8_t sub, uint32_t *value)
{
	const struct parameter_seen *seen =
		routes_parameter(&change->linter->decoder.peers[change->node], index, sub);
	const struct transfer *transfer = change->transfer;
	bool is_taken = transfer->outcome == TRANSFER_DONE && index == transfer->index &&
			sub == transfer->sub;

	if (!seen || (is_taken && !seen->has_previous))
		return false;
	*value = is_taken ? seen->previous : seen->present;
	return true;
}

static bool change_finds_valid(const struct change *change, canid_t *can_id)
{
	uint32_t cob_id;

	*can_id = change->in_use->can_id;
	if (!change_finds(change, change->in_use->index, VCO_PDO_COB_ID, &cob_id))
		return change->in_use->is_valid;
	*can_id = routes_id_of(cob_id);
	return !(cob_id & VCO_COB_INVALID) && *can_id;
}

/* CiA 301, 7.3.5. */
static bool pdo_id_is_restricted(canid_t can_id)
{
	static const struct {
		canid_t first, last;
	} ranges[] = {
		{ 0x000, 0x07f }, { 0x101, 0x180 }, { 0x581, 0x5ff }, { 0x601, 0x67f },
		{ 0x6e0, 0x6ff }, { 0x701, 0x7ff },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(ranges); i++)
		if (can_id >= ranges[i].first && can_id <= ranges[i].last)
			return true;
	return false;
}

static void change_lint_cob_id(const struct change *change)
{
	canid_t old, new = routes_id_of(change->value);

	if (!(change->value & VCO_COB_INVALID)) {
		if (change_finds_valid(change, &old) && old != new)
			linter_find(change->linter, change->node, RULE_PDO_REMAP,
				    change->transfer->index, change->evidence,
				    "The identifier of %s %u changes from %03X to %03X while it is valid.",
				    change->kind, change->number, old & CAN_EFF_MASK,
				    new & CAN_EFF_MASK);
		if (pdo_id_is_restricted(new))
			linter_find(change->linter, change->node, RULE_PDO_IDENTIFIER,
				    change->transfer->index, change->evidence,
				    "%s %u gets the identifier %03X.", change->kind, change->number,
				    new);
	}
	change->in_use->is_valid = false;
}

static void change_lint_while_valid(const struct change *change, const char *what)
{
	canid_t can_id;

	if (change_finds_valid(change, &can_id))
		linter_find(change->linter, change->node, RULE_PDO_VALID, change->transfer->index,
			    change->evidence, "The %s of %s %u changes while it is valid.", what,
			    change->kind, change->number);
}

/* A master that downloads a whole DCF also writes the entries of a fixed mapping, as they are. */
static void change_lint_mapping(const struct change *change)
{
	const struct transfer *transfer = change->transfer;
	bool is_done = transfer->outcome == TRANSFER_DONE;
	uint32_t old, count;

	if (change_finds(change, transfer->index, transfer->sub, &old) ?
	    old == (transfer->sub ? change->value : (uint8_t)change->value) :
	    !is_done && transfer->abort == VCO_ABORT_READ_ONLY)
		return;
	if (!transfer->sub) {
		change_lint_while_valid(change, "mapping count");
		change->in_use->has_entries = false;
	} else if (change_finds(change, transfer->index, 0, &count) ? count :
								      change->in_use->has_entries) {
		linter_find(change->linter, change->node, RULE_PDO_REMAP, transfer->index,
			    change->evidence,
			    "Entry %u in the mapping of %s %u changes while the count is not 0.",
			    transfer->sub, change->kind, change->number);
	}
}

static void pdo_lint_write(struct linter *linter, const struct record *record)
{
	const struct transfer *transfer = record->transfer;
	uint16_t index = transfer->index - (is_mapping(transfer->index) ? VCO_MAPPING_OFFSET : 0);
	const struct change change = {
		linter, record->node, index % VCO_PDOS_MAX + 1,
		index < VCO_OBJ_TPDO_COMMUNICATION ? "RPDO" : "TPDO", transfer,
		pdo_in_use_of(&linter->nodes[record->node], index), value_written(transfer),
		{ .at = &transfer->request, .after = record->at },
	};
	uint32_t old;

	/* The master will try again, and meanwhile the log does not show what the node has. */
	if (transfer->outcome != TRANSFER_DONE && transfer->outcome != TRANSFER_ABORTED) {
		*change.in_use = (struct pdo_in_use){ index };
	} else if (index != transfer->index) {
		change_lint_mapping(&change);
	} else if (transfer->sub == VCO_PDO_COB_ID) {
		change_lint_cob_id(&change);
	} else if (transfer->sub == VCO_PDO_INHIBIT_TIME && index >= VCO_OBJ_TPDO_COMMUNICATION) {
		linter_value(linter, record->node, index, transfer->sub, &old);
		if (old != change.value)
			change_lint_while_valid(&change, "inhibit time");
	}
}

/* 0 unless all of it is known. */
static unsigned int pdo_mapped_bits(const struct peer *peer, uint16_t index)
{
	const struct parameter_seen *count = routes_parameter(peer, index, 0), *entry;
	unsigned int bits = 0, sub;

	for (sub = 1; count && count->present <= VCO_PDO_BITS && sub <= count->present; sub++) {
		entry = routes_parameter(peer, index, sub);
		if (!entry)
			return 0;
		bits += MAPPING_BITS(entry->present);
	}
	return bits;
}

static void pdo_lint_length(struct linter *linter, const struct record *record)
{
	struct lint_node *node = &linter->nodes[record->node];
	unsigned int bits = pdo_mapped_bits(&linter->decoder.peers[record->node],
					    VCO_OBJ_RPDO_MAPPING + record->number - 1);

	node->last_rpdo = *record->at;
	node->unmapped_rpdo = bits ? 0 : record->number;
	if (record->at->frame.len * BITS_PER_BYTE < bits)
		linter_find(linter, record->node, RULE_PDO_LENGTH, record->number,
			    (struct evidence){ .at = record->at },
			    "RPDO %u has %u bits, but its mapping has %u.", record->number,
			    record->at->frame.len * BITS_PER_BYTE, bits);
}

static void pdo_lint_emcy(struct linter *linter, const struct record *record)
{
	const struct lint_node *node = &linter->nodes[record->node];

	if (number_in(record->at->frame.data, sizeof(uint16_t)) == VCO_EMCY_PDO_SHORT &&
	    node->unmapped_rpdo && node->last_rpdo.frame.len < CAN_MAX_DLEN &&
	    ms_between(&node->last_rpdo, record->at) < REACTION_MAX_MS)
		linter_find(linter, record->node, RULE_PDO_LENGTH, node->unmapped_rpdo,
			    (struct evidence){ .at = &node->last_rpdo, .after = record->at },
			    "The node reports that an RPDO is too short, just after RPDO %u.",
			    node->unmapped_rpdo);
}

void pdo_lint(struct linter *linter, const struct record *record)
{
	const struct transfer *transfer = record->transfer;
	const struct can_frame *frame = &record->at->frame;
	uint16_t index = VCO_OBJ_TPDO_COMMUNICATION + record->number - 1;

	if (is_short_write(transfer) && transfer->index >= VCO_OBJ_RPDO_COMMUNICATION &&
	    transfer->index < VCO_OBJ_PDO_END)
		pdo_lint_write(linter, record);
	else if (record->service == SERVICE_RPDO)
		pdo_lint_length(linter, record);
	else if (record->service == SERVICE_EMCY)
		pdo_lint_emcy(linter, record);
	else if (record->service == SERVICE_TPDO && record->is_from_node)
		*pdo_in_use_of(&linter->nodes[record->node], index) =
			(struct pdo_in_use){ index, frame->can_id, true, frame->len };
}
