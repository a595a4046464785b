// SPDX-License-Identifier: GPL-2.0
/* The names and types of the usual objects, for a node whose dictionary is not known. */

#include <stdlib.h>

#include "decoder.h"

#define ELEMENTS	(UINT8_MAX + 1)		/* any sub-index from 1 up */

#define RO	VCO_READABLE
#define RW	VCO_RW
#define IN	(VCO_READABLE | VCO_TPDO)
#define OUT	(VCO_RW | VCO_RPDO)

/* In order. Those of CiA 301 and 302 have no profile. */
static const struct standard {
	uint16_t profile, index, sub;
	uint8_t type;
	uint16_t flags;
	const char *name;
} standards[] = {
	{ 0, 0x1000, 0, VCO_U32, RO, "Device type" },
	{ 0, 0x1001, 0, VCO_U8, IN, "Error register" },
	{ 0, 0x1002, 0, VCO_U32, IN, "Manufacturer status register" },
	{ 0, 0x1003, 0, VCO_U8, RW, "Number of errors" },
	{ 0, 0x1003, ELEMENTS, VCO_U32, RO, "Standard error field" },
	{ 0, 0x1005, 0, VCO_U32, RW, "COB-ID SYNC" },
	{ 0, 0x1006, 0, VCO_U32, RW, "Communication cycle period" },
	{ 0, 0x1007, 0, VCO_U32, RW, "Synchronous window length" },
	{ 0, 0x1008, 0, VCO_STRING, RO, "Device name" },
	{ 0, 0x1009, 0, VCO_STRING, RO, "Hardware version" },
	{ 0, 0x100a, 0, VCO_STRING, RO, "Software version" },
	{ 0, 0x100c, 0, VCO_U16, RW, "Guard time" },
	{ 0, 0x100d, 0, VCO_U8, RW, "Life time factor" },
	{ 0, 0x1010, ELEMENTS, VCO_U32, RW, "Store parameters" },
	{ 0, 0x1011, ELEMENTS, VCO_U32, RW, "Restore default parameters" },
	{ 0, 0x1012, 0, VCO_U32, RW, "COB-ID TIME" },
	{ 0, 0x1013, 0, VCO_U32, RW, "High resolution time stamp" },
	{ 0, 0x1014, 0, VCO_U32, RW, "COB-ID EMCY" },
	{ 0, 0x1015, 0, VCO_U16, RW, "Inhibit time EMCY" },
	{ 0, 0x1016, ELEMENTS, VCO_U32, RW, "Consumer heartbeat time" },
	{ 0, 0x1017, 0, VCO_U16, RW, "Producer heartbeat time" },
	{ 0, 0x1018, 1, VCO_U32, RO, "Vendor-ID" },
	{ 0, 0x1018, 2, VCO_U32, RO, "Product code" },
	{ 0, 0x1018, 3, VCO_U32, RO, "Revision number" },
	{ 0, 0x1018, 4, VCO_U32, RO, "Serial number" },
	{ 0, 0x1019, 0, VCO_U8, RW, "Synchronous counter overflow value" },
	{ 0, 0x1020, 1, VCO_U32, RW, "Configuration date" },
	{ 0, 0x1020, 2, VCO_U32, RW, "Configuration time" },
	{ 0, 0x1027, ELEMENTS, VCO_U16, RO, "Module list" },
	{ 0, 0x1028, ELEMENTS, VCO_U32, RW, "Emergency consumer" },
	{ 0, 0x1029, ELEMENTS, VCO_U8, RW, "Error behaviour" },
	{ 0, 0x1200, 1, VCO_U32, RW, "COB-ID client to server" },
	{ 0, 0x1200, 2, VCO_U32, RW, "COB-ID server to client" },
	{ 0, 0x1200, 3, VCO_U8, RW, "Node ID of the client" },
	{ 0, 0x1400, 1, VCO_U32, RW, "COB-ID" },
	{ 0, 0x1400, 2, VCO_U8, RW, "Transmission type" },
	{ 0, 0x1400, 3, VCO_U16, RW, "Inhibit time" },
	{ 0, 0x1400, 5, VCO_U16, RW, "Event timer" },
	{ 0, 0x1600, 0, VCO_U8, RW, "Number of mapped objects" },
	{ 0, 0x1600, ELEMENTS, VCO_U32, RW, "Mapped object" },
	{ 0, 0x1800, 1, VCO_U32, RW, "COB-ID" },
	{ 0, 0x1800, 2, VCO_U8, RW, "Transmission type" },
	{ 0, 0x1800, 3, VCO_U16, RW, "Inhibit time" },
	{ 0, 0x1800, 5, VCO_U16, RW, "Event timer" },
	{ 0, 0x1800, 6, VCO_U8, RW, "SYNC start value" },
	{ 0, 0x1a00, 0, VCO_U8, RW, "Number of mapped objects" },
	{ 0, 0x1a00, ELEMENTS, VCO_U32, RW, "Mapped object" },
	{ 0, 0x1f50, ELEMENTS, VCO_DOMAIN, RW, "Program data" },
	{ 0, 0x1f51, ELEMENTS, VCO_U8, RW, "Program control" },
	{ 0, 0x1f56, ELEMENTS, VCO_U32, RO, "Program software identification" },
	{ 0, 0x1f57, ELEMENTS, VCO_U32, RO, "Flash status identification" },
	{ 0, 0x1f80, 0, VCO_U32, RW, "NMT startup" },
	{ 401, 0x6000, ELEMENTS, VCO_U8, IN, "Read input 8-bit" },
	{ 401, 0x6002, ELEMENTS, VCO_U8, RW, "Polarity input 8-bit" },
	{ 401, 0x6005, 0, VCO_BOOL, RW, "Global interrupt enable digital" },
	{ 401, 0x6006, ELEMENTS, VCO_U8, RW, "Interrupt mask any change" },
	{ 401, 0x6100, ELEMENTS, VCO_U16, IN, "Read input 16-bit" },
	{ 401, 0x6120, ELEMENTS, VCO_U32, IN, "Read input 32-bit" },
	{ 401, 0x6200, ELEMENTS, VCO_U8, OUT, "Write output 8-bit" },
	{ 401, 0x6202, ELEMENTS, VCO_U8, RW, "Polarity output 8-bit" },
	{ 401, 0x6206, ELEMENTS, VCO_U8, RW, "Error mode output 8-bit" },
	{ 401, 0x6207, ELEMENTS, VCO_U8, RW, "Error value output 8-bit" },
	{ 401, 0x6300, ELEMENTS, VCO_U16, OUT, "Write output 16-bit" },
	{ 401, 0x6320, ELEMENTS, VCO_U32, OUT, "Write output 32-bit" },
	{ 401, 0x6401, ELEMENTS, VCO_I16, IN, "Read analogue input 16-bit" },
	{ 401, 0x6402, ELEMENTS, VCO_I32, IN, "Read analogue input 32-bit" },
	{ 401, 0x6403, ELEMENTS, VCO_REAL32, IN, "Read analogue input float" },
	{ 401, 0x6411, ELEMENTS, VCO_I16, OUT, "Write analogue output 16-bit" },
	{ 401, 0x6412, ELEMENTS, VCO_I32, OUT, "Write analogue output 32-bit" },
	{ 401, 0x6421, ELEMENTS, VCO_U8, RW, "Analogue interrupt trigger selection" },
	{ 401, 0x6423, 0, VCO_BOOL, RW, "Global interrupt enable analogue" },
	{ 401, 0x6424, ELEMENTS, VCO_I32, RW, "Analogue interrupt upper limit" },
	{ 401, 0x6425, ELEMENTS, VCO_I32, RW, "Analogue interrupt lower limit" },
	{ 401, 0x6426, ELEMENTS, VCO_U32, RW, "Analogue interrupt delta" },
	{ 402, 0x6007, 0, VCO_I16, RW, "Abort connection option code" },
	{ 402, 0x603f, 0, VCO_U16, IN, "Error code" },
	{ 402, 0x6040, 0, VCO_U16, OUT, "Controlword" },
	{ 402, 0x6041, 0, VCO_U16, IN, "Statusword" },
	{ 402, 0x6042, 0, VCO_I16, OUT, "vl target velocity" },
	{ 402, 0x6043, 0, VCO_I16, IN, "vl velocity demand" },
	{ 402, 0x6044, 0, VCO_I16, IN, "vl velocity actual value" },
	{ 402, 0x605a, 0, VCO_I16, RW, "Quick stop option code" },
	{ 402, 0x605b, 0, VCO_I16, RW, "Shutdown option code" },
	{ 402, 0x605c, 0, VCO_I16, RW, "Disable operation option code" },
	{ 402, 0x605d, 0, VCO_I16, RW, "Halt option code" },
	{ 402, 0x605e, 0, VCO_I16, RW, "Fault reaction option code" },
	{ 402, 0x6060, 0, VCO_I8, OUT, "Modes of operation" },
	{ 402, 0x6061, 0, VCO_I8, IN, "Modes of operation display" },
	{ 402, 0x6062, 0, VCO_I32, IN, "Position demand value" },
	{ 402, 0x6063, 0, VCO_I32, IN, "Position actual internal value" },
	{ 402, 0x6064, 0, VCO_I32, IN, "Position actual value" },
	{ 402, 0x6065, 0, VCO_U32, RW, "Following error window" },
	{ 402, 0x6066, 0, VCO_U16, RW, "Following error time out" },
	{ 402, 0x6067, 0, VCO_U32, RW, "Position window" },
	{ 402, 0x6068, 0, VCO_U16, RW, "Position window time" },
	{ 402, 0x606b, 0, VCO_I32, IN, "Velocity demand value" },
	{ 402, 0x606c, 0, VCO_I32, IN, "Velocity actual value" },
	{ 402, 0x6071, 0, VCO_I16, OUT, "Target torque" },
	{ 402, 0x6072, 0, VCO_U16, OUT, "Max torque" },
	{ 402, 0x6073, 0, VCO_U16, RW, "Max current" },
	{ 402, 0x6075, 0, VCO_U32, RW, "Motor rated current" },
	{ 402, 0x6076, 0, VCO_U32, RW, "Motor rated torque" },
	{ 402, 0x6077, 0, VCO_I16, IN, "Torque actual value" },
	{ 402, 0x6078, 0, VCO_I16, IN, "Current actual value" },
	{ 402, 0x6079, 0, VCO_U32, IN, "DC link circuit voltage" },
	{ 402, 0x607a, 0, VCO_I32, OUT, "Target position" },
	{ 402, 0x607c, 0, VCO_I32, RW, "Home offset" },
	{ 402, 0x607d, ELEMENTS, VCO_I32, RW, "Software position limit" },
	{ 402, 0x607e, 0, VCO_U8, RW, "Polarity" },
	{ 402, 0x607f, 0, VCO_U32, RW, "Max profile velocity" },
	{ 402, 0x6080, 0, VCO_U32, RW, "Max motor speed" },
	{ 402, 0x6081, 0, VCO_U32, OUT, "Profile velocity" },
	{ 402, 0x6083, 0, VCO_U32, OUT, "Profile acceleration" },
	{ 402, 0x6084, 0, VCO_U32, OUT, "Profile deceleration" },
	{ 402, 0x6085, 0, VCO_U32, RW, "Quick stop deceleration" },
	{ 402, 0x6086, 0, VCO_I16, RW, "Motion profile type" },
	{ 402, 0x6087, 0, VCO_U32, OUT, "Torque slope" },
	{ 402, 0x608f, ELEMENTS, VCO_U32, RW, "Position encoder resolution" },
	{ 402, 0x6091, ELEMENTS, VCO_U32, RW, "Gear ratio" },
	{ 402, 0x6092, ELEMENTS, VCO_U32, RW, "Feed constant" },
	{ 402, 0x6098, 0, VCO_I8, RW, "Homing method" },
	{ 402, 0x6099, ELEMENTS, VCO_U32, RW, "Homing speeds" },
	{ 402, 0x609a, 0, VCO_U32, RW, "Homing acceleration" },
	{ 402, 0x60b0, 0, VCO_I32, OUT, "Position offset" },
	{ 402, 0x60b1, 0, VCO_I32, OUT, "Velocity offset" },
	{ 402, 0x60b2, 0, VCO_I16, OUT, "Torque offset" },
	{ 402, 0x60c1, ELEMENTS, VCO_I32, OUT, "Interpolation data record" },
	{ 402, 0x60c2, 1, VCO_U8, RW, "Interpolation time period value" },
	{ 402, 0x60c2, 2, VCO_I8, RW, "Interpolation time index" },
	{ 402, 0x60c5, 0, VCO_U32, RW, "Max acceleration" },
	{ 402, 0x60c6, 0, VCO_U32, RW, "Max deceleration" },
	{ 402, 0x60f4, 0, VCO_I32, IN, "Following error actual value" },
	{ 402, 0x60fd, 0, VCO_U32, IN, "Digital inputs" },
	{ 402, 0x60fe, ELEMENTS, VCO_U32, OUT, "Digital outputs" },
	{ 402, 0x60ff, 0, VCO_I32, OUT, "Target velocity" },
	{ 402, 0x6502, 0, VCO_U32, RO, "Supported drive modes" },
	{ 404, 0x6110, ELEMENTS, VCO_U16, RW, "AI sensor type" },
	{ 404, 0x6126, ELEMENTS, VCO_REAL32, RW, "AI scaling factor" },
	{ 404, 0x6127, ELEMENTS, VCO_REAL32, RW, "AI scaling offset" },
	{ 404, 0x6130, ELEMENTS, VCO_REAL32, IN, "AI input PV" },
	{ 404, 0x6131, ELEMENTS, VCO_U32, RW, "AI physical unit PV" },
	{ 404, 0x6132, ELEMENTS, VCO_U8, RW, "AI decimal digits PV" },
	{ 404, 0x6133, ELEMENTS, VCO_REAL32, RW, "AI interrupt delta input PV" },
	{ 404, 0x6148, ELEMENTS, VCO_REAL32, RW, "AI span start" },
	{ 404, 0x6149, ELEMENTS, VCO_REAL32, RW, "AI span end" },
	{ 404, 0x6150, ELEMENTS, VCO_U8, IN, "AI status" },
	{ 404, 0x7130, ELEMENTS, VCO_I16, IN, "AI input PV 16-bit" },
	{ 404, 0x9130, ELEMENTS, VCO_I32, IN, "AI input PV 32-bit" },
	{ 406, 0x6000, 0, VCO_U16, RW, "Operating parameters" },
	{ 406, 0x6001, 0, VCO_U32, RW, "Measuring units per revolution" },
	{ 406, 0x6002, 0, VCO_U32, RW, "Total measuring range" },
	{ 406, 0x6003, 0, VCO_U32, RW, "Preset value" },
	{ 406, 0x6004, 0, VCO_U32, IN, "Position value" },
	{ 406, 0x6030, ELEMENTS, VCO_I16, IN, "Speed value" },
	{ 406, 0x6200, 0, VCO_U16, RW, "Cyclic timer" },
	{ 406, 0x6500, 0, VCO_U16, RO, "Operating status" },
	{ 406, 0x6501, 0, VCO_U32, RO, "Single-turn resolution" },
	{ 406, 0x6502, 0, VCO_U16, RO, "Number of distinguishable revolutions" },
	{ 410, 0x6000, 0, VCO_U16, RW, "Resolution" },
	{ 410, 0x6010, 0, VCO_I16, IN, "Slope long16" },
	{ 410, 0x6020, 0, VCO_I16, IN, "Slope lateral16" },
	{ 410, 0x6110, 0, VCO_I32, IN, "Slope long32" },
	{ 410, 0x6120, 0, VCO_I32, IN, "Slope lateral32" },
};

