// SPDX-License-Identifier: GPL-2.0
/* Turns a fuzzer's bytes into numbers, entries and values that a node has a use for. */

#include "input.h"

/* Each is as likely as another, however few objects it has. */
static const u32 areas[] = {
	0, VCO_OBJ_RPDO_COMMUNICATION, VCO_AREA_MANUFACTURER, VCO_AREA_PROFILE, VCO_AREA_END,
};

void take_bytes(struct input *input, void *to, size_t count)
{
	size_t there = min(count, input->left);

	memcpy_and_pad(to, count, input->next, there, 0);
	input->next += there;
	input->left -= there;
}

u64 take_number(struct input *input, size_t size)
{
	u8 bytes[sizeof(u64)] = {};

	take_bytes(input, bytes, size);
	return get_unaligned_le64(bytes);
}

u32 take_below(struct input *input, u32 limit)
{
	return take_number(input, limit > U8_MAX ? sizeof(u16) : sizeof(u8)) % limit;
}

/* Small numbers are as likely as large ones. */
u64 take_any_size(struct input *input)
{
	return take_number(input, 1 << take_below(input, fls(sizeof(u64))));
}

/* NULL if @span is empty. */
struct vco_entry *take_entry_in(struct input *input, struct vco_span span)
{
	u16 position = take_number(input, sizeof(position));

	return span.next < span.end ? span.next + position % (span.end - span.next) : NULL;
}

struct vco_entry *take_entry(struct input *input, struct vco_node *node)
{
	unsigned int area = take_below(input, ARRAY_SIZE(areas) - 1);
	const struct vco_od *od = &node->dev.od;

	return take_entry_in(input, vco_od_span(od, areas[area], areas[area + 1])) ?:
	       vco_od_seek(od, 0, 0);
}

/* Of the next entry that has @flag, if there is one. */
u32 take_mapping(struct input *input, struct vco_node *node, u32 flag)
{
	struct vco_entry *end = vco_od_seek(&node->dev.od, VCO_AREA_END, 0);
	struct vco_entry *entry = take_entry(input, node);

	while (entry + 1 < end && !(entry->flags & flag))
		entry++;
	return VCO_MAPPING(entry->index, entry->sub, (u8)(entry->size * BITS_PER_BYTE));
}

u64 take_value(struct input *input, struct vco_node *node, const struct vco_entry *entry)
{
	enum { SMALL, ANY, BIT_FLIPPED, EDGE, MAPPING, SIGNATURE, KINDS };
	u64 present = vco_entry_is_number(entry) ? entry->present.number : 0;
	unsigned int bits = clamp_t(u32, entry->size, 1, sizeof(u64)) * BITS_PER_BYTE;
	const u64 edges[] = { 0, U64_MAX, BIT_ULL(bits - 1), BIT_ULL(bits - 1) - 1 };
	static const u32 signatures[] = { VCO_SIGNATURE_SAVE, VCO_SIGNATURE_LOAD };

	switch (take_below(input, KINDS)) {
	case SMALL:
		return take_number(input, sizeof(u8));
	case ANY:
		return take_number(input, bits / BITS_PER_BYTE);
	case BIT_FLIPPED:
		return present ^ BIT_ULL(take_below(input, bits));
	case EDGE:
		return take_one_of(input, edges);
	case MAPPING:
		return take_mapping(input, node, VCO_TPDO | VCO_RPDO);
	default:
		return take_one_of(input, signatures);
	}
}
