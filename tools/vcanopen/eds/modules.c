// SPDX-License-Identifier: GPL-2.0
/* A modular device (CiA 306): the modules that its file describes, and those that are connected. */

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "import.h"

/* As many as the module list in 1027h can name. */
#define SLOTS_MAX	254

/* Such as m1moduleinfo, m1fixed6423sub1 and m1subext6000. @name is in lower case. */
void modules_take_section(struct import *import, const char *name,
			  const struct ini_section *section)
{
	static const char *const words[] = {
		[MODULE_INFO] = "moduleinfo", [MODULE_FIXED_LIST] = "fixedobjects",
		[MODULE_EXTENDS_LIST] = "subextends", [MODULE_FIXED] = "fixed",
		[MODULE_EXTENDS] = "subext",
	};
	struct module_section parsed = { .object.section = section };
	unsigned long number;
	char *rest;

	if (*name != 'm' || !isdigit((unsigned char)name[1]))
		return;
	number = strtoul(name + 1, &rest, 10);
	while (parsed.role < ARRAY_SIZE(words) && !starts_with(rest, words[parsed.role]))
		parsed.role++;
	if (parsed.role == ARRAY_SIZE(words))
		return;

	parsed.module = number;
	if (!number || number > UINT16_MAX ||
	    (parsed.role >= MODULE_FIXED &&
	     !sections_parse_name(rest + strlen(words[parsed.role]), &parsed.object)) ||
	    (parsed.role == MODULE_EXTENDS && parsed.object.role != ROLE_OBJECT))
		warn_at(import->path, section->line,
			"[%.60s] names no object of a module; section ignored", section->name);
	else
		*APPEND(import->module_sections, import->module_section_count) = parsed;
}

static int modules_compare_places(const void *left, const void *right)
{
	const struct module_section *a = left, *b = right;

	return (int)a->module - (int)b->module ?: (int)a->role - (int)b->role ?:
	       a->object.index - b->object.index ?: (int)a->object.role - (int)b->object.role ?:
	       a->object.sub - b->object.sub;
}

static int modules_compare(const void *left, const void *right)
{
	const struct module_section *a = left, *b = right;

	return modules_compare_places(a, b) ?:
	       (int)a->object.section->line - (int)b->object.section->line;
}

/* Sorts the sections, and lists the modules. Of two sections with one name, the last counts. */
static void modules_list(struct import *import)
{
	struct module_section *sections = import->module_sections;
	struct dictionary *dictionary = &import->dictionary;
	size_t i, kept = 0;

	if (import->module_section_count)
		qsort(sections, import->module_section_count, sizeof(*sections), modules_compare);
	for (i = 0; i < import->module_section_count; i++) {
		kept -= kept && !modules_compare_places(&sections[kept - 1], &sections[i]);
		sections[kept++] = sections[i];
	}
	import->module_section_count = kept;

	for (i = 0; i < kept; i++)
		if (!i || sections[i].module != sections[i - 1].module)
			*APPEND(dictionary->module_types, dictionary->module_type_count) =
				(struct module_type){
				sections[i].module,
				key_name(ini_key(sections[i].object.section, "ProductName")),
			};
}

/* The first section in or after that place, or NULL. */
static struct module_section *modules_seek(const struct import *import,
					   const struct module_section *place)
{
	size_t low = 0, high = import->module_section_count;

	while (low < high) {
		if (modules_compare_places(&import->module_sections[(low + high) / 2], place) < 0)
			low = (low + high) / 2 + 1;
		else
			high = (low + high) / 2;
	}
	return low < import->module_section_count ? &import->module_sections[low] : NULL;
}

/* Walks the sections that a module has in a role. It starts and ends with NULL. */
struct module_section *modules_next(const struct import *import, unsigned int module,
				    enum module_role role, struct module_section *after)
{
	const struct module_section place = { module, role };
	struct module_section *next = after ? after + 1 : modules_seek(import, &place);

	return next && next < import->module_sections + import->module_section_count &&
	       next->module == module && next->role == role ? next : NULL;
}

