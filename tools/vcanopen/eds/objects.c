// SPDX-License-Identifier: GPL-2.0
/* Turns the sections of each object into entries. */

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "import.h"

#define SUBS		(UINT8_MAX + 1)
#define COMPACT_MAX	254
#define VENDOR_TYPE_MIN	0x40
#define RANGED_TYPE_MIN	0xa0

enum { FIELD_BASE_TYPE = 1, FIELD_MIN, FIELD_MAX, FIELD_LENGTH = FIELD_MIN };

static const struct {
	const char *name;
	uint16_t flags;		/* if it may be mapped */
} accesses[] = {
	{ "ro", VCO_READABLE | VCO_TPDO }, { "const", VCO_READABLE | VCO_TPDO | VCO_CONST },
	{ "wo", VCO_WRITABLE | VCO_RPDO }, { "rw", VCO_RW | VCO_TPDO | VCO_RPDO },
	{ "rwr", VCO_RW | VCO_TPDO }, { "rww", VCO_RW | VCO_RPDO },
};

/* One object while it is read. An entry that is not there has no type. */
struct object {
	uint16_t index;
	const struct ini_section *section;	/* NULL if only its parts have one */
	unsigned int line, highest;
	const char *name;
	uint8_t code;
	struct entry entries[SUBS];
};

void import_add(struct import *import, struct entry entry)
{
	entry.size = type_of(entry.type)->size ?: MAX(entry.size, entry.value.length);
	import->value_bytes += entry.size;
	if (import->dictionary.count == VCANOPEN_ENTRIES_MAX)
		fail_at(import->path, entry.line, "too many entries; the limit is %u",
			VCANOPEN_ENTRIES_MAX);
	if (import->value_bytes > VCANOPEN_VALUES_MAX)
		fail_at(import->path, entry.line,
			"the values need too much room; the limit is %u MiB, and each DOMAIN takes domain_size=%u",
			VCANOPEN_VALUES_MAX >> 20, import->options->domain_size);
	*APPEND(import->dictionary.entries, import->dictionary.count) = entry;
}

static bool is_deftype(const struct import *import, const struct ini_section *section)
{
	return key_number_or(import, section, "ObjectType", 0) == OBJECT_DEFTYPE;
}

/* A DEFTYPE gives nothing but its length, so it becomes the smallest type that holds that. */
static struct own_type type_of_length(uint64_t bits)
{
	static const uint8_t by_bytes[] = {
		VCO_U8, VCO_U16, VCO_U24, VCO_U32, VCO_U40, VCO_U48, VCO_U56, VCO_U64,
	};

	if (!bits)
		return (struct own_type){};
	if (bits > ARRAY_SIZE(by_bytes) * BITS_PER_BYTE)
		return (struct own_type){ .base = VCO_DOMAIN };
	return (struct own_type){
		.base = by_bytes[(bits - 1) / BITS_PER_BYTE],
		.bits = bits % BITS_PER_BYTE ? bits : 0,
	};
}

static const struct ini_key *field_of(const struct import *import, uint16_t code, uint8_t sub)
{
	return ini_key(sections_find(import, code, ROLE_SUB, sub), "DefaultValue");
}

/* CanFestival's, which are records. In a DEFSTRUCT, the further fields name types too. */
static void read_range(struct import *import, uint16_t code, const struct ini_section *object)
{
	struct own_type *type = &import->own_types[code];

	if (code < RANGED_TYPE_MIN ||
	    key_number_or(import, object, "ObjectType", 0) == OBJECT_DEFSTRUCT)
		return;
	if (type_of(type->base)->size) {
		type->min = field_of(import, code, FIELD_MIN);
		type->max = field_of(import, code, FIELD_MAX);
	} else {
		type->length = field_of(import, code, FIELD_LENGTH);
	}
}

