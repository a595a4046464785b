// SPDX-License-Identifier: GPL-2.0
/*
 * Buerkert's 8412 temperature and 8312 pressure transmitters.
 * Documentation/devices/8412.rst says which values are assumed.
 */

#include <linux/minmax.h>

#include "../base/real.h"
#include "../profiles/cia404.h"
#include "models.h"
#include "pt1000.h"

#define OBJ_NODE_ID		0x2000
#define OBJ_BITRATE		0x2001
#define OBJ_EMCY_TIME		0x2002
#define OBJ_MINIMUM		0x3100
#define OBJ_MAXIMUM		0x3101
#define OBJ_RESET_EXTREMES	0x3102

#define SIGNATURE_ROEB		0x62656f72	/* "roeb" */
#define STARTUP_OPERATIONAL	0x8
#define STARTUP_PRE_OPERATIONAL	0xc
#define COB_ID_FIRST		0x180
#define COB_ID_LAST		0x57f

#define EMCY_SENSOR		0x5030
enum { EMCY_CHANNEL, EMCY_CAUSE };		/* its bytes after the error register */
enum { CAUSE_BREAK = 1, CAUSE_SHORT = 2 };

#define CHANNELS_MAX		2

#define SETTING			(VCO_RW | VCO_STORED)
#define SETTING_AFTER_RESET	(SETTING | VCO_AFTER_RESET)

static bool burkert_8412_is_pdo_cob_id(u64 value)
{
	if (value == VCO_COB_INVALID)
		return true;
	value &= ~(u64)VCO_COB_INVALID;
	return value >= COB_ID_FIRST && value <= COB_ID_LAST;
}

static bool burkert_8412_is_pdo_type(u64 value)
{
	return value == VCO_PDO_EVERY_SYNC || value == VCO_PDO_EVENT_PROFILE;
}

static bool burkert_8412_is_startup(u64 value)
{
	return value == STARTUP_OPERATIONAL || value == STARTUP_PRE_OPERATIONAL;
}

static bool burkert_8412_is_roeb(u64 value)
{
	return value == SIGNATURE_ROEB;
}

