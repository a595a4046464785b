// SPDX-License-Identifier: GPL-2.0
/* Checks an image from user space, and fills a dictionary from it. */

#include <linux/err.h>
#include <linux/overflow.h>
#include <linux/string.h>

#include "image.h"

#define GRANULARITY_MAX	64
#define OBJECT_CODE_MAX	9

static const char *image_pool_of(const struct vcanopen_image *image)
{
	return (const char *)&image->entries[image->entry_count];
}

static bool image_is_label(const struct vcanopen_image *image, u32 offset)
{
	return offset < image->pool_size &&
	       strnlen(image_pool_of(image) + offset, VCANOPEN_LABEL_MAX + 1) <= VCANOPEN_LABEL_MAX;
}

/* Returns what is wrong with the entry, or NULL. */
static const char *image_flaw_of(const struct vcanopen_image *image,
				 const struct vcanopen_entry *entry)
{
	unsigned int size = vco_type_size(entry->type);

	if (!entry->index)
		return "index";
	if (!vco_type_exists(entry->type))
		return "data type";
	if ((entry->flags & ~VCO_IMAGE_FLAGS) || !(entry->flags & VCO_RW) ||
	    (!size && (entry->flags & (VCO_PLUS_ID | VCO_LIMITED))))
		return "access";
	if (entry->read_abort == VCO_PENDING || entry->write_abort == VCO_PENDING)
		return "abort code";
	if (entry->object_code > OBJECT_CODE_MAX)
		return "object code";
	if (!image_is_label(image, entry->name) || !image_is_label(image, entry->object_name))
		return "name";

	if (!size)
		return entry->length > entry->size || entry->value > image->pool_size ||
		       entry->length > image->pool_size - entry->value ? "length" : NULL;
	if (entry->size != size)
		return "size";
	if ((entry->value | entry->min | entry->max) & ~GENMASK_ULL(size * BITS_PER_BYTE - 1, 0))
		return "value";
	return NULL;
}

static bool image_has_sound_header(const struct vcanopen_image *image, size_t size)
{
	size_t head = struct_size(image, entries, image->entry_count);

	return image->pool_size && size == size_add(head, image->pool_size) &&
	       !image_pool_of(image)[image->pool_size - 1] &&
	       !(image->features & ~VCO_FEATURES) && image->granularity <= GRANULARITY_MAX &&
	       image_is_label(image, image->vendor_name) &&
	       image_is_label(image, image->product_name);
}

static u32 image_key_of(const struct vcanopen_entry *entry)
{
	return entry->index << BITS_PER_BYTE | entry->sub;
}

int vco_image_check(const struct vcanopen_image *image, size_t size, struct vco_errtext *errtext)
{
	u64 total = 0;
	u32 i;

	if (size < sizeof(*image) || !image->entry_count || !image_has_sound_header(image, size))
		return vco_errtext_set(errtext, -EINVAL, "the dictionary's header is damaged");
	if (image->entry_count > VCANOPEN_ENTRIES_MAX)
		return vco_errtext_set(errtext, -E2BIG, "a dictionary holds %u entries at most",
				       VCANOPEN_ENTRIES_MAX);

	for (i = 0; i < image->entry_count; i++) {
		const struct vcanopen_entry *entry = &image->entries[i];
		const char *flaw = i && image_key_of(entry) <= image_key_of(entry - 1) ?
				   "place" : image_flaw_of(image, entry);

		if (flaw)
			return vco_errtext_set(errtext, -EINVAL, "entry %04X.%X has a bad %s",
					       entry->index, entry->sub, flaw);
		total += entry->size;
	}
	if (total > VCANOPEN_VALUES_MAX)
		return vco_errtext_set(errtext, -E2BIG, "a dictionary holds %u bytes at most",
				       VCANOPEN_VALUES_MAX);
	return 0;
}

static int image_load_bitrates(struct vco_device *dev, u32 codes)
{
	const struct vco_bitrate_code *rate;
	struct vco_bitrate_code *list;

	/* One more, for the end of the list. */
	list = vco_device_zalloc(dev, (hweight32(codes) + 1) * sizeof(*list));
	if (!list)
		return -ENOMEM;

	dev->address.bitrates = list;
	for (rate = vco_standard_bitrates; rate->bitrate; rate++)
		if (codes & BIT(rate->code))
			*list++ = *rate;
	return 0;
}

static int image_load_entry(struct vco_od *od, const struct vcanopen_entry *from, const char *pool)
{
	const struct vco_entry entry = {
		.index = from->index,
		.sub = from->sub,
		.type = from->type,
		.flags = from->flags,
		.size = from->size,
		.object_code = from->object_code,
		.name = pool + from->name,
		.object_name = pool + from->object_name,
		.power_on.number = from->value,
		.min = from->min,
		.max = from->max,
		.read_abort = from->read_abort,
		.write_abort = from->write_abort,
	};

	return vco_od_add(od, &entry, vco_entry_is_number(&entry) ? NULL : pool + from->value,
			  from->length);
}

/* Returns the device's own copy of the pool, or an ERR_PTR(). */
static const char *image_load_entries(struct vco_device *dev, const struct vcanopen_image *image)
{
	char *pool = vco_device_zalloc(dev, image->pool_size);
	int err = 0;
	u32 i;

	if (!pool)
		return ERR_PTR(-ENOMEM);
	memcpy(pool, image_pool_of(image), image->pool_size);
	for (i = 0; i < image->entry_count && !err; i++)
		err = image_load_entry(&dev->od, &image->entries[i], pool);
	return err ? ERR_PTR(err) : pool;
}

/* The image must have passed vco_image_check(). */
int vco_image_load(struct vco_build *build, const struct vcanopen_image *image)
{
	struct vco_device *dev = build->dev;
	const char *pool = image_load_entries(dev, image);

	if (IS_ERR(pool))
		return PTR_ERR(pool);
	build->labels->vendor = pool + image->vendor_name;
	build->labels->product = pool + image->product_name;
	dev->features = image->features;
	dev->dummies = image->dummies;
	dev->granularity = image->granularity;
	return image_load_bitrates(dev, image->bitrates);
}

/* A model's code relies on the shape of its own objects, so only whole ones can be added. */
int vco_image_add_objects(struct vco_device *dev, const struct vco_model *model,
			  const struct vcanopen_image *image, struct vco_errtext *errtext)
{
	u16 reserved_from = model->reserved_from ?: VCO_AREA_PROFILE;
	int err = vco_od_seal(&dev->od);
	u32 i;

	for (i = 0; i < image->entry_count && !err; i++) {
		u16 index = image->entries[i].index;
		struct vco_span span = vco_od_span(&dev->od, index, index + 1);

		if (vco_span_next(&span))
			err = vco_errtext_set(errtext, -EEXIST,
					      "%04X is an object of the model, which takes only new ones",
					      index);
		else if (index >= reserved_from && index < VCO_AREA_PROFILE_END)
			err = vco_errtext_set(errtext, -EINVAL,
					      "%04X is an index that the model keeps for itself, from %04X to %04X",
					      index, reserved_from, VCO_AREA_PROFILE_END - 1);
	}
	return err ?: PTR_ERR_OR_ZERO(image_load_entries(dev, image));
}
