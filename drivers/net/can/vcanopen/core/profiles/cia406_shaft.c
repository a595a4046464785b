// SPDX-License-Identifier: GPL-2.0
/* CiA 406: from the steps of a shaft to a position, by direction, scaling and preset. */

#include <linux/math64.h>

#include "../base/fixed.h"
#include "cia406.h"
#include "unsupported.h"

#define OBJ_PARAMETERS		0x6000
#define OBJ_UNITS_PER_TURN	0x6001
#define OBJ_RANGE		0x6002
#define OBJ_PRESET		0x6003
#define OBJ_POSITION		0x6004
#define OBJ_LINEAR_STEPS	0x6005
#define OBJ_WIDE_POSITION	0x6008
#define OBJ_WIDE_PRESET		0x6009
#define OBJ_CYCLE		0x6200
#define OBJ_STATUS		0x6500
#define OBJ_STEPS_PER_TURN	0x6501
#define OBJ_TURNS		0x6502
#define OBJ_OFFSET		0x6509
#define OBJ_OFFSETS		0x650c

/* Bits of 6000h. The second direction is that of a linear encoder. */
#define REVERSED		(BIT(0) | BIT(3))
#define SCALED			BIT(2)

/* The first counts nanometres, and the second hundredths of a millimetre a second. */
enum { SUB_POSITION_STEP = 1, SUB_SPEED_STEP };
#define NM_PER_SPEED_STEP	10000

/* For a file that gives no resolution. So fine a turn leaves room for a master's scaling. */
#define USUAL_STEPS_PER_TURN	65536
#define USUAL_STEP_NM		1000
#define STEP_MAX_NM		100000000U

#define NO_PRESET		U32_MAX
#define CHANNELS_MAX		254

/* The first shaft can show in the single position, in the array and in 64 bits. */
enum { SINGLE, OF_ARRAY, WIDE, READINGS };

struct reading {
	struct vco_entry *position, *preset, *shown_offset;
	s64 offset, stored_offset, initial_offset;
	s64 initial;		/* the position's power-on value, as last seen */
};

struct shaft {
	struct vco_part part;
	struct vco_encoder encoder;
	struct vco_signal steps;
	struct reading readings[READINGS];
	struct vco_speed speed;
	bool has_speed;
};

/* So many of the position's units for so many steps. */
struct scale {
	u32 units, steps;
};

static u32 cia406_shaft_setting(const struct vco_device *dev, u16 index)
{
	return vco_od_get(&dev->od, index, 0, 0);
}

static u32 cia406_shaft_power_on_value(const struct vco_device *dev, u16 index, u8 sub)
{
	const struct vco_entry *entry = vco_od_number(&dev->od, index, sub);

	return entry ? entry->power_on.number : 0;
}

/* An encoder comes from the factory with its full resolution. */
static u32 cia406_shaft_steps_per_turn(const struct vco_device *dev)
{
	return cia406_shaft_setting(dev, OBJ_STEPS_PER_TURN) ?:
	       cia406_shaft_power_on_value(dev, OBJ_UNITS_PER_TURN, 0) ?: USUAL_STEPS_PER_TURN;
}

static u32 cia406_shaft_step_nm(const struct vco_device *dev)
{
	u32 nm = cia406_shaft_power_on_value(dev, OBJ_LINEAR_STEPS, SUB_POSITION_STEP);

	/* With no turns, 6501h is a length too. */
	if (!nm && !vco_od_number(&dev->od, OBJ_UNITS_PER_TURN, 0))
		nm = cia406_shaft_setting(dev, OBJ_STEPS_PER_TURN);
	return nm ?: USUAL_STEP_NM;
}

static bool cia406_shaft_is_scaled(const struct vco_device *dev)
{
	return (cia406_shaft_setting(dev, OBJ_PARAMETERS) & SCALED) &&
	       cia406_shaft_setting(dev, OBJ_UNITS_PER_TURN);
}

static struct scale cia406_shaft_scale_of(const struct vco_device *dev)
{
	u32 unit_nm = vco_od_get(&dev->od, OBJ_LINEAR_STEPS, SUB_POSITION_STEP, 0);
	u32 units = cia406_shaft_setting(dev, OBJ_UNITS_PER_TURN);
	u32 per_turn = cia406_shaft_steps_per_turn(dev);

