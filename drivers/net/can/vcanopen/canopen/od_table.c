// SPDX-License-Identifier: GPL-2.0
/* Turns the rows of a table into entries. */

#include <linux/minmax.h>
#include <linux/string.h>

#include "od_table.h"

static int add_entry(struct vco_od *od, const struct vco_row *row, u8 sub)
{
	const struct vco_entry entry = {
		.index = row->index,
		.sub = sub,
		.name = row->name,
		.type = row->type,
		.flags = row->flags | (row->max ? VCO_LIMITED : 0),
		.size = row->text ? strlen(row->text) : 0,
		.power_on.number = row->initial,
		.min = row->min,
		.max = row->max,
		.allows = row->allows,
	};

	return vco_od_add(od, &entry, row->text, entry.size);
}

static int add_elements(struct vco_od *od, const struct vco_row *row, u8 last)
{
	const struct vco_row header = VCO_RECORD(row->index, row->name, last);
	unsigned int sub;
	int err = 0;

	for (sub = row->sub; sub <= last && !err; sub++)
		err = add_entry(od, sub ? row : &header, sub);
	return err;
}

int vco_od_add_rows(struct vco_od *od, const struct vco_row *rows, u8 channels)
{
	const struct vco_row *row;
	int err = 0;

	for (row = rows; row->name && !err; row++) {
		if (row->elements)
			err = add_elements(od, row,
					   row->elements == VCO_CHANNELS ? channels : row->elements);
		else
			err = add_entry(od, row, row->sub);
	}
	return err;
}
