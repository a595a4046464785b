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
static void extension_read_count(const struct import *import, struct module_section *extends)
{
	const struct ini_section *section = extends->object.section;
	const struct ini_key *key = ini_key(section, "Count");
	const char *second = key ? strchr(key->value, ';') : NULL;
	unsigned long long bits = 0;
	uint64_t elements = 1;

	if (!key)
		warn_at(import->path, section->line, "[%s] has no Count; taken as 1",
			section->name);
	else if (!key_number(import, key, &elements) || elements > UINT8_MAX ||
		 (!elements && second &&
		  !parse_whole(trimmed(second + 1, strcspn(second + 1, ";")), UINT8_MAX, &bits)))
		fail_at(import->path, key->line, "bad Count " QUOTED "; expected such as 4, or 0;2",
			key->value);
	extends->elements = elements;
	extends->bits = bits;
}

/* Once, however many slots have the module. */
static void extension_read(const struct import *import, struct module_section *extends)
{
	const struct ini_section *section = extends->object.section;

	if (extends->is_read)
		return;
	extends->is_read = true;
	extension_read_count(import, extends);
	extends->per_object = MIN(key_number_or(import, section, "ObjExtend", 0), ELEMENTS_MAX);
	extends->element = objects_read_entry(import, section, false);
}

/* A module with whole elements starts a new one, and so does the next with single bits. */
static unsigned int extension_count_new(struct extension *extension,
					const struct module_section *extends)
{
	uint8_t type = extends->element.type;
	unsigned int width = type == VCO_BOOL ? 1 : BITS_PER_BYTE * (type_of(type)->size ?: 1);
	unsigned int bits = extends->bits, elements = 0;

	if (extends->elements) {
		extension->free_bits = 0;
		return extends->elements;
	}
	if (bits > extension->free_bits)
		elements = howmany(bits - extension->free_bits, width);
	extension->free_bits += elements * width - bits;
	return elements;
}

static bool extension_is_described(const struct import *import,
				   const struct module_section *extends, unsigned int elements)
{
	unsigned int room = extends->per_object ?: ELEMENTS_MAX, sub = (elements - 1) % room + 1;
	uint16_t index = extends->object.index + (elements - 1) / room;

	return sections_find(import, index, ROLE_SUB, sub) ||
	       key_number_or(import, sections_find(import, index, ROLE_OBJECT, 0), "CompactSubObj",
			     0) >= sub;
}

/* A tool that writes a DCF should put all the modules' sub-indices among the device's own. */
bool modules_are_held(const struct import *import)
{
	size_t size = VCO_AREA_END * sizeof(struct extension), slot;
	struct extension *extensions = must_zalloc(size);
	bool has_any = false, has_all = true;
	struct module_section *each = NULL;

	for (slot = 0; slot < import->slot_count && has_all; slot++) {
		while ((each = modules_next(import, import->slots[slot], MODULE_EXTENDS, each))) {
			struct extension *extension = &extensions[each->object.index];
			unsigned int more;

			extension_read(import, each);
			more = extension_count_new(extension, each);
			extension->elements += more;
			has_any |= more;
			has_all &= !more || extension_is_described(import, each,
								   extension->elements);
		}
	}
	free(extensions);
	return has_any && has_all;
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
	if (!dictionary_has(&extender->own, index))
		return 0;
	return dictionary_seek(&extender->own, index + 1, 0)[-1].sub;
}

static void extender_add(struct extender *extender, struct entry element, unsigned int number)
{
	const struct entry *count = extender_find(extender, element.index, 0);
	struct import *import = extender->import;

	if ((count && count->object_code < OBJECT_ARRAY) ||
	    element.sub <= extender->highest[element.index] ||
	    extender_find(extender, element.index, element.sub))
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
	element.name = text_of("%s %u", element.name, number);
	import_add(import, element);
}

static void extender_apply(struct extender *extender, struct module_section *extends)
{
	const struct object_section *object = &extends->object;
	struct extension *extension = &extender->extensions[object->index];
	const struct import *import = extender->import;
	unsigned int count;

	extension_read(import, extends);
	if (!extends->element.type)
		return;
	if (!extension->has_begun)
		extension->elements = extender_own_elements(extender, object->index);
	extension->has_begun = true;

	for (count = extension_count_new(extension, extends); count--; extension->elements++) {
		unsigned int room = extends->per_object ?: ELEMENTS_MAX;
		unsigned int further = extension->elements / room;
		struct entry element = extends->element;

		if ((further && !extends->per_object) || object->index + further > UINT16_MAX)
			fail_at(import->path, element.line,
				"these modules need more than the %u sub-indices that %04X has",
				room,
				object->index);
		element.index = object->index + further;
		element.sub = extension->elements % room + 1;
		extender_add(extender, element, extension->elements + 1);
	}
}

void modules_extend_objects(struct import *import)
{
	struct extender *extender;
	struct dictionary *dictionary = &import->dictionary;
	struct module_section *each;
	size_t i;

	if (!import->slot_count || import->holds_modules)
		return;
	extender = must_zalloc(sizeof(*extender));
	extender->import = import;
	extender->own = *dictionary;
	for (i = 0; i < import->slot_count; i++)
		for (each = NULL;
		     (each = modules_next(import, import->slots[i], MODULE_EXTENDS, each));)
			extender_apply(extender, each);

	/* Sub-index 0 is then filled in, like any that a file leaves empty. */
	dictionary_sort(dictionary);
	for (i = 0; i < dictionary->count; i++)
		if (!dictionary->entries[i].sub && extender->highest[dictionary->entries[i].index])
			dictionary->entries[i].has_value = false;
	free(extender);
}
