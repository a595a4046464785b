// SPDX-License-Identifier: GPL-2.0
/* The PDOs of a node in a log: their mappings, their identifiers and their timing. */

#include <stdlib.h>
#include <sys/param.h>

#include "learn.h"

/* Made-up entries take the first free objects from here on. */
#define MADE_UP_TPDO	0x5a00
#define MADE_UP_RPDO	0x5600
#define MAPPING_SUBS	8
/* Of ten frames, so many must follow a SYNC or a request for that to be their cause. */
#define MOST_OF_TEN	9

static uint16_t pdo_index_of(const struct seen_pdo *pdo)
{
	return pdo->number - 1 + (pdo->service == SERVICE_TPDO ? VCO_OBJ_TPDO_COMMUNICATION :
								 VCO_OBJ_RPDO_COMMUNICATION);
}

static int pdo_compare_points(const void *left, const void *right)
{
	const struct point *a = left, *b = right;

	return (a->time > b->time) - (a->time < b->time);
}

/* Gives the entry the values that it had in frames which could not be split at the time. */
static void pdo_split(const struct seen_pdo *pdo, struct seen_entry *entry, unsigned int first,
		      unsigned int bits)
{
	struct history *history = &entry->history, own = {};
	size_t i;

	for (i = 0; i < pdo->unsplit.count; i++)
		history_add(&own, pdo->unsplit.points[i].time,
			    bits_in(pdo->unsplit.points[i].value, first, bits));
	if (!entry->has_first && !entry->has_written) {
		entry->first.number = own.points->value;
		entry->has_first = true;
	}
	entry->moves |= own.count > 1 || (entry->has_first &&
					  own.points->value != entry->first.number);
	for (i = 0; i < history->count; i++)
		*APPEND(own.points, own.count) = history->points[i];
	qsort(own.points, own.count, sizeof(*own.points), pdo_compare_points);
	*history = (struct history){ .is_cut = pdo->unsplit.is_cut };
	for (i = 0; i < own.count; i++)
		history_add(history, own.points[i].time, own.points[i].value);
	free(own.points);
}

/* What the log or the node's file has at power-on. */
static bool pdo_known(const struct seen_node *node, uint16_t index, uint8_t sub, uint64_t *value)
{
	const struct seen_entry *seen = seen_entry_find(node, index, sub);
	const struct entry *entry = node->base ? dictionary_find(&node->dictionary, index,
								 sub) : NULL;

	*value = seen && seen->has_first ? seen->first.number : entry ? entry->value.number : 0;
	return (seen && seen->has_first) || entry;
}

static uint16_t pdo_free_object(const struct seen_node *node, const struct seen_pdo *pdo)
{
	uint16_t index = pdo->number - 1 + (pdo->service == SERVICE_TPDO ?
					    MADE_UP_TPDO : MADE_UP_RPDO);

	while (index < VCO_AREA_PROFILE - 1 &&
	       (seen_entry_find(node, index, 0) || seen_entry_find(node, index, 1) ||
		(node->dictionary.count && dictionary_has(&node->dictionary, index))))
		index++;
	return index;
}

static void pdo_make_up(struct seen_node *node, const struct seen_pdo *pdo, uint32_t mapping)
{
	const char *kind = pdo->service == SERVICE_TPDO ? "TPDO" : "RPDO";

	learn_put(node, (struct entry){
		MAPPING_INDEX(mapping), MAPPING_SUB(mapping), VCO_U8,
		.flags = pdo->service == SERVICE_TPDO ? VCO_READABLE | VCO_TPDO : VCO_RW | VCO_RPDO,
		.name = text_of("Made-up byte %u", MAPPING_SUB(mapping)),
		.object_name = text_of("Made-up data of %s %u", kind, pdo->number),
		.remark = "made up: the log does not show the mapping",
	});
}

