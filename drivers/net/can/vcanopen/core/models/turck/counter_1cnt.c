// SPDX-License-Identifier: GPL-2.0
/* The BL20-1CNT-24VDC: a counter that counts or measures, with one real and one virtual output. */

#include <linux/bitfield.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "counter_1cnt.h"

/* 5808h. The two bits that acknowledge are reserved there, but are in the output image. */
#define SOFTWARE_GATE		BIT(0)
#define SYNC_ALLOWED		BIT(1)
#define CLEAR_FLAGS		BIT(2)
#define DO_VALUE(i)		BIT(3 + 2 * (i))
#define DO_ALLOWED(i)		BIT(4 + 2 * (i))
#define ACKNOWLEDGE_ERRORS	BIT(7)

#define STATUS_GATE		BIT(0)
#define STATUS_DI		BIT(1)
#define STATUS_DO(i)		BIT(3 + (i))
#define FLAG_SYNC		BIT(0)

#define DIAGNOSIS_DO		BIT(0)
#define DIAGNOSIS_SUPPLY	BIT(1)
#define DIAGNOSIS_PARAMETER(i)	BIT(2 + (i))
#define DIAGNOSIS_MODE		BIT(6)
#define DIAGNOSIS_MEASURES	BIT(7)

#define MEASURED_MAX		0xffffff
#define SECONDS_PER_MINUTE	60

/* The process images. Both begin with a value. */
#define PROCESS_BYTES		8
enum { INPUT_ERRORS = 4, INPUT_STATUS, INPUT_FLAGS };

#define ERRORS_FLAGS_CLEARED	BIT(2)
#define ERRORS_PARAMETER	BIT(5)
#define ERRORS_DO		BIT(6)
#define ERRORS_SUPPLY		BIT(7)

static const struct turck_encoder_layout single_layout = {
	.control = (const struct turck_field[]){ TURCK_FIELD(0, 8, 4), {} },
	.config = (const struct turck_field[]){ TURCK_FIELD(0, 32, 12), {} },
	.mode = (const struct turck_field[]){ TURCK_FIELD(0, 16, 0), {} },
};

static u8 counter_1cnt_parameter_errors(const struct single *cnt)
{
	bool is_upside_down = !turck_counter_has_sound_limits(&cnt->counter);
	s64 time = counter_1cnt_get(cnt, TURCK_OBJ_INTEGRATION);
	s64 high = counter_1cnt_get(cnt, TURCK_OBJ_MEASURE_HIGH);
	u32 mode = cnt->counter.encoder.mode;
	const bool of_counting[] = {
		is_upside_down || counter_1cnt_get(cnt, VCO_OBJ_AREA_HIGH) < 0,
		is_upside_down || counter_1cnt_get(cnt, VCO_OBJ_AREA_LOW) > 0,
		(mode & DI_INVERTED) && FIELD_GET(DI_FUNCTION, mode) == DI_LATCH,
		(mode & MAIN_DIRECTION) == MAIN_DIRECTION,
	}, of_measuring[] = {
		!counter_1cnt_get(cnt, TURCK_OBJ_PER_TURN),
		!time || time > INTEGRATION_MAX,
		!high || high > MEASURED_MAX,
		counter_1cnt_get(cnt, TURCK_OBJ_MEASURE_LOW) >= MEASURED_MAX,
	};
	u8 errors = turck_flag((mode & MODE) >= MODES, DIAGNOSIS_MODE);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(of_counting); i++)
		errors |= turck_flag(mode & MEASURES ? of_measuring[i] : of_counting[i],
				     DIAGNOSIS_PARAMETER(i));
	return errors;
}

static bool counter_1cnt_is_gate_open(const struct single *cnt)
{
	return (cnt->counter.encoder.control & SOFTWARE_GATE) &&
	       (FIELD_GET(DI_FUNCTION, cnt->counter.encoder.mode) != DI_GATE ||
		cnt->counter.gate_level);
}

