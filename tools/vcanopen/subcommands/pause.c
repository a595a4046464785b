// SPDX-License-Identifier: GPL-2.0
/* "pause", "resume" and "cancel": the time of whole buses. */

#include "../client/client.h"

/* Root may change any bus, but must not stop another user's test by mistake. */
static int set_on_own_buses(const struct args *args, const char *item, const char *value)
{
	struct target target = { .handle = client_open() };
	struct strings buses = list_buses(args->bus);
	bool has_any = false;
	size_t i;

	if (!buses.count)
		die("there is no bus; make one with \"vcanopen up\"");
	for (i = 0; i < buses.count; i++) {
		target.bus = buses.items[i];
		if (!args->bus && client_get_bus(&target).owner != client_user())
			continue;
		must(client_set_item(&target, item, value));
		has_any = true;
	}
	if (!has_any)
		die("no bus is yours; root can pick another user's, as in -i %s", buses.items[0]);
	return EXIT_DONE;
}

int pause_main(const struct args *args)
{
	return set_on_own_buses(args, "paused", "1");
}

int resume_main(const struct args *args)
{
	return set_on_own_buses(args, "paused", "0");
}

int cancel_main(const struct args *args)
{
	return set_on_own_buses(args, "steps", "0");
}