/* Some editors define a type for each range of values. Its first field names the real one. */
void objects_read_types(struct import *import)
{
	size_t code;

	for (code = VENDOR_TYPE_MIN; code < ARRAY_SIZE(import->own_types); code++) {
		const struct ini_section *object = sections_find(import, code, ROLE_OBJECT, 0);
		const struct ini_section *field = sections_find(import, code, ROLE_SUB,
								FIELD_BASE_TYPE);
		uint64_t number;

		if (!field && !is_deftype(import, object))
			continue;
		number = key_number_or(import, field ?: object, "DefaultValue", 0);
		if (!field) {
			import->own_types[code] = type_of_length(number);
		} else if (type_of(number)->kind != NO_TYPE) {
			import->own_types[code].base = number;
			read_range(import, code, object);
		}
	}
}

static struct own_type read_type(const struct import *import, const struct ini_section *section,
				 bool is_count)
{
	const struct ini_key *key = ini_key(section, "DataType");
	uint64_t code;

	if (!key_number(import, key, &code)) {
		if (key_number_or(import, section, "ObjectType", 0) == OBJECT_DOMAIN)
			return (struct own_type){ .base = VCO_DOMAIN };
		if (is_deftype(import, section))
			return (struct own_type){ .base = VCO_U32 };
		warn_at(import->path, section->line, "[%s] has no DataType; %s", section->name,
			is_count ? "taken as UNSIGNED8" : "left out");
		return (struct own_type){ .base = is_count ? VCO_U8 : 0 };
	}
	if (type_of(code)->kind != NO_TYPE)
		return (struct own_type){ .base = code };

	if (code < ARRAY_SIZE(import->own_types) && import->own_types[code].base)
		return import->own_types[code];
	warn_at(import->path, key->line, "data type " QUOTED " is unknown; taken as DOMAIN",
		key->value);
	return (struct own_type){ .base = VCO_DOMAIN };
}

static uint16_t read_access(const struct import *import, const struct ini_section *section,
			    uint8_t type)
{
	const struct ini_key *key = ini_key(section, "AccessType");
	uint16_t unmappable = key_number_or(import, section, "PDOMapping", 0) ? 0 :
			      VCO_TPDO | VCO_RPDO;
	const char *text = key ? key->value + (*key->value == '"') : "";
	char *name = trimmed(text, strcspn(text, "\";#"));
	uint16_t flags = !*name && type == VCO_DOMAIN ? VCO_RW : 0;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(accesses); i++)
		if (!strcasecmp(name, accesses[i].name))
			flags = accesses[i].flags;
	if (!flags)
		warn_at(import->path, key ? key->line : section->line,
			"AccessType " QUOTED " is unknown; taken as ro", name);
	free(name);
	return (flags ?: accesses[0].flags) & ~unmappable;
}

static bool limits_are_in_order(const struct entry *entry, unsigned int node_id)
{
	return exact_minus(limit_for(entry, false, node_id), limit_for(entry, true, node_id)) <= 0;
}

/* Where the entry gives none, those of its type apply. */
static void read_limits(const struct import *import, const struct ini_section *section,
			struct entry *entry, const struct own_type *type)
{
	const struct ini_key *low = ini_key(section, "LowLimit");
	const struct ini_key *high = ini_key(section, "HighLimit");
	uint64_t lowest = type_lowest(entry->type), highest = type_highest(entry->type);
	struct entry own = { .type = entry->type, .min = lowest, .max = highest }, given;
	bool reversed;

	key_limit(import, type->min, &own, false);
	key_limit(import, type->max, &own, true);
	if (!limits_are_in_order(&own, 1) || own.flags)
		own = (struct entry){ .type = entry->type, .min = lowest, .max = highest };
	if (type->bits)
		own.max = (1ULL << type->bits) - 1;
	given = own;
	key_limit(import, low, &given, false);
	key_limit(import, high, &given, true);

