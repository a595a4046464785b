// SPDX-License-Identifier: GPL-2.0
/* Puts a station together from its list of modules. */

#include <linux/overflow.h>
#include <linux/string.h>

#include "turck.h"

#define COMPACT_RPDO_ENTRIES	4
#define MODULAR_PDOS		32

/* The most channels that the dictionary has room for. */
static const struct {
	const char *name;
	u16 most;
} groups[TURCK_GROUPS] = {
	[TURCK_DI]	= { "digital inputs", 288 },
	[TURCK_DO]	= { "digital outputs", 288 },
	[TURCK_AI]	= { "analogue inputs", 142 },
	[TURCK_AO]	= { "analogue outputs", 142 },
	[TURCK_SERIAL]	= { "serial lines", 71 },
	[TURCK_ENCODER]	= { "encoders and counters", 71 },
	[TURCK_PWM]	= { "PWM outputs", 71 },
	[TURCK_RFID]	= { "RFID channels", 142 },
};

static int (*const attach_kind[TURCK_KINDS])(struct turck_slot *slot, struct vco_build *build) = {
	[TURCK_KIND_DIGITAL ... TURCK_KIND_XSG]		= turck_digital_attach,
	[TURCK_KIND_CURRENT ... TURCK_KIND_UNIVERSAL]	= turck_analog_attach,
	[TURCK_KIND_RS232 ... TURCK_KIND_RS485]		= turck_serial_attach,
	[TURCK_KIND_SSI]				= turck_ssi_attach,
	[TURCK_KIND_1CNT]				= turck_1cnt_attach,
	[TURCK_KIND_ENC]				= turck_enc_attach,
	[TURCK_KIND_2CNT]				= turck_2cnt_attach,
	[TURCK_KIND_SWIRE]				= turck_swire_attach,
	[TURCK_KIND_RFID]				= turck_rfid_attach,
	[TURCK_KIND_BR ... TURCK_KIND_PF]		= turck_power_attach,
	[TURCK_KIND_COMBINED]				= turck_analog_attach,
};

struct backplane {
	struct vco_part part;
	struct turck_station *station;
};

static struct turck_station *station_of(struct vco_part *part)
{
	return container_of(part, struct backplane, part)->station;
}

static void station_update_all(struct vco_part *part)
{
	struct turck_station *station = station_of(part);
	struct turck_slot *slot;

	station->is_loaded = true;
	for (slot = station->slots; slot < station->end; slot++)
		turck_update(slot);
}

static void station_reset(struct vco_part *part)
{
	struct turck_station *station = station_of(part);
	struct turck_slot *slot;

	for (slot = station->slots; slot < station->end; slot++)
		turck_slot_load(slot);
	station_update_all(part);
}

static void station_enter_fault_state(struct vco_part *part)
{
	struct turck_station *station = station_of(part);
	struct turck_slot *slot;

	for (slot = station->slots; slot < station->end; slot++)
		slot->is_without_master = true;
	station_update_all(part);
}

static void station_state_changed(struct vco_part *part)
{
	if (part->dev->state == VCO_INITIALISING)
		station_of(part)->is_loaded = false;
	else if (part->dev->state == VCO_STOPPED)
		station_enter_fault_state(part);
	else if (part->dev->state == VCO_OFF)
		station_update_all(part);
}

static void station_digital_output_changed(void *owner, unsigned int byte)
{
	struct turck_station *station = owner;
	unsigned int first = byte * BITS_PER_BYTE;
	struct turck_slot *slot;

	for (slot = station->slots; slot < station->end; slot++)
		if (slot->product->channels[TURCK_DO] &&
		    slot->first[TURCK_DO] < first + BITS_PER_BYTE &&
		    slot->first[TURCK_DO] + slot->product->channels[TURCK_DO] > first)
			turck_update(slot);
}

static int station_reject_module(const char *name, int length, struct vco_errtext *errtext)
{
	const struct turck_product *product;

	vco_errtext_set(errtext, -EINVAL, "unknown module \"%.*s\"; expected one of",
			min(length, VCO_QUOTED_MAX), name);
	for (product = turck_catalogue; product->name; product++)
		vco_errtext_append(errtext, " %s", product->name);
	return -EINVAL;
}

static int station_plug(struct turck_station *station, const char *name, size_t length,
			struct vco_errtext *errtext)
{
	struct turck_slot *slot = &station->slots[station->count];
	enum turck_group group;

	slot->product = turck_product_find(name, length);
	if (!slot->product)
		return station_reject_module(name, length, errtext);

