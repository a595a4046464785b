// SPDX-License-Identifier: GPL-2.0
/*
 * Buerkert's 8640 valve island.
 * Documentation/devices/8640.rst says which values are assumed.
 */

#include <linux/minmax.h>

#include "../base/fixed.h"
#include "../profiles/cia401.h"
#include "../signals/group.h"
#include "models.h"

#define OBJ_NODE_ADDRESS	0x3000
#define OBJ_INPUT_FILTER	0x6003
#define OBJ_INPUT_MODE		0x601f

#define VALVES_MAX		24
#define INPUTS_MAX		32
#define VALVE_BYTES		(VALVES_MAX / BITS_PER_BYTE)
#define INPUT_BYTES		(INPUTS_MAX / BITS_PER_BYTE)
#define FILTER_MS		2

#define SUPPLY_NOMINAL		VCO_FIXED(24)
#define SUPPLY_LOWEST		VCO_FIXED_MILLI(21600)
#define SUPPLY_LIMIT		VCO_FIXED(1000)
#define EMCY_INPUT_SUPPLY	0x3120
#define EMCY_VALVE_SUPPLY	0x3320

enum { OPTION_VALVES, OPTION_INPUTS, OPTION_STRICT };
enum input_mode { MODE_NONE, MODE_NORMAL, MODE_SHIFTED, MODE_HALVED };
enum led { LED_OFF, LED_GREEN, LED_FLASHING, LED_SINGLE_FLASH, LED_RED_DOUBLE_FLASH, LED_RED };

static const struct vco_row objects[] = {
	VCO_VAR(0x1000, "Device type", U32, VCO_READABLE, 0x00030191),
	VCO_VAR(0x1001, "Error register", U8, VCO_READABLE, 0),
	VCO_VAR(0x1005, "COB-ID SYNC", U32, VCO_RW, VCO_ID_SYNC),
	VCO_TEXT(0x1008, "Device name", VCO_READABLE, "8640"),
	VCO_TEXT(0x1009, "Hardware version", VCO_READABLE, "A"),
	VCO_TEXT(0x100a, "Software version", VCO_READABLE, "A01.00"),
	VCO_VAR(0x100c, "Guard time", U16, VCO_RW, 0),
	VCO_VAR(0x100d, "Life time factor", U8, VCO_RW, 0),
	VCO_VAR(0x1014, "COB-ID EMCY", U32, VCO_RW | VCO_PLUS_ID, VCO_ID_EMCY),
	VCO_VAR(0x1015, "Inhibit time EMCY", U16, VCO_RW, 0),

	VCO_RECORD(0x1400, "RPDO communication parameter", 2),
	VCO_SUB(0x1400, 1, "COB-ID", U32, VCO_RW | VCO_PLUS_ID, VCO_ID_RPDO1),
	VCO_SUB(0x1400, 2, "Transmission type", U8, VCO_RW, VCO_PDO_EVENT_PROFILE),
	VCO_VAR(0x1600, "RPDO mapping parameter", U8, VCO_RW, VALVE_BYTES),
	VCO_SUB(0x1600, 1, "Mapped object", U32, VCO_RW, VCO_MAPPING(0x6200, 1, 8)),
	VCO_SUB(0x1600, 2, "Mapped object", U32, VCO_RW, VCO_MAPPING(0x6200, 2, 8)),
	VCO_SUB(0x1600, 3, "Mapped object", U32, VCO_RW, VCO_MAPPING(0x6200, 3, 8)),
	VCO_ELEMENTS(0x1600, 4, 8, "Mapped object", U32, VCO_RW, 0),

	VCO_RECORD(0x1800, "TPDO communication parameter", 5),
	VCO_SUB(0x1800, 1, "COB-ID", U32, VCO_RW | VCO_PLUS_ID, VCO_ID_TPDO1),
	VCO_SUB(0x1800, 2, "Transmission type", U8, VCO_RW, VCO_PDO_EVENT_PROFILE),
	VCO_SUB(0x1800, 3, "Inhibit time", U16, VCO_RW, 0),
	VCO_SUB(0x1800, 5, "Event timer", U16, VCO_RW, 0),
	VCO_VAR(0x1a00, "TPDO mapping parameter", U8, VCO_RW, INPUT_BYTES),
	VCO_SUB(0x1a00, 1, "Mapped object", U32, VCO_RW, VCO_MAPPING(0x6000, 1, 8)),
	VCO_SUB(0x1a00, 2, "Mapped object", U32, VCO_RW, VCO_MAPPING(0x6000, 2, 8)),
	VCO_SUB(0x1a00, 3, "Mapped object", U32, VCO_RW, VCO_MAPPING(0x6000, 3, 8)),
	VCO_SUB(0x1a00, 4, "Mapped object", U32, VCO_RW, VCO_MAPPING(0x6000, 4, 8)),
	VCO_ELEMENTS(0x1a00, 5, 8, "Mapped object", U32, VCO_RW, 0),

	VCO_VAR(OBJ_NODE_ADDRESS, "Node address", U8, VCO_RW | VCO_STORED, 0,
		.min = 1, .max = VCO_NODE_ID_MAX),
	VCO_ARRAY(0x6000, INPUT_BYTES, "Read input 8 bit", U8, VCO_READABLE | VCO_TPDO, 0),
	VCO_VAR(OBJ_INPUT_FILTER, "Input filter", U8, VCO_RW, 1, .max = 1),
	VCO_VAR(OBJ_INPUT_MODE, "Input mode", U8, VCO_RW, MODE_NORMAL, .max = MODE_HALVED),
	VCO_ARRAY(0x6200, VALVE_BYTES, "Write output 8 bit", U8, VCO_RW | VCO_RPDO | VCO_TPDO, 0),
	VCO_ARRAY(0x6206, VALVE_BYTES, "Fault mode output 8 bit", U8, VCO_RW, 0xff),
	VCO_ARRAY(0x6207, VALVE_BYTES, "Fault value output 8 bit", U8, VCO_RW, 0),
	{}
};

