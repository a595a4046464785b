// SPDX-License-Identifier: GPL-2.0
/* A station's dictionary, but for its PDOs and the objects of single kinds of module. */

#include <linux/math.h>
#include <linux/minmax.h>

#include "turck.h"

#define VENDOR_TURCK		0x9c
#define SEVERAL_PROFILES	0xffff0191
#define PROFILE_401		0x00000191
#define MULTI_SENSOR_406	0x000a0196
/* In a device type of CiA 401. The first four groups are in the order of its bits. */
#define FIRST_IO_BIT		16

#define BITS_PER_OBJECT		128
#define ALL_NODES		128
#define DWORDS			(TURCK_IMAGE_SIZE / sizeof(u32))

static const struct vco_row gateway_objects[] = {
	VCO_VAR(0x1001, "Error register", U8, VCO_READABLE | VCO_TPDO, 0),
	VCO_VAR(0x1005, "COB-ID SYNC", U32, VCO_RW, VCO_ID_SYNC),
	VCO_TEXT(0x1009, "Hardware version", VCO_READABLE | VCO_CONST, "1.0"),
	VCO_TEXT(0x100a, "Software version", VCO_READABLE | VCO_CONST, "4.02"),
	VCO_VAR(0x100c, "Guard time", U16, VCO_RW, 0),
	VCO_VAR(0x100d, "Life time factor", U8, VCO_RW, 0),
	VCO_ARRAY(0x1010, 3, "Store parameters", U32, VCO_RW, VCO_STORES_ON_COMMAND),
	VCO_ARRAY(0x1011, 3, "Restore default parameters", U32, VCO_RW, 1),
	VCO_VAR(0x1014, "COB-ID EMCY", U32, VCO_RW | VCO_PLUS_ID, VCO_ID_EMCY),
	VCO_ARRAY(0x1016, 1, "Consumer heartbeat time", U32, VCO_RW, 0),
	VCO_VAR(0x1017, "Producer heartbeat time", U16, VCO_RW, 0),
	VCO_RECORD(0x1020, "Verify configuration", 2),
	VCO_SUB(0x1020, 1, "Configuration date", U32, VCO_RW, 0),
	VCO_SUB(0x1020, 2, "Configuration time", U32, VCO_RW, 0),
	VCO_ARRAY(0x1201, 2, "Server SDO COB-ID", U32, VCO_RW, VCO_COB_INVALID),
	VCO_ARRAY(0x1202, 2, "Server SDO COB-ID", U32, VCO_RW, VCO_COB_INVALID),
	VCO_ARRAY(0x1203, 2, "Server SDO COB-ID", U32, VCO_RW, VCO_COB_INVALID),
	VCO_VAR(0x2000, "Serial number", U32, VCO_READABLE, 0),
	VCO_ARRAY(0x2010, 3, "Node reset modifiers", U32, VCO_RW | VCO_VOLATILE, 0),
	VCO_VAR(0x6fff, "Device type of the second profile", U32, VCO_READABLE, MULTI_SENSOR_406),
	{}
};

static const struct vco_row modular_objects[] = {
	VCO_PER_CHANNEL(0x1027, "Module list", U16, VCO_READABLE, 0),
	VCO_VAR(0x1f80, "NMT start-up", U32, VCO_RW, 0),
	VCO_VAR(0x1f81, "Slave assignment", U8, VCO_RW, VCO_NODE_ID_MAX,
		.min = 1, .max = VCO_NODE_ID_MAX),
	VCO_ELEMENTS(0x1f81, 1, VCO_NODE_ID_MAX, "Slave", U32, VCO_RW, 0),
	VCO_RECORD(0x1f82, "Request NMT", ALL_NODES),
	VCO_ELEMENTS(0x1f82, 1, VCO_NODE_ID_MAX, "Slave", U8, VCO_RW | VCO_VOLATILE, 0),
	VCO_SUB(0x1f82, ALL_NODES, "All slaves", U8, VCO_WRITABLE, 0),
	VCO_RECORD(0x1f83, "Request guarding", ALL_NODES),
	VCO_ELEMENTS(0x1f83, 1, VCO_NODE_ID_MAX, "Slave", U8, VCO_RW | VCO_VOLATILE, 0),
	VCO_SUB(0x1f83, ALL_NODES, "All slaves", U8, VCO_WRITABLE, 0),
	{}
};

static const struct vco_row supply_objects[] = {
	VCO_ARRAY(0x2400, 4, "System voltages", U16, VCO_READABLE, 0),
	VCO_ARRAY(0x2401, 4, "System currents", U16, VCO_READABLE, 0),
	{}
};

