// SPDX-License-Identifier: GPL-2.0
/* Turns what the log has shown of each entry into that entry. The log wins over a file. */

#include <sys/param.h>

#include "learn.h"

static const uint8_t unsigned_types[] = {
	VCO_U8, VCO_U8, VCO_U16, VCO_U24, VCO_U32, VCO_U40, VCO_U48, VCO_U56, VCO_U64,
};

static bool seen_is_there(const struct seen_entry *seen)
{
	return seen->reads.done || seen->writes.done || seen->mapped;
}

static bool abort_is_of_length(uint32_t code)
{
	return code == VCO_ABORT_TOO_LONG || code == VCO_ABORT_TOO_SHORT;
}

/* 0 if the log does not show it. */
static size_t seen_size_of(const struct seen_entry *seen)
{
	if (seen->has_size)
		return seen->size;
	if (seen->mapped_bits)
		return howmany(seen->mapped_bits, BITS_PER_BYTE);
	if (seen->writes.abort == VCO_ABORT_TOO_LONG)
		return seen->refused_size / 2;
	return seen->writes.abort == VCO_ABORT_TOO_SHORT ?
		2 * seen->refused_size : seen->refused_size;
}

/* @expected is what a file or the standard says, or 0. */
static uint8_t seen_type_of(const struct seen_entry *seen, uint8_t expected)
{
	size_t size = seen_size_of(seen), expected_size = type_of(expected)->size;
	bool is_text = seen->has_size && !seen->has_other_than_text && !seen->mapped;

	if (expected && (!expected_size || (!seen->sizes_differ && size == expected_size) ||
			 (!seen->has_size && (size <= expected_size || !seen->mapped_bits))))
		return expected;
	if (seen->sizes_differ || size > sizeof(uint64_t) || (seen->has_size && !size) ||
	    (size > sizeof(uint32_t) && is_text))
		return is_text ? VCO_STRING : VCO_DOMAIN;
	return size ? unsigned_types[size] : VCO_U32;
}

static uint16_t seen_access_of(const struct seen_entry *seen, uint16_t flags, bool is_number)
{
	bool is_guessed = !flags;

	if (is_guessed)
		flags = seen->moves || seen->mapped == VCO_TPDO ? VCO_READABLE : VCO_RW;
	if (seen->reads.done || (seen->mapped & VCO_TPDO))
		flags |= VCO_READABLE;
	else if (seen->reads.abort == VCO_ABORT_WRITE_ONLY)
		flags = (flags & ~(VCO_READABLE | VCO_TPDO)) | VCO_WRITABLE;
	if (seen->writes.done || (seen->mapped & VCO_RPDO) ||
	    (seen->writes.abort && seen->writes.abort != VCO_ABORT_READ_ONLY))
		flags = (flags & ~VCO_CONST) | VCO_WRITABLE;
	else if (seen->writes.abort)
		flags = (flags & ~(VCO_WRITABLE | VCO_RPDO)) | VCO_READABLE;
	if (is_guessed && is_number && seen->index >= VCO_AREA_MANUFACTURER)
		flags |= (flags & VCO_READABLE ? VCO_TPDO : 0) | (flags & VCO_WRITABLE ?
								  VCO_RPDO : 0);
	return flags | seen->mapped;
}

/* The simulator's services and profiles make these aborts themselves, for the same reasons. */
static bool seen_is_left_to_simulator(const struct seen_entry *seen)
{
	uint32_t code = seen->writes.abort;

	if (code == VCO_ABORT_READ_ONLY || abort_is_of_length(code))
		return true;
	if (code == VCO_ABORT_NO_OBJECT || code == VCO_ABORT_NO_SUB)
		return false;
	return (seen->index >= VCO_OBJ_RPDO_COMMUNICATION && seen->index < VCO_OBJ_PDO_END) ||
	       (seen->index < VCO_AREA_MANUFACTURER && code != VCO_ABORT_UNSUPPORTED &&
		meaning_of_standard(0, seen->index, seen->sub).type);
}

/* Values that were refused become limits, if they lie beyond all that the entry has had. */
static void seen_learn_write_abort(struct seen_node *node, const struct seen_entry *seen,
				   struct entry *entry)
{
	const struct range *taken = &seen->taken, *refused = &seen->refused;
	uint32_t code = seen->writes.abort;
	bool is_of_value = code == VCO_ABORT_VALUE || code == VCO_ABORT_TOO_HIGH ||
			   code == VCO_ABORT_TOO_LOW;
	bool can_limit = refused->has_any && type_of(entry->type)->size &&
			 type_of(entry->type)->size <= sizeof(uint32_t) &&
				 type_of(entry->type)->kind != REAL;
	bool is_above = taken->has_any ?
		refused->lowest > taken->highest : code == VCO_ABORT_TOO_HIGH;
	bool is_below = taken->has_any ?
		refused->highest < taken->lowest : code == VCO_ABORT_TOO_LOW;

