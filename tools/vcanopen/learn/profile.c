// SPDX-License-Identifier: GPL-2.0
/* The device profile of a node in a log, and what follows from that where the log is silent. */

#include "../bench/bench.h"
#include "learn.h"

#define OBJ_MODE		0x6060
#define OBJ_MODE_DISPLAY	0x6061
/* CiA numbers its device profiles from 401. Any other number says nothing of 6040h. */
#define PROFILE_LAST		499

/* Limits of the model "drive" that the real one need not have, and its own type. */
#define LEFT_OUT		"6046 6065 6066 607F 60C5 60C6 67FF"

#define SHUTDOWN		"shutdown"
#define ENABLED			"operation enabled"

static bool profile_has_object(const struct seen_node *node, uint16_t index, uint8_t sub)
{
	const struct seen_entry *entry = seen_entry_find(node, index, sub);

	return entry && (entry->reads.done || entry->writes.done || entry->mapped);
}

/* Whether each of its frames starts with a word that has a name, and one with this one. */
static bool profile_pdo_shows(const struct seen_pdo *pdo, const char *wanted)
{
	const char *(*text_of_word)(uint16_t) = pdo->service == SERVICE_TPDO ? statusword_text :
									       controlword_text;
	bool has_wanted = false;
	size_t i;

	for (i = 0; i < pdo->unsplit.count && pdo->length >= sizeof(uint16_t); i++) {
		const char *text = text_of_word(pdo->unsplit.points[i].value);

		if (!text)
			return false;
		has_wanted |= !wanted || !strcmp(text, wanted);
	}
	return has_wanted;
}

static unsigned int profile_guess(const struct seen_node *node)
{
	static const uint16_t of_io[] = { 0x6000, 0x6200, 0x6401, 0x6411 };
	bool has_shutdown = false, has_enabled = false;
	size_t i;

	for (i = 0; i < node->pdo_count; i++) {
		has_shutdown |= profile_pdo_shows(&node->pdos[i], SHUTDOWN);
		has_enabled |= profile_pdo_shows(&node->pdos[i], ENABLED);
	}
	if ((has_shutdown && has_enabled) || profile_has_object(node, OBJ_CONTROLWORD, 0) ||
	    profile_has_object(node, OBJ_STATUSWORD, 0))
		return PROFILE_DRIVE;
	for (i = 0; i < ARRAY_SIZE(of_io); i++)
		if (profile_has_object(node, of_io[i], 1))
			return PROFILE_IO;
	return 0;
}

/* So that it can make any move, and not only those of the log. */
static void profile_add_drive(struct seen_node *node)
{
	struct node_plan plan = {
		.name = "drive", .place = "", .model = model_find("drive"), .id = node->id,
	};
	struct target target = { .handle = client_open(), .node = plan.name };
	unsigned int axes = 1;
	struct dictionary model;
	struct entry *entry;

	while (axes < AXES_MAX && profile_has_object(node, OBJ_CONTROLWORD + axes * AXIS_STRIDE, 0))
		axes++;
	node_plan_set(&plan, (struct setting){
		.name = "axes", .place = "", .value.text = text_of("%u", axes),
	});
	node_plan_stage(&plan, target.handle);
	model = dictionary_of_image(client_get(&target, VCANOPEN_GET_IMAGE, VCANOPEN_POWER_ON,
					       NULL));
	client_close(target.handle);

	for (entry = dictionary_seek(&model, VCO_AREA_PROFILE, 0);
	     entry < model.entries + model.count; entry++) {
		entry->remark = "guessed: as in the model \"drive\"";
		if (!strstr(LEFT_OUT,
			    text_of("%04X", index_on_first_axis(PROFILE_DRIVE, entry->index))))
			learn_put(node, *entry);
	}
	learn_guess(node, "the objects of CiA 402 that were not used, and the drive's dynamics");
}

/* Gives the node its profile, and the dictionary that the log is to correct. */
void learn_start(struct seen_node *node)
{
	const struct seen_entry *type = seen_entry_find(node, VCO_OBJ_DEVICE_TYPE, 0);
	size_t i;

	node->profile = type && type->has_first && type->size <= sizeof(uint32_t) ?
			type->first.number & PROFILE_MASK : 0;
	if (node->base) {
		node->profile = node->profile ?: node->dictionary.profile;
		for (i = 0; i < node->dictionary.count; i++)
			node->dictionary.entries[i].remark = "from the file, and not seen";
		return;
	}

	node->dictionary = (struct dictionary){
		.vendor_name = "", .product_name = "", .granularity = 1, .dummies = UINT32_MAX,
		.bitrates = (1U << BITRATE_CODES) - 1,
	};
	for (i = 0; i < VCO_TYPES; i++)
		if (!type_of(i)->size || i > VCO_U32)
			node->dictionary.dummies &= ~(1U << i);
	if (!node->profile || ((node->profile < PROFILE_IO || node->profile > PROFILE_LAST) &&
			       profile_has_object(node, OBJ_CONTROLWORD, 0)))
		node->profile = profile_guess(node);
	if (node->profile == PROFILE_DRIVE)
		profile_add_drive(node);
}

/* Whether an earlier PDO of its kind has that length too. */
static bool profile_is_second(const struct seen_node *node, const struct seen_pdo *pdo)
{
	size_t i;

	for (i = 0; i < node->pdo_count; i++)
		if (node->pdos[i].service == pdo->service && node->pdos[i].number < pdo->number &&
		    node->pdos[i].length == pdo->length && node->pdos[i].frames)
			return true;
	return false;
}

/* Drives put the controlword or the statusword first, and then what has room. */
static uint32_t profile_drive_mapping(const struct seen_node *node, const struct seen_pdo *pdo,
				      unsigned int bits_before)
{
	unsigned int room = pdo->length * BITS_PER_BYTE - bits_before;
	bool sends = pdo->service == SERVICE_TPDO;

	if (!profile_pdo_shows(pdo, NULL) || bits_before > 16)
		return 0;
	if (!bits_before)
		return MAPPED(sends ? OBJ_STATUSWORD : OBJ_CONTROLWORD, 0, 16);
	if (room == 8)
		return MAPPED(sends ? OBJ_MODE_DISPLAY : OBJ_MODE, 0, 8);
	if (room == 16)
		return MAPPED(sends ? 0x6077 : 0x6071, 0, 16);
	if (room == 32 && (pdo->number == VCO_PREDEFINED_PDOS || profile_is_second(node, pdo) ||
			   (!sends && profile_has_object(node, 0x607a, 0))))
		return MAPPED(sends ? 0x606c : 0x60ff, 0, 32);
	return room == 32 ? MAPPED(sends ? 0x6064 : 0x607a, 0, 32) : 0;
}

/* What the profile usually maps after so many bits, or 0. */
uint32_t learn_usual_mapping(const struct seen_node *node, const struct seen_pdo *pdo,
			     unsigned int bits_before)
{
	bool sends = pdo->service == SERVICE_TPDO;
	unsigned int analog = (pdo->number - 2) * VCO_PDO_BITS + bits_before;

	if (node->profile == PROFILE_DRIVE)
		return profile_drive_mapping(node, pdo, bits_before);
	if (node->profile != PROFILE_IO || pdo->number > VCO_PREDEFINED_PDOS)
		return 0;
	if (pdo->number == 1)
		return MAPPED(sends ? 0x6000 : 0x6200, bits_before / BITS_PER_BYTE + 1, 8);
	return pdo->length % sizeof(uint16_t) ? 0 : MAPPED(sends ? 0x6401 : 0x6411, analog / 16 + 1,
							   16);
}