static void modules_connect(struct import *import, const char *place, const char *text)
{
	struct module_section wanted = {};
	const struct module_section *found;
	unsigned long long number;

	if (!import->module_section_count)
		die("%s%s describes no modules", place, import->path);
	if (!parse_whole(text, UINT16_MAX, &number))
		die("%sbad module " QUOTED "; expected numbers such as 1,1,2",
		    place, text);
	wanted.module = number;
	found = modules_seek(import, &wanted);
	if (!found || found->module != number)
		die("%sthere is no module %llu in %s; \"check\" lists those that there are", place,
		    number, import->path);
	if (import->slot_count == SLOTS_MAX)
		die("%stoo many modules; the limit is %u", place, SLOTS_MAX);
	*APPEND(import->slots, import->slot_count) = number;
}

static void modules_connect_option(struct import *import)
{
	char *rest = text_of("%s", import->options->modules), *word;

	import->slot_count = 0;
	while (*import->options->modules && (word = strsep(&rest, ",")))
		modules_connect(import, import->options->modules_place,
				trimmed(word, strlen(word)));
}

/* Returns false if the list names a module that the file does not describe. */
static bool modules_connect_list(struct import *import, const struct ini_section *list)
{
	unsigned int slot;

	for (slot = 1; slot <= SLOTS_MAX; slot++) {
		const struct ini_key *key = ini_key(list, text_of("%u", slot));
		struct module_section wanted = {};
		const struct module_section *found;
		uint64_t number;

		if (!key_number(import, key, &number))
			continue;
		wanted.module = number <= UINT16_MAX ? number : 0;
		found = modules_seek(import, &wanted);
		if (!found || found->module != number)
			return false;
		*APPEND(import->slots, import->slot_count) = number;
	}
	return true;
}

static void modules_check_list(const struct import *import, unsigned int module,
			       enum module_role list_role, enum module_role role)
{
	const struct module_section *list = modules_next(import, module, list_role, NULL), *found;
	const struct ini_section *section = list ? list->object.section : NULL;
	uint64_t index;
	size_t i;

	for (i = 0; section && i < section->count; i++) {
		const struct ini_key *key = &section->keys[i];
		struct module_section wanted = { module, role };

		if (!key->value || !isdigit((unsigned char)*key->name) ||
		    !key_number(import, key, &index))
			continue;
		wanted.object.index = index;
		found = modules_seek(import, &wanted);
		if (!found || modules_compare_places(found, &wanted))
			warn_at(import->path, key->line,
				"%04llX is listed for module %u, but has no section",
				(unsigned long long)index, module);
	}
}

/* An object exists once, however many modules have it. The device's own description wins. */
static void modules_add_fixed_objects(struct import *import, unsigned int module)
{
	struct module_section *each = NULL;
	struct import before = { .section_count = import->section_count };

	while ((each = modules_next(import, module, MODULE_FIXED, each))) {
		/* The array may have moved, but its first sections are still in order. */
		before.sections = import->sections;
		if (!sections_find(&before, each->object.index, ROLE_OBJECT, 0) &&
		    !sections_find(&before, each->object.index, each->object.role,
				   each->object.sub))
			*APPEND(import->sections, import->section_count) = each->object;
	}
	if (import->section_count != before.section_count)
		sections_order(import);
}

static bool modules_is_first_of_its_kind(const struct import *import, size_t slot)
{
	size_t i;

	for (i = 0; import->slots[i] != import->slots[slot]; i++)
		;
	return i == slot;
}

void modules_choose(struct import *import)
{
	const struct ini_section *list = sections_named(import, "ConnectedModules");
	size_t slot;

	modules_list(import);
	if (!modules_connect_list(import, list)) {
		warn_at(import->path, list->line,
			"a connected module has no description; only the file's own objects are loaded");
		import->slot_count = 0;
	}
	import->holds_modules = import->slot_count && modules_are_held(import);
	if (import->options->modules && import->holds_modules)
		die("%s%s has the objects of its connected modules; leave modules= out",
		    import->options->modules_place, import->path);
	if (import->options->modules)
		modules_connect_option(import);
	else if (!list && import->module_section_count)
		warn_at(import->path, import->module_sections->object.section->line,
			"the device is modular, and has no module until a bench or add gives modules=");

	for (slot = 0; slot < import->slot_count; slot++) {
		if (!modules_is_first_of_its_kind(import, slot))
			continue;
		modules_check_list(import, import->slots[slot], MODULE_FIXED_LIST, MODULE_FIXED);
		modules_check_list(import, import->slots[slot], MODULE_EXTENDS_LIST,
				   MODULE_EXTENDS);
		modules_add_fixed_objects(import, import->slots[slot]);
	}
}
