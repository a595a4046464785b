/* SPDX-License-Identifier: GPL-2.0 */
/* Dictionaries to and from the images that the vcanopen command handles. */
#ifndef VCO_SIM_IMAGE_H
#define VCO_SIM_IMAGE_H

#include <uapi/linux/vcanopen_ioctl.h>

#include "bench.h"

/* image_load.c */
int vco_image_check(const struct vcanopen_image *image, size_t size, struct vco_why *why);
int vco_image_load(struct vco_build *build, const struct vcanopen_image *image);

/* image_dump.c */
struct vcanopen_image *vco_image_dump(struct vco_bench *bench, struct vco_node *node,
				      struct vco_span span, enum vcanopen_which which, u32 *size);

#endif
