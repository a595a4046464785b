// SPDX-License-Identifier: GPL-2.0
/* CiA 401: analogue inputs and outputs. */

#include "../lib/fixed.h"
#include "../sim/tap.h"
#include "cia401.h"

#define OBJ_INPUT		0x6400
#define OBJ_OUTPUT		0x6410
#define OBJ_TRIGGERS		0x6421
#define OBJ_SOURCES		0x6422
#define OBJ_INTERRUPTS_ENABLED	0x6423
#define OBJ_THRESHOLDS		0x6424	/* one for each trigger, in their order */
#define OBJ_REAL_THRESHOLDS	0x6429
#define OBJ_FAULT_MODE		0x6443
#define OBJ_FAULT_VALUE		0x6444
#define OBJ_REAL_FAULT_VALUE	0x6445

#define CHANNELS_MAX		254
#define SOURCES_PER_ENTRY	32

/* The bits of 6421h. */
enum trigger { ABOVE, BELOW, CHANGED, FALLEN, RISEN, TRIGGERS };
#define LIMITS			(BIT(ABOVE) | BIT(BELOW))
#define DELTAS			(BIT(CHANGED) | BIT(FALLEN) | BIT(RISEN))

/* A value is 16, 32 or 8 bits wide, or a real. The first that a channel has is its own. */
static const u8 view_offsets[] = { 1, 2, 0, 3 };

struct channel {
	struct vco_part part;
	u8 number;
	struct vco_entry *views[ARRAY_SIZE(view_offsets)];
	struct vco_tap tap;		/* on its own view; an output uses only the signal */
	s64 value_sent;
};

static struct channel *to_channel(struct vco_part *part)
{
	return container_of(part, struct channel, part);
}

static struct vco_entry *setting(const struct channel *channel, u16 index)
{
	return vco_od_number(&channel->part.dev->od, index, channel->number);
}

/* A setting in the form that suits the channel, or else in the other. */
static struct vco_entry *either(const struct channel *channel, u16 whole, u16 real)
{
	if (vco_type_is_real(channel->tap.entry->type))
		swap(whole, real);
	return setting(channel, whole) ?: setting(channel, real);
}

static s64 value_of(const struct channel *channel)
{
	return vco_entry_get_fixed(channel->tap.entry, 0);
}

/* Integers of different widths are aligned at the top. */
static void copy_view(struct vco_entry *to, const struct vco_entry *from)
{
	if (vco_type_is_real(to->type) || vco_type_is_real(from->type))
		vco_entry_set_fixed(to, vco_entry_get_fixed(from, 0));
	else if (to->size > from->size)
		vco_entry_set(to, from->present.number << (to->size - from->size) * BITS_PER_BYTE);
	else
		vco_entry_set(to, from->present.number >> (from->size - to->size) * BITS_PER_BYTE);
}

static void spread(struct channel *channel, const struct vco_entry *from, bool trigger)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(channel->views); i++) {
		if (channel->views[i] && channel->views[i] != from)
			copy_view(channel->views[i], from);
		if (trigger)
			vco_tpdo_trigger(channel->part.dev, channel->views[i]);
	}
}

static bool may_interrupt(const struct channel *channel)
{
	return vco_od_get(&channel->part.dev->od, OBJ_INTERRUPTS_ENABLED, 0, true);
}

/* With both a limit and a delta selected, one of each must be met. */
static bool interrupts(const struct channel *channel)
{
	s64 value = value_of(channel), change = vco_fixed_add(value, -channel->value_sent);
	s64 threshold[TRIGGERS];
	u8 selected = 0, met;
	unsigned int i;

	for (i = 0; i < TRIGGERS; i++) {
		struct vco_entry *entry = either(channel, OBJ_THRESHOLDS + i,
						 OBJ_REAL_THRESHOLDS + i);

		threshold[i] = vco_entry_get_fixed(entry, 0);
		selected |= entry ? BIT(i) : 0;
	}
	selected = vco_entry_get(setting(channel, OBJ_TRIGGERS), selected ?: BIT(CHANGED));

	met = (value >= threshold[ABOVE]) << ABOVE | (value < threshold[BELOW]) << BELOW |
	      (abs(change) > threshold[CHANGED]) << CHANGED |
	      (-change > threshold[FALLEN]) << FALLEN | (change > threshold[RISEN]) << RISEN;
	met &= selected;
	return met && (!(selected & LIMITS) || (met & LIMITS)) &&
	       (!(selected & DELTAS) || (met & DELTAS)) && may_interrupt(channel);
}

static void note_source(struct channel *channel)
{
	unsigned int position = channel->number - 1;
	struct vco_device *dev = channel->part.dev;
	struct vco_entry *sources = vco_od_number(&dev->od, OBJ_SOURCES,
						  position / SOURCES_PER_ENTRY + 1);

	vco_firmware_show(dev, sources,
			  vco_entry_get(sources, 0) | BIT(position % SOURCES_PER_ENTRY));
}

