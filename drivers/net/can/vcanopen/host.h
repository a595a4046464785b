/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel as the simulator's host. */
#ifndef VCO_HOST_H
#define VCO_HOST_H

#include <net/net_namespace.h>

/* host.c */
int vco_host_init(void);
void vco_host_exit(void);
bool vco_has_foreign_can(struct net *net);

/* control.c */
int vco_control_register(void);
void vco_control_unregister(void);

#endif
