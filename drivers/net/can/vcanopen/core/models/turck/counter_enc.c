// SPDX-License-Identifier: GPL-2.0
/* The BL67-1CNT/ENC: a counter for an incremental encoder, with four inputs and four outputs. */

#include <linux/bitfield.h>
#include <linux/string.h>

#include "encoder.h"

/* 5801h. */
#define FILTER			GENMASK(1, 0)
#define EVALUATION		GENMASK(3, 2)
#define COUNTS_DOWN		BIT(4)
#define INVERTED_PHASES		GENMASK(7, 6)
#define DI3_IS_GROUND		BIT(9)
#define DO3_IS_SUPPLY		BIT(10)
#define SYNC_PERIODIC		BIT(13)
#define Z_INVERTED		BIT(15)
#define GATE_FUNCTION		GENMASK(26, 24)
#define GATE_INVERTED		BIT(27)
#define PULSE_AND_DIRECTION	BIT(28)
#define MEASURES_PERIOD		BIT(29)
/* Both edges of A, a threshold of 10 V, and the software gate alone. */
#define CONFIG_INITIAL		0x060b0008
#define REGISTER_OF_COUNT	32

enum gate { GATE_SHUT, GATE_DI0, GATE_Z = GATE_DI0 + 4, GATE_SOFTWARE, GATE_RESERVED };
enum evaluation { RISING_EDGE, FALLING_EDGE, BOTH_EDGES, FOUR_EDGES };

/* 5808h. */
#define SOFTWARE_GATE		BIT(0)
#define SYNC_REQUEST		BIT(1)
#define CLEAR_FLAGS		BIT(2)
#define OUTPUTS			GENMASK(7, 4)

#define DIAGNOSIS_UNDERFLOW	BIT(0)
#define DIAGNOSIS_OVERFLOW	BIT(1)
#define DIAGNOSIS_DO0		BIT(2)
#define DIAGNOSIS_PARAMETER	BIT(7)

/* 5805h. Its second byte begins as the diagnosis does. */
#define NATIVE_DOWN		BIT(0)
#define NATIVE_SYNCHRONISED	BIT(6)
#define NATIVE_PARAMETER	BIT(7)
#define NATIVE_ZERO		BIT(2)

#define OPTIONAL_Z		BIT(4)
#define OPTIONAL_PHASES		GENMASK(6, 5)

#define TERMINALS		4
#define LAST_TERMINAL		BIT(TERMINALS - 1)
#define WINDOW_NS		(100 * NSEC_PER_MSEC)

/* The images. Bytes 2 to 7 of the first two are the register interface. */
enum { INPUT_OPTIONAL, INPUT_NATIVE, INPUT_AUXILIARY = 8, INPUT_BYTES = 12 };
#define OUTPUT_BYTES		8
#define PARAMETER_BYTES		16

static const struct turck_register_row enc_registers[] = {
	{ REGISTER_OF_COUNT, VCO_OBJ_POSITIONS }, { 36, VCO_OBJ_AREA_LOW },
	{ 40, VCO_OBJ_AREA_HIGH }, { 44, TURCK_OBJ_LOAD_VALUE }, { 48, TURCK_OBJ_MEASURED },
	{ 52, TURCK_OBJ_FACTOR }, { 56, TURCK_OBJ_DIVISOR }, { 60, TURCK_OBJ_TIMEOUT }, {}
};

static const struct turck_encoder_layout enc_layout = {
	.control = (const struct turck_field[]){
		{ .in_object = 0, .in_image = 0, .width = 1 },	/* GATE */
		{ .in_object = 1, .in_image = 14, .width = 1 },	/* SYNC_REQ */
		{ .in_object = 2, .in_image = 8, .width = 1 },	/* RES_STS */
		{ .in_object = 4, .in_image = 4, .width = 4 },	/* DO0 to DO3 */
		{}
	},
	.config = (const struct turck_field[]){ TURCK_FIELD(0, 32, 0), {} },
	.mode = (const struct turck_field[]){ TURCK_FIELD(0, 8, 14), {} },
};

