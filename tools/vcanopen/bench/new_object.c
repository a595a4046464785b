// SPDX-License-Identifier: GPL-2.0
/* Adds the entries of a bench file's new_object lines to a node's dictionary. */

#include <string.h>

#include "bench.h"

#define FORM	"TYPE ACCESS VALUE, such as UNSIGNED32 rw 0"
#define MAPPABLE	(VCO_TPDO | VCO_RPDO)

static uint8_t parse_type(const struct setting *setting, const char *name)
{
	struct strings names = {};
	uint8_t type;

	for (type = 0; type < VCO_TYPES; type++) {
		if (!type_of(type)->kind)
			continue;
		if (!strcasecmp(type_of(type)->name, name))
			return type;
		strings_add(&names, "%s", type_of(type)->name);
	}
	die("%sunknown data type " QUOTED "; expected one of %s", setting->place, name,
	    joined(names.items, names.count));
}

static uint16_t parse_access(const struct setting *setting, const char *name)
{
	static const struct {
		const char *name;
		uint16_t flags;
	} accesses[] = {
		{ "ro", VCO_READABLE | VCO_TPDO }, { "wo", VCO_WRITABLE | VCO_RPDO },
		{ "rw", VCO_RW | MAPPABLE }, { "rwr", VCO_RW | VCO_TPDO },
		{ "rww", VCO_RW | VCO_RPDO }, { "const", VCO_READABLE | VCO_CONST },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(accesses); i++)
		if (!strcasecmp(accesses[i].name, name))
			return accesses[i].flags;
	die("%sbad access " QUOTED "; expected ro, wo, rw, rwr, rww or const", setting->place,
	    name);
}

static struct entry entry_of_setting(const struct setting *setting, uint32_t domain_size)
{
	const char *rest = setting->value.text;
	const char *type = take_word(&rest), *access = take_word(&rest);
	const char *text = entry_value_text(rest), *expected;
	struct entry entry = { .object_code = OBJECT_VAR, .has_value = true };

	if (!*access || strchr(COMMENT_MARKS, *access))
		die("%sexpected " FORM, setting->place);
	parse_entry(setting->place, setting->name, &entry.index, &entry.sub);
	if (entry.index < VCO_AREA_COMMUNICATION)
		die("%s%04X is the index of a data type; expected 1000 or more", setting->place,
		    entry.index);
	entry.type = parse_type(setting, type);
	entry.flags = parse_access(setting, access);
	entry.name = text_of("Entry %s", setting->name);
	entry.object_name = text_of("Object %04X", entry.index);

	entry.size = type_of(entry.type)->size;
	if (entry.size && !*text)
		die("%sthe value is missing; expected " FORM, setting->place);
	expected = value_parse(entry.type, text, &entry.value);
	if (expected)
		die("%sbad value " QUOTED " for %s; expected %s", setting->place, text,
		    setting->name, expected);

	if (!entry.size || entry.index < VCO_AREA_MANUFACTURER)
		entry.flags &= ~MAPPABLE;
	if (!entry.size)
		entry.size = entry.type == VCO_DOMAIN ? domain_size : STRING_SIZE;
	if (entry.size < entry.value.length)
		entry.size = entry.value.length;
	return entry;
}

/* The dictionary has room for it. */
static struct entry *insert(struct dictionary *dictionary, struct entry entry)
{
	struct entry *place = dictionary_seek(dictionary, entry.index, entry.sub);

	memmove(place + 1, place,
		(dictionary->entries + dictionary->count++ - place) * sizeof(*place));
	*place = entry;
	return place;
}

/* Sub-index 0 gives the highest sub-index, unless it is a count that a master can write. */
static void join_object(struct dictionary *dictionary, const struct setting *setting,
			struct entry *entry)
{
	struct entry *head = dictionary_find(dictionary, entry->index, 0);

	if (!head)
		head = insert(dictionary, (struct entry){
			.index = entry->index, .type = VCO_U8, .size = sizeof(uint8_t),
			.flags = VCO_READABLE, .object_code = OBJECT_RECORD,
			.name = "Highest sub-index supported", .object_name = entry->object_name,
		});
	/* A line for sub-index 0 has no line number, and may be meant as the head of a record. */
	if (head->object_code == OBJECT_VAR && !head->line && head->type == VCO_U8) {
		head->object_code = OBJECT_RECORD;
		head->flags &= ~MAPPABLE;
	}
	if (head->object_code != OBJECT_ARRAY && head->object_code != OBJECT_RECORD)
		die("%s%04X is a variable, which has no sub-index but 0", setting->place,
		    entry->index);

	if (!(head->flags & VCO_WRITABLE) && head->value.number < entry->sub)
		head->value.number = entry->sub;
	entry->object_code = head->object_code;
	entry->object_name = head->object_name;
}

static void add_entry(struct node_plan *node, const struct setting *setting, struct entry entry)
{
	if (dictionary_find(&node->dictionary, entry.index, entry.sub))
		die("%s%s has %s already; object.%s sets its value", setting->place, node->eds,
		    setting->name, setting->name);
	if (entry.sub)
		join_object(&node->dictionary, setting, &entry);
	insert(&node->dictionary, entry);
}

/* The dictionary of a model gets only these entries. That of a file is shared, so it is copied. */
void node_plan_add_objects(struct node_plan *node, uint32_t domain_size)
{
	const struct setting *setting, *end = node->settings + node->count;
	struct dictionary *dictionary = &node->dictionary;
	size_t room = 0, size = sizeof(struct entry);
	struct entry *entries;
	int heads;

	/* Each may need a sub-index 0. */
	for (setting = node->settings; setting < end; setting++)
		room += 2 * (setting->kind == SETTING_NEW_OBJECT);
	if (!room)
		return;
	entries = must_realloc(NULL, (dictionary->count + room) * size);
	if (dictionary->count)
		memcpy(entries, dictionary->entries, dictionary->count * size);
	dictionary->entries = entries;

	/* Sub-index 0 first, wherever its line stands. */
	for (heads = 1; heads >= 0; heads--)
		for (setting = node->settings; setting < end; setting++)
			if (setting->kind == SETTING_NEW_OBJECT &&
			    heads == !strcmp(strrchr(setting->name, '.') ?: "", ".0"))
				add_entry(node, setting, entry_of_setting(setting, domain_size));
}
