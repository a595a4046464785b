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
	VCO_OPTION_MODEL,		/* the model's own, in their order */
	VCO_OPTIONS = VCO_OPTION_MODEL + VCO_MODEL_OPTIONS_MAX
};

struct vco_options {
	const struct vco_model *model;
	const void *variant;		/* the model's, unless it is imported */
	u32 value[VCO_OPTIONS];
	const char *list;		/* lies in the text that was parsed */
	unsigned long given;		/* a bit for each option */
};

const struct vco_option *vco_option_at(const struct vco_model *model, unsigned int position);
void vco_options_init(struct vco_options *options, const struct vco_model *model);
int vco_options_set(struct vco_options *options, const char *key, const char *text,
		    struct vco_errtext *errtext);
int vco_options_parse_model(struct vco_options *options, char *text, struct vco_errtext *errtext);
int vco_options_parse(struct vco_options *options, char *text, struct vco_errtext *errtext);

#endif