static const struct vco_row common_objects[] = {
	VCO_VAR(0x1000, "Device type", U32, VCO_READABLE, 0x00020194),
	VCO_VAR(0x1001, "Error register", U8, VCO_READABLE, 0),
	VCO_VAR(0x1005, "COB-ID SYNC", U32, VCO_READABLE, VCO_ID_SYNC),
	VCO_TEXT(0x1009, "Hardware version", VCO_READABLE, "A"),
	VCO_TEXT(0x100a, "Software version", VCO_READABLE, "A01.00"),
	VCO_ARRAY(0x1010, 1, "Store parameters", U32, VCO_RW, VCO_STORES_BY_ITSELF),
	VCO_ARRAY(0x1011, 1, "Restore default parameters", U32, VCO_RW, 1),
	VCO_VAR(0x1014, "COB-ID EMCY", U32, VCO_READABLE | VCO_PLUS_ID, VCO_ID_EMCY),
	VCO_VAR(0x1017, "Heartbeat producer time", U16, SETTING, 0),
	VCO_RECORD(0x1800, "TPDO communication parameter", 5),
	VCO_SUB(0x1800, 1, "COB-ID", U32, SETTING_AFTER_RESET | VCO_PLUS_ID, VCO_ID_TPDO1,
		.allows = burkert_8412_is_pdo_cob_id),
	VCO_SUB(0x1800, 2, "Transmission type", U8, SETTING_AFTER_RESET, VCO_PDO_EVENT_PROFILE,
		.allows = burkert_8412_is_pdo_type),
	VCO_SUB(0x1800, 3, "Inhibit time", U16, SETTING_AFTER_RESET, 0),
	VCO_SUB(0x1800, 5, "Event time", U16, SETTING_AFTER_RESET, 1000),
	VCO_RECORD(0x1a00, "TPDO mapping parameter", 2),
	VCO_SUB(0x1a00, 1, "Value", U32, VCO_READABLE, VCO_MAPPING(0x9130, 1, 32)),
	VCO_SUB(0x1a00, 2, "State", U32, VCO_READABLE, VCO_MAPPING(0x6150, 1, 8)),
	VCO_VAR(0x1f80, "NMT startup", U32, SETTING_AFTER_RESET, STARTUP_PRE_OPERATIONAL,
		.allows = burkert_8412_is_startup),
	VCO_VAR(OBJ_NODE_ID, "Node-ID", U8, SETTING, 0, .min = 1, .max = VCO_NODE_ID_MAX),
	VCO_VAR(OBJ_BITRATE, "Bit rate", U8, SETTING, 2),
	VCO_VAR(OBJ_EMCY_TIME, "EMCY time", U16, SETTING_AFTER_RESET, 1000),
	VCO_PER_CHANNEL(OBJ_MINIMUM, "AI PV min", REAL32, VCO_READABLE, 0),
	VCO_PER_CHANNEL(OBJ_MAXIMUM, "AI PV max", REAL32, VCO_READABLE, 0),
	VCO_PER_CHANNEL(OBJ_RESET_EXTREMES, "AI reset min-max", U32, VCO_WRITABLE | VCO_COMMAND, 0,
			.allows = burkert_8412_is_roeb),
	VCO_TEXT(0x3400, "AI customer date", SETTING, "0003"),
	VCO_TEXT(0x3401, "AI customer name", SETTING, "ROEB"),
	VCO_PER_CHANNEL(0x6100, "AI field value", REAL32, VCO_READABLE, 0),
	VCO_PER_CHANNEL(0x6124, "AI offset", REAL32, SETTING, 0),
	VCO_PER_CHANNEL(0x6126, "AI scaling factor", REAL32, SETTING, VCO_REAL32_ONE),
	VCO_PER_CHANNEL(0x6127, "AI scaling offset", REAL32, SETTING, 0),
	VCO_PER_CHANNEL(0x6130, "AI input PV float", REAL32, VCO_READABLE, 0),
	VCO_PER_CHANNEL(0x6132, "AI decimal digits", U8, SETTING, 1, .max = 3),
	VCO_PER_CHANNEL(0x6133, "AI interrupt delta input PV", REAL32, SETTING, VCO_REAL32_ONE),
	VCO_PER_CHANNEL(0x6148, "AI span begin", REAL32, SETTING, 0),	/* see struct probe */
	VCO_PER_CHANNEL(0x6149, "AI span end", REAL32, SETTING, 0),
	VCO_PER_CHANNEL(0x6150, "AI state", U8, VCO_READABLE | VCO_TPDO, 0),
	VCO_PER_CHANNEL(0x61a1, "AI filter constant", U8, SETTING, 0),
	VCO_PER_CHANNEL(0x9130, "AI PV 32 bit", I32, VCO_READABLE | VCO_TPDO, 0),
	{}
};

static const struct vco_row one_sensor_objects[] = {
	VCO_VAR(0x100c, "Guard time", U16, SETTING, 0),
	VCO_VAR(0x100d, "Life time factor", U8, SETTING, 0),
	{}
};

static const struct vco_row two_sensor_objects[] = {
	VCO_RECORD(0x1804, "TPDO communication parameter", 5),
	VCO_SUB(0x1804, 1, "COB-ID", U32, SETTING_AFTER_RESET, VCO_COB_INVALID,
		.allows = burkert_8412_is_pdo_cob_id),
	VCO_SUB(0x1804, 2, "Transmission type", U8, SETTING_AFTER_RESET, VCO_PDO_EVENT_PROFILE,
		.allows = burkert_8412_is_pdo_type),
	VCO_SUB(0x1804, 3, "Inhibit time", U16, SETTING_AFTER_RESET, 0),
	VCO_SUB(0x1804, 5, "Event time", U16, SETTING_AFTER_RESET, 1000),
	VCO_RECORD(0x1a04, "TPDO mapping parameter", 2),
	VCO_SUB(0x1a04, 1, "Value", U32, VCO_READABLE, VCO_MAPPING(0x9130, 2, 32)),
	VCO_SUB(0x1a04, 2, "State", U32, VCO_READABLE, VCO_MAPPING(0x6150, 2, 8)),
	{}
};

static const struct vco_row objects_8412[] = {
	VCO_TEXT(0x1008, "Device name", VCO_READABLE, "8412"),
	{}
};

static const struct vco_row objects_8312[] = {
	VCO_TEXT(0x1008, "Device name", VCO_READABLE, "8312"),
	VCO_ARRAY(0x6125, 1, "AI autozero", U32, VCO_WRITABLE | VCO_COMMAND, 0),
	{}
};

