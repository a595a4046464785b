// SPDX-License-Identifier: GPL-2.0
/* The rules of SDO. */

#include "lint.h"

/* No master gives a server less time than this. */
#define TIMEOUT_MIN_MS		20
#define STORES_MAX		10
#define ABORT_LENGTH		0x06070010

/* Foreign traffic may have the identifier of a node that is not there. */
void sdo_lint_frame(struct linter *linter, const struct log_frame *at)
{
	const struct route *route;
	bool is_from_node;

	if (at->frame.len == CAN_MAX_DLEN || (at->frame.can_id & (CAN_RTR_FLAG | CAN_ERR_FLAG)))
		return;
	route = routes_find(&linter->decoder, at->frame.can_id, &is_from_node);
	if (route && route->service == SERVICE_SDO && !is_from_node &&
	    linter->decoder.peers[route->node].is_alive)
		linter_find(linter, route->node, RULE_SDO_LENGTH, 0, (struct evidence){ .at = at },
			    "The request has a DLC of %u.", at->frame.len);
}

/* An NMT command in between may have ended the transfer. */
static void sdo_lint_overlap(struct linter *linter, const struct record *record)
{
	const struct transfer *transfer = record->transfer;
	const struct log_frame *next = transfer->successor;

	if (!next || !next->has_time || transfer->outcome == TRANSFER_DONE ||
	    ms_between(record->at, next) >= TIMEOUT_MIN_MS ||
	    linter->nodes[record->node].last_command > transfer->request.elapsed)
		return;
	/* A scan may give an absent node hardly any time. */
	if (!linter->decoder.peers[record->node].is_alive &&
	    !memcmp(&transfer->request.frame, &next->frame, sizeof(next->frame)))
		return;
	linter_find(linter, record->node, RULE_SDO_OVERLAP, 0,
		    (struct evidence){ &transfer->request, next },
		    "A new transfer starts while the %s of %s is open, %.1f ms after its last frame.",
		    transfer->is_write ? "write" : "read",
		    linter_name_entry(linter, record->node, transfer->index, transfer->sub),
		    ms_between(record->at, next));
}

/* 0 if it is not known, or varies. Some devices indicate four bytes for any number. */
static size_t sdo_size_of(struct linter *linter, unsigned int node, const struct transfer *transfer)
{
	uint8_t type = meaning_of(&linter->decoder.peers[node], transfer->index,
				  transfer->sub).type;
	struct known_entry *known = linter_entry(linter, node, transfer->index, transfer->sub);
	size_t read = known->read_size;

	if (read == transfer->size)
		return read;
	if (type)
		return type_of(type)->size;
	return transfer->is_expedited && read < sizeof(uint32_t) &&
	       !is_printable(transfer->data, transfer->length) && !known->holds_text ? read : 0;
}

static void sdo_lint_size(struct linter *linter, const struct record *record)
{
	const struct transfer *transfer = record->transfer;
	size_t size = sdo_size_of(linter, record->node, transfer);
	bool is_refused = transfer->outcome == TRANSFER_ABORTED &&
			  (transfer->abort == ABORT_LENGTH ||
			   transfer->abort == VCO_ABORT_TOO_LONG ||
			   transfer->abort == VCO_ABORT_TOO_SHORT);
	struct evidence evidence = { .at = &transfer->request };
	uint32_t subject = ADDRESS(transfer->index, transfer->sub);
	const char *name;

	if (size ? size == transfer->size : !is_refused)
		return;
	name = linter_name_entry(linter, record->node, transfer->index, transfer->sub);
	evidence.after = record->at;
	if (size)
		linter_find(linter, record->node, RULE_SDO_SIZE, subject, evidence,
			    "The write to %s has a size of %u, but the entry has %zu.", name,
			    transfer->size, size);
	else
		linter_find(linter, record->node, RULE_SDO_SIZE, subject, evidence,
			    "The write to %s has a size of %u, which the node refuses.", name,
			    transfer->size);
}

static void sdo_lint_store(struct linter *linter, const struct record *record)
{
	struct spell *stores = &linter->nodes[record->node].stores;

	spell_add(stores, &record->transfer->request);
	if (stores->count == STORES_MAX)
		linter_find(linter, record->node, RULE_STORE_WEAR, 0,
			    (struct evidence){ &stores->first, &stores->last },
			    "The master has stored the parameters %u times with no reset between.",
			    STORES_MAX);
}

void sdo_lint(struct linter *linter, const struct record *record)
{
	const struct transfer *transfer = record->transfer;

	if (!transfer->request.frame.len)
		return;
	sdo_lint_overlap(linter, record);
	if (transfer->wrong_toggle.frame.len)
		linter_find(linter, record->node, RULE_SDO_TOGGLE, 0,
			    (struct evidence){ &transfer->request, &transfer->wrong_toggle },
			    "A segment of the %s of %s has the wrong toggle bit.",
			    transfer->is_write ? "write" : "read",
			    linter_name_entry(linter, record->node, transfer->index,
					      transfer->sub));
	if (transfer->is_write && transfer->has_size)
		sdo_lint_size(linter, record);
	if (is_short_write(transfer) && transfer->outcome == TRANSFER_DONE &&
	    transfer->index == VCO_OBJ_STORE)
		sdo_lint_store(linter, record);
}
