// SPDX-License-Identifier: GPL-2.0
/*
 * CiA 401: analogue inputs and outputs.
 *
 * The integer scaling lies between the signal and a channel's counts, and the real
 * scaling between the counts and the objects that are reals.
 */

#include "../base/fixed.h"
#include "../base/real.h"
#include "../signals/binding.h"
#include "cia401.h"
#include "unsupported.h"

#define OBJ_INPUT		0x6400
#define OBJ_OUTPUT		0x6410
#define OBJ_TRIGGERS		0x6421
#define OBJ_SOURCES		0x6422
#define OBJ_INTERRUPTS_ENABLED	0x6423
#define OBJ_THRESHOLDS		0x6424	/* one for each trigger, in their order */
#define OBJ_REAL_THRESHOLDS	0x6429
#define OBJ_INPUT_REAL_OFFSET	0x642e	/* each offset is followed by its factor */
#define OBJ_INPUT_OFFSET	0x6431
#define OBJ_OUTPUT_REAL_OFFSET	0x6441
#define OBJ_FAULT_MODE		0x6443
#define OBJ_FAULT_VALUE		0x6444
#define OBJ_REAL_FAULT_VALUE	0x6445
#define OBJ_OUTPUT_OFFSET	0x6446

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
	struct vco_binding binding;	/* on its own view */
	struct vco_scaling whole, real;
	/* Of an input. */
	bool measures;			/* the change of its own view comes from the signal */
	u64 measured;
	s64 counts_sent;
	/* Of an output: the view that was written last. */
	struct vco_entry *commanded;
};

static struct channel *analog_channel_of(struct vco_part *part)
{
	return container_of(part, struct channel, part);
}

static struct vco_entry *analog_setting(const struct channel *channel, u16 index)
{
	return vco_od_number(&channel->part.dev->od, index, channel->number);
}

/* A setting in the form that suits the channel, or else in the other. */
static struct vco_entry *analog_either(const struct channel *channel, u16 whole, u16 real)
{
	if (vco_type_is_real(channel->binding.entry->type))
		swap(whole, real);
	return analog_setting(channel, whole) ?: analog_setting(channel, real);
}

/* What a view or a setting means in counts. @entry may be NULL. */
static s64 analog_counts_in(const struct channel *channel, const struct vco_entry *entry)
{
	s64 value = vco_entry_get_fixed(entry, 0);

	return entry && vco_type_is_real(entry->type) ? vco_scaling_undo(&channel->real, value) :
							value;
}

static s64 analog_counts_of(const struct channel *channel)
{
	return analog_counts_in(channel, channel->binding.entry);
}

/* And the way back. */
static s64 analog_value_for(const struct channel *channel, const struct vco_entry *entry,
			    s64 counts)
{
	return entry && vco_type_is_real(entry->type) ? vco_scaling_apply(&channel->real, counts) :
							counts;
}

static u64 analog_number_for(const struct channel *channel, const struct vco_entry *entry,
			     s64 counts)
{
	return vco_type_from_fixed(entry->type, analog_value_for(channel, entry, counts));
}

static void analog_show_level(struct channel *channel, s64 level)
{
	vco_signal_drive(&channel->binding.signal,
			 vco_signal_from_fixed(&channel->binding.type, level));
}

/* Integers of different widths are aligned at the top. */
static u64 analog_converted(const struct channel *channel, const struct vco_entry *to,
			    const struct vco_entry *from)
{
	if (vco_type_is_real(to->type) || vco_type_is_real(from->type))
		return analog_number_for(channel, to, analog_counts_in(channel, from));
	if (to->size > from->size)
		return from->present.number << (to->size - from->size) * BITS_PER_BYTE;
	return from->present.number >> (from->size - to->size) * BITS_PER_BYTE;
}

static void analog_spread(struct channel *channel, const struct vco_entry *from, bool trigger)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(channel->views); i++) {
		struct vco_entry *view = channel->views[i];

		if (view && view != from)
			vco_entry_overwrite(view, analog_converted(channel, view, from));
		if (trigger)
			vco_tpdo_trigger(channel->part.dev, view);
	}
}

static bool analog_may_interrupt(const struct channel *channel)
{
	return vco_od_get(&channel->part.dev->od, OBJ_INTERRUPTS_ENABLED, 0, true);
}

static bool analog_is_met(const struct channel *channel, enum trigger trigger,
			  const struct vco_entry *entry)
{
	s64 value = analog_value_for(channel, entry, analog_counts_of(channel));
	s64 change = vco_fixed_add(value, -analog_value_for(channel, entry, channel->counts_sent));
	s64 threshold = vco_entry_get_fixed(entry, 0);

	switch (trigger) {
	case ABOVE:
		return value >= threshold;
	case BELOW:
		return value < threshold;
	case CHANGED:
		return abs(change) > threshold;
	default:
		return (trigger == FALLEN ? -change : change) > threshold;
	}
}

