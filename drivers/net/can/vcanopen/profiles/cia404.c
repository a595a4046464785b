// SPDX-License-Identifier: GPL-2.0
/*
 * CiA 404: the analogue input of a measuring device.
 *
 * The device samples on a fixed grid, but a timer runs only while a sample
 * could differ from the last: after a write, and while the filter settles.
 */

#include <linux/math64.h>
#include <linux/minmax.h>

#include "../lib/fixed.h"
#include "../lib/real32.h"
#include "cia404.h"

#define SIGNATURE_ZERO		0x6f72657a	/* "zero" */

/* What single precision holds for certain. Beyond it lies rounding error. */
#define SIGNIFICANT_DIGITS	6

#define STATUS_DEFECT		BIT(0)
#define STATUS_OVER		BIT(1)
#define STATUS_UNDER		BIT(2)

#define STIMULUS_LIMIT		VCO_FIXED(1000000)

static const u16 object_index[VCO_AI_OBJECTS] = {
	[VCO_AI_FIELD_VALUE]	= 0x6100,
	[VCO_AI_OFFSET]		= 0x6124,
	[VCO_AI_AUTOZERO]	= 0x6125,
	[VCO_AI_FACTOR]		= 0x6126,
	[VCO_AI_SCALING_OFFSET]	= 0x6127,
	[VCO_AI_VALUE]		= 0x6130,
	[VCO_AI_DIGITS]		= 0x6132,
	[VCO_AI_DELTA]		= 0x6133,
	[VCO_AI_SPAN_BEGIN]	= 0x6148,
	[VCO_AI_SPAN_END]	= 0x6149,
	[VCO_AI_STATUS]		= 0x6150,
	[VCO_AI_FILTER]		= 0x61a1,
	[VCO_AI_VALUE_I32]	= 0x9130,
};

static s64 get_real(const struct vco_analog_input *input, enum vco_analog_object object,
		    s64 otherwise)
{
	const struct vco_entry *entry = input->objects[object];

	return entry ? vco_real32_to_decimal(entry->present.number) : otherwise;
}

static bool set_real(struct vco_analog_input *input, enum vco_analog_object object, s64 value)
{
	return vco_entry_set(input->objects[object], vco_real32_from_fixed(value));
}

static enum vco_defect find_defect(const struct vco_analog_input *input)
{
	if (input->condition.value != VCO_SENSOR_OK)
		return input->condition.value;
	if (input->stimulus.value < input->sensor->min)
		return VCO_SENSOR_SHORT;
	return input->stimulus.value > input->sensor->max ? VCO_SENSOR_BREAK : VCO_SENSOR_OK;
}

/* Returns whether the filter has further to go. */
static bool filter(struct vco_analog_input *input, s64 field_value)
{
	u16 constant = vco_entry_get(input->objects[VCO_AI_FILTER], 0);
	s64 step = 0;

	if (input->has_value && constant)
		step = div_s64(field_value - input->filtered, constant);
	input->filtered = step ? input->filtered + step : field_value;
	input->has_value = true;
	return input->filtered != field_value;
}

static void compute_value(struct vco_analog_input *input)
{
	const struct vco_sensor *sensor = input->sensor;
	s64 value = sensor->linearise ? sensor->linearise(input->filtered) : input->filtered;

	value = vco_fixed_mul(value, get_real(input, VCO_AI_FACTOR, VCO_FIXED_ONE));
	value = vco_fixed_add(value, get_real(input, VCO_AI_SCALING_OFFSET, 0));
	/* As a REAL32, so that the offset that autozero stores cancels it exactly. */
	input->scaled = vco_real32_to_decimal(vco_real32_from_fixed(value));
	value = vco_fixed_add(input->scaled, get_real(input, VCO_AI_OFFSET, 0));
	input->value = vco_fixed_round(value, SIGNIFICANT_DIGITS);
}

static void publish_value(struct vco_analog_input *input)
{
	s64 whole = vco_fixed_cut(input->value, vco_entry_get(input->objects[VCO_AI_DIGITS], 0));
	s64 change = vco_fixed_add(input->value, -input->value_sent);
	s64 delta = get_real(input, VCO_AI_DELTA, 0);

	set_real(input, VCO_AI_VALUE, input->value);
	vco_entry_set(input->objects[VCO_AI_VALUE_I32], clamp_t(s64, whole, S32_MIN, S32_MAX));
	if (delta && abs(change) > abs(delta)) {
		vco_tpdo_trigger(input->part.dev, input->objects[VCO_AI_VALUE]);
		vco_tpdo_trigger(input->part.dev, input->objects[VCO_AI_VALUE_I32]);
	}
}

static void publish_status(struct vco_analog_input *input)
{
	u8 status = input->defect ? STATUS_DEFECT : 0;

	if (input->has_value && input->value > get_real(input, VCO_AI_SPAN_END, VCO_FIXED_MAX))
		status |= STATUS_OVER;
	if (input->has_value && input->value < get_real(input, VCO_AI_SPAN_BEGIN, -VCO_FIXED_MAX))
		status |= STATUS_UNDER;
	if (vco_entry_set(input->objects[VCO_AI_STATUS], status))
		vco_tpdo_trigger(input->part.dev, input->objects[VCO_AI_STATUS]);
}

