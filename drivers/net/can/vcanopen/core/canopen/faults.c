// SPDX-License-Identifier: GPL-2.0
/* The faults of a node, and the keys that each takes. */

#include <linux/bitfield.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "../base/compat.h"
#include "../can/faults.h"
#include "cia301.h"
#include "faults.h"

#define DATA_BYTES	5
#define FLASH_ERROR_MAX	127

const char *const vco_drive_state_names[] = {
	[DRIVE_NOT_READY] = "not-ready",
	[DRIVE_DISABLED] = "switch-on-disabled",
	[DRIVE_READY] = "ready-to-switch-on",
	[DRIVE_SWITCHED_ON] = "switched-on",
	[DRIVE_ENABLED] = "operation-enabled",
	[DRIVE_QUICK_STOP] = "quick-stop-active",
	[DRIVE_FAULT_REACTION] = "fault-reaction-active",
	[DRIVE_FAULT] = "fault",
	NULL
};

static int faults_parse_data(char *text, s64 *value)
{
	size_t digits = strlen(vco_skip_0x(text));
	u8 bytes[sizeof(u64)] = {};

	if (!digits || digits % 2 || digits > 2 * DATA_BYTES ||
	    hex2bin(bytes, vco_skip_0x(text), digits / 2))
		return -EINVAL;
	*value = get_unaligned_le64(bytes);
	return 0;
}

static int faults_parse_object(char *text, s64 *value)
{
	const char *index_text = strsep(&text, ".");
	u8 sub = 0;
	u16 index;
	int err;

	err = kstrtou16(index_text, 16, &index) ?: text ? kstrtou8(text, 16, &sub) : 0;
	if (!err)
		*value = FIELD_PREP(VCO_OBJECT_INDEX, index) | FIELD_PREP(VCO_OBJECT_SUB, sub) |
			 (text ? VCO_OBJECT_HAS_SUB : 0);
	return err;
}

static int faults_parse_either(const char *text, const char *first, const char *second, s64 *value)
{
	*value = !strcmp(text, second);
	return *value || !strcmp(text, first) ? 0 : -EINVAL;
}

static int faults_parse_lose(char *text, s64 *value)
{
	return faults_parse_either(text, "request", "response", value);
}

static int faults_parse_access(char *text, s64 *value)
{
	return faults_parse_either(text, "read", "write", value);
}

static int faults_parse_state(char *text, s64 *value)
{
	*value = match_string(vco_drive_state_names, -1, text);
	return *value < 0 ? -EINVAL : 0;
}

static int faults_parse_mode(char *text, s64 *value)
{
	bool is_negative = *text == '-';
	u64 amount;

	*value = VCO_ANY_MODE;
	if (!strcmp(text, "any"))
		return 0;
	if (vco_parse_unsigned(text + is_negative, &amount) || amount > S8_MAX + is_negative)
		return -EINVAL;
	*value = is_negative ? -amount : amount;
	return 0;
}

