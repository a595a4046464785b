// SPDX-License-Identifier: GPL-2.0
/* Digital input, output and combined modules. */

#include <linux/math.h>

#include "turck.h"

#define FILTER_FAST_NS		(250 * NSEC_PER_USEC)
#define FILTER_SLOW_NS		(2500 * NSEC_PER_USEC)
#define CHANNELS_PER_GROUP	2	/* that are watched for a break together */

/* A NAMUR module has a parameter byte for each channel. */
#define NAMUR_FILTER		BIT(0)
#define NAMUR_INVERTED		BIT(1)
#define NAMUR_WATCH_SHORT	BIT(2)
#define NAMUR_REPORT_SHORT	BIT(3)
#define NAMUR_WATCH_BREAK	BIT(4)
#define NAMUR_REPORT_BREAK	BIT(5)
#define NAMUR_HOLD		BIT(6)
#define NAMUR_SUBSTITUTE	BIT(7)

/* The others have a byte for each parameter. Only those with no outputs watch for breaks. */
enum { FILTERS, INVERSIONS, WATCHED_GROUPS, MANUAL_RECOVERY = WATCHED_GROUPS, DRIVERS, XSG_BYTES };

struct channel {
	struct vco_signal fault;
	struct vco_error error;
	bool terminal, filtered, value;
	ktime_t changed_at;
	bool has_tripped;
};

struct digital {
	struct turck_unit unit;
	struct vco_signal_group inputs, outputs;
	unsigned int count;
	u32 commanded;
	struct channel channels[];
};

static bool digital_is_kind(const struct digital *digital, enum turck_kind kind)
{
	return digital->unit.slot->product->kind == kind;
}

static const u8 *digital_parameters_of(const struct digital *digital)
{
	return digital->unit.slot->images[TURCK_PARAMETERS];
}

static bool digital_is_set(const struct digital *digital, unsigned int byte, unsigned int bit)
{
	return bit < BITS_PER_BYTE && (digital_parameters_of(digital)[byte] & BIT(bit));
}

static bool digital_is_output(const struct digital *digital, unsigned int i)
{
	return i < digital->outputs.count &&
	       (!digital_is_kind(digital, TURCK_KIND_XSG) || digital_is_set(digital, DRIVERS, i));
}

/* An output that recovers under control stays off until the master has switched it off. */
static bool digital_drive(struct digital *digital, unsigned int i)
{
	struct channel *channel = &digital->channels[i];
	bool on = digital->commanded & BIT(i);

	if (!on || !digital_is_set(digital, MANUAL_RECOVERY, i))
		channel->has_tripped = false;
	if (on && channel->fault.value == TURCK_WIRE_SHORT)
		channel->has_tripped = true;
	return on && !channel->has_tripped && digital_is_output(digital, i) &&
	       turck_has_field_supply(digital->unit.slot);
}

static bool digital_terminal_of(const struct digital *digital, unsigned int i)
{
	enum turck_wire wire = digital_is_output(digital, i) ? TURCK_WIRE_OK :
							       digital->channels[i].fault.value;

	if (!turck_has_field_supply(digital->unit.slot))
		return false;
	if (digital_is_kind(digital, TURCK_KIND_XSG) && digital_is_output(digital, i))
		return vco_signal_group_get(&digital->outputs) & BIT(i);
	/* A short passes a NAMUR input the most current, and takes any other sensor's supply. */
	if (wire != TURCK_WIRE_OK)
		return wire == TURCK_WIRE_SHORT && digital_is_kind(digital, TURCK_KIND_NAMUR);
	return vco_signal_group_get(&digital->inputs) & BIT(i);
}

/* Puts the parameters of any module in the form of a NAMUR module's. */
static u8 digital_input_settings(const struct digital *digital, unsigned int i)
{
	if (digital_is_kind(digital, TURCK_KIND_NAMUR))
		return digital_parameters_of(digital)[i];
	return turck_flag(digital_is_set(digital, FILTERS, i), NAMUR_FILTER) |
	       turck_flag(digital_is_set(digital, INVERSIONS, i), NAMUR_INVERTED);
}

static void digital_filter(struct digital *digital, unsigned int i)
{
	ktime_t due, now = turck_now(&digital->unit);
	struct channel *channel = &digital->channels[i];

	if (digital_terminal_of(digital, i) != channel->terminal)
		channel->changed_at = now;
	channel->terminal = digital_terminal_of(digital, i);
	if (channel->terminal == channel->filtered)
		return;

	due = channel->changed_at;
	if (!digital_is_kind(digital, TURCK_KIND_DIGITAL))
		due += digital_input_settings(digital, i) & NAMUR_FILTER ?
		       FILTER_SLOW_NS : FILTER_FAST_NS;
	if (due <= now)
		channel->filtered = channel->terminal;
	else
		turck_update_at(digital->unit.slot, due);
}

static bool digital_namur_asks(const struct digital *digital, unsigned int i, u8 of_short,
			       u8 of_break)
{
	enum turck_wire wire = digital->channels[i].fault.value;
	u8 needed = wire == TURCK_WIRE_SHORT ? of_short : of_break;

	return wire != TURCK_WIRE_OK && (digital_input_settings(digital, i) & needed) == needed;
}