/* With both a limit and a delta selected, one of each must be met. */
static bool analog_interrupts(const struct channel *channel)
{
	u8 selected = 0, met = 0;
	unsigned int i;

	for (i = 0; i < TRIGGERS; i++) {
		struct vco_entry *entry = analog_either(channel, OBJ_THRESHOLDS + i,
							OBJ_REAL_THRESHOLDS + i);

		met |= analog_is_met(channel, i, entry) << i;
		selected |= entry ? BIT(i) : 0;
	}
	selected = vco_entry_get(analog_setting(channel, OBJ_TRIGGERS), selected ?: BIT(CHANGED));

	met &= selected;
	return met && (!(selected & LIMITS) || (met & LIMITS)) &&
	       (!(selected & DELTAS) || (met & DELTAS)) && analog_may_interrupt(channel);
}

static void analog_note_source(struct channel *channel)
{
	unsigned int position = channel->number - 1;
	struct vco_device *dev = channel->part.dev;
	struct vco_entry *sources = vco_od_number(&dev->od, OBJ_SOURCES,
						  position / SOURCES_PER_ENTRY + 1);

	vco_firmware_show(dev, sources,
			  vco_entry_get(sources, 0) | BIT(position % SOURCES_PER_ENTRY));
}

static void analog_clear_sources(void *owner, struct vco_entry *entry)
{
	vco_entry_set(entry, 0);
}

static void analog_set_input(struct channel *channel, u64 number, bool is_event)
{
	bool interrupt;

	channel->measured = number;
	channel->measures = true;
	interrupt = vco_binding_hold(&channel->binding, number) && is_event &&
		    analog_interrupts(channel);
	channel->measures = false;
	analog_spread(channel, channel->binding.entry, interrupt);
	if (interrupt)
		analog_note_source(channel);
}

void vco_cia401_set_analog_input(struct vco_entry *entry, u64 number)
{
	struct channel *channel = entry->owner;

	if (number != channel->measured || !(entry->flags & VCO_HELD))
		analog_set_input(channel, number, true);
}

static void analog_measure(struct channel *channel, bool is_event)
{
	const struct vco_binding *binding = &channel->binding;
	s64 level = vco_signal_to_fixed(&binding->type, binding->signal.value);

	analog_set_input(channel, analog_number_for(channel, binding->entry,
						    vco_scaling_apply(&channel->whole, level)),
			 is_event);
}

/* The converter's resolution is that of the channel's own view. */
static void analog_input_written(struct vco_signal *signal)
{
	struct channel *channel = signal->owner;
	struct vco_binding *binding = &channel->binding;

	analog_show_level(channel,
			  vco_type_to_fixed(binding->entry->type, vco_binding_number(binding)));
	analog_measure(channel, true);
}

static void analog_input_scaled(void *owner, struct vco_entry *entry)
{
	analog_measure(owner, true);
}

/* Whoever else sets the value sets the signal that would give it. */
static void analog_input_changed(struct vco_observer *observer)
{
	struct channel *channel = container_of(observer, struct channel, binding.observer);

	if (!channel->measures)
		analog_show_level(channel,
				  vco_scaling_undo(&channel->whole, analog_counts_of(channel)));
}

static bool analog_input_is_quiet(void *owner)
{
	struct channel *channel = owner;

	return (channel->part.dev->quirks & VCO_QUIRK_QUIET_ANALOG) &&
	       !analog_may_interrupt(channel);
}

static void analog_input_transmitted(void *owner, struct vco_entry *entry)
{
	((struct channel *)owner)->counts_sent = analog_counts_of(owner);
}

static bool analog_has_scaling(const struct channel *channel)
{
	return channel->whole.offset || channel->whole.factor || channel->real.offset ||
	       channel->real.factor;
}

/* A signal that was written outlasts the reset, but the scaling may not. */
static void analog_input_reset(struct vco_part *part)
{
	struct channel *channel = analog_channel_of(part);

	if (!(channel->binding.entry->flags & VCO_HELD))
		analog_input_changed(&channel->binding.observer);
	else if (analog_has_scaling(channel))
		analog_measure(channel, false);
	else
		analog_spread(channel, channel->binding.entry, false);
	channel->counts_sent = analog_counts_of(channel);
}

static void analog_show_output(struct vco_part *part)
{
	struct channel *channel = analog_channel_of(part);

	analog_show_level(channel, part->dev->state == VCO_OFF ? 0 :
				   vco_scaling_apply(&channel->whole, analog_counts_of(channel)));
}

static void analog_output_reset(struct vco_part *part)
{
	analog_channel_of(part)->commanded = analog_channel_of(part)->binding.entry;
	analog_show_output(part);
}