static const struct vco_bitrate_code bitrates[] = {
	{ 0, 1000000 }, { 1, 800000 }, { 2, 500000 }, { 3, 250000 }, { 99, 200000 },
	{ 4, 125000 }, { 98, 100000 }, { 6, 50000 }, { 7, 20000 }, {}
};

struct probe {
	struct vco_sensor sensor;
	s64 span_begin, span_end;
};

static const struct probe temperature = {
	.sensor = {
		.quantity = "temperature",
		.unit = VCO_UNIT_CELSIUS,
		.initial = VCO_FIXED(20),
		.min = VCO_PT1000_MIN,
		.max = VCO_PT1000_MAX,
		.to_field_value = vco_pt1000_ohms,
		.linearise = vco_pt1000_celsius,
		.period_ms = 250,
	},
	.span_begin = VCO_FIXED(-50),
	.span_end = VCO_FIXED(450),
};

static const struct probe pressure = {
	.sensor = {
		.quantity = "pressure",
		.unit = VCO_UNIT_PERCENT,
		.min = -VCO_FIXED_MAX,
		.max = VCO_FIXED_MAX,
		.period_ms = 1,
	},
	.span_end = VCO_FIXED(100),
};

struct variant {
	u32 product;
	const struct vco_row *objects;
	const struct probe *probes[CHANNELS_MAX];
};

/* What the vendor adds to each CiA 404 input: minimum and maximum, and the EMCY. */
struct channel {
	struct vco_part part;
	struct vco_analog_input *input;
	struct vco_entry *minimum, *maximum;
	bool has_extremes;
	s64 lowest, highest;
	struct vco_error error;
	struct vco_dev_timer repeat;
	u16 repeat_ms;
};

static void burkert_8412_track_extremes(struct channel *channel)
{
	s64 value = channel->input->value;

	if (channel->input->defect)
		return;
	channel->lowest = channel->has_extremes ? min(channel->lowest, value) : value;
	channel->highest = channel->has_extremes ? max(channel->highest, value) : value;
	channel->has_extremes = true;
	vco_entry_set(channel->minimum, vco_real32_from_fixed(channel->lowest));
	vco_entry_set(channel->maximum, vco_real32_from_fixed(channel->highest));
}

static void burkert_8412_reset_extremes(void *owner, struct vco_entry *entry)
{
	struct channel *channel = owner;

	channel->has_extremes = false;
	burkert_8412_track_extremes(channel);
}

static void burkert_8412_announce_defect(struct channel *channel)
{
	if (channel->error.active)
		vco_error_announce(channel->part.dev, &channel->error);
	else
		vco_error_set(channel->part.dev, &channel->error, true);
	vco_dev_timer_after_ms(&channel->repeat, channel->repeat_ms);
}

static void burkert_8412_repeat_defect(struct vco_timer *timer)
{
	burkert_8412_announce_defect(container_of(timer, struct channel, repeat.base));
}

static void burkert_8412_report_defect(struct channel *channel)
{
	static const u8 causes[] = {
		[VCO_SENSOR_BREAK] = CAUSE_BREAK, [VCO_SENSOR_SHORT] = CAUSE_SHORT,
	};
	struct vco_error *error = &channel->error;
	u8 cause = causes[channel->input->defect];

	if (cause == (error->active ? error->data[EMCY_CAUSE] : 0))
		return;

	error->data[EMCY_CAUSE] = cause;
	if (cause) {
		burkert_8412_announce_defect(channel);
		return;
	}

	/* The manual's reset message names the channel, and its register is always 0. */
	vco_dev_timer_stop(&channel->repeat);
	vco_error_drop(channel->part.dev, error);
	vco_emcy_send(channel->part.dev, VCO_EMCY_RESET, 0, error->data);
}

static void burkert_8412_channel_sampled(void *owner)
{
	burkert_8412_track_extremes(owner);
	burkert_8412_report_defect(owner);
}

static void burkert_8412_channel_reset(struct vco_part *part)
{
	container_of(part, struct channel, part)->has_extremes = false;
}

static void burkert_8412_channel_restart(struct vco_part *part)
{
	struct channel *channel = container_of(part, struct channel, part);

	channel->repeat_ms = vco_od_get(&part->dev->od, OBJ_EMCY_TIME, 0, 0);
	burkert_8412_report_defect(channel);
	if (channel->error.active)
		vco_dev_timer_after_ms(&channel->repeat, channel->repeat_ms);
}