/* The real module has none of these. */
static const struct vco_row added_objects[] = {
	VCO_VAR(0x1003, "Error history", U8, VCO_RW, 0),
	VCO_ELEMENTS(0x1003, 1, 8, "Standard error field", U32, VCO_READABLE, 0),
	VCO_ARRAY(0x1010, 3, "Store parameters", U32, VCO_RW, VCO_STORES_ON_COMMAND),
	VCO_ARRAY(0x1011, 3, "Restore default parameters", U32, VCO_RW, 1),
	VCO_ARRAY(0x1016, 4, "Consumer heartbeat time", U32, VCO_RW, 0),
	VCO_VAR(0x1017, "Producer heartbeat time", U16, VCO_RW, 0),
	{}
};

static const struct vco_bitrate_code dip_switch_bitrates[] = {
	{ 2, 500000 }, { 3, 250000 }, { 4, 125000 }, { 7, 20000 }, {}
};

struct supply {
	struct vco_signal volts;
	struct vco_error too_low;
};

struct island {
	struct vco_part part;
	struct vco_digital_io *io;
	struct vco_entry *filter, *mode;
	struct vco_signal_group inputs, valves;
	struct supply input_supply, valve_supply;
	struct vco_signal led;

	u32 terminals;			/* the inputs as last seen */
	u32 filtered;
	ktime_t changed_at[INPUTS_MAX];
	struct vco_dev_timer filter_timer;
};

static struct island *burkert_8640_of(struct vco_part *part)
{
	return container_of(part, struct island, part);
}

/* Where an input shows in 6000h, as a mask. */
static u32 burkert_8640_place_of_input(enum input_mode mode, unsigned int input)
{
	unsigned int group = input / 16, pair = input % 16 / 2, odd = input % 2;

	switch (mode) {
	case MODE_NORMAL:
		return BIT(input);
	case MODE_SHIFTED:
		return BIT((2 * group + odd) * BITS_PER_BYTE + pair);
	case MODE_HALVED:
		return odd ? 0 : BIT(group * BITS_PER_BYTE + pair);
	default:
		return 0;
	}
}

static void burkert_8640_publish_inputs(struct island *island)
{
	unsigned int i;
	u32 image = 0;

	for (i = 0; i < INPUTS_MAX; i++)
		if (island->filtered & BIT(i))
			image |= burkert_8640_place_of_input(island->mode->present.number, i);
	for (i = 0; i < INPUT_BYTES; i++)
		vco_cia401_set_input(island->io, i, image >> i * BITS_PER_BYTE);
}