/* The objects that come in numbers, and the records whose fields do not name them. */
static const struct {
	uint16_t first, count;
	const char *name;
} series[] = {
	{ VCO_OBJ_IDENTITY, 1, "Identity" },
	{ VCO_OBJ_SDO_SERVER, VCO_OBJ_SDO_CLIENT - VCO_OBJ_SDO_SERVER, "SDO server parameter" },
	{ VCO_OBJ_RPDO_COMMUNICATION, VCO_PDOS_MAX, "RPDO communication parameter" },
	{ VCO_OBJ_RPDO_MAPPING, VCO_PDOS_MAX, "RPDO mapping parameter" },
	{ VCO_OBJ_TPDO_COMMUNICATION, VCO_PDOS_MAX, "TPDO communication parameter" },
	{ VCO_OBJ_TPDO_MAPPING, VCO_PDOS_MAX, "TPDO mapping parameter" },
};

static int standard_compare_objects(const void *left, const void *right)
{
	const struct standard *a = left, *b = right;

	return a->profile - b->profile ?: a->index - b->index;
}

/* A node whose profile is not known is taken for a drive if it shows the two words of one. */
uint16_t index_on_first_axis(unsigned int profile, uint16_t index)
{
	uint16_t first = VCO_AREA_PROFILE + index % AXIS_STRIDE;

	if (index < VCO_AREA_PROFILE || index >= VCO_AREA_PROFILE_END)
		return 0;
	return profile == PROFILE_DRIVE ? first :
	       !profile && (index == OBJ_CONTROLWORD || index == OBJ_STATUSWORD) ? index : 0;
}