struct enc {
	struct turck_counter counter;
	struct turck_registers registers;
	struct vco_signal_group inputs, outputs;
};

static struct enc *counter_enc_of(struct turck_unit *unit)
{
	return container_of(unit, struct enc, counter.encoder.unit);
}

static bool counter_enc_has_sound_parameters(const struct turck_counter *counter, u32 config)
{
	return (config & FILTER) != FILTER && FIELD_GET(GATE_FUNCTION, config) != GATE_RESERVED &&
	       !((config & PULSE_AND_DIRECTION) && FIELD_GET(EVALUATION, config) == FOUR_EDGES) &&
	       turck_counter_has_sound_limits(counter);
}

/* The four inputs, and then Z. */
static u8 counter_enc_inputs_of(const struct enc *enc, u32 config)
{
	return (vco_signal_group_get(&enc->inputs) &
		~turck_flag(config & DI3_IS_GROUND, LAST_TERMINAL)) |
	       turck_flag(enc->counter.gate_level, OPTIONAL_Z);
}

static bool counter_enc_is_gate_open(const struct enc *enc, u32 config)
{
	enum gate gate = FIELD_GET(GATE_FUNCTION, config);

	if (gate == GATE_SHUT || !(enc->counter.encoder.control & SOFTWARE_GATE))
		return false;
	return gate == GATE_SOFTWARE ||
	       !(counter_enc_inputs_of(enc, config) & BIT(gate - GATE_DI0)) ==
	       !!(config & GATE_INVERTED);
}

static void counter_enc_obey(struct enc *enc, u32 config, bool is_sound)
{
	static const u8 edges[] = { 1, 1, 2, 4 };
	struct turck_counter *counter = &enc->counter;
	bool has_edge = turck_counter_gate_rose(counter, config & Z_INVERTED);

	counter->counting = (struct turck_counting){
		.is_open = is_sound && counter_enc_is_gate_open(enc, config),
		.has_limits = true,
	};
	turck_counter_evaluate(counter, edges[FIELD_GET(EVALUATION, config)],
			       !(config & PULSE_AND_DIRECTION), FIELD_GET(INVERTED_PHASES, config));
	if (config & COUNTS_DOWN)
		counter->counting.edges = -counter->counting.edges;
	if (FIELD_GET(EVALUATION, config) == FALLING_EDGE)
		counter->counting.is_late = !counter->counting.is_late;
	if (turck_counter_control_rose(counter, CLEAR_FLAGS))
		counter->events &= ~(TURCK_EVENT_UNDERFLOW | TURCK_EVENT_OVERFLOW);
	if (turck_counter_control_rose(counter, SYNC_REQUEST))
		counter->has_used_edge = false;
	if (has_edge && (counter->encoder.control & SYNC_REQUEST) &&
	    (!counter->has_used_edge || (config & SYNC_PERIODIC))) {
		counter->count = turck_encoder_get(&counter->encoder, TURCK_OBJ_LOAD_VALUE);
		counter->has_used_edge = true;
	}
}

static void counter_enc_drive_outputs(struct enc *enc, u32 config)
{
	struct turck_encoder *encoder = &enc->counter.encoder;
	u8 levels;

	levels = encoder->unit.slot->is_without_master ? 0 : FIELD_GET(OUTPUTS, encoder->control);
	levels |= turck_flag(config & DO3_IS_SUPPLY, LAST_TERMINAL);
	levels &= ~turck_flag(encoder->fault.value == TURCK_COUNTER_SHORT, BIT(0));
	vco_signal_group_drive(&enc->outputs,
			       turck_has_field_supply(encoder->unit.slot) ? levels : 0);
}