	reversed = !limits_are_in_order(&given, 1) && !limits_are_in_order(&given, VCO_NODE_ID_MAX);
	if (reversed)
		warn_at(import->path, (high ?: low)->line,
			"LowLimit is above HighLimit; both are ignored");
	/* Editors write two zeros where there are no limits. */
	if (reversed || (!given.min && !given.max && !given.flags))
		given = own;
	if (given.min == lowest && given.max == highest && !given.flags)
		return;
	entry->flags |= VCO_LIMITED | given.flags;
	entry->min = given.min;
	entry->max = given.max;
}

/* Our own export adds a comment with the exact bytes of a text that no line could hold. */
static bool read_value(const struct import *import, const struct ini_section *section,
		       const char *name, const char *hex_name, struct entry *entry)
{
	const struct ini_key *hex = type_of(entry->type)->size ? NULL :
								 ini_extra(section, hex_name);
	struct value value;

	if (!hex || !parse_hex_bytes(hex->value, &value))
		return key_value(import, ini_extra(section, name), entry);
	entry->value = value;
	entry->has_value = true;
	return true;
}

static uint32_t read_abort(const struct import *import, const struct ini_section *section,
			   const char *name)
{
	const struct ini_key *key = ini_extra(section, name);
	uint64_t code = 0;

	if (key_number(import, key, &code) && code >= UINT32_MAX)
		fail_at(import->path, key->line, "bad %s " QUOTED "; expected an abort code", name,
			key->value);
	return code;
}

struct entry objects_read_entry(const struct import *import, const struct ini_section *section,
				bool is_count)
{
	struct own_type type = read_type(import, section, is_count);
	struct entry entry = { .type = type.base };
	uint64_t size = entry.type == VCO_DOMAIN ? import->options->domain_size : STRING_SIZE;

	if (!entry.type)
		return entry;

	entry.line = section->line;
	entry.name = key_label(ini_key(section, "ParameterName"), "");
	entry.flags = read_access(import, section, entry.type);
	entry.read_abort = read_abort(import, section, "ReadAbort");
	entry.write_abort = read_abort(import, section, "WriteAbort");
	if (key_number_or(import, section, "ObjFlags", 0) & REFUSE_DOWNLOAD)
		entry.flags |= VCO_NO_DOWNLOAD;
	if (type_of(entry.type)->size) {
		read_limits(import, section, &entry, &type);
	} else {
		key_number(import, ini_extra(section, "MaxLength") ?: type.length, &size);
		entry.size = MIN(size, VCANOPEN_VALUES_MAX + 1);
	}
	if (!read_value(import, section, "ParameterValue", "ParameterValueHex", &entry))
		read_value(import, section, "DefaultValue", "DefaultValueHex", &entry);
	return entry;
}

static void put(struct object *object, uint8_t sub, struct entry entry)
{
	object->entries[sub] = entry;
	if (entry.type)
		object->highest = MAX(object->highest, sub);
}

/* Its value is filled in later, like any that a file leaves out. */
static void put_count(struct object *object)
{
	bool writable = object->index == VCO_OBJ_ERROR_HISTORY ||
			(is_mapping(object->index) && (object->entries[1].flags & VCO_WRITABLE));

	put(object, 0, (struct entry){
		.type = VCO_U8, .flags = writable ? VCO_RW : VCO_READABLE, .name = "NrOfObjects",
		.line = object->line,
	});
}

static void expand_compact(const struct import *import, struct object *object, uint64_t count)
{
	struct entry element = objects_read_entry(import, object->section, false);
	unsigned int sub;

	if (count > COMPACT_MAX) {
		warn_at(import->path, ini_key(object->section, "CompactSubObj")->line,
			"an array holds %u elements at most; cut to that", COMPACT_MAX);
		count = COMPACT_MAX;
	}
	for (sub = 1; sub <= count && element.type; sub++) {
		element.name = text_of("%s%u", object->name, sub);
		put(object, sub, element);
	}
	if (element.type)
		put_count(object);
}

