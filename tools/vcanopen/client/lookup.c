// SPDX-License-Identifier: GPL-2.0
/* Finds buses and nodes by their names. */

#include <stdlib.h>
#include <string.h>

#include "client.h"

/* All of them, or @only that one, which must exist. */
struct strings list_buses(const char *only)
{
	const struct target nobody = { .handle = client_open() };
	struct strings buses = strings_of(client_get(&nobody, VCANOPEN_GET_BUSES, 0, NULL));

	client_close(nobody.handle);
	if (only && !strings_have(&buses, only))
		die("there is no bus " QUOTED "%s", only, suggest(only, &buses));
	return only ? strings_of(only) : buses;
}

static int compare_names(const void *a, const void *b)
{
	return strverscmp(*(char *const *)a, *(char *const *)b);
}

struct strings list_nodes(const struct target *bus)
{
	struct strings nodes = strings_of(client_get(bus, VCANOPEN_GET_NODES, 0, NULL));

	if (nodes.count)
		qsort(nodes.items, nodes.count, sizeof(*nodes.items), compare_names);
	return nodes;
}

/* It is allowed, since the signal may yet come, but is more often a slip. */
void warn_of_missing_leader(const char *path, unsigned int line, const struct target *bus,
			    const char *source)
{
	const char *key = starts_with(source, "follow ") ? strstr(source, " signal=") : NULL;
	char *signal = key ? strings_of(key + strlen(" signal=")).items[0] : NULL;
	struct target leader = {
		.handle = bus->handle, .bus = bus->bus, .node = strsep(&signal, "/"),
	};
	struct strings nodes, signals = {};

	if (!signal)
		return;
	nodes = list_nodes(bus);
	if (strings_have(&nodes, leader.node))
		signals = client_get_signals(&leader).names;
	if (!strings_have(&signals, signal))
		warn_at(path, line, "%s has no %s/%s to follow; the value holds until it has",
			bus->bus, leader.node, signal);
}

/* @bus is what -i said, or NULL. */
struct target pick_bus(const char *bus)
{
	struct strings buses = list_buses(bus);

	if (!buses.count)
		die("there is no bus; make one with \"vcanopen up\"");
	if (buses.count > 1)
		usage_error("there are several buses; pick one, as in -i %s", buses.items[0]);
	return (struct target){ .handle = client_open(), .bus = buses.items[0] };
}

/* A name that only one bus has needs no -i. */
struct target pick_node(const char *bus, const char *node)
{
	struct strings buses = list_buses(bus), others = {};
	struct target target = { .handle = client_open(), .node = node };
	size_t i, j;

	for (i = 0; i < buses.count; i++) {
		const struct target each = { .handle = target.handle, .bus = buses.items[i] };
		struct strings nodes = list_nodes(&each);

		for (j = 0; j < nodes.count; j++)
			strings_add(&others, "%s", nodes.items[j]);
		if (!strings_have(&nodes, node))
			continue;
		if (target.bus)
			usage_error("%s and %s both have a node \"%s\"; pick one with -i",
				    target.bus, buses.items[i], node);
		target.bus = buses.items[i];
	}
	if (!target.bus)
		die("there is no node " QUOTED "%s", node, suggest(node, &others));
	return target;
}
