// SPDX-License-Identifier: GPL-2.0
/* CiA 410: from the angle of an axis to its slope values, by resolution, inversion and offsets. */

#include <linux/math64.h>

#include "../base/fixed.h"
#include "cia410.h"
#include "unsupported.h"

#define OBJ_RESOLUTION		0x6000
#define OBJ_SLOPE_LONG16	0x6010
#define TO_LATERAL		0x10
#define TO_32_BITS		0x100

#define AXES			2
#define FORMS			2

/* The objects of one slope value follow each other in this order. */
enum { SLOPE, PARAMETER, PRESET, OFFSET, DIFFERENTIAL_OFFSET, FORM_OBJECTS };

/* Bits of the operating parameter. The others are reserved, or the manufacturer's. */
#define INVERTED		BIT(0)
#define SCALED			BIT(1)

/* 6000h counts thousandths of a degree. */
#define USUAL_RESOLUTION	10
#define FULL_CIRCLE		360

/* The objects that show an axis in 16 bits, or those in 32. */
struct form {
	struct vco_entry *entries[FORM_OBJECTS];
	s64 initial;		/* the slope's power-on value, as last seen */
};

struct slope {
	struct vco_part part;
	struct vco_signal angle;
	struct form forms[FORMS];
};

/* In fixed point. */
static s64 cia410_degrees_per_count(const struct vco_device *dev)
{
	return VCO_FIXED_MILLI((u16)vco_od_get(&dev->od, OBJ_RESOLUTION, 0, 0) ?: USUAL_RESOLUTION);
}

static s64 cia410_setting(const struct form *form, unsigned int object)
{
	return vco_entry_get_whole(form->entries[object], 0);
}

static int cia410_sign(const struct form *form)
{
	return cia410_setting(form, PARAMETER) & INVERTED ? -1 : 1;
}

static s64 cia410_offsets(const struct form *form)
{
	if (!(cia410_setting(form, PARAMETER) & SCALED))
		return 0;
	return cia410_setting(form, OFFSET) + cia410_setting(form, DIFFERENTIAL_OFFSET);
}

/* In counts, rounded to the nearest. */
static s64 cia410_measured(const struct slope *slope, const struct form *form)
{
	s64 unit = cia410_degrees_per_count(slope->part.dev);
	s64 angle = cia410_sign(form) * slope->angle.value;

	return div64_s64(angle + (angle < 0 ? -unit / 2 : unit / 2), unit);
}

/* It stops at the ends of the entry's type. */
static void cia410_show(struct vco_device *dev, struct vco_entry *entry, s64 counts)
{
	if (entry)
		vco_firmware_show(dev, entry, vco_type_from_whole(entry->type, counts));
}

static void cia410_update(struct slope *slope)
{
	struct vco_device *dev = slope->part.dev;
	s64 circle = div64_s64(VCO_FIXED(FULL_CIRCLE), cia410_degrees_per_count(dev));
	struct form *form;

	for (form = slope->forms; form < slope->forms + FORMS; form++) {
		struct vco_entry *entry = form->entries[SLOPE];
		s64 counts = cia410_measured(slope, form) + cia410_offsets(form);

		/* A type with no sign is that of a sensor that measures all round. */
		if (entry && !vco_type_is_signed(entry->type))
			counts = vco_modulo(counts, circle);
		cia410_show(dev, entry, counts);
	}
}

static void cia410_angle_written(struct vco_signal *signal)
{
	cia410_update(signal->owner);
}

static u32 cia410_setting_check(void *owner, const struct vco_entry *entry, u64 value)
{
	u64 changes = (value ^ entry->power_on.number) & ~(u64)(INVERTED | SCALED);

	return vco_check_supported(entry, value, entry->index % TO_LATERAL != PARAMETER ||
				   !changes);
}

static void cia410_setting_written(void *owner, struct vco_entry *entry)
{
	struct slope *slope = owner;
	struct form *form;

	for (form = slope->forms; form < slope->forms + FORMS; form++)
		if (entry == form->entries[PRESET])
			cia410_show(slope->part.dev, form->entries[OFFSET],
				    cia410_setting(form, PRESET) - cia410_measured(slope, form) -
				    cia410_setting(form, DIFFERENTIAL_OFFSET));
	cia410_update(slope);
}

