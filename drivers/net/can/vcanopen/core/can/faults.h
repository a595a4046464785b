/* SPDX-License-Identifier: GPL-2.0 */
/* The faults of a bus. */
#ifndef VCO_CAN_FAULTS_H
#define VCO_CAN_FAULTS_H

#include <linux/can.h>

#include "../base/fault.h"

enum vco_bus_fault_id {
	VCO_FAULT_OPEN,
	VCO_FAULT_SHORT,
	VCO_FAULT_CORRUPT,
	VCO_FAULT_OVERRUN,
	VCO_FAULT_DUPLICATE,
	VCO_FAULT_TRAFFIC,
	VCO_BUS_FAULTS
};

/* Its value has CAN_EFF_FLAG. */
#define VCO_CAN_ID_KEY	{ "can_id", "HEX", "0 to 1FFFFFFF", vco_key_can_id, 0, U32_MAX }

extern const struct vco_fault_table vco_bus_fault_table;

/**
 * vco_key_can_id() - parse a CAN identifier
 * @text: In hex. Eight digits, or a value above 7FFh, make it an extended one.
 * @value: Gets the identifier, with CAN_EFF_FLAG if it is extended.
 *
 * Return: 0, -EINVAL or -ERANGE.
 */
int vco_key_can_id(char *text, s64 *value);

/* The rest is private to this layer. */

bool vco_rule_fits_frame(const struct vco_rule *rule, const struct can_frame *frame);

/* As vco_fault_hits(), for a fault that picks frames by their identifier. */
static inline bool vco_fault_hits_frame(struct vco_faults *faults, enum vco_bus_fault_id id,
					const struct can_frame *frame)
{
	return vco_fault_in_force(faults, id) && vco_rule_fits_frame(faults->rules[id], frame) &&
	       vco_rule_strike(faults->rules[id]);
}

#endif
