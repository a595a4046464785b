// SPDX-License-Identifier: GPL-2.0
/*
 * CiA 404: the analogue input of a measuring device.
 *
 * The device samples on a fixed grid, but a timer runs only while a sample
 * could differ from the last: after a write, while a source moves the signal,
 * and while the filter settles.
 */

#include <linux/math64.h>
#include <linux/minmax.h>

#include "../base/fixed.h"
#include "../base/ratio.h"
#include "../base/real.h"
#include "../signals/source.h"
#include "cia404.h"
#include "unsupported.h"

#define SIGNATURE_ZERO		0x6f72657a	/* "zero" */
#define SIGNATURE_TARE		0x61726174	/* "tara" */
#define MOVING_AVERAGE		1

/* What single precision holds for certain. Beyond it lies rounding error. */
#define SIGNIFICANT_DIGITS	6

#define STATUS_DEFECT		BIT(0)
#define STATUS_OVER		BIT(1)
#define STATUS_UNDER		BIT(2)

#define STIMULUS_LIMIT		VCO_FIXED(1000000)

/* From a REAL32 object to its first integer view, and from each view to the next. */
#define VIEW_STEP		0x1000
#define FIELD_VALUES \
	(BIT(VCO_AI_FIELD_VALUE) | BIT(VCO_AI_FIRST_FIELD_VALUE) | BIT(VCO_AI_SECOND_FIELD_VALUE))
#define QUANTITIES \
	(FIELD_VALUES | BIT(VCO_AI_OFFSET) | BIT(VCO_AI_VALUE) | BIT(VCO_AI_DELTA) | \
	 BIT(VCO_AI_SPAN_BEGIN) | BIT(VCO_AI_SPAN_END) | BIT(VCO_AI_FIRST_VALUE) | \
	 BIT(VCO_AI_SECOND_VALUE) | BIT(VCO_AI_TARE) | BIT(VCO_AI_NET_VALUE))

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
	[VCO_AI_FILTER_TYPE]	= 0x61a0,
	[VCO_AI_MODE]		= 0x6112,
	[VCO_AI_FIRST_FIELD_VALUE] = 0x6120,
	[VCO_AI_FIRST_VALUE]	= 0x6121,
	[VCO_AI_SECOND_FIELD_VALUE] = 0x6122,
	[VCO_AI_SECOND_VALUE]	= 0x6123,
	[VCO_AI_TARE]		= 0x6138,
	[VCO_AI_AUTOTARE]	= 0x6139,
	[VCO_AI_NET_VALUE]	= 0x6140,
	[VCO_AI_PERIOD]		= 0x6114,
};

/* An integer view counts in the last of the decimal digits. A field value has none. */
static unsigned int cia404_digits_of(const struct vco_analog_input *input,
				     enum vco_analog_object object)
{
	u64 digits = vco_entry_get(input->objects[VCO_AI_DIGITS], 0);

	return FIELD_VALUES & BIT(object) ? 0 : min_t(u64, digits, VCO_FIXED_DIGITS);
}

static s64 cia404_integer_value(const struct vco_analog_input *input, enum vco_analog_object object,
				const struct vco_entry *view)
{
	return div_s64(vco_entry_get_fixed(view, 0), int_pow(10, cia404_digits_of(input, object)));
}

s64 vco_cia404_get(const struct vco_analog_input *input, enum vco_analog_object object,
		   s64 otherwise)
{
	int view;

	for (view = VCO_AI_INTEGER_VIEWS - 1; view >= 0 && !input->objects[object]; view--)
		if (input->integers[object][view])
			return cia404_integer_value(input, object, input->integers[object][view]);
	return vco_entry_get_fixed(input->objects[object], otherwise);
}

/* Returns whether the REAL32 changed. */
static bool cia404_set(struct vco_analog_input *input, enum vco_analog_object object, s64 value)
{
	s64 whole = vco_fixed_cut(value, cia404_digits_of(input, object));
	unsigned int view;

	for (view = 0; view < VCO_AI_INTEGER_VIEWS; view++) {
		struct vco_entry *entry = input->integers[object][view];

		if (entry)
			vco_entry_set(entry, vco_type_from_whole(entry->type, whole));
	}
	return vco_entry_set_fixed(input->objects[object], value);
}

