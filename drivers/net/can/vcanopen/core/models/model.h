/* SPDX-License-Identifier: GPL-2.0 */
/* What a model is, and the one table of models. */
#ifndef VCO_MODELS_MODEL_H
#define VCO_MODELS_MODEL_H

#include "../signals/build.h"

#define VCO_MODEL_OPTIONS_MAX	4

/* A whole number that "new_node" takes as key=value. One of a model's may be a list. */
struct vco_option {
	const char *name;
	u32 min, max, initial;
	const char *list;		/* its default, if it is one */
	/* What a list may hold, and NULL past the last. */
	const char *(*word)(unsigned int position);
};

/**
 * struct vco_model - a kind of device
 * @name: What "model =" takes.
 * @summary: Its line in "vcanopen models".
 * @default_id: The node ID of a node that is given none.
 * @reserved_from: Its code may look for objects from here to the end of the profile area, and
 *	trust their shape, so no user can add one there. 0 stands for the start of that area.
 * @options: Those of its own.
 * @variant: For the model's own use.
 * @describe: Fills the dictionary, and sets the device's features and bit rates.
 * @attach: Adds profiles, quirks and signals, once the services are there.
 */
struct vco_model {
	const char *name, *summary;
	u8 default_id;
	u16 reserved_from;
	struct vco_option options[VCO_MODEL_OPTIONS_MAX];
	const void *variant;
	int (*describe)(struct vco_build *build);
	int (*attach)(struct vco_build *build);
};

/* Its variant is a checked image. */
extern const struct vco_model vco_imported_model;

/**
 * vco_model_at() - walk the built-in models
 * @position: Counted from 0.
 *
 * Return: The model, or NULL past the last.
 */
const struct vco_model *vco_model_at(unsigned int position);

/**
 * vco_model_find() - find a built-in model
 * @name: Its name.
 * @errtext: Gets the list of models if there is none of that name.
 *
 * Return: The model, or NULL.
 */
const struct vco_model *vco_model_find(const char *name, struct vco_errtext *errtext);

#endif