/* A section that gives names or values by sub-index. */
static void read_elements(const struct import *import, struct object *object,
			  const struct object_section *list)
{
	unsigned long long sub;
	size_t i;

	for (i = 0; i < list->section->count; i++) {
		const struct ini_key *key = &list->section->keys[i];

		if (!key->value || !strcasecmp(key->name, "NrOfEntries"))
			continue;
		if (!parse_whole(key->name, UINT8_MAX, &sub) || !object->entries[sub].type)
			warn_at(import->path, key->line,
				"%04X has no sub-index " QUOTED "; ignored",
				object->index, key->name);
		else if (list->role == ROLE_NAMES)
			object->entries[sub].name = key_label(key, "");
		else
			key_value(import, key, &object->entries[sub]);
	}
}

/* Returns how many sub-indices have a section. */
static unsigned int read_parts(const struct import *import, struct object *object,
			       const struct object_section *part, const struct object_section *end)
{
	unsigned int subs = 0;

	for (; part < end; part++) {
		if (part->role == ROLE_SUB) {
			put(object, part->sub,
			    objects_read_entry(import, part->section, !part->sub));
			subs++;
		} else if (part->role != ROLE_OBJECT) {
			read_elements(import, object, part);
		}
	}
	return subs;
}

static void check_parts(const struct import *import, struct object *object, unsigned int subs)
{
	const struct ini_key *key = ini_key(object->section, "SubNumber");
	uint64_t claimed;

	if (!object->section)
		warn_at(import->path, object->line, "there is no section [%04X]", object->index);
	if (key_number(import, key, &claimed) && claimed != subs)
		warn_at(import->path, key->line, "SubNumber is %llu, but %04X has %u sub-indices",
			(unsigned long long)claimed, object->index, subs);
	if (!object->entries[0].type && object->highest) {
		warn_at(import->path, object->line, "%04X has no sub-index 0; added",
			object->index);
		put_count(object);
	}
}

static void read_object(struct import *import, struct object *object,
			const struct object_section *first, const struct object_section *end)
{
	uint64_t code = key_number_or(import, object->section, "ObjectType", OBJECT_VAR);
	uint64_t compact = key_number_or(import, object->section, "CompactSubObj", 0);
	bool has_parts = code == OBJECT_ARRAY || code == OBJECT_RECORD;
	unsigned int subs;

	if (compact)
		expand_compact(import, object, compact);
	subs = read_parts(import, object, first, end);

	if (compact || subs) {
		object->code = has_parts ? code : compact ? OBJECT_ARRAY : OBJECT_RECORD;
		if (!compact)
			check_parts(import, object, subs);
	} else if (has_parts || !object->section) {
		warn_at(import->path, object->line, "%04X has no sub-index; left out",
			object->index);
	} else {
		object->code = code == OBJECT_DOMAIN ? OBJECT_DOMAIN : OBJECT_VAR;
		put(object, 0, objects_read_entry(import, object->section, false));
	}
}

void objects_read(struct import *import)
{
	const struct object_section *first, *end, *last = import->sections + import->section_count;
	struct object object = {};
	unsigned int sub;

	for (first = import->sections; first < last; first = end) {
		for (end = first; end < last && end->index == first->index; end++)
			;
		object.index = first->index;
		object.section = first->role == ROLE_OBJECT ? first->section : NULL;
		object.line = first->section->line;
		object.name = key_label(ini_key(object.section, "ParameterName"), "");
		object.highest = 0;
		read_object(import, &object, first, end);

		for (sub = 0; sub <= object.highest; sub++) {
			struct entry *entry = &object.entries[sub];

			entry->index = object.index;
			entry->sub = sub;
			entry->object_name = object.name;
			entry->object_code = object.code;
			if (entry->type)
				import_add(import, *entry);
			*entry = (struct entry){};
		}
	}
}