	if (cia406_shaft_is_scaled(dev))
		return (struct scale){ min(units, per_turn), per_turn };
	if (unit_nm && unit_nm != cia406_shaft_step_nm(dev))
		return (struct scale){ min(cia406_shaft_step_nm(dev), STEP_MAX_NM), unit_nm };
	return (struct scale){ 1, 1 };
}

/* Where the position starts over, or 0 if the dictionary does not say. */
static u64 cia406_shaft_range_of(const struct vco_device *dev)
{
	if ((cia406_shaft_setting(dev, OBJ_PARAMETERS) & SCALED) &&
	    cia406_shaft_setting(dev, OBJ_RANGE))
		return cia406_shaft_setting(dev, OBJ_RANGE);
	return (u64)(cia406_shaft_is_scaled(dev) ? cia406_shaft_setting(dev, OBJ_UNITS_PER_TURN) :
						   cia406_shaft_steps_per_turn(dev)) *
	       (u16)cia406_shaft_setting(dev, OBJ_TURNS);
}

static int cia406_shaft_direction_of(const struct vco_device *dev)
{
	return cia406_shaft_setting(dev, OBJ_PARAMETERS) & REVERSED ? -1 : 1;
}

static s64 cia406_shaft_scaled_steps(const struct shaft *shaft)
{
	s64 steps = vco_div_down(shaft->steps.value, VCO_FIXED_ONE) *
		    cia406_shaft_direction_of(shaft->part.dev);
	struct scale scale = cia406_shaft_scale_of(shaft->part.dev);

	/* By whole turns first, so that nothing overflows. */
	return vco_div_down(steps, scale.steps) * scale.units +
	       div_u64(vco_modulo(steps, scale.steps) * scale.units, scale.steps);
}

static s64 cia406_shaft_wrapped(const struct shaft *shaft, s64 position)
{
	u64 range = cia406_shaft_range_of(shaft->part.dev);

	return range ? vco_modulo(position, range) : position;
}

static void cia406_shaft_update(struct shaft *shaft)
{
	struct vco_device *dev = shaft->part.dev;
	struct reading *reading;
	struct vco_entry *first = NULL;
	s64 position;

	for (reading = shaft->readings; reading < shaft->readings + READINGS; reading++) {
		if (!reading->position)
			continue;
		vco_firmware_show(dev, reading->position,
				  cia406_shaft_wrapped(shaft, cia406_shaft_scaled_steps(shaft) +
								      reading->offset));
		vco_firmware_show(dev, reading->shown_offset, reading->offset);
		first = first ?: reading->position;
	}
	position = vco_entry_get_whole(first, 0);
	vco_encoder_run_cams(&shaft->encoder, position);
	vco_encoder_show(&shaft->encoder, VCO_OBJ_AREA_STATE,
			 vco_encoder_area(&shaft->encoder, position));
}

static struct vco_ratio cia406_shaft_speed_unit(const struct vco_device *dev)
{
	u64 speed_step = (u32)vco_od_get(&dev->od, OBJ_LINEAR_STEPS, SUB_SPEED_STEP, 0);
	struct scale scale = cia406_shaft_scale_of(dev);

	return speed_step ? vco_ratio(cia406_shaft_step_nm(dev), speed_step * NM_PER_SPEED_STEP) :
			    vco_ratio(scale.units, scale.steps);
}

static void cia406_shaft_steps_written(struct vco_signal *signal)
{
	struct shaft *shaft = signal->owner;
	struct vco_device *dev = shaft->part.dev;

	if (shaft->has_speed && vco_is_connected(dev))
		vco_speed_note(&shaft->speed, cia406_shaft_direction_of(dev) * signal->value,
			       cia406_shaft_speed_unit(dev));
	cia406_shaft_update(shaft);
}

static bool cia406_shaft_clears_preset(const struct vco_entry *entry, u64 value)
{
	return entry->index == OBJ_PRESET && value == NO_PRESET;
}

static u32 cia406_shaft_setting_check(void *owner, const struct vco_entry *entry, u64 value)
{
	u64 range = cia406_shaft_range_of(((struct shaft *)owner)->part.dev);

	if (entry->index == OBJ_PRESET && range && value >= range &&
	    !cia406_shaft_clears_preset(entry, value))
		return VCO_ABORT_TOO_HIGH;
	return 0;
}