static void counter_1cnt_use_edge(struct turck_counter *counter, u32 mode)
{
	bool may_sync = (counter->encoder.control & SYNC_ALLOWED) &&
			(!counter->has_used_edge || (mode & SYNC_PERIODIC));

	if (FIELD_GET(DI_FUNCTION, mode) == DI_LATCH) {
		turck_encoder_set(&counter->encoder, TURCK_OBJ_LATCH, counter->count);
		counter->count = counter->counting.load;
	} else if (FIELD_GET(DI_FUNCTION, mode) == DI_SYNC && may_sync) {
		counter->count = counter->counting.load;
		counter->has_used_edge = true;
		turck_counter_note(counter, TURCK_EVENT_EDGE);
	}
}

/* Returns the module's value: the count, or with a latch what it was at the last edge. */
static s32 counter_1cnt_count(struct single *cnt, bool is_sound, bool has_edge)
{
	static const u8 edges[] = { 1, 1, 2, 4 };
	struct turck_counter *counter = &cnt->counter;
	u32 mode = cnt->counter.encoder.mode, config = cnt->counter.encoder.config;
	bool was_open = counter->counting.is_open;

	counter->counting = (struct turck_counting){
		.is_open = is_sound && counter_1cnt_is_gate_open(cnt),
		.wrap = mode & MODE,
		.load = cnt->load_value,
		.has_limits = true,
	};
	turck_counter_evaluate(counter, edges[FIELD_GET(EVALUATION, config)], config & EVALUATION,
			       turck_flag(config & A_INVERTED, TURCK_PHASE_A) |
			       turck_flag(config & B_INVERTED, TURCK_PHASE_B));
	if ((mode & MAIN_DIRECTION) && counter->has_stopped &&
	    (counter->new_events & (TURCK_EVENT_OVERFLOW | TURCK_EVENT_UNDERFLOW)))
		counter->count = counter->counting.load;
	if (counter->counting.is_open && !was_open) {
		if (!(mode & GATE_INTERRUPTS))
			counter->count = counter->counting.load;
		counter->has_stopped = false;
	}
	if (turck_counter_control_rose(counter, SYNC_ALLOWED))
		counter->has_used_edge = false;
	if (has_edge && counter->counting.is_open)
		counter_1cnt_use_edge(counter, mode);
	if (mode & MAIN_DIRECTION)
		counter->events &= ~TURCK_EVENT_ZERO;
	return FIELD_GET(DI_FUNCTION, mode) == DI_LATCH ? counter_1cnt_get(cnt, TURCK_OBJ_LATCH) :
							  counter->count;
}

/* In thousandths of a hertz or of a turn a minute, or in microseconds. */
static s32 counter_1cnt_measure(struct single *cnt, bool is_sound)
{
	struct turck_counter *counter = &cnt->counter;
	s64 value;

	counter->counting.is_open = false;
	counter->counting.periods = cnt->settings.integration;
	if (!is_sound || !counter_1cnt_is_gate_open(cnt)) {
		counter->is_measuring = false;
		counter->frequency = 0;
		turck_counter_forget_period(counter);
		return 0;
	}

	turck_counter_measure(counter, (ktime_t)cnt->settings.integration * TURCK_TIME_UNIT_NS);
	value = div_s64(counter->frequency + VCO_FIXED_MILLI(1) / 2, VCO_FIXED_MILLI(1));
	if ((cnt->counter.encoder.mode & MODE) == SPEED)
		value = div_s64(value * SECONDS_PER_MINUTE,
				counter_1cnt_get(cnt, TURCK_OBJ_PER_TURN));
	else if ((cnt->counter.encoder.mode & MODE) == PERIOD)
		value = turck_counter_period_us(counter);
	if (value < cnt->settings.low_limit)
		turck_counter_note(counter, TURCK_EVENT_UNDERFLOW);
	if (value > cnt->settings.high_limit)
		turck_counter_note(counter, TURCK_EVENT_OVERFLOW);
	return min_t(s64, value, S32_MAX);
}

static bool counter_1cnt_compare_count(struct single *cnt, unsigned int i,
				       enum do_function function)
{
	const struct turck_counter *counter = &cnt->counter;
	s64 reference = counter_1cnt_get(cnt, i ? VCO_OBJ_CAM_LOW : VCO_OBJ_CAM_HIGH);
	ktime_t now = turck_now(&counter->encoder.unit);
	struct single_output *output = &cnt->outputs[i];
	s64 margin = output->level ? cnt->settings.hysteresis : 0;