	slot->station = station;
	slot->number = ++station->count;
	for (group = 0; group < TURCK_GROUPS; group++) {
		slot->first[group] = station->channels[group];
		station->channels[group] += slot->product->channels[group];
		if (station->channels[group] > groups[group].most)
			return vco_errtext_set(errtext, -E2BIG, "a station has %u %s at most",
					       groups[group].most, groups[group].name);
	}
	return 0;
}

static int station_describe(struct vco_build *build)
{
	const struct turck_family *family = build->variant;
	struct vco_device *dev = build->dev;
	struct turck_station *station;
	unsigned int count = 1;
	const char *name;
	int err = 0;

	for (name = build->list; *name; name++)
		count += *name == ',';
	if (count > family->slots_max)
		return vco_errtext_set(build->errtext, -E2BIG,
				       "this station holds %u modules at most", family->slots_max);

	station = vco_device_zalloc(dev, struct_size(station, slots, count));
	if (!station)
		return -ENOMEM;
	station->end = station->slots + count;
	station->dev = dev;
	station->family = family;
	for (name = build->list; station->count < count && !err; name += strcspn(name, ",") + 1)
		err = station_plug(station, name, strcspn(name, ","), build->errtext);

	build->state = station;
	build->labels->vendor = "Turck";
	dev->dummies = VCO_BYTE_DUMMIES | BIT(VCO_BOOL);
	dev->quirks = VCO_QUIRK_LIVE_PDOS | VCO_QUIRK_RESTORE_ONCE | VCO_QUIRK_WIDE_APPLICATION |
		      VCO_QUIRK_STARTS_AS_MASTER | VCO_QUIRK_QUIET_ANALOG;
	return err ?: turck_add_objects(station) ?: turck_add_pdos(station);
}

static int station_attach_slots(struct turck_station *station, struct vco_build *build,
				const struct turck_supply *field_supply)
{
	struct turck_slot *slot;

	for (slot = station->slots; slot < station->end; slot++) {
		int err;

		turck_slot_init(slot);
		/* A power module puts its own in, for the slots after it too. */
		slot->field_supply = field_supply;
		err = attach_kind[slot->product->kind](slot, build);
		if (err)
			return err;
		field_supply = slot->field_supply;
		turck_slot_seal(slot);
	}
	return 0;
}

static int station_attach(struct vco_build *build)
{
	static const struct vco_part_ops ops = {
		.reset_application = station_reset,
		.restart = station_update_all,
		.state_changed = station_state_changed,
		.master_lost = station_enter_fault_state,
	};
	struct turck_station *station = build->state;
	const struct turck_supply *field_supply;
	struct vco_device *dev = build->dev;
	struct backplane *backplane;
	int err;

	vco_verify_bind(dev);
	vco_emcy_describe_resets(dev, turck_describe_reset);
	station->io = vco_cia401_add(dev, false, station_digital_output_changed, station);
	if (!station->io)
		return -ENOMEM;
	err = vco_cia401_add_analog(dev, NULL) ?:
	      turck_gateway_attach(station, build, &field_supply) ?:
	      station_attach_slots(station, build, field_supply) ?:
	      turck_module_list_attach(station, build);
	if (!err && station->family->is_modular)
		err = turck_master_attach(dev);
	if (err)
		return err;

	/* Last, so that the modules start from what the other parts have made of a reset. */
	backplane = vco_part_new(dev, struct backplane, &ops);
	if (!backplane)
		return -ENOMEM;
	backplane->station = station;
	return 0;
}

static const char *station_module_name(unsigned int position)
{
	return turck_catalogue[position].name;
}

#define FIRST_SLOT_OBJECT	0x3000

#define STATION(_name, _summary, modules, ...) {					\
	.name = _name, .summary = _summary, .default_id = 2,				\
	.reserved_from = FIRST_SLOT_OBJECT,						\
	.options = { { "modules", .list = modules, .word = station_module_name } },	\
	.variant = &(const struct turck_family){ __VA_ARGS__ },				\
	.describe = station_describe, .attach = station_attach,				\
}

const struct vco_model vco_turck_models[] = {
	STATION("turck-bl20", "BL20 station", TURCK_BL20_MODULES, "BL20-E-GW-CO",
		TURCK_BL20_SLOTS, MODULAR_PDOS, VCO_PDO_BITS, .is_modular = true),
	STATION("turck-bl67", "BL67 station", TURCK_BL67_MODULES, "BL67-GW-CO",
		TURCK_BL67_SLOTS, MODULAR_PDOS, VCO_PDO_BITS, .is_modular = true,
		.measures_supply = true, .late_tpdo_flags = VCO_COB_NO_RTR),
	STATION("turck-blc", "BLcompact", TURCK_BLC_MODULES, "BLCCO", TURCK_BL67_SLOTS,
		VCO_PREDEFINED_PDOS, COMPACT_RPDO_ENTRIES),
	{}
};
