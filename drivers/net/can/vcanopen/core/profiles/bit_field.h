/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A bit field has one bit for each channel, which a dictionary may show singly and in
 * groups of 8, 16 and 32. A write to one view shows in the others.
 */
#ifndef VCO_PROFILES_BIT_FIELD_H
#define VCO_PROFILES_BIT_FIELD_H

#include "../canopen/services.h"

#define VCO_BIT_FIELD_BYTES	256

enum vco_view { VCO_VIEW_8, VCO_VIEW_1, VCO_VIEW_16, VCO_VIEW_32, VCO_VIEWS };

struct vco_bit_field {
	struct vco_device *dev;
	u16 index[VCO_VIEWS];		/* 0 for a view that the profile lacks */
	unsigned int channels;		/* that any view shows */
	u8 fill;			/* for the channels that none shows */
	u8 bytes[VCO_BIT_FIELD_BYTES];
	void (*written)(void *owner, unsigned int byte);
	void *owner;
};

/**
 * vco_bit_field_write_bit() - write one channel by a way that is none of the views
 * @field: A bit field that has written().
 * @channel: Counted from 0.
 * @value: The new bit, which all views then show.
 */
void vco_bit_field_write_bit(struct vco_bit_field *field, unsigned int channel, bool value);

/* The rest is private to this layer. */

void vco_bit_field_place(struct vco_bit_field *field, const u16 index[VCO_VIEWS], bool narrow);
void vco_bit_field_bind(struct vco_bit_field *field, u16 flags);
void vco_bit_field_load(struct vco_bit_field *field);
void vco_bit_field_publish(struct vco_bit_field *field, unsigned int byte, u8 events);

static inline unsigned int vco_bit_field_size(const struct vco_bit_field *field)
{
	return DIV_ROUND_UP(field->channels, BITS_PER_BYTE);
}

#endif
