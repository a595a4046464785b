// SPDX-License-Identifier: GPL-2.0
/* A slot: its module's images, the windows onto them, and its units. */

#include <linux/string.h>

#include "turck.h"

/* Each image has these objects, with an element for each slot. */
#define OBJ_IMAGES		0x3000
#define OBJECTS_PER_IMAGE	0x20
enum { VIEW_BYTE = 0, VIEW_WORD = 2, VIEW_DWORDS = 4 };
#define VIEWS			(2 + TURCK_IMAGE_SIZE / sizeof(u32))

const struct vco_signal_type turck_wire_fault = {
	.kind = VCO_SIGNAL_WORD, .words = (const char *const[]){ "ok", "break", "short", NULL },
};

static bool slot_is_from_master(const struct turck_window *window)
{
	return window->image == TURCK_OUTPUT || window->image == TURCK_PARAMETERS;
}

/* A domain that was written short leaves the other bytes of @bytes alone. */
static void slot_read_entry(const struct vco_entry *entry, u8 bytes[TURCK_WINDOW_SIZE])
{
	if (vco_entry_is_number(entry))
		put_unaligned_le64(entry->present.number, bytes);
	else
		memcpy(bytes, entry->present.bytes->data, entry->present.bytes->length);
}

static u32 slot_gather(const struct turck_field *field, const u8 *image)
{
	u32 value = 0;

	for (; field->width; field++)
		value |= (get_unaligned_le64(&image[field->in_image / BITS_PER_BYTE]) >>
			  field->in_image % BITS_PER_BYTE &
			  GENMASK_ULL(field->width - 1, 0)) << field->in_object;
	return value;
}

static void slot_scatter(const struct turck_field *field, u8 *image, u32 value)
{
	for (; field->width; field++) {
		unsigned int shift = field->in_image % BITS_PER_BYTE;
		u64 mask = GENMASK_ULL(field->width - 1, 0) << shift;
		u8 *bytes = &image[field->in_image / BITS_PER_BYTE];

		put_unaligned_le64((get_unaligned_le64(bytes) & ~mask) |
				   ((u64)value >> field->in_object << shift & mask), bytes);
	}
}

static void slot_read_image(const struct turck_window *window, const u8 (*images)[TURCK_IMAGE_SIZE],
			    u8 bytes[TURCK_WINDOW_SIZE])
{
	memset(bytes, 0, TURCK_WINDOW_SIZE);
	if (window->fields)
		put_unaligned_le32(slot_gather(window->fields, images[window->image]), bytes);
	else
		memcpy(bytes, &images[window->image][window->offset], window->size);
}

/* Whether the entry agrees with the image, in all the bits that the image has. */
static bool slot_agrees(const struct turck_window *window, const u8 bytes[TURCK_WINDOW_SIZE])
{
	u32 difference = get_unaligned_le32(bytes) ^ get_unaligned_le32(window->shown);
	const struct turck_field *field = window->fields;

	if (!field)
		return !memcmp(bytes, window->shown, window->size);
	for (; field->width; field++)
		if (difference >> field->in_object & GENMASK_ULL(field->width - 1, 0))
			return false;
	return true;
}

/* Returns whether the entry has changed since it was last looked at. */
static bool slot_look_at(struct turck_window *window)
{
	u8 before[TURCK_WINDOW_SIZE];

	memcpy(before, window->shown, sizeof(before));
	slot_read_entry(window->entry, window->shown);
	return memcmp(before, window->shown, sizeof(before));
}

static void slot_take(struct turck_slot *slot, const struct turck_window *window)
{
	u8 *image = slot->images[window->image];

	if (window->fields)
		slot_scatter(window->fields, image, get_unaligned_le32(window->shown));
	else
		memcpy(&image[window->offset], window->shown, window->size);
}

static void slot_gather_all(struct turck_slot *slot)
{
	struct turck_window *window;

	for (window = slot->windows; window < slot->windows_end; window++)
		if (window->fields)
			*window->gathered = slot_gather(window->fields,
							slot->images[window->image]);
}

/* All of them, since one PDO fills several windows before the first is told. */
static void slot_take_written(struct turck_slot *slot)
{
	struct turck_window *window;
	bool outputs = false;
	struct turck_unit *unit;

	for (window = slot->windows; window < slot->windows_end; window++) {
		if (!slot_is_from_master(window) || !slot_look_at(window))
			continue;
		slot_take(slot, window);
		outputs |= window->image == TURCK_OUTPUT;
	}
	slot_gather_all(slot);
	list_for_each_entry(unit, &slot->units, in_slot)
		if (outputs && unit->ops->outputs_written)
			unit->ops->outputs_written(unit);
}

