// SPDX-License-Identifier: GPL-2.0
/* Analogue input and output modules. */

#include "ranges.h"

#define OBJ_INPUT_MODE		0x5420
#define OBJ_OUTPUT_MODE		0x5440
#define TRIGGERS_INITIAL	7	/* both limits, and any change */
#define ROOM_TEMPERATURE	VCO_FIXED(20)

/* An output's parameters: its mode, then its substitute value. */
#define OUTPUT_PARAMETERS	3

/* A channel's diagnosis byte. */
#define DIAGNOSIS_RANGE		BIT(0)
#define DIAGNOSIS_BREAK		BIT(1)
#define DIAGNOSIS_SHORT		BIT(2)

const struct vco_row turck_analog_input_objects[] = {
	VCO_PER_CHANNEL(OBJ_INPUT_MODE, "Analog input mode", U16, VCO_RW | VCO_STORED, 0),
	VCO_PER_CHANNEL(TURCK_OBJ_ANALOG_INPUT, "Read analog input 16 bit", I16,
			VCO_READABLE | VCO_TPDO, 0),
	VCO_PER_CHANNEL(0x6421, "Analog input interrupt trigger", U8, VCO_RW, TRIGGERS_INITIAL),
	VCO_VAR(0x6423, "Analog input global interrupt enable", BOOL, VCO_RW, 0),
	VCO_PER_CHANNEL(0x6424, "Analog input interrupt upper limit", I32, VCO_RW, 0),
	VCO_PER_CHANNEL(0x6425, "Analog input interrupt lower limit", I32, VCO_RW, 0),
	VCO_PER_CHANNEL(0x6426, "Analog input interrupt delta", U32, VCO_RW, 0),
	VCO_PER_CHANNEL(0x6427, "Analog input interrupt negative delta", U32, VCO_RW, 0),
	VCO_PER_CHANNEL(0x6428, "Analog input interrupt positive delta", U32, VCO_RW, 0),
	{}
};

const struct vco_row turck_analog_output_objects[] = {
	VCO_PER_CHANNEL(OBJ_OUTPUT_MODE, "Analog output mode", U16, VCO_RW | VCO_STORED, 0),
	VCO_PER_CHANNEL(TURCK_OBJ_ANALOG_OUTPUT, "Write analog output 16 bit", I16,
			VCO_RW | VCO_RPDO, 0),
	VCO_PER_CHANNEL(0x6443, "Analog output error mode", U8, VCO_RW, 0, .max = 1),
	VCO_PER_CHANNEL(0x6444, "Analog output error value", I32, VCO_RW, 0),
	{}
};

struct channel {
	struct turck_unit unit;
	struct vco_entry *counts;
	u8 *image, *diagnosis;
	const u8 *parameters;
	struct vco_signal value, fault;
	struct vco_error error;
	u8 number;			/* from 1, and the outputs come after the inputs */
	struct vco_observer observer;	/* from here on, an output's */
	s16 commanded;
};

static struct channel *turck_analog_channel_of(struct turck_unit *unit)
{
	return container_of(unit, struct channel, unit);
}

static void turck_analog_diagnose(struct channel *channel, const struct turck_mode *mode, u16 code)
{
	enum turck_wire wire = channel->fault.value;

	code = mode->is_quiet ? 0 : code;
	if (wire == TURCK_WIRE_BREAK || code == TURCK_EMCY_INPUT_CURRENT_LOW)
		*channel->diagnosis = turck_flag(code, DIAGNOSIS_BREAK);
	else
		*channel->diagnosis = turck_flag(code, wire ? DIAGNOSIS_SHORT : DIAGNOSIS_RANGE);
	turck_unit_report(&channel->unit, &channel->error, code, channel->number, 0);
}

static const struct vco_signal_type value_type = {
	VCO_SIGNAL_NUMBER, VCO_FIXED(-10000), VCO_FIXED(10000),
};

