// SPDX-License-Identifier: GPL-2.0
/* From an EDS or DCF to a dictionary: what the file says of the device as a whole. */

#include "import.h"

#define GRANULARITY_MAX		64
/* CiA numbers its device profiles in this range. */
#define PROFILE_FIRST		401
#define PROFILE_LAST		499
/* It has a controlword and a statusword of its own at the same indices. */
#define PROFILE_FLUID_POWER	408
#define OBJ_BUES_STATUS		0x2004

/* The first of these that a file has gives its profile away. */
static const struct {
	uint16_t index;
	uint8_t sub;
	unsigned int profile;
} telltales[] = {
	{ OBJ_STATUSWORD, 0, PROFILE_DRIVE },
	{ 0x6130, 1, 404 }, { 0x7130, 1, 404 }, { 0x8130, 1, 404 }, { 0x9130, 1, 404 },
	{ 0x6004, 0, 406 }, { 0x6010, 0, 410 }, { 0x6110, 0, 410 },
	{ 0x6000, 1, 401 }, { 0x6200, 1, 401 }, { 0x6401, 1, 401 }, { 0x6411, 1, 401 },
	{ 0x6100, 1, 401 }, { 0x6300, 1, 401 }, { 0x6120, 1, 401 }, { 0x6320, 1, 401 },
	{ 0x6020, 1, 401 }, { 0x6220, 1, 401 }, { 0x6400, 1, 401 }, { 0x6410, 1, 401 },
	{ 0x6402, 1, 401 }, { 0x6412, 1, 401 }, { 0x6403, 1, 401 }, { 0x6413, 1, 401 },
};

static bool has_word(const struct dictionary *dictionary, uint16_t index)
{
	const struct entry *entry = dictionary_find(dictionary, index, 0);

	return entry && entry->object_code == OBJECT_VAR && type_of(entry->type)->size;
}

/* For a file that has a controlword and a statusword, and whose 1000h names no drive. */
static unsigned int judge_drive(const struct import *import, const struct entry *type)
{
	unsigned int profile = type->value.number & PROFILE_MASK;
	bool is_garbled = profile < PROFILE_FIRST || profile > PROFILE_LAST;

	if (is_garbled)
		warn_at(import->path, type->line,
			"1000h is 0x%08llX, which names no profile; 6040h and 6041h suggest CiA 402, and profile= overrides that",
			(unsigned long long)type->value.number);
	else if (profile != PROFILE_FLUID_POWER)
		warn_at(import->path, type->line,
			"1000h names CiA %u, so 6040h and 6041h move no axis; for a drive, add profile=402",
			profile);
	return is_garbled ? PROFILE_DRIVE : profile;
}

static unsigned int find_profile(const struct import *import)
{
	const struct entry *type = dictionary_find(&import->dictionary, VCO_OBJ_DEVICE_TYPE, 0);
	unsigned int profile = type ? type->value.number & PROFILE_MASK : 0;
	size_t i;

	if (profile && profile != PROFILE_DRIVE && has_word(&import->dictionary, OBJ_CONTROLWORD) &&
	    has_word(&import->dictionary, OBJ_STATUSWORD))
		return judge_drive(import, type);
	/* With no object of a profile there is nothing to guess. */
	if (profile ||
	    !dictionary_objects(&import->dictionary, VCO_AREA_PROFILE, VCO_AREA_PROFILE_END))
		return profile;

	for (i = 0; i < ARRAY_SIZE(telltales) && !profile; i++) {
		const struct entry *entry = dictionary_find(&import->dictionary, telltales[i].index,
							    telltales[i].sub);

		if (entry && (entry->sub || entry->object_code == OBJECT_VAR))
			profile = telltales[i].profile;
	}
	warn_at(import->path, type ? type->line : import->dictionary.entries->line,
		"1000h names no profile; the objects suggest %s, and profile= overrides that",
		profile ? text_of("CiA %u", profile) : "none");
	return profile;
}

/* A file that is silent about a dummy of CiA 306 does not forbid it. */
static uint32_t read_dummies(const struct import *import)
{
	const struct ini_section *usage = sections_named(import, "DummyUsage");
	uint32_t dummies = 0;
	unsigned int type;

	for (type = 0; type < VCO_TYPES; type++)
		if (type_of(type)->size && key_number_or(import, usage, text_of("Dummy%04X", type),
							 !usage || type <= VCO_U32))
			dummies |= 1U << type;
	return dummies;
}

