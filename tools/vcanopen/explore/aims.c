// SPDX-License-Identifier: GPL-2.0
/* What each fault can be aimed at. The usual ones pass, and are what a healthy rig does too. */

#include <string.h>

#include "aims.h"

#define PDOS	(USE_TPDO | USE_RPDO)

const struct aim aims[] = {
	{ "sdo_drop", USE_SDO, AIM_ONCE, 1, "lose=response|" },
	{ "sdo_delay", USE_SDO, AIM_ONCE, 1, ABOUT_TIMEOUT },
	{ "sdo_block_drop", USE_BLOCK, AIM_ONCE, 1, "" },
	{ "restart", USE_NODE, AIM_MOMENT, 8, "" },
	{ "unplug", USE_NODE, AIM_MOMENT, 2, "for=50ms|for=300ms" },
	{ "boot_delay", USE_BOOT, AIM_ONCE, 1, "time=200ms|time=1s" },
	{ "bootup_twice", USE_BOOT, AIM_ONCE, 1, "" },
	{ "nmt_ignore", USE_NMT, AIM_ONCE, 1, "" },
	{ "heartbeat_drop", USE_HEARTBEAT, AIM_ONCE, 1, "" },
	{ "guard_drop", USE_GUARD, AIM_ONCE, 1, "" },
	{ "lss_drop", USE_LSS, AIM_ONCE, 1, "lose=response|" },
	{ "pdo_drop", PDOS, AIM_ONCE, 1, "" },
	{ "pdo_delay", PDOS, AIM_ONCE, 1, "time=20ms|time=200ms" },
	{ "drive_delay", USE_DRIVE, AIM_ONCE, 1, "time=50ms|time=300ms" },
	{ "duplicate", USE_FRAME, AIM_ONCE, 1, "" },

	{ "mute", USE_NODE, AIM_MOMENT, 0, "for=50ms|for=300ms" },
	{ "emcy", USE_NODE, AIM_MOMENT, 0, "code=4200 for=100ms|code=8110 for=100ms" },
	{ "babble", USE_NODE, AIM_MOMENT, 0, "can_id=101 period=500us for=100ms" },
	{ "heartbeat_delay", USE_HEARTBEAT, AIM_ONCE, 0, "time=20ms|time=200ms" },
	{ "heartbeat_byte", USE_HEARTBEAT, AIM_ONCE, 0, "value=0x85|value=0xFF|value=1" },
	{ "heartbeat_length", USE_HEARTBEAT, AIM_ONCE, 0, "length=8|length=0" },
	{ "guard_toggle", USE_GUARD, AIM_ONCE, 0, "" },
	{ "store_fail", USE_STORE, AIM_ONCE_ANYWHERE, 0, "" },
	{ "flash_fail", USE_FLASH, AIM_ONCE_ANYWHERE, 0, "status=5" },
	{ "sdo_abort", USE_SDO, AIM_ONCE, 0, "code=08000022|code=06060000" },
	{ "sdo_toggle", USE_SEGMENTS, AIM_ONCE, 0, "" },
	{ "sdo_wrong_object", USE_SDO, AIM_ONCE, 0, "" },
	{ "sdo_no_size", USE_UPLOAD, AIM_ONCE, 0, "" },
	{ "sdo_wide", USE_UPLOAD, AIM_ONCE, 0, "" },
	{ "sdo_short", USE_SDO, AIM_ONCE, 0, "" },
	{ "sdo_padding", USE_SDO, AIM_ONCE, 0, "value=0xAA" },
	{ "sdo_block_crc", USE_BLOCK, AIM_ONCE_ANYWHERE, 0, "" },
	{ "pdo_freeze", PDOS, AIM_ONCE, 0, "" },
	{ "pdo_length", PDOS, AIM_ONCE, 0, "length=0|length=8" },
	{ "drive_refuse", USE_DRIVE, AIM_ONCE_ANYWHERE, 0, "" },
	{ "overrun", USE_FRAME, AIM_ONCE, 0, "" },
	{ "corrupt", USE_FRAME, AIM_ONCE, 0, "" },
	{ "open", USE_BUS, AIM_MOMENT, 0, "for=50ms|for=300ms" },
	{ "short", USE_BUS, AIM_MOMENT, 0, "for=50ms|for=300ms" },
	{ "traffic", USE_BUS, AIM_MOMENT, 0, "load=90 can_id=101 for=300ms" },
	{}
};

struct strings aims_parse_names(const char *list)
{
	struct strings known = strings_of("all"), names = {};
	char *rest = lower_case(list), *name;
	const struct aim *aim;

	for (aim = aims; aim->fault; aim++)
		strings_add(&known, "%s", aim->fault);
	while ((name = strsep(&rest, ","))) {
		name = trimmed(name, strlen(name));
		if (!strings_have(&known, name))
			usage_error("there is no fault " QUOTED "%s", name, suggest(name, &known));
		strings_add(&names, "%s", name);
	}
	return strings_have(&names, "all") ? known : names;
}
