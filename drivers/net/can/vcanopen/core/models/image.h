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

/**
 * vco_image_add_objects() - add an image's entries to those of a model
 * @dev: The device, which its model has described.
 * @model: That model.
 * @image: An image that has passed vco_image_check().
 * @errtext: Gets the cause of an error.
 *
 * Return: 0, -ENOMEM, -EEXIST if the model has one of the objects, or -EINVAL if it reserves one.
 */
int vco_image_add_objects(struct vco_device *dev, const struct vco_model *model,
			  const struct vcanopen_image *image, struct vco_errtext *errtext);

/* The rest is private to this layer. */

int vco_image_load(struct vco_build *build, const struct vcanopen_image *image);

#endif
