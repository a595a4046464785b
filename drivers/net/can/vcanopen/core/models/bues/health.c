// SPDX-License-Identifier: GPL-2.0
/*
 * A bueS device's measurements of itself, and its counters (2004h).
 *
 * What outlasts a power cycle is kept as its entry's stored value, which a
 * factory reset drops like any other.
 */

#include <linux/math64.h>

#include "../../base/fixed.h"
#include "bues.h"

#define ZERO_CELSIUS		VCO_FIXED_MILLI(273150)
#define GAUGE_MAX		VCO_FIXED(1000)
#define REAL32_GAUGE_MAX	0x447a0000
#define SUPPLY_LOWEST		VCO_FIXED_MILLI(21600)
#define MEMORY_STATUS_MAX	11

#define STATUS(...)		VCO_SUB(BUES_OBJ_STATUS, __VA_ARGS__)

static const struct vco_row first_objects[] = {
	VCO_RECORD(BUES_OBJ_STATUS, "Device status", BUES_VOLTAGE_MIN),
	STATUS(BUES_TEMPERATURE, "Device temperature", U16, VCO_RW, 0),
	STATUS(BUES_VOLTAGE, "Device supply voltage", REAL32, VCO_RW, 0),
	{}
};

static const struct vco_row second_objects[] = {
	VCO_RECORD(BUES_OBJ_STATUS, "Device status", BUES_ACTUATOR_VOLTAGE),
	STATUS(BUES_TEMPERATURE, "Device temperature", REAL32, VCO_READABLE, 0),
	STATUS(BUES_VOLTAGE, "Device supply voltage", REAL32, VCO_READABLE, 0),
	STATUS(BUES_CURRENT, "Device current", REAL32, VCO_READABLE, 0),
	STATUS(BUES_CURRENT_MAX, "Maximum device current", REAL32, VCO_READABLE, 0),
	STATUS(BUES_CURRENT_MIN, "Minimum device current", REAL32, VCO_READABLE, REAL32_GAUGE_MAX),
	STATUS(BUES_BOOTS, "Device boot counter", U32, VCO_READABLE, 0),
	STATUS(BUES_MEMORY_STATUS, "Trans mem status", U8, VCO_RW, 0, .max = MEMORY_STATUS_MAX),
	STATUS(BUES_BATTERY_VOLTAGE, "Battery voltage", REAL32, VCO_READABLE, 0),
	STATUS(BUES_VOLTAGE_DROPS, "Voltage drop counter", U32, VCO_READABLE, 0),
	STATUS(BUES_UPTIME, "Operation time since last boot", U32, VCO_READABLE, 0),
	STATUS(BUES_ACTUATOR_VOLTAGE, "Actuator supply voltage", REAL32, VCO_READABLE, 0),
	{}
};

int vco_bues_describe_health(struct vco_build *build)
{
	u16 access = vco_bues_is_first(build) ? BUES_SETTING : VCO_READABLE;
	const struct vco_row both[] = {
		STATUS(BUES_OPERATING_TIME, "Operation time", U32, access, 0),
		STATUS(BUES_TEMPERATURE_MAX, "Maximum device temperature", U16, access, 0),
		STATUS(BUES_TEMPERATURE_MIN, "Minimum device temperature", U16, access, U16_MAX),
		STATUS(BUES_VOLTAGE_MAX, "Maximum device voltage", REAL32, access, 0),
		STATUS(BUES_VOLTAGE_MIN, "Minimum device voltage", REAL32, access,
		       REAL32_GAUGE_MAX),
		{}
	};

	return vco_bues_add_rows(build, both, first_objects, second_objects);
}

enum { TEMPERATURE, VOLTAGE, CURRENT, BATTERY, ACTUATOR, GAUGES };

static const struct quantity {
	const char *name;
	enum vco_unit unit;
	s64 initial;
	s64 offset;			/* from the signal's unit to the entry's */
	u8 sub, highest, lowest;	/* 0 if there is none */
} quantities[GAUGES] = {
	[TEMPERATURE]	= { "device_temperature", VCO_UNIT_CELSIUS, VCO_FIXED(25), ZERO_CELSIUS,
			    BUES_TEMPERATURE, BUES_TEMPERATURE_MAX, BUES_TEMPERATURE_MIN },
	[VOLTAGE]	= { "supply_voltage", VCO_UNIT_VOLT, VCO_FIXED(24), 0,
			    BUES_VOLTAGE, BUES_VOLTAGE_MAX, BUES_VOLTAGE_MIN },
	[CURRENT]	= { "device_current", VCO_UNIT_AMPERE, VCO_FIXED_MILLI(100), 0,
			    BUES_CURRENT, BUES_CURRENT_MAX, BUES_CURRENT_MIN },
	[BATTERY]	= { "battery_voltage", VCO_UNIT_VOLT, VCO_FIXED(3), 0,
			    BUES_BATTERY_VOLTAGE },
	[ACTUATOR]	= { "actuator_voltage", VCO_UNIT_VOLT, VCO_FIXED(24), 0,
			    BUES_ACTUATOR_VOLTAGE },
};

struct gauge {
	struct vco_signal signal;
	struct vco_signal_type type;
	s64 offset;
	struct vco_entry *now, *highest, *lowest;	/* NULL if there is none */
};

struct health {
	struct vco_part part;
	struct gauge gauges[GAUGES];
	struct vco_entry *operating_time, *boots, *drops;
	bool powered, supply_low;
	ktime_t booted_at, counted_until;
	ktime_t uncounted;		/* less than a second */
};

