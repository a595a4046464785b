/* SPDX-License-Identifier: GPL-2.0 */
/* SocketCAN for programs on a machine that has none, by seccomp's user notification. */
#ifndef VCO_VCANOPEN_SOCKETCAN_SUPERVISOR_H
#define VCO_VCANOPEN_SOCKETCAN_SUPERVISOR_H

#include "call.h"

/* filter.c. It filters this process and all that it starts. Returns a listener, or -errno. */
int filter_install(void);
bool filter_is_link_ioctl(unsigned int command);

/* supervisor.c, in the server. A root is a process whose descendants may have our sockets. */
void supervisor_add_root(pid_t root);
void supervisor_remove_root(pid_t root, int listener);
void supervisor_serve(struct call *call);

#endif
