/* SPDX-License-Identifier: GPL-2.0 */
/* CiA 406: encoders. */
#ifndef VCO_PROFILES_CIA406_H
#define VCO_PROFILES_CIA406_H

#include "../base/ratio.h"
#include "../signals/build.h"

/* Arrays with an element for each channel. The last three are the first of eight cams'. */
#define VCO_OBJ_PRESETS		0x6010
#define VCO_OBJ_POSITIONS	0x6020
#define VCO_OBJ_CAM_STATE	0x6300
#define VCO_OBJ_CAM_ENABLE	0x6301
#define VCO_OBJ_CAM_POLARITY	0x6302
#define VCO_OBJ_AREA_STATE	0x6400
#define VCO_OBJ_AREA_LOW	0x6401
#define VCO_OBJ_AREA_HIGH	0x6402
#define VCO_OBJ_CAM_LOW		0x6310
#define VCO_OBJ_CAM_HIGH	0x6320
#define VCO_OBJ_CAM_HYSTERESIS	0x6330

/* Bits of the work area's state. */
#define VCO_AREA_OUTSIDE	BIT(0)
#define VCO_AREA_OVERFLOW	BIT(1)
#define VCO_AREA_UNDERFLOW	BIT(2)

/* One channel's objects. */
struct vco_encoder {
	struct vco_device *dev;
	u16 shift;		/* of the indices, in a device with several profiles */
	u8 channel;
	u8 cams;		/* those that the position is in, before enable and polarity */
};

/**
 * vco_encoder_entry() - find a channel's element of an array
 * @encoder: The channel.
 * @index: The array, as a device with no other profile has it.
 *
 * Return: The entry, or NULL if it is missing or not a number.
 */
struct vco_entry *vco_encoder_entry(const struct vco_encoder *encoder, u16 index);

/**
 * vco_encoder_hook() - hook the preset, and all that the cams and the work area depend on
 * @encoder: The channel.
 * @hook: The hook.
 * @owner: For the hook.
 */
void vco_encoder_hook(const struct vco_encoder *encoder, const struct vco_hook *hook, void *owner);

/**
 * vco_encoder_run_cams() - work out the cams, and show their state
 * @encoder: The channel.
 * @position: The channel's position.
 */
void vco_encoder_run_cams(struct vco_encoder *encoder, s64 position);

/**
 * vco_encoder_area() - compare a position with the work area
 * @encoder: The channel.
 * @position: The channel's position.
 *
 * Limits that leave no room, as in a file with no defaults, set no work area.
 *
 * Return: VCO_AREA_* bits, which are 0 inside it.
 */
u8 vco_encoder_area(const struct vco_encoder *encoder, s64 position);

/* Speed, acceleration and jerk. */
#define VCO_DERIVATIVES	3

struct vco_speed {
	struct vco_entry *entries[VCO_DERIVATIVES];
	struct vco_dev_timer timer;
	ktime_t measured_at, gate;
	s64 last[VCO_DERIVATIVES];	/* the position, the speed and the acceleration, in steps */
	unsigned int known;		/* of those; 0 at rest */
};

/**
 * vco_cia406_add_shafts() - add scaling, preset and a signal for each channel in the dictionary
 * @build: The node that is being built.
 *
 * Return: 0 or -ENOMEM.
 */
int vco_cia406_add_shafts(struct vco_build *build);

/* The rest is private to this layer. */

void vco_encoder_show(const struct vco_encoder *encoder, u16 index, u64 value);

/* cia406_speed.c */
bool vco_speed_init(struct vco_speed *speed, const struct vco_encoder *encoder);
void vco_speed_note(struct vco_speed *speed, s64 steps, struct vco_ratio unit);
void vco_speed_rest(struct vco_speed *speed);

#endif