static void slot_publish(struct turck_slot *slot, struct turck_window *window)
{
	struct vco_entry *entry = window->entry;
	u8 bytes[TURCK_WINDOW_SIZE];

	slot_read_image(window, slot->images, bytes);
	if (vco_entry_is_number(entry) && !memcmp(bytes, window->shown, sizeof(bytes)))
		return;

	/* A signal holds a setting until the master writes the module's bytes by another window. */
	if (slot_is_from_master(window) && (entry->flags & VCO_HELD)) {
		if (slot_agrees(window, bytes))
			return;
		entry->flags &= ~VCO_HELD;
	}

	memcpy(window->shown, bytes, sizeof(bytes));
	if (vco_entry_is_number(entry))
		vco_firmware_show(slot->station->dev, entry, get_unaligned_le64(bytes));
	else
		vco_access_put(entry, bytes, entry->size);
}

static void slot_reset_units(struct turck_slot *slot)
{
	struct turck_unit *unit;

	list_for_each_entry(unit, &slot->units, in_slot)
		if (unit->ops->reset)
			unit->ops->reset(unit);
}

/* Asks for an update, from within one. */
void turck_update_at(struct turck_slot *slot, ktime_t due)
{
	slot->next_update = min(slot->next_update, due);
}

static void slot_update(struct turck_slot *slot)
{
	struct turck_station *station = slot->station;
	bool was_live = slot->is_live;
	struct turck_window *window;
	struct turck_unit *unit;

	slot->next_update = KTIME_MAX;
	slot->is_live = station->dev->state != VCO_OFF && !station->has_lost_modules &&
			turck_is_in_place(slot);

	slot_take_written(slot);
	if (slot->is_live != was_live)
		slot_reset_units(slot);
	list_for_each_entry(unit, &slot->units, in_slot)
		unit->ops->update(unit);
	turck_check_presence(slot);

	if (!slot->is_live) {
		memset(slot->images[TURCK_INPUT], 0, TURCK_IMAGE_SIZE);
		memset(slot->images[TURCK_DIAGNOSIS], 0, TURCK_IMAGE_SIZE);
	}
	for (window = slot->windows; window < slot->windows_end; window++)
		slot_publish(slot, window);

	if (slot->is_live && slot->next_update != KTIME_MAX)
		vco_dev_timer_at(&slot->timer, slot->next_update);
	else
		vco_dev_timer_stop(&slot->timer);
}

/*
 * A slot's outputs can share a byte with its neighbours', whose updates it so asks
 * for. They wait their turn, since a row of them would overrun the stack.
 */
void turck_update(struct turck_slot *slot)
{
	struct turck_station *station = slot->station;
	unsigned int i;

	if (!station->is_loaded)
		return;
	__set_bit(slot - station->slots, station->waiting);
	if (station->is_updating)
		return;

	station->is_updating = true;
	while ((i = find_first_bit(station->waiting, station->count)) < station->count) {
		slot_update(&station->slots[i]);
		__clear_bit(i, station->waiting);
	}
	station->is_updating = false;
}

/* Of the windows that a reset has loaded, the last one that was stored or preset wins. */
void turck_slot_load(struct turck_slot *slot)
{
	struct turck_window *window;
	struct turck_unit *unit;

	memcpy(slot->images, slot->initial, sizeof(slot->images));
	for (window = slot->windows; window < slot->windows_end; window++) {
		slot_read_image(window, slot->initial, window->shown);
		if ((slot_look_at(window) || (window->entry->flags & VCO_HAS_STORED)) &&
		    slot_is_from_master(window))
			slot_take(slot, window);
	}
	slot_gather_all(slot);
	list_for_each_entry(unit, &slot->units, in_slot)
		if (unit->ops->loaded)
			unit->ops->loaded(unit);
	slot->is_live = false;
	slot->is_without_master = false;
}

static void slot_timer_expired(struct vco_timer *timer)
{
	turck_update(container_of(timer, struct turck_slot, timer.base));
}

static void slot_entry_touched(void *owner, struct vco_entry *entry)
{
	struct turck_slot *slot = owner;
	struct turck_window *window;

	for (window = slot->windows; window < slot->windows_end; window++)
		if (window->entry == entry && window->image == TURCK_OUTPUT)
			slot->is_without_master = false;
	slot->touched = entry;
	turck_update(slot);
	slot->touched = NULL;
}

static u32 slot_byte_check(void *owner, const struct vco_entry *entry, u64 value)
{
	return value > U8_MAX ? VCO_ABORT_TOO_HIGH : 0;
}

/* Their owner is a slot. The first is for a wider object of which a module has only a byte. */
const struct vco_hook turck_byte_hook = { .check = slot_byte_check, .written = slot_entry_touched };
const struct vco_hook turck_write_hook = { .written = slot_entry_touched };
const struct vco_hook turck_read_hook = {
	.written = slot_entry_touched,
	.uploaded = slot_entry_touched,
	.transmitted = slot_entry_touched,
};

static void slot_signal_written(struct vco_signal *signal)
{
	turck_update(signal->owner);
}

/* Names it slotN_NAME, and then @number unless that is 0. */
void turck_signal_add(struct vco_build *build, struct turck_slot *slot, struct vco_signal *signal,
		      const struct vco_signal_type *type, bool writable, const char *name,
		      unsigned int number)
{
	vco_signal_add(build->signals, signal, type, writable ? slot_signal_written : NULL, slot,
		       number ? "slot%u_%s%u" : "slot%u_%s", slot->number, name, number);
}