	if (seen_is_left_to_simulator(seen))
		return;
	if (is_of_value && can_limit && (is_above || is_below)) {
		if (!(entry->flags & VCO_LIMITED)) {
			entry->min = type_lowest(entry->type);
			entry->max = type_highest(entry->type);
		}
		*(is_above ? &entry->max : &entry->min) =
			(is_above ?
			 refused->lowest - 1 : refused->highest + 1) & type_mask(entry->type);
		entry->flags |= VCO_LIMITED;
		entry->write_abort = code == VCO_ABORT_VALUE ? code : 0;
	} else if (!seen->writes.done) {
		entry->flags &= ~VCO_LIMITED;
		entry->write_abort = code;
	} else {
		learn_guess(node, "why %04X.%X refused some writes with %08X; it takes all here",
			    seen->index, seen->sub, code);
	}
}

static bool seen_is_outside(const struct entry *entry, const struct seen_entry *seen)
{
	return seen->taken.has_any && type_of(entry->type)->kind != REAL &&
	       (seen->taken.lowest < exact_value(limit_for(entry, false, 1)) ||
		seen->taken.highest > exact_value(limit_for(entry, true, VCO_NODE_ID_MAX)));
}

static void seen_learn_value(const struct seen_node *node, const struct seen_entry *seen,
			     struct entry *entry, bool is_new)
{
	bool is_number = type_of(entry->type)->size;
	bool is_setting = seen->index >= VCO_AREA_PROFILE && !seen->mapped &&
		node->profile != PROFILE_IO;

	if (seen->has_first && is_number) {
		entry->value = (struct value){ seen->first.number & type_mask(entry->type) };
		entry->flags &= ~VCO_PLUS_ID;
	} else if (seen->has_first) {
		entry->value = (struct value){ 0, seen->first.bytes, seen->first.length };
	} else if (is_new && is_number && is_setting) {
		/* A profile takes any setting's power-on value, simulated or not. */
		entry->value.number = seen->first_written.number & type_mask(entry->type);
	}
	if (!is_number)
		entry->size = MAX(MAX(entry->size, seen->size),
				  entry->type == VCO_DOMAIN ? DOMAIN_SIZE : STRING_SIZE);
}

static const char *seen_remark_on(const struct seen_entry *seen, const struct entry *entry,
				  bool is_type_guessed)
{
	const char *text = "seen:";

	if (entry->remark && starts_with(entry->remark, "made up"))
		return entry->remark;
	if (seen->reads.done)
		text = text_of("%s read %lux,", text, seen->reads.done);
	if (seen->writes.done)
		text = text_of("%s written %lux,", text, seen->writes.done);
	if (seen->reads.aborted)
		text = text_of("%s read aborted with %08X,", text, seen->reads.abort);
	if (seen->writes.aborted)
		text = text_of("%s write aborted with %08X,", text, seen->writes.abort);
	if (seen->mapped)
		text = text_of("%s mapped,", text);
	text = text_of("%.*s", (int)strlen(text) - 1, text);
	if (is_type_guessed || !seen->has_first)
		text = text_of("%s; guessed: %s%s%s", text,
			       is_type_guessed ? "type and access" : "",
			       is_type_guessed && !seen->has_first ? ", " : "",
			       seen->has_first ? "" : "the power-on value");
	return text;
}

static void seen_learn_entry(struct seen_node *node, const struct seen_entry *seen)
{
	struct meaning standard = meaning_of_standard(node->profile, seen->index, seen->sub);
	const struct entry *known = node->dictionary.count ?
				    dictionary_find(&node->dictionary, seen->index,
						    seen->sub) : NULL;
	struct entry entry = known ? *known : (struct entry){
		seen->index, seen->sub, standard.type, .flags = standard.flags,
		.name = standard.name,
	};
	uint8_t type = seen_type_of(seen, entry.type);
	bool is_type_guessed = type != entry.type;

	if (is_type_guessed) {
		entry.value = (struct value){};
		entry.flags &= ~(VCO_LIMITED | VCO_PLUS_ID | VCO_MIN_PLUS_ID | VCO_MAX_PLUS_ID);
	}
	entry.type = type;
	entry.flags = seen_access_of(seen, entry.flags, type_of(type)->size);
	seen_learn_value(node, seen, &entry, !known);
	if ((entry.flags & VCO_LIMITED) && seen_is_outside(&entry, seen))
		entry.flags &= ~(VCO_LIMITED | VCO_MIN_PLUS_ID | VCO_MAX_PLUS_ID);
	if (seen->writes.aborted)
		seen_learn_write_abort(node, seen, &entry);
	if (!seen->reads.done && seen->reads.abort != VCO_ABORT_WRITE_ONLY &&
	    seen->index != VCO_OBJ_ERROR_HISTORY)
		entry.read_abort = seen->reads.abort;
	if (!known || !known->remark || !starts_with(known->remark, "guessed: the log") ||
	    seen->has_first)
		entry.remark = seen_remark_on(seen, &entry, is_type_guessed);
	learn_put(node, entry);
}

void learn_seen_entries(struct seen_node *node)
{
	size_t i;

	for (i = 0; i < node->entry_count; i++)
		if (seen_is_there(node->entries[i]) || node->entries[i]->reads.aborted ||
		    node->entries[i]->writes.aborted)
			seen_learn_entry(node, node->entries[i]);
}