/* As far as it is known, then as the profile usually has it, and the rest byte by byte. */
static void pdo_learn_mapping(struct seen_node *node, const struct seen_pdo *pdo)
{
	uint16_t index = pdo_index_of(pdo) + VCO_MAPPING_OFFSET, made_up = pdo_free_object(node,
											   pdo);
	unsigned int bits = 0, length = pdo->length * BITS_PER_BYTE, sub;
	bool sends = pdo->service == SERVICE_TPDO, is_known = true;
	const char *how = NULL;
	uint64_t mapping, count;

	if (!pdo_known(node, index, 0, &count))
		count = VCO_PDO_BITS;
	for (sub = 1; bits < length; sub++) {
		struct seen_entry *entry;

		is_known &= sub <= count && pdo_known(node, index, sub, &mapping) &&
			    MAPPING_BITS(mapping) && bits + MAPPING_BITS(mapping) <= length;
		if (!is_known && bits % BITS_PER_BYTE) {
			if (length - bits < BITS_PER_BYTE)
				break;
			mapping = MAPPED(made_up, bits / BITS_PER_BYTE + 1, -bits % BITS_PER_BYTE);
		} else if (!is_known) {
			mapping = learn_usual_mapping(node, pdo, bits) ?:
				  MAPPED(made_up, bits / BITS_PER_BYTE + 1, BITS_PER_BYTE);
		}
		if (!is_known) {
			how = MAPPING_INDEX(mapping) == made_up ?
				"is made up" : how ?: "is the usual one";
			if (MAPPING_INDEX(mapping) == made_up)
				pdo_make_up(node, pdo, mapping);
			learn_assume(node, index, sub, 0, NULL)->value.number = mapping;
			dictionary_find(&node->dictionary, index, sub)->remark =
				"guessed: the log does not show it";
		}
		entry = seen_entry_note_mapping(node, mapping, sends ? VCO_TPDO : VCO_RPDO);
		if (entry && sends)
			pdo_split(pdo, entry, bits, MAPPING_BITS(mapping));
		bits += MAPPING_BITS(mapping);
	}
	if (how || count != sub - 1)
		learn_assume(node, index, 0, 0,
			     "guessed: from the length of the PDO")->value.number =
			sub - 1;
	if (how)
		learn_guess(node, "the mapping of %s %u, which %s", sends ? "TPDO" : "RPDO",
			    pdo->number, how);
}

void learn_mappings(struct seen_node *node)
{
	size_t i;

	for (i = 0; i < node->pdo_count; i++)
		if (node->pdos[i].unsplit.count)
			pdo_learn_mapping(node, &node->pdos[i]);
}

/* What the frames show stands, unless a transfer has shown the entry itself. */
static void pdo_derive(struct seen_node *node, uint16_t index, uint8_t sub, uint64_t value,
		       const char *remark)
{
	const struct seen_entry *seen = seen_entry_find(node, index, sub);
	struct entry *entry = learn_assume(node, index, sub, value, remark);

	if (seen && seen->has_first)
		return;
	entry->value.number = value & type_mask(entry->type);
	entry->flags &= ~VCO_PLUS_ID;
	entry->remark = remark;
}

static uint8_t pdo_type_of(struct seen_pdo *pdo)
{
	int64_t syncs = gaps_period(&pdo->syncs);

	if (pdo->after_request * 10 >= pdo->frames * MOST_OF_TEN)
		return VCO_PDO_RTR_EVENT;
	if (pdo->after_sync * 10 < pdo->frames * MOST_OF_TEN || pdo->frames == 1)
		return VCO_PDO_EVENT_PROFILE;
	return syncs <= VCO_PDO_CYCLIC_MAX ? syncs : VCO_PDO_EVENT_PROFILE;
}