static const struct vco_row slot_objects[] = {
	VCO_PER_CHANNEL(0x3000, "Module input byte", U8, VCO_READABLE | VCO_TPDO, 0),
	VCO_PER_CHANNEL(0x3002, "Module input word", U16, VCO_READABLE | VCO_TPDO, 0),
	VCO_PER_CHANNEL(0x3020, "Module output byte", U8, VCO_RW | VCO_RPDO, 0),
	VCO_PER_CHANNEL(0x3022, "Module output word", U16, VCO_RW | VCO_RPDO, 0),
	VCO_PER_CHANNEL(0x3040, "Module diagnosis byte", U8, VCO_READABLE, 0),
	VCO_PER_CHANNEL(0x3042, "Module diagnosis word", U16, VCO_READABLE, 0),
	VCO_PER_CHANNEL(0x3060, "Module parameter byte", U8, VCO_RW, 0),
	VCO_PER_CHANNEL(0x3062, "Module parameter word", U16, VCO_RW, 0),
	VCO_PER_CHANNEL(0x3080, "Reference module ID", U32, VCO_RW | VCO_VOLATILE, 0),
	VCO_PER_CHANNEL(0x3081, "Reference module type", U32, VCO_RW | VCO_VOLATILE, 0),
	VCO_PER_CHANNEL(0x3084, "Reference input size", U16, VCO_READABLE, 0),
	VCO_PER_CHANNEL(0x3085, "Reference output size", U16, VCO_READABLE, 0),
	VCO_PER_CHANNEL(0x3086, "Reference diagnosis size", U16, VCO_READABLE, 0),
	VCO_PER_CHANNEL(0x3087, "Reference parameter size", U16, VCO_READABLE, 0),
	VCO_PER_CHANNEL(0x3090, "Current module ID", U32, VCO_READABLE, 0),
	VCO_PER_CHANNEL(0x3091, "Current module type", U32, VCO_READABLE, 0),
	VCO_PER_CHANNEL(0x3094, "Current input size", U16, VCO_READABLE, 0),
	VCO_PER_CHANNEL(0x3095, "Current output size", U16, VCO_READABLE, 0),
	VCO_PER_CHANNEL(0x3096, "Current diagnosis size", U16, VCO_READABLE, 0),
	VCO_PER_CHANNEL(0x3097, "Current parameter size", U16, VCO_READABLE, 0),
	{}
};

/* Each is the first of DWORDS. */
static const struct vco_row dword_objects[] = {
	VCO_PER_CHANNEL(0x3004, "Module input double word", U32, VCO_READABLE | VCO_TPDO, 0),
	VCO_PER_CHANNEL(0x3024, "Module output double word", U32, VCO_RW | VCO_RPDO, 0),
	VCO_PER_CHANNEL(0x3044, "Module diagnosis double word", U32, VCO_READABLE, 0),
	VCO_PER_CHANNEL(0x3064, "Module parameter double word", U32, VCO_RW, 0),
	{}
};

static const struct vco_row digital_input_objects[] = {
	VCO_PER_CHANNEL(0x6020, "Read input bit", BOOL, VCO_READABLE | VCO_TPDO, 0),
	VCO_PER_CHANNEL(0x6000, "Read input 8 bit", U8, VCO_READABLE | VCO_TPDO, 0),
	VCO_PER_CHANNEL(0x6100, "Read input 16 bit", U16, VCO_READABLE | VCO_TPDO, 0),
	VCO_PER_CHANNEL(0x6120, "Read input 32 bit", U32, VCO_READABLE | VCO_TPDO, 0),
	{}
};

static const struct vco_row digital_output_objects[] = {
	VCO_PER_CHANNEL(0x6220, "Write output bit", BOOL, VCO_RW | VCO_RPDO, 0),
	VCO_PER_CHANNEL(0x6200, "Write output 8 bit", U8, VCO_RW | VCO_RPDO, 0),
	VCO_PER_CHANNEL(0x6300, "Write output 16 bit", U16, VCO_RW | VCO_RPDO, 0),
	VCO_PER_CHANNEL(0x6320, "Write output 32 bit", U32, VCO_RW | VCO_RPDO, 0),
	VCO_PER_CHANNEL(0x6250, "Error mode output bit", BOOL, VCO_RW, 1),
	VCO_PER_CHANNEL(0x6206, "Error mode output 8 bit", U8, VCO_RW, U8_MAX),
	VCO_PER_CHANNEL(0x6306, "Error mode output 16 bit", U16, VCO_RW, U16_MAX),
	VCO_PER_CHANNEL(0x6326, "Error mode output 32 bit", U32, VCO_RW, U32_MAX),
	VCO_PER_CHANNEL(0x6260, "Error value output bit", BOOL, VCO_RW, 0),
	VCO_PER_CHANNEL(0x6207, "Error value output 8 bit", U8, VCO_RW, 0),
	VCO_PER_CHANNEL(0x6307, "Error value output 16 bit", U16, VCO_RW, 0),
	VCO_PER_CHANNEL(0x6327, "Error value output 32 bit", U32, VCO_RW, 0),
	{}
};

