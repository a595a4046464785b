// SPDX-License-Identifier: GPL-2.0
/* The counters of the BL20-E-2CNT-2PWM, which count and measure at once. */

#include <linux/bitfield.h>
#include <linux/string.h>

#include "encoder.h"

/* 5801h. */
#define MAIN_DIRECTION		GENMASK(1, 0)
#define MEASURES_PERIOD		BIT(2)
#define QUIET			BIT(3)
#define Z_INVERTED		BIT(5)
#define INVERTED_PHASES		GENMASK(7, 6)
#define RESERVED_FILTERS	(BIT(13) | BIT(15))
#define COUNT_MODE		GENMASK(19, 16)
#define Z_MODE			GENMASK(23, 20)
#define REGISTER_READ		GENMASK(31, 24)
#define REGISTERS_PER_COUNTER	0x20

#define BASIC_FUNCTION		0	/* a main direction that ignores the limits */
#define FIRST_AB_MODE		2
#define INPUTS_ONLY		0xf
static const u8 edges_of_mode[INPUTS_ONLY + 1] = { 1, 2, 1, 2, 4 };

enum z_mode { Z_ALARM, Z_GATE, Z_LATCH_ONCE, Z_LATCH, Z_LATCH_ONCE_GATE, Z_LATCH_GATE, Z_MODES };

#define STATUS_RUNS		BIT(0)
#define STATUS_Z		BIT(1)
#define STATUS_ENABLED		BIT(2)
#define STATUS_PWM_SHIFT	3
#define STATUS_SPECIAL		BIT(5)

#define FLAG_TIMEOUT		BIT(0)
#define FLAG_SPECIAL		BIT(1)
#define FLAG_RETRIGGER		BIT(2)

#define DIAGNOSIS_OVERFLOW	BIT(4)
#define DIAGNOSIS_UNDERFLOW	BIT(5)
#define DIAGNOSIS_PARAMETER	BIT(6)

#define NATIVE_ENABLED		BIT(0)
#define NATIVE_RUNS		BIT(1)
#define NATIVE_SPECIAL		BIT(2)
#define NATIVE_HOLDS		BIT(3)
#define NATIVE_UP		BIT(4)
#define NATIVE_Z		BIT(5)
#define NATIVE_PHASE_SHIFT	6

/* The second byte of 5805h, from bit 0 up. */
static const u8 native_events[BITS_PER_BYTE] = {
	TURCK_EVENT_CAM_LOW, TURCK_EVENT_CAM_HIGH, TURCK_EVENT_UNDERFLOW, TURCK_EVENT_OVERFLOW,
	TURCK_EVENT_ZERO, TURCK_EVENT_TIMEOUT, TURCK_EVENT_EDGE, TURCK_EVENT_REQUEST,
};

/* The images. The bytes that are not named here are the channels' own, and the PWMs'. */
#define CHANNELS		2
#define PROCESS_BYTES		24
#define PARAMETER_BYTES		16
#define AUXILIARIES		3

enum { INPUT_COMMON = 6, INPUT_READ_ADDRESS };
enum { OUTPUT_WRITE = 5, OUTPUT_WRITE_ADDRESS, OUTPUT_READ_ADDRESS };
enum { PROCESS_DATA = 8, PROCESS_AUXILIARY = 12 };
enum { PARAMETER_READ_ADDRESSES = 10, PARAMETER_WRITE_ADDRESSES = 13 };

#define COMMON_BITS_PER_CHANNEL	2
#define COMMON_BAD_PARAMETER	BIT(4)
#define COMMON_READ_ABORTED	BIT(5)
#define WRITE_REQUEST		BIT(7)
/* The second auxiliary register of each direction is in no object. */
#define SECOND_READ_INITIAL	0x21
#define SECOND_WRITE_INITIAL	0x61

static const struct turck_register_row counter_registers[] = {
	{ 0x20, VCO_OBJ_POSITIONS }, { 0x21, TURCK_OBJ_MEASURED }, { 0x23, TURCK_OBJ_LOAD_VALUE },
	{ 0x24, VCO_OBJ_AREA_LOW }, { 0x25, VCO_OBJ_AREA_HIGH }, { 0x26, VCO_OBJ_CAM_LOW },
	{ 0x27, VCO_OBJ_CAM_HIGH }, { 0x28, TURCK_OBJ_LATCH }, { 0x29, TURCK_OBJ_INTEGRATION },
	{ 0x2a, TURCK_OBJ_FACTOR }, { 0x2b, TURCK_OBJ_DIVISOR }, { 0x2d, TURCK_OBJ_TIMEOUT },
	{ 0x2f, VCO_OBJ_CAM_HYSTERESIS }, { 0x30, TURCK_OBJ_PULSE_WIDTH }, {}
};