static void analog_output_written(void *owner, struct vco_entry *entry)
{
	struct channel *channel = owner;

	channel->commanded = entry;
	analog_spread(channel, entry, false);
	analog_show_output(&channel->part);
}

static void analog_output_scaled(void *owner, struct vco_entry *entry)
{
	analog_output_written(owner, ((struct channel *)owner)->commanded);
}

static void analog_enter_fault_state(struct vco_part *part)
{
	struct channel *channel = analog_channel_of(part);
	s64 counts = analog_counts_in(channel,
				      analog_either(channel, OBJ_FAULT_VALUE,
						    OBJ_REAL_FAULT_VALUE));
	struct vco_entry *own = channel->binding.entry;

	if (vco_entry_get(analog_setting(channel, OBJ_FAULT_MODE), true) &&
	    vco_entry_overwrite(own, analog_number_for(channel, own, counts)))
		analog_spread(channel, own, true);
	analog_show_output(part);
}

static void analog_output_state_changed(struct vco_part *part)
{
	if (part->dev->state == VCO_STOPPED)
		analog_enter_fault_state(part);
	else if (part->dev->state == VCO_OFF)
		analog_show_output(part);
}

/* An output's real is divided by its factor. */
static u32 analog_scaling_check(void *owner, const struct vco_entry *entry, u64 value)
{
	bool divides = entry->index == OBJ_OUTPUT_REAL_OFFSET + 1;

	return vco_check_supported(entry, value,
				   (entry->type != VCO_REAL32 || vco_real32_is_finite(value)) &&
				   (!divides || vco_type_to_fixed(entry->type, value)));
}

static const struct direction {
	const char *name;
	u16 index, offset, real_offset;
	struct vco_part_ops ops;
	struct vco_hook hook, scaling_hook;
	void (*signal_written)(struct vco_signal *signal);
} directions[] = {
	{
		.name = "analog_input", .index = OBJ_INPUT,
		.offset = OBJ_INPUT_OFFSET, .real_offset = OBJ_INPUT_REAL_OFFSET,
		.ops = { .reset_application = analog_input_reset },
		.hook = { .transmitted = analog_input_transmitted,
			  .is_quiet = analog_input_is_quiet },
		.scaling_hook = {
			.check = analog_scaling_check,
			.written = analog_input_scaled,
			.takes_any = true,
		},
		.signal_written = analog_input_written,
	}, {
		.name = "analog_output", .index = OBJ_OUTPUT,
		.offset = OBJ_OUTPUT_OFFSET, .real_offset = OBJ_OUTPUT_REAL_OFFSET,
		.ops = {
			.reset_application = analog_output_reset,
			.state_changed = analog_output_state_changed,
			.master_lost = analog_enter_fault_state,
		},
		.hook = { .written = analog_output_written },
		.scaling_hook = {
			.check = analog_scaling_check,
			.written = analog_output_scaled,
			.takes_any = true,
		},
	},
};

static struct vco_scaling analog_bind_scaling(struct channel *channel, const struct vco_hook *hook,
					      u16 offset, bool adds_first)
{
	struct vco_scaling scaling = {
		analog_setting(channel, offset), analog_setting(channel, offset + 1), adds_first,
	};

	vco_entry_hook(scaling.offset, hook, channel);
	vco_entry_hook(scaling.factor, hook, channel);
	return scaling;
}

static int analog_add_channel(struct vco_device *dev, struct list_head *signals,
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

	channel->whole = analog_bind_scaling(channel, &direction->scaling_hook, direction->offset,
					     true);
	channel->real = analog_bind_scaling(channel, &direction->scaling_hook,
					    direction->real_offset, false);
	channel->commanded = own;
	vco_binding_init(&channel->binding, dev, own);
	if (!signals)
		return 0;
	vco_signal_add(signals, &channel->binding.signal, &channel->binding.type,
		       direction->signal_written, channel, "%s%u", direction->name, number);
	if (direction->signal_written) {
		channel->binding.observer.changed = analog_input_changed;
		vco_entry_observe(own, &channel->binding.observer);
		analog_input_changed(&channel->binding.observer);
	}
	return 0;
}

int vco_cia401_add_analog(struct vco_device *dev, struct list_head *signals)
{
	static const struct vco_hook sources_hook = {
		.uploaded = analog_clear_sources, .transmitted = analog_clear_sources,
	};
	struct vco_entry *entry;
	unsigned int i, number;
	int err = 0;

	vco_od_for_each(entry, &dev->od, OBJ_SOURCES, OBJ_SOURCES + 1)
		if (entry->sub && vco_entry_is_number(entry))
			vco_entry_hook(entry, &sources_hook, NULL);

	for (i = 0; i < ARRAY_SIZE(directions); i++)
		for (number = 1; number <= CHANNELS_MAX && !err; number++)
			err = analog_add_channel(dev, signals, &directions[i], number);
	return err;
}
