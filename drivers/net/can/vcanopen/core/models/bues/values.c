// SPDX-License-Identifier: GPL-2.0
/* A bueS device's sensor and control values, and the PDOs that carry them. */

#include <linux/kernel.h>
#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/overflow.h>
#include <linux/string.h>

#include "../../signals/binding.h"
#include "bues.h"

#define VALUE			1	/* the sub-index */
#define VALUE_BITS		32
#define PRECISION		0x3c23d70a	/* 0.01 */

#define VALUES_PER_PDO		(VCO_PDO_BITS / VALUE_BITS)
/* With more sensors than fit, the last TPDO takes all from this one on. */
#define FIRST_SCANNED		((VCO_PREDEFINED_PDOS - 1) * VALUES_PER_PDO)
#define SCANNER_ITEM(index)	(BIT(24) | (index) << 8 | VALUE)

#define FIRST_MAPPING_ROOM	0x40
#define SECOND_MAPPING_ROOM	8

struct kind {
	const char *object_name, *signal_name, *mapping_name;
	u16 index, direction;
};

static const struct kind sensor = {
	"Sensor value", "value", "TPDO mapping parameter", BUES_OBJ_SENSOR, VCO_TPDO,
};

static const struct kind control = {
	"Control value", "control", "RPDO mapping parameter", BUES_OBJ_CONTROL, VCO_RPDO,
};

/* Here and below, values and PDOs count from 0. */
static int values_add_object(struct vco_build *build, const struct kind *kind, unsigned int number)
{
	char name[VCANOPEN_NAME_MAX + 1];
	u16 index = kind->index + number;
	const struct vco_row both[] = {
		VCO_SUB(index, VALUE, "Value", REAL32, VCO_RW | VCO_VOLATILE | kind->direction, 0),
		VCO_SUB(index, 6, "Precision", REAL32, VCO_READABLE, PRECISION),
		{}
	};
	const struct vco_row first[] = {
		VCO_RECORD(index, kind->object_name, 7),
		VCO_SUB(index, 2, "Unit", U32, VCO_READABLE, 0),
		VCO_SUB(index, 3, "Name", STRING, VCO_READABLE, 0, .text = name),
		VCO_SUB(index, 4, "Classification", U16, VCO_READABLE, 0),
		VCO_SUB(index, 5, "Datatype", U16, VCO_READABLE, VCO_REAL32),
		VCO_SUB(index, 7, "Feature group", U32, VCO_READABLE, 0),
		{}
	};
	const struct vco_row second[] = { VCO_RECORD(index, kind->object_name, 6), {} };

	snprintf(name, sizeof(name), "%s%u", kind->signal_name, number + 1);
	return vco_bues_add_rows(build, both, first, second);
}

static u32 values_mapping_of(const struct kind *kind, unsigned int number, unsigned int values)
{
	return number < values ? VCO_MAPPING(kind->index + number, VALUE, VALUE_BITS) : 0;
}

/* Each PDO takes the next two of so many @values. */
static int values_add_mapping(struct vco_build *build, const struct kind *kind, u16 index,
			      unsigned int pdo, unsigned int values, bool multiplexed)
{
	u8 room = vco_bues_is_first(build) ? FIRST_MAPPING_ROOM : SECOND_MAPPING_ROOM;
	u32 low = values_mapping_of(kind, pdo * VALUES_PER_PDO, values);
	u32 high = values_mapping_of(kind, pdo * VALUES_PER_PDO + 1, values);
	const struct vco_row rows[] = {
		VCO_VAR(index, kind->mapping_name, U8, VCO_RW,
			multiplexed ? VCO_MPDO_SOURCE : !!low + !!high),
		VCO_SUB(index, 1, "Mapped object", U32, VCO_RW, low),
		VCO_SUB(index, 2, "Mapped object", U32, VCO_RW, high),
		VCO_ELEMENTS(index, 3, room, "Mapped object", U32, VCO_RW, 0),
		{}
	};

	return vco_od_add_rows(&build->dev->od, rows, 0);
}