struct meaning meaning_of_standard(unsigned int profile, uint16_t index, uint8_t sub)
{
	const struct standard *end = standards + ARRAY_SIZE(standards), *row;
	struct standard key = { index < VCO_AREA_PROFILE ? 0 : profile, index };
	struct meaning meaning = {};
	size_t i;

	if (index_on_first_axis(profile, index))
		key = (struct standard){ PROFILE_DRIVE, index_on_first_axis(profile, index) };
	for (i = 0; i < ARRAY_SIZE(series) && index < VCO_OBJ_PDO_END; i++) {
		if (index >= series[i].first && index < series[i].first + series[i].count) {
			key.index = series[i].first;
			meaning.object_name = series[i].name;
		}
	}
	row = bsearch(&key, standards, ARRAY_SIZE(standards), sizeof(key),
		      standard_compare_objects);
	while (row && row > standards && !standard_compare_objects(row - 1, &key))
		row--;

	for (; row && row < end && !standard_compare_objects(row, &key); row++) {
		if (row->sub == sub || (row->sub == ELEMENTS && sub))
			return (struct meaning){ row->name, meaning.object_name, row->type,
						 row->flags };
		if (!sub)
			return (struct meaning){
				"Highest sub-index supported", meaning.object_name ?: row->name,
				VCO_U8, RO,
			};
	}
	return meaning;
}

struct meaning meaning_of(const struct peer *peer, uint16_t index, uint8_t sub)
{
	const struct entry *entry = peer->dictionary.count ?
				    dictionary_find(&peer->dictionary, index, sub) : NULL;
	struct meaning standard = {};

	if (!entry || index < VCO_OBJ_PDO_END)
		standard = meaning_of_standard(peer->profile, index, sub);
	if (!entry || (standard.name && standard.type == entry->type && !entry->object_code))
		return standard;
	return (struct meaning){
		*entry->name ? entry->name : NULL,
		entry->object_code >= OBJECT_ARRAY && *entry->object_name ? entry->object_name :
									    standard.object_name,
		entry->type, entry->flags,
	};
}
