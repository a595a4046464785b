/* SPDX-License-Identifier: GPL-2.0 */
/* Requests to /dev/vcanopen, without the command's own checks. */
#ifndef VCO_PROGRAMS_REQUEST_H
#define VCO_PROGRAMS_REQUEST_H

#include <linux/vcanopen_ioctl.h>
#include <stdint.h>

int request(int device, enum vcanopen_operation operation, const char *bus, const char *node,
	    const char *text, void *data, uint32_t *data_size);

#endif