static const struct turck_field control_fields[CHANNELS][2] = {
	{ TURCK_FIELD(0, 8, 0) },
	{ TURCK_FIELD(0, 8, 1) },
};

static const struct turck_field config_fields[CHANNELS][3] = {
	{ TURCK_FIELD(0, 24, 0), TURCK_FIELD(24, 8, 10) },
	{ TURCK_FIELD(0, 24, 3), TURCK_FIELD(24, 8, 12) },
};

struct channel {
	struct turck_counter counter;
	struct turck_registers *registers;	/* the module's */
	struct turck_pwm *pwm;
	u8 shown_events;
};

static struct channel *counter_2cnt_channel_of(struct turck_unit *unit)
{
	return container_of(unit, struct channel, counter.encoder.unit);
}

static bool counter_2cnt_has_sound_parameters(const struct turck_counter *counter, u32 config)
{
	u8 mode = FIELD_GET(COUNT_MODE, config);

	return (edges_of_mode[mode] || mode == INPUTS_ONLY) && !(config & RESERVED_FILTERS) &&
	       FIELD_GET(Z_MODE, config) < Z_MODES && turck_counter_has_sound_limits(counter);
}

static void counter_2cnt_retrigger(struct turck_counter *counter, u8 event)
{
	turck_encoder_set(&counter->encoder, TURCK_OBJ_LATCH, counter->count);
	counter->count = counter->counting.load;
	turck_counter_note(counter, event);
}

static void counter_2cnt_use_edge(struct turck_counter *counter, enum z_mode mode)
{
	bool is_once = mode == Z_LATCH_ONCE || mode == Z_LATCH_ONCE_GATE;

	if (mode == Z_ALARM)
		turck_counter_note(counter, TURCK_EVENT_EDGE);
	else if (mode != Z_GATE && !(is_once && counter->has_used_edge))
		counter_2cnt_retrigger(counter, TURCK_EVENT_EDGE);
	counter->has_used_edge = true;
}

static void counter_2cnt_obey(struct turck_counter *counter, u32 config, bool is_sound)
{
	bool has_edge = turck_counter_gate_rose(counter, config & Z_INVERTED);
	u8 edges = edges_of_mode[FIELD_GET(COUNT_MODE, config)];
	enum z_mode mode = FIELD_GET(Z_MODE, config);
	u8 control = counter->encoder.control;
	bool has_special = !(control & TURCK_2CNT_NO_SPECIAL);
	bool is_gated = has_special && (mode == Z_GATE || mode >= Z_LATCH_ONCE_GATE);
	bool is_directed = FIELD_GET(MAIN_DIRECTION, config) > BASIC_FUNCTION + 1;

	counter->counting = (struct turck_counting){
		.is_open = is_sound && edges && !(control & TURCK_2CNT_DISABLED) &&
			   ((control & TURCK_2CNT_ENABLED) || (is_gated && counter->gate_level)),
		.wrap = !(control & TURCK_2CNT_CONTINUOUS) ? TURCK_WRAP_AND_STOP :
			is_directed ? TURCK_RELOAD : TURCK_WRAP,
		.load = turck_encoder_get(&counter->encoder, TURCK_OBJ_LOAD_VALUE),
		.has_limits = FIELD_GET(MAIN_DIRECTION, config) != BASIC_FUNCTION,
	};
	turck_counter_evaluate(counter, edges, FIELD_GET(COUNT_MODE, config) >= FIRST_AB_MODE,
			       FIELD_GET(INVERTED_PHASES, config));
	if (!counter->counting.is_open)
		counter->has_stopped = false;
	if (!has_special)
		counter->has_used_edge = false;
	else if (has_edge && is_sound && !(control & TURCK_2CNT_DISABLED))
		counter_2cnt_use_edge(counter, mode);
	if (turck_counter_control_rose(counter, TURCK_2CNT_RETRIGGER))
		counter_2cnt_retrigger(counter, TURCK_EVENT_REQUEST);
}

