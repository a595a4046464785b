// SPDX-License-Identifier: GPL-2.0
/* "fault": sets and shows the rules of a node or a bus. */

#include <string.h>

#include "../curve/curve.h"
#include "../client/client.h"

#define NAME_WIDTH	16

/* One fault reads as its file does. */
static void show_faults(const struct target *target, const char *only)
{
	struct faults faults = client_get_faults(target);
	const struct fault *fault;

	for (fault = faults.items; fault < faults.items + faults.count; fault++) {
		if (!only)
			printf("%-*s ", NAME_WIDTH, fault->name);
		if (!only || !strcmp(fault->name, only))
			printf("%s hits=%s\n", fault->rule, fault->hits);
	}
}

int fault_main(const struct args *args)
{
	const char *owner = args->words[0], *name = args->count > 1 ? args->words[1] : NULL;
	struct vcanopen_when when = parse_when(args->at);
	struct target target;

	if (args->at && args->count <= 2)
		usage_error("--at needs a FAULT and its RULE");
	target = strcmp(owner, "bus") ? pick_node(args->bus, owner) : pick_bus(args->bus);
	target.when = when;
	if (args->count > 2) {
		must(client_set_fault(&target, name,
				      tidy_rule(joined(args->words + 2, args->count - 2), "")));
		return EXIT_DONE;
	}
	if (name)
		must(no_such_fault(&target, name));
	show_faults(&target, name);
	return EXIT_DONE;
}
