// SPDX-License-Identifier: GPL-2.0
/* What "check" says of a drive whose file names no units. */

#include <string.h>

#include "check.h"

static const struct quantity {
	const char *name;
	uint16_t unit, dimension;	/* its objects in today's CiA 402, and in the first */
	const char *assumed, *other;
	uint32_t other_code;
} quantities[] = {
	{ "position", 0x60a8, 0x608a, "increments, or those of the factors 6091h to 6093h",
	  "degrees", 0x00410000 },
	{ "velocity", 0x60a9, 0x608c, "position units a second", "rpm", 0x00b44700 },
	{ "acceleration", 0x60aa, 0x608e, "velocity units a second", "rpm a second", 0x00c00300 },
};

static bool is_set(const struct node_plan *node, uint16_t index)
{
	size_t i;

	for (i = 0; i < node->count; i++)
		if (node->settings[i].kind == SETTING_OBJECT &&
		    !strcmp(node->settings[i].name, text_of("%04X.0", index)))
			return true;
	return dictionary_get(&node->dictionary, index, 0);
}

static const char *line_for(const struct node_plan *node, const struct quantity *quantity)
{
	if (dictionary_has(&node->dictionary, quantity->unit))
		return text_of("object.%04X.0 = 0x%08X", quantity->unit, quantity->other_code);
	return text_of("new_object.%04X.0 = UNSIGNED32 rw 0x%08X", quantity->unit,
		       quantity->other_code);
}

/* Each line starts with @start. */
void describe_assumed_units(const struct node_plan *node, const char *start, bool json)
{
	const struct quantity *each;

	if (node->dictionary.profile != PROFILE_DRIVE)
		return;
	if (json)
		json_open("assumed_units", '{');
	for (each = quantities; each < quantities + ARRAY_SIZE(quantities); each++) {
		if (is_set(node, each->unit) || is_set(node, each->dimension))
			continue;
		if (json)
			json_text(each->name, each->assumed);
		else
			printf("%sthe %s unit is assumed to be %s; for %s, a bench takes \"%s\"\n",
			       start, each->name, each->assumed, each->other, line_for(node, each));
	}
	if (json)
		json_close('}');
}
