// SPDX-License-Identifier: GPL-2.0
/* CiA 404 for a dictionary from a file, which does not say what is wired to its inputs. */

#include "../lib/fixed.h"
#include "cia404.h"

#define OBJ_VALUE_FIRST		0x6130
#define OBJ_VALUE_LAST		0x9130
#define OBJ_VALUE_STEP		0x1000
#define CHANNELS_MAX		254

#define EMCY_SENSOR		0x5030

struct plain_input {
	struct vco_analog_input *input;
	struct vco_error defect;
};

static const struct vco_sensor plain_sensor = {
	.quantity = "analog_input", .min = -VCO_FIXED_MAX, .max = VCO_FIXED_MAX, .period_ms = 10,
};

static void input_sampled(void *owner)
{
	struct plain_input *plain = owner;

	vco_error_set(plain->input->part.dev, &plain->defect, plain->input->defect);
}

static bool has_channel(const struct vco_od *od, u8 channel)
{
	u32 index;

	for (index = OBJ_VALUE_FIRST; index <= OBJ_VALUE_LAST; index += OBJ_VALUE_STEP)
		if (vco_od_number(od, index, channel))
			return true;
	return false;
}

static int add_input(struct vco_build *build, u8 channel)
{
	struct plain_input *plain = vco_device_zalloc(build->dev, sizeof(*plain));
	struct vco_analog_input *input;
	bool unscaled;

	input = plain ? vco_cia404_add_input(build, channel, &plain_sensor) : NULL;
	if (!input)
		return -ENOMEM;

	plain->input = input;
	input->sampled = input_sampled;
	input->owner = plain;
	vco_error_init(build->dev, &plain->defect, EMCY_SENSOR, VCO_ERROR_GENERIC);
	plain->defect.data[0] = channel;

	input->dormant = true;
	unscaled = vco_cia404_get(input, VCO_AI_FACTOR, VCO_FIXED_ONE) == VCO_FIXED_ONE &&
		   !vco_cia404_get(input, VCO_AI_SCALING_OFFSET, 0) &&
		   !vco_cia404_get(input, VCO_AI_OFFSET, 0);
	input->stimulus.value = vco_cia404_get(input, unscaled ? VCO_AI_VALUE : VCO_AI_FIELD_VALUE,
					       0);
	return 0;
}

int vco_cia404_add_inputs(struct vco_build *build)
{
	unsigned int channel;
	int err = 0;

	for (channel = 1; channel <= CHANNELS_MAX && !err; channel++)
		if (has_channel(&build->dev->od, channel))
			err = add_input(build, channel);
	return err;
}