static void burkert_8412_preset_real(struct vco_entry *entry, s64 value)
{
	entry->power_on.number = vco_real32_from_fixed(value);
}

static int burkert_8412_add_channel(struct vco_build *build, u8 number, const struct probe *probe)
{
	static const struct vco_part_ops ops = {
		.reset_application = burkert_8412_channel_reset,
		.restart = burkert_8412_channel_restart,
	};
	static const struct vco_hook reset_hook = { .written = burkert_8412_reset_extremes };
	struct channel *channel = vco_part_new(build->dev, struct channel, &ops);
	struct vco_device *dev = build->dev;
	struct vco_analog_input *input;

	input = channel ? vco_cia404_add_input(build, number, &probe->sensor) : NULL;
	if (!input)
		return -ENOMEM;

	input->sampled = burkert_8412_channel_sampled;
	input->owner = channel;
	burkert_8412_preset_real(input->objects[VCO_AI_SPAN_BEGIN], probe->span_begin);
	burkert_8412_preset_real(input->objects[VCO_AI_SPAN_END], probe->span_end);

	channel->input = input;
	channel->minimum = vco_od_number(&dev->od, OBJ_MINIMUM, number);
	channel->maximum = vco_od_number(&dev->od, OBJ_MAXIMUM, number);
	vco_entry_hook(vco_od_number(&dev->od, OBJ_RESET_EXTREMES, number), &reset_hook, channel);
	vco_error_init(dev, &channel->error, EMCY_SENSOR, VCO_ERROR_GENERIC);
	channel->error.data[EMCY_CHANNEL] = number;
	vco_dev_timer_init(dev, &channel->repeat, burkert_8412_repeat_defect);
	return 0;
}

static int burkert_8412_describe(struct vco_build *build)
{
	const struct variant *variant = build->variant;
	u8 channels = variant->probes[1] ? 2 : 1;
	struct vco_od *od = &build->dev->od;

	build->labels->vendor = VCO_BURKERT;
	build->dev->features = VCO_HAS_LSS;
	build->dev->address.bitrates = bitrates;
	build->dev->address.lss_codes = bitrates;
	return vco_od_add_rows(od, common_objects, channels) ?:
	       vco_od_add_rows(od, variant->objects, channels) ?:
	       vco_od_add_rows(od, channels == 1 ? one_sensor_objects : two_sensor_objects, 0) ?:
	       vco_od_add_rows(od, vco_default_sdo_server, 0) ?:
	       vco_od_add_identity(od, VCO_VENDOR_BURKERT, variant->product);
}

/* CiA 301 leaves a stopped node alone at a life guarding event, but the manual has no exception. */
static void burkert_8412_master_lost(struct vco_part *part)
{
	struct vco_device *dev = part->dev;

	if (dev->state == VCO_STOPPED && !dev->bus_off)
		vco_nmt_enter(dev, VCO_PRE_OPERATIONAL);
}

static int burkert_8412_attach(struct vco_build *build)
{
	static const struct vco_part_ops ops = { .master_lost = burkert_8412_master_lost };
	const struct variant *variant = build->variant;
	unsigned int i;
	int err = 0;

	if (!vco_part_add(build->dev, sizeof(struct vco_part), &ops))
		return -ENOMEM;
	vco_address_bind_id(build->dev, OBJ_NODE_ID, 0);
	vco_address_bind_bitrate(build->dev, OBJ_BITRATE, 0);
	for (i = 0; i < CHANNELS_MAX && variant->probes[i] && !err; i++)
		err = burkert_8412_add_channel(build, i + 1, variant->probes[i]);
	return err;
}

#define TRANSMITTER(_name, _summary, id, product, objects, ...) {			\
	.name = _name, .summary = _summary, .default_id = id,				\
	.describe = burkert_8412_describe, .attach = burkert_8412_attach,		\
	.variant = &(const struct variant){ product, objects, { __VA_ARGS__ } },	\
}

const struct vco_model vco_burkert_8412_models[] = {
	TRANSMITTER("8412", "temperature transmitter", 125, 8412, objects_8412, &temperature),
	TRANSMITTER("8412-tt", "transmitter with two temperatures", 126, 8412, objects_8412,
		    &temperature, &temperature),
	TRANSMITTER("8312", "pressure transmitter", 124, 8312, objects_8312, &pressure),
	TRANSMITTER("8312-pt", "pressure and temperature transmitter", 123, 8312, objects_8312,
		    &pressure, &temperature),
	{}
};