static bool digital_read_input(struct digital *digital, unsigned int i)
{
	struct channel *channel = &digital->channels[i];
	u8 settings = digital_input_settings(digital, i);

	digital_filter(digital, i);
	if (!digital_namur_asks(digital, i, NAMUR_WATCH_SHORT, NAMUR_WATCH_BREAK))
		channel->value = channel->filtered != !!(settings & NAMUR_INVERTED);
	else if (!(settings & NAMUR_HOLD))
		channel->value = settings & NAMUR_SUBSTITUTE;
	return channel->value;
}

static u16 digital_error_of(const struct digital *digital, unsigned int i)
{
	enum turck_wire wire = digital->channels[i].fault.value;
	bool reports;

	if (wire == TURCK_WIRE_OK)
		return 0;
	if (digital_is_output(digital, i))
		return wire == TURCK_WIRE_SHORT ? TURCK_EMCY_SHORT : TURCK_EMCY_BREAK;

	if (digital_is_kind(digital, TURCK_KIND_NAMUR))
		reports = digital_namur_asks(digital, i, NAMUR_WATCH_SHORT | NAMUR_REPORT_SHORT,
					     NAMUR_WATCH_BREAK | NAMUR_REPORT_BREAK);
	else
		reports = wire == TURCK_WIRE_SHORT ||
			  (!digital->outputs.count &&
			   digital_is_set(digital, WATCHED_GROUPS, i / CHANNELS_PER_GROUP));
	return turck_flag(reports, TURCK_EMCY_DIAGNOSIS);
}

/* The diagnosis has a bit for each channel's short, and then one for each one's break. */
static void digital_diagnose(struct digital *digital)
{
	u64 diagnosis = 0;
	unsigned int i;

	for (i = 0; i < digital->count; i++) {
		struct channel *channel = &digital->channels[i];
		u16 code = digital_error_of(digital, i);

		turck_unit_report(&digital->unit, &channel->error, code, i + 1, 0);
		if (code)
			diagnosis |= BIT_ULL(channel->fault.value == TURCK_WIRE_SHORT ?
					     i : digital->count + i);
	}
	put_unaligned_le64(diagnosis, digital->unit.slot->images[TURCK_DIAGNOSIS]);
}

static void digital_update(struct turck_unit *unit)
{
	struct digital *digital = container_of(unit, struct digital, unit);
	u32 commanded = turck_bits_get_outputs(unit->slot), levels = 0, inputs = 0;
	unsigned int i;

	if (!unit->slot->station->is_forced)
		digital->commanded = commanded;
	for (i = 0; i < digital->outputs.count; i++)
		levels |= turck_flag(digital_drive(digital, i), BIT(i));
	vco_signal_group_drive(&digital->outputs, levels);

	for (i = 0; i < digital->inputs.count; i++)
		inputs |= turck_flag(digital_read_input(digital, i), BIT(i));
	turck_bits_set_inputs(unit->slot, inputs);
	digital_diagnose(digital);
}

static void digital_reset(struct turck_unit *unit)
{
	struct digital *digital = container_of(unit, struct digital, unit);
	unsigned int i;

	for (i = 0; i < digital->inputs.count; i++) {
		digital->channels[i].terminal = digital_terminal_of(digital, i);
		digital->channels[i].filtered = digital->channels[i].terminal;
	}
}

static void digital_inputs_written(struct vco_signal_group *group)
{
	turck_update(container_of(group, struct digital, inputs)->unit.slot);
}

int turck_digital_attach(struct turck_slot *slot, struct vco_build *build)
{
	static const u8 parameter_sizes[TURCK_KINDS] = {
		[TURCK_KIND_NAMUR] = 4, [TURCK_KIND_PD] = DRIVERS, [TURCK_KIND_XSG] = XSG_BYTES,
	};
	static const struct turck_unit_ops ops = {
		.update = digital_update,
		.reset = digital_reset,
		.outputs_written = turck_bits_outputs_written,
	};
	unsigned int inputs = slot->product->channels[TURCK_DI], i;
	unsigned int outputs = slot->product->channels[TURCK_DO], count = max(inputs, outputs);
	enum turck_kind kind = slot->product->kind;
	bool has_faults = kind == TURCK_KIND_DIGITAL ? outputs : kind != TURCK_KIND_RELAY;
	struct digital *digital;

	digital = turck_unit_add(slot, struct_size(digital, channels, count), &ops, 0);
	if (!digital)
		return -ENOMEM;
	digital->count = count;
	turck_bits_init(slot);
	turck_reserve(slot, TURCK_PARAMETERS, parameter_sizes[kind]);
	turck_reserve(slot, TURCK_DIAGNOSIS, has_faults ? BITS_TO_BYTES(2 * count) : 0);
	for (i = 0; i < count && has_faults; i++) {
		turck_signal_add(build, slot, &digital->channels[i].fault, &turck_wire_fault, true,
				 "fault", i + 1);
		vco_error_init(build->dev, &digital->channels[i].error, 0, 0);
	}
	return turck_signal_group_add(build, slot, &digital->inputs, "input", inputs,
				      digital_inputs_written) ?:
	       turck_signal_group_add(build, slot, &digital->outputs, "output", outputs, NULL);
}
