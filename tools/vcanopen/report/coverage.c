// SPDX-License-Identifier: GPL-2.0
/* What the master has met: objects, PDOs, states, aborts and faults. And what it never has. */

#include "../explore/aims.h"
#include "report.h"

#define TALLIES_MAX	(2 * VCANOPEN_ENTRIES_MAX)
#define SUBJECT_SHIFT	32
#define KEY(subject, which)	((uint64_t)(subject) << SUBJECT_SHIFT | (uint32_t)(which))

enum subject { OBJECT, PDO, NMT_STATE, DRIVE_STATE, ABORT, FAULT };
/* The counts of an object. Anything else has only the first. */
enum { READS, WRITES, IN_PDOS, COUNTS };

struct tally {
	uint64_t key;
	unsigned long counts[COUNTS];
};

static const uint8_t nmt_states[] = {
	STATE_BOOT_UP, STATE_PRE_OPERATIONAL, STATE_OPERATIONAL, STATE_STOPPED,
};

/* A statusword of each. */
static const uint16_t drive_states[] = { 0x00, 0x40, 0x21, 0x23, 0x27, 0x07, 0x0f, 0x08 };

/* It makes one if there is none. */
static struct tally *lane_tally(struct lane *lane, enum subject subject, uint32_t which)
{
	size_t place = SEEK(lane->tallies, lane->tally_count, key, KEY(subject, which));
	static struct tally spare;

	if (place < lane->tally_count && lane->tallies[place].key == KEY(subject, which))
		return &lane->tallies[place];
	if (lane->tally_count >= TALLIES_MAX) {
		spare = (struct tally){};
		return &spare;
	}
	INSERT(lane->tallies, lane->tally_count, place)->key = KEY(subject, which);
	return &lane->tallies[place];
}

void coverage_note_state(struct lane *lane, uint8_t state)
{
	lane_tally(lane, NMT_STATE, state)->counts[0]++;
}

void coverage_note_fault(struct lane *lane, const char *fault)
{
	const struct aim *aim;

	for (aim = aims; aim->fault; aim++)
		if (!strcmp(aim->fault, fault))
			lane_tally(lane, FAULT, aim - aims)->counts[0]++;
}

static void coverage_note_value(struct lane *lane, const struct peer *peer, uint16_t index,
				uint16_t word)
{
	size_t i;

	if (index_on_first_axis(peer->profile, index) != OBJ_STATUSWORD)
		return;
	for (i = 0; i < ARRAY_SIZE(drive_states); i++)
		lane_tally(lane, DRIVE_STATE, i)->counts[0] +=
			statusword_text(word) == statusword_text(drive_states[i]);
}

void coverage_note_record(struct lane *lane, const struct peer *peer, const struct record *record)
{
	const struct transfer *transfer = record->transfer;
	const struct field *field;

	if ((record->service == SERVICE_RPDO && !record->is_from_node) ||
	    (record->service == SERVICE_TPDO && record->is_from_node))
		lane_tally(lane, PDO, record->number - 1 +
			   (record->is_from_node ? VCO_OBJ_TPDO_COMMUNICATION :
						   VCO_OBJ_RPDO_COMMUNICATION))->counts[0]++;
	for (field = record->fields; field < record->fields + record->field_count; field++) {
		if (field->index >= VCO_TYPES)
			lane_tally(lane, OBJECT,
				   ADDRESS(field->index, field->sub))->counts[IN_PDOS]++;
		coverage_note_value(lane, peer, field->index, field->value);
	}
	if (transfer && transfer->outcome == TRANSFER_ABORTED)
		lane_tally(lane, ABORT, transfer->abort)->counts[0]++;
	if (!transfer || transfer->outcome != TRANSFER_DONE || !transfer->has_address)
		return;
	lane_tally(lane, OBJECT,
		   ADDRESS(transfer->index, transfer->sub))->counts[transfer->is_write]++;
	if (transfer->length >= sizeof(uint16_t))
		coverage_note_value(lane, peer, transfer->index,
				    number_in(transfer->data, sizeof(uint16_t)));
}

