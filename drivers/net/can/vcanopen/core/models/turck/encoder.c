// SPDX-License-Identifier: GPL-2.0
/* The objects of SSI and counter modules, and what all of those do with them. */

#include "../../signals/source.h"
#include "encoder.h"

#define OF_406(index)	((index) + TURCK_ENCODER_SHIFT)

const struct vco_row turck_encoder_objects[] = {
	VCO_PER_CHANNEL(TURCK_OBJ_BASIC_MODE, "Encoder basic mode", U32, VCO_RW | VCO_STORED, 0),
	VCO_PER_CHANNEL(TURCK_OBJ_CONFIG, "Encoder config", U32, VCO_RW | VCO_STORED, 0),
	VCO_PER_CHANNEL(TURCK_OBJ_STATUS, "Encoder status", U8, VCO_READABLE | VCO_TPDO, 0),
	VCO_PER_CHANNEL(TURCK_OBJ_FLAGS, "Encoder flags", U8, VCO_RW | VCO_COMMAND | VCO_TPDO, 0),
	VCO_PER_CHANNEL(TURCK_OBJ_DIAGNOSIS, "Encoder diagnosis", U8, VCO_READABLE, 0),
	VCO_PER_CHANNEL(TURCK_OBJ_NATIVE, "Encoder native status", U16,
			VCO_RW | VCO_COMMAND | VCO_TPDO, 0),
	VCO_PER_CHANNEL(TURCK_OBJ_OPTIONAL, "Optional encoder status", U8, VCO_READABLE | VCO_TPDO,
			0),
	VCO_PER_CHANNEL(TURCK_OBJ_CONTROL, "Encoder control", U8, VCO_RW | VCO_RPDO, 0),
	VCO_PER_CHANNEL(TURCK_OBJ_LOAD_VALUE, "Encoder load value", I32, VCO_RW | VCO_RPDO, 0),
	VCO_PER_CHANNEL(TURCK_OBJ_PULSE_WIDTH, "Encoder pulse width", U16, VCO_RW, 0),
	VCO_PER_CHANNEL(TURCK_OBJ_INTEGRATION, "Measuring integration time", U32, VCO_RW, 10),
	VCO_PER_CHANNEL(TURCK_OBJ_MEASURE_LOW, "Measuring low limit", U32, VCO_RW, 0),
	VCO_PER_CHANNEL(TURCK_OBJ_MEASURE_HIGH, "Measuring high limit", U32, VCO_RW, 0xffffff),
	VCO_PER_CHANNEL(TURCK_OBJ_PER_TURN, "Measuring units per revolution", U16, VCO_RW, 1),
	VCO_PER_CHANNEL(TURCK_OBJ_DIVISOR, "Measuring divisor", U32, VCO_RW, 1),
	VCO_PER_CHANNEL(TURCK_OBJ_FACTOR, "Measuring factor", U32, VCO_RW, 1),
	VCO_PER_CHANNEL(TURCK_OBJ_TIMEOUT, "Measuring timeout", U32, VCO_RW, 0),
	VCO_PER_CHANNEL(TURCK_OBJ_MEASURED, "Measuring value", U32, VCO_RW | VCO_VOLATILE, 0),
	VCO_PER_CHANNEL(TURCK_OBJ_LATCH, "Encoder latch value", U32, VCO_RW | VCO_VOLATILE, 0),
	VCO_PER_CHANNEL(TURCK_OBJ_DIAG_MAPPING, "SSI diagnosis mapping", U32, VCO_RW, 0),

	VCO_VAR(0x6800, "Operating parameters", U16, VCO_RW, 0),
	VCO_PER_CHANNEL(OF_406(VCO_OBJ_PRESETS), "Preset value", I32,
			VCO_RW | VCO_RPDO | VCO_TPDO, 0),
	VCO_PER_CHANNEL(OF_406(VCO_OBJ_POSITIONS), "Position value", I32, VCO_READABLE | VCO_TPDO,
			0),
	VCO_PER_CHANNEL(OF_406(VCO_OBJ_CAM_STATE), "Cam state", U8, VCO_READABLE | VCO_TPDO, 0),
	VCO_PER_CHANNEL(OF_406(VCO_OBJ_CAM_ENABLE), "Cam enable", U8, VCO_RW, 0, .max = 1),
	VCO_PER_CHANNEL(OF_406(VCO_OBJ_CAM_POLARITY), "Cam polarity", U8, VCO_RW, 0),
	VCO_PER_CHANNEL(OF_406(VCO_OBJ_CAM_LOW), "Cam 1 low limit", I32, VCO_RW, 0),
	VCO_PER_CHANNEL(OF_406(VCO_OBJ_CAM_HIGH), "Cam 1 high limit", I32, VCO_RW, 0),
	VCO_PER_CHANNEL(OF_406(VCO_OBJ_CAM_HYSTERESIS), "Cam 1 hysteresis", U16, VCO_RW, 0),
	VCO_PER_CHANNEL(OF_406(VCO_OBJ_AREA_STATE), "Area state", U8, VCO_READABLE | VCO_TPDO, 0),
	VCO_PER_CHANNEL(OF_406(VCO_OBJ_AREA_LOW), "Work area low limit", I32, VCO_RW, S32_MIN),
	VCO_PER_CHANNEL(OF_406(VCO_OBJ_AREA_HIGH), "Work area high limit", I32, VCO_RW, S32_MAX),
	VCO_VAR(0x6d00, "Operating status", U16, VCO_READABLE, 0),
	VCO_VAR(0x6d01, "Single-turn resolution", U32, VCO_READABLE, 0),
	VCO_VAR(0x6d02, "Number of distinguishable revolutions", U16, VCO_READABLE, 0),
	{}
};

