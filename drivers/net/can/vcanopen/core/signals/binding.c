// SPDX-License-Identifier: GPL-2.0
/* Bindings, which are signals that show an entry of the object dictionary, and may set it. */

#include "../base/fixed.h"
#include "binding.h"

/* Fixed point goes a little further, but a double of that size does not come back. */
#define REAL_LIMIT	VCO_FIXED(8000000000)

/* Shows the entry's value, which may be a rounded form of what was written. */
static void binding_refresh(struct vco_binding *binding)
{
	const struct vco_entry *entry = binding->entry;
	s64 value = entry->present.number;

	if (binding->type.kind == VCO_SIGNAL_NUMBER)
		value = vco_entry_get_fixed(entry, 0);
	else if (vco_type_is_signed(entry->type))
		value = vco_type_order(entry->type, value);
	vco_signal_drive(&binding->signal, value);
}

static void binding_entry_changed(struct vco_observer *observer)
{
	binding_refresh(container_of(observer, struct vco_binding, observer));
}

u64 vco_binding_number(const struct vco_binding *binding)
{
	return binding->type.kind == VCO_SIGNAL_NUMBER ?
	       vco_type_from_fixed(binding->entry->type, binding->signal.value) :
	       binding->signal.value;
}

void vco_binding_init(struct vco_binding *binding, struct vco_device *dev, struct vco_entry *entry)
{
	struct vco_signal_type *type = &binding->type;

	binding->dev = dev;
	binding->entry = entry;
	if (entry->type == VCO_BOOL) {
		*type = vco_bit_type;
	} else if (vco_type_is_real(entry->type)) {
		*type = (struct vco_signal_type){ VCO_SIGNAL_NUMBER, -REAL_LIMIT, REAL_LIMIT };
	} else if (entry->size > sizeof(u32)) {
		*type = (struct vco_signal_type){ VCO_SIGNAL_WIDE, vco_type_lowest(entry->type),
						  vco_type_highest(entry->type) };
	} else {
		*type = (struct vco_signal_type){ VCO_SIGNAL_NUMBER,
						  VCO_FIXED(vco_type_lowest(entry->type)),
						  VCO_FIXED(vco_type_highest(entry->type)) };
	}
}

void vco_binding_connect(struct vco_binding *binding)
{
	binding->observer.changed = binding_entry_changed;
	vco_entry_observe(binding->entry, &binding->observer);
	binding_refresh(binding);
}

bool vco_binding_hold(struct vco_binding *binding, u64 number)
{
	bool changed = vco_entry_overwrite(binding->entry, number);

	binding->entry->flags |= VCO_HELD;
	return changed;
}

/* The physical world knows no limits, and no reset. */
static void binding_written(struct vco_signal *signal)
{
	struct vco_binding *binding = signal->owner;
	bool changed = vco_binding_hold(binding, vco_binding_number(binding));

	if (vco_is_connected(binding->dev))
		vco_access_written(binding->dev, binding->entry, changed);
	binding_refresh(binding);
}

static void binding_reading(struct vco_signal *signal)
{
	struct vco_binding *binding = signal->owner;

	vco_entry_refresh(binding->entry);
}

/* An output, a command, or an entry with rules of its own, is the device's to drive. */
static bool binding_is_driven(const struct vco_entry *entry)
{
	const struct vco_hook *hook = entry->hook;

	return !(entry->flags & VCO_READABLE) ||
	       (entry->flags & (VCO_RPDO | VCO_TPDO)) == VCO_RPDO ||
	       (entry->flags & VCO_COMMAND) || entry->allows ||
	       (hook && !hook->takes_any && (hook->check || hook->read));
}

void vco_binding_add(struct list_head *signals, struct vco_binding *binding, const char *name)
{
	vco_signal_add(signals, &binding->signal, &binding->type,
		       binding_is_driven(binding->entry) ? NULL : binding_written, binding, "%s",
		       name);
	binding->signal.reading = binding_reading;
	binding->signal.hears_repeats = true;
	if (!vco_type_is_real(binding->entry->type))
		binding->signal.unit = VCO_UNIT_WHOLE;
	vco_entry_refresh(binding->entry);
	vco_binding_connect(binding);
}

void vco_binding_remove(struct vco_binding *binding)
{
	binding->entry->observers = binding->observer.next;
	list_del(&binding->signal.in_node);
}
