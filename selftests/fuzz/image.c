// SPDX-License-Identifier: GPL-2.0
/* The target for dictionary images. An input is an image, and then the moves against its node. */

#include "simulator/input.h"

#define NODE_ID		5
/* New moves come this many bytes at a time. */
#define MOVE_SIZE	8

/* All of the input, if the header asks for more than there is. */
static size_t image_size_of(const u8 *data, size_t size)
{
	struct vcanopen_image head = {};

	memcpy(&head, data, min(size, sizeof(head)));
	return min(size, struct_size(&head, entries, head.entry_count) + head.pool_size);
}

void try_input(const uint8_t *data, size_t size)
{
	size_t image_size = image_size_of(data, size);
	struct input input = { data + image_size, size - image_size };

	rig_start();
	if (rig_import("a", data, image_size, NODE_ID))
		play(&input);
	rig_finish();
}

static void mutate_in_place(void *part, size_t size)
{
	LLVMFuzzerMutate(part, size, size);
}

/* As files do that give a standard object another type than the standard's. */
static void change_type(struct vcanopen_entry *entry, u8 type)
{
	unsigned int size = vco_type_size(type);
	u64 mask = size ? GENMASK_ULL(size * BITS_PER_BYTE - 1, 0) : 0;

	entry->type = type;
	entry->size = size ?: entry->size;
	entry->length = 0;
	entry->value &= mask;
	entry->min &= mask;
	entry->max &= mask;
	if (!size)
		entry->flags &= ~(VCO_PLUS_ID | VCO_LIMITED);
}

static size_t remove_entry(struct vcanopen_image *image, size_t size, struct vcanopen_entry *entry)
{
	memmove(entry, entry + 1, (u8 *)image + size - (u8 *)(entry + 1));
	image->entry_count--;
	return size - sizeof(*entry);
}

static size_t add_moves(u8 *data, size_t size, size_t room, unsigned int *seed)
{
	size_t end = min(size + MOVE_SIZE, room);

	while (size < end)
		data[size++] = rand_r(seed);
	return size;
}

/* Most blind changes shift the entries, and such an image is refused at once. */
size_t LLVMFuzzerCustomMutator(u8 *data, size_t size, size_t room, unsigned int seed)
{
	enum { HEADER, ENTRY, VALUE, TYPE, REMOVAL, MORE_MOVES, MOVES, ANYWHERE, KINDS };
	struct vcanopen_image *image = (struct vcanopen_image *)data;
	size_t image_size = image_size_of(data, size);
	struct vcanopen_entry *entry;

	if (size < sizeof(*image) || !image->entry_count ||
	    struct_size(image, entries, image->entry_count) > size)
		return LLVMFuzzerMutate(data, size, room);

	entry = &image->entries[rand_r(&seed) % image->entry_count];
	switch (rand_r(&seed) % KINDS) {
	case HEADER:
		mutate_in_place(image, sizeof(*image));
		return size;
	case ENTRY:
		mutate_in_place(entry, sizeof(*entry));
		return size;
	case VALUE:
		mutate_in_place(&entry->value, vco_type_size(entry->type) ?: 1);
		return size;
	case TYPE:
		change_type(entry, rand_r(&seed) % VCO_TYPES);
		return size;
	case REMOVAL:
		return remove_entry(image, size, entry);
	case MOVES:
		if (size > image_size)
			return image_size + LLVMFuzzerMutate(data + image_size, size - image_size,
							     room - image_size);
		fallthrough;
	case MORE_MOVES:
		return add_moves(data, size, room, &seed);
	default:
		return LLVMFuzzerMutate(data, size, room);
	}
}
