// SPDX-License-Identifier: GPL-2.0
/* The BL67-1CNT/ENC: a counter for an incremental encoder, with four inputs and four outputs. */

#include <linux/bitfield.h>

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
#define FOUR_EDGES		3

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

struct enc {
	struct turck_counter counter;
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

	if (gate == GATE_SHUT || !(*enc->counter.encoder.control & SOFTWARE_GATE))
		return false;
	return gate == GATE_SOFTWARE ||
	       !(counter_enc_inputs_of(enc, config) & BIT(gate - GATE_DI0)) ==
	       !!(config & GATE_INVERTED);
}

static void counter_enc_obey(struct enc *enc, u32 config, bool is_sound)
{
	static const s8 edges[] = { 1, 1, 2, 4 };
	struct turck_counter *counter = &enc->counter;
	bool has_edge = turck_counter_gate_rose(counter, config & Z_INVERTED);
	bool is_turned = hweight32(config & (INVERTED_PHASES | COUNTS_DOWN)) % 2;

	counter->counting = (struct turck_counting){
		.is_open = is_sound && counter_enc_is_gate_open(enc, config),
		.edges = edges[FIELD_GET(EVALUATION, config)] * (is_turned ? -1 : 1),
		.has_limits = true,
	};
	if (turck_counter_control_rose(counter, CLEAR_FLAGS))
		counter->events = 0;
	if (turck_counter_control_rose(counter, SYNC_REQUEST))
		counter->has_used_edge = false;
	if (has_edge && (*counter->encoder.control & SYNC_REQUEST) &&
	    (!counter->has_used_edge || (config & SYNC_PERIODIC))) {
		counter->count = turck_encoder_get(&counter->encoder, TURCK_OBJ_LOAD_VALUE);
		counter->has_used_edge = true;
	}
}

static void counter_enc_drive_outputs(struct enc *enc, u32 config)
{
	struct turck_encoder *encoder = &enc->counter.encoder;
	u8 levels;

	levels = encoder->unit.slot->is_without_master ? 0 : FIELD_GET(OUTPUTS, *encoder->control);
	levels |= turck_flag(config & DO3_IS_SUPPLY, LAST_TERMINAL);
	levels &= ~turck_flag(encoder->fault.value == TURCK_COUNTER_SHORT, BIT(0));
	vco_signal_group_drive(&enc->outputs,
			       turck_has_field_supply(encoder->unit.slot) ? levels : 0);
}

static void counter_enc_update(struct turck_unit *unit)
{
	struct enc *enc = counter_enc_of(unit);
	struct turck_counter *counter = &enc->counter;
	struct turck_encoder *encoder = &counter->encoder;
	u32 config = get_unaligned_le32(encoder->config);
	bool is_sound = counter_enc_has_sound_parameters(counter, config);
	u8 limits;

	turck_counter_run(counter);
	counter_enc_obey(enc, config, is_sound);
	turck_counter_measure(counter, WINDOW_NS);
	turck_counter_show_scaled(counter, config & MEASURES_PERIOD);
	counter_enc_drive_outputs(enc, config);

	limits = turck_flag(counter->events & TURCK_EVENT_UNDERFLOW, DIAGNOSIS_UNDERFLOW) |
		 turck_flag(counter->events & TURCK_EVENT_OVERFLOW, DIAGNOSIS_OVERFLOW);
	*encoder->status = turck_encoder_direction(encoder);
	*encoder->flags = turck_counter_flags(counter->events);
	*encoder->diagnosis = limits | turck_flag(encoder->fault.value, DIAGNOSIS_DO0) |
			      turck_flag(!is_sound, DIAGNOSIS_PARAMETER);
	encoder->native[0] = turck_flag(encoder->direction < 0, NATIVE_DOWN) |
			     turck_flag(counter->has_used_edge, NATIVE_SYNCHRONISED) |
			     turck_flag(!is_sound, NATIVE_PARAMETER);
	encoder->native[1] = limits | turck_flag(counter->events & TURCK_EVENT_ZERO, NATIVE_ZERO);
	*encoder->optional = counter_enc_inputs_of(enc, config) |
			     FIELD_PREP(OPTIONAL_PHASES, turck_counter_phases(counter) ^
							 FIELD_GET(INVERTED_PHASES, config));
	turck_counter_finish(counter, counter->count, true, !is_sound);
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
	turck_counter_init(&enc->counter, build);
	put_unaligned_le32(CONFIG_INITIAL, enc->counter.encoder.config);
	*enc->counter.encoder.mode = REGISTER_OF_COUNT;
	return turck_signal_group_add(build, slot, &enc->inputs, "contact", TERMINALS,
				      counter_enc_inputs_written) ?:
	       turck_signal_group_add(build, slot, &enc->outputs, "output", TERMINALS, NULL);
}
