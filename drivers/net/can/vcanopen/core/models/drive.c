// SPDX-License-Identifier: GPL-2.0
/* A servo drive of no maker, with every mode of CiA 402. */

#include "../profiles/cia402.h"
#include "models.h"

enum { OPTION_AXES };

#define SERVO_DRIVE		(0x00020000 | VCO_PROFILE_DRIVE)
#define SEVERAL_DEVICES		(0xffff0000 | VCO_PROFILE_DRIVE)
#define ALL_MODES		0x3ef

#define PDOS_PER_AXIS		4
#define PDO_STRIDE		0x40	/* from an axis's PDOs to the next one's */
#define MAPS_CONTROL		VCO_MAPPING(0x6040, 0, 16)
#define MAPS_STATUS		VCO_MAPPING(0x6041, 0, 16)

#define COMMAND			(VCO_RW | VCO_RPDO)
#define READING			(VCO_READABLE | VCO_TPDO)

static const struct vco_row device_objects[] = {
	VCO_VAR(0x1001, "Error register", U8, READING, 0),
	VCO_VAR(0x1003, "Error history", U8, VCO_RW, 0),
	VCO_ELEMENTS(0x1003, 1, 8, "Standard error field", U32, VCO_READABLE, 0),
	VCO_VAR(0x1005, "COB-ID SYNC", U32, VCO_RW, VCO_ID_SYNC),
	VCO_VAR(0x1006, "Communication cycle period", U32, VCO_RW, 0),
	VCO_TEXT(0x1008, "Device name", VCO_READABLE, "drive"),
	VCO_VAR(0x100c, "Guard time", U16, VCO_RW, 0),
	VCO_VAR(0x100d, "Life time factor", U8, VCO_RW, 0),
	VCO_ARRAY(0x1010, 3, "Store parameters", U32, VCO_RW, VCO_STORES_ON_COMMAND),
	VCO_ARRAY(0x1011, 3, "Restore default parameters", U32, VCO_RW, 1),
	VCO_VAR(0x1014, "COB-ID EMCY", U32, VCO_RW | VCO_PLUS_ID, VCO_ID_EMCY),
	VCO_VAR(0x1015, "Inhibit time EMCY", U16, VCO_RW, 0),
	VCO_ARRAY(0x1016, 4, "Consumer heartbeat time", U32, VCO_RW, 0),
	VCO_VAR(0x1017, "Producer heartbeat time", U16, VCO_RW, 0),
	VCO_ARRAY(0x1029, 1, "Error behaviour", U8, VCO_RW, 0),
	{}
};

