// SPDX-License-Identifier: GPL-2.0
/* Makes a node's dictionary: what the log has shown, and what any device has besides. */

#include <stdarg.h>
#include <stdlib.h>

#include "learn.h"

#define OBJ_DEVICE_NAME	0x1008
#define ASSUMED		"guessed: as in most devices"

/* Says what the log could not show. */
void learn_guess(struct seen_node *node, const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	text = text_of_list(format, args);
	va_end(args);
	strings_add(&node->guesses, "%s", text);
	free(text);
}

/* In the place of any with its address. The result lasts until the next one is put. */
struct entry *learn_put(struct seen_node *node, struct entry entry)
{
	struct dictionary *dictionary = &node->dictionary;
	size_t place = dictionary->count ?
		       dictionary_seek(dictionary, entry.index,
				       entry.sub) - dictionary->entries : 0;

	if (place == dictionary->count || dictionary->entries[place].index != entry.index ||
	    dictionary->entries[place].sub != entry.sub)
		INSERT(dictionary->entries, dictionary->count, place);
	entry.size = type_of(entry.type)->size ?: entry.size;
	dictionary->entries[place] = entry;
	return &dictionary->entries[place];
}

/*
 * Adds an entry of CiA 301 if the dictionary lacks it. It also gives the value to one that the
 * master has only written. @remark may be NULL.
 */
struct entry *learn_assume(struct seen_node *node, uint16_t index, uint8_t sub, uint64_t value,
			   const char *remark)
{
	struct entry *entry = node->dictionary.count ? dictionary_find(&node->dictionary, index,
								       sub) :
						       NULL;
	const struct seen_entry *seen = seen_entry_find(node, index, sub);
	struct meaning standard = meaning_of_standard(0, index, sub);

	if (!entry)
		return learn_put(node, (struct entry){
			index, sub, standard.type, .flags = standard.flags, .name = standard.name,
			.value.number = value, .remark = remark ?: ASSUMED,
		});
	if (seen && !seen->has_first && !node->base && !entry->value.number &&
	    type_of(entry->type)->size)
		entry->value.number = value & type_mask(entry->type);
	return entry;
}

static void dictionary_learn_heartbeat(struct seen_node *node)
{
	const struct seen_entry *seen = seen_entry_find(node, VCO_OBJ_PRODUCER_TIME, 0);
	int64_t period = (gaps_median(&node->beats) + NSEC_PER_MSEC / 2) / NSEC_PER_MSEC;
	struct entry *entry;

	if (!period && node->base)
		return;
	entry = learn_assume(node, VCO_OBJ_PRODUCER_TIME, 0, 0, NULL);
	if (period && period <= UINT16_MAX && !(seen && seen->has_first)) {
		entry->value.number = period;
		entry->remark = "seen: as the period of the heartbeat";
	}
}

static void dictionary_add_usual(struct seen_node *node)
{
	const struct seen_entry *identity = seen_entry_find(node, VCO_OBJ_IDENTITY, VCO_VENDOR + 1);
	const struct seen_entry *count = seen_entry_find(node, VCO_OBJ_IDENTITY, 0);
	unsigned int sub;

	learn_assume(node, VCO_OBJ_DEVICE_TYPE, 0, node->profile,
		     "guessed: from the objects in use");
	learn_assume(node, VCO_OBJ_ERROR_REGISTER, 0, 0, NULL);
	learn_assume(node, VCO_OBJ_SYNC_COB_ID, 0, VCO_ID_SYNC, NULL);
	learn_assume(node, VCO_OBJ_GUARD_TIME, 0, 0, NULL);
	learn_assume(node, VCO_OBJ_LIFE_TIME_FACTOR, 0, 0, NULL);
	learn_assume(node, VCO_OBJ_EMCY_COB_ID, 0, VCO_ID_EMCY + node->id, NULL);
	for (sub = 1; sub <= VCO_IDENTITY_PARTS &&
	     !(count && count->has_first && sub > count->first.number); sub++)
		learn_assume(node, VCO_OBJ_IDENTITY, sub, 0, "guessed: it was never read");
	if (!identity || !identity->has_first)
		learn_guess(node, "its identity (1018h)");
}

static bool entry_is_missing(const struct entry *entry, uint32_t code)
{
	return (entry->read_abort == code || entry->write_abort == code) &&
	       (!entry->read_abort || entry->read_abort == code) &&
	       (!entry->write_abort || entry->write_abort == code);
}

/*
 * An entry that is simply missing needs no section. One stays if its abort is not the one that
 * CiA 301 has for that, as when a device says "no object" of a sub-index.
 */