static enum vco_defect cia404_find_defect(const struct vco_analog_input *input)
{
	if (input->condition.value != VCO_SENSOR_OK)
		return input->condition.value;
	if (input->stimulus.value < input->sensor->min)
		return VCO_SENSOR_SHORT;
	return input->stimulus.value > input->sensor->max ? VCO_SENSOR_BREAK : VCO_SENSOR_OK;
}

/* Returns whether the filter has further to go. */
static bool cia404_filter(struct vco_analog_input *input, s64 field_value)
{
	u16 constant = vco_entry_get(input->objects[VCO_AI_FILTER], 0);
	s64 step = 0;

	if (input->has_value && constant && vco_entry_get(input->objects[VCO_AI_FILTER_TYPE], true))
		step = div_s64(field_value - input->filtered, constant);
	input->filtered = step ? input->filtered + step : field_value;
	input->has_value = true;
	return input->filtered != field_value;
}

static s64 cia404_difference(const struct vco_analog_input *input, enum vco_analog_object from,
			     enum vco_analog_object to)
{
	return vco_fixed_add(vco_cia404_get(input, to, 0), -vco_cia404_get(input, from, 0));
}

/* Along the line through the two scaling points. Points that a file leaves alike give none. */
static s64 cia404_on_line(const struct vco_analog_input *input, s64 field_value)
{
	s64 run = cia404_difference(input, VCO_AI_FIRST_FIELD_VALUE, VCO_AI_SECOND_FIELD_VALUE);
	s64 rise = cia404_difference(input, VCO_AI_FIRST_VALUE, VCO_AI_SECOND_VALUE), value;

	if (!run || !rise)
		return field_value;
	value = vco_fixed_add(field_value, -vco_cia404_get(input, VCO_AI_FIRST_FIELD_VALUE, 0));
	value = vco_ratio_scale((run < 0) == (rise < 0) ? value : -value,
				vco_ratio(abs(rise), abs(run)));
	return vco_fixed_add(value, vco_cia404_get(input, VCO_AI_FIRST_VALUE, 0));
}

/* Whether the process value is other than the field value. */
bool vco_cia404_scales(const struct vco_analog_input *input)
{
	return cia404_on_line(input, 0) || cia404_on_line(input, VCO_FIXED_ONE) != VCO_FIXED_ONE ||
	       vco_cia404_get(input, VCO_AI_FACTOR, VCO_FIXED_ONE) != VCO_FIXED_ONE ||
	       vco_cia404_get(input, VCO_AI_SCALING_OFFSET, 0) ||
	       vco_cia404_get(input, VCO_AI_OFFSET, 0);
}

static void cia404_compute_value(struct vco_analog_input *input)
{
	const struct vco_sensor *sensor = input->sensor;
	s64 value = sensor->linearise ? sensor->linearise(input->filtered) : input->filtered;

	value = cia404_on_line(input, value);
	value = vco_fixed_mul(value, vco_cia404_get(input, VCO_AI_FACTOR, VCO_FIXED_ONE));
	value = vco_fixed_add(value, vco_cia404_get(input, VCO_AI_SCALING_OFFSET, 0));
	/* As a REAL32, so that the offset that autozero stores cancels it exactly. */
	input->scaled = vco_real32_to_decimal(vco_real32_from_fixed(value));
	value = vco_fixed_add(input->scaled, vco_cia404_get(input, VCO_AI_OFFSET, 0));
	input->value = vco_fixed_round(value, SIGNIFICANT_DIGITS);
}

static void cia404_trigger(struct vco_analog_input *input, enum vco_analog_object object)
{
	unsigned int view;

	vco_tpdo_trigger(input->part.dev, input->objects[object]);
	for (view = 0; view < VCO_AI_INTEGER_VIEWS; view++)
		vco_tpdo_trigger(input->part.dev, input->integers[object][view]);
}

/* A delta of 0 turns the event off. A device that has none sends every change. */
static void cia404_publish_value(struct vco_analog_input *input)
{
	s64 change = vco_fixed_add(input->value, -input->value_sent);
	s64 delta = vco_cia404_get(input, VCO_AI_DELTA, 1);
	s64 tare = vco_cia404_get(input, VCO_AI_TARE, 0);
	bool has_moved = delta && abs(change) > abs(delta);

	cia404_set(input, VCO_AI_VALUE, input->value);
	cia404_set(input, VCO_AI_NET_VALUE, vco_fixed_add(input->value, -tare));
	if (has_moved)
		cia404_trigger(input, VCO_AI_VALUE);
	if (has_moved || (delta && tare != input->tare))
		cia404_trigger(input, VCO_AI_NET_VALUE);
	input->tare = tare;
}