/* An input counts once it has kept its new level for the filter time. */
static void burkert_8640_filter_inputs(struct island *island)
{
	ktime_t now = vco_now(island->part.dev), next = KTIME_MAX;
	u32 delay_ms = island->filter->present.number ? FILTER_MS : 0;
	unsigned int i;

	for (i = 0; i < INPUTS_MAX; i++) {
		ktime_t due = ktime_add_ms(island->changed_at[i], delay_ms);

		if (!((island->terminals ^ island->filtered) & BIT(i)))
			continue;
		if (due <= now)
			island->filtered ^= BIT(i);
		else
			next = min(next, due);
	}
	if (next != KTIME_MAX)
		vco_dev_timer_at(&island->filter_timer, next);
	burkert_8640_publish_inputs(island);
}

static void burkert_8640_filter_timer_expired(struct vco_timer *timer)
{
	burkert_8640_filter_inputs(container_of(timer, struct island, filter_timer.base));
}

static void burkert_8640_inputs_written(struct vco_signal_group *group)
{
	struct island *island = container_of(group, struct island, inputs);
	unsigned int i;

	for (i = 0; i < INPUTS_MAX; i++)
		if ((island->terminals ^ vco_signal_group_get(group)) & BIT(i))
			island->changed_at[i] = vco_now(island->part.dev);
	island->terminals = vco_signal_group_get(group);
	if (island->part.dev->state != VCO_OFF)
		burkert_8640_filter_inputs(island);
}

static void burkert_8640_input_setting_written(void *owner, struct vco_entry *entry)
{
	burkert_8640_filter_inputs(owner);
}

static bool burkert_8640_is_low(const struct supply *supply)
{
	return supply->volts.value < SUPPLY_LOWEST;
}

static void burkert_8640_drive_valves(struct island *island)
{
	unsigned int i;
	u32 mask = 0;

	for (i = 0; i < VALVE_BYTES && !burkert_8640_is_low(&island->valve_supply); i++)
		mask |= island->io->outputs[i] << i * BITS_PER_BYTE;
	vco_signal_group_drive(&island->valves, mask);
}

static void burkert_8640_output_changed(void *owner, unsigned int byte)
{
	burkert_8640_drive_valves(owner);
}

static void burkert_8640_watch_supplies(struct island *island)
{
	struct vco_device *dev = island->part.dev;

	if (dev->state == VCO_OFF)
		return;
	vco_error_set(dev, &island->input_supply.too_low,
		      burkert_8640_is_low(&island->input_supply));
	vco_error_set(dev, &island->valve_supply.too_low,
		      burkert_8640_is_low(&island->valve_supply));
	burkert_8640_drive_valves(island);
}

static void burkert_8640_supply_written(struct vco_signal *signal)
{
	burkert_8640_watch_supplies(signal->owner);
}

static void burkert_8640_show_state(struct vco_part *part)
{
	static const u8 leds[] = {
		[VCO_OFF] = LED_OFF,
		[VCO_UNCONFIGURED] = LED_FLASHING,
		[VCO_INITIALISING] = LED_FLASHING,
		[VCO_PRE_OPERATIONAL] = LED_FLASHING,
		[VCO_OPERATIONAL] = LED_GREEN,
		[VCO_STOPPED] = LED_SINGLE_FLASH,
	};
	struct vco_device *dev = part->dev;
	enum led led = leds[dev->state];

	if (dev->state != VCO_OFF && dev->lost_masters)
		led = LED_RED_DOUBLE_FLASH;
	if (dev->state != VCO_OFF && dev->bus_off)
		led = LED_RED;
	vco_signal_drive(&burkert_8640_of(part)->led, led);
}

static void burkert_8640_reset(struct vco_part *part)
{
	burkert_8640_of(part)->filtered = burkert_8640_of(part)->terminals;
}

static void burkert_8640_restart(struct vco_part *part)
{
	burkert_8640_filter_inputs(burkert_8640_of(part));
	burkert_8640_watch_supplies(burkert_8640_of(part));
}

static void burkert_8640_add_supply(struct vco_build *build, struct island *island,
				    struct supply *supply, const char *name, u16 error_code)
{
	static const struct vco_signal_type volts = {
		.kind = VCO_SIGNAL_NUMBER, .max = SUPPLY_LIMIT,
	};

