// SPDX-License-Identifier: GPL-2.0
/*
 * The analogue inputs of CiA 404. The profile works a channel's process value out from one signal,
 * in up to four widths, so the curve of the width that was seen best goes to that signal.
 */

#include <math.h>

#include "learn.h"

#define PROFILE_MEASURING	404
#define OBJ_OFFSET		0x6124
#define OBJ_FACTOR		0x6126
#define OBJ_SCALING_OFFSET	0x6127
#define OBJ_VALUE		0x6130
#define OBJ_DIGITS		0x6132
/* From the REAL32 to each of the integers. */
#define WIDTH_STEP		0x1000
#define DIGITS_MAX		9
#define SIGNAL_MAX		1e6

union real64 {
	double number;
	uint64_t bits;
};

static double analog_meaning(const struct seen_node *node, uint16_t index, uint8_t channel,
			     uint64_t bits)
{
	const struct entry *entry = dictionary_find(&node->dictionary, index, channel);

	return entry ? exact_value(number_meaning(entry->type, bits & type_mask(entry->type))) : 0;
}

static double analog_setting(const struct seen_node *node, uint16_t index, uint8_t channel)
{
	return analog_meaning(node, index, channel,
			      dictionary_get(&node->dictionary, index, channel));
}

static double analog_peak(const struct seen_node *node, const struct seen_entry *seen)
{
	double peak = 0;
	size_t i;

	for (i = 0; seen && i < seen->history.count; i++)
		peak = fmax(peak, fabs(analog_meaning(node, seen->index, seen->sub,
						      seen->history.points[i].value)));
	return peak;
}

static bool analog_is_value(const struct seen_node *node, const struct seen_entry *seen)
{
	return node->profile == PROFILE_MEASURING && seen->sub &&
	       seen->index >= VCO_AREA_PROFILE && seen->index < VCO_AREA_PROFILE_END &&
	       seen->index % WIDTH_STEP == OBJ_VALUE % WIDTH_STEP;
}

/* Whether another width of the same value has the curve. */
bool analog_is_derived(const struct seen_node *node, const struct seen_entry *seen)
{
	uint16_t index;

	for (index = OBJ_VALUE; analog_is_value(node, seen) && index < VCO_AREA_PROFILE_END;
	     index += WIDTH_STEP) {
		const struct seen_entry *other = seen_entry_find(node, index, seen->sub);

		if (other && other->moves &&
		    ((long)(other->history.count - seen->history.count) ?:
		     (long)(other->reads.done - seen->reads.done) ?: seen->index - index) > 0)
			return true;
	}
	return false;
}

/* An integer has cut digits off, which a real from about that time may still have. */
static double analog_refine(const struct seen_node *node, const struct seen_entry *real,
			    size_t near, double whole, double scale)
{
	size_t i;

	for (i = near - !!near; real && i <= near + 1 && i < real->history.count; i++) {
		double value = analog_meaning(node, OBJ_VALUE, real->sub,
					      real->history.points[i].value);

		if (trunc(value * scale) == whole)
			return value;
	}
	return whole / scale;
}

/* That of the channel's signal, in REAL64. It is empty if the entry has none to give. */
struct history analog_curve_of(const struct seen_node *node, const struct seen_entry *seen)
{
	const struct seen_entry *real = seen_entry_find(node, OBJ_VALUE, seen->sub);
	double scale = pow(10, analog_setting(node, OBJ_DIGITS, seen->sub));
	double factor = analog_setting(node, OBJ_FACTOR, seen->sub) ?: 1;
	double offset = analog_setting(node, OBJ_OFFSET, seen->sub) +
			analog_setting(node, OBJ_SCALING_OFFSET, seen->sub);
	struct history curve = {};
	size_t near = 0, i;

	for (i = 0; analog_is_value(node, seen) && i < seen->history.count; i++) {
		const struct point *point = &seen->history.points[i];
		double value = analog_meaning(node, seen->index, seen->sub, point->value);
		union real64 input;

		while (real && near + 1 < real->history.count &&
		       real->history.points[near + 1].time <= point->time)
			near++;
		if (seen != real)
			value = analog_refine(node, real, near, value, scale);
		input.number = (value - offset) / factor;
		if (!(fabs(input.number) <= SIGNAL_MAX))
			return (struct history){};
		history_add(&curve, point->time, input.bits);
	}
	return curve;
}

/* Where the log has a value as a real and as an integer, their ratio shows the decimal digits. */
void analog_learn_digits(struct seen_node *node)
{
	size_t i;

	for (i = 0; i < node->entry_count; i++) {
		const struct seen_entry *seen = node->entries[i];
		double real, digits;

		if (!analog_is_value(node, seen) || seen->index == OBJ_VALUE ||
		    dictionary_find(&node->dictionary, OBJ_DIGITS, seen->sub))
			continue;
		real = analog_peak(node, seen_entry_find(node, OBJ_VALUE, seen->sub));
		digits = round(log10(analog_peak(node, seen) / real));
		if (digits >= 1 && digits <= DIGITS_MAX)
			learn_put(node, (struct entry){
				OBJ_DIGITS, seen->sub, VCO_U8, .flags = VCO_RW,
				.name = meaning_of_standard(node->profile, OBJ_DIGITS, 1).name,
				.value.number = digits,
				.remark = "guessed: from the value as a real and as an integer",
			});
	}
}
