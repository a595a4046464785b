// SPDX-License-Identifier: GPL-2.0
/*
 * Rejects a rule that can never strike this device, since a test would pass
 * with no fault. It looks only at what stays the same for the device's life.
 */

#include <linux/bitfield.h>

#include "pdo.h"
#include "sdo.h"

static int rule_check_require(bool has, const char *service, struct vco_errtext *errtext)
{
	return has ? 0 : vco_errtext_set(errtext, -EINVAL,
					 "it can never strike: this node has no %s", service);
}

static bool rule_check_has_any_pdo(const struct vco_device *dev, u16 first)
{
	unsigned int i;

	for (i = 0; i < VCO_PDOS_MAX; i++)
		if (vco_pdo_exists(&dev->od, first + i))
			return true;
	return false;
}

/* @number counts from 1, and is 0 if the rule names none. */
static int rule_check_pdo(const struct vco_device *dev, u16 first, unsigned int number,
			  struct vco_errtext *errtext)
{
	if (!number || vco_pdo_exists(&dev->od, first + number - 1))
		return 0;
	return vco_errtext_set(errtext, -EINVAL,
			       "it can never strike: this node has no %s %u (%04Xh)",
			       first == VCO_OBJ_TPDO_COMMUNICATION ? "TPDO" : "RPDO", number,
			       first + number - 1);
}

static int rule_check_pdos(const struct vco_device *dev, const struct vco_rule *rule,
			   struct vco_errtext *errtext)
{
	unsigned int tpdo = rule->keys.value[VCO_KEY_TPDO], rpdo = rule->keys.value[VCO_KEY_RPDO];

	if (!tpdo && !rpdo)
		return rule_check_require(rule_check_has_any_pdo(dev, VCO_OBJ_TPDO_COMMUNICATION),
					  "TPDO", errtext);
	return rule_check_pdo(dev, VCO_OBJ_TPDO_COMMUNICATION, tpdo, errtext) ?:
	       rule_check_pdo(dev, VCO_OBJ_RPDO_COMMUNICATION, rpdo, errtext);
}

static bool rule_check_can_store(const struct vco_device *dev)
{
	struct vco_entry *entry;

	vco_od_for_each(entry, &dev->od, 0, VCO_AREA_END)
		if ((entry->index == VCO_OBJ_STORE && entry->sub) || (entry->flags & VCO_STORED))
			return true;
	return dev->features & VCO_HAS_LSS;
}

/* VCO_READABLE for uploads, VCO_WRITABLE for downloads, or both. */
static u32 rule_check_access_of(const struct vco_rule *rule)
{
	u32 access = VCO_RW;

	if (vco_is_given(&rule->keys, VCO_KEY_ACCESS))
		access = rule->keys.value[VCO_KEY_ACCESS] ? VCO_WRITABLE : VCO_READABLE;
	if (rule->id == VCO_FAULT_SDO_NO_SIZE || rule->id == VCO_FAULT_SDO_WIDE)
		access &= VCO_READABLE;
	return access;
}

/* For a fault that strikes only once a transfer has been accepted. */
static int rule_check_transfer(const struct vco_device *dev, const struct vco_rule *rule,
			       struct vco_errtext *errtext)
{
	u32 object = rule->keys.value[VCO_KEY_OBJECT], access = rule_check_access_of(rule);
	u16 index = FIELD_GET(VCO_OBJECT_INDEX, object);
	struct vco_entry *entry;

	if (!access)
		return vco_errtext_set(errtext, -EINVAL, "it can never strike a write");
	if (!vco_is_given(&rule->keys, VCO_KEY_OBJECT))
		return 0;

	vco_od_for_each(entry, &dev->od, index, index + 1) {
		if ((object & VCO_OBJECT_HAS_SUB) &&
		    entry->sub != FIELD_GET(VCO_OBJECT_SUB, object))
			continue;
		if (rule->id == VCO_FAULT_SDO_WIDE &&
		    vco_type_size(entry->type) >= VCO_SDO_EXPEDITED_SIZE)
			continue;
		/* An expedited upload has no toggle bit. */
		if (rule->id == VCO_FAULT_SDO_TOGGLE && !(entry->flags & access & VCO_WRITABLE) &&
		    vco_entry_is_number(entry) && entry->size <= VCO_SDO_EXPEDITED_SIZE)
			continue;
		if (entry->flags & access)
			return 0;
	}
	return vco_errtext_set(errtext, -EINVAL,
			       "it can never strike: this node has no such %sentry in %04Xh%s",
			       access == VCO_READABLE ? "readable " :
			       access == VCO_WRITABLE ? "writable " :
							"",
			       index,
			       rule->id == VCO_FAULT_SDO_WIDE	? " of under four bytes" :
			       rule->id == VCO_FAULT_SDO_TOGGLE ? " that goes in segments" :
								  "");
}

int vco_device_check_rule(const struct vco_device *dev, const struct vco_rule *rule,
			  struct vco_errtext *errtext)
{
	if (rule->phase == VCO_RULE_OVER)
		return 0;

	switch (rule->id) {
	case VCO_FAULT_HEARTBEAT_DROP:
	case VCO_FAULT_HEARTBEAT_DELAY:
	case VCO_FAULT_HEARTBEAT_BYTE:
	case VCO_FAULT_HEARTBEAT_LENGTH:
		return rule_check_require(vco_od_number(&dev->od, VCO_OBJ_PRODUCER_TIME, 0),
					  "heartbeat (1017h)", errtext);
	case VCO_FAULT_GUARD_DROP:
	case VCO_FAULT_GUARD_TOGGLE:
		return rule_check_require(vco_od_number(&dev->od, VCO_OBJ_GUARD_TIME, 0),
					  "node guarding (100Ch)", errtext);
	case VCO_FAULT_LSS_DROP:
		return rule_check_require(dev->features & VCO_HAS_LSS, "LSS", errtext);
	case VCO_FAULT_STORE_FAIL:
		return rule_check_require(rule_check_can_store(dev), "way to store (1010h)",
					  errtext);
	case VCO_FAULT_SDO_BLOCK_DROP:
	case VCO_FAULT_SDO_BLOCK_CRC:
		return rule_check_require(dev->features & VCO_HAS_BLOCK_TRANSFER, "block transfer",
					  errtext) ?:
		       rule_check_transfer(dev, rule, errtext);
	case VCO_FAULT_SDO_TOGGLE:
	case VCO_FAULT_SDO_NO_SIZE:
	case VCO_FAULT_SDO_WIDE:
		return rule_check_transfer(dev, rule, errtext);
	case VCO_FAULT_PDO_DROP:
	case VCO_FAULT_PDO_DELAY:
	case VCO_FAULT_PDO_FREEZE:
	case VCO_FAULT_PDO_LENGTH:
		return rule_check_pdos(dev, rule, errtext);
	case VCO_FAULT_FLASH_FAIL:
		return rule_check_require(dev->flash, "program download (firmware=1)", errtext);
	case VCO_FAULT_DRIVE_DELAY:
	case VCO_FAULT_DRIVE_REFUSE:
		return rule_check_require(dev->has_axes, "axis of CiA 402", errtext);
	default:
		/* The other SDO faults also strike a request for a missing object. */
		return 0;
	}
}
