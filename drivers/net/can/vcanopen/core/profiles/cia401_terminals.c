// SPDX-License-Identifier: GPL-2.0
/* CiA 401 for a dictionary from a file: signals for its digital terminals, and the input filter. */

#include "../signals/group.h"
#include "cia401.h"

/* The profile leaves this to the maker. It is the 8640's. */
#define FILTER_MS	2

struct terminals {
	struct vco_part part;
	struct vco_digital_io *io;
	struct vco_signal_group inputs, outputs;

	struct vco_bit_field filter;
	struct vco_dev_timer filter_timer;
	ktime_t *counts_at;		/* for each input: 0 unless a new level waits */
};

static struct terminals *terminals_of(struct vco_part *part)
{
	return container_of(part, struct terminals, part);
}

/* Returns the inputs of a byte whose new level has not lasted long enough. */
static u8 terminals_waiting_inputs(struct terminals *terminals, unsigned int byte, u8 changed,
				   ktime_t *next)
{
	struct vco_device *dev = terminals->part.dev;
	unsigned int bit;
	u8 waiting = 0;

	for (bit = 0; bit < BITS_PER_BYTE; bit++) {
		ktime_t *due = &terminals->counts_at[byte * BITS_PER_BYTE + bit];

		if ((changed & terminals->filter.bytes[byte] & BIT(bit)) && vco_is_connected(dev)) {
			*due = *due ?: ktime_add_ms(vco_now(dev), FILTER_MS);
			waiting |= *due > vco_now(dev) ? BIT(bit) : 0;
		}
		if (waiting & BIT(bit))
			*next = min(*next, *due);
		else
			*due = 0;
	}
	return waiting;
}

static void terminals_read(struct terminals *terminals)
{
	ktime_t next = KTIME_MAX;
	unsigned int byte;

	for (byte = 0; byte * BITS_PER_BYTE < terminals->inputs.count; byte++) {
		u8 levels = vco_signal_group_get_byte(&terminals->inputs, byte);

		levels ^= terminals_waiting_inputs(terminals, byte,
						   levels ^ terminals->io->inputs[byte], &next);
		vco_cia401_set_input(terminals->io, byte, levels);
	}
	if (next != KTIME_MAX)
		vco_dev_timer_at(&terminals->filter_timer, next);
}

static void terminals_inputs_written(struct vco_signal_group *group)
{
	terminals_read(container_of(group, struct terminals, inputs));
}

static void terminals_filter_written(void *owner, unsigned int byte)
{
	terminals_read(owner);
}

static void terminals_filter_timer_expired(struct vco_timer *timer)
{
	terminals_read(container_of(timer, struct terminals, filter_timer.base));
}

/* A reset stops the timer, so what waits counts at once. */
static void terminals_state_changed(struct vco_part *part)
{
	if (!vco_is_connected(part->dev))
		terminals_read(terminals_of(part));
}

static void terminals_reset(struct vco_part *part)
{
	vco_bit_field_load(&terminals_of(part)->filter);
}

static void terminals_show_inputs(struct vco_part *part)
{
	struct terminals *terminals = terminals_of(part);
	unsigned int byte;

	for (byte = 0; byte * BITS_PER_BYTE < terminals->inputs.count; byte++)
		vco_signal_group_drive_byte(&terminals->inputs, byte, terminals->io->inputs[byte]);
}

static void terminals_show_output(void *owner, unsigned int byte)
{
	struct terminals *terminals = owner;

	vco_signal_group_drive_byte(&terminals->outputs, byte, terminals->io->outputs[byte]);
}

static int terminals_add_inputs(struct vco_build *build, struct terminals *terminals, bool narrow)
{
	static const u16 filters[VCO_VIEWS] = { 0x6003, 0x6038, 0x6103, 0x6123 };
	const struct vco_bit_field *state = &terminals->io->fields[VCO_DI_STATE];

	if (!state->channels)
		return 0;
	terminals->counts_at = vco_device_zalloc(build->dev,
						 vco_bit_field_size(state) * BITS_PER_BYTE *
						 sizeof(*terminals->counts_at));
	if (!terminals->counts_at)
		return -ENOMEM;

	vco_bit_field_place(&terminals->filter, filters, narrow);
	vco_bit_field_bind(&terminals->filter, 0);
	return vco_signal_group_add(build, &terminals->inputs, "input", state->channels,
				    terminals_inputs_written);
}

int vco_cia401_add_terminals(struct vco_build *build, bool narrow)
{
	static const struct vco_part_ops ops = {
		.reset_application = terminals_reset,
		.restart = terminals_show_inputs,
		.state_changed = terminals_state_changed,
	};
	struct terminals *terminals = vco_part_new(build->dev, struct terminals, &ops);
	unsigned int outputs;
	int err;

	if (!terminals)
		return -ENOMEM;
	terminals->io = vco_cia401_add(build->dev, narrow, terminals_show_output, terminals);
	if (!terminals->io)
		return -ENOMEM;

	terminals->filter.dev = build->dev;
	terminals->filter.written = terminals_filter_written;
	terminals->filter.owner = terminals;
	vco_dev_timer_init(build->dev, &terminals->filter_timer, terminals_filter_timer_expired);

	outputs = terminals->io->fields[VCO_DO_STATE].channels;
	err = terminals_add_inputs(build, terminals, narrow);
	if (outputs && !err)
		err = vco_signal_group_add(build, &terminals->outputs, "output", outputs, NULL);
	if (!err)
		terminals_show_inputs(&terminals->part);
	return err;
}
