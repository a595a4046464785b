// SPDX-License-Identifier: GPL-2.0
/* Buerkert's bueS family in CANopen mode: the model, and what it says about itself. */

#include "bues.h"

#define NAME		"bues"
#define TEXT_ROOM	64
#define FIXED		(VCO_READABLE | VCO_CONST)

/* Sub-indices of 2000h. */
enum { SERIAL_NUMBER = 7, PRODUCT_CODE };

#define USER_TEXT(sub, name, initial) \
	VCO_SUB(BUES_OBJ_USER, sub, name, STRING, BUES_SETTING, 0, .text = initial, \
		.room = TEXT_ROOM)

static const struct vco_row objects[] = {
	VCO_VAR(0x1000, "Device type", U32, VCO_READABLE, 0),
	VCO_TEXT(0x1008, "Manufacturer device name", FIXED, NAME),
	VCO_TEXT(0x1009, "Manufacturer hardware version", FIXED, "A"),
	VCO_TEXT(0x100a, "Manufacturer software version", FIXED, "A01.00"),

	VCO_RECORD(BUES_OBJ_DESCRIPTION, "Device description", 9),
	VCO_SUB(BUES_OBJ_DESCRIPTION, 1, "Device name", STRING, VCO_READABLE, 0, .text = NAME),
	VCO_SUB(BUES_OBJ_DESCRIPTION, 2, "Ident number", U32, VCO_READABLE, 0),
	VCO_SUB(BUES_OBJ_DESCRIPTION, 3, "Manufacture date", STRING, VCO_READABLE, 0,
		.text = "2000-01-01"),
	VCO_SUB(BUES_OBJ_DESCRIPTION, 4, "Software ident number", U32, VCO_READABLE, 0),
	VCO_SUB(BUES_OBJ_DESCRIPTION, 5, "Software version", U32, VCO_READABLE, 0),
	VCO_SUB(BUES_OBJ_DESCRIPTION, 6, "Hardware version", U32, VCO_READABLE, 0),
	VCO_SUB(BUES_OBJ_DESCRIPTION, SERIAL_NUMBER, "Serial number", U32, VCO_READABLE, 0),
	VCO_SUB(BUES_OBJ_DESCRIPTION, PRODUCT_CODE, "Product code", U32, VCO_READABLE, 0),
	VCO_SUB(BUES_OBJ_DESCRIPTION, 9, "Product group", U8, VCO_READABLE, 0),

	USER_TEXT(2, "Location information", ""),
	USER_TEXT(3, "User description", ""),
	USER_TEXT(4, "Displayed device name", NAME),
	{}
};

static const struct vco_row first_objects[] = {
	VCO_RECORD(BUES_OBJ_USER, "User configuration", 4),
	USER_TEXT(1, "Unique device name", NAME),
	{}
};

static const struct vco_row second_objects[] = {
	VCO_RECORD(BUES_OBJ_USER, "User configuration", 5),
	{}
};

static void bues_repeat_identity(struct vco_od *od, u8 sub, enum vco_identity part)
{
	struct vco_entry *identity = vco_od_number(od, VCO_OBJ_IDENTITY, part + 1);

	if (identity)
		vco_entry_repeat(vco_od_number(od, BUES_OBJ_DESCRIPTION, sub), identity);
}

static int bues_describe(struct vco_build *build)
{
	build->labels->vendor = VCO_BURKERT;
	return vco_bues_add_rows(build, objects, first_objects, second_objects) ?:
	       vco_od_add_identity(&build->dev->od, VCO_VENDOR_BURKERT, 0) ?:
	       vco_bues_describe_network(build) ?: vco_bues_describe_values(build) ?:
	       vco_bues_describe_health(build) ?: vco_bues_describe_status(build) ?:
	       vco_bues_describe_logbook(build);
}

/* Health goes before status, so that the logbook has a start before the status at that start. */
static int bues_attach(struct vco_build *build)
{
	bues_repeat_identity(&build->dev->od, SERIAL_NUMBER, VCO_SERIAL);
	bues_repeat_identity(&build->dev->od, PRODUCT_CODE, VCO_PRODUCT);
	return vco_bues_attach_network(build) ?: vco_bues_attach_values(build) ?:
	       vco_bues_attach_health(build) ?: vco_bues_attach_status(build);
}

/* A file cannot say that an entry is stored as soon as it is written. */
void vco_bues_adopt_rows(struct vco_od *od, const struct vco_row *rows)
{
	for (; rows->name; rows++) {
		struct vco_entry *entry = vco_od_find(od, rows->index, rows->sub);

		if (entry)
			entry->flags |= rows->flags & VCO_STORED;
	}
}

int vco_bues_attach_to_file(struct vco_build *build)
{
	vco_bues_adopt_rows(&build->dev->od, objects);
	vco_bues_adopt_rows(&build->dev->od, first_objects);
	vco_bues_adopt_network(build->dev);
	vco_bues_adopt_status(build->dev);
	return bues_attach(build);
}

const struct vco_model vco_burkert_bues_models[] = {
	{
		.name = NAME,
		.summary = "device of the bueS family",
		.default_id = 10,
		.options = {
			[BUES_OPTION_SENSORS] = { "sensors", 0, BUES_VALUES_MAX, 2 },
			[BUES_OPTION_CONTROLS] = { "controls", 0, BUES_VALUES_MAX, 1 },
			[BUES_OPTION_GENERATION] = { "generation", 1, 2, 2 },
		},
		.describe = bues_describe,
		.attach = bues_attach,
	},
	{}
};