/* What the converter sees. A short bridges a transmitter, and so lets all current through. */
static s64 turck_analog_at_terminals(const struct channel *channel, enum turck_quantity quantity)
{
	switch (channel->fault.value) {
	case TURCK_WIRE_BREAK:
		return quantity >= TURCK_RTD ? value_type.max : 0;
	case TURCK_WIRE_SHORT:
		return quantity == TURCK_CURRENT ? value_type.max :
		       quantity == TURCK_RTD ? value_type.min : 0;
	default:
		return channel->value.value;
	}
}

static u16 turck_analog_input_error(const struct turck_range *range, enum turck_wire wire,
				    s64 value)
{
	bool is_outside = turck_is_out_of_range(range, value);

	switch (range->quantity) {
	case TURCK_CURRENT:
		return turck_is_loop_open(range, value) ? TURCK_EMCY_INPUT_CURRENT_LOW :
		       turck_flag(is_outside, TURCK_EMCY_INPUT_CURRENT_HIGH);
	case TURCK_RTD:
		if (wire == TURCK_WIRE_SHORT)
			return TURCK_EMCY_SHORT;
		fallthrough;
	case TURCK_RESISTANCE:
		return wire == TURCK_WIRE_BREAK ? TURCK_EMCY_BREAK :
		       turck_flag(is_outside, TURCK_EMCY_RANGE);
	default:
		return turck_flag(is_outside || wire == TURCK_WIRE_BREAK, TURCK_EMCY_INPUT_VOLTAGE);
	}
}

static void turck_analog_input_update(struct turck_unit *unit)
{
	struct channel *channel = turck_analog_channel_of(unit);
	struct turck_mode mode = turck_input_mode(unit->slot->product->kind, channel->parameters,
						  unit->channel);
	bool measures = mode.range.quantity && unit->slot->is_live;
	s64 value = turck_analog_at_terminals(channel, mode.range.quantity);
	u16 counts = measures ? turck_to_counts(&mode, value) : 0;

	put_unaligned_le16(counts, channel->image);
	vco_cia401_set_analog_input(channel->counts, counts);
	turck_analog_diagnose(channel, &mode, !measures ? 0 :
			      turck_analog_input_error(&mode.range, channel->fault.value, value));
}

static u16 turck_analog_output_error(const struct channel *channel, const struct turck_range *range,
				     s64 value)
{
	if (channel->fault.value == TURCK_WIRE_OK)
		return turck_flag(turck_is_out_of_range(range, value), TURCK_EMCY_RANGE);
	return channel->fault.value == TURCK_WIRE_SHORT ? TURCK_EMCY_SHORT : TURCK_EMCY_BREAK;
}

/* A short leaves no voltage, and a break no current. */
static bool turck_analog_can_drive(const struct channel *channel, enum turck_quantity quantity)
{
	const struct turck_slot *slot = channel->unit.slot;

	return slot->station->dev->state != VCO_OFF && turck_is_in_place(slot) &&
	       !turck_is_low(slot->field_supply) &&
	       channel->fault.value != (quantity == TURCK_VOLTAGE ? TURCK_WIRE_SHORT :
								    TURCK_WIRE_BREAK);
}

static void turck_analog_output_update(struct turck_unit *unit)
{
	const struct turck_station *station = unit->slot->station;
	struct channel *channel = turck_analog_channel_of(unit);
	struct turck_mode mode = turck_output_mode(unit->slot->product->kind, *channel->parameters);
	s64 value;

	put_unaligned_le16(channel->counts->present.number, channel->image);
	if (station->has_lost_modules && !mode.holds)
		channel->commanded = get_unaligned_le16(channel->parameters + 1);
	else if (!station->has_lost_modules && !station->is_forced)
		channel->commanded = channel->counts->present.number;

	value = mode.range.quantity ? turck_from_counts(&mode, channel->commanded) : 0;
	vco_signal_drive(&channel->value,
			 turck_analog_can_drive(channel, mode.range.quantity) ? value : 0);
	turck_analog_diagnose(channel, &mode, !mode.range.quantity ? 0 :
			      turck_analog_output_error(channel, &mode.range, value));
}

