/* SPDX-License-Identifier: GPL-2.0 */
/* What a model is, and what it is given to build a node with. */
#ifndef VCO_SIM_MODEL_H
#define VCO_SIM_MODEL_H

#include "../canopen/services.h"
#include "signal.h"

#define VCO_MODEL_OPTIONS_MAX	4

/* A whole number that "new_node" takes as key=value. One of a model's may be a list. */
struct vco_option {
	const char *name;
	u32 min, max, initial;
	const char *list;		/* its default, if it is one */
};

/* What an EDS says of a device besides its dictionary. */
struct vco_labels {
	const char *vendor, *product;
};

struct vco_build {
	struct vco_device *dev;
	struct list_head *signals;
	struct vco_labels *labels;
	const void *variant;
	const u32 *options;		/* in the order of the model's list */
	const char *list;		/* the option that is one, for the model to read */
	struct vco_why *why;
	void *state;			/* from describe() to attach() */
};

struct vco_model {
	const char *name;
	u8 default_id;
	struct vco_option options[VCO_MODEL_OPTIONS_MAX];
	const void *variant;		/* the model's own */
	/* Fills the dictionary, and sets the device's features and bit rates. */
	int (*describe)(struct vco_build *build);
	/* Adds profiles, quirks and signals, once the services are there. */
	int (*attach)(struct vco_build *build);
};

/* Its variant is a checked image. */
extern const struct vco_model vco_imported_model;

const struct vco_model *vco_model_at(unsigned int position);
const struct vco_model *vco_model_find(const char *name, struct vco_why *why);

#endif
