// SPDX-License-Identifier: GPL-2.0
/* Fills in what a file leaves to the standard, and mends what would stop a master. */

#include <sys/param.h>

#include "import.h"

#define PREDEFINED_PDOS		4
#define PDO_ID_STEP		0x100

static const struct direction {
	const char *count_key, *name, *mapping_name;
	uint16_t index, first_id, flag;
} directions[] = {
	{ "NrOfRXPDO", "RPDO communication parameter", "RPDO mapping parameter",
	  VCO_OBJ_RPDO_COMMUNICATION, VCO_ID_RPDO1, VCO_RPDO },
	{ "NrOfTXPDO", "TPDO communication parameter", "TPDO mapping parameter",
	  VCO_OBJ_TPDO_COMMUNICATION, VCO_ID_TPDO1, VCO_TPDO },
};

/* CompactPDO has a bit for each of these, from the lowest up. */
static const struct {
	const char *name;
	uint8_t type;
} pdo_fields[] = {
	{ "COB-ID", VCO_U32 }, { "Transmission type", VCO_U8 }, { "Inhibit time", VCO_U16 },
	{ "Reserved", VCO_U8 }, { "Event timer", VCO_U16 }, { "SYNC start value", VCO_U8 },
};

static void add_field(struct import *import, struct entry object, uint8_t sub, const char *name,
		      uint8_t type)
{
	object.sub = sub;
	object.name = name;
	object.type = type;
	object.flags = sub || is_mapping(object.index) ? VCO_RW : VCO_READABLE;
	import_add(import, object);
}

static void add_pdo(struct import *import, const struct direction *direction, uint16_t index,
		    const struct ini_key *compact, uint64_t fields)
{
	struct entry object = {
		.index = index, .object_code = OBJECT_RECORD, .object_name = direction->name,
		.line = compact->line,
	};
	unsigned int i;

	add_field(import, object, 0, "Highest sub-index supported", VCO_U8);
	for (i = 0; i < ARRAY_SIZE(pdo_fields); i++)
		if ((fields | 1) >> i & 1)
			add_field(import, object, i + 1, pdo_fields[i].name, pdo_fields[i].type);

	object.index += VCO_MAPPING_OFFSET;
	object.object_name = direction->mapping_name;
	if (sections_find(import, object.index, ROLE_OBJECT, 0) ||
	    sections_find(import, object.index, ROLE_SUB, 0))
		return;
	add_field(import, object, 0, "Number of mapped objects", VCO_U8);
	for (i = 1; i <= VCO_PDO_BITS / import->dictionary.granularity; i++)
		add_field(import, object, i, text_of("Mapped object %u", i), VCO_U32);
}

/* With CompactPDO, a file describes only those of its PDOs that differ from the usual. */
void add_implicit_pdos(struct import *import, const struct ini_section *info)
{
	const struct ini_key *compact = ini_key(info, "CompactPDO");
	const struct direction *direction;
	uint64_t fields;

	if (!key_number(import, compact, &fields) || !fields)
		return;

	for (direction = directions; direction < directions + ARRAY_SIZE(directions); direction++) {
		uint64_t wanted = key_number_or(import, info, direction->count_key, 0);
		uint32_t index, end = direction->index + VCO_PDOS_MAX;
		struct dictionary described = import->dictionary;
		size_t count = dictionary_objects(&described, direction->index, end);

		for (index = direction->index; index < end && count < wanted; index++) {
			/* The array may have moved, but its first entries are still in order. */
			described.entries = import->dictionary.entries;
			if (dictionary_has(&described, index) ||
			    (dictionary_has(&described, index + VCO_MAPPING_OFFSET) &&
			     !sections_find(import, index + VCO_MAPPING_OFFSET, ROLE_OBJECT, 0)))
				continue;
			add_pdo(import, direction, index, compact, fields);
			count++;
		}
		dictionary_sort(&import->dictionary);
	}
}

static const struct direction *direction_of(uint16_t index)
{
	if (index < VCO_OBJ_RPDO_COMMUNICATION || index >= VCO_OBJ_PDO_END)
		return NULL;
	return &directions[index >= VCO_OBJ_TPDO_COMMUNICATION];
}

static bool is_pdo_field(const struct entry *entry, uint8_t sub)
{
	return direction_of(entry->index) && !is_mapping(entry->index) && entry->sub == sub;
}

static bool is_sdo_cob_id(const struct entry *entry)
{
	return entry->index >= VCO_OBJ_SDO_SERVER && entry->index < VCO_OBJ_SDO_END &&
	       (entry->sub == VCO_SDO_REQUESTS || entry->sub == VCO_SDO_RESPONSES);
}

static void set(struct entry *entry, uint64_t number, bool plus_id)
{
	entry->value.number = number & type_mask(entry->type);
	entry->flags |= plus_id ? VCO_PLUS_ID : 0;
}

static uint8_t count_of(const struct dictionary *dictionary, uint16_t index)
{
	uint8_t count = 0;

	if (index == VCO_OBJ_ERROR_HISTORY)
		return 0;
	if (!is_mapping(index))
		return dictionary_seek(dictionary, index + 1, 0)[-1].sub;
	while (count < VCO_PDO_BITS && dictionary_get(dictionary, index, count + 1))
		count++;
	return count;
}

