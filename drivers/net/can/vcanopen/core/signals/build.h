/* SPDX-License-Identifier: GPL-2.0 */
/* What a model and its profiles are given to build a node with. */
#ifndef VCO_SIGNALS_BUILD_H
#define VCO_SIGNALS_BUILD_H

#include "../canopen/services.h"
#include "signal.h"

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
	struct vco_errtext *errtext;
	void *state;			/* from describe() to attach() */
};

#endif
