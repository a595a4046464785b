// SPDX-License-Identifier: GPL-2.0
/* The gateway's own errors, the supplies, and the form of all emergency frames. */

#include <linux/string.h>

#include "turck.h"

#define OBJ_SERIAL_NUMBER	0x2000
#define OBJ_VOLTAGES		0x2400
#define OBJ_CURRENTS		0x2401

#define SUPPLY_NOMINAL		VCO_FIXED(24)
#define SUPPLY_LOWEST		VCO_FIXED(18)
#define SUPPLY_HIGHEST		VCO_FIXED(30)
#define CURRENT_NOMINAL		VCO_FIXED_MILLI(100)
#define MILLI			VCO_FIXED(1000)

/* The first byte after 8100h. */
enum { CAUSE_WARNING = 2, CAUSE_TRANSMIT_TIMEOUT };

enum fault { FAULT_OK, FAULT_MODULE_BUS, FAULT_TRANSMIT_TIMEOUT };

static const struct vco_signal_type supply_type = {
	.kind = VCO_SIGNAL_NUMBER, .max = VCO_FIXED(60),
};

struct gateway {
	struct vco_part part;
	struct turck_station *station;
	struct turck_supply system, field;
	struct vco_signal amperes, fault, forced;
	struct vco_error fault_error, forced_error, warning;
	bool was_bus_off;
};

struct power_module {
	struct turck_unit unit;
	struct turck_supply supply;
};

static u8 register_bits_of(u16 code)
{
	if (VCO_EMCY_CLASS(code) == VCO_EMCY_CLASS_MODULES)
		return VCO_ERROR_MANUFACTURER;
	return vco_error_bits_of(code) ?: VCO_ERROR_COMMUNICATION;
}

static u8 error_register(const struct vco_device *dev)
{
	return vco_od_get(&dev->od, VCO_OBJ_ERROR_REGISTER, 0, 0);
}

static void end_error(struct vco_device *dev, struct vco_error *error)
{
	const u8 module[VCO_EMCY_DATA_SIZE] = { error->data[0] };

	if (error->code != TURCK_EMCY_DIAGNOSIS || !vco_communicates(dev)) {
		vco_error_set(dev, error, false);
		return;
	}
	vco_error_drop(dev, error);
	vco_emcy_send(dev, VCO_EMCY_RESET, error_register(dev), module);
}

/* Makes @error what a condition now asks for. A @code of 0 is none. */
void turck_report(struct turck_station *station, struct vco_error *error, u16 code,
		  const u8 data[VCO_EMCY_DATA_SIZE])
{
	bool is_news = memcmp(error->data, data, sizeof(error->data));
	struct vco_device *dev = station->dev;

	if (error->active && code != error->code)
		end_error(dev, error);
	if (!code || dev->state == VCO_OFF)
		return;

	error->code = code;
	error->register_bits = register_bits_of(code);
	memcpy(error->data, data, sizeof(error->data));
	if (!error->active)
		vco_error_set(dev, error, true);
	else if (is_news)
		vco_error_announce(dev, error);
}

/* @channel counts from 1. */
void turck_unit_report(struct turck_unit *unit, struct vco_error *error, u16 code,
		       unsigned int channel, u8 detail)
{
	const u8 data[VCO_EMCY_DATA_SIZE] = { unit->slot->number, channel, detail };

	turck_report(unit->slot->station, error, unit->slot->is_live ? code : 0, data);
}

bool turck_is_low(const struct turck_supply *supply)
{
	return supply->volts.value < SUPPLY_LOWEST;
}

bool turck_has_field_supply(const struct turck_slot *slot)
{
	return slot->is_live && !turck_is_low(slot->field_supply);
}

static void report(struct gateway *gateway, struct vco_error *error, u16 code, u8 cause)
{
	const u8 data[VCO_EMCY_DATA_SIZE] = { cause };

	turck_report(gateway->station, error, code, data);
}

static void measure(struct vco_device *dev, u16 index, const struct vco_signal *signal)
{
	vco_entry_set_fixed(vco_od_number(&dev->od, index, 1), vco_fixed_mul(signal->value, MILLI));
}

static void gateway_update(struct vco_part *part)
{
	struct gateway *gateway = container_of(part, struct gateway, part);
	struct turck_station *station = gateway->station;
	bool timed_out = gateway->fault.value == FAULT_TRANSMIT_TIMEOUT;

	station->is_forced = gateway->forced.value;
	station->has_lost_modules = gateway->fault.value == FAULT_MODULE_BUS;
	measure(part->dev, OBJ_VOLTAGES, &gateway->system.volts);
	measure(part->dev, OBJ_CURRENTS, &gateway->amperes);

	report(gateway, &gateway->system.error,
	       gateway->system.volts.value > SUPPLY_HIGHEST ? TURCK_EMCY_SYSTEM_HIGH :
	       turck_flag(turck_is_low(&gateway->system), TURCK_EMCY_SYSTEM_LOW), 0);
	report(gateway, &gateway->field.error,
	       turck_flag(turck_is_low(&gateway->field), TURCK_EMCY_FIELD_LOW), 0);
	report(gateway, &gateway->fault_error,
	       timed_out ? VCO_EMCY_COMMUNICATION :
	       turck_flag(station->has_lost_modules, TURCK_EMCY_GENERAL),
	       turck_flag(timed_out, CAUSE_TRANSMIT_TIMEOUT));
	report(gateway, &gateway->forced_error, turck_flag(station->is_forced, TURCK_EMCY_FORCED),
	       0);
	report(gateway, &gateway->warning,
	       turck_flag(part->dev->bus_warning, VCO_EMCY_COMMUNICATION), CAUSE_WARNING);
}

