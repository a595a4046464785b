// SPDX-License-Identifier: GPL-2.0
/* What each rule demands, and what to do about a finding. */

#include <string.h>

#include "rules.h"

const struct lint_rule lint_rules[RULES] = {
	[RULE_SDO_OVERLAP] = {
		"sdo-overlap", "An SDO server handles one transfer at a time.",
		"Queue the requests to each node. Wait for the answer, or abort the transfer.",
	},
	[RULE_SDO_TOGGLE] = {
		"sdo-toggle",
		"The toggle bit is 0 in a transfer's first segment, and then alternates.",
		"Clear the bit at the start of each transfer, and flip it after each answer.",
	},
	[RULE_SDO_SIZE] = {
		"sdo-size", "A write must have the size of its entry.",
		"Take the data type from the EDS, and indicate that size in the request.",
	},
	[RULE_SDO_LENGTH] = {
		"sdo-length",
		"An SDO frame always has eight bytes, and many devices ignore others.",
		"Pad the frame with zeros.",
	},
	[RULE_STORE_WEAR] = {
		"store-wear", "Each write to 1010h wears the device's non-volatile memory.",
		"Store once, after the last parameter, and only if one has changed.",
	},
	[RULE_PDO_REMAP] = {
		"pdo-remap",
		"A mapping entry may change only while the count is 0, and an identifier only while the PDO is invalid.",
		"Set bit 31 of the COB-ID, write 0 to the count, write the entries and the count, and clear bit 31.",
	},
	[RULE_PDO_VALID] = {
		"pdo-valid",
		"A PDO's mapping count and its inhibit time may change only while it is invalid.",
		"Set bit 31 of the COB-ID first, and clear it afterwards.",
	},
	[RULE_PDO_IDENTIFIER] = {
		"pdo-identifier", "A PDO must not have an identifier that CiA 301 restricts.",
		"Choose one from 181h to 580h, or from 680h to 6DFh.",
	},
	[RULE_PDO_LENGTH] = {
		"pdo-length", "A node drops an RPDO that is shorter than its mapping.",
		"Send all mapped bytes, or map fewer objects.",
	},
	[RULE_PDO_STATE] = {
		"pdo-state", "A node takes PDOs only while it is operational.",
		"Start the node first, and watch its heartbeat for a change of state.",
	},
	[RULE_NMT_FORMAT] = {
		"nmt-format", "An NMT command has two bytes: one of five codes, and a node ID.",
		"Send exactly those two bytes, with 01h, 02h, 80h, 81h or 82h as the first.",
	},
	[RULE_EARLY_START] = {
		"early-start", "A node that is being reset takes no command before its boot-up.",
		"Wait for the boot-up message, and start the node then.",
	},
	[RULE_MISSED_REBOOT] = {
		"missed-reboot",
		"After a boot-up, a node is pre-operational and has lost what was not stored.",
		"Listen for boot-up messages at all times. After one, configure the node and start it.",
	},
	[RULE_GUARD_WITH_HEARTBEAT] = {
		"guard-with-heartbeat", "A node that sends heartbeats must not be guarded too.",
		"Use the heartbeat alone, or write 0 to 1017h.",
	},
	[RULE_HEARTBEAT_MARGIN] = {
		"heartbeat-margin", "A consumer heartbeat time must be longer than the producer's.",
		"Give 1016h at least one and a half times the producer's period.",
	},
	[RULE_DRIVE_TRANSITION] = {
		"drive-transition",
		"A drive ignores a command for which its state has no transition.",
		"Reset any fault, send shutdown (06h), and wait for each state in the statusword.",
	},
};

/* Each may be a list with commas. */
uint32_t lint_parse_allowed(const struct strings *names)
{
	struct strings known = {};
	uint32_t allowed = 0;
	char *rest, *name;
	size_t i, rule;

	for (rule = 0; rule < RULES; rule++)
		strings_add(&known, "%s", lint_rules[rule].name);
	for (i = 0; i < names->count; i++) {
		for (rest = lower_case(names->items[i]); (name = strsep(&rest, ","));) {
			for (rule = 0; rule < RULES && strcmp(name, known.items[rule]); rule++)
				;
			if (rule == RULES)
				usage_error("there is no rule " QUOTED "%s", name,
					    suggest(name, &known));
			allowed |= 1U << rule;
		}
	}
	return allowed;
}