static void cia404_publish_status(struct vco_analog_input *input)
{
	s64 begin = vco_cia404_get(input, VCO_AI_SPAN_BEGIN, -VCO_FIXED_MAX);
	s64 end = vco_cia404_get(input, VCO_AI_SPAN_END, VCO_FIXED_MAX);
	u8 status = input->defect ? STATUS_DEFECT : 0;

	/* A file that leaves both ends at 0 has not set a span. */
	if (input->has_value && (begin || end))
		status |= (input->value > end ? STATUS_OVER : 0) |
			  (input->value < begin ? STATUS_UNDER : 0);
	vco_firmware_show(input->part.dev, input->objects[VCO_AI_STATUS], status);
}

/* 6114h counts microseconds. No source changes its signal faster than the least here. */
static u64 cia404_period_of(const struct vco_analog_input *input)
{
	u64 period = (u64)(u32)vco_entry_get(input->objects[VCO_AI_PERIOD], 0) * NSEC_PER_USEC;

	return period ? max_t(u64, period, VCO_STEP_MIN_NS) :
			(u64)input->sensor->period_ms * NSEC_PER_MSEC;
}

/* Sets the timer for the next point of the grid, which may be this very moment. */
static void cia404_plan_sample(struct vco_analog_input *input)
{
	u64 period = cia404_period_of(input);
	struct vco_device *dev = input->part.dev;
	u64 past;

	if (dev->state == VCO_OFF || vco_timer_is_set(&input->sampler.base))
		return;
	div64_u64_rem(vco_now(dev) - input->last_sample, period, &past);
	if (past || vco_now(dev) == input->last_sample)
		vco_dev_timer_at(&input->sampler, vco_now(dev) - past + period);
	else
		vco_dev_timer_at(&input->sampler, vco_now(dev));
}

static void cia404_sample(struct vco_analog_input *input)
{
	const struct vco_sensor *sensor = input->sensor;
	s64 field_value;

	input->last_sample = vco_now(input->part.dev);
	if (input->dormant || !vco_entry_get(input->objects[VCO_AI_MODE], true))
		return;

	if (vco_signal_sample(&input->stimulus))
		cia404_plan_sample(input);
	field_value = input->stimulus.value;
	input->defect = cia404_find_defect(input);
	if (!input->defect) {
		if (sensor->to_field_value)
			field_value = sensor->to_field_value(field_value);
		cia404_set(input, VCO_AI_FIELD_VALUE, field_value);
		if (cia404_filter(input, field_value))
			cia404_plan_sample(input);
		cia404_compute_value(input);
	}
	/* First, so that an EMCY goes out ahead of the PDO. */
	if (input->sampled)
		input->sampled(input->owner);
	if (!input->defect)
		cia404_publish_value(input);
	cia404_publish_status(input);
}

static void cia404_sampler_expired(struct vco_timer *timer)
{
	cia404_sample(container_of(timer, struct vco_analog_input, sampler.base));
}

static void cia404_wake(struct vco_analog_input *input)
{
	input->dormant = false;
	cia404_plan_sample(input);
}

static void cia404_signal_written(struct vco_signal *signal)
{
	cia404_wake(signal->owner);
}

static u32 cia404_object_check(void *owner, const struct vco_entry *entry, u64 value)
{
	struct vco_analog_input *input = owner;

	if (entry == input->objects[VCO_AI_AUTOZERO])
		return value == SIGNATURE_ZERO ? 0 : VCO_ABORT_VALUE;
	if (entry == input->objects[VCO_AI_AUTOTARE])
		return vco_check_supported(entry, value, value == SIGNATURE_TARE);
	if (entry == input->objects[VCO_AI_FILTER_TYPE])
		return vco_check_supported(entry, value, value <= MOVING_AVERAGE);
	return entry->type == VCO_REAL32 && !vco_real32_is_finite(value) ? VCO_ABORT_VALUE : 0;
}

/* Shows a write in the other views, and leaves the written bits as they are. */
static void cia404_spread(struct vco_analog_input *input, enum vco_analog_object object,
			  struct vco_entry *entry)
{
	u64 written = entry->present.number;