static void dictionary_drop_missing(struct seen_node *node)
{
	struct dictionary *dictionary = &node->dictionary;
	struct entry *first, *end, *each, *kept = dictionary->entries;
	const struct entry *last = dictionary->entries + dictionary->count;

	for (first = dictionary->entries; first < last; first = end) {
		bool is_missing = false, is_seen = false;

		for (end = first; end < last && end->index == first->index; end++) {
			const struct seen_entry *seen = seen_entry_find(node, end->index, end->sub);

			is_missing |= entry_is_missing(end, VCO_ABORT_NO_OBJECT);
			is_seen |= seen && (seen->reads.done || seen->writes.done || seen->mapped ||
					    !entry_is_missing(end, VCO_ABORT_NO_OBJECT));
		}
		if (is_missing && !is_seen && first->index != VCO_OBJ_DEVICE_TYPE &&
		    first->index != VCO_OBJ_ERROR_REGISTER && first->index != VCO_OBJ_IDENTITY)
			continue;
		for (each = first; each < end; each++)
			if (!each->sub || end - first == 1 ||
			    !entry_is_missing(each, VCO_ABORT_NO_SUB) ||
			    seen_entry_find(node, each->index, each->sub)->reads.done)
				*kept++ = *each;
	}
	dictionary->count = kept - dictionary->entries;
}

static void dictionary_finish_object(struct seen_node *node, uint16_t index)
{
	struct dictionary *dictionary = &node->dictionary;
	struct entry *first = dictionary_seek(dictionary, index, 0), *each;
	struct entry *last = dictionary_seek(dictionary, index + 1, 0) - 1;
	struct meaning standard = meaning_of_standard(node->profile, index, 0);
	const struct seen_entry *seen = seen_entry_find(node, index, 0);
	const char *name = last->object_name && *last->object_name ? last->object_name :
			   standard.object_name ?: last->name ?: text_of("Object %04X", index);
	uint8_t highest = last->sub, code = !highest ? OBJECT_VAR : OBJECT_RECORD;

	if (highest &&
	    (first->sub || (first->object_code < OBJECT_ARRAY && first->type != VCO_U8 && !seen)))
		first = learn_put(node, (struct entry){
			index, 0, VCO_U8,
				  .flags = standard.type == VCO_U8 ? standard.flags : VCO_READABLE,
			.name = "Highest sub-index supported",
				  .remark = "guessed: the highest that was seen",
		});
	if (highest && !is_mapping(index) && index != VCO_OBJ_ERROR_HISTORY &&
	    first->type == VCO_U8 &&
	    !(seen && seen->has_first) && first->value.number < highest)
		first->value.number = highest;

	for (each = first; each < dictionary->entries + dictionary->count && each->index == index;
	     each++) {
		bool repeats = each > first && each->name &&
			       each->name == meaning_of_standard(node->profile, index,
								 UINT8_MAX).name;

		if (!each->object_code ||
		    (highest ? each->object_code < OBJECT_ARRAY :
			       each->object_code >= OBJECT_ARRAY)) {
			each->object_code = code;
			each->name = !each->name ? highest ? text_of("Entry %X", each->sub) : name :
				     repeats || (each > first && each->name == name) ?
				     text_of("%s %u", each->name, each->sub) : each->name;
		}
		each->object_code = first->object_code;
		each->object_name = each == first && each->object_name && *each->object_name &&
				    node->base ? each->object_name : each == first ?
					    name : first->object_name;
	}
}

/* So that the file serves for another node ID too. */
static void entry_follow_node_id(struct entry *entry, unsigned int id)
{
	uint16_t index = entry->index;
	bool is_cob_id = index == VCO_OBJ_EMCY_COB_ID ||
			 (index == VCO_OBJ_SDO_SERVER && entry->sub) ||
			 (index >= VCO_OBJ_RPDO_COMMUNICATION && index < VCO_OBJ_PDO_END &&
			  !is_mapping(index) && entry->sub == VCO_PDO_COB_ID);

	if (is_cob_id && entry->type == VCO_U32 && !(entry->flags & VCO_PLUS_ID) &&
	    (entry->value.number & VCO_NODE_ID_MAX) == id) {
		entry->value.number -= id;
		entry->flags |= VCO_PLUS_ID;
	}
}

void learn_dictionary(struct seen_node *node, bool has_lss)
{
	struct dictionary *dictionary = &node->dictionary;
	const struct entry *name;
	size_t i;

	learn_start(node);
	learn_mappings(node);
	learn_seen_entries(node);
	analog_learn_digits(node);
	learn_pdo_parameters(node);
	dictionary_learn_heartbeat(node);
	if (!node->base)
		dictionary_add_usual(node);
	if (node->starts_by_itself || (node->was_operational && !node->was_started))
		learn_assume(node, VCO_OBJ_NMT_STARTUP, 0, 0,
			     "guessed: it was operational with no command to start");
	else if (seen_entry_find(node, VCO_OBJ_NMT_STARTUP, 0))
		learn_assume(node, VCO_OBJ_NMT_STARTUP, 0, VCO_STARTUP_WAIT, NULL);
	dictionary_drop_missing(node);

	for (i = 0; i < dictionary->count; i++) {
		if (!i || dictionary->entries[i].index != dictionary->entries[i - 1].index)
			dictionary_finish_object(node, dictionary->entries[i].index);
		entry_follow_node_id(&dictionary->entries[i], node->id);
	}
	name = dictionary_find(dictionary, OBJ_DEVICE_NAME, 0);
	if (!node->base && name && name->type == VCO_STRING && name->value.length &&
	    is_printable((const uint8_t *)name->value.bytes, name->value.length))
		dictionary->product_name = trimmed(name->value.bytes, strnlen(name->value.bytes,
									      name->value.length));
	dictionary->features |= has_lss ? VCO_HAS_LSS : 0;
}
