// SPDX-License-Identifier: GPL-2.0
/* Finds the sections that describe objects, and checks the file's lists against them. */

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "import.h"

#define HEX_DIGITS	"0123456789abcdef"
#define INDEX_DIGITS	4
#define TYPE_DIGITS	2	/* as in A0 */
#define KEYS_COMPARED	32	/* keeps the search for a repeated key linear */

/* Such as 1018, 1018sub1, 1016Name and 1016Value. @name is in lower case. */
bool sections_parse_name(const char *name, struct object_section *parsed)
{
	unsigned long sub;
	size_t digits;
	char *rest;

	name += starts_with(name, "0x") ? 2 : 0;
	digits = strspn(name, HEX_DIGITS);
	if (!digits || digits > INDEX_DIGITS)
		return false;

	parsed->index = strtoul(name, &rest, 16);
	if (starts_with(rest, "sub") && isxdigit((unsigned char)rest[3])) {
		sub = strtoul(rest + 3, &rest, 16);
		parsed->role = ROLE_SUB;
		parsed->sub = sub;
		return !*rest && sub <= UINT8_MAX && parsed->index;
	}
	parsed->role = !strcmp(rest, "name") ? ROLE_NAMES :
		       !strcmp(rest, "value") ? ROLE_VALUES : ROLE_OBJECT;
	return (!*rest || parsed->role != ROLE_OBJECT) && parsed->index &&
	       (digits == INDEX_DIGITS || digits == TYPE_DIGITS || isdigit((unsigned char)*name));
}

static void check_keys(const struct import *import, const struct ini_section *section)
{
	const struct ini_key *key, *later, *end = section->keys + section->count;

	for (key = section->keys; key < end; key++) {
		if (!key->value || !*section->name) {
			warn_at(import->path, key->line, QUOTED " is not %s; ignored", key->name,
				key->value ? "in a section" : "KEY=VALUE");
			continue;
		}
		for (later = key + 1; later < end && later < key + KEYS_COMPARED; later++) {
			if (later->value && !strcasecmp(key->name, later->name)) {
				warn_at(import->path, later->line,
					"%.60s is also on line %u; the last counts", key->name,
					key->line);
				break;
			}
		}
	}
}

static void take_section(struct import *import, const struct ini_section *section)
{
	struct object_section parsed = { .section = section };
	char *name;

	if (!section->name) {
		warn_at(import->path, section->line, "the header has no \"]\"; section ignored");
		return;
	}

	name = lower_case(section->name);
	remove_spaces(name);
	if (strcmp(name, "comments"))
		check_keys(import, section);
	if (sections_parse_name(name, &parsed))
		*APPEND(import->sections, import->section_count) = parsed;
	else if (isdigit((unsigned char)*name) && !strstr(name, "objectlinks") &&
		 !strstr(name, "denotation"))
		warn_at(import->path, section->line, "[%.60s] names no object; section ignored",
			section->name);
	else
		modules_take_section(import, name, section);
	free(name);
}

static int compare_places(const void *left, const void *right)
{
	const struct object_section *a = left, *b = right;

	return a->index - b->index ?: (int)a->role - (int)b->role ?: a->sub - b->sub;
}

static int compare_sections(const void *left, const void *right)
{
	const struct object_section *a = left, *b = right;

	return compare_places(a, b) ?: (int)a->section->line - (int)b->section->line;
}

void sections_order(struct import *import)
{
	qsort(import->sections, import->section_count, sizeof(*import->sections), compare_sections);
}

void sections_sort(struct import *import)
{
	struct object_section *sections;
	size_t i, kept = 0;

	for (i = 0; i < import->ini->count; i++)
		take_section(import, &import->ini->sections[i]);
	if (!import->section_count)
		fail_at(import->path, 0, "%s; expected sections such as %s",
			import->ini->count > 1 || import->ini->sections->count ?
			"the file describes no object" : "the file is empty",
			"[1000] in an EDS or DCF, or [node NAME] in a bench file");

	sections = import->sections;
	sections_order(import);
	for (i = 0; i < import->section_count; i++) {
		if (kept && !compare_places(&sections[kept - 1], &sections[i]))
			warn_at(import->path, sections[i].section->line,
				"[%.60s] is also on line %u; the last counts",
				sections[i].section->name, sections[--kept].section->line);
		sections[kept++] = sections[i];
	}
	import->section_count = kept;
}

const struct ini_section *sections_find(const struct import *import, uint16_t index,
					enum role role, uint8_t sub)
{
	const struct object_section key = { index, sub, role, NULL }, *found;

	found = bsearch(&key, import->sections, import->section_count, sizeof(key), compare_places);
	return found ? found->section : NULL;
}

/* Steps over a letter and its doubles, and over what parts two words. */
static const char *next_letter(const char *text)
{
	int letter = tolower((unsigned char)*text);

	while (tolower((unsigned char)*text) == letter)
		text++;
	return text + strspn(text, " \t_-");
}

/* CiA 306 itself misspells DeviceComissioning, and files mend that in every way. */
static bool is_spelling_of(const char *written, const char *name)
{
	for (; *name; name = next_letter(name), written = next_letter(written))
		if (strncasecmp(written, name, 1))
			return false;
	return !*written;
}

/* The last of them, or NULL. */
const struct ini_section *sections_named(const struct import *import, const char *name)
{
	const struct ini_section *section = import->ini->sections + import->ini->count;

	while (section-- > import->ini->sections + 1)
		if (section->name && is_spelling_of(section->name, name))
			return section;
	return NULL;
}

/* @section may be NULL. */
const struct ini_key *section_key_named(const struct ini_section *section, const char *name)
{
	size_t i = section ? section->count : 0;

	while (i--)
		if (section->keys[i].value && is_spelling_of(section->keys[i].name, name))
			return &section->keys[i];
	return NULL;
}

static void check_list(const struct import *import, const char *name, bool *listed)
{
	const struct ini_section *list = sections_named(import, name);
	const struct ini_key *total = ini_key(list, "SupportedObjects");
	uint64_t index, count = 0, claimed;
	size_t i;

	for (i = 0; list && i < list->count; i++) {
		const struct ini_key *key = &list->keys[i];

		if (!key->value || !isdigit((unsigned char)*key->name) ||
		    !key_number(import, key, &index))
			continue;
		count++;
		if (index < VCO_AREA_END && sections_find(import, index, ROLE_OBJECT, 0))
			listed[index] = true;
		else
			warn_at(import->path, key->line, "%04llX is listed, but has no section",
				(unsigned long long)index);
	}
	if (key_number(import, total, &claimed) && claimed != count)
		warn_at(import->path, total->line, "SupportedObjects is %llu, but %llu are listed",
			(unsigned long long)claimed, (unsigned long long)count);
}

/* The sections count, not the lists. */
void sections_check_lists(const struct import *import)
{
	bool listed[VCO_AREA_END] = {};
	size_t i;

	check_list(import, "MandatoryObjects", listed);
	check_list(import, "OptionalObjects", listed);
	check_list(import, "ManufacturerObjects", listed);
	for (i = 0; i < import->section_count; i++) {
		const struct object_section *object = &import->sections[i];

		if (object->role == ROLE_OBJECT && !listed[object->index] &&
		    object->index >= VCO_AREA_COMMUNICATION)
			warn_at(import->path, object->section->line,
				"%04X is in no list of objects; loaded all the same",
				object->index);
	}
}