static int values_add_rpdo(struct vco_build *build, unsigned int pdo)
{
	u16 index = VCO_OBJ_RPDO_COMMUNICATION + pdo;
	bool predefined = pdo < VCO_PREDEFINED_PDOS;
	const struct vco_row rows[] = {
		VCO_RECORD(index, "RPDO communication parameter", 2),
		VCO_SUB(index, 1, "COB-ID", U32, VCO_RW | (predefined ? VCO_PLUS_ID : 0),
			predefined ? VCO_ID_RPDO1 + pdo * VCO_ID_NEXT_PDO : VCO_COB_INVALID),
		VCO_SUB(index, 2, "Transmission type", U8, VCO_RW, VCO_PDO_EVENT_VENDOR),
		{}
	};

	return vco_od_add_rows(&build->dev->od, rows, 0) ?:
	       values_add_mapping(build, &control, index + VCO_MAPPING_OFFSET, pdo,
				  build->options[BUES_OPTION_CONTROLS], false);
}

static bool values_needs_scanner(const struct vco_build *build)
{
	return build->options[BUES_OPTION_SENSORS] > VCO_PREDEFINED_PDOS * VALUES_PER_PDO;
}

static int values_add_tpdo(struct vco_build *build, unsigned int pdo)
{
	bool multiplexed = values_needs_scanner(build) && pdo == VCO_PREDEFINED_PDOS - 1;
	u16 index = VCO_OBJ_TPDO_COMMUNICATION + pdo;
	const struct vco_row rows[] = {
		VCO_RECORD(index, "TPDO communication parameter", 5),
		VCO_SUB(index, 1, "COB-ID", U32, VCO_RW | VCO_PLUS_ID,
			VCO_ID_TPDO1 + pdo * VCO_ID_NEXT_PDO),
		VCO_SUB(index, 2, "Transmission type", U8, VCO_RW, VCO_PDO_EVENT_VENDOR),
		VCO_SUB(index, 3, "Inhibit time", U16, VCO_RW, 5000),
		VCO_SUB(index, 4, "Compatibility entry", U8, VCO_READABLE, 0),
		VCO_SUB(index, 5, "Event timer", U16, VCO_RW, 1000),
		{}
	};

	return vco_od_add_rows(&build->dev->od, rows, 0) ?:
	       values_add_mapping(build, &sensor, index + VCO_MAPPING_OFFSET, pdo,
				  multiplexed ? 0 : build->options[BUES_OPTION_SENSORS],
				  multiplexed);
}

static int values_add_scanner_list(struct vco_build *build)
{
	u8 sub, count = build->options[BUES_OPTION_SENSORS] - FIRST_SCANNED;
	const struct vco_row header[] = {
		VCO_RECORD(VCO_OBJ_SCANNER, "Object scanner list", count), {}
	};
	struct vco_device *dev = build->dev;
	int err = vco_od_add_rows(&dev->od, header, 0);

	dev->features |= VCO_HAS_MPDO;
	dev->quirks |= VCO_QUIRK_SCANS_UNCHANGED;
	for (sub = 1; sub <= count && !err; sub++) {
		const struct vco_row item[] = {
			VCO_SUB(VCO_OBJ_SCANNER, sub, "Scanned object", U32, VCO_RW,
				SCANNER_ITEM(BUES_OBJ_SENSOR + FIRST_SCANNED + sub - 1)),
			{}
		};

		err = vco_od_add_rows(&dev->od, item, 0);
	}
	return err;
}

int vco_bues_describe_values(struct vco_build *build)
{
	unsigned int i, controls = build->options[BUES_OPTION_CONTROLS];
	unsigned int rpdos = DIV_ROUND_UP(controls, VALUES_PER_PDO);
	int err = values_needs_scanner(build) ? values_add_scanner_list(build) : 0;

	for (i = 0; i < build->options[BUES_OPTION_SENSORS] && !err; i++)
		err = values_add_object(build, &sensor, i);
	for (i = 0; i < controls && !err; i++)
		err = values_add_object(build, &control, i);
	for (i = 0; i < VCO_PREDEFINED_PDOS && !err; i++)
		err = values_add_tpdo(build, i);
	for (i = 0; i < max(rpdos, VCO_PREDEFINED_PDOS) && !err; i++)
		err = values_add_rpdo(build, i);
	return err;
}