static struct health *health_of(struct vco_part *part)
{
	return container_of(part, struct health, part);
}

static void health_keep(struct vco_entry *entry, u64 value)
{
	if (vco_entry_set(entry, value))
		vco_entry_store(entry, 0);
}

static void health_push_extreme(struct vco_entry *entry, s64 value, bool upward)
{
	u64 number;

	if (!entry)
		return;
	number = vco_type_from_fixed(entry->type, value);
	if (upward == (vco_type_order(entry->type, number) >
		       vco_type_order(entry->type, entry->present.number)))
		health_keep(entry, number);
}

static void health_read_gauge(struct gauge *gauge)
{
	s64 value = gauge->signal.value + gauge->offset;

	vco_entry_set_fixed(gauge->now, value);
	health_push_extreme(gauge->highest, value, true);
	health_push_extreme(gauge->lowest, value, false);
}

static bool health_is_supply_low(const struct health *health)
{
	return health->gauges[VOLTAGE].signal.value < SUPPLY_LOWEST;
}

static void health_measure(struct health *health)
{
	bool was_low = health->supply_low;
	unsigned int i;

	if (!health->powered)
		return;

	for (i = 0; i < GAUGES; i++)
		health_read_gauge(&health->gauges[i]);
	health->supply_low = health_is_supply_low(health);
	if (health->supply_low && !was_low) {
		vco_entry_set(health->drops, vco_entry_get(health->drops, 0) + 1);
		vco_bues_log(health->part.dev, "voltage-drop");
	}
}

static void health_signal_written(struct vco_signal *signal)
{
	health_measure(signal->owner);
}

static void health_gauge_written(void *owner, struct vco_entry *entry)
{
	health_measure(owner);
}

static void health_count_operating_time(struct health *health)
{
	ktime_t now = vco_now(health->part.dev);
	u32 rest;

	if (health->powered) {
		u64 seconds = div_u64_rem(health->uncounted + now - health->counted_until,
					  NSEC_PER_SEC, &rest);

		health_keep(health->operating_time,
			    vco_entry_get(health->operating_time, 0) + seconds);
		health->uncounted = rest;
	}
	health->counted_until = now;
}

static u32 health_operating_time_read(void *owner, struct vco_entry *entry)
{
	health_count_operating_time(owner);
	return 0;
}

static void health_operating_time_written(void *owner, struct vco_entry *entry)
{
	struct health *health = owner;

	health->counted_until = vco_now(health->part.dev);
	health->uncounted = 0;
}

static u32 health_uptime_read(void *owner, struct vco_entry *entry)
{
	struct health *health = owner;
	ktime_t uptime = health->powered ? vco_now(health->part.dev) - health->booted_at : 0;

	vco_entry_set(entry, div_u64(uptime, NSEC_PER_SEC));
	return 0;
}

/* Every reset begins with a change of state, so no time is lost when the entries are loaded. */
static void health_state_changed(struct vco_part *part)
{
	health_count_operating_time(health_of(part));
	health_of(part)->powered = part->dev->state != VCO_OFF;
}

static void health_reset(struct vco_part *part)
{
	struct health *health = health_of(part);

	health->booted_at = vco_now(part->dev);
	health->supply_low = health_is_supply_low(health);
	health_keep(health->boots, vco_entry_get(health->boots, 0) + 1);
	vco_bues_log(part->dev, "start");
	health_measure(health);
}

static struct vco_entry *health_bind(struct health *health, u8 sub, const struct vco_hook *hook)
{
	struct vco_od *od = &health->part.dev->od;
	struct vco_entry *entry = sub ? vco_od_number(od, BUES_OBJ_STATUS, sub) : NULL;

	vco_entry_hook(entry, hook, health);
	return entry;
}

static void health_add_gauge(struct vco_build *build, struct health *health, struct gauge *gauge,
			     const struct quantity *quantity)
{
	static const struct vco_hook hook = { .written = health_gauge_written };

	gauge->now = health_bind(health, quantity->sub, &hook);
	if (!gauge->now)
		return;
	gauge->highest = health_bind(health, quantity->highest, &hook);
	gauge->lowest = health_bind(health, quantity->lowest, &hook);
	gauge->offset = quantity->offset;
	gauge->type = (struct vco_signal_type){ VCO_SIGNAL_NUMBER, -quantity->offset, GAUGE_MAX };
	gauge->signal.value = quantity->initial;
	gauge->signal.unit = quantity->unit;
	vco_signal_add(build->signals, &gauge->signal, &gauge->type, health_signal_written, health,
		       "%s", quantity->name);
}

int vco_bues_attach_health(struct vco_build *build)
{
	static const struct vco_part_ops ops = {
		.reset_application = health_reset, .state_changed = health_state_changed,
	};
	static const struct vco_hook operating_time_hook = {
		.read = health_operating_time_read, .written = health_operating_time_written,
	};
	static const struct vco_hook uptime_hook = { .read = health_uptime_read };
	struct health *health = vco_part_new(build->dev, struct health, &ops);
	unsigned int i;

	if (!health)
		return -ENOMEM;

	health->operating_time = health_bind(health, BUES_OPERATING_TIME, &operating_time_hook);
	health->boots = health_bind(health, BUES_BOOTS, NULL);
	health->drops = health_bind(health, BUES_VOLTAGE_DROPS, NULL);
	health_bind(health, BUES_UPTIME, &uptime_hook);
	for (i = 0; i < GAUGES; i++)
		health_add_gauge(build, health, &health->gauges[i], &quantities[i]);
	return 0;
}