static void counter_enc_fill_image(struct enc *enc)
{
	const struct turck_encoder *encoder = &enc->counter.encoder;
	u8 *inputs = encoder->unit.slot->images[TURCK_INPUT];

	inputs[INPUT_OPTIONAL] = encoder->optional;
	memcpy(&inputs[INPUT_NATIVE], encoder->native, sizeof(encoder->native));
	turck_registers_show_short(&enc->registers, TURCK_REGISTER_ADDRESS);
	turck_register_read(&enc->registers, encoder->mode, &inputs[INPUT_AUXILIARY]);
}

static void counter_enc_update(struct turck_unit *unit)
{
	struct enc *enc = counter_enc_of(unit);
	struct turck_counter *counter = &enc->counter;
	struct turck_encoder *encoder = &counter->encoder;
	u32 config = encoder->config;
	bool is_sound;
	u8 limits;

	turck_registers_obey_short(&enc->registers, TURCK_REGISTER_ADDRESS);
	is_sound = counter_enc_has_sound_parameters(counter, config);
	turck_counter_run(counter);
	turck_counter_take_preset(counter);
	counter_enc_obey(enc, config, is_sound);
	turck_counter_measure(counter, WINDOW_NS);
	turck_counter_show_scaled(counter, config & MEASURES_PERIOD);
	counter_enc_drive_outputs(enc, config);

	limits = turck_flag(counter->events & TURCK_EVENT_UNDERFLOW, DIAGNOSIS_UNDERFLOW) |
		 turck_flag(counter->events & TURCK_EVENT_OVERFLOW, DIAGNOSIS_OVERFLOW);
	encoder->status = turck_encoder_direction(encoder);
	encoder->flags = turck_counter_flags(counter->events);
	*encoder->diagnosis = limits | turck_flag(encoder->fault.value, DIAGNOSIS_DO0) |
			      turck_flag(!is_sound, DIAGNOSIS_PARAMETER);
	encoder->native[0] = turck_flag(encoder->direction < 0, NATIVE_DOWN) |
			     turck_flag(counter->has_used_edge, NATIVE_SYNCHRONISED) |
			     turck_flag(!is_sound, NATIVE_PARAMETER);
	encoder->native[1] = limits | enc->registers.handshake |
			     turck_flag(counter->events & TURCK_EVENT_ZERO, NATIVE_ZERO);
	encoder->optional = counter_enc_inputs_of(enc, config) |
			    FIELD_PREP(OPTIONAL_PHASES, turck_counter_phases(counter) ^
							FIELD_GET(INVERTED_PHASES, config));
	turck_counter_finish(counter, counter->count, true, !is_sound);
	turck_encoder_run_cams(encoder);
	turck_encoder_publish(encoder);
	counter_enc_fill_image(enc);
}

static void counter_enc_inputs_written(struct vco_signal_group *group)
{
	turck_update(container_of(group, struct enc, inputs)->counter.encoder.unit.slot);
}

int turck_enc_attach(struct turck_slot *slot, struct vco_build *build)
{
	static const struct turck_unit_ops ops = {
		.update = counter_enc_update, .reset = turck_counter_reset,
	};
	struct enc *enc = turck_unit_new(slot, struct enc, &ops, 0);

	if (!enc)
		return -ENOMEM;
	enc->counter.encoder.config = CONFIG_INITIAL;
	enc->counter.encoder.mode = REGISTER_OF_COUNT;
	turck_encoder_reserve(slot, INPUT_BYTES, OUTPUT_BYTES, PARAMETER_BYTES);
	turck_counter_init(&enc->counter, build, &enc_layout);
	turck_registers_add(&enc->registers, &enc->counter.encoder, enc_registers, 0,
			    &enc->counter.count);
	return turck_signal_group_add(build, slot, &enc->inputs, "contact", TERMINALS,
				      counter_enc_inputs_written) ?:
	       turck_signal_group_add(build, slot, &enc->outputs, "output", TERMINALS, NULL);
}