static const struct vco_row axis_objects[] = {
	VCO_VAR(0x6007, "Abort connection option code", I16, VCO_RW, 1),
	VCO_VAR(0x603f, "Error code", U16, READING, 0),
	VCO_VAR(0x6040, "Controlword", U16, COMMAND, 0),
	VCO_VAR(0x6041, "Statusword", U16, READING, 0),
	VCO_VAR(0x6042, "vl target velocity", I16, COMMAND, 0),
	VCO_VAR(0x6043, "vl velocity demand", I16, READING, 0),
	VCO_VAR(0x6044, "vl velocity actual value", I16, READING, 0),
	VCO_RECORD(0x6046, "vl velocity min max amount", 2),
	VCO_SUB(0x6046, 1, "Min amount", U32, VCO_RW, 0),
	VCO_SUB(0x6046, 2, "Max amount", U32, VCO_RW, 3000),
	VCO_RECORD(0x6048, "vl velocity acceleration", 2),
	VCO_SUB(0x6048, 1, "Delta speed", U32, VCO_RW, 6000),
	VCO_SUB(0x6048, 2, "Delta time", U16, VCO_RW, 1),
	VCO_RECORD(0x6049, "vl velocity deceleration", 2),
	VCO_SUB(0x6049, 1, "Delta speed", U32, VCO_RW, 6000),
	VCO_SUB(0x6049, 2, "Delta time", U16, VCO_RW, 1),
	VCO_RECORD(0x604a, "vl velocity quick stop", 2),
	VCO_SUB(0x604a, 1, "Delta speed", U32, VCO_RW, 60000),
	VCO_SUB(0x604a, 2, "Delta time", U16, VCO_RW, 1),
	VCO_ARRAY(0x604c, 2, "vl dimension factor", I32, VCO_RW, 1),
	VCO_VAR(0x605a, "Quick stop option code", I16, VCO_RW, 2),
	VCO_VAR(0x605b, "Shutdown option code", I16, VCO_RW, 0),
	VCO_VAR(0x605c, "Disable operation option code", I16, VCO_RW, 1),
	VCO_VAR(0x605d, "Halt option code", I16, VCO_RW, 1),
	VCO_VAR(0x605e, "Fault reaction option code", I16, VCO_RW, 2),
	VCO_VAR(0x6060, "Modes of operation", I8, COMMAND, 0),
	VCO_VAR(0x6061, "Modes of operation display", I8, READING, 0),
	VCO_VAR(0x6062, "Position demand value", I32, READING, 0),
	VCO_VAR(0x6063, "Position actual internal value", I32, READING, 0),
	VCO_VAR(0x6064, "Position actual value", I32, READING, 0),
	VCO_VAR(0x6065, "Following error window", U32, VCO_RW, 1000),
	VCO_VAR(0x6066, "Following error time out", U16, VCO_RW, 10),
	VCO_VAR(0x6067, "Position window", U32, VCO_RW, 10),
	VCO_VAR(0x6068, "Position window time", U16, VCO_RW, 0),
	VCO_VAR(0x606b, "Velocity demand value", I32, READING, 0),
	VCO_VAR(0x606c, "Velocity actual value", I32, READING, 0),
	VCO_VAR(0x606d, "Velocity window", U16, VCO_RW, 0),
	VCO_VAR(0x606e, "Velocity window time", U16, VCO_RW, 0),
	VCO_VAR(0x606f, "Velocity threshold", U16, VCO_RW, 0),
	VCO_VAR(0x6070, "Velocity threshold time", U16, VCO_RW, 0),
	VCO_VAR(0x6071, "Target torque", I16, COMMAND, 0),
	VCO_VAR(0x6072, "Max torque", U16, COMMAND, 3000),
	VCO_VAR(0x6074, "Torque demand", I16, READING, 0),
	VCO_VAR(0x6077, "Torque actual value", I16, READING, 0),
	VCO_VAR(0x6078, "Current actual value", I16, READING, 0),
	VCO_VAR(0x607a, "Target position", I32, COMMAND, 0),
	VCO_VAR(0x607c, "Home offset", I32, VCO_RW, 0),
	VCO_ARRAY(0x607d, 2, "Software position limit", I32, VCO_RW, 0),
	VCO_VAR(0x607e, "Polarity", U8, VCO_RW, 0),
	VCO_VAR(0x607f, "Max profile velocity", U32, VCO_RW, 50000),
	VCO_VAR(0x6081, "Profile velocity", U32, COMMAND, 10000),
	VCO_VAR(0x6083, "Profile acceleration", U32, COMMAND, 100000),
	VCO_VAR(0x6084, "Profile deceleration", U32, COMMAND, 100000),
	VCO_VAR(0x6085, "Quick stop deceleration", U32, VCO_RW, 1000000),
	VCO_VAR(0x6087, "Torque slope", U32, COMMAND, 10000),
	VCO_RECORD(0x608f, "Position encoder resolution", 2),
	VCO_SUB(0x608f, 1, "Encoder increments", U32, VCO_RW, 1000),
	VCO_SUB(0x608f, 2, "Motor revolutions", U32, VCO_RW, 1),
	VCO_VAR(0x6098, "Homing method", I8, VCO_RW, 37),
	VCO_RECORD(0x6099, "Homing speeds", 2),
	VCO_SUB(0x6099, 1, "Speed during search for switch", U32, VCO_RW, 5000),
	VCO_SUB(0x6099, 2, "Speed during search for zero", U32, VCO_RW, 500),
	VCO_VAR(0x609a, "Homing acceleration", U32, VCO_RW, 100000),
	VCO_VAR(0x60b0, "Position offset", I32, COMMAND, 0),
	VCO_VAR(0x60b1, "Velocity offset", I32, COMMAND, 0),
	VCO_VAR(0x60b2, "Torque offset", I16, COMMAND, 0),
	VCO_ARRAY(0x60c1, 1, "Interpolation data record", I32, COMMAND, 0),
	VCO_RECORD(0x60c2, "Interpolation time period", 2),
	VCO_SUB(0x60c2, 1, "Interpolation time period value", U8, VCO_RW, 0),
	VCO_SUB(0x60c2, 2, "Interpolation time index", I8, VCO_RW, (u8)-3),
	VCO_VAR(0x60c5, "Max acceleration", U32, VCO_RW, 0),
	VCO_VAR(0x60c6, "Max deceleration", U32, VCO_RW, 0),
	VCO_VAR(0x60f2, "Positioning option code", U16, VCO_RW, 0),
	VCO_VAR(0x60f4, "Following error actual value", I32, READING, 0),
	VCO_VAR(0x60fd, "Digital inputs", U32, READING, 0),
	VCO_VAR(0x60ff, "Target velocity", I32, COMMAND, 0),
	VCO_VAR(0x6502, "Supported drive modes", U32, VCO_READABLE, ALL_MODES),
	VCO_VAR(0x67ff, "Single device type", U32, VCO_READABLE, SERVO_DRIVE),
	{}
};