	if (function == DO_FROM)
		return counter->count >= reference - margin;
	if (function == DO_UP_TO)
		return counter->count <= reference + margin;
	if (!cnt->settings.pulse_ms)
		return counter->count == reference;

	if (counter->new_events & (i ? TURCK_EVENT_CAM_LOW : TURCK_EVENT_CAM_HIGH))
		output->pulse_end = ktime_add_ms(now, cnt->settings.pulse_ms);
	if (now < output->pulse_end)
		turck_update_at(counter->encoder.unit.slot, output->pulse_end);
	return now < output->pulse_end;
}

static bool counter_1cnt_level_of(struct single *cnt, unsigned int i)
{
	static const u8 passed_limits[] = {
		[DO_FROM] = TURCK_EVENT_UNDERFLOW | TURCK_EVENT_OVERFLOW,
		[DO_UP_TO] = TURCK_EVENT_UNDERFLOW,
		[DO_EQUAL] = TURCK_EVENT_OVERFLOW,
	};
	enum do_function function = cnt->settings.functions[i];
	u8 control = cnt->counter.encoder.control;

	if (!(control & DO_ALLOWED(i)))
		return false;
	if (function == DO_SET)
		return control & DO_VALUE(i);
	if (cnt->counter.encoder.mode & MEASURES)
		return cnt->counter.new_events & passed_limits[function];
	return counter_1cnt_compare_count(cnt, i, function);
}

static bool counter_1cnt_terminal_of(const struct single *cnt)
{
	bool is_without_master = cnt->counter.encoder.unit.slot->is_without_master;
	u32 config = cnt->counter.encoder.config;

	switch (is_without_master ? FIELD_GET(ON_MASTER_LOST, config) : LOST_GO_ON) {
	case LOST_GO_ON:
		return cnt->outputs[0].level;
	case LOST_SUBSTITUTE:
		return config & DO1_SUBSTITUTE;
	case LOST_HOLD:
		return cnt->terminal.value;
	default:
		return false;
	}
}

static void counter_1cnt_drive_outputs(struct single *cnt)
{
	struct turck_encoder *encoder = &cnt->counter.encoder;
	unsigned int i;

	for (i = 0; i < OUTPUTS; i++) {
		struct single_output *output = &cnt->outputs[i];

		output->level = counter_1cnt_level_of(cnt, i);
		if (turck_encoder_touched(encoder, TURCK_OBJ_FLAGS) ||
		    turck_counter_control_rose(&cnt->counter, CLEAR_FLAGS))
			output->has_been_set = false;
		output->has_been_set |= output->level || (encoder->control & DO_VALUE(i));
		encoder->status |= turck_flag(output->level, STATUS_DO(i));
		encoder->flags |= turck_flag(output->has_been_set, TURCK_FLAG_CMP1 << i);
	}
	vco_signal_drive(&cnt->terminal, counter_1cnt_terminal_of(cnt) &&
			 encoder->fault.value != TURCK_COUNTER_SHORT &&
			 turck_has_field_supply(encoder->unit.slot));
}

/* The module has no cam of its own. Its outputs make one if they have the right functions. */
static void counter_1cnt_show_cam(const struct single *cnt)
{
	bool is_on = cnt->outputs[0].level && cnt->outputs[1].level &&
		     cnt->counter.encoder.unit.slot->is_live;

	turck_encoder_set(&cnt->counter.encoder, VCO_OBJ_CAM_STATE,
			  (is_on ^ counter_1cnt_get(cnt, VCO_OBJ_CAM_POLARITY)) &
			  counter_1cnt_get(cnt, VCO_OBJ_CAM_ENABLE));
}

