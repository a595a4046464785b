// SPDX-License-Identifier: GPL-2.0
/* The list of built-in models. */

#include <linux/errno.h>
#include <linux/string.h>

#include "models.h"

static const struct vco_model *const families[] = {
#define VCO_FAMILY(name)	vco_##name##_models,
#include "list.h"
};

const struct vco_model *vco_model_at(unsigned int position)
{
	const struct vco_model *model;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(families); i++)
		for (model = families[i]; model->name; model++)
			if (!position--)
				return model;
	return NULL;
}

const struct vco_model *vco_model_find(const char *name, struct vco_errtext *errtext)
{
	const struct vco_model *model;
	unsigned int i;

	for (i = 0; (model = vco_model_at(i)); i++)
		if (!strcmp(model->name, name))
			return model;

	vco_errtext_set(errtext, -EINVAL, "unknown model " VCO_QUOTED "; expected one of", name);
	for (i = 0; (model = vco_model_at(i)); i++)
		vco_errtext_append(errtext, " %s", model->name);
	return NULL;
}
