// SPDX-License-Identifier: GPL-2.0
/* CiA 401: digital inputs and outputs, and the outputs' fault state. */

#include "cia401.h"

#define OBJ_READ_INPUT		0x6000
#define OBJ_WRITE_OUTPUT	0x6200
#define OBJ_FAULT_MODE		0x6206
#define OBJ_FAULT_VALUE		0x6207

static struct vco_digital_io *to_io(struct vco_part *part)
{
	return container_of(part, struct vco_digital_io, part);
}

/* @byte counts from 0. */
void vco_cia401_set_input(struct vco_digital_io *io, unsigned int byte, u8 levels)
{
	if (byte < io->input_bytes && vco_entry_set(&io->inputs[byte], levels))
		vco_tpdo_trigger(io->part.dev, &io->inputs[byte]);
}

u8 vco_cia401_output(const struct vco_digital_io *io, unsigned int byte)
{
	if (byte >= io->output_bytes || io->part.dev->state == VCO_OFF)
		return 0;
	return io->outputs[byte].present.number;
}

static void report_outputs(struct vco_part *part)
{
	to_io(part)->outputs_changed(to_io(part)->owner);
}

static void output_written(void *owner, struct vco_entry *entry)
{
	report_outputs(&((struct vco_digital_io *)owner)->part);
}

/* An output whose mode bit is set takes its fault value. The others hold. */
static void enter_fault_state(struct vco_part *part)
{
	struct vco_digital_io *io = to_io(part);
	unsigned int byte;

	for (byte = 0; byte < io->output_bytes; byte++) {
		struct vco_entry *output = &io->outputs[byte];
		u8 mode = vco_od_get(&part->dev->od, OBJ_FAULT_MODE, output->sub, U8_MAX);
		u8 value = vco_od_get(&part->dev->od, OBJ_FAULT_VALUE, output->sub, 0);

		if (vco_entry_set(output, (output->present.number & ~mode) | (value & mode)))
			vco_tpdo_trigger(part->dev, output);
	}
	report_outputs(part);
}

static void io_state_changed(struct vco_part *part)
{
	if (part->dev->state == VCO_STOPPED)
		enter_fault_state(part);
	else if (part->dev->state == VCO_OFF)
		report_outputs(part);
}

/* Returns NULL when out of memory. */
struct vco_digital_io *vco_cia401_add(struct vco_device *dev, void (*outputs_changed)(void *owner),
				      void *owner)
{
	static const struct vco_part_ops ops = {
		.reset_application = report_outputs,
		.state_changed = io_state_changed,
		.master_lost = enter_fault_state,
	};
	static const struct vco_hook hook = { .written = output_written };
	struct vco_digital_io *io = vco_part_new(dev, struct vco_digital_io, &ops);
	unsigned int byte;

	if (!io)
		return NULL;

	io->outputs_changed = outputs_changed;
	io->owner = owner;
	io->input_bytes = vco_od_array(&dev->od, OBJ_READ_INPUT, &io->inputs);
	io->output_bytes = vco_od_array(&dev->od, OBJ_WRITE_OUTPUT, &io->outputs);
	for (byte = 0; byte < io->output_bytes; byte++) {
		/* Storing parameters must not make a valve open at the next power-on. */
		io->outputs[byte].flags |= VCO_VOLATILE;
		vco_entry_hook(&io->outputs[byte], &hook, io);
	}
	return io;
}
