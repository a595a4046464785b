/* SPDX-License-Identifier: GPL-2.0 */
/* The steps from an EDS or DCF to a dictionary. */
#ifndef VCO_VCANOPEN_EDS_IMPORT_H
#define VCO_VCANOPEN_EDS_IMPORT_H

#include "dictionary.h"

/* In the order in which an object's sections are read. */
enum role { ROLE_OBJECT, ROLE_SUB, ROLE_NAMES, ROLE_VALUES };

/* A section that describes an object, or a part of one. */
struct object_section {
	uint16_t index;
	uint8_t sub;
	enum role role;
	const struct ini_section *section;
};

#define LIMIT_FLAGS	(VCO_LIMITED | VCO_MIN_PLUS_ID | VCO_MAX_PLUS_ID)

/* A data type that the file itself defines. */
struct own_type {
	uint8_t base;		/* the standard type that stands for it, or 0 */
	uint8_t bits;		/* if it is a number that has fewer than its base */
	const struct ini_key *min, *max, *length;	/* of a ranged type, or NULL */
};

/* In the order in which a module's sections are used. */
enum module_role {
	MODULE_INFO, MODULE_FIXED_LIST, MODULE_EXTENDS_LIST, MODULE_FIXED, MODULE_EXTENDS
};

/* A section of a module's description. */
struct module_section {
	unsigned int module;
	enum module_role role;
	struct object_section object;	/* only its section, unless it is fixed or extends */

	/* Of one that extends, once a slot has its module. */
	bool is_read;
	uint8_t elements, bits;		/* its Count has one of the two */
	uint8_t per_object;		/* its ObjExtend, or 0 */
	struct entry element;
};

struct import {
	const struct ini *ini;
	const char *path;
	const struct import_options *options;
	struct object_section *sections;	/* by index, role and sub-index */
	size_t section_count;
	struct module_section *module_sections;	/* by module, role and index */
	size_t module_section_count;
	unsigned int *slots;			/* the number of the module in each */
	size_t slot_count;
	bool holds_modules;			/* it is a DCF that has their objects already */
	struct dictionary dictionary;
	uint64_t value_bytes;
	struct own_type own_types[VCO_AREA_COMMUNICATION];
};

/* keys.c. Each takes a NULL key, and warns of what it cannot read. */
bool key_number(const struct import *import, const struct ini_key *key, uint64_t *number);
uint64_t key_number_or(const struct import *import, const struct ini_section *section,
		       const char *name, uint64_t otherwise);
const char *key_label(const struct ini_key *key, const char *otherwise);
const char *key_name(const struct ini_key *key);
bool key_value(const struct import *import, const struct ini_key *key, struct entry *entry);
void key_limit(const struct import *import, const struct ini_key *key, struct entry *entry,
	       bool high);

/* sections.c */
bool sections_parse_name(const char *name, struct object_section *parsed);
void sections_order(struct import *import);
void sections_sort(struct import *import);
const struct ini_section *sections_find(const struct import *import, uint16_t index,
					enum role role, uint8_t sub);
const struct ini_section *sections_named(const struct import *import, const char *name);
const struct ini_key *section_key_named(const struct ini_section *section, const char *name);
void sections_check_lists(const struct import *import);

/* objects.c */
void import_add(struct import *import, struct entry entry);
struct entry objects_read_entry(const struct import *import, const struct ini_section *section,
				bool is_count);
void objects_read_types(struct import *import);
void objects_read(struct import *import);

/* modules.c */
void modules_take_section(struct import *import, const char *name,
			  const struct ini_section *section);
struct module_section *modules_next(const struct import *import, unsigned int module,
				    enum module_role role, struct module_section *after);
void modules_choose(struct import *import);

/* module_objects.c */
bool modules_are_held(const struct import *import);
void modules_extend_objects(struct import *import);

/* module_pdos.c */
void modules_map_pdos(struct import *import);
void modules_invalidate_empty_pdos(struct import *import);

/* repair.c */
void add_implicit_pdos(struct import *import, const struct ini_section *info);
void repair_entries(struct import *import, const struct ini_section *info);

#endif