static const struct vco_key keys[VCO_KEYS_MAX] = {
	[VCO_KEY_TIME]		= VCO_TIME_KEY("time"),
	[VCO_KEY_VALUE]		= { "value", "N", "0 to 255", vco_key_whole, 0, U8_MAX },
	[VCO_KEY_LENGTH]	= { "length", "N", "0 to 8", vco_key_whole, 0, CAN_MAX_DLEN },
	[VCO_KEY_ABORT_CODE]	= { "code", "HEX", "1 to FFFFFFFF", vco_key_hex, 1, U32_MAX },
	[VCO_KEY_ERROR_CODE]	= { "code", "HEX", "1 to FFFF", vco_key_hex, 1, U16_MAX },
	[VCO_KEY_REGISTER]	= { "register", "HEX", "0 to FF", vco_key_hex, 0, U8_MAX },
	[VCO_KEY_DATA]		= { "data", "HEX", "1 to 5 bytes in hex, such as 01FF",
				    faults_parse_data, 0, S64_MAX },
	[VCO_KEY_CAN_ID]	= VCO_CAN_ID_KEY,
	[VCO_KEY_PERIOD]	= VCO_TIME_KEY("period"),
	[VCO_KEY_LOSE]		= { "lose", "request|response", "request or response",
				    faults_parse_lose, 0, 1 },
	[VCO_KEY_OBJECT]	= { "object", "INDEX[.SUB]", "INDEX or INDEX.SUB in hex",
				    faults_parse_object, 0, U32_MAX },
	[VCO_KEY_ACCESS]	= { "access", "read|write", "read or write", faults_parse_access, 0,
				    1 },
	[VCO_KEY_TPDO]		= { "tpdo", "N", "1 to 512", vco_key_whole, 1, VCO_PDOS_MAX },
	[VCO_KEY_RPDO]		= { "rpdo", "N", "1 to 512", vco_key_whole, 1, VCO_PDOS_MAX },
	[VCO_KEY_STATUS]	= { "status", "N", "1 to 127", vco_key_whole, 1, FLASH_ERROR_MAX },
	[VCO_KEY_STATE]		= { "state", "STATE",
				    "switch-on-disabled, ready-to-switch-on, switched-on, operation-enabled or quick-stop-active",
				    faults_parse_state, DRIVE_DISABLED, DRIVE_QUICK_STOP },
	[VCO_KEY_MODE]		= { "mode", "N|any", "-128 to 127, or any", faults_parse_mode,
				    S8_MIN, VCO_ANY_MODE },
	[VCO_KEY_IN_MODE]	= { "in_mode", "N", "-128 to 127", faults_parse_mode, S8_MIN,
				    S8_MAX },
	[VCO_KEY_HALT]		= { "halt", "0|1", "0 or 1", vco_key_whole, 0, 1 },
	VCO_COMMON_KEYS,
};

#define KEY(name)	BIT(VCO_KEY_##name)
#define LASTING		VCO_STATE_KEYS
#define EVENT		VCO_EVENT_KEYS
#define SDO		(EVENT | KEY(OBJECT) | KEY(ACCESS))
#define PDO		(EVENT | KEY(TPDO) | KEY(RPDO))

/* The name, the keys that it needs, and those that it may have. */
static const struct vco_fault faults[VCO_NODE_FAULTS] = {
	[VCO_FAULT_MUTE]	     = { { "mute", 0, EVENT } },
	[VCO_FAULT_UNPLUG]	     = { { "unplug", 0, LASTING } },
	[VCO_FAULT_RESTART]	     = { { "restart", 0, EVENT | KEY(PERIOD) } },
	[VCO_FAULT_BOOT_DELAY]	     = { { "boot_delay", KEY(TIME), EVENT } },
	[VCO_FAULT_BOOTUP_TWICE]     = { { "bootup_twice", 0, EVENT } },
	[VCO_FAULT_HEARTBEAT_DROP]   = { { "heartbeat_drop", 0, EVENT } },
	[VCO_FAULT_HEARTBEAT_DELAY]  = { { "heartbeat_delay", KEY(TIME), EVENT },
					 .delays_frames = true },
	[VCO_FAULT_HEARTBEAT_BYTE]   = { { "heartbeat_byte", KEY(VALUE), EVENT } },
	[VCO_FAULT_HEARTBEAT_LENGTH] = { { "heartbeat_length", KEY(LENGTH), EVENT } },
	[VCO_FAULT_GUARD_DROP]	     = { { "guard_drop", 0, EVENT } },
	[VCO_FAULT_GUARD_TOGGLE]     = { { "guard_toggle", 0, EVENT } },
	[VCO_FAULT_NMT_IGNORE]	     = { { "nmt_ignore", 0, EVENT } },
	[VCO_FAULT_LSS_DROP]	     = { { "lss_drop", 0, EVENT | KEY(LOSE) } },
	[VCO_FAULT_STORE_FAIL]	     = { { "store_fail", 0, EVENT } },
	[VCO_FAULT_SDO_DROP]	     = { { "sdo_drop", 0, SDO | KEY(LOSE) } },
	[VCO_FAULT_SDO_DELAY]	     = { { "sdo_delay", KEY(TIME), SDO }, .delays_frames = true },
	[VCO_FAULT_SDO_ABORT]	     = { { "sdo_abort", KEY(ABORT_CODE), SDO } },
	[VCO_FAULT_SDO_TOGGLE]	     = { { "sdo_toggle", 0, SDO } },
	[VCO_FAULT_SDO_WRONG_OBJECT] = { { "sdo_wrong_object", 0, SDO } },
	[VCO_FAULT_SDO_NO_SIZE]	     = { { "sdo_no_size", 0, SDO } },
	[VCO_FAULT_SDO_WIDE]	     = { { "sdo_wide", 0, SDO } },
	[VCO_FAULT_SDO_SHORT]	     = { { "sdo_short", 0, SDO } },
	[VCO_FAULT_SDO_PADDING]	     = { { "sdo_padding", KEY(VALUE), SDO } },
	[VCO_FAULT_SDO_BLOCK_DROP]   = { { "sdo_block_drop", 0, SDO } },
	[VCO_FAULT_SDO_BLOCK_CRC]    = { { "sdo_block_crc", 0, SDO } },
	[VCO_FAULT_PDO_DROP]	     = { { "pdo_drop", 0, PDO } },
	[VCO_FAULT_PDO_DELAY]	     = { { "pdo_delay", KEY(TIME), PDO }, .delays_frames = true },
	[VCO_FAULT_PDO_FREEZE]	     = { { "pdo_freeze", 0, PDO } },
	[VCO_FAULT_PDO_LENGTH]	     = { { "pdo_length", KEY(LENGTH), PDO } },
	[VCO_FAULT_EMCY]	     = { { "emcy", KEY(ERROR_CODE),
					   LASTING | KEY(REGISTER) | KEY(DATA) } },
	[VCO_FAULT_BABBLE]	     = { { "babble", KEY(CAN_ID) | KEY(PERIOD), EVENT },
					 .floods = true },
	[VCO_FAULT_FLASH_FAIL]	     = { { "flash_fail", KEY(STATUS), EVENT } },
	[VCO_FAULT_DRIVE_DELAY]	     = { { "drive_delay", KEY(TIME), EVENT } },
	[VCO_FAULT_DRIVE_REFUSE]     = { { "drive_refuse", 0, EVENT | KEY(STATE) | KEY(MODE) |
					   KEY(IN_MODE) | KEY(HALT) } },
};