static void watch_bus_off(struct vco_part *part)
{
	struct gateway *gateway = container_of(part, struct gateway, part);

	if (gateway->was_bus_off && !part->dev->bus_off)
		vco_emcy_send(part->dev, VCO_EMCY_BUS_OFF_ENDED, error_register(part->dev) |
			      VCO_ERROR_GENERIC | VCO_ERROR_COMMUNICATION, NULL);
	gateway->was_bus_off = part->dev->bus_off;
}

static void gateway_restart(struct vco_part *part)
{
	container_of(part, struct gateway, part)->was_bus_off = false;
	gateway_update(part);
}

static void update_slots_from(struct turck_slot *slot)
{
	const struct turck_slot *end = slot->station->end;

	for (; slot < end; slot++)
		turck_update(slot);
}

static void gateway_signal_written(struct vco_signal *signal)
{
	struct gateway *gateway = signal->owner;

	gateway_update(&gateway->part);
	update_slots_from(gateway->station->slots);
}

static u32 serial_number_read(void *owner, struct vco_entry *entry)
{
	const struct vco_entry *serial = owner;

	vco_entry_set(entry, serial->power_on.number);
	return 0;
}

static void add_signal(struct vco_build *build, struct gateway *gateway, struct vco_signal *signal,
		       const struct vco_signal_type *type, const char *name, s64 initial)
{
	vco_signal_add(build->signals, signal, type, gateway_signal_written, gateway, "%s", name);
	signal->value = initial;
}

int turck_gateway_attach(struct turck_station *station, struct vco_build *build,
			 const struct turck_supply **field_supply)
{
	static const char *const faults[] = { "ok", "module_bus", "transmit_timeout", NULL };
	static const struct vco_signal_type fault = { .kind = VCO_SIGNAL_WORD, .words = faults };
	static const struct vco_hook serial_hook = { .read = serial_number_read };
	static const struct vco_part_ops ops = {
		.reset_application = gateway_update,
		.restart = gateway_restart,
		.master_lost = watch_bus_off,
		.master_back = watch_bus_off,
		.bus_warning_changed = gateway_update,
	};
	struct gateway *gateway = vco_part_new(build->dev, struct gateway, &ops);
	struct vco_device *dev = build->dev;

	if (!gateway)
		return -ENOMEM;
	gateway->station = station;
	*field_supply = &gateway->field;
	vco_entry_hook(vco_od_number(&dev->od, OBJ_SERIAL_NUMBER, 0), &serial_hook,
		       vco_od_number(&dev->od, VCO_OBJ_IDENTITY, VCO_SERIAL + 1));

	add_signal(build, gateway, &gateway->system.volts, &supply_type, "system_supply",
		   SUPPLY_NOMINAL);
	add_signal(build, gateway, &gateway->field.volts, &supply_type, "field_supply",
		   SUPPLY_NOMINAL);
	if (station->family->measures_supply)
		add_signal(build, gateway, &gateway->amperes, &supply_type, "system_current",
			   CURRENT_NOMINAL);
	add_signal(build, gateway, &gateway->fault, &fault, "gateway_fault", FAULT_OK);
	add_signal(build, gateway, &gateway->forced, &vco_bit_type, "force_mode", 0);

	vco_error_init(dev, &gateway->system.error, 0, 0);
	vco_error_init(dev, &gateway->field.error, 0, 0);
	vco_error_init(dev, &gateway->fault_error, 0, 0);
	vco_error_init(dev, &gateway->forced_error, 0, 0);
	vco_error_init(dev, &gateway->warning, 0, 0);
	return 0;
}

static void slot_supply_written(struct vco_signal *signal)
{
	update_slots_from(signal->owner);
}

void turck_supply_init(struct turck_slot *slot, struct vco_build *build,
		       struct turck_supply *supply)
{
	turck_signal_add(build, slot, &supply->volts, &supply_type, true, "supply", 0);
	supply->volts.written = slot_supply_written;
	supply->volts.value = SUPPLY_NOMINAL;
	vco_error_init(build->dev, &supply->error, 0, 0);
}

static void power_update(struct turck_unit *unit)
{
	struct turck_supply *supply = &container_of(unit, struct power_module, unit)->supply;
	u16 code = unit->slot->product->kind == TURCK_KIND_BR ? TURCK_EMCY_SYSTEM_LOW :
								TURCK_EMCY_FIELD_LOW;

	unit->slot->images[TURCK_DIAGNOSIS][0] = turck_is_low(supply);
	turck_unit_report(unit, &supply->error, turck_flag(turck_is_low(supply), code), 1, 0);
}

int turck_power_attach(struct turck_slot *slot, struct vco_build *build)
{
	static const struct turck_unit_ops ops = { .update = power_update };
	struct power_module *module = turck_unit_new(slot, struct power_module, &ops, 0);

	if (!module)
		return -ENOMEM;
	turck_reserve(slot, TURCK_DIAGNOSIS, 1);
	turck_supply_init(slot, build, &module->supply);
	slot->field_supply = &module->supply;
	return 0;
}
