/* SPDX-License-Identifier: GPL-2.0 */
/* The faults of a node, and the keys by which a rule picks what it strikes. */
#ifndef VCO_CANOPEN_FAULTS_H
#define VCO_CANOPEN_FAULTS_H

#include "../base/fault.h"

enum vco_fault_id {
	VCO_FAULT_MUTE,
	VCO_FAULT_UNPLUG,
	VCO_FAULT_RESTART,
	VCO_FAULT_BOOT_DELAY,
	VCO_FAULT_BOOTUP_TWICE,
	VCO_FAULT_HEARTBEAT_DROP,
	VCO_FAULT_HEARTBEAT_DELAY,
	VCO_FAULT_HEARTBEAT_BYTE,
	VCO_FAULT_HEARTBEAT_LENGTH,
	VCO_FAULT_GUARD_DROP,
	VCO_FAULT_GUARD_TOGGLE,
	VCO_FAULT_NMT_IGNORE,
	VCO_FAULT_LSS_DROP,
	VCO_FAULT_STORE_FAIL,
	VCO_FAULT_SDO_DROP,
	VCO_FAULT_SDO_DELAY,
	VCO_FAULT_SDO_ABORT,
	VCO_FAULT_SDO_TOGGLE,
	VCO_FAULT_SDO_WRONG_OBJECT,
	VCO_FAULT_SDO_NO_SIZE,
	VCO_FAULT_SDO_WIDE,
	VCO_FAULT_SDO_SHORT,
	VCO_FAULT_SDO_PADDING,
	VCO_FAULT_SDO_BLOCK_DROP,
	VCO_FAULT_SDO_BLOCK_CRC,
	VCO_FAULT_PDO_DROP,
	VCO_FAULT_PDO_DELAY,
	VCO_FAULT_PDO_FREEZE,
	VCO_FAULT_PDO_LENGTH,
	VCO_FAULT_EMCY,
	VCO_FAULT_BABBLE,
	VCO_FAULT_FLASH_FAIL,
	VCO_FAULT_DRIVE_DELAY,
	VCO_FAULT_DRIVE_REFUSE,
	VCO_NODE_FAULTS
};

enum vco_rule_key {
	VCO_KEY_TIME,
	VCO_KEY_VALUE,
	VCO_KEY_LENGTH,
	VCO_KEY_ABORT_CODE,
	VCO_KEY_ERROR_CODE,
	VCO_KEY_REGISTER,
	VCO_KEY_DATA,		/* its bytes, the first lowest */
	VCO_KEY_CAN_ID,		/* with CAN_EFF_FLAG */
	VCO_KEY_PERIOD,
	VCO_KEY_LOSE,		/* whether it is the response */
	VCO_KEY_OBJECT,		/* see VCO_OBJECT_* */
	VCO_KEY_ACCESS,		/* whether it is a write */
	VCO_KEY_TPDO,
	VCO_KEY_RPDO,
	VCO_KEY_STATUS,
	VCO_KEY_STATE,		/* enum vco_drive_state */
	VCO_KEY_MODE,		/* or VCO_ANY_MODE */
	VCO_KEY_IN_MODE,
	VCO_KEY_HALT,
};

#define VCO_ANY_MODE		(S8_MAX + 1)

/* Those of CiA 402. They stand here because a rule can name them. */
enum vco_drive_state {
	DRIVE_NOT_READY,
	DRIVE_DISABLED,
	DRIVE_READY,
	DRIVE_SWITCHED_ON,
	DRIVE_ENABLED,
	DRIVE_QUICK_STOP,
	DRIVE_FAULT_REACTION,
	DRIVE_FAULT,
};

extern const char *const vco_drive_state_names[];

#define VCO_OBJECT_SUB		GENMASK(7, 0)
#define VCO_OBJECT_INDEX	GENMASK(23, 8)
#define VCO_OBJECT_HAS_SUB	BIT(24)

/* What a rule is asked about. */
struct vco_subject {
	u16 index;
	u8 sub;
	bool is_write, is_response;
	u16 tpdo, rpdo;		/* its number; the other is 0 */
};

extern const struct vco_fault_table vco_node_fault_table;

/**
 * vco_rule_fits() - tell whether a rule's keys pick a subject
 * @rule: The rule.
 * @subject: What it is asked about.
 *
 * Return: True if so.
 */
bool vco_rule_fits(const struct vco_rule *rule, const struct vco_subject *subject);

/**
 * vco_fault_hits_on() - do as vco_fault_hits(), for a fault that has keys to pick subjects by
 * @faults: The node's faults.
 * @id: The fault.
 * @subject: What it is asked about.
 *
 * Return: The rule if it strikes, or NULL.
 */
static inline const struct vco_rule *vco_fault_hits_on(struct vco_faults *faults,
						       enum vco_fault_id id,
						       struct vco_subject subject)
{
	return vco_fault_in_force(faults, id) && vco_rule_fits(faults->rules[id], &subject) ?
	       vco_rule_strike(faults->rules[id]) : NULL;
}

#endif