static_assert(VCO_NODE_FAULTS <= VCO_FAULTS_MAX);

/* Keys that would do nothing without another are more likely a mistake than a wish. */
static int faults_check_keys(const struct vco_rule *rule, struct vco_errtext *errtext)
{
	const struct vco_values *values = &rule->keys;

	if (vco_rule_takes(rule, VCO_KEY_PERIOD) && !vco_is_given(values, VCO_KEY_PERIOD) &&
	    (values->value[VCO_KEY_SKIP] || values->value[VCO_KEY_COUNT] > 1))
		return vco_errtext_set(errtext, -EINVAL,
				       "without period= it happens once; add that to skip or count");
	return 0;
}

const struct vco_fault_table vco_node_fault_table = {
	"node", faults, VCO_NODE_FAULTS, keys, faults_check_keys,
};

static bool faults_fits_object(const struct vco_values *values, const struct vco_subject *subject)
{
	u32 object = values->value[VCO_KEY_OBJECT];

	return !vco_is_given(values, VCO_KEY_OBJECT) ||
	       (FIELD_GET(VCO_OBJECT_INDEX, object) == subject->index &&
		(!(object & VCO_OBJECT_HAS_SUB) ||
		 FIELD_GET(VCO_OBJECT_SUB, object) == subject->sub));
}

/* With neither key, a rule is for all TPDOs. */
static bool faults_fits_pdo(const struct vco_values *values, const struct vco_subject *subject)
{
	if (subject->rpdo)
		return subject->rpdo == values->value[VCO_KEY_RPDO];
	if (vco_is_given(values, VCO_KEY_TPDO) || vco_is_given(values, VCO_KEY_RPDO))
		return subject->tpdo == values->value[VCO_KEY_TPDO];
	return true;
}

bool vco_rule_fits(const struct vco_rule *rule, const struct vco_subject *subject)
{
	const struct vco_values *values = &rule->keys;

	return faults_fits_object(values, subject) && faults_fits_pdo(values, subject) &&
	       (!vco_is_given(values, VCO_KEY_ACCESS) ||
		values->value[VCO_KEY_ACCESS] == subject->is_write) &&
	       (!vco_rule_takes(rule, VCO_KEY_LOSE) ||
		values->value[VCO_KEY_LOSE] == subject->is_response);
}
