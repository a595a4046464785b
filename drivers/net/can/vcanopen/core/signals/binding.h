/* SPDX-License-Identifier: GPL-2.0 */
/* A binding: a signal that shows an entry of the dictionary, and may set it. */
#ifndef VCO_SIGNALS_BINDING_H
#define VCO_SIGNALS_BINDING_H

#include "build.h"

struct vco_binding {
	struct vco_signal signal;
	struct vco_signal_type type;
	struct vco_observer observer;
	struct vco_device *dev;
	struct vco_entry *entry;
};

void vco_binding_init(struct vco_binding *binding, struct vco_device *dev, struct vco_entry *entry);
void vco_binding_connect(struct vco_binding *binding);
u64 vco_binding_number(const struct vco_binding *binding);
bool vco_binding_hold(struct vco_binding *binding, u64 number);
void vco_binding_add(struct list_head *signals, struct vco_binding *binding, const char *name);
void vco_binding_remove(struct vco_binding *binding);

#endif
