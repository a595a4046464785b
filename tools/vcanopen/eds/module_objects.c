// SPDX-License-Identifier: GPL-2.0
/* The arrays to which each connected module adds sub-indices (CiA 306). */

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "import.h"

#define ELEMENTS_MAX	254

/* An array as it grows. With ObjExtend, its elements go on in the objects that follow it. */
struct extension {
	unsigned int elements;
	unsigned int free_bits;		/* in the last element */
	bool has_begun;
};

struct extender {
	struct import *import;
	struct dictionary own;		/* what there was before, which is in order */
	struct extension extensions[VCO_AREA_END];
	uint8_t highest[VCO_AREA_END];	/* the last sub-index that a module has there */
};

/* Count is a number of elements, or "0;" and a number of bits. Any other ";" starts a comment. */
static void extension_read_count(const struct import *import, const struct ini_section *section,
				 uint64_t *elements, uint64_t *bits)
{
	const struct ini_key *key = ini_key(section, "Count");
	const char *second = key ? strchr(key->value, ';') : NULL;
	unsigned long long number;

	*bits = 0;
	if (!key_number(import, key, elements)) {
		warn_at(import->path, section->line, "[%s] has no Count; taken as 1",
			section->name);
		*elements = 1;
	}
	if (*elements > UINT8_MAX)
		fail_at(import->path, key->line, "Count is above %u", UINT8_MAX);
	if (*elements)
		return;
	if (second &&
	    parse_whole(trimmed(second + 1, strcspn(second + 1, ";")), UINT8_MAX, &number))
		*bits = number;
	else if (second)
		fail_at(import->path, key->line, "bad Count " QUOTED "; expected such as 4, or 0;2",
			key->value);
}

/* A module with whole elements starts a new one, and so does the next with single bits. */
static unsigned int extension_count_new(struct extension *extension, uint64_t elements,
					unsigned int bits, unsigned int width)
{
	if (elements) {
		extension->free_bits = 0;
		return elements;
	}
	elements = bits > extension->free_bits ? howmany(bits - extension->free_bits, width) : 0;
	extension->free_bits += elements * width - bits;
	return elements;
}

static const struct entry *extender_find(struct extender *extender, uint16_t index, uint8_t sub)
{
	extender->own.entries = extender->import->dictionary.entries;
	return dictionary_find(&extender->own, index, sub);
}

/* The device may have channels of its own, and those of the modules then follow. */
static unsigned int extender_own_elements(struct extender *extender, uint16_t index)
{
	extender->own.entries = extender->import->dictionary.entries;
	if (extender->import->holds_modules || !dictionary_has(&extender->own, index))
		return 0;
	return dictionary_seek(&extender->own, index + 1, 0)[-1].sub;
}

static void extender_add(struct extender *extender, struct entry element)
{
	const struct entry *count = extender_find(extender, element.index, 0);
	struct import *import = extender->import;

	if ((count && count->object_code < OBJECT_ARRAY) ||
	    element.sub <= extender->highest[element.index] ||
	    (!import->holds_modules && extender_find(extender, element.index, element.sub)))
		fail_at(import->path, element.line, "a module needs %04X.%X, which is in other use",
			element.index, element.sub);

	element.object_code = count ? count->object_code : OBJECT_ARRAY;
	element.object_name = count ? count->object_name : element.name;
	if (!count && !extender->highest[element.index])
		import_add(import, (struct entry){
			.index = element.index, .type = VCO_U8, .flags = VCO_READABLE,
			.object_code = OBJECT_ARRAY, .object_name = element.name,
			.name = "NrOfObjects", .line = element.line,
		});
	extender->highest[element.index] = element.sub;
	element.name = text_of("%s %u", element.name, element.sub);
	if (!extender_find(extender, element.index, element.sub))
		import_add(import, element);
}

static void extender_apply(struct extender *extender, const struct object_section *object)
{
	const struct import *import = extender->import;
	struct entry element = objects_read_entry(import, object->section, false);
	uint64_t per_object = key_number_or(import, object->section, "ObjExtend", 0), count, bits;
	struct extension *extension = &extender->extensions[object->index];

	if (!element.type)
		return;
	if (!extension->has_begun)
		extension->elements = extender_own_elements(extender, object->index);
	extension->has_begun = true;
	extension_read_count(import, object->section, &count, &bits);
	count = extension_count_new(extension, count, bits, element.type == VCO_BOOL ? 1 :
				    BITS_PER_BYTE * (type_of(element.type)->size ?: 1));

	for (; count--; extension->elements++) {
		unsigned int room = per_object ? MIN(per_object, ELEMENTS_MAX) : ELEMENTS_MAX;
		unsigned int further = extension->elements / room;

		if ((further && !per_object) || object->index + further > UINT16_MAX)
			fail_at(import->path, element.line,
				"these modules need more than the %u sub-indices that %04X has",
				room,
				object->index);
		element.index = object->index + further;
		element.sub = extension->elements % room + 1;
		extender_add(extender, element);
	}
}

void modules_extend_objects(struct import *import)
{
	struct extender *extender;
	struct dictionary *dictionary = &import->dictionary;
	const struct module_section *each;
	size_t i;

	if (!import->slot_count)
		return;
	extender = memset(must_realloc(NULL, sizeof(*extender)), 0, sizeof(*extender));
	extender->import = import;
	extender->own = *dictionary;
	for (i = 0; i < import->slot_count; i++)
		for (each = NULL;
		     (each = modules_next(import, import->slots[i], MODULE_EXTENDS, each));)
			extender_apply(extender, &each->object);

	/* Sub-index 0 is then filled in, like any that a file leaves empty. */
	dictionary_sort(dictionary);
	for (i = 0; i < dictionary->count; i++)
		if (!dictionary->entries[i].sub && extender->highest[dictionary->entries[i].index])
			dictionary->entries[i].has_value = false;
	free(extender);
}