	vco_signal_add(build->signals, &supply->volts, &volts, burkert_8640_supply_written, island,
		       "%s", name);
	supply->volts.value = SUPPLY_NOMINAL;
	supply->volts.unit = VCO_UNIT_VOLT;
	vco_error_init(build->dev, &supply->too_low, error_code, VCO_ERROR_VOLTAGE);
}

static int burkert_8640_add_signals(struct vco_build *build, struct island *island)
{
	static const char *const led_words[] = {
		[LED_OFF] = "off",
		[LED_GREEN] = "green",
		[LED_FLASHING] = "green-flashing",
		[LED_SINGLE_FLASH] = "green-single-flash",
		[LED_RED_DOUBLE_FLASH] = "red-double-flash",
		[LED_RED] = "red",
		NULL
	};
	static const struct vco_signal_type led = { .kind = VCO_SIGNAL_WORD, .words = led_words };

	vco_signal_add(build->signals, &island->led, &led, NULL, island, "bus_led");
	burkert_8640_add_supply(build, island, &island->input_supply, "input_supply",
				EMCY_INPUT_SUPPLY);
	burkert_8640_add_supply(build, island, &island->valve_supply, "valve_supply",
				EMCY_VALVE_SUPPLY);
	return vco_signal_group_add(build, &island->inputs, "input", build->options[OPTION_INPUTS],
				    burkert_8640_inputs_written) ?:
	       vco_signal_group_add(build, &island->valves, "output", build->options[OPTION_VALVES],
				    NULL);
}

static int burkert_8640_describe(struct vco_build *build)
{
	bool strict = build->options[OPTION_STRICT];
	struct vco_device *dev = build->dev;

	build->labels->vendor = VCO_BURKERT;
	dev->error_register_mask = VCO_ERROR_GENERIC | VCO_ERROR_VOLTAGE;
	dev->dummies = VCO_BYTE_DUMMIES;
	if (strict)
		dev->address.bitrates = dip_switch_bitrates;
	else
		dev->features |= VCO_HAS_LSS;

	return vco_od_add_rows(&dev->od, objects, 0) ?:
	       vco_od_add_rows(&dev->od, vco_default_sdo_server, 0) ?:
	       vco_od_add_identity(&dev->od, VCO_VENDOR_BURKERT, 0) ?:
	       strict ? 0 : vco_od_add_rows(&dev->od, added_objects, 0);
}

static int burkert_8640_attach(struct vco_build *build)
{
	static const struct vco_part_ops ops = {
		.reset_application = burkert_8640_reset,
		.restart = burkert_8640_restart,
		.state_changed = burkert_8640_show_state,
		.master_lost = burkert_8640_show_state,
		.master_back = burkert_8640_show_state,
	};
	static const struct vco_hook input_hook = { .written = burkert_8640_input_setting_written };
	struct island *island = vco_part_new(build->dev, struct island, &ops);
	struct vco_device *dev = build->dev;

	if (!island)
		return -ENOMEM;
	island->io = vco_cia401_add(dev, true, burkert_8640_output_changed, island);
	if (!island->io)
		return -ENOMEM;

	island->filter = vco_od_number(&dev->od, OBJ_INPUT_FILTER, 0);
	island->mode = vco_od_number(&dev->od, OBJ_INPUT_MODE, 0);
	vco_entry_hook(island->filter, &input_hook, island);
	vco_entry_hook(island->mode, &input_hook, island);
	vco_dev_timer_init(dev, &island->filter_timer, burkert_8640_filter_timer_expired);
	vco_address_bind_id(dev, OBJ_NODE_ADDRESS, 0);
	return burkert_8640_add_signals(build, island);
}

const struct vco_model vco_burkert_8640_models[] = {
	{
		.name = "8640",
		.summary = "valve island",
		.default_id = 1,
		.options = {
			[OPTION_VALVES] = { "valves", 1, VALVES_MAX, VALVES_MAX },
			[OPTION_INPUTS] = { "inputs", 0, INPUTS_MAX, INPUTS_MAX },
			[OPTION_STRICT] = { "strict", 0, 1, 0 },
		},
		.describe = burkert_8640_describe,
		.attach = burkert_8640_attach,
	},
	{}
};
