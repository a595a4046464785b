// SPDX-License-Identifier: GPL-2.0
/* What a log shows of one entry: its size, its values, and the accesses that were aborted. */

#include <sys/param.h>

#include "learn.h"

/* It leaves room in a dictionary for what is guessed, and in a curve for two points a change. */
#define ENTRIES_MAX	(VCANOPEN_ENTRIES_MAX / 4)
#define CHANGES_MAX	(VCANOPEN_POINTS_MAX / 2 - 1)
/* Aborts of this class are about the transfer, and not about the entry. */
#define ABORT_CLASS(code)	((code) >> 24)
#define CLASS_PROTOCOL		0x05

static size_t entries_seek(const struct seen_node *node, uint16_t index, uint8_t sub)
{
	size_t low = 0, high = node->entry_count;

	while (low < high) {
		const struct seen_entry *middle = node->entries[(low + high) / 2];

		if ((middle->index - index ?: middle->sub - sub) < 0)
			low = (low + high) / 2 + 1;
		else
			high = (low + high) / 2;
	}
	return low;
}

struct seen_entry *seen_entry_find(const struct seen_node *node, uint16_t index, uint8_t sub)
{
	size_t place = entries_seek(node, index, sub);
	struct seen_entry *entry = place < node->entry_count ? node->entries[place] : NULL;

	return entry && entry->index == index && entry->sub == sub ? entry : NULL;
}

/* It makes one if there is none. NULL for a data type, and beyond the limit. */
struct seen_entry *seen_entry_of(struct seen_node *node, uint16_t index, uint8_t sub)
{
	struct seen_entry *entry = seen_entry_find(node, index, sub);

	if (entry || index < VCO_AREA_COMMUNICATION)
		return entry;
	node->has_too_many_entries |= node->entry_count == ENTRIES_MAX;
	if (node->has_too_many_entries)
		return NULL;

	entry = must_realloc(NULL, sizeof(*entry));
	*entry = (struct seen_entry){ index, sub };
	*INSERT(node->entries, node->entry_count, entries_seek(node, index, sub)) = entry;
	return entry;
}

void history_add(struct history *history, int64_t time, uint64_t value)
{
	if (history->count && history->points[history->count - 1].value == value)
		return;
	history->is_cut |= history->count == CHANGES_MAX;
	if (!history->is_cut)
		*APPEND(history->points, history->count) = (struct point){ time, value };
}

/* A reset undoes what the master has written, unless that has been stored. */
static void entry_catch_up(const struct seen_node *node, struct seen_entry *entry)
{
	unsigned long resets = node->resets[entry->index >= VCO_AREA_MANUFACTURER];
	unsigned int area = entry->index < VCO_AREA_MANUFACTURER ? STORE_COMMUNICATION :
			    entry->index < VCO_AREA_PROFILE ? STORE_MANUFACTURER :
							      STORE_APPLICATION;

	if (entry->resets != resets && entry->is_written &&
	    !(node->stored_subs & (1 << STORE_ALL | 1 << area))) {
		entry->expected = entry->first.number;
		entry->has_expected = entry->has_first;
		entry->is_written = false;
	}
	entry->resets = resets;
}

/* Unless its time @is_exact, the value has come at some time since the last look. */
void seen_entry_note_value(struct seen_node *node, struct seen_entry *entry, uint64_t value,
			   int64_t time, bool is_exact)
{
	entry_catch_up(node, entry);
	if (!entry->has_first && !entry->is_written) {
		entry->first.number = value;
		entry->has_first = true;
	}
	entry->moves |= entry->has_expected && value != entry->expected;
	entry->expected = value;
	entry->has_expected = true;
	history_add(&entry->history, is_exact ? time : entry->last_seen / 2 + time / 2, value);
	entry->last_seen = time;
}

void seen_entry_note_write(struct seen_node *node, struct seen_entry *entry, uint64_t value,
			   int64_t time)
{
	entry_catch_up(node, entry);
	if (!entry->has_written)
		entry->first_written.number = value;
	entry->has_written = true;
	entry->is_written = true;
	entry->expected = value;
	entry->has_expected = true;
	if (entry->history.count)
		history_add(&entry->history, time, value);
	entry->last_seen = time;
}

static void range_add(struct range *range, int64_t value)
{
	range->lowest = range->has_any ? MIN(range->lowest, value) : value;
	range->highest = range->has_any ? MAX(range->highest, value) : value;
	range->has_any = true;
}

static void entry_note_size(struct seen_entry *entry, const struct transfer *transfer)
{
	entry->sizes_differ |= entry->has_size && entry->size != transfer->length;
	entry->size = MAX(entry->size, transfer->length);
	entry->has_size = true;
	entry->has_other_than_text |= transfer->length > 1 &&
				      !is_printable(transfer->data, transfer->length);
}

static void entry_note_abort(struct seen_entry *entry, const struct transfer *transfer,
			     int64_t number)
{
	struct accesses *accesses = transfer->is_write ? &entry->writes : &entry->reads;

	if (ABORT_CLASS(transfer->abort) == CLASS_PROTOCOL || !transfer->abort)
		return;
	accesses->aborted++;
	accesses->abort = transfer->abort;
	if (transfer->is_write && transfer->has_size)
		entry->refused_size = transfer->size;
	if (transfer->is_write && transfer->is_expedited)
		range_add(&entry->refused, number);
}

/* @type is what the standard or a file gives the entry, or 0. */
void seen_entry_note_transfer(struct seen_node *node, uint8_t type, const struct transfer *transfer,
			      int64_t time)
{
	struct seen_entry *entry = seen_entry_of(node, transfer->index, transfer->sub);
	bool has_size = transfer->has_size || !transfer->is_expedited, had_first;
	size_t length = transfer->length;
	uint64_t number;
	int64_t order;

	if (!entry)
		return;
	if (!has_size && (type_of(type)->size || entry->has_size))
		length = MIN(length, entry->has_size ? entry->size : type_of(type)->size);
	number = number_in(transfer->data, MIN(length, sizeof(number)));
	order = type_of(type)->kind == SIGNED && type_of(type)->size == length ?
		exact_value(number_meaning(type, number)) : (int64_t)(uint32_t)number;
	if (transfer->outcome == TRANSFER_ABORTED) {
		entry_note_abort(entry, transfer, order);
		return;
	}

	(transfer->is_write ? &entry->writes : &entry->reads)->done++;
	if (transfer->lacks_frames)
		return;
	if (has_size)
		entry_note_size(entry, transfer);
	range_add(&entry->taken, order);
	if (transfer->is_write) {
		seen_entry_note_write(node, entry, number, time);
		return;
	}

	had_first = entry->has_first;
	seen_entry_note_value(node, entry, number, time, false);
	if (entry->has_first && !had_first) {
		entry->first.bytes = memcpy(must_realloc(NULL, length + 1), transfer->data ?:
					    (void *)"",
					    length);
		entry->first.length = length;
	}
}

/* @flag is VCO_TPDO or VCO_RPDO. It returns the entry, or NULL for a dummy. */
struct seen_entry *seen_entry_note_mapping(struct seen_node *node, uint32_t mapping, uint16_t flag)
{
	struct seen_entry *entry = NULL;

	if (MAPPING_BITS(mapping) && MAPPING_BITS(mapping) <= VCO_PDO_BITS)
		entry = seen_entry_of(node, MAPPING_INDEX(mapping), MAPPING_SUB(mapping));
	if (entry) {
		entry->mapped |= flag;
		entry->mapped_bits = MAX(entry->mapped_bits, MAPPING_BITS(mapping));
	}
	return entry;
}
