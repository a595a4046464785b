// SPDX-License-Identifier: GPL-2.0
/* What can be written to a signal: a constant or a source. */

#include <linux/kernel.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "source.h"

#define NUMBER_KEY(name) \
	{ name, "X", "a number", vco_key_number, -VCO_FIXED_MAX, VCO_FIXED_MAX }
#define SIZE_KEY(name) \
	{ name, "X", "a number from 0 up", vco_key_number, 0, VCO_FIXED_MAX }

static const struct vco_key keys[VCO_SOURCE_KEYS] = {
	[VCO_SOURCE_FROM]	= NUMBER_KEY("from"),
	[VCO_SOURCE_TO]		= NUMBER_KEY("to"),
	[VCO_SOURCE_TIME]	= VCO_TIME_KEY("time"),
	[VCO_SOURCE_MEAN]	= NUMBER_KEY("mean"),
	[VCO_SOURCE_AMPLITUDE]	= NUMBER_KEY("amplitude"),
	[VCO_SOURCE_LOW]	= NUMBER_KEY("low"),
	[VCO_SOURCE_HIGH]	= NUMBER_KEY("high"),
	[VCO_SOURCE_PERIOD]	= VCO_TIME_KEY_FROM("period", "2ms", 2 * VCO_STEP_MIN_NS),
	[VCO_SOURCE_POINTS]	= { "points", "TIME:X,..." },
	[VCO_SOURCE_REPEAT]	= { "repeat", "0|1", "0 or 1", vco_key_whole, 0, 1 },
	[VCO_SOURCE_SIGNAL]	= { "signal", "NODE/SIGNAL" },
	[VCO_SOURCE_SIGNALS]	= { "signals", "NODE/SIGNAL,..." },
	[VCO_SOURCE_ABOVE]	= NUMBER_KEY("above"),
	[VCO_SOURCE_BELOW]	= NUMBER_KEY("below"),
	[VCO_SOURCE_GAIN]	= NUMBER_KEY("gain"),
	[VCO_SOURCE_OFFSET]	= NUMBER_KEY("offset"),
	[VCO_SOURCE_DELAY]	= VCO_TIME_KEY("delay"),
	[VCO_SOURCE_LAG]	= VCO_TIME_KEY("lag"),
	[VCO_SOURCE_START]	= NUMBER_KEY("start"),
	[VCO_SOURCE_MIN]	= NUMBER_KEY("min"),
	[VCO_SOURCE_MAX]	= NUMBER_KEY("max"),
	[VCO_SOURCE_NOISE]	= SIZE_KEY("noise"),
	[VCO_SOURCE_DRIFT]	= NUMBER_KEY("drift"),
};

static_assert(VCO_SOURCE_KEYS <= VCO_KEYS_MAX);

static const struct vco_shape *const shapes[] = {
	&vco_ramp, &vco_sine, &vco_square, &vco_table, &vco_follow, &vco_all, &vco_any, &vco_sum,
	&vco_integrate,
};

/* For a value that the user has spelt out. One that is computed is cut to the range. */
int vco_source_check_level(const struct vco_source *source, s64 level, struct vco_errtext *errtext)
{
	const struct vco_signal_type *type = source->signal->type;
	char text[VCO_NUMBER_SIZE];

	if (level >= vco_signal_to_fixed(type, type->min) &&
	    level <= vco_signal_to_fixed(type, type->max))
		return 0;
	vco_errtext_set(errtext, -ERANGE, "bad value %s; expected ", vco_format_fixed(text, level));
	vco_signal_append_accepted(type, errtext);
	return -ERANGE;
}

void vco_source_free(struct vco_source *source)
{
	if (!source)
		return;
	vco_inputs_free(source);
	kvfree(source->state);
	kfree(source);
}

static int source_text_build(struct vco_source *source, struct vco_source_text text, s64 constant,
			     struct vco_errtext *errtext)
{
	int err = vco_keys_parse(keys, &source->shape->syntax, text.words, &source->keys,
				 &text.words, errtext);

	if (err)
		return err;
	if (source->shape == &vco_constant)
		source->keys.value[VCO_SOURCE_MEAN] = vco_signal_to_fixed(source->signal->type,
									  constant);
	return source->shape->build(source, &text, errtext);
}

static const struct vco_shape *source_text_find_shape(const char *word)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(shapes); i++)
		if (!strcmp(word, shapes[i]->syntax.name))
			return shapes[i];
	return &vco_constant;
}

static int source_text_parse_constant(const struct vco_signal_type *type, char *text, s64 *constant,
				      struct vco_errtext *errtext)
{
	int err = vco_signal_parse(type, text, constant, errtext);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(shapes) && err == -EINVAL; i++)
		vco_errtext_append(errtext, "%s %s", i ? "," : "; or a source:",
				   shapes[i]->syntax.name);
	return err;
}

int vco_source_parse(struct vco_signal *signal, struct vco_source_text text,
		     struct vco_source **source, s64 *constant, struct vco_errtext *errtext)
{
	const struct vco_shape *shape;
	char *first;
	int err;

	*source = NULL;
	*constant = 0;
	if (signal->type->kind == VCO_SIGNAL_WORD)
		return vco_signal_parse(signal->type, text.words, constant, errtext);

	first = vco_next_word(&text.words);
	shape = source_text_find_shape(first ?: "");
	if (shape == &vco_constant) {
		err = source_text_parse_constant(signal->type, first, constant, errtext);
		if (err || !text.words || !*skip_spaces(text.words))
			return err;
	}

	*source = kzalloc(sizeof(**source), GFP_KERNEL_ACCOUNT);
	if (!*source)
		return -ENOMEM;
	(*source)->shape = shape;
	(*source)->signal = signal;
	err = source_text_build(*source, text, *constant, errtext);
	if (err) {
		vco_source_free(*source);
		*source = NULL;
	}
	return err;
}