/* With a count of 0, unless they have been met. */
static void coverage_add_possible(struct lane *lane, const struct dictionary *dictionary)
{
	const struct entry *entry;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(nmt_states); i++)
		lane_tally(lane, NMT_STATE, nmt_states[i]);
	for (entry = dictionary->entries; entry < dictionary->entries + dictionary->count;
	     entry++) {
		if (entry->index >= VCO_AREA_COMMUNICATION)
			lane_tally(lane, OBJECT, ADDRESS(entry->index, entry->sub));
		if (entry->index >= VCO_OBJ_RPDO_COMMUNICATION && entry->index < VCO_OBJ_PDO_END &&
		    !is_mapping(entry->index))
			lane_tally(lane, PDO, entry->index);
	}
	for (i = 0; i < ARRAY_SIZE(drive_states) && dictionary->count &&
	     (dictionary_get(dictionary, VCO_OBJ_DEVICE_TYPE, 0) & PROFILE_MASK) == PROFILE_DRIVE;
	     i++)
		lane_tally(lane, DRIVE_STATE, i);
}

static void tally_describe(const struct tally *tally, const struct peer *peer, struct line *name)
{
	uint32_t which = tally->key;

	switch (tally->key >> SUBJECT_SHIFT) {
	case OBJECT:
		describe_address(name, peer, which >> BITS_PER_BYTE, which);
		break;
	case PDO:
		line_printf(name, "%cPDO %u", which < VCO_OBJ_TPDO_COMMUNICATION ? 'R' : 'T',
			    which % VCO_PDOS_MAX + 1);
		break;
	case NMT_STATE:
		line_add(name, nmt_state_text(which));
		break;
	case DRIVE_STATE:
		line_add(name, statusword_text(drive_states[which]));
		break;
	case ABORT:
		describe_abort(name, which);
		break;
	default:
		line_add(name, aims[which].fault);
	}
}

static void coverage_group_to_json(const struct lane *lane, const struct peer *peer,
				   enum subject subject, struct line *json)
{
	static const char *const titles[] = {
		[OBJECT] = "Objects", [PDO] = "PDOs", [NMT_STATE] = "NMT states",
		[DRIVE_STATE] = "Drive states", [ABORT] = "SDO aborts", [FAULT] = "Faults",
	};
	size_t place = SEEK(lane->tallies, lane->tally_count, key, KEY(subject, 0)), i;
	static struct line name;

	if (place == lane->tally_count || lane->tallies[place].key >> SUBJECT_SHIFT != subject)
		return;
	line_printf(json, "{\"title\":\"%s\",\"lane\":%d,\"items\":[", titles[subject],
		    peer ? (int)lane->number : -1);
	for (; place < lane->tally_count && lane->tallies[place].key >> SUBJECT_SHIFT == subject;
	     place++) {
		name.length = 0;
		tally_describe(&lane->tallies[place], peer, &name);
		line_add(json, "[");
		line_add_string(json, name.text);
		for (i = 0; i < (subject == OBJECT ? COUNTS : 1); i++)
			line_add_count(json, lane->tallies[place].counts[i]);
		line_close(json, "],");
	}
	line_close(json, "]},");
}

/* Aborts and faults count for all nodes together. */
void coverage_to_json(const struct report *report, struct line *json)
{
	const struct tally *tally;
	struct lane all = {};
	enum subject subject;
	size_t i;

	line_add(json, "\"coverage\":[");
	for (i = 0; i < report->lane_count; i++) {
		struct lane *lane = report->lanes[i];
		const struct linter *linter = report->review.linters[lane->bus];
		struct peer peer = linter->decoder.peers[lane->id];

		peer.dictionary = linter->bench_nodes[lane->id].dictionary;
		if (lane->name || (lane->id && peer.is_alive))
			coverage_add_possible(lane, &peer.dictionary);
		for (subject = OBJECT; subject < ABORT; subject++)
			coverage_group_to_json(lane, &peer, subject, json);
		for (tally = lane->tallies; tally < lane->tallies + lane->tally_count; tally++)
			if (tally->key >> SUBJECT_SHIFT >= ABORT)
				lane_tally(&all, tally->key >> SUBJECT_SHIFT,
					   tally->key)->counts[0] +=
					tally->counts[0];
	}
	for (i = 0; abort_code_at(i); i++)
		lane_tally(&all, ABORT, abort_code_at(i));
	for (i = 0; aims[i].fault; i++)
		lane_tally(&all, FAULT, i);
	coverage_group_to_json(&all, NULL, ABORT, json);
	coverage_group_to_json(&all, NULL, FAULT, json);
	line_close(json, "],");
}