static void turck_analog_output_image_written(struct turck_unit *unit)
{
	struct channel *channel = turck_analog_channel_of(unit);

	vco_firmware_write(turck_dev(unit), channel->counts, channel->image, sizeof(u16));
}

static void turck_analog_output_changed(struct vco_observer *observer)
{
	turck_update(container_of(observer, struct channel, observer)->unit.slot);
}

static struct channel *turck_analog_add_channel(struct turck_slot *slot, struct vco_build *build,
						const struct turck_unit_ops *ops, u8 number,
						bool is_input)
{
	struct channel *channel = turck_unit_new(slot, struct channel, ops, number);
	enum turck_group group = is_input ? TURCK_AI : TURCK_AO;
	unsigned int size = !is_input ? OUTPUT_PARAMETERS :
			    slot->product->kind == TURCK_KIND_RTD ? sizeof(u16) : sizeof(u8);

	if (!channel)
		return NULL;
	channel->number = number + 1 + (is_input ? 0 : slot->product->channels[TURCK_AI]);
	channel->counts = turck_entry(&channel->unit, group,
				      is_input ? TURCK_OBJ_ANALOG_INPUT : TURCK_OBJ_ANALOG_OUTPUT);
	channel->image = turck_reserve(slot, is_input ? TURCK_INPUT : TURCK_OUTPUT, sizeof(u16));
	channel->diagnosis = turck_reserve(slot, TURCK_DIAGNOSIS, sizeof(u8));
	channel->parameters = turck_reserve(slot, TURCK_PARAMETERS, size);
	turck_show_again(slot, TURCK_PARAMETERS, channel->parameters, size,
			 turck_entry(&channel->unit, group,
				     is_input ? OBJ_INPUT_MODE : OBJ_OUTPUT_MODE));

	channel->value.unit = VCO_UNIT_OF_RANGE;
	turck_signal_add(build, slot, &channel->value, &value_type, is_input,
			 is_input ? "input" : "output", number + 1);
	turck_signal_add(build, slot, &channel->fault, &turck_wire_fault, true, "fault",
			 channel->number);
	vco_error_init(build->dev, &channel->error, 0, 0);
	return channel;
}

static int turck_analog_add_input(struct turck_slot *slot, struct vco_build *build, u8 number)
{
	static const struct turck_unit_ops ops = { .update = turck_analog_input_update };
	struct channel *channel = turck_analog_add_channel(slot, build, &ops, number, true);
	enum turck_kind kind = slot->product->kind;

	if (!channel)
		return -ENOMEM;
	if (kind == TURCK_KIND_RTD || kind == TURCK_KIND_THERMO || kind == TURCK_KIND_TC)
		channel->value.value = ROOM_TEMPERATURE;
	return 0;
}

static int turck_analog_add_output(struct turck_slot *slot, struct vco_build *build, u8 number)
{
	static const struct turck_unit_ops ops = {
		.update = turck_analog_output_update,
		.outputs_written = turck_analog_output_image_written,
	};
	struct channel *channel = turck_analog_add_channel(slot, build, &ops, number, false);

	if (!channel)
		return -ENOMEM;
	channel->observer.changed = turck_analog_output_changed;
	vco_entry_observe(channel->counts, &channel->observer);
	return 0;
}

/* A module that has both has the parameters of an input and of an output in turn. */
int turck_analog_attach(struct turck_slot *slot, struct vco_build *build)
{
	u8 inputs = slot->product->channels[TURCK_AI], outputs = slot->product->channels[TURCK_AO];
	unsigned int i;
	int err = 0;

	for (i = 0; i < max(inputs, outputs) && !err; i++) {
		if (i < inputs)
			err = turck_analog_add_input(slot, build, i);
		if (i < outputs && !err)
			err = turck_analog_add_output(slot, build, i);
	}
	return err;
}