/* An axis starts where the dictionary says it is, and tilts if a user changes that. */
static void cia410_reset(struct vco_part *part)
{
	struct slope *slope = container_of(part, struct slope, part);
	s64 unit = cia410_degrees_per_count(part->dev);
	s64 circle = div64_s64(VCO_FIXED(FULL_CIRCLE), unit);
	struct form *form;

	for (form = slope->forms; form < slope->forms + FORMS; form++) {
		s64 initial = cia410_setting(form, SLOPE);
		s64 counts = cia410_sign(form) * (initial - cia410_offsets(form));

		if (initial == form->initial || (form->entries[SLOPE]->flags & VCO_HELD))
			continue;
		form->initial = initial;
		vco_signal_drive(&slope->angle, clamp(counts, -circle, circle) * unit);
	}
	cia410_update(slope);
}

static const struct vco_part_ops slope_ops = { .reset_application = cia410_reset };

static u32 cia410_resolution_check(void *owner, const struct vco_entry *entry, u64 value)
{
	return value || !entry->power_on.number ? 0 : VCO_ABORT_TOO_LOW;
}

static void cia410_resolution_written(void *owner, struct vco_entry *entry)
{
	struct vco_device *dev = owner;
	struct vco_part *part;

	list_for_each_entry(part, &dev->parts, in_device)
		if (part->ops == &slope_ops)
			cia410_update(container_of(part, struct slope, part));
}

/* The profile has no reals, so one is the manufacturer's, and only holds its value. */
static struct vco_entry *cia410_find(const struct vco_device *dev, u16 index)
{
	struct vco_entry *entry = vco_od_number(&dev->od, index, 0);

	return entry && !vco_type_is_real(entry->type) ? entry : NULL;
}

static void cia410_bind_form(struct slope *slope, struct form *form, u16 index)
{
	static const struct vco_hook hook = {
		.check = cia410_setting_check, .written = cia410_setting_written, .takes_any = true,
	};
	unsigned int i;

	for (i = 0; i < FORM_OBJECTS; i++)
		form->entries[i] = cia410_find(slope->part.dev, index + i);
	for (i = PARAMETER; i < FORM_OBJECTS; i++)
		vco_entry_hook(form->entries[i], &hook, slope);
	if (form->entries[SLOPE])
		form->entries[SLOPE]->flags |= VCO_VOLATILE;
}

static int cia410_add_axis(struct vco_build *build, unsigned int axis)
{
	static const struct vco_signal_type degrees = {
		VCO_SIGNAL_NUMBER, VCO_FIXED(-FULL_CIRCLE), VCO_FIXED(FULL_CIRCLE),
	};
	u16 index = OBJ_SLOPE_LONG16 + axis * TO_LATERAL;
	struct vco_device *dev = build->dev;
	struct slope *slope;
	unsigned int i;

	if (!cia410_find(dev, index) && !cia410_find(dev, index + TO_32_BITS))
		return 0;
	slope = vco_part_new(dev, struct slope, &slope_ops);
	if (!slope)
		return -ENOMEM;
	for (i = 0; i < FORMS; i++)
		cia410_bind_form(slope, &slope->forms[i], index + i * TO_32_BITS);
	vco_signal_add(build->signals, &slope->angle, &degrees, cia410_angle_written, slope,
		       "slope%u", axis + 1);
	slope->angle.yields = true;
	slope->angle.unit = VCO_UNIT_DEGREE;
	return 0;
}

int vco_cia410_add_slopes(struct vco_build *build)
{
	static const struct vco_hook hook = {
		.check = cia410_resolution_check, .written = cia410_resolution_written,
		.takes_any = true,
	};
	unsigned int axis;
	int err = 0;

	vco_entry_hook(vco_od_number(&build->dev->od, OBJ_RESOLUTION, 0), &hook, build->dev);
	for (axis = 0; axis < AXES && !err; axis++)
		err = cia410_add_axis(build, axis);
	return err;
}
