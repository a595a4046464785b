// SPDX-License-Identifier: GPL-2.0
/* CiA 406: what follows from a channel's position, which is its cams and its work area. */

#include "cia406.h"

#define CAMS	8

struct vco_entry *vco_encoder_entry(const struct vco_encoder *encoder, u16 index)
{
	return vco_od_number(&encoder->dev->od, index + encoder->shift, encoder->channel);
}

/* 0 if the dictionary lacks it. */
static s64 cia406_setting(const struct vco_encoder *encoder, u16 index)
{
	return vco_entry_get_whole(vco_encoder_entry(encoder, index), 0);
}

void vco_encoder_show(const struct vco_encoder *encoder, u16 index, u64 value)
{
	vco_firmware_show(encoder->dev, vco_encoder_entry(encoder, index), value);
}

void vco_encoder_hook(const struct vco_encoder *encoder, const struct vco_hook *hook, void *owner)
{
	static const u16 settings[] = {
		VCO_OBJ_PRESETS, VCO_OBJ_CAM_ENABLE, VCO_OBJ_CAM_POLARITY, VCO_OBJ_AREA_LOW,
		VCO_OBJ_AREA_HIGH,
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(settings); i++)
		vco_entry_hook(vco_encoder_entry(encoder, settings[i]), hook, owner);
	for (i = VCO_OBJ_CAM_LOW; i < VCO_OBJ_CAM_HYSTERESIS + CAMS; i++)
		vco_entry_hook(vco_encoder_entry(encoder, i), hook, owner);
}

/* A cam that is on stays so until the position has left it by the hysteresis. */
static bool cia406_is_in_cam(const struct vco_encoder *encoder, unsigned int cam, s64 position)
{
	s64 margin = encoder->cams & BIT(cam) ?
		     cia406_setting(encoder, VCO_OBJ_CAM_HYSTERESIS + cam) : 0;

	return position >= cia406_setting(encoder, VCO_OBJ_CAM_LOW + cam) - margin &&
	       position < cia406_setting(encoder, VCO_OBJ_CAM_HIGH + cam) + margin;
}

void vco_encoder_run_cams(struct vco_encoder *encoder, s64 position)
{
	u8 enabled = cia406_setting(encoder, VCO_OBJ_CAM_ENABLE), cams = 0;
	unsigned int cam;

	/* The first is always worked out, since a model may drive an output from it. */
	for (cam = 0; cam < CAMS; cam++)
		if ((!cam || (enabled & BIT(cam))) && cia406_is_in_cam(encoder, cam, position))
			cams |= BIT(cam);
	encoder->cams = cams;
	vco_encoder_show(encoder, VCO_OBJ_CAM_STATE,
			 (cams ^ cia406_setting(encoder, VCO_OBJ_CAM_POLARITY)) & enabled);
}

u8 vco_encoder_area(const struct vco_encoder *encoder, s64 position)
{
	s64 low = cia406_setting(encoder, VCO_OBJ_AREA_LOW);
	s64 high = cia406_setting(encoder, VCO_OBJ_AREA_HIGH);

	if (low >= high || (position >= low && position <= high))
		return 0;
	return VCO_AREA_OUTSIDE | (position > high ? VCO_AREA_OVERFLOW : VCO_AREA_UNDERFLOW);
}
