// SPDX-License-Identifier: GPL-2.0
/* Keeps a bit field's views in the object dictionary in step. */

#include <linux/minmax.h>
#include <linux/string.h>

#include "bit_field.h"

/* Single bits take several objects. */
#define BITS_PER_OBJECT	128
#define BIT_OBJECTS	8

static const u8 widths[] = {
	[VCO_VIEW_8] = 8, [VCO_VIEW_1] = 1, [VCO_VIEW_16] = 16, [VCO_VIEW_32] = 32,
};

static unsigned int bit_field_channels_of(enum vco_view view)
{
	return view == VCO_VIEW_1 ? BITS_PER_OBJECT * BIT_OBJECTS :
				    min(U8_MAX * widths[view], VCO_BIT_FIELD_BYTES * BITS_PER_BYTE);
}

/* The entry of a view that shows @channel, or NULL. */
static struct vco_entry *bit_field_entry_of(const struct vco_bit_field *field, enum vco_view view,
					    unsigned int channel)
{
	unsigned int element = channel / widths[view];
	u16 index = field->index[view];

	if (!index || channel >= bit_field_channels_of(view))
		return NULL;
	if (view == VCO_VIEW_1) {
		index += element / BITS_PER_OBJECT;
		element %= BITS_PER_OBJECT;
	}
	return vco_od_number(&field->dev->od, index, element + 1);
}

/* The first channel that @entry shows, or -1 if it is not in this view. */
static int bit_field_channel_of(const struct vco_bit_field *field, enum vco_view view,
				const struct vco_entry *entry)
{
	unsigned int object = entry->index - field->index[view];
	unsigned int channel = object * BITS_PER_OBJECT + (entry->sub - 1) * widths[view];

	return bit_field_entry_of(field, view, channel) == entry ? channel : -1;
}

static u32 bit_field_end_of(const struct vco_bit_field *field, enum vco_view view)
{
	return field->index[view] + (view == VCO_VIEW_1 ? BIT_OBJECTS : 1);
}

static void bit_field_take(struct vco_bit_field *field, enum vco_view view, unsigned int channel,
			   u32 value)
{
	u8 *byte = &field->bytes[channel / BITS_PER_BYTE], bit = BIT(channel % BITS_PER_BYTE);
	__le32 bytes = cpu_to_le32(value);

	if (view == VCO_VIEW_1)
		*byte = value ? *byte | bit : *byte & ~bit;
	else
		memcpy(byte, &bytes, widths[view] / BITS_PER_BYTE);
}

static u32 bit_field_value_of(const struct vco_bit_field *field, enum vco_view view,
			      unsigned int channel)
{
	const u8 *byte = &field->bytes[round_down(channel, widths[view]) / BITS_PER_BYTE];

	if (view == VCO_VIEW_1)
		return *byte >> channel % BITS_PER_BYTE & 1;
	return vco_number_of(byte, widths[view] / BITS_PER_BYTE);
}

/* Shows a byte in all views. A change in one of the bits of @events triggers TPDOs. */
void vco_bit_field_publish(struct vco_bit_field *field, unsigned int byte, u8 events)
{
	unsigned int view, bit;

	for (view = 0; view < VCO_VIEWS; view++) {
		for (bit = 0; bit < BITS_PER_BYTE; bit += widths[view]) {
			unsigned int channel = byte * BITS_PER_BYTE + bit;
			struct vco_entry *entry = bit_field_entry_of(field, view, channel);

			if (vco_entry_overwrite(entry, bit_field_value_of(field, view, channel)) &&
			    (events & (view == VCO_VIEW_1 ? BIT(bit) : U8_MAX)))
				vco_tpdo_trigger(field->dev, entry);
		}
	}
}

static void bit_field_write_view(struct vco_bit_field *field, enum vco_view view,
				 unsigned int channel, u32 value)
{
	unsigned int byte;

	bit_field_take(field, view, channel, value);
	for (byte = channel / BITS_PER_BYTE; byte * BITS_PER_BYTE < channel + widths[view];
	     byte++) {
		vco_bit_field_publish(field, byte, U8_MAX);
		field->written(field->owner, byte);
	}
}

void vco_bit_field_write_bit(struct vco_bit_field *field, unsigned int channel, bool value)
{
	bit_field_write_view(field, VCO_VIEW_1, channel, value);
}

static void bit_field_entry_written(void *owner, struct vco_entry *entry)
{
	struct vco_bit_field *field = owner;
	unsigned int view;

	for (view = 0; view < VCO_VIEWS; view++) {
		int channel = bit_field_channel_of(field, view, entry);

		if (channel >= 0)
			bit_field_write_view(field, view, channel, entry->present.number);
	}
}

/* Takes the dictionary's values. Where views disagree, the first of them wins. */
void vco_bit_field_load(struct vco_bit_field *field)
{
	struct vco_entry *entry;
	int view, channel;

	memset(field->bytes, field->fill, sizeof(field->bytes));
	for (view = VCO_VIEWS - 1; view >= 0; view--) {
		vco_od_for_each(entry, &field->dev->od, field->index[view],
				bit_field_end_of(field, view)) {
			channel = bit_field_channel_of(field, view, entry);
			if (channel >= 0)
				bit_field_take(field, view, channel, entry->present.number);
		}
	}
}

/* A @narrow bit field has no views of 16 and 32 bits. */
void vco_bit_field_place(struct vco_bit_field *field, const u16 index[VCO_VIEWS], bool narrow)
{
	memcpy(field->index, index, (narrow ? VCO_VIEW_16 : VCO_VIEWS) * sizeof(*index));
}

/* Hooks the entries, and adds @flags to them. */
void vco_bit_field_bind(struct vco_bit_field *field, u16 flags)
{
	static const struct vco_hook hook = { .written = bit_field_entry_written };
	struct vco_entry *entry;
	int view, channel;

	for (view = 0; view < VCO_VIEWS; view++) {
		vco_od_for_each(entry, &field->dev->od, field->index[view],
				bit_field_end_of(field, view)) {
			channel = bit_field_channel_of(field, view, entry);
			if (channel < 0)
				continue;
			entry->flags |= flags;
			if (field->written)
				vco_entry_hook(entry, &hook, field);
			field->channels = max_t(u32, field->channels, channel + widths[view]);
		}
	}
	vco_bit_field_load(field);
}
