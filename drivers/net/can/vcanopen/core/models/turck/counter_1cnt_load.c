// SPDX-License-Identifier: GPL-2.0
/* The 1CNT's load commands, which come from the output image or by way of 5810h and 6810h. */

#include <linux/bitfield.h>
#include <linux/string.h>

#include "counter_1cnt.h"

/* A byte of the output image has the commands, and its first four the value for them. */
#define OUTPUT_LOADS		5

#define LOAD_VALUE		BIT(0)
#define LOAD_PREPARE		BIT(1)
#define LOAD_REFERENCE1		BIT(2)
#define LOAD_REFERENCE2		BIT(3)
#define LOAD_OUTPUTS		BIT(4)
#define COUNTING_LOADS		GENMASK(4, 0)

#define LOAD_LOW_LIMIT		BIT(0)
#define LOAD_HIGH_LIMIT		BIT(1)
#define LOAD_INTEGRATION	BIT(2)
#define MEASURING_LOADS		(GENMASK(2, 0) | LOAD_OUTPUTS)

/* The value for LOAD_OUTPUTS. */
#define OUTPUTS_FUNCTION1	GENMASK(1, 0)
#define OUTPUTS_FUNCTION2	GENMASK(5, 4)
#define OUTPUTS_HYSTERESIS	GENMASK(15, 8)
#define OUTPUTS_PULSE_MS	GENMASK(23, 16)

/* The answer, in the input image. */
#define LOAD_RUNS		BIT(0)
#define LOAD_FAILED		BIT(1)

#define PULSE_UNIT_MS		2

/* A change of any of these parameters undoes what the master has loaded. */
static void load_take_parameters(struct single *cnt)
{
	u32 config = cnt->counter.encoder.config;
	const struct single_settings configured = {
		.low_limit = counter_1cnt_get(cnt, TURCK_OBJ_MEASURE_LOW),
		.high_limit = counter_1cnt_get(cnt, TURCK_OBJ_MEASURE_HIGH),
		.integration = counter_1cnt_get(cnt, TURCK_OBJ_INTEGRATION),
		.functions = {
			config >> DO_FUNCTION_SHIFT(0) & DO_FUNCTION,
			config >> DO_FUNCTION_SHIFT(1) & DO_FUNCTION,
		},
		.hysteresis = counter_1cnt_get(cnt, VCO_OBJ_CAM_HYSTERESIS),
		.pulse_ms = counter_1cnt_get(cnt, TURCK_OBJ_PULSE_WIDTH) * PULSE_UNIT_MS,
	};

	if (memcmp(&configured, &cnt->configured, sizeof(configured)))
		cnt->settings = configured;
	cnt->configured = configured;
}

static void load_show(struct single *cnt, u16 index, s32 value)
{
	vco_entry_overwrite(turck_encoder_entry(&cnt->counter.encoder, index), value);
}

/* Loading the counter itself also sets where it starts over. */
static bool load_start_value(struct single *cnt, s32 value, bool at_once)
{
	bool fits = value >= counter_1cnt_get(cnt, VCO_OBJ_AREA_LOW) &&
		    value <= counter_1cnt_get(cnt, VCO_OBJ_AREA_HIGH);

	if (fits)
		cnt->load_value = value;
	if (fits && at_once)
		cnt->counter.count = value;
	load_show(cnt, TURCK_OBJ_LOAD_VALUE, cnt->load_value);
	return fits;
}

static bool load_for_counting(struct single *cnt, u8 command, u32 value)
{
	switch (command) {
	case LOAD_VALUE:
	case LOAD_PREPARE:
		return load_start_value(cnt, value, command == LOAD_VALUE);
	case LOAD_REFERENCE1:
		load_show(cnt, VCO_OBJ_CAM_HIGH, value);
		return true;
	case LOAD_REFERENCE2:
		load_show(cnt, VCO_OBJ_CAM_LOW, value);
		return true;
	case LOAD_OUTPUTS:
		cnt->settings.functions[0] = FIELD_GET(OUTPUTS_FUNCTION1, value);
		cnt->settings.functions[1] = FIELD_GET(OUTPUTS_FUNCTION2, value);
		cnt->settings.hysteresis = FIELD_GET(OUTPUTS_HYSTERESIS, value);
		cnt->settings.pulse_ms = FIELD_GET(OUTPUTS_PULSE_MS, value);
		return true;
	default:
		return false;
	}
}

static bool load_if_within(u32 *setting, u32 value, u32 least, u32 most)
{
	if (value < least || value > most)
		return false;
	*setting = value;
	return true;
}

static bool load_for_measuring(struct single *cnt, u8 command, u32 value)
{
	static const u32 highest[MODES] = {
		[FREQUENCY] = 200000000, [SPEED] = 25000000, [PERIOD] = 100000000,
	};
	struct single_settings *settings = &cnt->settings;
	u8 mode = cnt->counter.encoder.mode & MODE;

	if (mode >= MODES)
		return false;
	switch (command) {
	case LOAD_LOW_LIMIT:
		return load_if_within(&settings->low_limit, value, 0, highest[mode] - 1);
	case LOAD_HIGH_LIMIT:
		return load_if_within(&settings->high_limit, value, 1, highest[mode]);
	case LOAD_INTEGRATION:
		return load_if_within(&settings->integration, (u16)value, 1, INTEGRATION_MAX);
	case LOAD_OUTPUTS:
		settings->functions[0] = FIELD_GET(OUTPUTS_FUNCTION1, value);
		return true;
	default:
		return false;
	}
}

/* Brings the settings up to date. Returns the answer for the input image. */
u8 turck_1cnt_load(struct single *cnt)
{
	struct turck_encoder *encoder = &cnt->counter.encoder;
	const u8 *outputs = encoder->unit.slot->images[TURCK_OUTPUT];
	bool measures = encoder->mode & MEASURES;
	u8 loads = outputs[OUTPUT_LOADS] & (measures ? MEASURING_LOADS : COUNTING_LOADS);
	s32 prepared = counter_1cnt_get(cnt, TURCK_OBJ_LOAD_VALUE);
	u32 value = get_unaligned_le32(outputs);

	load_take_parameters(cnt);
	if (!encoder->unit.slot->is_live)
		return 0;

	/* By its value, since one PDO may have both objects and tells of one at a time. */
	if (prepared != cnt->load_value || turck_encoder_touched(encoder, TURCK_OBJ_LOAD_VALUE))
		cnt->has_load_error = !load_start_value(cnt, prepared, false);
	if (turck_encoder_touched(encoder, VCO_OBJ_PRESETS))
		cnt->has_load_error = !load_start_value(cnt, counter_1cnt_get(cnt, VCO_OBJ_PRESETS),
							true);
	/* Several commands at once match no case, and so fail. */
	if (loads & ~cnt->last_loads)
		cnt->has_load_error = !(measures ? load_for_measuring(cnt, loads, value) :
						   load_for_counting(cnt, loads, value));
	cnt->last_loads = loads;
	return turck_flag(loads, LOAD_RUNS) | turck_flag(cnt->has_load_error, LOAD_FAILED);
}