/* @index is the vendor's, or the one that CiA 406 has in a device with no other profile. */
struct vco_entry *turck_encoder_entry(const struct turck_encoder *encoder, u16 index)
{
	return turck_entry(&encoder->unit, TURCK_ENCODER,
			   index < VCO_AREA_PROFILE ? index : OF_406(index));
}

s64 turck_encoder_get(const struct turck_encoder *encoder, u16 index)
{
	return vco_entry_get_whole(turck_encoder_entry(encoder, index), 0);
}

void turck_encoder_set(const struct turck_encoder *encoder, u16 index, u64 value)
{
	vco_firmware_show(turck_dev(&encoder->unit), turck_encoder_entry(encoder, index), value);
}

bool turck_encoder_touched(const struct turck_encoder *encoder, u16 index)
{
	const struct vco_entry *touched = encoder->unit.slot->touched;

	return touched && touched == turck_encoder_entry(encoder, index);
}

/* The input, in fixed point. */
s64 turck_encoder_sample(struct turck_encoder *encoder)
{
	encoder->is_moving = vco_signal_sample(&encoder->input);
	if (encoder->is_moving)
		turck_update_at(encoder->unit.slot, turck_now(&encoder->unit) + TURCK_CYCLE_NS);
	return encoder->input.value;
}

void turck_encoder_show(struct turck_encoder *encoder, s32 position)
{
	encoder->position = encoder->unit.slot->is_live ? position : 0;
	turck_encoder_set(encoder, VCO_OBJ_POSITIONS, encoder->position);
}

void turck_encoder_run_cams(struct turck_encoder *encoder)
{
	vco_encoder_run_cams(&encoder->profile, encoder->position);
}

/* These are no windows, since the gateway masks and moves the bits of the input image for them. */
void turck_encoder_publish(const struct turck_encoder *encoder)
{
	bool is_live = encoder->unit.slot->is_live;

	turck_encoder_set(encoder, TURCK_OBJ_STATUS, turck_flag(is_live, encoder->status));
	turck_encoder_set(encoder, TURCK_OBJ_FLAGS, turck_flag(is_live, encoder->flags));
	turck_encoder_set(encoder, TURCK_OBJ_NATIVE,
			  turck_flag(is_live, get_unaligned_le16(encoder->native)));
	turck_encoder_set(encoder, TURCK_OBJ_OPTIONAL, turck_flag(is_live, encoder->optional));
}

u8 turck_encoder_direction(const struct turck_encoder *encoder)
{
	return turck_flag(encoder->direction < 0, TURCK_STATUS_DOWN) |
	       turck_flag(encoder->direction > 0, TURCK_STATUS_UP);
}

/* The sizes of a module's images, in bytes. */
void turck_encoder_reserve(struct turck_slot *slot, unsigned int inputs, unsigned int outputs,
			   unsigned int parameters)
{
	turck_reserve(slot, TURCK_INPUT, inputs);
	turck_reserve(slot, TURCK_OUTPUT, outputs);
	turck_reserve(slot, TURCK_PARAMETERS, parameters);
}

/* The members config and mode have their initial values. */
void turck_encoder_init(struct turck_encoder *encoder, struct vco_build *build,
			const struct turck_encoder_layout *layout,
			const struct vco_signal_type *input, const struct vco_signal_type *fault)
{
	struct turck_unit *unit = &encoder->unit;
	struct turck_slot *slot = unit->slot;
	u16 index;

	encoder->profile = (struct vco_encoder){
		build->dev, TURCK_ENCODER_SHIFT, turck_sub(unit, TURCK_ENCODER),
	};
	vco_encoder_hook(&encoder->profile, &turck_write_hook, slot);
	for (index = TURCK_OBJ_LOAD_VALUE; index <= TURCK_OBJ_DIAG_MAPPING; index++)
		vco_entry_hook(turck_encoder_entry(encoder, index), &turck_write_hook, slot);
	vco_entry_hook(turck_encoder_entry(encoder, TURCK_OBJ_FLAGS), &turck_write_hook, slot);
	vco_entry_hook(turck_encoder_entry(encoder, TURCK_OBJ_NATIVE), &turck_write_hook, slot);

	encoder->diagnosis = turck_show(unit, TURCK_DIAGNOSIS, TURCK_ENCODER, TURCK_OBJ_DIAGNOSIS);
	turck_show_fields(slot, TURCK_OUTPUT, layout->control,
			  turck_encoder_entry(encoder, TURCK_OBJ_CONTROL), &encoder->control);
	turck_show_fields(slot, TURCK_PARAMETERS, layout->config,
			  turck_encoder_entry(encoder, TURCK_OBJ_CONFIG), &encoder->config);
	if (layout->mode)
		turck_show_fields(slot, TURCK_PARAMETERS, layout->mode,
				  turck_encoder_entry(encoder, TURCK_OBJ_BASIC_MODE),
				  &encoder->mode);

	turck_signal_add(build, slot, &encoder->input, input, true, "input", unit->channel + 1);
	encoder->input.sampled = true;
	turck_signal_add(build, slot, &encoder->fault, fault, true, "fault", unit->channel + 1);
}