static void cia406_shaft_setting_written(void *owner, struct vco_entry *entry)
{
	struct shaft *shaft = owner;
	struct reading *reading;

	for (reading = shaft->readings; reading < shaft->readings + READINGS; reading++)
		if (entry == reading->preset)
			reading->offset =
				cia406_shaft_clears_preset(entry, entry->present.number) ? 0 :
				vco_entry_get_whole(entry, 0) -
				cia406_shaft_wrapped(shaft, cia406_shaft_scaled_steps(shaft));
	cia406_shaft_update(shaft);
}

static void cia406_shaft_setting_stored(void *owner, struct vco_entry *entry)
{
	struct shaft *shaft = owner;
	struct reading *reading;

	for (reading = shaft->readings; reading < shaft->readings + READINGS; reading++)
		if (entry == reading->preset)
			reading->stored_offset = reading->offset;
}

/* A shaft starts where the dictionary says it is, and moves if a user changes that. */
static void cia406_shaft_reset(struct vco_part *part)
{
	struct shaft *shaft = container_of(part, struct shaft, part);
	struct reading *reading;

	for (reading = shaft->readings; reading < shaft->readings + READINGS; reading++) {
		s64 initial = vco_entry_get_whole(reading->position, 0);
		bool is_stored = reading->preset && (reading->preset->flags & VCO_HAS_STORED);

		reading->offset = is_stored ? reading->stored_offset : reading->initial_offset;
		if (!reading->position || (reading->position->flags & VCO_HELD) ||
		    initial == reading->initial)
			continue;
		reading->initial = initial;
		vco_signal_drive(&shaft->steps, vco_entry_get_fixed(reading->position, 0));
		reading->initial_offset = initial - cia406_shaft_scaled_steps(shaft);
		reading->offset = reading->initial_offset;
	}
	cia406_shaft_update(shaft);
}

/* Any reset has stopped the timer. */
static void cia406_shaft_restart(struct vco_part *part)
{
	vco_speed_rest(&container_of(part, struct shaft, part)->speed);
}

static const struct vco_part_ops shaft_ops = {
	.reset_application = cia406_shaft_reset, .restart = cia406_shaft_restart,
};

static u32 cia406_shaft_scaling_check(void *owner, const struct vco_entry *entry, u64 value)
{
	if (value == entry->power_on.number)
		return 0;
	if (!value && (entry->index == OBJ_UNITS_PER_TURN || entry->index == OBJ_LINEAR_STEPS))
		return VCO_ABORT_TOO_LOW;
	return entry->index == OBJ_UNITS_PER_TURN && value > cia406_shaft_steps_per_turn(owner) ?
	       VCO_ABORT_TOO_HIGH : 0;
}

static void cia406_shaft_show_status(struct vco_device *dev)
{
	vco_firmware_show(dev, vco_od_number(&dev->od, OBJ_STATUS, 0),
			  cia406_shaft_setting(dev, OBJ_PARAMETERS));
}

static void cia406_shaft_scaling_written(void *owner, struct vco_entry *entry)
{
	struct vco_device *dev = owner;
	struct vco_part *part;

	cia406_shaft_show_status(dev);
	list_for_each_entry(part, &dev->parts, in_device)
		if (part->ops == &shaft_ops)
			cia406_shaft_update(container_of(part, struct shaft, part));
}

/* The cyclic timer is the first TPDO's event timer by another name. */
static struct vco_entry *cia406_shaft_event_timer_of(struct vco_device *dev)
{
	return vco_od_number(&dev->od, VCO_OBJ_TPDO_COMMUNICATION, VCO_PDO_EVENT_TIMER);
}

static void cia406_shaft_cycle_written(void *owner, struct vco_entry *entry)
{
	struct vco_device *dev = owner;
	struct vco_entry *timer = cia406_shaft_event_timer_of(dev);

	if (timer)
		vco_access_written(dev, timer, vco_entry_overwrite(timer, entry->present.number));
}

/* A master may work its scaling out from 6501h, so that shows what is assumed. */
static void cia406_shaft_encoder_reset(struct vco_part *part)
{
	struct vco_device *dev = part->dev;

	if (vco_od_number(&dev->od, OBJ_UNITS_PER_TURN, 0))
		vco_entry_set(vco_od_number(&dev->od, OBJ_STEPS_PER_TURN, 0),
			      cia406_shaft_steps_per_turn(dev));
}

