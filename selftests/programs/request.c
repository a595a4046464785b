// SPDX-License-Identifier: GPL-2.0
/* Requests to /dev/vcanopen, without the command's own checks. */

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

#include "request.h"

/* @data is optional. Returns an errno. */
int request(int device, enum vcanopen_operation operation, const char *bus, const char *node,
	    const char *text, void *data, uint32_t *data_size)
{
	struct vcanopen_request request = {
		.version = VCANOPEN_VERSION, .operation = operation,
		.argument = operation == VCANOPEN_GET_IMAGE ? VCANOPEN_POWER_ON : 0,
		.text = (uintptr_t)text, .text_size = strlen(text),
		.data = (uintptr_t)data, .data_size = data ? *data_size : 0,
	};
	int failed;

	snprintf(request.bus, sizeof(request.bus), "%s", bus);
	snprintf(request.node, sizeof(request.node), "%s", node);
	failed = ioctl(device, VCANOPEN_REQUEST, &request);
	if (data)
		*data_size = request.data_size;
	return failed ? errno : 0;
}