/* @errors has the bits that need no acknowledgment. */
static void counter_1cnt_fill_image(struct single *cnt, u8 errors)
{
	const struct turck_encoder *encoder = &cnt->counter.encoder;
	u8 *inputs = encoder->unit.slot->images[TURCK_INPUT];
	u8 faults = turck_flag(encoder->fault.value == TURCK_COUNTER_RANGE, ERRORS_SUPPLY) |
		    turck_flag(encoder->fault.value == TURCK_COUNTER_SHORT &&
			       !(encoder->config & DO1_QUIET), ERRORS_DO);

	if (encoder->control & ACKNOWLEDGE_ERRORS)
		cnt->unacknowledged &= faults;
	else
		cnt->unacknowledged |= faults;

	put_unaligned_le32(encoder->position, inputs);
	inputs[INPUT_ERRORS] = errors | cnt->unacknowledged |
			       turck_flag(encoder->control & CLEAR_FLAGS, ERRORS_FLAGS_CLEARED);
	inputs[INPUT_STATUS] = encoder->status;
	inputs[INPUT_FLAGS] = encoder->flags;
}

static void counter_1cnt_update(struct turck_unit *unit)
{
	struct single *cnt = counter_1cnt_of(unit);
	struct turck_counter *counter = &cnt->counter;
	struct turck_encoder *encoder = &counter->encoder;
	bool measures = encoder->mode & MEASURES, has_edge;
	bool is_short = encoder->fault.value == TURCK_COUNTER_SHORT;
	u8 errors, diagnosis, load_status;
	s32 value;

	turck_1cnt_sync_parameters(cnt);
	errors = counter_1cnt_parameter_errors(cnt);
	if (turck_counter_control_rose(counter, CLEAR_FLAGS))
		counter->events = 0;
	turck_counter_run(counter);
	load_status = turck_1cnt_load(cnt);
	has_edge = turck_counter_gate_rose(counter, encoder->mode & DI_INVERTED);
	value = measures ? counter_1cnt_measure(cnt, !errors) :
			   counter_1cnt_count(cnt, !errors, has_edge);

	encoder->status = turck_encoder_direction(encoder) |
			  turck_flag(counter->gate_level, STATUS_DI) |
			  turck_flag(!errors && counter_1cnt_is_gate_open(cnt) &&
				     !counter->has_stopped, STATUS_GATE);
	encoder->flags = turck_counter_flags(counter->events) |
			 turck_flag(counter->events & TURCK_EVENT_EDGE, FLAG_SYNC);
	counter_1cnt_drive_outputs(cnt);

	diagnosis = errors |
		    turck_flag(is_short && !(encoder->config & DO1_QUIET), DIAGNOSIS_DO) |
		    turck_flag(encoder->fault.value == TURCK_COUNTER_RANGE, DIAGNOSIS_SUPPLY);
	diagnosis = encoder->config & ALL_QUIET ? 0 : diagnosis;
	*encoder->diagnosis = diagnosis | turck_flag(diagnosis && measures, DIAGNOSIS_MEASURES);
	turck_counter_finish(counter, value, diagnosis & (DIAGNOSIS_DO | DIAGNOSIS_SUPPLY),
			     diagnosis & errors);
	counter_1cnt_show_cam(cnt);
	turck_encoder_publish(encoder);
	counter_1cnt_fill_image(cnt, load_status | turck_flag(errors, ERRORS_PARAMETER));
}

static void counter_1cnt_reset(struct turck_unit *unit)
{
	struct single *cnt = counter_1cnt_of(unit);

	turck_counter_reset(unit);
	memset_startat(cnt, 0, outputs);
	cnt->load_value = counter_1cnt_get(cnt, TURCK_OBJ_LOAD_VALUE);
}

int turck_1cnt_attach(struct turck_slot *slot, struct vco_build *build)
{
	static const struct turck_unit_ops ops = {
		.update = counter_1cnt_update, .reset = counter_1cnt_reset,
		.loaded = turck_1cnt_parameters_loaded,
	};
	struct single *cnt = turck_unit_new(slot, struct single, &ops, 0);

	if (!cnt)
		return -ENOMEM;
	turck_encoder_reserve(slot, PROCESS_BYTES, PROCESS_BYTES, PARAMETER_BYTES);
	turck_counter_init(&cnt->counter, build, &single_layout);
	turck_1cnt_init_parameters(cnt);
	turck_signal_add(build, slot, &cnt->terminal, &vco_bit_type, false, "output", 1);
	return 0;
}
