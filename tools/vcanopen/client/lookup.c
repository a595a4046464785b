// SPDX-License-Identifier: GPL-2.0
/* Finds buses and nodes by their names. */

#include <stdlib.h>
#include <string.h>

#include "client.h"

#define DIFFERENCE	" (a difference is written as a/x,-b/y)"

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

/* @text is a signal or a factor, which the simulator has accepted. */
static const char *check_input(const struct target *bus, char *text, bool on_any_bus)
{
	struct target leader = { .handle = bus->handle, .bus = bus->bus };
	const struct signal *signal;
	struct signals signals = {};
	struct strings names;

	if (!strchr(text, '/'))
		return NULL;
	text += *text == '-';
	if (strchr(text, '/') != strrchr(text, '/')) {
		leader.bus = strsep(&text, "/");
		names = list_buses(NULL);
		if (!strings_have(&names, leader.bus))
			return !on_any_bus ? NULL :
			       text_of("the host has no bus %s to follow%s", leader.bus,
				       strchr(text, '-') ? DIFFERENCE : "");
	}
	names = list_nodes(&leader);
	leader.node = strsep(&text, "/");
	if (strings_have(&names, leader.node))
		signals = client_get_signals(&leader);

	for (signal = signals.items; signal < signals.items + signals.count; signal++)
		if (!strcmp(signal->name, text))
			return *signal->words || signal->is_bytes ?
			       text_of("%s has no number %s/%s to follow", leader.bus, leader.node,
				       text) : NULL;
	return text_of("%s has no %s/%s to follow", leader.bus, leader.node, text);
}

/* Says which signal a source lacks, or returns NULL. A missing bus counts only @on_any_bus. */
const char *find_missing_input(const struct target *bus, const char *source, bool on_any_bus)
{
	const char *key = strstr(source, " signal=") ?: strstr(source, " signals="), *cause = NULL;
	char *list = key ? strings_of(strchr(key, '=') + 1).items[0] : NULL;

	while (list && !cause)
		cause = check_input(bus, strsep(&list, ",*"), on_any_bus);
	return cause;
}

/* It is allowed, since the signal may yet come, but is more often a slip. */
void warn_of_missing_input(const char *path, unsigned int line, const struct target *bus,
			   const char *source)
{
	const char *cause = find_missing_input(bus, source, true);

	if (cause)
		warn_at(path, line, "%s; the value holds until it has", cause);
}

/* @at is what --at said, or NULL. */
struct vcanopen_when parse_when(const char *at)
{
	int64_t time;

	if (!at)
		return (struct vcanopen_when){ .origin = VCANOPEN_AT_ONCE };
	if (!parse_nanoseconds(at + (*at == '+'), &time))
		usage_error("bad --at " QUOTED "; expected " STEP_TIMES, at);
	return (struct vcanopen_when){ time, *at == '+' ? VCANOPEN_FROM_NOW : VCANOPEN_FROM_START };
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
