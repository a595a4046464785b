// SPDX-License-Identifier: GPL-2.0
/* A dictionary in this program's memory: finding entries, and images for the module. */

#include <stdlib.h>
#include <string.h>

#include "dictionary.h"

const unsigned int bitrate_of_code[BITRATE_CODES] = { 1000, 800, 500, 250, 125, 0, 50, 20, 10 };

static int key_of(uint32_t index, uint8_t sub)
{
	return index << BITS_PER_BYTE | sub;
}

static int compare_entries(const void *left, const void *right)
{
	const struct entry *a = left, *b = right;

	return key_of(a->index, a->sub) - key_of(b->index, b->sub);
}

void dictionary_sort(struct dictionary *dictionary)
{
	qsort(dictionary->entries, dictionary->count, sizeof(struct entry), compare_entries);
}

/* The first entry at or after this one, or the end of the array. */
struct entry *dictionary_seek(const struct dictionary *dictionary, uint32_t index, uint8_t sub)
{
	size_t low = 0, high = dictionary->count;

	while (low < high) {
		const struct entry *middle = &dictionary->entries[(low + high) / 2];

		if (key_of(middle->index, middle->sub) < key_of(index, sub))
			low = (low + high) / 2 + 1;
		else
			high = (low + high) / 2;
	}
	return dictionary->entries + low;
}

struct entry *dictionary_find(const struct dictionary *dictionary, uint16_t index, uint8_t sub)
{
	const struct entry key = { .index = index, .sub = sub };

	return bsearch(&key, dictionary->entries, dictionary->count, sizeof(key), compare_entries);
}

/* 0 if it is not there. */
uint64_t dictionary_get(const struct dictionary *dictionary, uint16_t index, uint8_t sub)
{
	const struct entry *entry = dictionary_find(dictionary, index, sub);

	return entry ? entry->value.number : 0;
}

/* Counts the objects with @from <= index < @to. */
size_t dictionary_objects(const struct dictionary *dictionary, uint32_t from, uint32_t to)
{
	const struct entry *first = dictionary_seek(dictionary, from, 0), *entry;
	const struct entry *end = dictionary_seek(dictionary, to, 0);
	size_t count = 0;

	for (entry = first; entry < end; entry++)
		count += entry == first || entry->index != entry[-1].index;
	return count;
}

static uint32_t pool_add(FILE *pool, const char *bytes, size_t length)
{
	long offset = ftell(pool);

	if (length)
		fwrite(bytes, 1, length, pool);
	fputc('\0', pool);
	return offset;
}

static uint32_t pool_add_label(FILE *pool, const char *label)
{
	return pool_add(pool, label, strlen(label));
}

void *dictionary_to_image(const struct dictionary *dictionary, size_t *size)
{
	size_t head = sizeof(struct vcanopen_image) +
		      dictionary->count * sizeof(struct vcanopen_entry), pool_size, i;
	struct vcanopen_image *image = must_realloc(NULL, head);
	char *bytes;
	FILE *pool = open_memstream(&bytes, &pool_size);

	if (!pool)
		die("out of memory");
	*image = (struct vcanopen_image){
		.entry_count = dictionary->count,
		.features = dictionary->features,
		.dummies = dictionary->dummies,
		.bitrates = dictionary->bitrates,
		.profile = dictionary->profile,
		.granularity = dictionary->granularity,
	};
	image->vendor_name = pool_add_label(pool, dictionary->vendor_name);
	image->product_name = pool_add_label(pool, dictionary->product_name);

	for (i = 0; i < dictionary->count; i++) {
		const struct entry *from = &dictionary->entries[i];
		struct vcanopen_entry *to = &image->entries[i];

		*to = (struct vcanopen_entry){
			.index = from->index, .sub = from->sub, .type = from->type,
			.flags = from->flags, .object_code = from->object_code, .size = from->size,
			.length = from->value.length, .value = from->value.number,
			.min = from->min, .max = from->max,
			.read_abort = from->read_abort, .write_abort = from->write_abort,
		};
		to->name = pool_add_label(pool, from->name);
		to->object_name = i && from[-1].object_name == from->object_name ?
				  to[-1].object_name : pool_add_label(pool, from->object_name);
		if (!type_of(from->type)->size)
			to->value = pool_add(pool, from->value.bytes, from->value.length);
	}
	if (fclose(pool))
		die("out of memory");

	image->pool_size = pool_size;
	*size = head + pool_size;
	image = must_realloc(image, *size);
	memcpy((char *)image + head, bytes, pool_size);
	free(bytes);
	return image;
}

static const char *pool_of(const struct vcanopen_image *image)
{
	return (const char *)&image->entries[image->entry_count];
}

/* Its texts and bytes stay in the image. */
struct entry entry_of_image(const struct vcanopen_image *image, size_t position)
{
	const struct vcanopen_entry *from = &image->entries[position];
	struct entry entry = {
		.index = from->index, .sub = from->sub, .type = from->type, .flags = from->flags,
		.object_code = from->object_code, .size = from->size,
		.name = pool_of(image) + from->name,
		.object_name = pool_of(image) + from->object_name,
		.min = from->min, .max = from->max,
		.read_abort = from->read_abort, .write_abort = from->write_abort,
	};

	if (type_of(entry.type)->size)
		entry.value.number = from->value;
	else
		entry.value = (struct value){ 0, pool_of(image) + from->value, from->length };
	return entry;
}

struct dictionary dictionary_of_image(const struct vcanopen_image *image)
{
	struct dictionary dictionary = {
		.vendor_name = pool_of(image) + image->vendor_name,
		.product_name = pool_of(image) + image->product_name,
		.features = image->features, .dummies = image->dummies,
		.bitrates = image->bitrates, .granularity = image->granularity,
	};
	size_t i;

	for (i = 0; i < image->entry_count; i++)
		*APPEND(dictionary.entries, dictionary.count) = entry_of_image(image, i);
	return dictionary;
}
