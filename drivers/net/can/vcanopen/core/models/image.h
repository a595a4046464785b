/* SPDX-License-Identifier: GPL-2.0 */
/* Object dictionaries from the images that the vcanopen command makes of files. */
#ifndef VCO_MODELS_IMAGE_H
#define VCO_MODELS_IMAGE_H

#include "model.h"

/**
 * vco_image_check() - check an image before it becomes the variant of vco_imported_model
 * @image: Any bytes from a request.
 * @size: Their number.
 * @errtext: Gets the cause of an error.
 *
 * Return: 0, -EINVAL if it is damaged, or -E2BIG.
 */
int vco_image_check(const struct vcanopen_image *image, size_t size, struct vco_errtext *errtext);

/* The rest is private to this layer. */

int vco_image_load(struct vco_build *build, const struct vcanopen_image *image);

#endif
