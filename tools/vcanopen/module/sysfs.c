// SPDX-License-Identifier: GPL-2.0
/* Finds buses and nodes in sysfs. */

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "module.h"

char *bus_file(const char *bus, const char *name)
{
	return text_of("/sys/class/net/%s/vcanopen/%s", bus, name);
}

char *node_file(const struct target *target, const char *name)
{
	return bus_file(target->bus, text_of("nodes/%s/%s", target->node, name));
}

char *read_line(const char *path)
{
	char *text = read_file(path, NULL);

	text[strcspn(text, "\n")] = '\0';
	return text;
}

/* All of them, or @only that one, which must exist. */
struct strings list_buses(const char *only)
{
	struct strings buses;

	close(module_open());
	buses = strings_of(read_file(CLASS_DIR "/buses", NULL));
	if (only && !strings_have(&buses, only))
		die("there is no bus " QUOTED "%s", only, suggest(only, &buses));
	return only ? strings_of(only) : buses;
}

struct strings list_nodes(const char *bus)
{
	struct strings nodes = {};
	struct dirent **found;
	int count = scandir(bus_file(bus, "nodes"), &found, NULL, versionsort), i;

	if (count < 0)
		die("cannot list the nodes of %s: %m", bus);
	for (i = 0; i < count; i++)
		if (*found[i]->d_name != '.')
			strings_add(&nodes, "%s", found[i]->d_name);
	return nodes;
}

/* It is allowed, since the signal may yet come, but is more often a slip. */
void warn_of_missing_leader(const char *place, const char *bus, const char *source)
{
	const char *key = starts_with(source, "follow ") ? strstr(source, " signal=") : NULL;
	char *signal = key ? strings_of(key + strlen(" signal=")).items[0] : NULL;
	struct target leader = { .bus = bus, .node = strsep(&signal, "/") };

	if (signal && access(node_file(&leader, text_of("signals/%s", signal)), F_OK))
		say("%swarning: %s has no %s/%s to follow; the value holds until it has", place,
		    bus, leader.node, signal);
}

/* @bus is what -i said, or NULL. */
struct target pick_bus(const char *bus)
{
	struct strings buses = list_buses(bus);

	if (!buses.count)
		die("there is no bus; make one with \"vcanopen up\"");
	if (buses.count > 1)
		usage_error("there are several buses; pick one, as in -i %s", buses.items[0]);
	return (struct target){ .fd = module_open(), .bus = buses.items[0] };
}

/* A name that only one bus has needs no -i. */
struct target pick_node(const char *bus, const char *node)
{
	struct strings buses = list_buses(bus), others = {};
	struct target target = { .fd = module_open(), .node = node };
	size_t i, j;

	for (i = 0; i < buses.count; i++) {
		struct strings nodes = list_nodes(buses.items[i]);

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