/* While the master holds the flags still, what happens waits for their release. */
static u8 counter_2cnt_events_to_show(struct channel *channel)
{
	struct turck_counter *counter = &channel->counter;

	if (turck_counter_control_rose(counter, TURCK_2CNT_HOLD_FLAGS)) {
		channel->shown_events = counter->events;
		counter->events = 0;
	} else if (!(counter->encoder.control & TURCK_2CNT_HOLD_FLAGS)) {
		channel->shown_events = counter->events;
	}
	return channel->shown_events;
}

static void counter_2cnt_show_events(struct turck_encoder *encoder, u8 events)
{
	unsigned int bit;

	encoder->flags = turck_counter_flags(events) |
			 turck_flag(events & TURCK_EVENT_CAM_HIGH, TURCK_FLAG_CMP2) |
			 turck_flag(events & TURCK_EVENT_CAM_LOW, TURCK_FLAG_CMP1) |
			 turck_flag(events & TURCK_EVENT_REQUEST, FLAG_RETRIGGER) |
			 turck_flag(events & TURCK_EVENT_EDGE, FLAG_SPECIAL) |
			 turck_flag(events & TURCK_EVENT_TIMEOUT, FLAG_TIMEOUT);
	encoder->native[1] = 0;
	for (bit = 0; bit < BITS_PER_BYTE; bit++)
		encoder->native[1] |= turck_flag(events & native_events[bit], BIT(bit));
}

static void counter_2cnt_show_status(struct turck_counter *counter, u32 config)
{
	bool runs = counter->counting.is_open && !counter->has_stopped;
	struct turck_encoder *encoder = &counter->encoder;
	u8 control = encoder->control;

	encoder->status = turck_encoder_direction(encoder) | turck_flag(runs, STATUS_RUNS) |
			  turck_flag(counter->gate_level, STATUS_Z) |
			  turck_flag(!(control & TURCK_2CNT_DISABLED), STATUS_ENABLED) |
			  turck_flag(!(control & TURCK_2CNT_NO_SPECIAL), STATUS_SPECIAL) |
			  encoder->optional << STATUS_PWM_SHIFT;
	encoder->native[0] = turck_flag(!(control & TURCK_2CNT_DISABLED), NATIVE_ENABLED) |
			     turck_flag(runs, NATIVE_RUNS) |
			     turck_flag(!(control & TURCK_2CNT_NO_SPECIAL), NATIVE_SPECIAL) |
			     turck_flag(control & TURCK_2CNT_HOLD_FLAGS, NATIVE_HOLDS) |
			     turck_flag(encoder->direction > 0, NATIVE_UP) |
			     turck_flag(counter->gate_level, NATIVE_Z) |
			     (turck_counter_phases(counter) << NATIVE_PHASE_SHIFT ^
			      (config & INVERTED_PHASES));
}

static u8 counter_2cnt_diagnosis_of(u8 events, bool is_sound)
{
	return turck_flag(!is_sound, DIAGNOSIS_PARAMETER) |
	       turck_flag(events & TURCK_EVENT_OVERFLOW, DIAGNOSIS_OVERFLOW) |
	       turck_flag(events & TURCK_EVENT_UNDERFLOW, DIAGNOSIS_UNDERFLOW);
}

/* Begins the module's update. */
static void counter_2cnt_write_registers(struct turck_registers *registers)
{
	const u8 *addresses = &registers->slot->images[TURCK_PARAMETERS][PARAMETER_WRITE_ADDRESSES];
	const u8 *outputs = registers->slot->images[TURCK_OUTPUT];
	unsigned int i;

	registers->slot->images[TURCK_INPUT][INPUT_COMMON] =
		turck_registers_obey(registers, outputs[OUTPUT_WRITE] & WRITE_REQUEST,
				     outputs[OUTPUT_WRITE_ADDRESS], &outputs[PROCESS_DATA]);
	for (i = 0; i < AUXILIARIES; i++)
		if (outputs[OUTPUT_WRITE] & BIT(i))
			turck_register_write(registers, addresses[i],
					     &outputs[PROCESS_AUXILIARY + i * sizeof(u32)]);
}

/* Ends it. */
static void counter_2cnt_read_registers(const struct turck_registers *registers)
{
	const u8 *addresses = &registers->slot->images[TURCK_PARAMETERS][PARAMETER_READ_ADDRESSES];
	const u8 *outputs = registers->slot->images[TURCK_OUTPUT];
	u8 *inputs = registers->slot->images[TURCK_INPUT];
	unsigned int i;

	inputs[INPUT_READ_ADDRESS] = outputs[OUTPUT_READ_ADDRESS] & TURCK_REGISTER_ADDRESS;
	if (!turck_register_read(registers, inputs[INPUT_READ_ADDRESS], &inputs[PROCESS_DATA]))
		inputs[INPUT_COMMON] |= COMMON_READ_ABORTED;
	for (i = 0; i < AUXILIARIES; i++)
		turck_register_read(registers, addresses[i],
				    &inputs[PROCESS_AUXILIARY + i * sizeof(u32)]);
}

