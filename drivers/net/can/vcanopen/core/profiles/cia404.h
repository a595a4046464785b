/* SPDX-License-Identifier: GPL-2.0 */
/* CiA 404: the analogue input of a measuring device. */
#ifndef VCO_PROFILES_CIA404_H
#define VCO_PROFILES_CIA404_H

#include "../signals/build.h"

enum vco_defect {
	VCO_SENSOR_OK,
	VCO_SENSOR_BREAK,
	VCO_SENSOR_SHORT,
};

/* What is wired to an input. All values are fixed point. */
struct vco_sensor {
	const char *quantity;		/* names the signal */
	enum vco_unit unit;
	s64 initial;
	s64 min, max;			/* below it reads as a short circuit, above as a break */
	s64 (*to_field_value)(s64 stimulus);	/* optional, as is the way back */
	s64 (*linearise)(s64 field_value);
	u32 period_ms;
};

enum vco_analog_object {
	VCO_AI_FIELD_VALUE,
	VCO_AI_OFFSET,
	VCO_AI_AUTOZERO,
	VCO_AI_FACTOR,
	VCO_AI_SCALING_OFFSET,
	VCO_AI_VALUE,
	VCO_AI_DIGITS,
	VCO_AI_DELTA,
	VCO_AI_SPAN_BEGIN,
	VCO_AI_SPAN_END,
	VCO_AI_STATUS,
	VCO_AI_FILTER,
	VCO_AI_FILTER_TYPE,
	VCO_AI_MODE,
	/* A user's signal may write those from here on. */
	VCO_AI_FIRST_FIELD_VALUE,
	VCO_AI_FIRST_VALUE,
	VCO_AI_SECOND_FIELD_VALUE,
	VCO_AI_SECOND_VALUE,
	VCO_AI_TARE,
	VCO_AI_AUTOTARE,
	VCO_AI_NET_VALUE,
	VCO_AI_PERIOD,
	VCO_AI_OBJECTS
};

/* A quantity may also be there in 16, 24 and 32 bits. */
#define VCO_AI_INTEGER_VIEWS	3

struct vco_analog_input {
	struct vco_part part;
	const struct vco_sensor *sensor;
	struct vco_signal stimulus, condition;
	struct vco_entry *objects[VCO_AI_OBJECTS];	/* NULL where the device has none */
	struct vco_entry *integers[VCO_AI_OBJECTS][VCO_AI_INTEGER_VIEWS];

	struct vco_dev_timer sampler;
	ktime_t last_sample;
	bool dormant;			/* the dictionary's own values stand until a write */
	bool has_value;
	enum vco_defect defect;
	s64 filtered;			/* the field value after the filter */
	s64 scaled;			/* before the offset of 6124h */
	s64 value, value_sent;		/* the process value, and the last in a TPDO */
	s64 tare;			/* at the last sample */

	/* For the model: called after each sample that could change anything. */
	void (*sampled)(void *owner);
	void *owner;
};

/**
 * vco_cia404_add_input() - add one analogue input, with signals for its sensor
 * @build: The node that is being built.
 * @channel: The sub-index of its objects.
 * @sensor: What is wired to it, which must last.
 *
 * Return: The input, or NULL if there is no memory.
 */
struct vco_analog_input *vco_cia404_add_input(struct vco_build *build, u8 channel,
					      const struct vco_sensor *sensor);

/**
 * vco_cia404_add_inputs() - add an input with plain signals for each channel in the dictionary
 * @build: The node that is being built.
 *
 * The digital objects must be bound already, since settings that have no behaviour by now
 * reject all changes.
 *
 * Return: 0 or -ENOMEM.
 */
int vco_cia404_add_inputs(struct vco_build *build);

/* The rest is private to this layer. */

s64 vco_cia404_get(const struct vco_analog_input *input, enum vco_analog_object object,
		   s64 otherwise);
bool vco_cia404_scales(const struct vco_analog_input *input);

#endif
