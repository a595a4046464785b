/* SPDX-License-Identifier: GPL-2.0 */
/* The key=value options of a new node. */
#ifndef VCO_SCENARIO_OPTIONS_H
#define VCO_SCENARIO_OPTIONS_H

#include "../models/model.h"

enum vco_common_option {
	VCO_OPTION_ID,
	VCO_OPTION_IDENTITY,		/* the four parts, in their order */
	VCO_OPTION_BITRATE = VCO_OPTION_IDENTITY + VCO_IDENTITY_PARTS,
	VCO_OPTION_POWERED,
	VCO_OPTION_BLOCK,
	VCO_OPTION_FIRMWARE,
	VCO_OPTION_FLASH_SIZE,
	VCO_OPTION_ERASE_TIME,		/* in milliseconds */
	VCO_OPTION_SCRIPT_TIMEOUT,	/* likewise */
	VCO_OPTION_READ_EVENTS,
	VCO_OPTION_EMCY_LONG_RPDO,
	VCO_OPTION_EMCY_BOOTUP,
	VCO_OPTION_LAX_PDOS,
	VCO_OPTION_MODEL,		/* the model's own, in their order */
	VCO_OPTIONS = VCO_OPTION_MODEL + VCO_MODEL_OPTIONS_MAX
};

struct vco_options {
	const struct vco_model *model;
	const void *variant;		/* the model's, unless it is imported */
	const struct vcanopen_image *more;	/* checked entries to add, or NULL */
	u32 value[VCO_OPTIONS];
	const char *list;		/* lies in the text that was parsed */
	unsigned long given;		/* a bit for each option */
};

/**
 * vco_option_at() - walk the options of all models, and then a model's own
 * @model: The model.
 * @position: Counted from 0.
 *
 * Return: The option, or NULL past the last.
 */
const struct vco_option *vco_option_at(const struct vco_model *model, unsigned int position);

/**
 * vco_options_init() - start from a model's defaults
 * @options: Gets them.
 * @model: The model.
 */
void vco_options_init(struct vco_options *options, const struct vco_model *model);

/**
 * vco_options_parse_model() - read a model's name and its options
 * @options: Gets the model and the values.
 * @text: MODEL [key=value...]. It is cut up, and must last as long as @options.
 * @errtext: Gets the cause of an error.
 *
 * Return: 0, -EINVAL or -ERANGE.
 */
int vco_options_parse_model(struct vco_options *options, char *text, struct vco_errtext *errtext);

/**
 * vco_options_parse() - read the options of a model that is known already
 * @options: From vco_options_init(). It gets the values.
 * @text: Any number of key=value words. It is cut up, and must last as long as @options.
 * @errtext: Gets the cause of an error.
 *
 * Return: 0, -EINVAL or -ERANGE.
 */
int vco_options_parse(struct vco_options *options, char *text, struct vco_errtext *errtext);

/* The rest is private to this layer. */

int vco_options_set(struct vco_options *options, const char *key, const char *text,
		    struct vco_errtext *errtext);

#endif
