/* SPDX-License-Identifier: GPL-2.0 */
/* Object dictionaries from the images that the vcanopen command makes of files. */
#ifndef VCO_MODELS_IMAGE_H
#define VCO_MODELS_IMAGE_H

#include "model.h"

int vco_image_check(const struct vcanopen_image *image, size_t size, struct vco_errtext *errtext);
int vco_image_load(struct vco_build *build, const struct vcanopen_image *image);

#endif
