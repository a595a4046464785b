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

/* One of the lines that contain @part, for free(). It is empty if there is none. */
char *take_line(struct input *input, const char *list, const char *part)
{
	const char *start = list + take_number(input, sizeof(u16)) % (strlen(list) ?: 1);
	const char *line = strstr(start, part) ?: strstr(list, part);

	if (!line)
		return strdup("");
	while (line > list && line[-1] != '\n')
		line--;
	return strndup(line, strcspn(line, "\n"));
}

static const struct vcanopen_entry *input_seek(struct node *node, u32 index)
{
	const struct vcanopen_entry *entry = node->entries;

	while (entry < node->end && entry->index < index)
		entry++;
	return entry;
}

/* The node's first entry, if it has none with an index from @from to just below @to. */
const struct vcanopen_entry *take_entry_in(struct input *input, struct node *node, u32 from, u32 to)
{
	const struct vcanopen_entry *first = input_seek(node, from), *end = input_seek(node, to);
	u16 position = take_number(input, sizeof(position));

	return first < end ? first + position % (end - first) : node->entries;
}

const struct vcanopen_entry *take_entry(struct input *input, struct node *node)
{
	unsigned int area = take_below(input, ARRAY_SIZE(areas) - 1);

	return take_entry_in(input, node, areas[area], areas[area + 1]);
}

/* 0 unless the entry is there and is a number. */
u64 present_value(struct node *node, u16 index, u8 sub)
{
	const struct vcanopen_image *image = rig_get(node->name, (struct vcanopen_request){
		.operation = VCANOPEN_GET_ENTRY, .index = index, .sub = sub,
	}, NULL);

	return image && vco_type_size(image->entries->type) ? image->entries->value : 0;
}

/* Of the next entry that has @flag, if there is one. */
u32 take_mapping(struct input *input, struct node *node, u32 flag)
{
	const struct vcanopen_entry *entry = take_entry(input, node);

	while (entry + 1 < node->end && !(entry->flags & flag))
		entry++;
	return VCO_MAPPING(entry->index, entry->sub, (u8)(entry->size * BITS_PER_BYTE));
}

u64 take_value(struct input *input, struct node *node, const struct vcanopen_entry *entry)
{
	enum { SMALL, ANY, BIT_FLIPPED, EDGE, MAPPING, SIGNATURE, KINDS };
	unsigned int bits = clamp_t(u32, entry->size, 1, sizeof(u64)) * BITS_PER_BYTE;
	const u64 edges[] = { 0, U64_MAX, BIT_ULL(bits - 1), BIT_ULL(bits - 1) - 1 };
	static const u32 signatures[] = { VCO_SIGNATURE_SAVE, VCO_SIGNATURE_LOAD };

	switch (take_below(input, KINDS)) {
	case SMALL:
		return take_number(input, sizeof(u8));
	case ANY:
		return take_number(input, bits / BITS_PER_BYTE);
	case BIT_FLIPPED:
		return present_value(node, entry->index, entry->sub) ^
		       BIT_ULL(take_below(input, bits));
	case EDGE:
		return take_one_of(input, edges);
	case MAPPING:
		return take_mapping(input, node, VCO_TPDO | VCO_RPDO);
	default:
		return take_one_of(input, signatures);
	}
}