static void pdo_learn_timing(struct seen_node *node, struct seen_pdo *pdo)
{
	int64_t period = gaps_period(&pdo->gaps), timer = gaps_period(&pdo->repeats) ?: period;
	uint16_t index = pdo_index_of(pdo);
	uint8_t type = pdo_type_of(pdo);

	timer = (timer + NSEC_PER_MSEC / 2) / NSEC_PER_MSEC;
	if (!(pdo->written_subs & 1 << VCO_PDO_TYPE) &&
	    (type != VCO_PDO_EVENT_PROFILE ||
	     dictionary_get(&node->dictionary, index, VCO_PDO_TYPE) < VCO_PDO_EVENT_VENDOR))
		pdo_derive(node, index, VCO_PDO_TYPE, type, "guessed: from when the PDO was sent");
	if (type != VCO_PDO_EVENT_PROFILE || !timer || timer > UINT16_MAX)
		return;
	pdo_derive(node, index, VCO_PDO_EVENT_TIMER, timer, "guessed: the period of the PDO");
	if (dictionary_get(&node->dictionary, index, VCO_PDO_INHIBIT_TIME) * VCO_INHIBIT_UNIT_NS >
	    (uint64_t)timer * NSEC_PER_MSEC)
		pdo_derive(node, index, VCO_PDO_INHIBIT_TIME, 0, "guessed: the PDO came sooner");
	/* Its data changed, but never made it come early. */
	if (period && pdo->has_changed && !pdo->written_subs &&
	    timer * NSEC_PER_MSEC / VCO_INHIBIT_UNIT_NS <= UINT16_MAX)
		pdo_derive(node, index, VCO_PDO_INHIBIT_TIME,
			   timer * NSEC_PER_MSEC / VCO_INHIBIT_UNIT_NS,
			   "guessed: the PDO kept its period when its data changed");
}

/* Both objects of a PDO, with all that a master may set there. */
static void pdo_complete(struct seen_node *node, uint16_t index)
{
	unsigned int number = index % VCO_PDOS_MAX, sub;
	bool sends = index >= VCO_OBJ_TPDO_COMMUNICATION;
	uint32_t cob_id = (sends ?
			   VCO_ID_TPDO1 : VCO_ID_RPDO1) + number * VCO_ID_NEXT_PDO + node->id;
	const struct seen_entry *seen = seen_entry_find(node, index, 0);
	unsigned int highest = seen && seen->has_first ? seen->first.number : VCO_PDO_EVENT_TIMER;

	learn_assume(node, index, VCO_PDO_COB_ID,
		     number < VCO_PREDEFINED_PDOS ? cob_id : VCO_COB_INVALID, NULL);
	learn_assume(node, index, VCO_PDO_TYPE, VCO_PDO_EVENT_PROFILE, NULL);
	if (sends && highest >= VCO_PDO_INHIBIT_TIME)
		learn_assume(node, index, VCO_PDO_INHIBIT_TIME, 0, NULL);
	if (sends && highest >= VCO_PDO_EVENT_TIMER)
		learn_assume(node, index, VCO_PDO_EVENT_TIMER, 0, NULL);

	index += VCO_MAPPING_OFFSET;
	for (sub = 0; sub <= MAPPING_SUBS; sub++)
		learn_assume(node, index, sub, 0, NULL);
	/* A master may read the entries and not their number. */
	seen = seen_entry_find(node, index, 0);
	for (sub = 1; dictionary_get(&node->dictionary, index, sub) && sub < VCO_PDO_BITS; sub++)
		;
	if (!dictionary_get(&node->dictionary, index, 0) && !(seen && seen->has_first))
		dictionary_find(&node->dictionary, index, 0)->value.number = sub - 1;
}

/* Once the entries that were seen are in the dictionary. */
void learn_pdo_parameters(struct seen_node *node)
{
	size_t i;

	for (i = 0; i < node->entry_count; i++) {
		const struct seen_entry *entry = node->entries[i];
		uint16_t index = entry->index - (is_mapping(entry->index) ? VCO_MAPPING_OFFSET : 0);

		if (index >= VCO_OBJ_RPDO_COMMUNICATION && index < VCO_OBJ_PDO_END &&
		    (entry->reads.done || entry->writes.done) && !node->base)
			pdo_complete(node, index);
	}
	for (i = 0; i < node->pdo_count; i++) {
		struct seen_pdo *pdo = &node->pdos[i];
		uint16_t index = pdo_index_of(pdo);

		if (!pdo->frames)
			continue;
		if (!node->base || !dictionary_has(&node->dictionary, index))
			pdo_complete(node, index);
		if (!(pdo->written_subs & 1 << VCO_PDO_COB_ID) && pdo->can_id <= CAN_SFF_MASK)
			pdo_derive(node, index, VCO_PDO_COB_ID, pdo->can_id | (VCO_COB_NO_RTR &
				   dictionary_get(&node->dictionary, index, VCO_PDO_COB_ID)),
				   "seen: as the identifier of the PDO");
		if (pdo->service == SERVICE_TPDO)
			pdo_learn_timing(node, pdo);
	}
}
