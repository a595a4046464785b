// SPDX-License-Identifier: GPL-2.0
/* Keeps a signal group's single bits and its mask in step. */

#include "group.h"
#include "source.h"

/* The mask holds the first bits of a group that has more. */
#define MASK_BITS	64U

static void group_update_mask(struct vco_signal_group *group)
{
	unsigned int i;
	u64 mask = 0;

	for (i = 0; i < min(group->count, MASK_BITS); i++)
		mask |= (u64)group->bits[i].value << i;
	vco_signal_drive(&group->mask, mask);
}

/* On a stage no source runs yet, and a mask gives all bits their first values. */
static bool group_is_moved_by_source(const struct vco_signal *signal)
{
	return signal->source && signal->source->plant;
}

void vco_signal_group_drive(struct vco_signal_group *group, u64 mask)
{
	unsigned int i;

	for (i = 0; i < min(group->count, MASK_BITS); i++)
		if (!group_is_moved_by_source(&group->bits[i]))
			vco_signal_drive(&group->bits[i], mask >> i & 1);
	group_update_mask(group);
}

void vco_signal_group_drive_byte(struct vco_signal_group *group, unsigned int byte, u8 levels)
{
	unsigned int first = byte * BITS_PER_BYTE, i;

	for (i = 0; i < BITS_PER_BYTE && first + i < group->count; i++)
		vco_signal_drive(&group->bits[first + i], levels >> i & 1);
	if (first < MASK_BITS)
		group_update_mask(group);
}

u8 vco_signal_group_get_byte(const struct vco_signal_group *group, unsigned int byte)
{
	unsigned int first = byte * BITS_PER_BYTE, i;
	u8 levels = 0;

	for (i = 0; i < BITS_PER_BYTE && first + i < group->count; i++)
		levels |= group->bits[first + i].value << i;
	return levels;
}

/* A write must not succeed if a bit's own source would keep it from taking effect. */
static int group_mask_check(struct vco_signal *signal, const s64 *constant,
			    struct vco_errtext *errtext)
{
	const struct vco_signal_group *group = signal->owner;
	unsigned int i;

	for (i = 0; i < min(group->count, MASK_BITS); i++) {
		const struct vco_signal *bit = &group->bits[i];

		if (group_is_moved_by_source(bit) &&
		    (!constant || (*constant >> i & 1) != bit->value))
			return vco_errtext_set(errtext, -EBUSY,
					       "%s has a source, so %s cannot change it; set that bit to end the source, or set the others singly",
					       bit->name, signal->name);
	}
	return 0;
}

/* Likewise, the source of the mask would soon overwrite a bit that has none of its own. */
static int group_bit_check(struct vco_signal *signal, const s64 *constant,
			   struct vco_errtext *errtext)
{
	const struct vco_signal_group *group = signal->owner;

	if (constant && signal - group->bits < MASK_BITS && group_is_moved_by_source(&group->mask))
		return vco_errtext_set(errtext, -EBUSY,
				       "%s has a source, which would overwrite %s; set the mask to end it",
				       group->mask.name, signal->name);
	return 0;
}

static void group_mask_written(struct vco_signal *signal)
{
	struct vco_signal_group *group = signal->owner;

	vco_signal_group_drive(group, signal->value);
	group->written(group);
}

static void group_bit_written(struct vco_signal *signal)
{
	struct vco_signal_group *group = signal->owner;

	group_update_mask(group);
	group->written(group);
}

int vco_signal_group_add(struct vco_build *build, struct vco_signal_group *group, const char *name,
			 unsigned int count, void (*written)(struct vco_signal_group *group))
{
	unsigned int i;

	group->bits = vco_device_zalloc(build->dev, count * sizeof(*group->bits));
	if (!group->bits)
		return -ENOMEM;

	group->count = count;
	group->written = written;
	group->mask_type.kind = VCO_SIGNAL_MASK;
	group->mask_type.max = count ? GENMASK_ULL(min(count, MASK_BITS) - 1, 0) : 0;
	vco_signal_add(build->signals, &group->mask, &group->mask_type,
		       written ? group_mask_written : NULL, group, "%ss", name);
	group->mask.check = group_mask_check;
	for (i = 0; i < count; i++) {
		vco_signal_add(build->signals, &group->bits[i], &vco_bit_type,
			       written ? group_bit_written : NULL, group, "%s%u", name, i + 1);
		group->bits[i].check = group_bit_check;
	}
	return 0;
}