struct values {
	struct vco_part part;
	unsigned int sensors, controls;
	struct vco_binding bindings[];	/* the sensors, then the controls */
};

/* A sensor's binding goes one way only: what a master writes does not change the process. */
static void values_measure(struct vco_binding *binding)
{
	vco_firmware_show(binding->dev, binding->entry, vco_binding_number(binding));
}

/* It takes over from a user's signal on the same entry. */
static void values_sensor_written(struct vco_signal *signal)
{
	struct vco_binding *binding = signal->owner;

	binding->entry->flags &= ~VCO_HELD;
	values_measure(binding);
}

static void values_measure_all(struct vco_part *part)
{
	struct values *values = container_of(part, struct values, part);
	unsigned int i;

	for (i = 0; i < values->sensors; i++)
		values_measure(&values->bindings[i]);
}

static void values_drop_controls(struct vco_part *part)
{
	struct values *values = container_of(part, struct values, part);
	unsigned int i;

	for (i = 0; i < values->controls && part->dev->state == VCO_OFF; i++)
		vco_entry_set(values->bindings[values->sensors + i].entry, 0);
}

/* The vendor's files have the status among the sensor values, so that a PDO can carry it. */
struct vco_entry *vco_bues_status_value(const struct vco_od *od)
{
	struct vco_entry *entry;

	vco_od_for_each(entry, od, BUES_OBJ_SENSOR, BUES_OBJ_CONTROL)
		if (entry->sub == VALUE && entry->type == VCO_U8 &&
		    !strcasecmp(entry->name, "NamurStatus"))
			return entry;
	return NULL;
}

static void values_add_signal(struct vco_build *build, struct vco_binding *binding,
			      const struct kind *kind, struct vco_entry *entry)
{
	vco_binding_init(binding, build->dev, entry);
	vco_signal_add(build->signals, &binding->signal, &binding->type,
		       kind == &sensor ? values_sensor_written : NULL, binding, "%s%u",
		       kind->signal_name, entry->index - kind->index + 1);
	if (kind == &control)
		vco_binding_connect(binding);
	else if (binding->type.kind == VCO_SIGNAL_NUMBER)
		binding->signal.value = vco_type_to_fixed(entry->type, entry->power_on.number);
}

/* Returns how many the dictionary has. With no @bindings it only counts. */
static unsigned int values_add_signals(struct vco_build *build, const struct kind *kind,
				       struct vco_binding *bindings)
{
	const struct vco_entry *status = vco_bues_status_value(&build->dev->od);
	unsigned int i, count = 0;

	for (i = 0; i < BUES_VALUES_MAX; i++) {
		struct vco_entry *entry = vco_od_number(&build->dev->od, kind->index + i, VALUE);

		if (!entry)
			continue;
		entry->flags |= VCO_VOLATILE;
		if (entry != status && bindings)
			values_add_signal(build, &bindings[count], kind, entry);
		count += entry != status;
	}
	return count;
}

int vco_bues_attach_values(struct vco_build *build)
{
	static const struct vco_part_ops ops = {
		.reset_application = values_measure_all, .state_changed = values_drop_controls,
	};
	unsigned int sensors = values_add_signals(build, &sensor, NULL);
	unsigned int controls = values_add_signals(build, &control, NULL);
	struct values *values;

	values = vco_part_add(build->dev, struct_size(values, bindings, sensors + controls), &ops);
	if (!values)
		return -ENOMEM;

	values->sensors = values_add_signals(build, &sensor, values->bindings);
	values->controls = values_add_signals(build, &control, values->bindings + sensors);
	return 0;
}