static void clear_sources(void *owner, struct vco_entry *entry)
{
	vco_entry_set(entry, 0);
}

/* @entry is a channel's own view. */
void vco_cia401_set_analog_input(struct vco_entry *entry, u64 number)
{
	struct channel *channel = entry->owner;
	bool interrupt = vco_entry_set(entry, number) && interrupts(channel);

	entry->flags |= VCO_HELD;
	vco_tap_refresh(&channel->tap);
	spread(channel, entry, interrupt);
	if (interrupt)
		note_source(channel);
}

static void input_written(struct vco_signal *signal)
{
	struct channel *channel = signal->owner;

	vco_cia401_set_analog_input(channel->tap.entry, vco_tap_number(&channel->tap));
}

static bool input_is_quiet(void *owner)
{
	struct channel *channel = owner;

	return (channel->part.dev->quirks & VCO_QUIRK_QUIET_ANALOG) && !may_interrupt(channel);
}

static void input_transmitted(void *owner, struct vco_entry *entry)
{
	((struct channel *)owner)->value_sent = value_of(owner);
}

static void input_reset(struct vco_part *part)
{
	struct channel *channel = to_channel(part);

	if (channel->tap.entry->flags & VCO_HELD)
		spread(channel, channel->tap.entry, false);
	channel->value_sent = value_of(channel);
}

static void show_output(struct vco_part *part)
{
	if (part->dev->state == VCO_OFF)
		vco_signal_drive(&to_channel(part)->tap.signal, 0);
	else
		vco_tap_refresh(&to_channel(part)->tap);
}

static void output_written(void *owner, struct vco_entry *entry)
{
	struct channel *channel = owner;

	spread(channel, entry, false);
	show_output(&channel->part);
}

static void enter_fault_state(struct vco_part *part)
{
	struct channel *channel = to_channel(part);
	struct vco_entry *value = either(channel, OBJ_FAULT_VALUE, OBJ_REAL_FAULT_VALUE);

	if (vco_entry_get(setting(channel, OBJ_FAULT_MODE), true) &&
	    vco_entry_set_fixed(channel->tap.entry, vco_entry_get_fixed(value, 0)))
		spread(channel, channel->tap.entry, true);
	show_output(part);
}

static void output_state_changed(struct vco_part *part)
{
	if (part->dev->state == VCO_STOPPED)
		enter_fault_state(part);
	else if (part->dev->state == VCO_OFF)
		show_output(part);
}

static const struct direction {
	const char *name;
	u16 index;
	struct vco_part_ops ops;
	struct vco_hook hook;
	void (*signal_written)(struct vco_signal *signal);
} directions[] = {
	{
		.name = "analog_input", .index = OBJ_INPUT,
		.ops = { .reset_application = input_reset },
		.hook = { .transmitted = input_transmitted, .is_quiet = input_is_quiet },
		.signal_written = input_written,
	}, {
		.name = "analog_output", .index = OBJ_OUTPUT,
		.ops = {
			.reset_application = show_output,
			.state_changed = output_state_changed,
			.master_lost = enter_fault_state,
		},
		.hook = { .written = output_written },
	},
};

static int add_channel(struct vco_device *dev, struct list_head *signals,
		       const struct direction *direction, u8 number)
{
	struct vco_entry *views[ARRAY_SIZE(view_offsets)], *own = NULL;
	struct channel *channel;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(views); i++) {
		views[i] = vco_od_number(&dev->od, direction->index + view_offsets[i], number);
		own = own ?: views[i];
	}
	if (!own)
		return 0;

	channel = vco_part_new(dev, struct channel, &direction->ops);
	if (!channel)
		return -ENOMEM;
	channel->number = number;
	for (i = 0; i < ARRAY_SIZE(views); i++) {
		channel->views[i] = views[i];
		vco_entry_hook(views[i], &direction->hook, channel);
		if (views[i])
			views[i]->flags |= VCO_VOLATILE;
	}

	vco_tap_init(&channel->tap, dev, own);
	if (!signals)
		return 0;
	vco_signal_add(signals, &channel->tap.signal, &channel->tap.type,
		       direction->signal_written, channel, "%s%u", direction->name, number);
	if (direction->signal_written)
		vco_tap_connect(&channel->tap);
	return 0;
}

/* With no @signals, a model sets the inputs and watches the outputs itself. */
int vco_cia401_add_analog(struct vco_device *dev, struct list_head *signals)
{
	static const struct vco_hook sources_hook = {
		.uploaded = clear_sources, .transmitted = clear_sources,
	};
	struct vco_entry *entry;
	unsigned int i, number;
	int err = 0;

	vco_od_for_each(entry, &dev->od, OBJ_SOURCES, OBJ_SOURCES + 1)
		if (entry->sub && vco_entry_is_number(entry))
			vco_entry_hook(entry, &sources_hook, NULL);

	for (i = 0; i < ARRAY_SIZE(directions); i++)
		for (number = 1; number <= CHANNELS_MAX && !err; number++)
			err = add_channel(dev, signals, &directions[i], number);
	return err;
}