/* Sets the timer for the next point of the grid. */
static void plan_sample(struct vco_analog_input *input)
{
	u64 period = (u64)input->sensor->period_ms * NSEC_PER_MSEC;
	struct vco_device *dev = input->part.dev;
	u64 past;

	if (dev->state == VCO_OFF || vco_alarm_is_set(&input->sampler.alarm))
		return;
	div64_u64_rem(vco_now(dev) - input->last_sample, period, &past);
	vco_timer_at(&input->sampler, vco_now(dev) - past + period);
}

static void sample(struct vco_analog_input *input)
{
	const struct vco_sensor *sensor = input->sensor;
	s64 field_value = input->stimulus.value;

	input->last_sample = vco_now(input->part.dev);
	input->defect = find_defect(input);
	if (!input->defect) {
		if (sensor->to_field_value)
			field_value = sensor->to_field_value(field_value);
		set_real(input, VCO_AI_FIELD_VALUE, field_value);
		if (filter(input, field_value))
			plan_sample(input);
		compute_value(input);
	}
	/* First, so that an EMCY goes out ahead of the PDO. */
	if (input->sampled)
		input->sampled(input->owner);
	if (!input->defect)
		publish_value(input);
	publish_status(input);
}

static void sampler_rang(struct vco_alarm *alarm)
{
	sample(container_of(alarm, struct vco_analog_input, sampler.alarm));
}

static void signal_written(struct vco_signal *signal)
{
	plan_sample(signal->owner);
}

static u32 object_check(void *owner, const struct vco_entry *entry, u64 value)
{
	struct vco_analog_input *input = owner;

	if (entry == input->objects[VCO_AI_AUTOZERO])
		return value == SIGNATURE_ZERO ? 0 : VCO_ABORT_VALUE;
	return entry->type == VCO_REAL32 && !vco_real32_is_finite(value) ? VCO_ABORT_VALUE : 0;
}

static void object_written(void *owner, struct vco_entry *entry)
{
	struct vco_analog_input *input = owner;
	struct vco_entry *offset = input->objects[VCO_AI_OFFSET];

	if (entry == input->objects[VCO_AI_AUTOZERO] && offset)
		vco_access_written(input->part.dev, offset,
				   set_real(input, VCO_AI_OFFSET, -input->scaled));
	plan_sample(input);
}

static void object_transmitted(void *owner, struct vco_entry *entry)
{
	struct vco_analog_input *input = owner;

	if (entry == input->objects[VCO_AI_VALUE] || entry == input->objects[VCO_AI_VALUE_I32])
		input->value_sent = input->value;
}

static void input_reset(struct vco_part *part)
{
	struct vco_analog_input *input = container_of(part, struct vco_analog_input, part);

	input->has_value = false;
	input->scaled = 0;
	input->value = 0;
	sample(input);
}

static void input_restart(struct vco_part *part)
{
	plan_sample(container_of(part, struct vco_analog_input, part));
}

static void add_signals(struct vco_build *build, struct vco_analog_input *input, u8 channel)
{
	static const char *const conditions[] = {
		[VCO_SENSOR_OK] = "ok", [VCO_SENSOR_BREAK] = "break", [VCO_SENSOR_SHORT] = "short",
		NULL
	};
	static const struct vco_signal_type condition = {
		.kind = VCO_SIGNAL_WORD, .words = conditions,
	};
	static const struct vco_signal_type stimulus = {
		.kind = VCO_SIGNAL_NUMBER, .min = -STIMULUS_LIMIT, .max = STIMULUS_LIMIT,
	};

	vco_signal_add(build->signals, &input->stimulus, &stimulus, signal_written, input,
		       "%s%u", input->sensor->quantity, channel);
	vco_signal_add(build->signals, &input->condition, &condition, signal_written, input,
		       "sensor%u", channel);
	input->stimulus.value = input->sensor->initial;
}

/* Binds to the objects at sub-index @channel. Returns NULL when out of memory. */
struct vco_analog_input *vco_cia404_add_input(struct vco_build *build, u8 channel,
					      const struct vco_sensor *sensor)
{
	static const struct vco_part_ops ops = {
		.reset_application = input_reset, .restart = input_restart,
	};
	static const struct vco_hook hook = {
		.check = object_check, .written = object_written, .transmitted = object_transmitted,
	};
	struct vco_analog_input *input = vco_part_new(build->dev, struct vco_analog_input, &ops);
	unsigned int i;

	if (!input)
		return NULL;

	input->sensor = sensor;
	for (i = 0; i < VCO_AI_OBJECTS; i++) {
		input->objects[i] = vco_od_number(&build->dev->od, object_index[i], channel);
		vco_entry_hook(input->objects[i], &hook, input);
	}
	vco_timer_init(build->dev, &input->sampler, sampler_rang);
	add_signals(build, input, channel);
	return input;
}
