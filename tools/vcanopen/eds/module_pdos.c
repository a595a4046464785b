// SPDX-License-Identifier: GPL-2.0
/* The PDO mappings of a modular device, which its file cannot know (CiA 306). */

#include "import.h"

/* The predefined PDOs of CiA 401. */
static const struct predefined {
	uint16_t mapping, index;
	uint8_t first_sub;
} predefined[] = {
	{ VCO_OBJ_RPDO_MAPPING, 0x6200, 1 }, { VCO_OBJ_RPDO_MAPPING + 1, 0x6411, 1 },
	{ VCO_OBJ_RPDO_MAPPING + 2, 0x6411, 5 }, { VCO_OBJ_RPDO_MAPPING + 3, 0x6411, 9 },
	{ VCO_OBJ_TPDO_MAPPING, 0x6000, 1 }, { VCO_OBJ_TPDO_MAPPING + 1, 0x6401, 1 },
	{ VCO_OBJ_TPDO_MAPPING + 2, 0x6401, 5 }, { VCO_OBJ_TPDO_MAPPING + 3, 0x6401, 9 },
};

static void module_pdos_set(struct entry *entry, uint64_t number)
{
	entry->value.number = number & type_mask(entry->type);
	entry->has_value = true;
}

static struct entry *module_pdos_find(const struct dictionary *dictionary, uint16_t index,
				      uint8_t sub)
{
	struct entry *entry = dictionary_find(dictionary, index, sub);

	return entry && type_of(entry->type)->kind == UNSIGNED ? entry : NULL;
}

static void module_pdos_fill(struct dictionary *dictionary, const struct predefined *pdo)
{
	struct entry *count = module_pdos_find(dictionary, pdo->mapping, 0);
	unsigned int sub, total = 0;

	if (!count || dictionary_get(dictionary, pdo->mapping, 1))
		return;
	for (sub = 1;; sub++) {
		struct entry *mapping = module_pdos_find(dictionary, pdo->mapping, sub);
		struct entry *data = dictionary_find(dictionary, pdo->index,
						     pdo->first_sub + sub - 1);
		unsigned int bits = data ? type_of(data->type)->size * BITS_PER_BYTE : 0;

		total += bits;
		if (!mapping || !bits || total > VCO_PDO_BITS)
			break;
		module_pdos_set(mapping, MAPPED(data->index, data->sub, bits));
	}
	module_pdos_set(count, sub - 1);
}

/* A mapping holds up to its first object that does not exist. */
static void module_pdos_shorten(struct dictionary *dictionary, struct entry *count)
{
	unsigned int sub, most = count->has_value ? count->value.number : VCO_PDO_BITS;

	if (most >= VCO_MPDO_SOURCE)
		return;
	for (sub = 1; sub <= most; sub++) {
		uint32_t mapped = dictionary_get(dictionary, count->index, sub);
		uint16_t index = mapped >> 16;

		if (!type_of(index)->size &&
		    !dictionary_find(dictionary, index, mapped >> BITS_PER_BYTE))
			break;
	}
	module_pdos_set(count, sub - 1);

	/* A master that writes the mapping back would be refused the rest. */
	for (; sub <= most && module_pdos_find(dictionary, count->index, sub); sub++)
		module_pdos_set(module_pdos_find(dictionary, count->index, sub), 0);
}

void modules_map_pdos(struct import *import)
{
	struct dictionary *dictionary = &import->dictionary;
	unsigned int index;
	size_t i;

	if (!import->slot_count)
		return;
	for (i = 0; i < ARRAY_SIZE(predefined) && !import->holds_modules; i++)
		module_pdos_fill(dictionary, &predefined[i]);
	for (index = VCO_OBJ_RPDO_MAPPING; index < VCO_OBJ_PDO_END; index++)
		if (is_mapping(index) && module_pdos_find(dictionary, index, 0))
			module_pdos_shorten(dictionary, module_pdos_find(dictionary, index, 0));
}

/* Once the COB-IDs have their values. */
void modules_invalidate_empty_pdos(struct import *import)
{
	struct dictionary *dictionary = &import->dictionary;
	unsigned int index;

	for (index = VCO_OBJ_RPDO_MAPPING; import->slot_count && index < VCO_OBJ_PDO_END; index++) {
		struct entry *cob_id = module_pdos_find(dictionary, index - VCO_MAPPING_OFFSET,
							VCO_PDO_COB_ID);

		if (is_mapping(index) && cob_id && !dictionary_get(dictionary, index, 0))
			module_pdos_set(cob_id, cob_id->value.number | VCO_COB_INVALID);
	}
}