/* What follows the controlword, and the statusword, in each PDO. */
static const u32 commands[PDOS_PER_AXIS] = {
	VCO_MAPPING(0x6060, 0, 8), VCO_MAPPING(0x607a, 0, 32), VCO_MAPPING(0x60ff, 0, 32),
	VCO_MAPPING(0x6071, 0, 16),
};

static const u32 readings[PDOS_PER_AXIS] = {
	VCO_MAPPING(0x6061, 0, 8), VCO_MAPPING(0x6064, 0, 32), VCO_MAPPING(0x606c, 0, 32),
	VCO_MAPPING(0x6077, 0, 16),
};

/* Only the first axis's PDOs have identifiers of their own. */
static int drive_add_pdos(struct vco_od *od, unsigned int axis, unsigned int pdo)
{
	u32 id = axis ? VCO_COB_INVALID : pdo * VCO_ID_NEXT_PDO;
	u32 shift = VCO_MAPPING(axis * VCO_AXIS_STRIDE, 0, 0);
	u16 id_flags = VCO_RW | (axis ? 0 : VCO_PLUS_ID);
	const struct vco_row rows[] = {
		VCO_RECORD(0x1400, "RPDO communication parameter", 2),
		VCO_SUB(0x1400, 1, "COB-ID", U32, id_flags, axis ? id : id + VCO_ID_RPDO1),
		VCO_SUB(0x1400, 2, "Transmission type", U8, VCO_RW, VCO_PDO_EVENT_PROFILE),
		VCO_VAR(0x1600, "RPDO mapping parameter", U8, VCO_RW, 2),
		VCO_SUB(0x1600, 1, "Mapped object", U32, VCO_RW, MAPS_CONTROL + shift),
		VCO_SUB(0x1600, 2, "Mapped object", U32, VCO_RW, commands[pdo] + shift),
		VCO_ELEMENTS(0x1600, 3, 8, "Mapped object", U32, VCO_RW, 0),

		VCO_RECORD(0x1800, "TPDO communication parameter", 5),
		VCO_SUB(0x1800, 1, "COB-ID", U32, id_flags, axis ? id : id + VCO_ID_TPDO1),
		VCO_SUB(0x1800, 2, "Transmission type", U8, VCO_RW,
			pdo ? VCO_PDO_EVERY_SYNC : VCO_PDO_EVENT_PROFILE),
		VCO_SUB(0x1800, 3, "Inhibit time", U16, VCO_RW, 0),
		VCO_SUB(0x1800, 5, "Event timer", U16, VCO_RW, 0),
		VCO_VAR(0x1a00, "TPDO mapping parameter", U8, VCO_RW, 2),
		VCO_SUB(0x1a00, 1, "Mapped object", U32, VCO_RW, MAPS_STATUS + shift),
		VCO_SUB(0x1a00, 2, "Mapped object", U32, VCO_RW, readings[pdo] + shift),
		VCO_ELEMENTS(0x1a00, 3, 8, "Mapped object", U32, VCO_RW, 0),
		{}
	};

	return vco_od_add_rows_at(od, rows, axis * PDO_STRIDE + pdo, 0);
}

static int drive_describe(struct vco_build *build)
{
	unsigned int axes = build->options[OPTION_AXES], axis, pdo;
	const struct vco_row type[] = {
		VCO_VAR(0x1000, "Device type", U32, VCO_READABLE,
			axes > 1 ? SEVERAL_DEVICES : SERVO_DRIVE),
		{}
	};
	struct vco_od *od = &build->dev->od;
	int err;

	build->labels->vendor = "vcanopen";
	build->dev->dummies = VCO_BYTE_DUMMIES;
	build->dev->features |= VCO_HAS_LSS;

	err = vco_od_add_rows(od, type, 0) ?: vco_od_add_rows(od, device_objects, 0) ?:
	      vco_od_add_rows(od, vco_default_sdo_server, 0) ?: vco_od_add_identity(od, 0, 0);
	for (axis = 0; axis < axes && !err; axis++) {
		err = vco_od_add_rows_at(od, axis_objects, axis * VCO_AXIS_STRIDE, 0);
		for (pdo = 0; pdo < PDOS_PER_AXIS && !err; pdo++)
			err = drive_add_pdos(od, axis, pdo);
	}
	return err;
}

const struct vco_model vco_drive_models[] = {
	{
		.name = "drive", .summary = "servo drive", .default_id = 3,
		.options = { { "axes", 1, VCO_AXES_MAX, 1 } },
		/* The profile takes any dictionary. */
		.reserved_from = VCO_AREA_PROFILE_END,
		.describe = drive_describe, .attach = vco_cia402_add_axes,
	},
	{}
};
