/* SPDX-License-Identifier: GPL-2.0 */
/* Dictionaries written as tables, one row for each line of a manual's. */
#ifndef VCO_CANOPEN_OD_TABLE_H
#define VCO_CANOPEN_OD_TABLE_H

#include "od.h"

/* The length of an array that has one element for each channel. */
#define VCO_CHANNELS	0xff

/**
 * struct vco_row - one entry, or an array of them; the macros below fill it
 * @name: The name in an EDS.
 * @index: The object's index.
 * @sub: The sub-index.
 * @elements: If not 0, the row stands for each sub-index up to this.
 * @type: The data type, which the macros take without its prefix, as in U16.
 * @flags: The access, such as %VCO_READABLE or %VCO_RW. %VCO_TPDO and %VCO_RPDO let a PDO map
 *	the entry, and %VCO_PLUS_ID adds the node ID to @initial.
 * @initial: A number's default value.
 * @text: A string's default value, which also sets its size.
 * @room: The size of a string that may grow past @text.
 * @min: The lowest value that a master may write.
 * @max: The highest. Neither applies if this is 0.
 * @allows: Optional. Whether a master may write a value.
 */
struct vco_row {
	const char *name;
	u16 index;
	u8 sub;
	u8 elements;
	u8 type;
	u16 flags;
	u32 initial;
	const char *text;
	u32 room;
	u32 min, max;
	bool (*allows)(u64 value);
};

#define VCO_SUB(_index, _sub, _name, _type, _flags, _initial, ...)		\
	{ .index = _index, .sub = _sub, .name = _name, .type = VCO_##_type,	\
	  .flags = _flags, .initial = _initial, __VA_ARGS__ }

#define VCO_VAR(index, ...)	VCO_SUB(index, 0, __VA_ARGS__)

#define VCO_TEXT(index, name, flags, _text) \
	VCO_VAR(index, name, STRING, flags, 0, .text = _text)

/* Sub-index 0 of a record, whose fields follow as VCO_SUB() rows. */
#define VCO_RECORD(index, name, highest)	VCO_VAR(index, name, U8, VCO_READABLE, highest)

/* Sub-index 0 and the elements. */
#define VCO_ARRAY(index, count, name, type, flags, initial, ...) \
	VCO_SUB(index, 0, name, type, flags, initial, .elements = count, __VA_ARGS__)

/* The elements from @first to @last, where sub-index 0 has a row of its own. */
#define VCO_ELEMENTS(index, first, last, name, type, flags, initial, ...) \
	VCO_SUB(index, first, name, type, flags, initial, .elements = last, __VA_ARGS__)

#define VCO_PER_CHANNEL(index, ...)	VCO_ARRAY(index, VCO_CHANNELS, __VA_ARGS__)

/* 1200h, read-only. */
extern const struct vco_row vco_default_sdo_server[];

/**
 * vco_od_add_row() - add the entries of one row
 * @od: The dictionary.
 * @row: The row.
 * @distance: What is added to each index.
 * @channels: The length of an array of %VCO_CHANNELS elements.
 *
 * Return: 0 or a negative errno.
 */
int vco_od_add_row(struct vco_od *od, const struct vco_row *row, u16 distance, u8 channels);

/**
 * vco_od_add_rows_at() - add the entries of a table at higher indices
 * @od: The dictionary.
 * @rows: They end with an empty row.
 * @distance: What is added to each index.
 * @channels: The length of an array of %VCO_CHANNELS elements.
 *
 * Return: 0 or a negative errno.
 */
int vco_od_add_rows_at(struct vco_od *od, const struct vco_row *rows, u16 distance, u8 channels);

/**
 * vco_od_add_rows() - add the entries of a table
 * @od: The dictionary.
 * @rows: They end with an empty row.
 * @channels: The length of an array of %VCO_CHANNELS elements.
 *
 * Return: 0 or a negative errno.
 */
int vco_od_add_rows(struct vco_od *od, const struct vco_row *rows, u8 channels);

/**
 * vco_od_add_identity() - add 1018h
 * @od: The dictionary.
 * @vendor: The vendor-ID.
 * @product: The product code.
 *
 * Return: 0 or a negative errno.
 */
int vco_od_add_identity(struct vco_od *od, u32 vendor, u32 product);

#endif
