// SPDX-License-Identifier: GPL-2.0
/* The gateway's own signals and errors. */

#include "turck.h"

#define OBJ_SERIAL_NUMBER	0x2000
#define OBJ_VOLTAGES		0x2400
#define OBJ_CURRENTS		0x2401

#define SUPPLY_HIGHEST		VCO_FIXED(30)
#define CURRENT_NOMINAL		VCO_FIXED_MILLI(100)
#define THOUSANDTHS		1000

/* The first byte after 8100h. */
enum { CAUSE_WARNING = 2, CAUSE_TRANSMIT_TIMEOUT };

enum fault { FAULT_OK, FAULT_MODULE_BUS, FAULT_TRANSMIT_TIMEOUT };

struct gateway {
	struct vco_part part;
	struct turck_station *station;
	struct turck_supply system, field;
	struct vco_signal amperes, fault, forced;
	struct vco_error fault_error, forced_error, warning;
	bool was_bus_off;
};

static void gateway_report(struct gateway *gateway, struct vco_error *error, u16 code, u8 cause)
{
	const u8 data[VCO_EMCY_DATA_SIZE] = { cause };

	turck_report(gateway->station, error, code, data);
}

static void gateway_measure(struct vco_device *dev, u16 index, const struct vco_signal *signal)
{
	vco_entry_set_fixed(vco_od_number(&dev->od, index, 1), signal->value * THOUSANDTHS);
}

static void gateway_update(struct vco_part *part)
{
	struct gateway *gateway = container_of(part, struct gateway, part);
	struct turck_station *station = gateway->station;
	bool timed_out = gateway->fault.value == FAULT_TRANSMIT_TIMEOUT;

	station->is_forced = gateway->forced.value;
	station->has_lost_modules = gateway->fault.value == FAULT_MODULE_BUS;
	gateway_measure(part->dev, OBJ_VOLTAGES, &gateway->system.volts);
	gateway_measure(part->dev, OBJ_CURRENTS, &gateway->amperes);

	gateway_report(gateway, &gateway->system.error,
		       gateway->system.volts.value > SUPPLY_HIGHEST ? TURCK_EMCY_SYSTEM_HIGH :
		       turck_flag(turck_is_low(&gateway->system), TURCK_EMCY_SYSTEM_LOW), 0);
	gateway_report(gateway, &gateway->field.error,
		       turck_flag(turck_is_low(&gateway->field), TURCK_EMCY_FIELD_LOW), 0);
	gateway_report(gateway, &gateway->fault_error,
		       timed_out ? VCO_EMCY_COMMUNICATION :
		       turck_flag(station->has_lost_modules, TURCK_EMCY_GENERAL),
		       turck_flag(timed_out, CAUSE_TRANSMIT_TIMEOUT));
	gateway_report(gateway, &gateway->forced_error,
		       turck_flag(station->is_forced, TURCK_EMCY_FORCED), 0);
	gateway_report(gateway, &gateway->warning,
		       turck_flag(part->dev->bus_warning, VCO_EMCY_COMMUNICATION), CAUSE_WARNING);
}

static void gateway_watch_bus_off(struct vco_part *part)
{
	struct gateway *gateway = container_of(part, struct gateway, part);

	if (gateway->was_bus_off && !part->dev->bus_off)
		vco_emcy_send(part->dev, VCO_EMCY_BUS_OFF_ENDED, turck_error_register(part->dev) |
			      VCO_ERROR_GENERIC | VCO_ERROR_COMMUNICATION, NULL);
	gateway->was_bus_off = part->dev->bus_off;
}

static void gateway_restart(struct vco_part *part)
{
	container_of(part, struct gateway, part)->was_bus_off = false;
	gateway_update(part);
}

static void gateway_signal_written(struct vco_signal *signal)
{
	struct gateway *gateway = signal->owner;

	gateway_update(&gateway->part);
	turck_update_from(gateway->station->slots);
}

static void gateway_add_signal(struct vco_build *build, struct gateway *gateway,
			       struct vco_signal *signal,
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
	static const struct vco_part_ops ops = {
		.reset_application = gateway_update,
		.restart = gateway_restart,
		.master_lost = gateway_watch_bus_off,
		.master_back = gateway_watch_bus_off,
		.bus_warning_changed = gateway_update,
	};
	struct gateway *gateway = vco_part_new(build->dev, struct gateway, &ops);
	struct vco_device *dev = build->dev;

	if (!gateway)
		return -ENOMEM;
	gateway->station = station;
	*field_supply = &gateway->field;
	vco_entry_repeat(vco_od_number(&dev->od, OBJ_SERIAL_NUMBER, 0),
			 vco_od_number(&dev->od, VCO_OBJ_IDENTITY, VCO_SERIAL + 1));

	gateway_add_signal(build, gateway, &gateway->system.volts, &turck_supply_type,
			   "system_supply", TURCK_SUPPLY_NOMINAL);
	gateway_add_signal(build, gateway, &gateway->field.volts, &turck_supply_type,
			   "field_supply", TURCK_SUPPLY_NOMINAL);
	gateway->system.volts.unit = VCO_UNIT_VOLT;
	gateway->field.volts.unit = VCO_UNIT_VOLT;
	gateway->amperes.unit = VCO_UNIT_AMPERE;
	if (station->family->measures_supply)
		gateway_add_signal(build, gateway, &gateway->amperes, &turck_supply_type,
				   "system_current", CURRENT_NOMINAL);
	gateway_add_signal(build, gateway, &gateway->fault, &fault, "gateway_fault", FAULT_OK);
	gateway_add_signal(build, gateway, &gateway->forced, &vco_bit_type, "force_mode", 0);

	vco_error_init(dev, &gateway->system.error, 0, 0);
	vco_error_init(dev, &gateway->field.error, 0, 0);
	vco_error_init(dev, &gateway->fault_error, 0, 0);
	vco_error_init(dev, &gateway->forced_error, 0, 0);
	vco_error_init(dev, &gateway->warning, 0, 0);
	return 0;
}