static uint32_t read_bitrates(const struct import *import, const struct ini_section *info)
{
	uint32_t codes = 0;
	unsigned int code;

	for (code = 0; code < BITRATE_CODES; code++)
		if (key_number_or(import, info, text_of("BaudRate_%u", bitrate_of_code[code]), 0))
			codes |= 1U << code;
	return codes ?: (1U << BITRATE_CODES) - 1;
}

static unsigned int read_node_id(const struct import *import)
{
	const struct ini_key *key = section_key_named(sections_named(import, "DeviceComissioning"),
						      "NodeID");
	uint64_t id;

	if (!key_number(import, key, &id))
		return 0;
	if (id <= VCO_NODE_ID_MAX || id == VCO_NODE_ID_UNSET)
		return id;
	warn_at(import->path, key->line, "NodeID " QUOTED " is not 1 to %u; ignored", key->value,
		VCO_NODE_ID_MAX);
	return 0;
}

static void read_device(struct import *import, const struct ini_section *info)
{
	uint64_t granularity = key_number_or(import, info, "Granularity", 0);
	struct dictionary *dictionary = &import->dictionary;

	dictionary->vendor_name = key_name(ini_key(info, "VendorName"));
	dictionary->product_name = key_name(ini_key(info, "ProductName"));
	dictionary->node_id = read_node_id(import);
	dictionary->dummies = read_dummies(import);
	dictionary->bitrates = read_bitrates(import, info);
	/* 0 means a fixed mapping, but the mapping's own access types say that too. */
	dictionary->granularity = granularity && granularity <= GRANULARITY_MAX ? granularity : 1;

	dictionary->features = VCO_HAS_BLOCK_TRANSFER | VCO_HAS_EXTENDED_IDS;
	if (key_number_or(import, info, "LSS_Supported", false))
		dictionary->features |= VCO_HAS_LSS;
	if (key_number_or(import, info, "GroupMessaging", true) ||
	    dictionary_objects(dictionary, VCO_OBJ_SCANNER, VCO_AREA_MANUFACTURER))
		dictionary->features |= VCO_HAS_MPDO;
}

static void check_mandatory(const struct import *import, uint16_t index)
{
	if (!dictionary_has(&import->dictionary, index))
		warn_at(import->path, import->dictionary.entries->line,
			"%04X is missing, though every device must have it", index);
}

struct dictionary eds_import(const struct ini *ini, const struct import_options *options)
{
	struct import import = { .ini = ini, .path = ini->path, .options = options };
	const struct ini_section *info = sections_named(&import, "DeviceInfo");
	struct dictionary *dictionary = &import.dictionary;
	const struct entry *serial;

	sections_sort(&import);
	sections_check_lists(&import);
	objects_read_types(&import);
	modules_choose(&import);
	objects_read(&import);
	modules_extend_objects(&import);
	if (!dictionary->count)
		fail_at(ini->path, import.sections->section->line,
			"no object can be used: each needs a DataType, or sub-indices that have one");

	read_device(&import, info);
	add_implicit_pdos(&import, info);
	modules_map_pdos(&import);
	repair_entries(&import, info);
	modules_invalidate_empty_pdos(&import);
	check_mandatory(&import, VCO_OBJ_DEVICE_TYPE);
	check_mandatory(&import, VCO_OBJ_ERROR_REGISTER);
	check_mandatory(&import, VCO_OBJ_IDENTITY);

	serial = dictionary_find(dictionary, VCO_OBJ_IDENTITY, VCO_SERIAL + 1);
	if (serial && serial->has_value)
		dictionary->features |= VCO_HAS_SERIAL;
	if (options->is_bues && !dictionary_has(dictionary, OBJ_BUES_STATUS))
		warn_at(ini->path, 0,
			"profile=bues is given, but the file lacks %04X of that family",
			OBJ_BUES_STATUS);
	if (options->is_bues)
		dictionary->features |= VCO_HAS_BUES;
	if (options->profile == PROFILE_FROM_FILE)
		dictionary->profile = find_profile(&import);
	else
		dictionary->profile = options->profile;
	return *dictionary;
}
