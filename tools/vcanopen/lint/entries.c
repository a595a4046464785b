// SPDX-License-Identifier: GPL-2.0
/* What a log and a bench show of a node's entries. */

#include <stdlib.h>

#include "lint.h"

#define ENTRIES_MAX	VCANOPEN_ENTRIES_MAX

/* It makes one if there is none. The result lasts until the next call. */
struct known_entry *linter_entry(struct linter *linter, unsigned int id, uint16_t index,
				 uint8_t sub)
{
	struct lint_node *node = &linter->nodes[id];
	size_t place = SEEK(node->entries, node->entry_count, address, ADDRESS(index, sub));
	static struct known_entry spare;
	struct known_entry *entry = &spare;

	if (place < node->entry_count && node->entries[place].address == ADDRESS(index, sub))
		return &node->entries[place];
	if (node->entry_count < ENTRIES_MAX)
		entry = INSERT(node->entries, node->entry_count, place);
	*entry = (struct known_entry){ ADDRESS(index, sub) };
	return entry;
}

/* From the bench only while the master has never touched it, since it may have stored it. */
bool linter_value(struct linter *linter, unsigned int node, uint16_t index, uint8_t sub,
		  uint32_t *value)
{
	const struct dictionary *dictionary = &linter->decoder.peers[node].dictionary;
	const struct known_entry *known = linter_entry(linter, node, index, sub);
	const struct entry *entry = dictionary->count && !known->was_seen ?
				    dictionary_find(dictionary, index, sub) : NULL;

	*value = known->has_value ? known->value : entry ? entry->value.number : 0;
	return known->has_value || entry;
}

/* Once the rules have seen the transfer. */
void linter_note_transfer(struct linter *linter, const struct record *record)
{
	const struct transfer *transfer = record->transfer;
	struct known_entry *entry;

	if (!transfer->has_address || transfer->outcome == TRANSFER_ABORTED ||
	    (!transfer->is_write && transfer->outcome != TRANSFER_DONE))
		return;
	entry = linter_entry(linter, record->node, transfer->index, transfer->sub);
	entry->was_seen = true;
	entry->has_value = transfer->outcome == TRANSFER_DONE && !transfer->lacks_frames &&
			   transfer->length <= sizeof(entry->value);
	if (entry->has_value)
		entry->value = number_in(transfer->data, transfer->length);
	entry->holds_text |= !transfer->is_write && is_printable(transfer->data, transfer->length);
	if (!transfer->is_write && transfer->is_expedited && transfer->has_size)
		entry->read_size = transfer->length;
}

void linter_forget_values(struct lint_node *node)
{
	size_t i;

	for (i = 0; i < node->entry_count; i++)
		node->entries[i].has_value = false;
	for (i = 0; i < node->pdo_count; i++)
		node->pdos[i] = (struct pdo_in_use){ node->pdos[i].index };
}