	cia404_set(input, object,
		   entry == input->objects[object] ? vco_entry_get_fixed(entry, 0) :
						     cia404_integer_value(input, object, entry));
	vco_entry_set(entry, written);
}

static void cia404_object_written(void *owner, struct vco_entry *entry)
{
	u16 real_index = VCO_AREA_PROFILE + entry->index % VIEW_STEP;
	struct vco_analog_input *input = owner;
	struct vco_entry *offset = input->objects[VCO_AI_OFFSET];
	unsigned int i;

	for (i = 0; i < VCO_AI_OBJECTS; i++)
		if ((QUANTITIES & BIT(i)) && object_index[i] == real_index)
			cia404_spread(input, i, entry);

	if (entry == input->objects[VCO_AI_AUTOZERO]) {
		bool changed = cia404_set(input, VCO_AI_OFFSET, -input->scaled);

		if (offset)
			vco_access_written(input->part.dev, offset, changed);
	}
	if (entry == input->objects[VCO_AI_AUTOTARE] && entry->present.number == SIGNATURE_TARE)
		cia404_set(input, VCO_AI_TARE, input->value);
	if (entry == input->objects[VCO_AI_PERIOD])
		vco_dev_timer_stop(&input->sampler);
	cia404_wake(input);
}

static void cia404_object_transmitted(void *owner, struct vco_entry *entry)
{
	u16 real_index = VCO_AREA_PROFILE + entry->index % VIEW_STEP;
	struct vco_analog_input *input = owner;

	if (real_index == object_index[VCO_AI_VALUE] ||
	    real_index == object_index[VCO_AI_NET_VALUE])
		input->value_sent = input->value;
}

static void cia404_input_reset(struct vco_part *part)
{
	struct vco_analog_input *input = container_of(part, struct vco_analog_input, part);

	input->has_value = false;
	input->scaled = 0;
	input->value = input->dormant ? vco_cia404_get(input, VCO_AI_VALUE, 0) : 0;
	cia404_sample(input);
}

static void cia404_input_restart(struct vco_part *part)
{
	cia404_plan_sample(container_of(part, struct vco_analog_input, part));
}

static void cia404_add_signals(struct vco_build *build, struct vco_analog_input *input, u8 channel)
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

	vco_signal_add(build->signals, &input->stimulus, &stimulus, cia404_signal_written, input,
		       "%s%u", input->sensor->quantity, channel);
	vco_signal_add(build->signals, &input->condition, &condition, cia404_signal_written, input,
		       "sensor%u", channel);
	input->stimulus.value = input->sensor->initial;
	input->stimulus.unit = input->sensor->unit;
	input->stimulus.sampled = true;
}

struct vco_analog_input *vco_cia404_add_input(struct vco_build *build, u8 channel,
					      const struct vco_sensor *sensor)
{
	static const struct vco_part_ops ops = {
		.reset_application = cia404_input_reset, .restart = cia404_input_restart,
	};
	static const struct vco_hook strict_hook = {
		.check = cia404_object_check,
		.written = cia404_object_written,
		.transmitted = cia404_object_transmitted,
	};
	static const struct vco_hook open_hook = {
		.check = cia404_object_check,
		.written = cia404_object_written,
		.transmitted = cia404_object_transmitted,
		.takes_any = true,
	};
	struct vco_analog_input *input = vco_part_new(build->dev, struct vco_analog_input, &ops);
	struct vco_od *od = &build->dev->od;
	unsigned int i, view;

	if (!input)
		return NULL;

	input->sensor = sensor;
	for (i = 0; i < VCO_AI_OBJECTS; i++) {
		const struct vco_hook *hook = i <= VCO_AI_MODE ? &strict_hook : &open_hook;

		input->objects[i] = vco_od_number(od, object_index[i], channel);
		vco_entry_hook(input->objects[i], hook, input);
		for (view = 0; view < VCO_AI_INTEGER_VIEWS && (QUANTITIES & BIT(i)); view++) {
			u16 index = object_index[i] + (view + 1) * VIEW_STEP;

			input->integers[i][view] = vco_od_number(od, index, channel);
			vco_entry_hook(input->integers[i][view], hook, input);
		}
	}
	vco_dev_timer_init(build->dev, &input->sampler, cia404_sampler_expired);
	cia404_add_signals(build, input, channel);
	return input;
}