/* Before the TPDO is loaded. A file's own values stand where it sets nothing here. */
static void cia406_shaft_encoder_restart(struct vco_part *part)
{
	struct vco_device *dev = part->dev;
	struct vco_entry *timer = cia406_shaft_event_timer_of(dev);

	if (cia406_shaft_setting(dev, OBJ_PARAMETERS))
		cia406_shaft_show_status(dev);
	if (timer && !timer->present.number)
		vco_entry_set(timer, cia406_shaft_setting(dev, OBJ_CYCLE));
}

static int cia406_shaft_add(struct vco_build *build, u8 channel)
{
	static const struct vco_signal_type steps = {
		VCO_SIGNAL_NUMBER, VCO_FIXED(-(s64)U32_MAX), VCO_FIXED(U32_MAX),
	};
	static const struct vco_hook hook = {
		.check = cia406_shaft_setting_check,
		.written = cia406_shaft_setting_written,
		.stored = cia406_shaft_setting_stored,
		.takes_any = true,
	};
	struct vco_od *od = &build->dev->od;
	struct reading readings[READINGS] = {
		[OF_ARRAY] = {
			vco_od_number(od, VCO_OBJ_POSITIONS, channel),
			vco_od_number(od, VCO_OBJ_PRESETS, channel),
			vco_od_number(od, OBJ_OFFSETS, channel),
		},
	};
	struct reading *reading;
	struct shaft *shaft;

	if (channel == 1) {
		readings[SINGLE] = (struct reading){
			vco_od_number(od, OBJ_POSITION, 0), vco_od_number(od, OBJ_PRESET, 0),
			vco_od_number(od, OBJ_OFFSET, 0),
		};
		readings[WIDE] = (struct reading){
			vco_od_number(od, OBJ_WIDE_POSITION, 0),
			vco_od_number(od, OBJ_WIDE_PRESET, 0),
		};
	}
	if (!readings[SINGLE].position && !readings[OF_ARRAY].position && !readings[WIDE].position)
		return 0;

	shaft = vco_part_new(build->dev, struct shaft, &shaft_ops);
	if (!shaft)
		return -ENOMEM;
	shaft->encoder = (struct vco_encoder){ .dev = build->dev, .channel = channel };
	memcpy(shaft->readings, readings, sizeof(readings));
	vco_encoder_hook(&shaft->encoder, &hook, shaft);
	vco_entry_hook(readings[SINGLE].preset, &hook, shaft);
	vco_entry_hook(readings[WIDE].preset, &hook, shaft);
	shaft->has_speed = vco_speed_init(&shaft->speed, &shaft->encoder);
	for (reading = shaft->readings; reading < shaft->readings + READINGS; reading++)
		if (reading->position)
			reading->position->flags |= VCO_VOLATILE;

	vco_signal_add(build->signals, &shaft->steps, &steps, cia406_shaft_steps_written, shaft,
		       "position%u", channel);
	shaft->steps.yields = true;
	shaft->steps.unit = VCO_UNIT_WHOLE;
	return 0;
}

int vco_cia406_add_shafts(struct vco_build *build)
{
	static const struct vco_hook scaling_hook = {
		.check = cia406_shaft_scaling_check,
		.written = cia406_shaft_scaling_written,
		.takes_any = true,
	};
	static const struct vco_hook cycle_hook = { .written = cia406_shaft_cycle_written };
	static const struct vco_part_ops ops = {
		.reset_application = cia406_shaft_encoder_reset,
		.restart = cia406_shaft_encoder_restart,
	};
	struct vco_device *dev = build->dev;
	struct vco_entry *entry;
	unsigned int channel;
	int err = 0;

	if (!vco_part_add(dev, sizeof(struct vco_part), &ops))
		return -ENOMEM;
	vco_od_hook(&dev->od, OBJ_PARAMETERS, OBJ_RANGE + 1, &scaling_hook, dev);
	vco_od_hook(&dev->od, OBJ_LINEAR_STEPS, OBJ_LINEAR_STEPS + 1, &scaling_hook, dev);
	vco_entry_hook(vco_od_number(&dev->od, OBJ_CYCLE, 0), &cycle_hook, dev);
	for (channel = 1; channel <= CHANNELS_MAX && !err; channel++)
		err = cia406_shaft_add(build, channel);

	/* The objects from the status on only describe the encoder. */
	vco_od_for_each(entry, &dev->od, OBJ_PARAMETERS, OBJ_STATUS)
		if (!entry->hook)
			vco_reject_changes(entry);
	return err;
}
