// SPDX-License-Identifier: GPL-2.0
/* CiA 404 for a dictionary from a file, which does not say what is wired to its inputs. */

#include "../base/fixed.h"
#include "cia404.h"
#include "unsupported.h"

#define OBJ_VALUE_FIRST		0x6130
#define OBJ_VALUE_LAST		0x9130
#define OBJ_VALUE_STEP		0x1000
#define OBJ_DIGITAL_INTERRUPTS	0x6005
#define OBJ_SENSOR_TYPE		0x6110
#define OBJ_AUTOCALIBRATION	0x6111
#define OBJ_SECOND_VALUE	0x6123
#define OBJ_FACTOR		0x6126
#define OBJ_UNIT		0x6131
#define OBJ_OUTPUT_VALUE	0x6300
#define OBJ_OUTPUT_FIELD_VALUE	0x6330
#define OBJ_END			0xa000
#define CHANNELS_MAX		254

#define EMCY_SENSOR		0x5030

struct plain_input {
	struct vco_analog_input *input;
	struct vco_error defect;
};

static const struct vco_sensor plain_sensor = {
	.quantity = "analog_input", .min = -VCO_FIXED_MAX, .max = VCO_FIXED_MAX, .period_ms = 10,
};

static void cia404_plain_input_sampled(void *owner)
{
	struct plain_input *plain = owner;

	vco_error_set(plain->input->part.dev, &plain->defect, plain->input->defect);
}

static bool cia404_plain_has_channel(const struct vco_od *od, u8 channel)
{
	u32 index;

	for (index = OBJ_VALUE_FIRST; index <= OBJ_VALUE_LAST; index += OBJ_VALUE_STEP)
		if (vco_od_number(od, index, channel))
			return true;
	return false;
}

static int cia404_plain_add_input(struct vco_build *build, u8 channel)
{
	struct plain_input *plain = vco_device_zalloc(build->dev, sizeof(*plain));
	struct vco_analog_input *input;

	input = plain ? vco_cia404_add_input(build, channel, &plain_sensor) : NULL;
	if (!input)
		return -ENOMEM;

	plain->input = input;
	input->sampled = cia404_plain_input_sampled;
	input->owner = plain;
	vco_error_init(build->dev, &plain->defect, EMCY_SENSOR, VCO_ERROR_GENERIC);
	plain->defect.data[0] = channel;

	input->dormant = true;
	input->stimulus.value = vco_cia404_get(input, vco_cia404_scales(input) ?
						      VCO_AI_FIELD_VALUE : VCO_AI_VALUE, 0);
	return 0;
}

/* Where the master gives the factor or a scaling point, the unit only names the result. */
static bool cia404_plain_is_scaled_by_master(const struct vco_od *od, u8 channel)
{
	const struct vco_entry *entry = vco_od_number(od, OBJ_FACTOR, channel);
	u32 index;

	for (index = OBJ_SECOND_VALUE; index < OBJ_END; index += OBJ_VALUE_STEP)
		entry = entry ?: vco_od_number(od, index, channel);
	return entry && (entry->flags & VCO_WRITABLE);
}

/* A setting that changes no value here, or an output that a user's signal can show. */
static bool cia404_plain_is_harmless(const struct vco_od *od, const struct vco_entry *entry)
{
	switch (VCO_AREA_PROFILE + entry->index % OBJ_VALUE_STEP) {
	case OBJ_SENSOR_TYPE:
	case OBJ_AUTOCALIBRATION:
	case OBJ_OUTPUT_VALUE:
	case OBJ_OUTPUT_FIELD_VALUE:
		return true;
	case OBJ_UNIT:
		return cia404_plain_is_scaled_by_master(od, entry->sub);
	default:
		return entry->index == OBJ_DIGITAL_INTERRUPTS;
	}
}

int vco_cia404_add_inputs(struct vco_build *build)
{
	struct vco_od *od = &build->dev->od;
	struct vco_entry *entry;
	unsigned int channel;
	int err = 0;

	for (channel = 1; channel <= CHANNELS_MAX && !err; channel++)
		if (cia404_plain_has_channel(od, channel))
			err = cia404_plain_add_input(build, channel);

	vco_od_for_each(entry, od, VCO_AREA_PROFILE, OBJ_END)
		if (!entry->hook && !cia404_plain_is_harmless(od, entry))
			vco_reject_changes(entry);
	return err;
}
