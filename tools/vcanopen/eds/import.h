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

struct import {
	const struct ini *ini;
	const char *path;
	const struct import_options *options;
	struct object_section *sections;	/* by index, role and sub-index */
	size_t section_count;
	struct dictionary dictionary;
	uint64_t value_bytes;
	uint8_t base_types[VCO_AREA_COMMUNICATION];	/* of the file's own types, or 0 */
};

/* keys.c. Each takes a NULL key, and warns of what it cannot read. */
bool key_number(const struct import *import, const struct ini_key *key, uint64_t *number);
uint64_t key_number_or(const struct import *import, const struct ini_section *section,
		       const char *name, uint64_t otherwise);
const char *key_label(const struct ini_key *key, const char *otherwise);
bool key_value(const struct import *import, const struct ini_key *key, struct entry *entry);
bool key_limit(const struct import *import, const struct ini_key *key, uint8_t type,
	       uint64_t *limit);

/* sections.c */
void sections_sort(struct import *import);
const struct ini_section *sections_find(const struct import *import, uint16_t index,
					enum role role, uint8_t sub);
void sections_check_lists(const struct import *import);

/* objects.c */
void import_add(struct import *import, struct entry entry);
void objects_read(struct import *import);

/* repair.c */
void add_implicit_pdos(struct import *import, const struct ini_section *info);
void repair_entries(struct import *import, const struct ini_section *info);

#endif
