// SPDX-License-Identifier: GPL-2.0
/* Turns the rows of a table into entries. */

#include <linux/minmax.h>
#include <linux/string.h>

#include "od_table.h"

const struct vco_row vco_default_sdo_server[] = {
	VCO_RECORD(0x1200, "SDO server parameter", 2),
	VCO_SUB(0x1200, 1, "COB-ID client to server", U32, VCO_READABLE | VCO_PLUS_ID,
		VCO_ID_SDO_REQUEST),
	VCO_SUB(0x1200, 2, "COB-ID server to client", U32, VCO_READABLE | VCO_PLUS_ID,
		VCO_ID_SDO_RESPONSE),
	{}
};

static int od_table_add_entry(struct vco_od *od, const struct vco_row *row, u8 sub)
{
	u32 length = row->text ? strlen(row->text) : 0;
	const struct vco_entry entry = {
		.index = row->index,
		.sub = sub,
		.name = row->name,
		.type = row->type,
		.flags = row->flags | (row->max ? VCO_LIMITED : 0),
		.size = max(length, row->room),
		.power_on.number = row->initial,
		.min = row->min,
		.max = row->max,
		.allows = row->allows,
	};

	return vco_od_add(od, &entry, row->text ?: "", length);
}

static int od_table_add_elements(struct vco_od *od, const struct vco_row *row, u8 last)
{
	const struct vco_row header = VCO_RECORD(row->index, row->name, last);
	unsigned int sub;
	int err = 0;

	for (sub = row->sub; sub <= last && !err; sub++)
		err = od_table_add_entry(od, sub ? row : &header, sub);
	return err;
}

int vco_od_add_row(struct vco_od *od, const struct vco_row *row, u16 distance, u8 channels)
{
	u8 last = row->elements == VCO_CHANNELS ? channels : row->elements;
	struct vco_row moved = *row;

	moved.index += distance;
	return row->elements ? od_table_add_elements(od, &moved, last) :
			       od_table_add_entry(od, &moved, row->sub);
}

int vco_od_add_rows_at(struct vco_od *od, const struct vco_row *rows, u16 distance, u8 channels)
{
	const struct vco_row *row;
	int err = 0;

	for (row = rows; row->name && !err; row++)
		err = vco_od_add_row(od, row, distance, channels);
	return err;
}

int vco_od_add_rows(struct vco_od *od, const struct vco_row *rows, u8 channels)
{
	return vco_od_add_rows_at(od, rows, 0, channels);
}

int vco_od_add_identity(struct vco_od *od, u32 vendor, u32 product)
{
	const struct vco_row rows[] = {
		VCO_RECORD(0x1018, "Identity", VCO_IDENTITY_PARTS),
		VCO_SUB(0x1018, 1, "Vendor-ID", U32, VCO_READABLE, vendor),
		VCO_SUB(0x1018, 2, "Product code", U32, VCO_READABLE, product),
		VCO_SUB(0x1018, 3, "Revision number", U32, VCO_READABLE, 0),
		VCO_SUB(0x1018, 4, "Serial number", U32, VCO_READABLE, 0),
		{}
	};

	return vco_od_add_rows(od, rows, 0);
}