int turck_signal_group_add(struct vco_build *build, struct turck_slot *slot,
			   struct vco_signal_group *group, const char *name, unsigned int count,
			   void (*written)(struct vco_signal_group *group))
{
	char prefix[VCANOPEN_NAME_MAX + 1];

	scnprintf(prefix, sizeof(prefix), "slot%u_%s", slot->number, name);
	return count ? vco_signal_group_add(build, group, prefix, count, written) : 0;
}

void *turck_unit_add(struct turck_slot *slot, size_t size, const struct turck_unit_ops *ops,
		     u8 channel)
{
	struct turck_unit *unit = vco_device_zalloc(slot->station->dev, size);

	if (!unit)
		return NULL;
	*unit = (struct turck_unit){ .ops = ops, .slot = slot, .channel = channel };
	list_add_tail(&unit->in_slot, &slot->units);
	return unit;
}

/* Gives the next @size bytes of an image. What they hold when the slot is sealed is initial. */
u8 *turck_reserve(struct turck_slot *slot, enum turck_image image, unsigned int size)
{
	slot->sizes[image] += size;
	return &slot->images[image][slot->sizes[image] - size];
}

static void slot_open_window(struct turck_slot *slot, struct turck_window *window,
			     enum turck_image image, unsigned int offset, unsigned int size,
			     struct vco_entry *entry)
{
	*window = (struct turck_window){ entry, image, offset, min(size, entry->size) };
	if (image != TURCK_PARAMETERS)
		entry->flags |= VCO_VOLATILE;
	if (!entry->hook)
		vco_entry_hook(entry, &turck_write_hook, slot);
}

/* Makes @entry a window onto @size reserved bytes. */
void turck_show_again(struct turck_slot *slot, enum turck_image image, const u8 *bytes,
		      unsigned int size, struct vco_entry *entry)
{
	slot_open_window(slot, slot->windows_end++, image, bytes - slot->images[image], size,
			 entry);
}

/*
 * Makes @entry a window onto @fields of reserved bytes, which start as @value has them.
 * Each update then finds their present state in @value.
 */
void turck_show_fields(struct turck_slot *slot, enum turck_image image,
		       const struct turck_field *fields, struct vco_entry *entry, u32 *value)
{
	struct turck_window *window = slot->windows_end++;

	slot_open_window(slot, window, image, 0, entry->size, entry);
	window->fields = fields;
	window->gathered = value;
	slot_scatter(fields, slot->images[image], *value);
}

/* Reserves the bytes for the unit's element of an array, and starts them with its value. */
u8 *turck_show(struct turck_unit *unit, enum turck_image image, enum turck_group group, u16 index)
{
	struct vco_entry *entry = turck_entry(unit, group, index);
	u8 *bytes = turck_reserve(unit->slot, image, entry->size), initial[TURCK_WINDOW_SIZE] = {};

	slot_read_entry(entry, initial);
	memcpy(bytes, initial, entry->size);
	turck_show_again(unit->slot, image, bytes, entry->size, entry);
	return bytes;
}

void turck_slot_init(struct turck_slot *slot)
{
	INIT_LIST_HEAD(&slot->units);
	vco_dev_timer_init(slot->station->dev, &slot->timer, slot_timer_expired);
	/* The first are for the objects that every slot has, which come when it is sealed. */
	slot->windows_end = slot->windows + TURCK_IMAGES * VIEWS;
}

static void slot_show_image(struct turck_slot *slot, enum turck_image image)
{
	struct turck_window *window = &slot->windows[image * VIEWS];
	u16 first = OBJ_IMAGES + image * OBJECTS_PER_IMAGE;
	struct vco_entry *entry;
	unsigned int view;

	for (view = VIEW_BYTE; window < &slot->windows[(image + 1) * VIEWS]; view++) {
		int offset = view < VIEW_DWORDS ? 0 : (view - VIEW_DWORDS) * sizeof(u32);

		entry = vco_od_find(&slot->station->dev->od, first + view, slot->number);
		if (entry)
			slot_open_window(slot, window++, image, offset,
					 max(slot->sizes[image] - offset, 0), entry);
	}
}

void turck_slot_seal(struct turck_slot *slot)
{
	struct turck_window *window;
	enum turck_image image;

	for (image = 0; image < TURCK_IMAGES; image++)
		slot_show_image(slot, image);
	memcpy(slot->initial, slot->images, sizeof(slot->initial));
	for (window = slot->windows; window < slot->windows_end; window++) {
		slot_read_image(window, slot->initial, window->shown);
		vco_entry_preset(window->entry, false, window->shown, window->entry->size);
	}
}

void turck_update_from(struct turck_slot *slot)
{
	const struct turck_slot *end = slot->station->end;

	for (; slot < end; slot++)
		turck_update(slot);
}
