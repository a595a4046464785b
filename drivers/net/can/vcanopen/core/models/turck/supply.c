// SPDX-License-Identifier: GPL-2.0
/* Supplies, and the modules that feed one in. */

#include "turck.h"

#define SUPPLY_LOWEST		VCO_FIXED(18)

struct power_module {
	struct turck_unit unit;
	struct turck_supply supply;
};

const struct vco_signal_type turck_supply_type = {
	.kind = VCO_SIGNAL_NUMBER, .max = VCO_FIXED(60),
};

bool turck_is_low(const struct turck_supply *supply)
{
	return supply->volts.value < SUPPLY_LOWEST;
}

bool turck_has_field_supply(const struct turck_slot *slot)
{
	return slot->is_live && !turck_is_low(slot->field_supply);
}

static void supply_volts_written(struct vco_signal *signal)
{
	turck_update_from(signal->owner);
}

void turck_supply_init(struct turck_slot *slot, struct vco_build *build,
		       struct turck_supply *supply)
{
	turck_signal_add(build, slot, &supply->volts, &turck_supply_type, true, "supply", 0);
	supply->volts.unit = VCO_UNIT_VOLT;
	supply->volts.written = supply_volts_written;
	supply->volts.value = TURCK_SUPPLY_NOMINAL;
	vco_error_init(build->dev, &supply->error, 0, 0);
}

static void supply_power_update(struct turck_unit *unit)
{
	struct turck_supply *supply = &container_of(unit, struct power_module, unit)->supply;
	u16 code = unit->slot->product->kind == TURCK_KIND_BR ? TURCK_EMCY_SYSTEM_LOW :
								TURCK_EMCY_FIELD_LOW;

	unit->slot->images[TURCK_DIAGNOSIS][0] = turck_is_low(supply);
	turck_unit_report(unit, &supply->error, turck_flag(turck_is_low(supply), code), 1, 0);
}

int turck_power_attach(struct turck_slot *slot, struct vco_build *build)
{
	static const struct turck_unit_ops ops = { .update = supply_power_update };
	struct power_module *module = turck_unit_new(slot, struct power_module, &ops, 0);

	if (!module)
		return -ENOMEM;
	turck_reserve(slot, TURCK_DIAGNOSIS, 1);
	turck_supply_init(slot, build, &module->supply);
	slot->field_supply = &module->supply;
	return 0;
}
