// SPDX-License-Identifier: GPL-2.0
/* Makes an image of a node's dictionary, or of a part of it. */

#include <linux/overflow.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "network.h"

struct pool {
	char *start;
	u32 used;
};

static u32 image_dump_pool_add(struct pool *pool, const void *data, u32 length)
{
	memcpy(pool->start + pool->used, data, length);
	pool->used += length;
	return pool->used - length;
}

static u32 image_dump_label_size(const char *label)
{
	return strlen(label ?: "") + 1;
}

static u32 image_dump_pool_add_label(struct pool *pool, const char *label)
{
	return image_dump_pool_add(pool, label ?: "", image_dump_label_size(label));
}

static void image_dump_value(struct vco_node *node, struct vco_entry *entry,
			     enum vcanopen_which which,
			     struct vcanopen_entry *to, struct pool *pool)
{
	bool stored = which == VCANOPEN_STORED && (entry->flags & VCO_HAS_STORED);
	union vco_value value = entry->power_on;

	if (!stored && entry->hook && entry->hook->identifies)
		which = VCANOPEN_PRESENT;
	if (which == VCANOPEN_PRESENT) {
		vco_entry_refresh(entry);
		value = entry->present;
	} else if (which == VCANOPEN_STORED) {
		value = vco_entry_stored_value(entry, vco_node_id(&node->dev));
	}

	to->flags = entry->flags & VCO_IMAGE_FLAGS;
	if (entry->flags & VCO_COMMAND)
		to->flags |= VCO_NO_DOWNLOAD;
	if (which != VCANOPEN_POWER_ON)
		to->flags &= ~VCO_PLUS_ID;
	if (!vco_entry_is_number(entry)) {
		to->length = value.bytes->length;
		to->value = pool->used;
		pool->used += to->length;
		vco_device_copy(&node->dev, pool->start + to->value, value.bytes->data, to->length,
				NULL, NULL);
		return;
	}
	to->value = value.number & GENMASK_ULL(entry->size * BITS_PER_BYTE - 1, 0);
}

static void image_dump_header(const struct vco_node *node, struct vcanopen_image *image,
			      struct pool *pool)
{
	const struct vco_bitrate_code *rate;

	image->features = node->dev.features;
	image->dummies = node->dev.dummies;
	image->granularity = node->dev.granularity;
	for (rate = vco_standard_bitrates; rate->bitrate; rate++)
		if (vco_bitrate_find(node->dev.address.bitrates, rate->bitrate))
			image->bitrates |= BIT(rate->code);
	image->vendor_name = image_dump_pool_add_label(pool, node->labels.vendor);
	image->product_name = image_dump_pool_add_label(pool, node->labels.product);
}

struct vcanopen_image *vco_image_dump(struct vco_network *network, struct vco_node *node,
				      struct vco_span span, enum vcanopen_which which, u32 *size)
{
	size_t room = image_dump_label_size(node->labels.vendor) +
		      image_dump_label_size(node->labels.product);
	u32 count = span.end - span.next;
	struct vcanopen_image *image;
	struct vcanopen_entry *to;
	struct vco_entry *entry;
	struct pool pool = {};

	for (entry = span.next; entry < span.end; entry++)
		room += image_dump_label_size(entry->name) +
			image_dump_label_size(entry->object_name) + entry->size;
	image = kvzalloc(struct_size(image, entries, count) + room, GFP_KERNEL_ACCOUNT);
	if (!image)
		return NULL;

	pool.start = (char *)&image->entries[count];
	for (to = image->entries; (entry = vco_span_next(&span)); to++) {
		*to = (struct vcanopen_entry){
			.index = entry->index,
			.sub = entry->sub,
			.type = entry->type,
			.object_code = entry->object_code,
			.size = entry->size,
			.min = entry->min,
			.max = entry->max,
			.read_abort = entry->read_abort,
			.write_abort = entry->write_abort,
		};
		to->name = image_dump_pool_add_label(&pool, entry->name);
		to->object_name = image_dump_pool_add_label(&pool, entry->object_name);
		vco_network_lock(network);
		image_dump_value(node, entry, which, to, &pool);
		vco_network_unlock(network);
		cond_resched();
	}
	/* Last, so that the pool ends with a NUL. */
	image_dump_header(node, image, &pool);

	image->entry_count = count;
	image->pool_size = pool.used;
	*size = struct_size(image, entries, count) + pool.used;
	return image;
}