static int turck_objects_add_dwords(struct vco_od *od, u8 slots)
{
	const struct vco_row *row;
	unsigned int i;
	int err = 0;

	for (row = dword_objects; row->name; row++)
		for (i = 0; i < DWORDS; i++)
			err = err ?: vco_od_add_row(od, row, i, slots);
	return err;
}

static int turck_objects_add_bit_fields(struct vco_od *od, const struct vco_row *row,
					unsigned int channels)
{
	unsigned int object;
	int err = 0;

	for (; row->name; row++) {
		unsigned int bits = row->type == VCO_BOOL ? 1 :
				    vco_type_size(row->type) * BITS_PER_BYTE;
		unsigned int elements = DIV_ROUND_UP(channels, bits);

		for (object = 0; object * BITS_PER_OBJECT < elements; object++)
			err = err ?: vco_od_add_row(od, row, object,
						    min_t(unsigned int, BITS_PER_OBJECT,
							  elements - object * BITS_PER_OBJECT));
	}
	return err;
}

static int turck_objects_add_groups(struct vco_od *od, const u16 *channels)
{
	static const struct vco_row *const objects[TURCK_GROUPS] = {
		[TURCK_AI] = turck_analog_input_objects, [TURCK_AO] = turck_analog_output_objects,
		[TURCK_SERIAL] = turck_serial_objects, [TURCK_ENCODER] = turck_encoder_objects,
		[TURCK_PWM] = turck_pwm_objects, [TURCK_RFID] = turck_rfid_objects,
	};
	static const struct vco_row sources =
		VCO_PER_CHANNEL(0x6422, "Analog input interrupt source", U32, VCO_READABLE, 0);
	enum turck_group group;
	int err = 0;

	for (group = TURCK_AI; group < TURCK_GROUPS && !err; group++)
		if (channels[group])
			err = vco_od_add_rows(od, objects[group], channels[group]);
	if (channels[TURCK_AI] && !err)
		err = vco_od_add_row(od, &sources, 0,
				     DIV_ROUND_UP(channels[TURCK_AI], BITS_PER_TYPE(u32)));
	return err ?: turck_objects_add_bit_fields(od, digital_input_objects, channels[TURCK_DI]) ?:
	       turck_objects_add_bit_fields(od, digital_output_objects, channels[TURCK_DO]);
}

static u32 turck_objects_io_type_of(const struct turck_station *station)
{
	u32 type = PROFILE_401;
	enum turck_group group;

	for (group = TURCK_DI; group <= TURCK_AO; group++)
		type |= turck_flag(station->channels[group], BIT(FIRST_IO_BIT + group));
	return type;
}

int turck_add_objects(const struct turck_station *station)
{
	const struct turck_family *family = station->family;
	bool several = family->is_modular || station->channels[TURCK_ENCODER];
	const struct vco_row own_objects[] = {
		VCO_VAR(0x1000, "Device type", U32, VCO_READABLE,
			several ? SEVERAL_PROFILES : turck_objects_io_type_of(station)),
		VCO_TEXT(0x1008, "Device name", VCO_READABLE | VCO_CONST, family->gateway),
		VCO_VAR(0x67ff, "Device type of the first profile", U32, VCO_READABLE,
			turck_objects_io_type_of(station)),
		{}
	};
	struct vco_od *od = &station->dev->od;
	int err;

	err = vco_od_add_rows(od, own_objects, 0) ?: vco_od_add_rows(od, gateway_objects, 0) ?:
	      vco_od_add_rows(od, vco_default_sdo_server, 0) ?:
	      vco_od_add_identity(od, VENDOR_TURCK, 0) ?:
	      vco_od_add_rows(od, slot_objects, station->count) ?:
	      turck_objects_add_dwords(od, station->count) ?:
	      turck_objects_add_groups(od, station->channels);
	if (family->is_modular && !err)
		err = vco_od_add_rows(od, modular_objects, station->count);
	if (family->measures_supply && !err)
		err = vco_od_add_rows(od, supply_objects, 0);
	return err;
}
