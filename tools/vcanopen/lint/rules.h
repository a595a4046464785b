/* SPDX-License-Identifier: GPL-2.0 */
/* The rules of "lint". */
#ifndef VCO_VCANOPEN_LINT_RULES_H
#define VCO_VCANOPEN_LINT_RULES_H

#include "../text/text.h"

enum rule_id {
	RULE_SDO_OVERLAP, RULE_SDO_TOGGLE, RULE_SDO_SIZE, RULE_SDO_LENGTH, RULE_STORE_WEAR,
	RULE_PDO_REMAP, RULE_PDO_VALID, RULE_PDO_IDENTIFIER, RULE_PDO_LENGTH, RULE_PDO_STATE,
	RULE_NMT_FORMAT, RULE_EARLY_START, RULE_MISSED_REBOOT, RULE_GUARD_WITH_HEARTBEAT,
	RULE_HEARTBEAT_MARGIN, RULE_DRIVE_TRANSITION, RULES
};

struct lint_rule {
	const char *name, *demand, *advice;
};

extern const struct lint_rule lint_rules[RULES];

uint32_t lint_parse_allowed(const struct strings *names);

#endif