static void counter_2cnt_fill_image(const struct channel *channel, bool is_sound)
{
	const struct turck_encoder *encoder = &channel->counter.encoder;
	u8 *inputs = encoder->unit.slot->images[TURCK_INPUT], number = encoder->unit.channel;

	memcpy(&inputs[number * sizeof(encoder->native)], encoder->native, sizeof(encoder->native));
	inputs[INPUT_COMMON] |= encoder->optional << number * COMMON_BITS_PER_CHANNEL;
	if (!is_sound || !turck_pwm_has_sound_parameters(channel->pwm))
		inputs[INPUT_COMMON] |= COMMON_BAD_PARAMETER;
}

static void counter_2cnt_channel_update(struct turck_unit *unit)
{
	struct channel *channel = counter_2cnt_channel_of(unit);
	struct turck_counter *counter = &channel->counter;
	struct turck_encoder *encoder = &counter->encoder;
	u32 config = encoder->config;
	bool reports = !(config & QUIET), is_sound;

	if (!unit->channel)
		counter_2cnt_write_registers(channel->registers);
	is_sound = counter_2cnt_has_sound_parameters(counter, config);
	turck_counter_run(counter);
	turck_counter_take_preset(counter);
	counter_2cnt_obey(counter, config, is_sound);
	turck_counter_measure(counter, turck_encoder_get(encoder, TURCK_OBJ_INTEGRATION) *
				       TURCK_TIME_UNIT_NS);
	turck_counter_show_scaled(counter, config & MEASURES_PERIOD);
	counter_2cnt_show_events(encoder, counter_2cnt_events_to_show(channel));
	*encoder->diagnosis = reports ? counter_2cnt_diagnosis_of(counter->events, is_sound) : 0;
	turck_counter_finish(counter, counter->count, reports, reports && !is_sound);
	turck_encoder_run_cams(encoder);

	encoder->optional = turck_pwm_update(channel->pwm, encoder->profile.cams);
	counter_2cnt_show_status(counter, config);
	turck_encoder_publish(encoder);
	counter_2cnt_fill_image(channel, is_sound);
	if (unit->channel == CHANNELS - 1)
		counter_2cnt_read_registers(channel->registers);
}

static void counter_2cnt_channel_reset(struct turck_unit *unit)
{
	turck_counter_reset(unit);
	turck_pwm_reset(counter_2cnt_channel_of(unit)->pwm);
}

int turck_2cnt_attach(struct turck_slot *slot, struct vco_build *build)
{
	static const struct turck_unit_ops ops = {
		.update = counter_2cnt_channel_update, .reset = counter_2cnt_channel_reset,
	};
	struct turck_registers *registers = vco_device_zalloc(build->dev, sizeof(*registers));
	unsigned int i;

	if (!registers)
		return -ENOMEM;
	turck_encoder_reserve(slot, PROCESS_BYTES, PROCESS_BYTES, PARAMETER_BYTES);
	slot->images[TURCK_PARAMETERS][PARAMETER_READ_ADDRESSES + 1] = SECOND_READ_INITIAL;
	slot->images[TURCK_PARAMETERS][PARAMETER_WRITE_ADDRESSES + 1] = SECOND_WRITE_INITIAL;

	for (i = 0; i < CHANNELS; i++) {
		const struct turck_encoder_layout layout = { control_fields[i], config_fields[i] };
		struct channel *channel = turck_unit_new(slot, struct channel, &ops, i);

		if (!channel)
			return -ENOMEM;
		channel->counter.encoder.config =
			FIELD_PREP(Z_MODE, Z_GATE) |
			FIELD_PREP(REGISTER_READ, (i + 1) * REGISTERS_PER_COUNTER);
		turck_counter_init(&channel->counter, build, &layout);
		channel->registers = registers;
		turck_registers_add(registers, &channel->counter.encoder, counter_registers,
				    i * REGISTERS_PER_COUNTER, &channel->counter.count);
		channel->pwm = turck_pwm_add(&channel->counter, build, registers);
		if (!channel->pwm)
			return -ENOMEM;
	}
	return 0;
}
