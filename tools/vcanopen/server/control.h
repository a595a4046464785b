/* SPDX-License-Identifier: GPL-2.0 */
/* The control socket, which is to the user host what /dev/vcanopen is to the kernel. */
#ifndef VCO_VCANOPEN_SERVER_CONTROL_H
#define VCO_VCANOPEN_SERVER_CONTROL_H

#include <event2/event.h>

#include "../../host/host.h"

struct control;

/* Returns 0, or a negative errno that refuses the request with the text in its "error". */
typedef int (*control_check_fn)(struct vco_client *client, struct vcanopen_request *request);

/* @before is called before each request, to let time pass. @listener stays the caller's. */
struct control *control_start(struct event_base *events, int listener,
			      void (*before)(const struct vcanopen_request *request));
void control_set_check(struct control *control, control_check_fn check);
void control_stop(struct control *control);

#endif
