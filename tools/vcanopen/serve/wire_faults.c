// SPDX-License-Identifier: GPL-2.0
/*
 * Refuses the faults of a joined bus. They would strike the simulated wire, where no real
 * device meets them, and a test would pass for nothing.
 */

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "serve.h"

/* For the lines of all faults of a bus. */
#define RULES_SIZE	(16 * VCANOPEN_RULE_MAX)
#define OFF		"off"

static const char *joined_interface;

/* Each line of @rules is "NAME RULE...". */
static int refuse_unless_off(struct vcanopen_request *request, char *rules)
{
	const char *name, *rule;
	char *line, *rest;

	while ((line = strsep(&rules, "\n"))) {
		name = strtok_r(line, " ", &rest);
		rule = name ? strtok_r(NULL, " ", &rest) : NULL;
		if (!rule || !strcmp(rule, OFF))
			continue;
		snprintf(request->error, sizeof(request->error),
			 "the fault \"%.*s\" of %s cannot work with --join: the wire of %s is %s",
			 VCANOPEN_NAME_MAX, name, first_bus, joined_interface,
			 "not simulated; the faults of nodes do work");
		return -EOPNOTSUPP;
	}
	return 0;
}

/* A bench file's faults are staged with no bus named. That comes with VCANOPEN_PREPARE. */
static int check_request(struct vco_client *client, struct vcanopen_request *request)
{
	char rules[RULES_SIZE] = "";
	struct vcanopen_request staged = {
		.version = VCANOPEN_VERSION, .operation = VCANOPEN_GET_FAULTS,
		.data = (uintptr_t)rules, .data_size = sizeof(rules) - 1,
	};

	if (!*first_bus || strncmp(request->bus, first_bus, sizeof(request->bus)))
		return 0;
	if (request->operation == VCANOPEN_PREPARE)
		return host_request(client, &staged) ?: refuse_unless_off(request, rules);
	if (request->operation != VCANOPEN_SET_FAULT || *request->node)
		return 0;
	snprintf(rules, sizeof(rules), "%.*s", (int)request->text_size,
		 (const char *)(uintptr_t)request->text);
	return refuse_unless_off(request, rules);
}

void refuse_wire_faults(const char *joined_name)
{
	joined_interface = joined_name;
	server_check_requests(check_request);
}
