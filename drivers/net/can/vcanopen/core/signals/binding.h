/* SPDX-License-Identifier: GPL-2.0 */
/* Bindings, which are signals that show an entry of the object dictionary, and may set it. */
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

/**
 * vco_binding_init() - give a binding its entry, and a signal type that fits the entry
 * @binding: The binding.
 * @dev: The device.
 * @entry: One of its entries, which must be a number.
 */
void vco_binding_init(struct vco_binding *binding, struct vco_device *dev, struct vco_entry *entry);

/**
 * vco_binding_connect() - let the signal follow the entry from here on
 * @binding: The binding, whose signal has been added.
 */
void vco_binding_connect(struct vco_binding *binding);

/**
 * vco_binding_number() - convert the signal's value
 * @binding: The binding.
 *
 * Return: The value as the entry would hold it.
 */
u64 vco_binding_number(const struct vco_binding *binding);

/**
 * vco_binding_hold() - set the entry so that neither the device nor a reset changes it
 * @binding: The binding.
 * @number: The value, as the entry holds it.
 *
 * Return: Whether the entry has changed.
 */
bool vco_binding_hold(struct vco_binding *binding, u64 number);

/**
 * vco_binding_add() - add and connect a plain binding, with no behaviour behind it
 * @signals: The node's signals.
 * @binding: The binding, after vco_binding_init().
 * @name: The signal's name.
 *
 * Users can write the signal unless the entry is an output, a command, or has rules of its
 * own.
 *
 * Context: The network is locked.
 */
void vco_binding_add(struct list_head *signals, struct vco_binding *binding, const char *name);

/**
 * vco_binding_remove() - undo vco_binding_add()
 * @binding: The last that was added to its entry. Its memory goes with the node.
 *
 * Context: The network is locked.
 */
void vco_binding_remove(struct vco_binding *binding);

#endif