/* What a live device would have there. Anything else stays 0. */
static void fill_empty(struct import *import, const struct ini_section *info, struct entry *entry)
{
	static const char *const identity[] = { "VendorNumber", "ProductNumber", "RevisionNumber" };
	const struct direction *direction = direction_of(entry->index);

	if (!entry->sub && entry->object_code >= OBJECT_ARRAY && entry->type == VCO_U8) {
		set(entry, count_of(&import->dictionary, entry->index), false);
	} else if (entry->index == VCO_OBJ_IDENTITY && entry->sub - 1U < ARRAY_SIZE(identity)) {
		set(entry, key_number_or(import, info, identity[entry->sub - 1], 0), false);
	} else if (entry->index == VCO_OBJ_SYNC_COB_ID) {
		set(entry, VCO_ID_SYNC, false);
	} else if (entry->index == VCO_OBJ_TIME_COB_ID) {
		set(entry, VCO_ID_TIME, false);
	} else if (entry->index == VCO_OBJ_EMCY_COB_ID) {
		set(entry, VCO_ID_EMCY, true);
	} else if (entry->index == VCO_OBJ_NMT_STARTUP) {
		set(entry, VCO_STARTUP_WAIT, false);
	} else if (is_sdo_cob_id(entry) && entry->index == VCO_OBJ_SDO_SERVER) {
		set(entry, entry->sub == VCO_SDO_REQUESTS ? VCO_ID_SDO_REQUEST :
							    VCO_ID_SDO_RESPONSE, true);
	} else if (is_pdo_field(entry, VCO_PDO_COB_ID) &&
		   entry->index - direction->index < PREDEFINED_PDOS) {
		set(entry, direction->first_id + (entry->index - direction->index) * PDO_ID_STEP,
		    true);
	} else if (is_sdo_cob_id(entry) || is_pdo_field(entry, VCO_PDO_COB_ID)) {
		set(entry, VCO_COB_INVALID, false);
	} else if (is_pdo_field(entry, VCO_PDO_TYPE)) {
		set(entry, VCO_PDO_EVENT_PROFILE, false);
	}
}

static void check_limits(const struct import *import, struct entry *entry)
{
	bool is_command = entry->sub && (entry->index == VCO_OBJ_STORE ||
					 entry->index == VCO_OBJ_RESTORE);
	bool is_cob_id = entry->index == VCO_OBJ_EMCY_COB_ID || is_sdo_cob_id(entry) ||
			 is_pdo_field(entry, VCO_PDO_COB_ID);
	struct exact value = number_meaning(entry->type, entry->value.number);
	struct exact highest = limit_for(entry, true, VCO_NODE_ID_MAX);

	if (!(entry->flags & VCO_LIMITED) || !(entry->flags & VCO_WRITABLE))
		return;

	if ((is_command && exact_value(highest) < VCO_SIGNATURE_SAVE) ||
	    (is_cob_id && exact_value(highest) <= VCO_COB_INVALID)) {
		warn_at(import->path, entry->line,
			"the limits of %04X.%X shut out values that CiA 301 needs; ignored",
			entry->index, entry->sub);
		entry->flags &= ~LIMIT_FLAGS;
	} else if (entry->has_value && !(entry->flags & VCO_PLUS_ID) &&
		   (exact_minus(value, limit_for(entry, false, 1)) < 0 ||
		    exact_minus(value, highest) > 0)) {
		warn_at(import->path, entry->line, "the value of %04X.%X is outside its limits",
			entry->index, entry->sub);
	}
}

/* Returns the length of a mapping entry, or 0 if it cannot work. */
static unsigned int check_mapped(const struct import *import, const struct entry *mapping)
{
	uint16_t index = mapping->value.number >> 16, flag = direction_of(mapping->index)->flag;
	uint8_t sub = mapping->value.number >> BITS_PER_BYTE, bits = mapping->value.number;
	struct entry *entry = dictionary_find(&import->dictionary, index, sub);
	uint32_t size = (sub ? 0 : type_of(index)->size) ?: entry ? entry->size : 0;

	if (!bits || bits > size * BITS_PER_BYTE) {
		warn_at(import->path, mapping->line,
			"%04X.%X maps %u bits of %04X.%X, which %s; the PDO stays silent",
			mapping->index, mapping->sub, bits, index, sub,
			size ? "cannot be" : "does not exist");
		return 0;
	}
	if (entry && index >= VCO_AREA_COMMUNICATION && !(entry->flags & flag)) {
		bool can = entry->flags & (flag == VCO_RPDO ? VCO_WRITABLE : VCO_READABLE);

		warn_at(import->path, mapping->line, "%04X.%X maps %04X.%X, which is %s",
			mapping->index, mapping->sub, index, sub,
			can ? "not marked for that; taken as mappable" : "not accessible that way");
		entry->flags |= can ? flag : 0;
	}
	return bits;
}

static void check_mapping(struct import *import, const struct entry *count)
{
	unsigned int sub, bits, total = 0;

	if (count->value.number >= VCO_MPDO_SOURCE) {
		import->dictionary.features |= VCO_HAS_MPDO;
		return;
	}
	for (sub = 1; sub <= count->value.number; sub++, total += bits) {
		const struct entry *mapping =
			dictionary_find(&import->dictionary, count->index, sub);

		if (!mapping)
			warn_at(import->path, count->line,
				"%04X counts more entries than it has; the PDO stays silent",
				count->index);
		bits = mapping ? check_mapped(import, mapping) : 0;
		if (!bits)
			return;
	}
	if (total > VCO_PDO_BITS)
		warn_at(import->path, count->line, "%04X maps %u bits; the PDO stays silent",
			count->index, total);
}

void repair_entries(struct import *import, const struct ini_section *info)
{
	struct entry *entry, *end = import->dictionary.entries + import->dictionary.count;

	for (entry = import->dictionary.entries; entry < end; entry++) {
		if (!type_of(entry->type)->size)
			continue;
		if (!entry->has_value)
			fill_empty(import, info, entry);
		check_limits(import, entry);
	}
	for (entry = import->dictionary.entries; entry < end; entry++)
		if (is_mapping(entry->index) && !entry->sub)
			check_mapping(import, entry);
}
